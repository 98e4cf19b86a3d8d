"""A shape's vertices and primitives, as arrays."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.generated import constants as gl
from immediate.glsl.layout import NORMAL, POSITION, TEXTURE_COORDINATE, WIDTHS
from immediate.glut.tables import read_table

MOST_VERTICES = 1 << 21


class Part(NamedTuple):
    """Primitives of one mode. Each row of `rows` numbers the vertices of one."""

    mode: int
    rows: Array

    def separated(self) -> Array:
        """Number the same lines or triangles one by one, each with its winding and its last vertex."""
        if self.mode in (gl.GL_LINES, gl.GL_TRIANGLES):
            return self.rows.ravel()
        if self.mode == gl.GL_TRIANGLE_STRIP:
            first = np.arange(self.rows.shape[1] - 2)
            return self.rows[:, np.stack([first + first % 2, first + 1 - first % 2, first + 2], 1)].ravel()
        length = self.rows.shape[1]
        first = np.arange(length if self.mode == gl.GL_LINE_LOOP and length > 1 else length - 1)
        return self.rows[:, np.stack([first, (first + 1) % length], 1)].ravel()


class Surface:
    """Vertices, numbered in the order in which `positions` holds them, and either lines or triangles among them."""

    def __init__(self, positions: Array, normals: Array, parts: list[Part], coordinates: Array | None = None) -> None:
        self.parts = parts
        self.length = sum(part.rows.size for part in parts)
        self.mode = gl.GL_LINES if parts[0].mode <= gl.GL_LINE_STRIP else gl.GL_TRIANGLES
        self.columns: dict[int, Array] = {}
        for slot, values in ((POSITION, positions), (NORMAL, normals), (TEXTURE_COORDINATE, coordinates)):
            if values is not None:
                column = np.zeros((*positions.shape[:-1], WIDTHS[slot]), np.float32)
                column[..., 3:] = 1
                column[..., : values.shape[-1]] = values
                self.columns[slot] = column.reshape(-1, WIDTHS[slot])

    @functools.cached_property
    def separated(self) -> dict[int, Array]:
        """The columns of one long primitive of `mode`, which shows the same."""
        order = np.concatenate([part.separated() for part in self.parts])
        return {slot: column.take(order, 0) for slot, column in self.columns.items()}


def check_length(vertices: int) -> None:
    """Refuse a shape that would exhaust the memory, before any of it is made."""
    if vertices > MOST_VERTICES:
        raise ValueError(
            f"the shape is divided too finely; the limit is {MOST_VERTICES:,} vertices, so use fewer subdivisions"
        )


def numbered(positions: Array) -> Array:
    """Return the number of each vertex, in the layout of `positions`."""
    return np.arange(positions.size // 3, dtype=np.int32).reshape(positions.shape[:-1])


@functools.cache
def table(shape: str, name: str) -> Array:
    return read_table("shapes", f"{shape}.{name}")
