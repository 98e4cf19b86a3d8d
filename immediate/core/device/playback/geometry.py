"""Vertices and indices in the driver's buffers: streamed anew at each flush, or written once for a display list."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.playback.buffers import DriverBuffer
from immediate.core.device.playback.functions import Functions
from immediate.core.device.playback.packing import interleave, width_needed
from immediate.core.device.vertices import Vertices
from immediate.generated.constants import (
    GL_ARRAY_BUFFER,
    GL_ELEMENT_ARRAY_BUFFER,
    GL_FLOAT,
    GL_UNSIGNED_INT,
    GL_UNSIGNED_SHORT,
)
from immediate.glsl.layout import POSITION, TRANSFORM, WIDTHS
from immediate.memory import slot_bit

MOST_VERTEX_ARRAYS = 256


@cython.final
@cython.cclass
class Geometry:
    """One buffer of interleaved vertices, and one of indices: 16-bit, or 32-bit for whole arrays.

    A stream that advances with the instance has a buffer of its own.
    """

    functions: Functions
    static: cython.bint
    vertex_buffer: DriverBuffer
    index_buffer: DriverBuffer
    instance_buffers: dict[int, Any]  # By slot.
    vertex_arrays: dict[Any, Any]
    layout: tuple[Any, ...]  # The slot and width of each part of a vertex.
    divisors: tuple[Any, ...]  # The slot and divisor of each other stream.
    slots: cython.longlong  # A mask of both.
    reader: Any  # The program that `vertex_array` serves.
    vertex_array: cython.uint
    vertex_count: cython.Py_ssize_t
    indices: Any
    resumed: cython.bint
    whole: cython.bint
    instances: cython.longlong

    def __init__(self, functions: Functions, static: cython.bint) -> None:
        self.functions = functions
        self.static = static
        self.vertex_buffer = DriverBuffer(functions, static)
        self.index_buffer = DriverBuffer(functions, static)
        self.instance_buffers = {}
        self.vertex_arrays = {}
        self.layout = self.divisors = ()
        self.slots = self.vertex_count = 0
        self.reader = None
        self.indices = np.empty(0, np.uint16)
        self.resumed = self.whole = False
        self.instances = 1

    def load(self, vertices: Vertices) -> int:
        """Replace the contents, and return the bytes sent."""
        return self.load_some(vertices, -1, True)

    @cython.cfunc
    def load_some(self, vertices: Any, wanted: cython.longlong, indexed: cython.bint) -> cython.size_t:
        """The same, with only the streams in a mask of slots, and the indices only if some draw needs them."""
        streams, indices, self.resumed, self.instances, divisors = vertices
        slot: cython.int = min(streams.keys() - divisors.keys(), default=POSITION) if divisors else POSITION
        count: cython.Py_ssize_t = streams[slot].size // WIDTHS[slot]
        stride: cython.int = 0
        sent: cython.size_t = 0
        parts = []
        self.slots = 0
        for slot in sorted(streams):
            if slot in divisors:
                if slot not in self.instance_buffers:
                    self.instance_buffers[slot] = DriverBuffer(self.functions, self.static)
                sent += cython.cast(DriverBuffer, self.instance_buffers[slot]).fill(streams[slot])
            elif wanted >> slot & 1:
                if streams[slot].nbytes != 4 * WIDTHS[slot] * count:
                    raise ValueError(f"the stream in slot {slot} does not hold {count} vertices")
                parts.append((slot, width_needed(slot, streams[slot], count)))
                stride += parts[-1][1]
            else:
                continue
            self.slots |= slot_bit(slot)
        layout = tuple(parts)
        if layout != self.layout or divisors or self.divisors:
            self.layout, self.divisors, self.reader = layout, tuple(divisors.items()), None
        written: cython.bint = not (stride and count)
        while not written:
            address: cython.size_t = self.vertex_buffer.open(4 * stride * count)
            try:
                interleave(address, streams, layout, stride, count)
            finally:
                written = self.vertex_buffer.close()
        self.vertex_count = count
        self.indices = indices.copy() if self.static else indices
        self.whole = indices.itemsize == 4
        return sent + 4 * stride * count + (self.index_buffer.fill(indices) if indexed else 0)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def multi_matrix(self) -> cython.bint:
        """Say whether static vertices name palette entries, which then count from the draw's own."""
        return self.static and self.slots >> TRANSFORM & 1

    @cython.cfunc
    def bind(self, program: Any) -> None:
        """Bind a vertex array that feeds each of a program's attributes from its slot, if that has a stream."""
        if program is not self.reader:
            key = (program.signature, self.layout, self.divisors)
            self.vertex_array = self.vertex_arrays.get(key) or self.make_vertex_array(key, program)
            self.reader = program
        self.functions.bind_vertex_array.u(self.vertex_array)

    @cython.cfunc
    def make_vertex_array(self, key: Any, program: Any) -> Any:
        driver = self.functions.driver
        if len(self.vertex_arrays) >= MOST_VERTEX_ARRAYS:
            driver.delete("VertexArrays", self.vertex_arrays.pop(next(iter(self.vertex_arrays))))
        name = self.vertex_arrays[key] = driver.generate("VertexArrays")
        driver.glBindVertexArray(name)
        driver.glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, self.index_buffer.name)
        stride, places = 0, {}
        for slot, width in self.layout:
            places[slot] = (self.vertex_buffer.name, width, stride, 0)
            stride += 4 * width
        for slot, divisor in self.divisors:
            places[slot] = (self.instance_buffers[slot].name, WIDTHS[slot], 0, divisor)
        for location, slot in program.inputs.items():
            if slot in places:
                buffer, width, offset, divisor = places[slot]
                driver.glBindBuffer(GL_ARRAY_BUFFER, buffer)
                spacing = 0 if divisor else stride
                if location in program.integers:
                    driver.glVertexAttribIPointer(location, width, program.integers[location], spacing, offset)
                else:
                    driver.glVertexAttribPointer(location, width, GL_FLOAT, False, spacing, offset)
                driver.glVertexAttribDivisor(location, divisor)
                driver.glEnableVertexAttribArray(location)
        return name

    def draw(self, primitive: int, first: int, count: int) -> None:
        type = GL_UNSIGNED_INT if self.whole else GL_UNSIGNED_SHORT
        offset = first * self.indices.itemsize
        self.functions.driver.glDrawElementsInstanced(primitive, count, type, offset, self.instances)

    def release(self) -> None:
        buffer: DriverBuffer
        for name in self.vertex_arrays.values():
            self.functions.driver.delete("VertexArrays", name)
        for buffer in (self.vertex_buffer, self.index_buffer, *self.instance_buffers.values()):
            buffer.release()
