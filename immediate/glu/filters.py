"""libGLU's box filters, on images of the shape (depth, height, width, components). A size lists the width first."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from immediate.binding.arguments import Array


def _averaged(image: Array, axis: int, length: int, interpolating: bool) -> Array:
    """Give each of `length` pixels along one axis the mean of the box that it covers."""
    old = image.shape[axis]
    box = max(old / length, 1) if interpolating else old / length
    low = (np.arange(length) + 0.5) * (old / length) - box / 2
    shape = [length if other == axis else 1 for other in range(image.ndim)]
    precision = np.result_type(image.dtype, np.float32)
    total = np.zeros((*image.shape[:axis], length, *image.shape[axis + 1 :]), precision)
    for step in range(math.ceil(box) + 1):
        pixel = np.floor(low) + step
        share = (np.minimum(pixel + 1, low + box) - np.maximum(pixel, low)).clip(0) / box
        total += image.take(pixel.astype(np.intp), axis, mode="wrap") * share.astype(precision).reshape(shape)
    return total


def _resized(image: Array, size: Sequence[int], interpolating: bool, bias: float) -> Array:
    result = image
    # The axis that shrinks most goes first, which keeps the image in between small.
    for _, axis, length in sorted((length / image.shape[2 - n], 2 - n, length) for n, length in enumerate(size)):
        if length != image.shape[axis]:
            with np.errstate(invalid="ignore", over="ignore"):
                result = _averaged(result, axis, length, interpolating)
    if result.dtype == image.dtype:
        return result
    limits = np.iinfo(image.dtype)
    return np.asarray((result + np.copysign(bias, result)).clip(limits.min, limits.max), image.dtype)


def by_area(image: Array, size: Sequence[int], rounding: bool) -> Array:
    """Average what each new pixel covers, so that an enlarged image keeps hard edges."""
    # Where fractions are cut off, a little is added first, lest an even colour lose a step to rounding errors.
    return _resized(image, size, False, 0.5 if rounding else 1e-3)


def by_interpolation(image: Array, size: Sequence[int]) -> Array:
    """The same with a box of at least one old pixel, which blends an enlarged image and wraps round its edges."""
    return _resized(image, size, True, 0.5)


def halved(image: Array, rounding: bool) -> Array:
    """Average the pairs of pixels along each axis that is longer than 1."""
    total, count = image, 1
    wide = np.float64 if image.dtype.kind == "f" or image.itemsize > 2 else np.float32
    for axis in range(3):
        if image.shape[axis] > 1:
            before = (slice(None),) * axis
            with np.errstate(invalid="ignore"):
                total = np.add(total[(*before, slice(0, None, 2))], total[(*before, slice(1, None, 2))], dtype=wide)
            count *= 2
    return np.asarray(total / count + (0.5 if rounding and image.dtype.kind != "f" else 0), image.dtype)
