"""Images in a program's memory or a pixel buffer, laid out by the pixel store (OpenGL 2.1, section 3.6)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike

from immediate.binding.arguments import Array, Data, Memory, buffer_offset, record_memory, writable
from immediate.core.commands.buffers import note_change
from immediate.core.commands.capacity import check_image_size
from immediate.core.objects.arrays import Buffer
from immediate.core.pixels.pixel_formats import PixelFormat, Pixels
from immediate.core.state.context import current
from immediate.errors import invalid_operation
from immediate.generated import constants as gl

_SETTINGS = {
    direction: [
        getattr(gl, f"GL_{direction}_{name}")
        for name in "ROW_LENGTH IMAGE_HEIGHT SKIP_PIXELS SKIP_ROWS SKIP_IMAGES ALIGNMENT SWAP_BYTES LSB_FIRST".split()
    ]
    for direction in ("PACK", "UNPACK")
}


def pixel_buffer(direction: str) -> Buffer | None:
    """Return the buffer object that stands in for the program's memory in a "PACK" or an "UNPACK"."""
    return current().buffer_bindings[getattr(gl, f"GL_PIXEL_{direction}_BUFFER")]


def is_absent(data: Data) -> bool:
    return not pixel_buffer("UNPACK") and Memory.is_null(data)


def pixel_bytes(direction: str, data: Data, size: int, dtype: DTypeLike, records: bool = False) -> Array:
    """Return the bytes that a pixel command's pointer stands for."""
    if buffer := pixel_buffer(direction):
        if buffer_offset(data) % np.dtype(dtype).itemsize:
            raise invalid_operation("the offset into the pixel buffer is not a multiple of the type's size")
        if direction == "PACK":
            note_change(buffer)
        return buffer.view(buffer_offset(data), size)
    return (writable if direction == "PACK" else record_memory if records else Memory)(data, dtype).view(size)


class _Layout:
    """Where the elements of an image of some width, height and perhaps depth lie."""

    def __init__(self, format: PixelFormat, direction: str, size: Sequence[int]) -> None:
        row_length, image_height, skip_pixels, skip_rows, skip_images, alignment, swap, lowest_first = map(
            current().state.integer, _SETTINGS[direction]
        )
        if len(size) < 3:
            image_height = skip_images = 0
        width, height, depth = (*size, 1, 1)[:3]
        self._format, self._direction, self._alignment = format, direction, alignment
        self._dtype = format.dtype.newbyteorder() if swap else format.dtype
        self.bit_order: Literal["little", "big"] = "little" if lowest_first else "big"
        self.bits = slice(skip_pixels % 8, skip_pixels % 8 + width)
        if format.type == gl.GL_BITMAP:
            row_length, width, skip_pixels = -(-(row_length or width) // 8), -(-self.bits.stop // 8), skip_pixels // 8
        pixel = format.elements * format.dtype.itemsize
        row = -(-(row_length or width) * pixel // alignment) * alignment
        image = (image_height or height) * row
        self._shape = (depth, height, width, format.elements)
        self._strides = (image, row, pixel, format.dtype.itemsize)
        self._start = skip_images * image + skip_rows * row + skip_pixels * pixel
        self._needed = self._start + (depth - 1) * image + (height - 1) * row + width * pixel
        self._empty = not all(size)

    def locate(self, data: Data) -> Array:
        """Return the image inside the memory, as (depth, height, width, elements)."""
        if self._empty:
            return np.zeros(self._shape, self._dtype)
        if self._format.type == gl.GL_HALF_FLOAT and isinstance(data, np.ndarray) and data.dtype == np.uint16:
            data = data.view(np.float16)  # C has no halves, so programs keep their bits.
        try:
            memory = pixel_bytes(self._direction, data, self._needed, self._format.dtype, self._format.packed)
        except ValueError as error:
            if "are needed" in str(error) and self._shape[2] * self._strides[2] % self._alignment:
                advice = f"for unpadded rows call glPixelStorei(GL_{self._direction}_ALIGNMENT, 1)"
                raise ValueError(f"{error}: rows are padded to {self._alignment} bytes; {advice}") from None
            raise
        return np.ndarray(self._shape, self._dtype, memory, self._start, self._strides)


def unpack(format: PixelFormat, data: Data, size: Sequence[int]) -> Pixels:
    """Copy an image out of the program's memory."""
    check_image_size(size)
    layout = _Layout(format, "UNPACK", size)
    elements = layout.locate(data)
    if format.type == gl.GL_BITMAP:
        elements = np.unpackbits(elements, axis=2, bitorder=layout.bit_order)[:, :, layout.bits]
    return format.decode(elements)


def pack(
    format: PixelFormat, pixels: Pixels, output: Data, size: Sequence[int], as_bytes: bool = True, part: Any = ...
) -> Any:
    """Write an image into `output`, or only its `part`. With nowhere to write, return it as PyOpenGL does.

    PyOpenGL's arrays hold the rows in order, but give the width as their first dimension.
    """
    if output is not None or pixel_buffer("PACK"):
        layout = _Layout(format, "PACK", size)
        elements = layout.locate(output)
        if format.type == gl.GL_BITMAP:
            bits = np.unpackbits(elements, axis=2, bitorder=layout.bit_order)
            bits[:, :, layout.bits][part] = format.encode(pixels)
            elements[:] = np.packbits(bits, axis=2, bitorder=layout.bit_order)
        else:
            elements[part] = format.encode(pixels)
        return output
    image = np.zeros((*(*size, 1, 1)[2::-1], format.elements), format.dtype)
    image[part] = format.encode(pixels)
    if format.type == gl.GL_BITMAP:
        return np.packbits(image, axis=2).tobytes()
    if as_bytes and format.type == gl.GL_UNSIGNED_BYTE:
        return image.tobytes()
    return image.reshape((*size, format.elements) if format.elements > 1 else size)
