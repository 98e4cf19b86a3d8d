"""Vertex and index buffers: streamed anew at each flush, or written once for a display list."""

from __future__ import annotations

import ctypes

import moderngl

from immediate import constants as gl
from immediate.arguments import Array
from immediate.backend.draws import Vertices
from immediate.backend.driver import Driver
from immediate.backend.layout import POSITION, WIDTHS
from immediate.backend.programs import Program

_SMALLEST_BUFFER = 4096


def refill(driver: Driver, buffer: moderngl.Buffer, data: Array) -> int:
    """Replace a buffer's contents, and return the bytes sent.

    Invalidating lets a GPU keep the old storage for draws in flight, so nothing waits for it. Unlike orphaning,
    it lets a software renderer reuse the same pages.
    """
    size = data.nbytes
    if not size <= buffer.size <= max(8 * size, _SMALLEST_BUFFER):
        buffer.orphan(max(1 << (size - 1).bit_length(), _SMALLEST_BUFFER))
    driver.glBindBuffer(gl.GL_ARRAY_BUFFER, buffer.glo)
    address = driver.glMapBufferRange(
        gl.GL_ARRAY_BUFFER, 0, size, gl.GL_MAP_WRITE_BIT | gl.GL_MAP_INVALIDATE_BUFFER_BIT
    )
    if not address:
        raise MemoryError(f"the driver could not map a buffer of {size} bytes")
    ctypes.memmove(address, data.ctypes.data, size)
    driver.glUnmapBuffer(gl.GL_ARRAY_BUFFER)
    return size


class Geometry:
    """One buffer for each attribute that varies, and one of 16-bit indices."""

    def __init__(self, context: moderngl.Context) -> None:
        self._context = context
        self._buffers: dict[int, moderngl.Buffer] = {}
        self._indices = context.buffer(reserve=2, dynamic=True)
        self.slots: tuple[int, ...] = ()
        self.vertex_count = 0

    def stream(self, driver: Driver, vertices: Vertices) -> int:
        """Replace the contents, and return the bytes sent."""
        for slot in vertices.streams.keys() - self._buffers.keys():
            self._buffers[slot] = self._context.buffer(reserve=4, dynamic=True)
        self._describe(vertices)
        sent = sum(refill(driver, self._buffers[slot], values) for slot, values in vertices.streams.items())
        return sent + refill(driver, self._indices, vertices.indices)

    def retain(self, vertices: Vertices) -> int:
        """Fill a new geometry for good, and return the bytes sent."""
        self._indices.release()
        self._indices = self._context.buffer(vertices.indices)
        self._buffers = {slot: self._context.buffer(values) for slot, values in vertices.streams.items()}
        self._describe(vertices)
        return sum(buffer.size for buffer in (self._indices, *self._buffers.values()))

    def _describe(self, vertices: Vertices) -> None:
        self.slots = tuple(sorted(vertices.streams))
        self.vertex_count = len(vertices.streams[POSITION]) // WIDTHS[POSITION]

    def vertex_array(self, program: Program) -> moderngl.VertexArray:
        array = program.vertex_arrays.get((self, self.slots))
        if array is None:
            used = [slot for slot in self.slots if slot in program.inputs]
            content = [(self._buffers[slot], f"{WIDTHS[slot]}f", program.inputs[slot]) for slot in used]
            array = self._context.vertex_array(program.compiled, content, self._indices, index_element_size=2)
            program.vertex_arrays[self, self.slots] = array
        return array

    def release(self) -> None:
        for buffer in (self._indices, *self._buffers.values()):
            buffer.release()
