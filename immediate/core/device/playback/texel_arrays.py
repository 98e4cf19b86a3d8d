"""A long array of texels that a shader fetches by number: a buffer texture, or else the rows of a 2D texture."""

import cython

from immediate.core.device.playback.buffers import DriverBuffer, room_for
from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.glsl.layout import MOST_TEXELS, ROW_BITS, ROW_TEXELS

_SPARE_ROWS = 256  # A texture keeps this many when it needs fewer.


@cython.final
@cython.cclass
class TexelArray:
    """Each texel is four floats, or four unsigned `integers`."""

    scope: DriverScope
    unit: cython.int
    texture: cython.uint
    target: cython.uint
    storage: cython.uint
    format: cython.uint
    type: cython.uint
    capacity: cython.Py_ssize_t  # The most texels that it can have.
    rows: cython.Py_ssize_t
    buffer: DriverBuffer | None  # For a buffer texture that is filled from memory.
    shown_bytes: cython.Py_ssize_t  # The size that a buffer texture's buffer had when it was attached.

    def __init__(self, scope: DriverScope, unit: cython.int, integers: cython.bint) -> None:
        self.scope, self.unit, self.texture = scope, unit, scope.objects.generate("Textures")
        self.buffer, self.rows, self.shown_bytes = None, 0, 0
        self.target, self.capacity = gl.GL_TEXTURE_BUFFER, MOST_TEXELS
        if not scope.capabilities.buffer_textures:
            self.target = gl.GL_TEXTURE_2D
            self.capacity = min(scope.answers.integer(gl.GL_MAX_TEXTURE_SIZE) * ROW_TEXELS, MOST_TEXELS)
        self.storage, self.format, self.type = gl.GL_RGBA32F, gl.GL_RGBA, gl.GL_FLOAT
        if integers:
            self.storage, self.format, self.type = gl.GL_RGBA32UI, gl.GL_RGBA_INTEGER, gl.GL_UNSIGNED_INT

    @cython.cfunc
    def bind(self) -> None:
        self.scope.bind_texture(self.unit, self.target, self.texture)
        if self.scope.host is not None:
            self.scope.functions.glBindSampler(self.scope.driver_unit(self.unit), 0)

    @cython.cfunc
    def fill(self, source: cython.size_t, texels: cython.Py_ssize_t) -> None:
        """Take texels from memory, and stay bound."""
        if self.target == gl.GL_TEXTURE_2D:
            self.reserve_rows(texels)
            self.write_rows(source, texels)
        elif texels:
            if self.buffer is None:
                self.buffer = DriverBuffer(self.scope.objects, False)
            self.buffer.write(source, 16 * texels, 0)
            self.show(self.buffer.name, self.buffer.size, texels)

    @cython.cfunc
    def show(self, buffer: cython.uint, size: cython.Py_ssize_t, texels: cython.Py_ssize_t) -> None:
        """The same from the start of a buffer of `size` bytes, which is always the same one."""
        functions: Functions = self.scope.functions
        if self.target == gl.GL_TEXTURE_2D:
            self.reserve_rows(texels)
            functions.glBindBuffer(gl.GL_PIXEL_UNPACK_BUFFER, buffer)
            self.write_rows(0, texels)
            functions.glBindBuffer(gl.GL_PIXEL_UNPACK_BUFFER, 0)
            return
        self.bind()
        if size != self.shown_bytes:
            functions.glTexBuffer(gl.GL_TEXTURE_BUFFER, self.storage, buffer)
            self.shown_bytes = size

    @cython.cfunc
    def reserve_rows(self, texels: cython.Py_ssize_t) -> None:
        functions: Functions = self.scope.functions
        rows: cython.Py_ssize_t = min(room_for(texels, ROW_TEXELS), self.capacity) >> ROW_BITS
        self.bind()
        if not rows <= self.rows <= max(4 * rows, _SPARE_ROWS):
            functions.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MIN_FILTER, gl.GL_NEAREST)
            functions.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MAG_FILTER, gl.GL_NEAREST)
            functions.glTexImage2D(gl.GL_TEXTURE_2D, 0, self.storage, ROW_TEXELS, rows, 0, self.format, self.type, 0)
            self.rows = rows

    @cython.cfunc
    def write_rows(self, source: cython.size_t, texels: cython.Py_ssize_t) -> None:
        """`source` is an address, or an offset into the pixel buffer that is bound."""
        functions: Functions = self.scope.functions
        rows: cython.int = texels >> ROW_BITS
        rest: cython.int = texels & ROW_TEXELS - 1
        if rows:
            functions.glTexSubImage2D(gl.GL_TEXTURE_2D, 0, 0, 0, ROW_TEXELS, rows, self.format, self.type, source)
        if rest:
            source += 16 * (texels - rest)
            functions.glTexSubImage2D(gl.GL_TEXTURE_2D, 0, 0, rows, rest, 1, self.format, self.type, source)

    @cython.cfunc
    def release(self) -> None:
        self.scope.objects.delete("Textures", self.texture)
        if self.buffer is not None:
            self.buffer.release()
