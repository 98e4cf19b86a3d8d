"""Move images between a program's memory and arrays, for the work that the driver cannot do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from immediate.binding.arguments import Data
from immediate.core.formats.pixel_formats import PixelFormat, Pixels
from immediate.core.pixels.pixel_memory import PixelMemory, laid_out, packed_into
from immediate.core.state.context import current
from immediate.generated import constants as gl


def _bit_order(memory: PixelMemory) -> Literal["little", "big"]:
    return "little" if memory.lowest_first else "big"


def decoded(memory: PixelMemory) -> Pixels:
    """Return a copy of the image."""
    elements = memory.elements()
    if memory.type == gl.GL_BITMAP:
        bits = np.unpackbits(elements, axis=2, bitorder=_bit_order(memory))
        elements = bits[:, :, memory.first_bit : memory.first_bit + memory.row_bits]
    return memory.format.decode(elements)


def encode_into(memory: PixelMemory, pixels: Pixels, part: Any = ...) -> None:
    elements = memory.elements()
    if memory.type == gl.GL_BITMAP:
        bits = np.unpackbits(elements, axis=2, bitorder=_bit_order(memory))
        bits[:, :, memory.first_bit : memory.first_bit + memory.row_bits][part] = memory.format.encode(pixels)
        elements[:] = np.packbits(bits, axis=2, bitorder=_bit_order(memory))
    else:
        elements[part] = memory.format.encode(pixels)


def unpack(format: PixelFormat, data: Data, size: Sequence[int]) -> Pixels:
    """Copy an image out of the program's memory."""
    width, height, depth = (*size, 1, 1)[:3]
    memory = laid_out(current(), format, False, len(size), width, height, depth)
    memory.locate(current(), False, data)
    return decoded(memory)


def pack(format: PixelFormat, pixels: Pixels, output: Data, size: Sequence[int], part: Any = ...) -> Any:
    """Write an image into `output`, or only its `part`. With nowhere to write, return it as PyOpenGL does."""
    memory, result = packed_into(current(), format, output, tuple(size), True)
    encode_into(memory, pixels, part)
    return result
