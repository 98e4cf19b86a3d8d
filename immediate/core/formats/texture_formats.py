"""The internal formats of textures and renderbuffers, and how core stores each (OpenGL 3.3, tables 3.11 to 3.14)."""

from __future__ import annotations

import functools
import re

from immediate.generated import constants as gl

ZERO, ONE = 4, 5  # In place of a channel.
DEPTH_FORMATS = (gl.GL_DEPTH_COMPONENT, gl.GL_DEPTH_STENCIL)
UNSIZED = (3, 4, gl.GL_RGB, gl.GL_RGBA)  # The driver may store these in the order and depth of the first pixels.
BYTE_STORAGE = (gl.GL_R8, gl.GL_RG8, gl.GL_RGB8, gl.GL_RGBA8)  # OpenGL ES can draw into these, and filter them.
SRGB_STORAGE = (gl.GL_SRGB8, gl.GL_SRGB8_ALPHA8)
# The channel that a lookup finds in each of R, G, B and A.
SAMPLED_CHANNELS: dict[int, tuple[int, ...]] = {
    gl.GL_ALPHA: (ZERO, ZERO, ZERO, 3),
    gl.GL_LUMINANCE: (0, 0, 0, ONE),
    gl.GL_LUMINANCE_ALPHA: (0, 0, 0, 3),
    gl.GL_INTENSITY: (0, 0, 0, 0),
    gl.GL_RED: (0, ZERO, ZERO, ONE),
    gl.GL_RG: (0, 1, ZERO, ONE),
    gl.GL_RGB: (0, 1, 2, ONE),
    gl.GL_RGBA: (0, 1, 2, 3),
}
# Table 6.1: reading gives luminance and intensity in red alone.
READ_CHANNELS = SAMPLED_CHANNELS | {
    gl.GL_LUMINANCE: (0, ZERO, ZERO, ONE),
    gl.GL_LUMINANCE_ALPHA: (0, ZERO, ZERO, 3),
    gl.GL_INTENSITY: (0, ZERO, ZERO, ONE),
}
# By component: the base formats that have it.
COMPONENTS = {
    "RED": (gl.GL_RED, gl.GL_RG, gl.GL_RGB, gl.GL_RGBA),
    "GREEN": (gl.GL_RG, gl.GL_RGB, gl.GL_RGBA),
    "BLUE": (gl.GL_RGB, gl.GL_RGBA),
    "ALPHA": (gl.GL_ALPHA, gl.GL_LUMINANCE_ALPHA, gl.GL_RGBA),
    "LUMINANCE": (gl.GL_LUMINANCE, gl.GL_LUMINANCE_ALPHA),
    "INTENSITY": (gl.GL_INTENSITY,),
    "DEPTH": DEPTH_FORMATS,
    "STENCIL": (gl.GL_DEPTH_STENCIL, gl.GL_STENCIL_INDEX),
}


# Core has no luminance, intensity or alpha formats. By base: the channels in which a texture stores those of RGBA.
_NARROW = {
    gl.GL_ALPHA: ("R", (3,)),
    gl.GL_LUMINANCE: ("R", (0,)),
    gl.GL_INTENSITY: ("R", (0,)),
    gl.GL_LUMINANCE_ALPHA: ("RG", (0, 3)),
}


class Format:
    """`storage` is a format that core has, whose channels hold the `stored` ones of RGBA."""

    def __init__(
        self,
        base: int,
        storage: int,
        block_bytes: int = 0,
        numbers: int = gl.GL_UNSIGNED_NORMALIZED,
        stored: tuple[int, ...] = (0, 1, 2, 3),
    ) -> None:
        self.base, self.storage, self.stored = base, storage, stored
        self.block_bytes = block_bytes  # If it is compressed, the size of 4 x 4 texels.
        self.numbers = numbers  # Or GL_SIGNED_NORMALIZED, GL_FLOAT, GL_INT or GL_UNSIGNED_INT.
        self.integer = numbers in (gl.GL_INT, gl.GL_UNSIGNED_INT)
        self.clamps = numbers == gl.GL_UNSIGNED_NORMALIZED  # Its values lie from 0 to 1.
        self.in_bytes = storage in BYTE_STORAGE
        self.in_floats = storage in (gl.GL_R32F, gl.GL_RG32F, gl.GL_RGB32F, gl.GL_RGBA32F)
        # The pixel format in which texels are worked on.
        self.transfer = gl.GL_RGBA_INTEGER if self.integer else gl.GL_RGBA
        if base in (*DEPTH_FORMATS, gl.GL_STENCIL_INDEX):
            self.transfer = base
        # The channel of the storage that holds each of RGBA, and that a lookup finds there.
        self.places = tuple(stored.index(channel) if channel in stored else ZERO for channel in range(4))
        self.sampled = tuple((*self.places, ZERO, ONE)[channel] for channel in SAMPLED_CHANNELS.get(base, ()))
        self.wide = self  # The same, with its channels where a framebuffer has them.


