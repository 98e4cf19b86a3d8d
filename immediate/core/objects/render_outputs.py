"""What selection and feedback mode write (OpenGL 2.1, sections 5.2 and 5.3)."""

from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import clamp
from immediate.core.device.vertex_rows import CORNER_FLOATS, FIRST_COORDINATES, FRONT_COLOR
from immediate.core.draw.clipping import to_window, window_depth
from immediate.core.draw.primitives import PrimitiveState, Receiver
from immediate.generated import constants as gl
from immediate.memory import doubles_from, doubles_of, floats_from, local_doubles, single, whole

NAME_STACK_DEPTH = 64
FARTHEST_HIT = 4294967295.0


@cython.cclass
class Output(Receiver):
    """The values gather here. They go into the program's buffer when the mode ends, as the specification allows."""

    memory: Any  # The program's, or None.
    buffer: Any  # An array in that memory.
    size: cython.Py_ssize_t
    count: cython.Py_ssize_t  # It runs on past the size.
    gathered_array: Any
    gathered: cython.p_double
    room: cython.Py_ssize_t

    def __init__(self) -> None:
        self.memory = self.buffer = None
        self.gathered_array = np.empty(0)
        self.satisfied = False
        self.size = self.count = self.room = 0

    @cython.cfunc
    def use(self, memory: Any, size: cython.Py_ssize_t, dtype: Any) -> None:
        self.buffer, self.memory, self.size = memory.view(4 * size).view(dtype), memory, size

    @property
    def values(self) -> Any:
        """The program's buffer, if it has given one. An array that it has resized since has no room."""
        return np.empty(0, np.uint32) if self.memory is not None and self.memory.has_moved() else self.buffer

    @cython.cfunc
    @cython.inline
    def write(self, value: cython.double) -> None:
        if self.count < self.size:
            if self.count >= self.room:
                self.grow()
            self.gathered[self.count] = value
        self.count += 1

    @cython.cfunc
    def grow(self) -> None:
        self.gathered_array = np.concatenate([self.gathered_array, np.empty(self.room + 256)])
        self.gathered, self.room = doubles_of(self.gathered_array), len(self.gathered_array)

    @cython.cfunc
    def hand_over(self) -> Any:
        """Fill the program's buffer, and start again. Return the values, or None if they did not all fit."""
        buffer, count = self.values, self.count
        self.count, self.satisfied = 0, False
        values = self.gathered_array[: min(count, len(buffer))].astype(buffer.dtype)
        buffer[: len(values)] = values
        return values if count <= len(buffer) else None


@cython.final
@cython.cclass
class SelectState(Output):
    names: list[int]
    records: cython.Py_ssize_t
    # Of the hits since the names last changed.
    hit: cython.bint
    nearest: cython.double
    farthest: cython.double

    def __init__(self) -> None:
        Output.__init__(self)
        self.names, self.records, self.hit = [], 0, False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def note_hit(self, depth: cython.double) -> cython.void:
        self.nearest = min(self.nearest, depth) if self.hit else depth
        self.farthest = max(self.farthest, depth) if self.hit else depth
        self.hit = True

    @cython.cfunc
    def receive(self, state: PrimitiveState, token: cython.int, corners: cython.p_float, count: cython.int) -> None:
        i: cython.int
        for i in range(count):
            self.note_hit(window_depth(floats_from(corners, i * CORNER_FLOATS), state.depth_range))

    @cython.cfunc
    def close_record(self, names: list[int]) -> None:
        """Write the record of what has been hit under some names."""
        if self.hit:
            self.write(len(names))
            self.write(whole(clamp(self.nearest) * FARTHEST_HIT + 0.5))
            self.write(whole(clamp(self.farthest) * FARTHEST_HIT + 0.5))
            for name in names:
                self.write(name)
            self.hit = False
            self.records += 1


@cython.final
@cython.cclass
class Feedback(Output):
    type: cython.int
    # How many values a vertex has of each.
    position_size: cython.int
    color_size: cython.int
    texture_size: cython.int

    def __init__(self) -> None:
        Output.__init__(self)
        self.set_type(gl.GL_2D)

    @cython.cfunc
    def set_type(self, kind: cython.int) -> None:
        self.type = kind
        self.position_size = 2 if kind == gl.GL_2D else 4 if kind == gl.GL_4D_COLOR_TEXTURE else 3
        self.color_size = 4 if kind >= gl.GL_3D_COLOR else 0
        self.texture_size = 4 if kind >= gl.GL_3D_COLOR_TEXTURE else 0

    @cython.cfunc
    def write_vertex(self, window: cython.p_double, color: cython.p_double, texture: cython.p_double) -> None:
        i: cython.int
        for i in range(self.position_size):
            self.write(single(window[i]))
        for i in range(self.color_size):
            self.write(color[i])
        for i in range(self.texture_size):
            self.write(texture[i])
        self.satisfied = self.count > self.size

    @cython.cfunc
    def receive(self, state: PrimitiveState, token: cython.int, corners: cython.p_float, count: cython.int) -> None:
        vertex = local_doubles(12)
        i: cython.int
        j: cython.int
        self.write(token)
        if token == gl.GL_POLYGON_TOKEN:
            self.write(count)
        for i in range(count):
            corner: cython.p_float = floats_from(corners, i * CORNER_FLOATS)
            to_window(corner, state.viewport, state.depth_range, vertex)
            for j in range(4):
                vertex[4 + j], vertex[8 + j] = corner[4 * FRONT_COLOR + j], corner[4 * FIRST_COORDINATES + j]
            self.write_vertex(vertex, doubles_from(vertex, 4), doubles_from(vertex, 8))
