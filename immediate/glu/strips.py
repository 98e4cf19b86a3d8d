"""Ready-made geometry: how it is drawn, and the cache that keeps it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.draw.fetch import draw_columns
from immediate.core.geometry_cache import GeometryCache
from immediate.core.state.context import current
from immediate.errors import CommandError
from immediate.generated import constants as gl
from immediate.gl import glBegin, glEnd, glNormal3f, glTexCoord2f, glVertex3f
from immediate.glsl.layout import EDGE_FLAG, NORMAL, POSITION, TEXTURE_COORDINATE

CACHE_BYTES = 32 << 20
_OVERHEAD_BYTES = 4096  # What the objects around a shape's arrays are charged, so that tiny shapes count too.
# Joining strips repeats vertices. For a strip of this many, that costs more than a call of its own.
_LONG_STRIP = 160


class Strips(NamedTuple):
    """Primitives of one mode and length. Each column is float32, in the shape (primitives, vertices, components).

    A normal of NaN stands for the one that is current when the shape is drawn.
    """

    mode: int
    columns: dict[int, Array]


def _separated(mode: int, length: int) -> tuple[int, Array]:
    """Return a mode of separate primitives, and the vertices that give it a strip's diagonals and flat colours."""
    if mode == gl.GL_LINE_STRIP:
        return gl.GL_LINES, np.add.outer(np.arange(length - 1), (0, 1))
    if mode == gl.GL_QUAD_STRIP:
        return gl.GL_QUADS, np.add.outer(np.arange(0, length - 2, 2), (2, 0, 1, 3))
    return gl.GL_TRIANGLES, np.add.outer(np.arange(length - 2), (0, 1, 2)) * (0, 1, 1)


def _draws(strips: Strips) -> Iterator[tuple[int, dict[int, Array]]]:
    count, length, _ = strips.columns[POSITION].shape
    if count == 1 or length >= _LONG_STRIP:
        for row in range(count):
            yield strips.mode, {slot: column[row] for slot, column in strips.columns.items()}
        return
    mode, order = _separated(strips.mode, length)
    columns = {slot: rows.take(order, axis=1).reshape(count * order.size, -1) for slot, rows in strips.columns.items()}
    if mode != gl.GL_LINES:
        # Strips and fans ignore the current edge flag.
        columns[EDGE_FLAG] = np.ones((count * order.size, 1), np.float32)
    yield mode, columns


def _scaled(columns: dict[int, Array], across: float, along: float) -> dict[int, Array]:
    if across == along == 1:
        return columns
    positions = columns[POSITION] * across  # Several times as fast as a matrix, or a row of four factors.
    positions[..., 3] = 1
    if along != across:
        positions[..., 2] = columns[POSITION][..., 2] * along
    return columns | {POSITION: positions}


def _replay(mode: int, columns: dict[int, Array]) -> None:
    """Make the calls that libGLU would."""
    for row, positions in enumerate(columns[POSITION]):
        absent = [None] * len(positions)
        normals = columns[NORMAL][row].tolist() if NORMAL in columns else absent
        coordinates = columns[TEXTURE_COORDINATE][row].tolist() if TEXTURE_COORDINATE in columns else absent
        glBegin(mode)
        for (x, y, z, _), normal, coordinate in zip(positions.tolist(), normals, coordinates, strict=True):
            if normal and normal[0] == normal[0]:
                glNormal3f(*normal)
            if coordinate:
                glTexCoord2f(coordinate[0], coordinate[1])
            glVertex3f(x, y, z)
        glEnd()


class Shape:
    """Draws as its glBegin, glNormal, glTexCoord and glVertex calls would, and touches no other state."""

    def __init__(self, parts: list[Strips]) -> None:
        self._parts = [strips for strips in parts if strips.columns[POSITION].size]
        self._draws = [draw for strips in self._parts for draw in _draws(strips)]
        first, last = self._parts[0].columns, self._parts[-1].columns
        self._inherits = NORMAL in first and bool(np.isnan(first[NORMAL][0, 0, 0]))
        self._normal = last[NORMAL][-1, -1].tolist() if NORMAL in last else None
        self._coordinate = last[TEXTURE_COORDINATE][-1, -1, :2].tolist() if TEXTURE_COORDINATE in last else None
        self.vertices = sum(strips.columns[POSITION][..., 0].size for strips in self._parts)
        arrays = [column for _, columns in (*self._parts, *self._draws) for column in columns.values()]
        self.size = _OVERHEAD_BYTES + sum(column.nbytes for column in arrays)

    def draw(self, across: float, along: float) -> None:
        """Draw with x and y multiplied by `across`, and z by `along`. The normals stay as they are.

        Whole arrays are copied into the batch where that gives the same result, and otherwise the calls are made.
        A display list keeps the calls, and makes static buffers of them. A stipple runs on only along a real strip.
        """
        context = current()
        if context.compiling is None and not context.recorder.inside and not context.state.integer(gl.GL_LINE_STIPPLE):
            try:
                return self._copy(across, along)
            except CommandError:
                pass  # Nothing can be drawn now. glBegin will say why, in the canvas's error mode.
        self.replay(across, along)

    def replay(self, across: float, along: float) -> None:
        for strips in self._parts:
            _replay(strips.mode, _scaled(strips.columns, across, along))

    def _copy(self, across: float, along: float) -> None:
        for mode, columns in self._draws:
            if self._inherits:
                normals = np.where(np.isnan(columns[NORMAL]), current().attribute(NORMAL)[:3], columns[NORMAL])
                columns = columns | {NORMAL: normals}
            draw_columns(mode, _scaled(columns, across, along))
        if self._normal:
            glNormal3f(*self._normal)
        if self._coordinate:
            glTexCoord2f(*self._coordinate)


shapes = GeometryCache(CACHE_BYTES)  # They belong to no canvas.


def cached_shape(build: Callable[..., list[Strips]], *arguments: Hashable) -> Shape:
    shape: Shape | None = shapes.get((build, arguments))
    if shape is None:
        with np.errstate(all="ignore"):
            shape = Shape(build(*arguments))
        shapes.add((build, arguments), shape, shape.size)
    return shape
