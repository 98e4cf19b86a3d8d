"""Building a texture's levels from one image (GLU 1.3, section 3.2). Each call returns 0, or a GLU error code."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from immediate.binding.arguments import Array, Data
from immediate.generated import constants as gl
from immediate.gl import glGetIntegerv, glTexImage1D, glTexImage2D, glTexImage3D
from immediate.glu import constants as glu
from immediate.glu.filters import by_area, by_interpolation, halved
from immediate.glu.images import Components, format_error
from immediate.glu.parameters import integers, naming
from immediate.plain_pixels import tightly_packed, without_pixel_buffers

__all__ = [
    "gluBuild1DMipmapLevels",
    "gluBuild1DMipmaps",
    "gluBuild2DMipmapLevels",
    "gluBuild2DMipmaps",
    "gluBuild3DMipmapLevels",
    "gluBuild3DMipmaps",
]

_UPLOADS: dict[int, Callable[..., None]] = {1: glTexImage1D, 2: glTexImage2D, 3: glTexImage3D}
_CUBE_FACES = range(gl.GL_TEXTURE_CUBE_MAP_POSITIVE_X, gl.GL_TEXTURE_CUBE_MAP_NEGATIVE_Z + 1)


def _nearest_power(length: int) -> int:
    """Return the nearest power of two. Halfway between two, it is the larger."""
    lower = 1 << length.bit_length() - 1
    return 2 * lower if 2 * length >= 3 * lower else lower


def _closest_fit(target: int, size: list[int]) -> list[int]:
    flat = gl.GL_MAX_CUBE_MAP_TEXTURE_SIZE if target in _CUBE_FACES else gl.GL_MAX_TEXTURE_SIZE
    limit = int(glGetIntegerv(gl.GL_MAX_3D_TEXTURE_SIZE if len(size) == 3 else flat) or 1)
    powers = [_nearest_power(length) for length in size]
    excess = max(max(powers) // limit, 1)
    return [max(length // excess, 1) for length in powers]


def _levels(source: Components, image: Array, size: list[int]) -> Iterator[tuple[int, Array]]:
    """Yield the type and elements of each level, down to one pixel, with the filter that libGLU has for the case."""
    fits = size == list(image.shape[2::-1][: len(size)])
    if len(size) == 1 or source.type == gl.GL_BITMAP:
        image = by_interpolation(source.to_16_bits(image), size)
        source = Components(source.format, gl.GL_UNSIGNED_SHORT)
    elif len(size) == 3 and not fits:
        image = source.from_16_bits(by_interpolation(source.to_16_bits(image), size))
    elif not fits:
        image = by_area(image, size, rounding=bool(source.fields))
    yield source.type, source.elements_of(image)
    while max(image.shape[:3]) > 1:
        depth, height, width, _ = image.shape
        image = halved(image, rounding=bool(source.fields) or len(size) == 1 or (depth == 1 < min(height, width)))
        yield source.type, source.elements_of(image)


def _build(
    call: str, enums: tuple[int, ...], lengths: tuple[int, ...], data: Data, chosen: tuple[int, ...] = ()
) -> int:
    """`chosen` holds the level of the image, and the first and last to load. Without it, all are loaded."""
    (target, internal_format, format, type), size = integers(call, *enums), integers(call, *lengths)
    if format == gl.GL_STENCIL_INDEX or (type == gl.GL_BITMAP and len(size) == 3):
        return glu.GLU_INVALID_ENUM
    if error := format_error(format, type):
        return error
    if min(size) < 1:
        return glu.GLU_INVALID_VALUE
    if chosen:
        fitted, (given, first, last) = size, integers(call, *chosen)
        powers = all(length.bit_count() == 1 for length in size)
        if not (powers and max(given, 0) <= first <= last < given + max(size).bit_length()):
            return glu.GLU_INVALID_VALUE
    with naming(call), np.errstate(all="ignore"), without_pixel_buffers():
        if not chosen:
            fitted = _closest_fit(target, size)
            given, first, last = 0, 0, max(fitted).bit_length() - 1
        source = Components(format, type)
        levels = _levels(source, source.read(data, size), fitted)
        with tightly_packed():
            for level, (level_type, elements) in zip(range(given, last + 1), levels, strict=False):
                if level >= first:
                    extent = elements.shape[2::-1][: len(size)]
                    _UPLOADS[len(size)](target, level, internal_format, *extent, 0, format, level_type, elements)
    return 0


def gluBuild1DMipmaps(target: int, internalFormat: int, width: int, format: int, type: int, data: Data) -> int:
    """As gluBuild2DMipmaps, for a row of pixels."""
    return _build("gluBuild1DMipmaps", (target, internalFormat, format, type), (width,), data)


def gluBuild2DMipmaps(
    target: int, internalFormat: int, width: int, height: int, format: int, type: int, data: Data
) -> int:
    """Scale an image to the nearest powers of two, and load it with all its smaller levels into the bound texture."""
    return _build("gluBuild2DMipmaps", (target, internalFormat, format, type), (width, height), data)


def gluBuild3DMipmaps(
    target: int, internalFormat: int, width: int, height: int, depth: int, format: int, type: int, data: Data
) -> int:
    """As gluBuild2DMipmaps, for a volume."""
    return _build("gluBuild3DMipmaps", (target, internalFormat, format, type), (width, height, depth), data)


def gluBuild1DMipmapLevels(
    target: int, internalFormat: int, width: int, format: int, type: int, level: int, base: int, max: int, data: Data
) -> int:
    """As gluBuild2DMipmapLevels, for a row of pixels."""
    return _build("gluBuild1DMipmapLevels", (target, internalFormat, format, type), (width,), data, (level, base, max))


def gluBuild2DMipmapLevels(
    target: int,
    internalFormat: int,
    width: int,
    height: int,
    format: int,
    type: int,
    level: int,
    base: int,
    max: int,
    data: Data,
) -> int:
    """Load the levels from `base` to `max`, made from an image of `level` whose sides are powers of two."""
    enums = (target, internalFormat, format, type)
    return _build("gluBuild2DMipmapLevels", enums, (width, height), data, (level, base, max))


def gluBuild3DMipmapLevels(
    target: int,
    internalFormat: int,
    width: int,
    height: int,
    depth: int,
    format: int,
    type: int,
    level: int,
    base: int,
    max: int,
    data: Data,
) -> int:
    """As gluBuild2DMipmapLevels, for a volume."""
    enums = (target, internalFormat, format, type)
    return _build("gluBuild3DMipmapLevels", enums, (width, height, depth), data, (level, base, max))