_NUMBERS = {
    "_SNORM|SIGNED_": gl.GL_SIGNED_NORMALIZED,
    r"\dF|_E5": gl.GL_FLOAT,
    r"\dUI": gl.GL_UNSIGNED_INT,
    r"\dI": gl.GL_INT,
    "": gl.GL_UNSIGNED_NORMALIZED,
}


@functools.cache
def _format(base: str, storage: str, block_bytes: int = 0) -> Format:
    numbers = next(kind for pattern, kind in _NUMBERS.items() if re.search(pattern, storage))
    format = Format(getattr(gl, f"GL_{base}"), getattr(gl, f"GL_{storage}"), block_bytes, numbers)
    if format.base not in _NARROW or not (size := re.fullmatch("RGBA?(8|16F?|32F)", storage)):
        return format
    channels, stored = _NARROW[format.base]
    narrow = Format(format.base, getattr(gl, f"GL_{channels}{size[1]}"), 0, numbers, stored)
    narrow.wide = format
    return narrow


def _formats(base: str, stored: dict[str, str], native: str = "") -> dict[int, Format]:
    """`stored` lists the formats kept in each storage, and core has the `native` ones itself."""
    pairs = [(name, storage) for storage, names in stored.items() for name in names.split()]
    return {
        getattr(gl, f"GL_{name}"): _format(base, storage)
        for name, storage in pairs + [(name, name) for name in native.split()]
    }


def _sizes(base: str, storage: str, more: str = "") -> dict[str, str]:
    return {f"{storage}8": f"{base} {base}4 {base}8 COMPRESSED_{base} {more}", f"{storage}16": f"{base}12 {base}16"}


def _newer(stem: str) -> str:
    """Return the float, integer and signed formats with these channels."""
    return " ".join(stem + size for size in "8_SNORM 16_SNORM 16F 32F 8I 8UI 16I 16UI 32I 32UI".split())


