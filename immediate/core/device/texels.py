"""An image in memory, as the driver reads or writes it."""

from __future__ import annotations

import ctypes
from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import Array
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.memory import address_of, short_lived

_TYPES = {"B": gl.GL_UNSIGNED_BYTE, "I": gl.GL_UNSIGNED_INT, "i": gl.GL_INT, "f": gl.GL_FLOAT}
_TYPES |= {"b": gl.GL_BYTE, "h": gl.GL_SHORT, "H": gl.GL_UNSIGNED_SHORT}
_TYPES |= {"L": gl.GL_UNSIGNED_INT, "l": gl.GL_INT}  # Where a long has 32 bits.


@short_lived
@cython.cclass
class Texels:
    owner: Any  # Keeps the memory alive. With None, there is no memory.
    address: cython.size_t  # Of the first pixel.
    type: cython.int
    width: cython.longlong
    height: cython.longlong
    depth: cython.longlong
    # The steps in bytes.
    pixel_bytes: cython.longlong
    row_bytes: cython.longlong
    image_bytes: cython.longlong
    alignment: cython.int  # Each row is a whole number of pixels, padded to a multiple of this.

    @cython.cfunc
    @cython.exceptval(check=False)
    def lay_tightly(
        self, width: cython.longlong, height: cython.longlong, depth: cython.longlong, pixel_bytes: cython.longlong
    ) -> cython.void:
        self.width, self.height, self.depth, self.pixel_bytes = width, height, depth, pixel_bytes
        self.row_bytes, self.image_bytes, self.alignment = width * pixel_bytes, height * width * pixel_bytes, 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def extent(self) -> cython.longlong:
        """Count the bytes from the first pixel to the end of the last."""
        rows: cython.longlong = (self.depth - 1) * self.image_bytes + (self.height - 1) * self.row_bytes
        return rows + self.width * self.pixel_bytes if self.width and self.height and self.depth else 0

    @cython.cfunc
    def part(self, x: cython.longlong, y: cython.longlong, width: cython.longlong, height: cython.longlong) -> Texels:
        """Return a rectangle that lies within a flat image."""
        if width == self.width and height == self.height:
            return self
        part: Texels = Texels.__new__(Texels)
        part.lay_tightly(width, height, 1, self.pixel_bytes)
        part.owner, part.address = self.owner, self.address + y * self.row_bytes + x * self.pixel_bytes
        part.type, part.row_bytes, part.alignment = self.type, self.row_bytes, self.alignment
        return part

    def view(self, dtype: Any, elements: int) -> Array:
        """Return its memory as (depth, height, width, elements) values."""
        shape = (self.depth, self.height, self.width, elements)
        if not self.extent():
            return np.zeros(shape, dtype)
        memory: Any = (ctypes.c_char * self.extent()).from_address(self.address)
        memory.owner = self.owner
        return np.ndarray(shape, dtype, memory, 0, (self.image_bytes, self.row_bytes, self.pixel_bytes, dtype.itemsize))

    @cython.cfunc
    def describe(self, functions: Functions, packing: cython.bint, wanted: cython.bint) -> None:
        """Set the driver's pixel store for this image, or set it back to the tight rows that the backend relies on."""
        if self.height * self.depth > 1 and self.row_bytes != self.width * self.pixel_bytes:
            length: cython.longlong = min(self.row_bytes // self.pixel_bytes, 2147483647)
            functions.glPixelStorei(gl.GL_PACK_ROW_LENGTH if packing else gl.GL_UNPACK_ROW_LENGTH, length * wanted)
            alignment: cython.int = self.alignment if wanted else 1
            functions.glPixelStorei(gl.GL_PACK_ALIGNMENT if packing else gl.GL_UNPACK_ALIGNMENT, alignment)
        if self.depth > 1 and self.image_bytes != self.height * self.row_bytes:
            rows: cython.longlong = self.image_bytes // self.row_bytes
            functions.glPixelStorei(gl.GL_PACK_IMAGE_HEIGHT if packing else gl.GL_UNPACK_IMAGE_HEIGHT, rows * wanted)


@cython.ccall
def texels_of(array: Array, format: cython.int) -> Texels:
    """Describe a contiguous array of (depth, height, width, channels) values."""
    texels: Texels = Texels.__new__(Texels)
    texels.lay_tightly(array.shape[2], array.shape[1], array.shape[0], array.shape[3] * array.itemsize)
    texels.owner, texels.address = array, address_of(array)
    texels.type = gl.GL_UNSIGNED_INT_24_8 if format == gl.GL_DEPTH_STENCIL else _TYPES[array.dtype.char]
    return texels


@cython.ccall
def no_texels(width: cython.longlong, height: cython.longlong, depth: cython.longlong, type: cython.int) -> Texels:
    texels: Texels = Texels.__new__(Texels)
    texels.lay_tightly(width, height, depth, 0)
    texels.owner, texels.address, texels.type = None, 0, type
    return texels
