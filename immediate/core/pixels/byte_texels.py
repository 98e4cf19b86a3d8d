"""Two loops that bring pixels to the bytes that a texture stores, several times as fast as drivers do.

Only compiled code uses them. Interpreted, the driver or texture_conversion.py gives the same bytes.
"""

import cython
import numpy as np

from immediate.binding.array_heads import start_of
from immediate.core.device.texels import Texels
from immediate.core.formats.pixel_formats import PixelFormat, blank_format, byte_weights, pixel_format_of
from immediate.core.formats.texture_formats import Format
from immediate.core.pixels.pixel_memory import PixelMemory, tight_memory
from immediate.generated import constants as gl

if cython.compiled:
    from cython.cimports.libc.string import memcpy

# As the bits of floats.
_ONE = 0x3F800000
_INFINITY = 0x7F800000


@cython.cfunc
def room_like(source: PixelMemory, format: PixelFormat) -> PixelMemory:
    memory: PixelMemory = tight_memory(format, source.width, source.height, source.depth)
    memory.owner = np.empty(memory.extent(), np.uint8)
    memory.address = start_of(memory.owner)
    return memory


@cython.cfunc
@cython.cdivision(True)
@cython.exceptval(check=False)
def row_of(memory: Texels, row: cython.size_t) -> cython.p_uchar:
    rows: cython.size_t = memory.height
    start: cython.size_t = memory.address + row // rows * memory.image_bytes + row % rows * memory.row_bytes
    return cython.cast(cython.p_uchar, start)


@cython.cfunc
def floats_as_bytes(source: PixelMemory) -> PixelMemory:
    memory: PixelMemory = room_like(source, pixel_format_of(source.format.format, gl.GL_UNSIGNED_BYTE))
    count: cython.Py_ssize_t = memory.row_bytes
    scale: cython.float = 255
    rounder: cython.float = 12582912  # Adding it leaves the nearest integer in the lowest bits.
    value: cython.float = 0
    bits: cython.int = 0
    row: cython.Py_ssize_t
    i: cython.Py_ssize_t
    for row in range(source.height * source.depth if count else 0):
        given: cython.p_uchar = row_of(source, row)
        made: cython.p_uchar = row_of(memory, row)
        for i in range(count):  # It compares integers, as the C compiler then takes many values at a time.
            memcpy(cython.address(bits), cython.address(given[4 * i]), 4)
            bits = min(bits, _ONE) & -((bits > 0) & (bits <= _INFINITY))
            memcpy(cython.address(value), cython.address(bits), 4)
            value = value * scale + rounder
            memcpy(cython.address(bits), cython.address(value), 4)
            made[i] = bits
    return memory


@cython.cfunc
def in_stored_order(source: PixelMemory, format: Format) -> PixelMemory:
    """Rearrange components that are bytes."""
    memory: PixelMemory = room_like(source, blank_format(None, format))
    weights = cython.declare(cython.uint[5], byte_weights(source.format, format))
    width: cython.Py_ssize_t = source.width
    step: cython.int = source.pixel_bytes
    size: cython.int = memory.pixel_bytes
    word: cython.uint
    row: cython.Py_ssize_t
    i: cython.Py_ssize_t
    k: cython.int
    for row in range(source.height * source.depth if width else 0):
        given: cython.p_uchar = row_of(source, row)
        made: cython.p_uchar = row_of(memory, row)
        if step == 1 and size == 4:
            for i in range(width):
                word = weights[4] + weights[0] * given[i]
                memcpy(cython.address(made[4 * i]), cython.address(word), 4)
            continue
        for i in range(width):
            word = weights[4]
            for k in range(step):
                word += weights[k] * given[step * i + k]
            if size == 4:
                memcpy(cython.address(made[4 * i]), cython.address(word), 4)
            else:
                made[size * i] = cython.cast(cython.p_uchar, cython.address(word))[0]
                made[size * i + size - 1] = cython.cast(cython.p_uchar, cython.address(word))[size - 1]
    return memory
