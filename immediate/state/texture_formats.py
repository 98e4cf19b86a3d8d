"""The internal formats of textures and renderbuffers, and how core stores each (OpenGL 2.1, tables 3.15 to 3.18)."""

from __future__ import annotations

from typing import NamedTuple

from immediate import constants as gl

ZERO, ONE = 4, 5  # In place of a channel.
DEPTH_FORMATS = (gl.GL_DEPTH_COMPONENT, gl.GL_DEPTH_STENCIL)
# The stored channel that a lookup finds in each of R, G, B and A.
SAMPLED_CHANNELS: dict[int, tuple[int, ...]] = {
    gl.GL_ALPHA: (ZERO, ZERO, ZERO, 3),
    gl.GL_LUMINANCE: (0, 0, 0, ONE),
    gl.GL_LUMINANCE_ALPHA: (0, 0, 0, 3),
    gl.GL_INTENSITY: (0, 0, 0, 0),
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
    **dict.fromkeys(("RED", "GREEN", "BLUE"), (gl.GL_RGB, gl.GL_RGBA)),
    "ALPHA": (gl.GL_ALPHA, gl.GL_LUMINANCE_ALPHA, gl.GL_RGBA),
    "LUMINANCE": (gl.GL_LUMINANCE, gl.GL_LUMINANCE_ALPHA),
    "INTENSITY": (gl.GL_INTENSITY,),
    "DEPTH": DEPTH_FORMATS,
    "STENCIL": (gl.GL_DEPTH_STENCIL, gl.GL_STENCIL_INDEX),
}


class Format(NamedTuple):
    base: int
    storage: int  # A format that core has.
    deep: bool = False  # It may hold more than 8 bits a channel.
    block_bytes: int = 0  # For S3TC, the size of 4 x 4 texels.

    @property
    def transfer(self) -> int:
        """The pixel format in which texels go to the driver and come back."""
        return self.base if self.base in (*DEPTH_FORMATS, gl.GL_STENCIL_INDEX) else gl.GL_RGBA


def _formats(base: str, stored: dict[str, str], native: str = "") -> dict[int, Format]:
    """`stored` lists the formats kept in each storage, and core has the `native` ones itself."""
    pairs = [(name, storage) for storage, names in stored.items() for name in names.split()]
    return {
        getattr(gl, f"GL_{name}"): Format(
            getattr(gl, f"GL_{base}"), getattr(gl, f"GL_{storage}"), any(n in storage for n in ("10", "12", "16"))
        )
        for name, storage in pairs + [(name, name) for name in native.split()]
    }


def _sizes(base: str, storage: str, more: str = "") -> dict[str, str]:
    return {f"{storage}8": f"{base} {base}4 {base}8 COMPRESSED_{base} {more}", f"{storage}16": f"{base}12 {base}16"}


S3TC = {
    gl.GL_COMPRESSED_RGB_S3TC_DXT1_EXT: Format(gl.GL_RGB, gl.GL_COMPRESSED_RGB_S3TC_DXT1_EXT, block_bytes=8),
    gl.GL_COMPRESSED_RGBA_S3TC_DXT1_EXT: Format(gl.GL_RGBA, gl.GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, block_bytes=8),
    gl.GL_COMPRESSED_RGBA_S3TC_DXT3_EXT: Format(gl.GL_RGBA, gl.GL_COMPRESSED_RGBA_S3TC_DXT3_EXT, block_bytes=16),
    gl.GL_COMPRESSED_RGBA_S3TC_DXT5_EXT: Format(gl.GL_RGBA, gl.GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, block_bytes=16),
}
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
        {"RGB8": "RGB COMPRESSED_RGB", "SRGB8": "SRGB COMPRESSED_SRGB"},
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
        "DEPTH_COMPONENT16 DEPTH_COMPONENT24 DEPTH_COMPONENT32",
    ),
    **_formats("DEPTH_STENCIL", {"DEPTH24_STENCIL8": "DEPTH_STENCIL DEPTH24_STENCIL8"}),
    **S3TC,
}
FORMATS |= {
    count: FORMATS[name]
    for count, name in enumerate((gl.GL_LUMINANCE, gl.GL_LUMINANCE_ALPHA, gl.GL_RGB, gl.GL_RGBA), 1)
}
GENERIC_COMPRESSED = (
    *range(gl.GL_COMPRESSED_ALPHA, gl.GL_COMPRESSED_RGBA + 1),
    *range(gl.GL_COMPRESSED_SRGB, gl.GL_COMPRESSED_SLUMINANCE_ALPHA + 1),
)
RENDERBUFFER_FORMATS = {
    **{name: format for name, format in FORMATS.items() if name > 4 and name not in (*S3TC, *GENERIC_COMPRESSED)},
    **_formats(
        "STENCIL_INDEX",
        {"STENCIL_INDEX8": "STENCIL_INDEX STENCIL_INDEX1 STENCIL_INDEX4 STENCIL_INDEX8 STENCIL_INDEX16"},
    ),
}
