"""Images in a program's memory: formats, types and the pixel store (OpenGL 2.1, sections 3.6.4 and 4.3.2)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from immediate import constants as gl
from immediate.arguments import DTYPES, Array, Data, Memory, denormalize, normalize, record_memory, writable
from immediate.core.context import current
from immediate.errors import enum_name, invalid_enum, invalid_operation, unsupported
from immediate.state.textures import ONE, ZERO

LUMINANCE = -1
# The RGBA channel of each of a format's components.
CHANNELS: dict[int, tuple[int, ...]] = {
    gl.GL_RED: (0,),
    gl.GL_GREEN: (1,),
    gl.GL_BLUE: (2,),
    gl.GL_ALPHA: (3,),
    gl.GL_RGB: (0, 1, 2),
    gl.GL_BGR: (2, 1, 0),
    gl.GL_RGBA: (0, 1, 2, 3),
    gl.GL_BGRA: (2, 1, 0, 3),
    gl.GL_LUMINANCE: (LUMINANCE,),
    gl.GL_LUMINANCE_ALPHA: (LUMINANCE, 3),
    gl.GL_DEPTH_COMPONENT: (0,),
    gl.GL_STENCIL_INDEX: (0,),
}
NOT_COLOR = (gl.GL_DEPTH_COMPONENT, gl.GL_STENCIL_INDEX)


def _bit_fields(name: str) -> list[tuple[int, int]]:
    """Return each component's shift and largest value. The name lists the widths from the top bit down."""
    widths = [int(part) for part in name.split("_") if part.isdigit()]
    fields = [(sum(widths[place + 1 :]), (1 << width) - 1) for place, width in enumerate(widths)]
    return fields[::-1] if name.endswith("_REV") else fields


_PACKED = {
    getattr(gl, f"GL_UNSIGNED_{size}_{widths}"): (DTYPES[getattr(gl, f"GL_UNSIGNED_{size}")], _bit_fields(widths))
    for size, layouts in {
        "BYTE": "3_3_2 2_3_3_REV",
        "SHORT": "5_6_5 5_6_5_REV 4_4_4_4 4_4_4_4_REV 5_5_5_1 1_5_5_5_REV",
        "INT": "8_8_8_8 8_8_8_8_REV 10_10_10_2 2_10_10_10_REV",
    }.items()
    for widths in layouts.split()
}


def pick_channels(rgba: Array, channels: Sequence[int]) -> Array:
    """Rearrange (height, width, channels) bytes. A channel may also be ZERO or ONE."""
    if tuple(channels) == tuple(range(rgba.shape[2])):
        return rgba
    result = np.empty((*rgba.shape[:2], len(channels)), np.uint8)
    for place, channel in enumerate(channels):
        result[..., place] = 0 if channel == ZERO else 255 if channel == ONE else rgba[..., channel]
    return result


class PixelFormat:
    """A valid pair of format and type."""

    def __init__(self, format: int, type: int) -> None:
        if format == gl.GL_COLOR_INDEX or (type == gl.GL_BITMAP and format == gl.GL_STENCIL_INDEX):
            raise unsupported("colour-index and bitmap images")
        if format not in CHANNELS:
            raise invalid_enum(format, "a pixel format, such as GL_RGBA")
        if type == gl.GL_DOUBLE or (type not in DTYPES and type not in _PACKED):
            raise invalid_enum(type, "a pixel type, such as GL_UNSIGNED_BYTE")
        self.format = format
        self.channels = CHANNELS[format]
        self.dtype, self.fields = _PACKED[type] if type in _PACKED else (DTYPES[type], [])
        if self.fields and (len(self.fields) != len(self.channels) or format == gl.GL_BGR):
            raise invalid_operation(f"{enum_name(type)} does not fit the format {enum_name(format)}")
        self.elements = 1 if self.fields else len(self.channels)

    def _locate(self, memory: Memory, width: int, height: int, direction: str) -> Array:
        """Return the image inside the memory, as (height, width, elements), by the pixel store's rules."""
        row_length, skip_rows, skip_pixels, alignment, swap = (
            current().state.integer(getattr(gl, f"GL_{direction}_{name}"))
            for name in ("ROW_LENGTH", "SKIP_ROWS", "SKIP_PIXELS", "ALIGNMENT", "SWAP_BYTES")
        )
        if not width or not height:
            return np.zeros((height, width, self.elements), self.dtype)
        pixel = self.elements * self.dtype.itemsize
        row = -(-(row_length or width) * pixel // alignment) * alignment
        start = skip_rows * row + skip_pixels * pixel
        needed = start + (height - 1) * row + width * pixel
        if memory.size is not None and width * height * pixel <= memory.size < needed and width * pixel % alignment:
            raise ValueError(
                f"rows are padded to {alignment} bytes, so {needed} bytes are needed, not {memory.size}; "
                f"for unpadded rows call glPixelStorei(GL_{direction}_ALIGNMENT, 1)"
            )
        dtype = self.dtype.newbyteorder() if swap else self.dtype
        return np.ndarray(
            (height, width, self.elements), dtype, memory.view(needed), start, (row, pixel, dtype.itemsize)
        )

    def unpack(self, data: Data, width: int, height: int) -> Array:
        """Copy a colour image out of the program's memory, as (height, width, 4) bytes."""
        memory = record_memory(data, self.dtype) if self.fields else Memory(data, self.dtype)
        values = self._locate(memory, width, height, "UNPACK")
        if self.fields:
            values = np.concatenate([(values >> shift & top) / top for shift, top in self.fields], axis=2)
        if values.dtype != np.uint8:
            values = denormalize(normalize(values), np.dtype(np.uint8))
        sources = {channel: place for place, channel in enumerate(self.channels)}
        colors = [sources.get(channel, sources.get(LUMINANCE, ZERO)) for channel in range(3)]
        rgba = pick_channels(values, [*colors, sources.get(3, ONE)])
        return rgba if rgba.flags.owndata else rgba.copy()

    def _encode(self, pixels: Array) -> Array:
        """Convert RGBA bytes, depths or stencil values to (height, width, elements) of this format and type."""
        if self.format == gl.GL_STENCIL_INDEX:
            return (pixels & 0x7F if self.dtype == np.int8 else pixels).astype(self.dtype)
        if LUMINANCE in self.channels:
            pixels = np.dstack([pixels, pixels[..., :3].sum(axis=2).clip(0, 255).astype(np.uint8)])
        if self.channels != tuple(range(pixels.shape[2])):
            pixels = pixels[..., list(self.channels)]
        if self.fields:
            unit = normalize(pixels)
            parts = [
                np.rint(unit[..., [n]] * top).astype(self.dtype) << shift for n, (shift, top) in enumerate(self.fields)
            ]
            return np.asarray(np.bitwise_or.reduce(parts), self.dtype)
        return pixels if pixels.dtype == self.dtype else denormalize(normalize(pixels), self.dtype)

    def pack(self, pixels: Array, output: Data, as_bytes: bool, shape: tuple[int, int], part: Any = ...) -> Any:
        """Write an image into `output`, or only its `part`; with no output, return it as PyOpenGL does.

        PyOpenGL's arrays hold the rows in order, but give the width as their first dimension.
        """
        width, height = shape
        if output is not None:
            self._locate(writable(output, self.dtype), width, height, "PACK")[part] = self._encode(pixels)
            return output
        image = np.zeros((height, width, self.elements), self.dtype)
        image[part] = self._encode(pixels)
        if as_bytes and self.dtype == np.uint8 and not self.fields:
            return image.tobytes()
        return image.reshape((width, height, self.elements) if self.elements > 1 else shape)
