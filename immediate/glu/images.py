"""Images as GLU sees them: the numbers in the program's memory, with no conversion to RGBA."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from immediate.binding.arguments import DTYPES, Array, Data, Memory
from immediate.core.formats.pixel_formats import INDEXES, PixelFormat, Pixels
from immediate.core.pixels.pixel_arrays import pack, unpack
from immediate.errors import CommandError
from immediate.generated import constants as gl
from immediate.glu import constants as glu

_FORMATS = (
    *(gl.GL_COLOR_INDEX, gl.GL_STENCIL_INDEX, gl.GL_DEPTH_COMPONENT, gl.GL_RED, gl.GL_GREEN, gl.GL_BLUE, gl.GL_ALPHA),
    *(gl.GL_RGB, gl.GL_BGR, gl.GL_RGBA, gl.GL_BGRA, gl.GL_LUMINANCE, gl.GL_LUMINANCE_ALPHA),
)
LONGEST_SIDE = 1 << 17
MOST_PIXELS = 1 << 28
_FULL = 0xFFFF
# By type: libGLU's factors from a colour component to 16 bits, and back. Each result is cut to a whole number.
_TO_AND_FROM_16_BITS = {
    gl.GL_UNSIGNED_BYTE: (257, 2**-8),
    gl.GL_BYTE: (516, 2**-9),
    gl.GL_UNSIGNED_SHORT: (1, 1),
    gl.GL_SHORT: (2, 2**-1),
    gl.GL_UNSIGNED_INT: (2**-16, 65537),
    gl.GL_INT: (2**-15, 65537 / 2),
    gl.GL_FLOAT: (_FULL, 1 / _FULL),
    gl.GL_BITMAP: (_FULL, 2**-15),
}


def format_error(format: int, type: int) -> int:
    """Return GLU's code for what is wrong with a format and type, or 0."""
    if format not in _FORMATS:
        return glu.GLU_INVALID_ENUM
    try:
        known = type in _TO_AND_FROM_16_BITS or Components(format, type).fields
    except CommandError as fault:
        return glu.GLU_INVALID_ENUM if fault.code == gl.GL_INVALID_ENUM else glu.GLU_INVALID_OPERATION
    return 0 if known and (type != gl.GL_BITMAP or format in INDEXES) else glu.GLU_INVALID_ENUM


def check_size(size: Sequence[int]) -> None:
    """The data's length is no bound: a pointer has none, and GL_UNPACK_ROW_LENGTH lets rows overlap."""
    if max(size) > LONGEST_SIDE or math.prod(size) > MOST_PIXELS:
        raise ValueError(f"the image is too large; the limit is {MOST_PIXELS:,} pixels, and {LONGEST_SIDE:,} a side")


class Components(PixelFormat):
    """Gives an image as (depth, height, width, components), with a packed type's fields taken apart."""

    def decode(self, elements: Array) -> Pixels:
        values = elements.astype(self.dtype, copy=False)
        if self.fields:
            values = np.concatenate([values >> shift & top for shift, top in self.fields], axis=-1)
        return Pixels(self.kind, values)

    def encode(self, pixels: Pixels) -> Array:
        if not self.fields:
            return pixels.values
        shifts = np.array([shift for shift, _ in self.fields], self.dtype)
        return np.asarray((pixels.values << shifts).sum(axis=-1, keepdims=True), self.dtype)

    def elements_of(self, image: Array) -> Array:
        return self.encode(Pixels(self.kind, image))

    def read(self, data: Data, size: Sequence[int]) -> Array:
        check_size(size)
        return unpack(self, data, size).values

    def check_room(self, output: Data, size: Sequence[int]) -> None:
        """Write no pixel, but raise if the image would not fit: an absurd size is refused before any work."""
        if Memory.is_null(output):
            raise ValueError("there is no memory to write the image into; pass a numpy or ctypes array")
        check_size(size)
        nothing = np.zeros((0, 1, 1, len(self.channels)), self.dtype)
        pack(self, Pixels(self.kind, nothing), output, size, part=slice(0))

    def write(self, image: Array, output: Data, size: Sequence[int]) -> None:
        pack(self, Pixels(self.kind, image), output, size)

    def to_16_bits(self, image: Array) -> Array:
        """Colours fill the range of an unsigned short, and indexes keep their values."""
        if self.fields:
            values = image * (_FULL / np.array([top for _, top in self.fields]))
        else:
            values = image * np.float64(1 if self.kind in INDEXES else _TO_AND_FROM_16_BITS[self.type][0])
        return np.asarray(np.nan_to_num(values, copy=False).clip(0, _FULL), DTYPES[gl.GL_UNSIGNED_SHORT])

    def from_16_bits(self, image: Array) -> Array:
        if self.fields:
            values = image * (np.array([top for _, top in self.fields]) / _FULL) + 0.5
        elif self.kind in INDEXES:
            values = image & 1 if self.type == gl.GL_BITMAP else image
        else:
            values = image * np.float64(_TO_AND_FROM_16_BITS[self.type][1])
        return np.asarray(values.astype(self.dtype))
