"""Geometry that is drawn over and over becomes a display list with no name, which costs far less than a copy."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Hashable

from immediate.core import COMPILED
from immediate.core.objects.lists import DisplayList
from immediate.core.objects.meshes import MESH_VERTICES
from immediate.core.objects.runs import finish_list
from immediate.core.replay import PLAIN_MODES, run_list
from immediate.core.state.context import Context, current
from immediate.errors import CommandError

# Making a list costs about as much as this many plain draws. A size that is animated never gets so far.
PLAIN_DRAWS = 16
KEPT_VERTICES = 1 << 19
FEWEST_VERTICES = 32  # A smaller shape counts as this many, for the objects around its list.
# After this many plain draws, the lists that have lain idle make room. Pushing out one that is in use would have a
# scene that is too large compile its lists again and again.
SWEEP_DRAWS = 1 << 15


class _Kept:
    def __init__(self, context: Context, calls: Callable[[], None], vertices: int) -> None:
        self.vertices = vertices
        self.used = True
        self.list = context.compiling = DisplayList(0, False)
        try:
            calls()
        finally:
            context.compiling = None
        finish_list(self.list)


class _Shelf:
    """One canvas's lists, and how often each shape without one has been drawn."""

    def __init__(self) -> None:
        self.kept: dict[Hashable, _Kept] = {}
        self.counts: dict[Hashable, int] = {}
        self.vertices = self.draws = 0

    def sweep(self, context: Context) -> None:
        for key, kept in list(self.kept.items()):
            if not kept.used:
                self.vertices -= self.kept.pop(key).vertices
                context.meshes.release(kept.list.release())
            kept.used = False
        self.counts.clear()
        self.draws = 0


_shelves: weakref.WeakKeyDictionary[Context, _Shelf] = weakref.WeakKeyDictionary()


def redraw(key: Hashable) -> bool:
    """Draw what is kept under the key. If that returns False, the caller draws it, and meets any error."""
    context = current()
    kept = (shelf := _shelves.get(context)) and shelf.kept.get(key)
    if not kept or context.compiling is not None or context.recorder.inside:
        return False
    if context.pipelines.modes != PLAIN_MODES:
        return False  # A geometry shader or transform feedback may refuse the primitives.
    try:
        context.check_drawable()
    except CommandError:
        return False
    run_list(context, kept.list)
    kept.used = True
    return True


def note(key: Hashable, vertices: int, calls: Callable[[], None]) -> None:
    """Count a plain draw. `calls` gives the same with nothing but attributes and whole primitives."""
    context = current()
    # The interpreted path replays a list more slowly than it copies arrays.
    if context.compiling is not None or context.recorder.inside or not (COMPILED or vertices >= MESH_VERTICES):
        return
    shelf = _shelves.get(context) or _shelves.setdefault(context, _Shelf())
    shelf.draws += 1
    if shelf.draws == SWEEP_DRAWS:
        shelf.sweep(context)
    shelf.counts[key] = count = shelf.counts.get(key, 0) + 1
    if count == PLAIN_DRAWS and key not in shelf.kept:
        vertices = max(vertices, FEWEST_VERTICES)
        if shelf.vertices + vertices <= KEPT_VERTICES:
            shelf.kept[key] = _Kept(context, calls, vertices)
            shelf.vertices += vertices
