"""A long array of texels that a shader fetches by number. OpenGL ES 3.0 has no buffer textures, so it lies in rows."""

import cython

from immediate.core.device.playback.buffers import room_for
from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.glsl.layout import ROW_BITS, ROW_TEXELS

_SPARE_ROWS = 256  # A texture keeps this many when it needs fewer.


@cython.final
@cython.cclass
class TexelArray:
    """Each texel is four floats, or four unsigned `integers`."""

    scope: DriverScope
    unit: cython.int
    texture: cython.uint
    storage: cython.uint
    format: cython.uint
    type: cython.uint
    rows: cython.Py_ssize_t
    most_rows: cython.Py_ssize_t

    def __init__(self, scope: DriverScope, unit: cython.int, integers: cython.bint) -> None:
        self.scope, self.unit, self.rows = scope, unit, 0
        self.texture = scope.objects.generate("Textures")
        self.most_rows = scope.answers.integer(gl.GL_MAX_TEXTURE_SIZE)
        self.storage, self.format, self.type = gl.GL_RGBA32F, gl.GL_RGBA, gl.GL_FLOAT
        if integers:
            self.storage, self.format, self.type = gl.GL_RGBA32UI, gl.GL_RGBA_INTEGER, gl.GL_UNSIGNED_INT

    @cython.cfunc
    def bind(self) -> None:
        self.scope.bind_texture(self.unit, gl.GL_TEXTURE_2D, self.texture)
        if self.scope.host is not None:
            self.scope.functions.glBindSampler(self.scope.driver_unit(self.unit), 0)

    @cython.cfunc
    def release(self) -> None:
        self.scope.objects.delete("Textures", self.texture)

    @cython.cfunc
    def reserve(self, texels: cython.Py_ssize_t) -> cython.bint:
        """Bind it, with room for some texels. Say whether its size has changed."""
        functions: Functions = self.scope.functions
        rows: cython.Py_ssize_t = min(room_for((texels + ROW_TEXELS - 1) >> ROW_BITS, 1), self.most_rows)
        self.bind()
        if rows <= self.rows <= max(4 * rows, _SPARE_ROWS):
            return False
        functions.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MIN_FILTER, gl.GL_NEAREST)
        functions.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MAG_FILTER, gl.GL_NEAREST)
        functions.glTexImage2D(gl.GL_TEXTURE_2D, 0, self.storage, ROW_TEXELS, rows, 0, self.format, self.type, 0)
        self.rows = rows
        return True

    @cython.cfunc
    def write(self, source: cython.size_t, texels: cython.Py_ssize_t) -> None:
        """This follows `reserve`. `source` is an address, or an offset into the pixel buffer that is bound."""
        functions: Functions = self.scope.functions
        rows: cython.int = texels >> ROW_BITS
        rest: cython.int = texels & ROW_TEXELS - 1
        if rows:
            functions.glTexSubImage2D(gl.GL_TEXTURE_2D, 0, 0, 0, ROW_TEXELS, rows, self.format, self.type, source)
        if rest:
            source += 16 * (texels - rest)
            functions.glTexSubImage2D(gl.GL_TEXTURE_2D, 0, 0, rows, rest, 1, self.format, self.type, source)

    @cython.cfunc
    def fill(self, source: cython.size_t, texels: cython.Py_ssize_t) -> None:
        self.reserve(texels)
        self.write(source, texels)
