"""Geometry that is drawn over and over becomes a display list with no name, which costs far less than a copy."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from immediate.core import COMPILED
from immediate.core.geometry_cache import GeometryCache
from immediate.core.objects.lists import DisplayList
from immediate.core.objects.meshes import MESH_VERTICES
from immediate.core.objects.runs import finish_list
from immediate.core.state.context import current

# Making a list costs about as much as this many plain draws. A size that is animated never gets so far.
PLAIN_DRAWS = 16
LISTED_VERTICES = 1 << 19
FEWEST_VERTICES = 32  # A smaller shape counts as this many, for the objects around its list.
IDLE_DRAWS = 1 << 15  # A list gives way to another only if it has not been used for this many plain draws.


def note(key: Hashable, vertices: int, calls: Callable[[], None]) -> None:
    """Count a plain draw. `calls` gives the same with nothing but attributes and whole primitives."""
    context = current()
    # The interpreted path replays a list more slowly than it copies arrays.
    if context.compiling is not None or context.recorder.inside or not (COMPILED or vertices >= MESH_VERTICES):
        return
    if context.shape_lists is None:
        context.shape_lists = GeometryCache(LISTED_VERTICES, PLAIN_DRAWS, IDLE_DRAWS)
    vertices, meshes = max(vertices, FEWEST_VERTICES), context.meshes
    # It may have a list that this draw could not use.
    if context.shape_lists.get(key) is None and context.shape_lists.admits(key, vertices):
        listed = context.compiling = DisplayList(0, False)
        try:
            calls()
        finally:
            context.compiling = None
        finish_list(listed)
        context.shape_lists.add(key, listed, vertices, lambda: meshes.release(listed.release()))
