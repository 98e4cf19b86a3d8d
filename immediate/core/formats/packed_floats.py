"""The pixel types that pack three floats into one word (OpenGL 3.3, sections 2.1.3, 2.1.4 and 3.8.3)."""

from __future__ import annotations

import numpy as np

from immediate.binding.arguments import Array
from immediate.generated import constants as gl

PACKED_FLOATS = (gl.GL_UNSIGNED_INT_10F_11F_11F_REV, gl.GL_UNSIGNED_INT_5_9_9_9_REV)
# A small float is a half with no sign, and without its lowest bits.
_SMALL_SHIFTS, _DROPPED = np.array((0, 11, 22), np.uint32), np.array((4, 4, 5), np.uint32)
_MANTISSA_SHIFTS = np.array((0, 9, 18), np.uint32)
_EXPONENT_SHIFT, _EXPONENT_BIAS = 27, 24
_LARGEST = 65408  # With a shared exponent. A small float's is a little less.


def unpack_floats(words: Array, type: int) -> Array:
    if type == gl.GL_UNSIGNED_INT_10F_11F_11F_REV:
        halves = (words >> _SMALL_SHIFTS << _DROPPED & 0x7FFF).astype(np.uint16)
        return np.asarray(halves.view(np.float16), np.float32)
    exponents = (words >> _EXPONENT_SHIFT).astype(np.int32) - _EXPONENT_BIAS
    return np.asarray(np.ldexp(words >> _MANTISSA_SHIFTS & 0x1FF, exponents), np.float32)


def pack_floats(colors: Array, type: int) -> Array:
    colors = np.nan_to_num(colors).clip(0, _LARGEST)
    if type == gl.GL_UNSIGNED_INT_10F_11F_11F_REV:
        fields = colors.astype(np.float16).view(np.uint16) >> _DROPPED << _SMALL_SHIFTS
        return np.asarray(fields.sum(axis=-1, keepdims=True), np.uint32)
    largest = np.maximum(colors.max(axis=-1, keepdims=True), 2.0**-16)
    exponents = np.frexp(largest * (1 + 1 / 1023))[1] - 9  # The largest may round up to the next power of two.
    mantissas = np.floor(np.ldexp(colors, -exponents) + 0.5).clip(0, 0x1FF).astype(np.uint32)
    shared = (exponents + _EXPONENT_BIAS).astype(np.uint32) << _EXPONENT_SHIFT
    return np.asarray((mantissas << _MANTISSA_SHIFTS).sum(axis=-1, keepdims=True) | shared, np.uint32)
