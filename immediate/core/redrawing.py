"""Draw one of GLU's or GLUT's shapes from its display list with no name. glu/reuse.py makes those lists."""

from collections.abc import Callable, Hashable
from typing import Any

import cython

from immediate.core.draw.images import BORROWED_FLOATS
from immediate.core.objects.lists import DisplayList
from immediate.core.replay import PLAIN_MODES, run_list
from immediate.core.state.context import Context, current
from immediate.glsl import layout
from immediate.memory import copy_floats, local_floats, slot_bit

_MOST_KEYS = 4096


@cython.ccall
def redraw(context: Context, key: Hashable) -> cython.bint:
    """Draw what is cached under the key. If that returns False, the caller draws it, and meets any error."""
    listed: DisplayList | None = None if context.shape_lists is None else context.shape_lists.get(key)
    if listed is None or context.compiling is not None or context.recorder.inside:
        return False
    if context.pipelines.modes != PLAIN_MODES:
        return False  # A geometry shader or transform feedback may refuse the primitives.
    context.refresh_pipeline()
    if context.pipelines.draw_error is not None:
        return False
    run_list(context, listed)
    return True


@cython.cfunc
def _redraw_keeping_attributes(context: Context, key: Hashable) -> cython.bint:
    saved = local_floats(BORROWED_FLOATS)
    copy_floats(saved, context.streams.current, BORROWED_FLOATS)
    if not redraw(context, key):
        return False
    context.streams.assign_some(saved, slot_bit(layout.NORMAL) | slot_bit(layout.TEXTURE_COORDINATE))
    return True


@cython.final
@cython.cclass
class ShapeDraw:
    """The Action of a GLUT shape, which leaves the current attributes as they are."""

    key: Any
    plainly: Any  # Draws it while it has no list.

    def __init__(self, key: Hashable, plainly: Callable[[], None]) -> None:
        self.key, self.plainly = key, plainly

    def __call__(self) -> None:
        if not _redraw_keeping_attributes(current(), self.key):
            self.plainly()


@cython.final
@cython.cclass
class ShapeReader:
    """The body of a GLUT shape that takes only numbers. `general` returns its ShapeDraw, if it has no list to draw."""

    general: Any
    keys: dict[Any, Any]  # By the arguments. They keep no shape alive.

    def __init__(self, general: Callable[..., ShapeDraw | None]) -> None:
        self.general, self.keys = general, {}

    def __call__(self, *arguments: float) -> Any:
        key = self.keys.get(arguments)
        if key is not None and _redraw_keeping_attributes(current(), key):
            return None
        draw: ShapeDraw | None = self.general(*arguments)
        if draw is not None:
            if len(self.keys) >= _MOST_KEYS:
                self.keys.clear()
            self.keys[arguments] = draw.key
        return draw
