"""Vertices and indices in the driver's buffers."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.driver_objects import DriverObjects
from immediate.core.device.playback.buffers import DriverBuffer
from immediate.core.device.playback.packing import Packing
from immediate.core.device.playback.variant_bindings import VariantBinding
from immediate.core.device.playback.vertex_arrays import packed_layout, point_attribute
from immediate.core.device.vertices import Vertices
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.glsl.layout import POSITION, TRANSFORM, WIDTHS
from immediate.memory import short_lived

MOST_VERTEX_ARRAYS = 256


@short_lived
@cython.cclass
class Geometry:
    """What a draw needs to know of its vertices and indices, however they lie."""

    slots: cython.longlong  # A mask of its streams.
    base_vertex: cython.int  # The driver adds this to each index. On OpenGL ES, a draw with indices has 0.
    index_start: cython.size_t  # In bytes.
    index_size: cython.int
    mode: cython.int  # A strip, loop or fan that the driver takes as it is; or 0, for the draw's own primitive.
    instances: cython.longlong
    # For strokes, their stipple, and read-backs. Each is an array, or None.
    indices: Any
    lasting: Any  # What holds those, if they never change and later frames may draw them too.
    positions: Any
    entries: Any  # The TRANSFORM of each vertex.
    resumed: cython.bint

    @cython.cfunc
    def bind(self, functions: Functions, variant: VariantBinding) -> None:
        """Bind a vertex array that feeds each of a variant's attributes from its slot, if that has a stream."""
        raise NotImplementedError


@cython.cfunc
@cython.inline
def draw_geometry(
    functions: Functions,
    geometry: Geometry,
    primitive: cython.uint,
    first: cython.Py_ssize_t,
    count: cython.int,
    indexed: cython.bint,
    repeats: cython.int,
) -> None:
    """`first` is the place of an index, or else the number of a vertex."""
    mode: cython.uint = geometry.mode or primitive
    base: cython.int = geometry.base_vertex
    instances: cython.int = geometry.instances + repeats
    if indexed:
        size: cython.int = geometry.index_size
        kind: cython.uint = gl.GL_UNSIGNED_BYTE if size == 1 else gl.GL_UNSIGNED_SHORT + size - 2
        offset: cython.size_t = geometry.index_start + first * size
        if not base and instances == 1:
            functions.glDrawElements(mode, count, kind, offset)
        elif not base:
            functions.glDrawElementsInstanced(mode, count, kind, offset, instances)
        elif instances == 1:
            functions.glDrawElementsBaseVertex(mode, count, kind, offset, base)
        else:
            functions.glDrawElementsInstancedBaseVertex(mode, count, kind, offset, instances, base)
    elif instances == 1:
        functions.glDrawArrays(mode, base + first, count)
    else:
        functions.glDrawArraysInstanced(mode, base + first, count, instances)


@cython.final
@cython.cclass
class Interleaved(Geometry):
    """A batch's vertices and its indices: appended to two rings at each flush, or written once for a display list."""

    objects: DriverObjects
    static: cython.bint
    vertex_buffer: DriverBuffer
    index_buffer: DriverBuffer
    packing: Packing
    has_base_vertex: cython.bint  # Otherwise the attributes are pointed anew for each batch.
    vertex_start: cython.size_t  # Where they point, in bytes.
    vertex_arrays: dict[Any, Any]
    pointed: dict[int, int]  # The `vertex_start` that each of those has.
    vertex_array: cython.uint
    reader: cython.int  # The signature of the variants that `vertex_array` serves, or -1.

    def __init__(self, objects: DriverObjects, static: cython.bint) -> None:
        self.objects = objects
        self.static = static
        self.vertex_buffer = DriverBuffer(objects, static)
        self.index_buffer = DriverBuffer(objects, static)
        self.packing = Packing()
        self.has_base_vertex, self.vertex_start = not objects.driver.embedded, 0
        self.vertex_arrays, self.pointed = {}, {}
        self.slots = self.base_vertex = self.index_start = self.mode = 0
        self.reader = -1
        self.indices, self.index_size = np.empty(0, np.uint16), 2
        self.positions = self.entries = self.lasting = None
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
        if self.has_base_vertex:
            self.base_vertex = self.vertex_buffer.start // stride if sent else 0
        else:
            self.vertex_start, self.reader = self.vertex_buffer.start, -1
        self.resumed = vertices.resumed
        self.indices = vertices.indices[: vertices.index_count].copy() if self.static else vertices.indices
        self.lasting = self.indices if self.static else None
        self.positions, self.entries = self.kept(vertices, POSITION), self.kept(vertices, TRANSFORM)
        if indexed:
            self.index_buffer.write(vertices.index_address, 2 * vertices.index_count, 4)
            self.index_start = self.index_buffer.start
            sent += 2 * vertices.index_count
        return sent

    @cython.cfunc
    @cython.inline
    def kept(self, vertices: Vertices, slot: cython.int) -> Any:
        if not vertices.slots >> slot & 1:
            return None
        stream = vertices.streams[slot]
        return stream.reshape(-1)[: vertices.count * WIDTHS[slot]].copy() if self.static else stream

    @cython.cfunc
    def bind(self, functions: Functions, variant: VariantBinding) -> None:
        if variant.signature == self.reader:
            functions.glBindVertexArray(self.vertex_array)
            return
        key = (variant.signature, self.slots, self.packing.narrowing)
        name = self.vertex_array = self.vertex_arrays.get(key) or self.make_vertex_array(key)
        self.reader = variant.signature
        functions.glBindVertexArray(name)
        if self.pointed.get(name) != self.vertex_start:
            self.point(functions, variant)
            self.pointed[name] = self.vertex_start

    @cython.cfunc
    def make_vertex_array(self, key: Any) -> Any:
        if len(self.vertex_arrays) >= MOST_VERTEX_ARRAYS:
            oldest = self.vertex_arrays.pop(next(iter(self.vertex_arrays)))
            self.objects.delete("VertexArrays", oldest)
            del self.pointed[oldest]
        name = self.vertex_arrays[key] = self.objects.generate("VertexArrays")
        self.objects.functions.glBindVertexArray(name)
        self.objects.functions.glBindBuffer(gl.GL_ELEMENT_ARRAY_BUFFER, self.index_buffer.name)
        return name

    @cython.cfunc
    def point(self, functions: Functions, variant: VariantBinding) -> None:
        functions.glBindBuffer(gl.GL_ARRAY_BUFFER, self.vertex_buffer.name)
        i: cython.int
        for i in range(0, 3 * variant.input_count, 3):
            location: cython.int = variant.inputs[i]
            slot: cython.int = variant.inputs[i + 1]
            if self.slots >> slot & 1:
                layout: cython.longlong = packed_layout(
                    self.packing.width(slot), gl.GL_FLOAT, 4 * self.packing.stride, 0
                )
                offset: cython.size_t = self.vertex_start + 4 * self.packing.offset(slot)
                point_attribute(functions, location, layout, variant.inputs[i + 2], offset)
                functions.glEnableVertexAttribArray(location)

    @cython.cfunc
    def release(self) -> None:
        for name in self.vertex_arrays.values():
            self.objects.delete("VertexArrays", name)
        self.vertex_buffer.release()
        self.index_buffer.release()
