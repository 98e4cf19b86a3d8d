"""Buffers whose contents are replaced whole, without waiting for the GPU."""

import ctypes
from typing import Any

import cython

from immediate.core.device.playback.functions import Functions
from immediate.core.device.scope import DriverScope
from immediate.generated.constants import (
    GL_ARRAY_BUFFER,
    GL_MAP_INVALIDATE_BUFFER_BIT,
    GL_MAP_WRITE_BIT,
    GL_RGBA32F,
    GL_STATIC_DRAW,
    GL_STREAM_DRAW,
    GL_TEXTURE_BUFFER,
)
from immediate.memory import address_of

if cython.compiled:
    from cython.cimports.libc.string import memcpy

SMALLEST_BUFFER = 4096
# A buffer shrinks only after this many small fills in a row, since one frame's batches differ widely in size.
SMALL_FILLS = 256
MOST_LOSSES = 3


@cython.final
@cython.cclass
class DriverBuffer:
    """One that is `exact` has no room to spare, as suits contents that stay."""

    functions: Functions
    name: cython.uint
    size: cython.size_t
    exact: cython.bint
    small_fills: cython.int
    losses: cython.int  # In a row.

    def __init__(self, functions: Functions, exact: cython.bint) -> None:
        self.functions = functions
        self.name = functions.driver.generate("Buffers")
        self.exact = exact
        self.size = self.small_fills = self.losses = 0
        functions.bind_buffer.uu(GL_ARRAY_BUFFER, self.name)  # A name is a buffer only once it has been bound.

    @cython.cfunc
    def open(self, size: cython.size_t) -> cython.size_t:
        """Give up the contents, and return the address at which to write new ones.

        Invalidating lets a GPU keep the old storage for draws in flight, so nothing waits for it. Unlike orphaning,
        it lets a software renderer reuse the same pages.
        """
        self.functions.bind_buffer.uu(GL_ARRAY_BUFFER, self.name)
        self.small_fills = self.small_fills + 1 if self.size > max(8 * size, SMALLEST_BUFFER) else 0
        if size > self.size or self.small_fills > SMALL_FILLS or (self.exact and size != self.size):
            self.size = size if self.exact else SMALLEST_BUFFER
            while self.size < size:
                self.size *= 2
            usage = GL_STATIC_DRAW if self.exact else GL_STREAM_DRAW
            self.functions.driver.glBufferData(GL_ARRAY_BUFFER, self.size, None, usage)
        access: cython.uint = GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT
        address: cython.size_t = self.functions.map_buffer_range.map(GL_ARRAY_BUFFER, size, access)
        if not address:
            self.size = 0
            raise MemoryError(f"the driver could not map a buffer of {size} bytes")
        return address

    @cython.cfunc
    def close(self) -> cython.bint:
        """Return false if the contents must be written again. A driver may lose them when the screen changes mode.

        That spoils only one frame of a stream, so streams are spared the slower call that gives the answer.
        """
        if not self.exact:
            self.functions.unmap_buffer.u(GL_ARRAY_BUFFER)
            return True
        self.losses = 0 if self.functions.driver.glUnmapBuffer(GL_ARRAY_BUFFER) else self.losses + 1
        if self.losses >= MOST_LOSSES:
            raise MemoryError(f"the driver keeps losing a buffer of {self.size} bytes")
        return not self.losses

    @cython.cfunc
    def fill(self, data: Any) -> cython.size_t:
        """Replace the contents with those of an array, and return the bytes sent."""
        size: cython.size_t = data.nbytes
        written: cython.bint = not size
        while not written:
            source: cython.size_t = address_of(data)
            if cython.compiled:
                memcpy(cython.cast(cython.p_void, self.open(size)), cython.cast(cython.p_void, source), size)
            else:
                ctypes.memmove(self.open(size), source, size)
            written = self.close()
        return size

    @cython.cfunc
    def release(self) -> None:
        self.functions.driver.delete("Buffers", self.name)


@cython.final
@cython.cclass
class BufferTexture:
    """Texels in a buffer, which a shader fetches by number. Unless it is `exact`, it may be longer than they are."""

    scope: Any
    unit: cython.int
    buffer: DriverBuffer
    texture: cython.uint

    def __init__(self, functions: Functions, scope: DriverScope, unit: cython.int, exact: cython.bint) -> None:
        self.scope = scope
        self.unit = unit
        self.buffer = DriverBuffer(functions, exact)
        self.texture = scope.driver.generate("Textures")

    def fill(self, texels: Any, storage: int = GL_RGBA32F) -> int:
        """Return the bytes sent."""
        sent = self.buffer.fill(texels)
        self.bind()
        self.scope.driver.glTexBuffer(GL_TEXTURE_BUFFER, storage, self.buffer.name if sent else 0)
        return sent

    def bind(self) -> None:
        self.scope.bind_texture(self.unit, GL_TEXTURE_BUFFER, self.texture)
