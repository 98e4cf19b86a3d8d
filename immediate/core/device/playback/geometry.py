"""Vertices and indices in the driver's buffers: appended to rings at each flush, or written once for a display list."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.playback.buffers import DriverBuffer
from immediate.core.device.playback.packing import Packing
from immediate.core.device.playback.variant_bindings import VariantBinding
from immediate.core.device.playback.vertex_arrays import AttributeFormat, new_vertex_array
from immediate.core.device.vertices import Vertices
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.glsl.layout import POSITION, TRANSFORM, WIDTHS
from immediate.memory import address_of, slot_bit

MOST_VERTEX_ARRAYS = 256


@cython.final
@cython.cclass
class Geometry:
    """One buffer of interleaved vertices, and one of indices.

    A stream that advances with the instance has a buffer of its own.
    """

    functions: Functions
    static: cython.bint
    vertex_buffer: DriverBuffer
    index_buffer: DriverBuffer
    instance_buffers: dict[int, Any]  # By slot.
    packing: Packing
    divisors: tuple[Any, ...]  # The slot and divisor of each stream that has a buffer of its own.
    slots: cython.longlong  # A mask of all its streams.
    vertex_arrays: dict[Any, Any]
    vertex_array: cython.uint
    reader: cython.int  # The signature of the variants that `vertex_array` serves, or -1.
    base_vertex: cython.int  # Where the vertices start in their buffer.
    vertex_count: cython.Py_ssize_t
    indices: Any
    # For the line stipple, which needs the length of each segment. Each is an array, or None if it has no stream.
    positions: Any
    entries: Any  # The TRANSFORM of each vertex.
    index_count: cython.Py_ssize_t
    index_size: cython.int
    resumed: cython.bint
    instances: cython.longlong

    def __init__(self, functions: Functions, static: cython.bint) -> None:
        self.functions = functions
        self.static = static
        self.vertex_buffer = DriverBuffer(functions, static)
        self.index_buffer = DriverBuffer(functions, static)
        self.instance_buffers = {}
        self.packing = Packing()
        self.divisors = ()
        self.vertex_arrays = {}
        self.slots = self.base_vertex = self.vertex_count = self.index_count = 0
        self.reader = -1
        self.indices, self.index_size = np.empty(0, np.uint16), 2
        self.positions = self.entries = None
        self.resumed = False
        self.instances = 1

    @cython.cfunc
    @cython.cdivision(True)
    def load(self, vertices: Vertices, wanted: cython.longlong, indexed: cython.bint) -> cython.Py_ssize_t:
        """Take the streams in a mask of slots, and the indices if some draw needs them. Return the bytes sent."""
        self.slots = vertices.slots & wanted
        if self.packing.choose(vertices, self.slots):
            self.reader = -1
        stride: cython.Py_ssize_t = 4 * self.packing.stride
        sent: cython.Py_ssize_t = stride * vertices.count
        written: cython.bint = not sent
        while not written:
            address: cython.size_t = self.vertex_buffer.append(sent, stride)
            try:
                self.packing.interleave(address, vertices)
            finally:
                written = self.vertex_buffer.close()
        self.base_vertex = self.vertex_buffer.start // stride if sent else 0
        if vertices.divisors or self.divisors:
            sent += self.load_instances(vertices)
        self.vertex_count, self.instances, self.resumed = vertices.count, vertices.instances, vertices.resumed
        self.index_count, self.index_size = vertices.index_count, vertices.index_size
        self.indices = vertices.indices[: self.index_count].copy() if self.static else vertices.indices
        self.positions, self.entries = self.kept(vertices, POSITION), self.kept(vertices, TRANSFORM)
        if indexed:
            self.index_buffer.write(vertices.index_address, self.index_size * self.index_count, 4)
            sent += self.index_size * self.index_count
        return sent

    @cython.cfunc
    @cython.inline
    def kept(self, vertices: Vertices, slot: cython.int) -> Any:
        if not vertices.slots >> slot & 1:
            return None
        stream = vertices.streams[slot]
        return stream.reshape(-1)[: vertices.count * WIDTHS[slot]].copy() if self.static else stream

    @cython.cfunc
    def load_instances(self, vertices: Vertices) -> cython.Py_ssize_t:
        sent: cython.Py_ssize_t = 0
        self.divisors, self.reader = tuple(vertices.divisors.items()), -1
        for slot in vertices.divisors:
            if slot not in self.instance_buffers:
                self.instance_buffers[slot] = DriverBuffer(self.functions, self.static)
            buffer: DriverBuffer = self.instance_buffers[slot]
            buffer.write(address_of(vertices.streams[slot]), vertices.streams[slot].nbytes, 0)
            sent += vertices.streams[slot].nbytes
            self.slots |= slot_bit(slot)
        return sent

    @cython.cfunc
    def bind(self, variant: VariantBinding) -> None:
        """Bind a vertex array that feeds each of a variant's attributes from its slot, if that has a stream."""
        if variant.signature != self.reader:
            key = (variant.signature, self.slots, self.packing.narrowing, self.divisors)
            self.vertex_array = self.vertex_arrays.get(key) or self.make_vertex_array(key, variant)
            self.reader = variant.signature
        self.functions.glBindVertexArray(self.vertex_array)

    @cython.cfunc
    def make_vertex_array(self, key: Any, variant: VariantBinding) -> Any:
        driver = self.functions.driver
        if len(self.vertex_arrays) >= MOST_VERTEX_ARRAYS:
            driver.delete("VertexArrays", self.vertex_arrays.pop(next(iter(self.vertex_arrays))))
        offset, formats = 0, {}
        for slot, width in self.packing.layout():
            formats[slot] = AttributeFormat(self.vertex_buffer.name, width, 4 * self.packing.stride, offset, 0)
            offset += 4 * width
        for slot, divisor in self.divisors:
            formats[slot] = AttributeFormat(self.instance_buffers[slot].name, WIDTHS[slot], 0, 0, divisor)
        self.vertex_arrays[key] = new_vertex_array(driver, self.index_buffer.name, formats, variant.program.signature)
        return self.vertex_arrays[key]

    @cython.cfunc
    @cython.inline
    def draw_vertices(self, primitive: cython.uint, first: cython.int, count: cython.int) -> None:
        self.functions.glDrawArrays(primitive, self.base_vertex + first, count)

    @cython.cfunc
    @cython.inline
    def draw_indices(
        self, primitive: cython.uint, first: cython.Py_ssize_t, count: cython.int, repeats: cython.int
    ) -> None:
        kind: cython.uint = gl.GL_UNSIGNED_INT if self.index_size == 4 else gl.GL_UNSIGNED_SHORT
        offset: cython.size_t = self.index_buffer.start + first * self.index_size
        base: cython.int = self.base_vertex
        instances: cython.int = self.instances + repeats
        if instances == 1:
            self.functions.glDrawElementsBaseVertex(primitive, count, kind, offset, base)
        else:
            self.functions.glDrawElementsInstancedBaseVertex(primitive, count, kind, offset, instances, base)

    @cython.cfunc
    def release(self) -> None:
        buffer: DriverBuffer
        for name in self.vertex_arrays.values():
            self.functions.driver.delete("VertexArrays", name)
        for buffer in (self.vertex_buffer, self.index_buffer, *self.instance_buffers.values()):
            buffer.release()
