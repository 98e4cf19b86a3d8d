"""Keep the shapes that a program draws, and draw each in the way that costs least.

Shapes reach the recorder as array draws and display lists do, but without the program's arrays and list names.
Saving, setting and restoring those through the public calls costs many times what drawing a cube does.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable
from typing import TypeAlias

import numpy as np

from immediate.binding.annotations import Action
from immediate.binding.arguments import Array
from immediate.core.state.context import Context, current
from immediate.generated import constants as gl
from immediate.gl import glBegin, glEnd, glNormal3fv, glTexCoord4fv, glVertex4fv
from immediate.glsl.layout import EDGE_FLAG, NORMAL, POSITION, TEXTURE_COORDINATE
from immediate.glu import reuse
from immediate.glut.shapes.surfaces import Surface

Size: TypeAlias = float | tuple[float, float, float]
Builder: TypeAlias = Callable[..., Surface | None]

CACHED_SHAPES = 1024
CACHED_VERTICES = 1 << 19
_SETTERS = {NORMAL: glNormal3fv, TEXTURE_COORDINATE: glTexCoord4fv, POSITION: glVertex4fv}  # The vertex comes last.


class Shape:
    """A surface at one size. It belongs to no canvas, and leaves the current attributes as they are."""

    def __init__(self, surface: Surface, size: Size) -> None:
        self.surface = surface
        self._size = size
        self._key = object()  # Quick to hash, and does not keep the surface alive.
        self._textured = TEXTURE_COORDINATE in surface.columns

    def draw(self) -> None:
        context = current()
        streams = context.streams
        normal = streams.current_array[NORMAL].tolist()
        coordinates = self._textured and streams.current_array[TEXTURE_COORDINATE].tolist()
        if reuse.redraw(self._key):
            streams.assign(NORMAL, *normal)
            if coordinates:
                streams.assign(TEXTURE_COORDINATE, *coordinates)
        else:
            self._draw_plainly(context)
            reuse.note(self._key, self.surface.length, self._call_for_each_vertex)

    def _draw_plainly(self, context: Context) -> None:
        context.check_mode(self.surface.mode)
        context.prepare()
        # Unlike separate primitives, a strip carries the stipple on, and ignores the edge flag.
        if context.state.integer(gl.GL_LINE_STIPPLE) or not context.streams.current_array[EDGE_FLAG, 0]:
            columns = self._sized(self.surface.columns)
            for mode, rows in self.surface.parts:
                for row in rows:
                    context.recorder.draw_columns(mode, {slot: column.take(row, 0) for slot, column in columns.items()})
        else:
            context.recorder.draw_columns(self.surface.mode, self._sized(self.surface.separated))

    def _sized(self, columns: dict[int, Array]) -> dict[int, Array]:
        if self._size == 1:
            return columns
        x, y, z = self._size if isinstance(self._size, tuple) else (self._size,) * 3
        with np.errstate(all="ignore"):
            return columns | {POSITION: columns[POSITION] @ np.diag(np.array((x, y, z, 1), np.float32))}

    def _call_for_each_vertex(self) -> None:
        columns = self._sized(self.surface.columns)
        calls = [(setter, columns[slot].tolist()) for slot, setter in _SETTERS.items() if slot in columns]
        for mode, rows in self.surface.parts:
            for row in rows.tolist():
                glBegin(mode)
                for vertex in row:
                    for setter, values in calls:
                        setter(values[vertex])
                glEnd()


class Shapes:
    """The shapes drawn lately. Those that differ only in size share a surface."""

    def __init__(self) -> None:
        self.drawing = functools.lru_cache(CACHED_SHAPES)(self._drawing)
        self._surfaces: dict[Hashable, Surface | None] = {}
        self._vertices = 0

    def _drawing(self, size: Size, build: Builder, *arguments: Hashable) -> Action:
        """Return the action that draws `build(*arguments)` at a size."""
        key = (build, arguments)
        try:
            surface = self._surfaces[key]  # In one step, since another thread may empty the cache.
        except KeyError:
            if self._vertices > CACHED_VERTICES or len(self._surfaces) >= CACHED_SHAPES:
                self._surfaces, self._vertices = {}, 0
                self.drawing.cache_clear()
            with np.errstate(all="ignore"):
                surface = self._surfaces[key] = build(*arguments)
            self._vertices += surface.length if surface else 0
        return Shape(surface, size).draw if surface else None
