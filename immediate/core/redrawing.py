"""Draw one of GLU's or GLUT's shapes from its display list with no name. glu/reuse.py makes those lists."""

from collections.abc import Callable, Hashable
from typing import Any

import cython
import numpy as np

from immediate.core.draw.causes import calling, lasting_name
from immediate.core.draw.images import BORROWED_FLOATS
from immediate.core.objects.lists import DisplayList
from immediate.core.replay import PLAIN_MODES, run_list
from immediate.core.state.context import Context, current, current_or_none
from immediate.glsl import layout
from immediate.memory import copy_floats, local_floats, slot_bit

_CONSTANT_TYPES = frozenset((int, float, np.int32, np.int64, np.float32, np.float64))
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


@cython.ccall
def quadric_key(call: str, style: Hashable, values: tuple[Any, ...]) -> Any:
    """Arguments that cannot change are the key as they stand, so a repeated call need not read them."""
    for value in values:
        if type(value) not in _CONSTANT_TYPES:
            return None
    return call, style, values


@cython.final
@cython.cclass
class QuadricCall:
    """A function such as gluSphere, for quadrics of the class `kind`. `general` takes a call that has no list."""

    __dict__: dict[str, Any]
    general: Any
    kind: Any
    name: str
    held_name: cython.p_void

    def __init__(self, general: Callable[..., None], kind: type) -> None:
        self.general, self.kind, self.name = general, kind, general.__name__
        self.held_name = lasting_name(self.name)

    def __call__(self, /, *arguments: Any, **keywords: Any) -> None:
        context: Context | None = current_or_none()
        calling.held = self.held_name
        if context is not None and arguments and not keywords and type(arguments[0]) is self.kind:
            key = quadric_key(self.name, arguments[0].style, arguments[1:])
            if key is not None and redraw(context, key):
                return
        self.general(*arguments, **keywords)

    def __repr__(self) -> str:
        return f"<GLU function {self.name}>"

    def __reduce__(self) -> Any:
        return self.name
