"""Rewrite the primitive modes as indices of points, lines and triangles (OpenGL 2.1, section 2.6.1).

Every triangle keeps its primitive's winding, and ends on the vertex that gives a flat primitive its colour.
Under GL_FIRST_VERTEX_CONVENTION it starts on that vertex. The modes with adjacency keep their neighbours.
"""

from typing import Any

import cython
import numpy as np

from immediate.core.draw.spans import Span
from immediate.core.draw.streams import VERTEX_CAPACITY
from immediate.generated.constants import (
    GL_LINE_LOOP,
    GL_LINE_STRIP,
    GL_LINE_STRIP_ADJACENCY,
    GL_LINES,
    GL_LINES_ADJACENCY,
    GL_POINTS,
    GL_POLYGON,
    GL_QUAD_STRIP,
    GL_QUADS,
    GL_TRIANGLE_FAN,
    GL_TRIANGLE_STRIP,
    GL_TRIANGLES,
    GL_TRIANGLES_ADJACENCY,
)
from immediate.memory import address_of, floats_of, shorts_of

if cython.compiled:
    from cython.cimports.libc.string import memcpy

SHARED_INDICES = 393216  # Room for primitives that share vertices. No other has more than six indices for each.


@cython.final
@cython.cclass
class Converter:
    """While `outlined`, a triangle takes six indices: a line for each edge, which has no length if it is not drawn."""

    indices_array: Any
    indices: cython.p_ushort
    indices_address: cython.size_t
    length: cython.int
    spare_array: Any
    outlined: cython.bint
    first_provokes: cython.bint
    edge_flags_array: Any
    edge_flags: cython.p_float

    def __init__(self, edge_flags: Any) -> None:
        self.indices_array = np.empty(6 * VERTEX_CAPACITY + SHARED_INDICES, np.uint16)
        self.indices, self.indices_address = shorts_of(self.indices_array), address_of(self.indices_array)
        self.length = 0
        self.spare_array = np.empty_like(self.indices_array)
        self.outlined = self.first_provokes = False
        self.edge_flags_array = edge_flags
        self.edge_flags = floats_of(edge_flags)

    @cython.ccall
    @cython.inline
    @cython.exceptval(check=False)
    def primitive(self, mode: cython.int) -> cython.int:
        """Return what a mode is drawn as."""
        if mode == GL_POINTS:
            return GL_POINTS
        if mode <= GL_LINE_STRIP:
            return GL_LINES
        if mode > GL_POLYGON:
            return GL_LINES_ADJACENCY if mode <= GL_LINE_STRIP_ADJACENCY else GL_TRIANGLES_ADJACENCY
        return GL_TRIANGLES_ADJACENCY if self.outlined else GL_TRIANGLES

    @cython.ccall
    def convert(
        self, mode: cython.int, first: cython.int, end: cython.int, resumed: cython.bint, finished: cython.bint
    ) -> None:
        """Add the whole primitives among the vertices from `first` up to `end`.

        A primitive that outgrows its batch comes in pieces: all but the first are `resumed`, and only the
        last is `finished`. A resumed loop, fan or polygon starts with the primitive's first vertex.
        """
        v: cython.int
        start: cython.int = self.length
        if mode == GL_POINTS:
            for v in range(end - first):
                self.indices[start + v] = first + v
            self.length += end - first
        elif mode == GL_LINES:
            for v in range(first, end - 1, 2):
                self.line(v, v + 1)
        elif mode == GL_LINE_STRIP:
            self.path(first, end)
        elif mode == GL_LINE_LOOP:
            self.path(first + resumed, end)
            if finished and end - first > 1:
                self.line(end - 1, first)
        elif mode == GL_TRIANGLES:
            for v in range(first, end - 2, 3):
                self.triangle(v, v + 1, v + 2, self.edge(v), self.edge(v + 1), self.edge(v + 2))
        elif mode == GL_TRIANGLE_STRIP:
            for v in range(first, end - 2):
                odd: cython.int = (v - first) & 1
                self.triangle(v + odd, v + 1 - odd, v + 2, True, True, True)
        elif mode == GL_TRIANGLE_FAN:
            for v in range(first + 1, end - 1):
                self.triangle(first, v, v + 1, True, True, True)
        elif mode == GL_QUADS:
            for v in range(first, end - 3, 4):
                self.triangle(v, v + 1, v + 3, self.edge(v), False, self.edge(v + 3))
                self.triangle(v + 1, v + 2, v + 3, self.edge(v + 1), self.edge(v + 2), False)
        elif mode == GL_QUAD_STRIP:
            for v in range(first, end - 3, 2):
                self.triangle(v, v + 1, v + 3, True, True, False)
                self.triangle(v + 2, v, v + 3, True, False, True)
        elif mode == GL_POLYGON and not self.outlined:
            self.filled_polygon(first, end)
        elif mode == GL_POLYGON:
            for v in range(first + 1, end - 1):
                closing: cython.bint = finished and v == end - 2 and self.edge(v + 1)
                opening: cython.bint = not resumed and v == first + 1 and self.edge(first)
                self.triangle(v, v + 1, first, self.edge(v), closing, opening)
        else:
            self.with_neighbours(mode, first, end, resumed, finished)
        if self.first_provokes and GL_TRIANGLES < mode <= GL_POLYGON:
            self.provoke_first(mode, start)

    # These two keep their place in a local variable, which the C compiler need not store after each primitive.

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def path(self, first: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.void:
        indices: cython.p_ushort = self.indices
        at: cython.Py_ssize_t = self.length
        v: cython.Py_ssize_t
        for v in range(first, end - 1):
            indices[at], indices[at + 1] = v, v + 1
            at += 2
        self.length = at

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def filled_polygon(self, first: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.void:
        indices: cython.p_ushort = self.indices
        at: cython.Py_ssize_t = self.length
        v: cython.Py_ssize_t
        for v in range(first + 1, end - 1):
            indices[at], indices[at + 1], indices[at + 2] = v, v + 1, first
            at += 3
        self.length = at

    @cython.cfunc
    def rearrange(self, spans: list[Any], count: cython.int) -> None:
        """Put the indices of each chain of spans together, and give them all to its leader."""
        source: cython.p_ushort = self.indices
        self.indices_array, self.spare_array = self.spare_array, self.indices_array
        target: cython.p_ushort = shorts_of(self.indices_array)
        self.indices, self.indices_address = target, cython.cast(cython.size_t, target)
        length: cython.Py_ssize_t = 0
        place: cython.int
        for place in range(count):
            leader: Span = spans[place]
            if leader.leads and leader.geometry is None:
                start: cython.Py_ssize_t = length
                following: cython.int = place
                while following >= 0:
                    span: Span = spans[following]
                    memcpy(cython.address(target[length]), cython.address(source[span.first_index]), 2 * span.count)
                    length, following = length + span.count, span.following
                leader.first_index, leader.count = start, length - start

    @cython.cfunc
    def with_neighbours(
        self, mode: cython.int, first: cython.int, end: cython.int, resumed: cython.bint, finished: cython.bint
    ) -> None:
        """Convert a mode with adjacency (OpenGL 3.3, table 2.4). A resumed triangle strip repeats two triangles."""
        v: cython.int
        if mode == GL_LINES_ADJACENCY:
            for v in range(first, end - 3, 4):
                self.line(v, v + 1)
                self.line(v + 2, v + 3)
        elif mode == GL_LINE_STRIP_ADJACENCY:
            for v in range(first, end - 3):
                self.line(v, v + 1)
                self.line(v + 2, v + 3)
        elif mode == GL_TRIANGLES_ADJACENCY:
            for v in range(first, end - 5, 6):
                self.line(v, v + 1)
                self.line(v + 2, v + 3)
                self.line(v + 4, v + 5)
        else:
            for v in range(first + 4 * resumed, end - 5, 2):
                behind: cython.int = v + 1 if v == first else v - 2
                ahead: cython.int = v + 5 if finished and v + 8 > end else v + 6
                odd: cython.int = (v - first) & 2
                self.line(v + odd, behind)
                self.line(v + 2 - odd, v + 3 if odd else ahead)
                self.line(v + 4, ahead if odd else v + 3)

    @cython.cfunc
    def provoke_first(self, mode: cython.int, start: cython.int) -> None:
        """Turn the triangles from index `start` on. A quad may keep its last vertex's colour, and does."""
        width: cython.int = 2 if self.outlined else 1  # Of a corner.
        step: cython.int = 3 * width
        indices: cython.p_ushort = self.indices
        at: cython.int
        if mode == GL_TRIANGLE_STRIP:
            start, step = start + step, 2 * step
        while start < self.length:
            for at in range(start, start + width):
                a, b, c = indices[at], indices[at + width], indices[at + 2 * width]
                if mode <= GL_TRIANGLE_FAN:
                    indices[at], indices[at + width], indices[at + 2 * width] = b, c, a
                else:
                    indices[at], indices[at + width], indices[at + 2 * width] = c, a, b
            start += step

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def edge(self, vertex: cython.int) -> cython.bint:
        return self.outlined and self.edge_flags[vertex] != 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def line(self, a: cython.int, b: cython.int) -> cython.void:
        self.indices[self.length] = a
        self.indices[self.length + 1] = b
        self.length += 2

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def triangle(
        self, a: cython.int, b: cython.int, c: cython.int, ab: cython.bint, bc: cython.bint, ca: cython.bint
    ) -> cython.void:
        if self.outlined:
            self.line(a, b if ab else a)
            self.line(b, c if bc else b)
            self.line(c, a if ca else c)
        else:
            self.line(a, b)
            self.indices[self.length] = c
            self.length += 1
