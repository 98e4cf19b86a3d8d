"""Buffers that are written without waiting for the GPU."""

from typing import Any

import cython

from immediate.core.device.driver_objects import DriverObjects
from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.memory import address_of, move_bytes

SMALLEST_BUFFER = 4096
SMALLEST_RING = 131072
# A ring shrinks only after this many small writes in a row, since one frame's batches differ widely in size.
SMALL_WRITES = 256
MOST_LOSSES = 3


@cython.final
@cython.cclass
class DriverBuffer:
    """One that is `static` has no room to spare, as suits contents that stay. Any other can serve as a ring.

    Invalidating lets a GPU keep the old storage for draws in flight, so nothing waits for it. Unlike orphaning, it lets
    a software renderer reuse the same pages.
    """

    objects: DriverObjects
    functions: Functions
    name: cython.uint
    static: cython.bint
    size: cython.Py_ssize_t
    start: cython.Py_ssize_t  # Of the last write.
    end: cython.Py_ssize_t
    small_writes: cython.int
    losses: cython.int  # In a row.

    def __init__(self, objects: DriverObjects, static: cython.bint) -> None:
        self.objects, self.functions = objects, objects.functions
        self.name = objects.generate("Buffers")
        self.static = static
        self.size = self.start = self.end = self.small_writes = self.losses = 0
        self.functions.glBindBuffer(gl.GL_ARRAY_BUFFER, self.name)  # A name is a buffer only once it has been bound.

    @cython.cfunc
    def replace(self, size: cython.Py_ssize_t) -> cython.size_t:
        """Give up the contents, and return the address at which to write new ones."""
        if self.static:
            return self.restart(size, size)
        suits: cython.bint = size <= self.size <= max(4 * size, SMALLEST_BUFFER)
        return self.restart(size, self.size if suits else room_for(size, SMALLEST_BUFFER))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has_room(self, size: cython.Py_ssize_t, alignment: cython.Py_ssize_t) -> cython.bint:
        return self.end + alignment + size <= self.size and self.small_writes < SMALL_WRITES

    @cython.cfunc
    @cython.cdivision(True)
    def append(self, size: cython.Py_ssize_t, alignment: cython.Py_ssize_t) -> cython.size_t:
        """Return the address at which to write more. A ring that has no room gives up its contents first."""
        if not self.has_room(size, alignment):
            return self.start_lap(size)
        self.small_writes = self.small_writes + 1 if self.size > max(16 * size, SMALLEST_RING) else 0
        self.functions.glBindBuffer(gl.GL_ARRAY_BUFFER, self.name)
        start: cython.Py_ssize_t = (self.end + alignment - 1) // alignment * alignment
        return self.map(start, size, gl.GL_MAP_INVALIDATE_RANGE_BIT | gl.GL_MAP_UNSYNCHRONIZED_BIT)

    @cython.cfunc
    def start_lap(self, size: cython.Py_ssize_t) -> cython.size_t:
        if self.static:
            return self.restart(size, size)
        suits: cython.bint = size <= self.size and self.small_writes < SMALL_WRITES
        self.small_writes = 0
        return self.restart(size, self.size if suits else room_for(size, SMALLEST_RING))

    @cython.cfunc
    def restart(self, size: cython.Py_ssize_t, room: cython.Py_ssize_t) -> cython.size_t:
        self.functions.glBindBuffer(gl.GL_ARRAY_BUFFER, self.name)
        if room != self.size:
            self.size = room
            usage: cython.uint = gl.GL_STATIC_DRAW if self.static else gl.GL_STREAM_DRAW
            self.functions.glBufferData(gl.GL_ARRAY_BUFFER, room, 0, usage)
        return self.map(0, size, gl.GL_MAP_INVALIDATE_BUFFER_BIT)

    @cython.cfunc
    def map(self, start: cython.Py_ssize_t, size: cython.Py_ssize_t, access: cython.uint) -> cython.size_t:
        self.start, self.end = start, start + size
        access |= gl.GL_MAP_WRITE_BIT
        address: cython.size_t = self.functions.glMapBufferRange(gl.GL_ARRAY_BUFFER, start, size, access)
        if not address:
            self.size = 0
            raise MemoryError(f"the driver could not map a buffer of {size} bytes")
        return address

    @cython.cfunc
    def close(self) -> cython.bint:
        """Return false if the contents must be written again. A driver may lose them when the screen changes mode.

        That spoils only one frame of a stream.
        """
        if not self.static:
            self.functions.glUnmapBuffer(gl.GL_ARRAY_BUFFER)
            return True
        self.losses = 0 if self.functions.driver.glUnmapBuffer(gl.GL_ARRAY_BUFFER) else self.losses + 1
        if self.losses >= MOST_LOSSES:
            raise MemoryError(f"the driver keeps losing a buffer of {self.size} bytes: glUnmapBuffer failed repeatedly")
        return not self.losses

    @cython.cfunc
    def write(self, source: cython.size_t, size: cython.Py_ssize_t, alignment: cython.Py_ssize_t) -> None:
        """Append some bytes. With an alignment of 0, they replace the contents."""
        written: cython.bint = not size
        while not written:
            move_bytes(self.append(size, alignment) if alignment else self.replace(size), source, size)
            written = self.close()

    @cython.cfunc
    def release(self) -> None:
        self.objects.delete("Buffers", self.name)


@cython.cfunc
@cython.exceptval(check=False)
def room_for(size: cython.Py_ssize_t, room: cython.Py_ssize_t) -> cython.Py_ssize_t:
    while room < size:
        room *= 2
    return room


@cython.final
@cython.cclass
class BufferTexture:
    """A program's own buffer texture."""

    scope: DriverScope
    unit: cython.int
    buffer: DriverBuffer
    texture: cython.uint

    def __init__(self, scope: DriverScope, unit: cython.int) -> None:
        self.scope = scope
        self.unit = unit
        self.buffer = DriverBuffer(scope.objects, True)
        self.texture = scope.driver.generate("Textures")

    def fill(self, texels: Any, storage: cython.uint) -> int:
        """Return the bytes sent."""
        size: cython.Py_ssize_t = memoryview(texels).nbytes
        self.buffer.write(address_of(texels), size, 0)
        self.bind()
        self.scope.functions.glTexBuffer(gl.GL_TEXTURE_BUFFER, storage, self.buffer.name if size else 0)
        return size

    @cython.cfunc
    def bind(self) -> None:
        self.scope.bind_texture(self.unit, gl.GL_TEXTURE_BUFFER, self.texture)
