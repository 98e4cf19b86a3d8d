"""The internal formats of OpenGL ES 3.0, each of which takes pixels in only one form (its table 3.2)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from immediate.core.device.texels import Texels, no_texels, texels_of
from immediate.core.formats.pixel_formats import Pixels, pixel_format_of
from immediate.generated import constants as gl

_SIZE_NAMES = [getattr(gl, f"GL_TEXTURE_{name}_SIZE") for name in "RED GREEN BLUE ALPHA DEPTH STENCIL".split()]


class Storage(NamedTuple):
    name: int
    format: int
    type: int
    bits: tuple[int, ...]  # Of red, green, blue, alpha, depth and stencil, as far as it has them.

    def size(self, parameter: int) -> int:
        return dict(zip(_SIZE_NAMES, self.bits, strict=False)).get(parameter, 0)


def _storage(name: str, format: str, type: str, *bits: int) -> Storage:
    return Storage(getattr(gl, f"GL_{name}"), getattr(gl, f"GL_{format}"), getattr(gl, f"GL_{type}"), bits)


_COLOR_TYPES = {"8": "UNSIGNED_BYTE", "8_SNORM": "BYTE", "16F": "FLOAT", "32F": "FLOAT"}
_COLOR_TYPES |= {"8I": "BYTE", "16I": "SHORT", "32I": "INT"}
_COLOR_TYPES |= {"8UI": "UNSIGNED_BYTE", "16UI": "UNSIGNED_SHORT", "32UI": "UNSIGNED_INT"}
_NATIVE = [
    *(
        _storage(stem + size, format + "_INTEGER" * ("I" in size), type, *[int(size.strip("_SNORMFUI"))] * len(stem))
        for stem, format in (("R", "RED"), ("RG", "RG"), ("RGB", "RGB"), ("RGBA", "RGBA"))
        for size, type in _COLOR_TYPES.items()
    ),
    _storage("SRGB8", "RGB", "UNSIGNED_BYTE", 8, 8, 8),
    _storage("SRGB8_ALPHA8", "RGBA", "UNSIGNED_BYTE", 8, 8, 8, 8),
    _storage("R11F_G11F_B10F", "RGB", "FLOAT", 11, 11, 10),
    _storage("RGB9_E5", "RGB", "FLOAT", 9, 9, 9),
    _storage("DEPTH_COMPONENT16", "DEPTH_COMPONENT", "UNSIGNED_INT", 0, 0, 0, 0, 16),
    _storage("DEPTH_COMPONENT24", "DEPTH_COMPONENT", "UNSIGNED_INT", 0, 0, 0, 0, 24),
    _storage("DEPTH_COMPONENT32F", "DEPTH_COMPONENT", "FLOAT", 0, 0, 0, 0, 32),
    _storage("DEPTH24_STENCIL8", "DEPTH_STENCIL", "UNSIGNED_INT_24_8", 0, 0, 0, 0, 24, 8),
    _storage("STENCIL_INDEX8", "STENCIL_INDEX", "UNSIGNED_BYTE", 0, 0, 0, 0, 0, 8),
]
# A format's size is only a wish, so these stand in for the others.
_STAND_INS = {
    "R8": "R16",
    "RG8": "RG16",
    "RGB8": "RGB R3_G3_B2 RGB4 RGB5 RGB10 RGB12 RGB16",
    "RGBA8": "RGBA RGBA2 RGBA4 RGB5_A1 RGB10_A2 RGBA12 RGBA16",
    **{f"{stem}8_SNORM": f"{stem}16_SNORM" for stem in ("R", "RG", "RGB", "RGBA")},
    "RGBA16UI": "RGB10_A2UI",
    "DEPTH_COMPONENT24": "DEPTH_COMPONENT32",
    "DEPTH24_STENCIL8": "DEPTH32F_STENCIL8",
}
STORAGE = {each.name: each for each in _NATIVE}  # By the storage that a desktop driver would be asked for.
STORAGE |= {
    getattr(gl, f"GL_{name}"): STORAGE[getattr(gl, f"GL_{kept}")]
    for kept, names in _STAND_INS.items()
    for name in names.split()
}


def encoded(pixels: Pixels, storage: Storage) -> Texels:
    values = pixel_format_of(storage.format, storage.type).encode(pixels)
    return texels_of(np.ascontiguousarray(values), storage.format)


def in_form_of(storage: Storage, format: int, texels: Texels) -> Texels:
    """Return some texels as the driver takes them for a storage."""
    if (format, texels.type) == (storage.format, storage.type):
        return texels
    if not texels.address:
        return no_texels(texels.width, texels.height, texels.depth, storage.type)
    given = pixel_format_of(format, texels.type)
    return encoded(given.decode(texels.view(given.dtype, given.elements)), storage)


def deliver_into(texels: Texels, format: int, pixels: Pixels) -> None:
    """Convert pixels that have been read, as a desktop driver would."""
    wanted = pixel_format_of(format, texels.type)
    values = pixels.values[..., :1] if format == gl.GL_DEPTH_COMPONENT else pixels.values
    texels.view(wanted.dtype, wanted.elements)[:] = wanted.encode(Pixels(wanted.kind, values))
