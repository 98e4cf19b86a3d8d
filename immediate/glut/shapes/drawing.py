"""Cache the shapes that a program draws, and draw each in the way that costs least.

Shapes reach the recorder as array draws and display lists do, but without the program's arrays and list names.
Saving, setting and restoring those through the public calls costs many times what drawing a cube does.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable
from typing import Any, ParamSpec, TypeAlias, cast

import numpy as np

from immediate.binding.annotations import Action
from immediate.binding.arguments import Array
from immediate.binding.public_functions import as_command
from immediate.binding.python_entry import Entry
from immediate.core.geometry_cache import GeometryCache
from immediate.core.redrawing import ShapeDraw, ShapeReader
from immediate.core.state.context import Context, current
from immediate.generated import constants as gl
from immediate.gl import glBegin, glEnd, glNormal3fv, glTexCoord4fv, glVertex4fv
from immediate.glsl.layout import EDGE_FLAG, NORMAL, POSITION, TEXTURE_COORDINATE
from immediate.glu import reuse
from immediate.glut.shapes.surfaces import Surface

Parameters = ParamSpec("Parameters")
Size: TypeAlias = float | tuple[float, float, float]
Builder: TypeAlias = Callable[..., Surface | None]

CACHED_SHAPES = 1024
CACHED_VERTICES = 1 << 19
_SETTERS = {NORMAL: glNormal3fv, TEXTURE_COORDINATE: glTexCoord4fv, POSITION: glVertex4fv}  # The vertex comes last.

shapes = GeometryCache(CACHED_VERTICES)


def _sized(columns: dict[int, Array], size: Size) -> dict[int, Array]:
    if size == 1:
        return columns
    x, y, z = size if isinstance(size, tuple) else (size,) * 3
    with np.errstate(all="ignore"):
        return columns | {POSITION: columns[POSITION] @ np.diag(np.array((x, y, z, 1), np.float32))}


class Shape:
    """A surface, at any size. It belongs to no canvas, and leaves the current attributes as they are."""

    def __init__(self, surface: Surface) -> None:
        self.surface = surface
        self._key = object()  # Cheap to hash, and does not keep the surface alive.

    def action(self, size: Size) -> ShapeDraw:
        return ShapeDraw((self._key, size), functools.partial(self._draw, size))

    def _draw(self, size: Size) -> None:
        self._draw_plainly(current(), size)
        reuse.note((self._key, size), self.surface.length, functools.partial(self._call_for_each_vertex, size))

    def _draw_plainly(self, context: Context, size: Size) -> None:
        context.check_mode(self.surface.mode)
        context.prepare()
        # Unlike separate primitives, a strip carries the stipple on, and ignores the edge flag.
        if context.state.integer(gl.GL_LINE_STIPPLE) or not context.streams.current_array[EDGE_FLAG, 0]:
            columns = _sized(self.surface.columns, size)
            for mode, rows in self.surface.parts:
                for row in rows:
                    context.recorder.draw_columns(mode, {slot: column.take(row, 0) for slot, column in columns.items()})
        else:
            context.recorder.draw_columns(self.surface.mode, _sized(self.surface.separated, size))

    def _call_for_each_vertex(self, size: Size) -> None:
        columns = _sized(self.surface.columns, size)
        calls = [(setter, columns[slot].tolist()) for slot, setter in _SETTERS.items() if slot in columns]
        for mode, rows in self.surface.parts:
            for row in rows.tolist():
                glBegin(mode)
                for vertex in row:
                    for setter, values in calls:
                        setter(values[vertex])
                glEnd()


def drawing(size: Size, build: Builder, *arguments: Hashable) -> Action:
    """Return the action that draws `build(*arguments)` at a size."""
    if (shape := shapes.get((build, arguments))) is None:
        with np.errstate(all="ignore"):
            if (surface := build(*arguments)) is None:
                return None
        # A huge surface counts as half of the cache, so that it and the small ones do not push each other out.
        vertices = min(max(surface.length, shapes.capacity // CACHED_SHAPES), shapes.capacity // 2)
        shapes.add((build, arguments), shape := Shape(surface), vertices)
    return cast(Shape, shape).action(size)


def as_shape(function: Callable[Parameters, Any]) -> Callable[Parameters, None]:
    """As `as_command`, for a function of numbers that returns a `drawing`."""
    command = as_command(function)
    cast(Entry, command).function = ShapeReader(function)
    return command
