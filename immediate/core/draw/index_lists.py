"""Indices of points, lines and triangles, for a draw from arrays that the driver cannot take as it is."""

from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import Array
from immediate.core.draw.converter import Converter
from immediate.core.draw.elements import Elements
from immediate.core.draw.recorder import cut_primitive
from immediate.core.draw.streams import VERTEX_CAPACITY
from immediate.generated import constants as gl
from immediate.memory import floats_of, words_of

# With no geometry shader to see the neighbours: the mode that is left.
WITHOUT_NEIGHBOURS = cython.declare(
    dict,
    {
        gl.GL_LINES_ADJACENCY: gl.GL_LINES,
        gl.GL_LINE_STRIP_ADJACENCY: gl.GL_LINE_STRIP,
        gl.GL_TRIANGLES_ADJACENCY: gl.GL_TRIANGLES,
        gl.GL_TRIANGLE_STRIP_ADJACENCY: gl.GL_TRIANGLE_STRIP,
    },
)


@cython.cfunc
def own_vertices(mode: cython.int, run: Array) -> Array:
    """Leave the neighbours out of a primitive."""
    if mode == gl.GL_LINES_ADJACENCY:
        return run[: len(run) // 4 * 4].reshape(-1, 4)[:, 1:3].ravel()
    return run[1:-1] if mode == gl.GL_LINE_STRIP_ADJACENCY else run[:-1:2].copy()


@cython.final
@cython.cclass
class IndexLister:
    """It has a converter of its own, so that the batch need not be empty."""

    converter: Converter
    listed_array: Any
    listed: cython.p_uint
    length: cython.Py_ssize_t
    piece_array: Any
    piece: cython.p_uint  # The indices of the vertices that the converter has.
    flags_array: Any  # An edge flag for each index from `flags_start` on, or None.
    flags: cython.p_float
    flags_start: cython.longlong
    flag: cython.bint  # Of every vertex, if there are none of those.

    def __init__(self) -> None:
        self.converter = Converter(np.empty(VERTEX_CAPACITY, np.float32))
        self.piece_array = np.empty(VERTEX_CAPACITY, np.uint32)
        self.piece = words_of(self.piece_array)

    @cython.cfunc
    def list_indices(
        self, like: Converter, mode: cython.int, drawn_as: cython.int, elements: Elements, flags: Any, flag: cython.bint
    ) -> Array:
        """Return indices that count from the elements' base. `flags` are those from the lowest element on, if any."""
        converter: Converter = self.converter
        converter.outlined, converter.first_provokes = like.outlined, like.first_provokes
        self.flags_array, self.flags_start, self.flag = flags, elements.lowest - elements.base, flag
        if flags is not None:
            self.flags = floats_of(flags)
        most: cython.int = 6 if converter.primitive(drawn_as) == gl.GL_TRIANGLES_ADJACENCY else 4  # For each vertex.
        self.listed_array, self.length = np.empty(most * elements.count + 1, np.uint32), 0
        self.listed = words_of(self.listed_array)
        indices = elements.widened()
        start: cython.Py_ssize_t = 0
        end: cython.Py_ssize_t
        for end in elements.run_ends():
            if drawn_as == mode:
                self.add_run(mode, words_of(indices), start, end)
            elif len(own := own_vertices(mode, indices[start:end])):
                self.add_run(drawn_as, words_of(own), 0, len(own))
            start = end
        listed, self.listed_array, self.flags_array = self.listed_array[: self.length].copy(), None, None
        return listed

    @cython.cfunc
    def add_run(
        self, mode: cython.int, indices: cython.p_uint, start: cython.Py_ssize_t, end: cython.Py_ssize_t
    ) -> None:
        converter: Converter = self.converter
        piece: cython.p_uint = self.piece
        resumed: cython.bint = False
        count: cython.int = 0
        drawn: cython.int
        i: cython.Py_ssize_t
        while start < end:
            added: cython.int = min(end - start, VERTEX_CAPACITY - count)
            for i in range(added):
                piece[count + i] = indices[start + i]
            start, count = start + added, count + added
            drawn, carried = (count, ()) if start == end else cut_primitive(mode, 0, count)
            for i in range(count if converter.outlined else 0):
                flagged: cython.bint = self.flags_array is not None
                converter.edge_flags[i] = self.flags[piece[i] - self.flags_start] if flagged else self.flag
            converter.length = 0
            converter.convert(mode, 0, drawn, resumed, start == end)
            for i in range(converter.length):
                self.listed[self.length + i] = piece[converter.indices[i]]
            self.length += converter.length
            for i in range(len(carried)):
                piece[i] = piece[carried[i]]
            count, resumed = len(carried), True