_STEMS = {"RED": "R", "RG": "RG", "RGB": "RGB", "RGBA": "RGBA"}
RGTC = {
    getattr(gl, f"GL_{name}"): _format(base, name, block_bytes)
    for base, kind, block_bytes in (("RED", "RGTC1", 8), ("RG", "RGTC2", 16))
    for name in (f"COMPRESSED_{base}_{kind}", f"COMPRESSED_SIGNED_{base}_{kind}")
}
S3TC = {
    gl.GL_COMPRESSED_RGB_S3TC_DXT1_EXT: Format(gl.GL_RGB, gl.GL_COMPRESSED_RGB_S3TC_DXT1_EXT, block_bytes=8),
    gl.GL_COMPRESSED_RGBA_S3TC_DXT1_EXT: Format(gl.GL_RGBA, gl.GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, block_bytes=8),
    gl.GL_COMPRESSED_RGBA_S3TC_DXT3_EXT: Format(gl.GL_RGBA, gl.GL_COMPRESSED_RGBA_S3TC_DXT3_EXT, block_bytes=16),
    gl.GL_COMPRESSED_RGBA_S3TC_DXT5_EXT: Format(gl.GL_RGBA, gl.GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, block_bytes=16),
}
# GL_COMPRESSED_TEXTURE_FORMATS leaves these out, as EXT_texture_sRGB says.
_SRGB_S3TC = {
    name: Format(like.base, name, like.block_bytes)
    for name, like in enumerate(S3TC.values(), gl.GL_COMPRESSED_SRGB_S3TC_DXT1_EXT)
}
ANY_S3TC = S3TC | _SRGB_S3TC
# A generic compressed format is only a hint, and is stored uncompressed.
FORMATS = {
    **_formats("ALPHA", _sizes("ALPHA", "RGBA")),
    **_formats("INTENSITY", _sizes("INTENSITY", "RGBA")),
    **_formats("LUMINANCE", _sizes("LUMINANCE", "RGB") | {"SRGB8": "SLUMINANCE SLUMINANCE8 COMPRESSED_SLUMINANCE"}),
    **_formats(
        "LUMINANCE_ALPHA",
        {
            "RGBA4": "LUMINANCE4_ALPHA4",
            "RGBA8": "LUMINANCE_ALPHA LUMINANCE6_ALPHA2 LUMINANCE8_ALPHA8 COMPRESSED_LUMINANCE_ALPHA",
            "RGBA16": "LUMINANCE12_ALPHA4 LUMINANCE12_ALPHA12 LUMINANCE16_ALPHA16",
            "SRGB8_ALPHA8": "SLUMINANCE_ALPHA SLUMINANCE8_ALPHA8 COMPRESSED_SLUMINANCE_ALPHA",
        },
    ),
    **_formats(
        "RGB",
        {"RGB8": "RGB RGB565 COMPRESSED_RGB", "SRGB8": "SRGB COMPRESSED_SRGB"},
        "R3_G3_B2 RGB4 RGB5 RGB8 RGB10 RGB12 RGB16 SRGB8",
    ),
    **_formats(
        "RGBA",
        {"RGBA8": "RGBA COMPRESSED_RGBA", "SRGB8_ALPHA8": "SRGB_ALPHA COMPRESSED_SRGB_ALPHA"},
        "RGBA2 RGBA4 RGB5_A1 RGBA8 RGB10_A2 RGBA12 RGBA16 SRGB8_ALPHA8",
    ),
    **_formats(
        "DEPTH_COMPONENT",
        {"DEPTH_COMPONENT24": "DEPTH_COMPONENT"},
        "DEPTH_COMPONENT16 DEPTH_COMPONENT24 DEPTH_COMPONENT32 DEPTH_COMPONENT32F",
    ),
    **_formats("DEPTH_STENCIL", {"DEPTH24_STENCIL8": "DEPTH_STENCIL DEPTH24_STENCIL8"}, "DEPTH32F_STENCIL8"),
    **_formats("RED", {"R8": "RED COMPRESSED_RED"}, f"R8 R16 {_newer('R')}"),
    **_formats("RG", {"RG8": "RG COMPRESSED_RG"}, f"RG8 RG16 {_newer('RG')}"),
    **_formats("RGB", {}, f"R11F_G11F_B10F RGB9_E5 {_newer('RGB')}"),
    **_formats("RGBA", {}, f"RGB10_A2UI {_newer('RGBA')}"),
    **{
        getattr(gl, f"GL_{base}{size}_ARB"): _format(base, f"RGBA{size}")
        for base in ("ALPHA", "INTENSITY", "LUMINANCE", "LUMINANCE_ALPHA")
        for size in ("16F", "32F")
    },
    **{
        getattr(gl, f"GL_{name}_SNORM"): _format(base, f"RGBA{bits or 8}_SNORM")
        for base in ("ALPHA", "INTENSITY", "LUMINANCE", "LUMINANCE_ALPHA")
        for bits in ("", "8", "16")
        for name in ["_".join(part + bits for part in base.split("_"))]
    },
    **{getattr(gl, f"GL_{base}_SNORM"): _format(base, f"{stem}8_SNORM") for base, stem in _STEMS.items()},
    **ANY_S3TC,
    **RGTC,
}
FORMATS |= {
    count: FORMATS[name]
    for count, name in enumerate((gl.GL_LUMINANCE, gl.GL_LUMINANCE_ALPHA, gl.GL_RGB, gl.GL_RGBA), 1)
}
GENERIC_COMPRESSED = (
    *range(gl.GL_COMPRESSED_ALPHA, gl.GL_COMPRESSED_RGBA + 1),
    *range(gl.GL_COMPRESSED_SRGB, gl.GL_COMPRESSED_SLUMINANCE_ALPHA + 1),
    *(gl.GL_COMPRESSED_RED, gl.GL_COMPRESSED_RG),
)
RENDERBUFFER_FORMATS = {
    **{
        name: format.wide
        for name, format in FORMATS.items()
        if name > 4 and name not in (*ANY_S3TC, *RGTC, *GENERIC_COMPRESSED, gl.GL_RGB9_E5)
    },
    **_formats(
        "STENCIL_INDEX",
        {"STENCIL_INDEX8": "STENCIL_INDEX STENCIL_INDEX1 STENCIL_INDEX4 STENCIL_INDEX8 STENCIL_INDEX16"},
    ),
}
# The formats of buffer textures, with the bytes of a texel.
BUFFER_FORMATS = {
    getattr(gl, f"GL_{stem}{bits}{suffix}"): len(stem) * bits // 8
    for stem in ("R", "RG", "RGBA")
    for bits, suffixes in ((8, ("", "I", "UI")), (16, ("", "F", "I", "UI")), (32, ("F", "I", "UI")))
    for suffix in suffixes
}
