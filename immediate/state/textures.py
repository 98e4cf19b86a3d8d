"""Texture objects: parameters, the sizes of their images, and completeness (OpenGL 2.1, sections 3.8.4 to 3.8.12)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from immediate import constants as gl

DEFAULT_PARAMETERS: dict[int, tuple[float, ...]] = {
    gl.GL_TEXTURE_MIN_FILTER: (gl.GL_NEAREST_MIPMAP_LINEAR,),
    gl.GL_TEXTURE_MAG_FILTER: (gl.GL_LINEAR,),
    gl.GL_TEXTURE_WRAP_S: (gl.GL_REPEAT,),
    gl.GL_TEXTURE_WRAP_T: (gl.GL_REPEAT,),
    gl.GL_TEXTURE_WRAP_R: (gl.GL_REPEAT,),
    gl.GL_TEXTURE_BORDER_COLOR: (0, 0, 0, 0),
    gl.GL_TEXTURE_PRIORITY: (1,),
    gl.GL_TEXTURE_MIN_LOD: (-1000,),
    gl.GL_TEXTURE_MAX_LOD: (1000,),
    gl.GL_TEXTURE_BASE_LEVEL: (0,),
    gl.GL_TEXTURE_MAX_LEVEL: (1000,),
    gl.GL_TEXTURE_LOD_BIAS: (0,),
    gl.GL_GENERATE_MIPMAP: (0,),
    gl.GL_DEPTH_TEXTURE_MODE: (gl.GL_LUMINANCE,),
    gl.GL_TEXTURE_COMPARE_MODE: (gl.GL_NONE,),
    gl.GL_TEXTURE_COMPARE_FUNC: (gl.GL_LEQUAL,),
}
_FOR_THE_DRIVER = (
    *(gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER, gl.GL_TEXTURE_MIN_LOD, gl.GL_TEXTURE_MAX_LOD),
    *(gl.GL_TEXTURE_BASE_LEVEL, gl.GL_TEXTURE_MAX_LEVEL, gl.GL_TEXTURE_LOD_BIAS),
)
_WRAPS = (gl.GL_TEXTURE_WRAP_S, gl.GL_TEXTURE_WRAP_T)

# How each base format fills RGBA storage: a channel of the source, or ZERO or ONE.
ZERO, ONE = 4, 5
STORED_CHANNELS = {
    gl.GL_ALPHA: (ZERO, ZERO, ZERO, 3),
    gl.GL_LUMINANCE: (0, 0, 0, ONE),
    gl.GL_LUMINANCE_ALPHA: (0, 0, 0, 3),
    gl.GL_INTENSITY: (0, 0, 0, 0),
    gl.GL_RGB: (0, 1, 2, ONE),
    gl.GL_RGBA: (0, 1, 2, 3),
}
_SIZES = {
    gl.GL_ALPHA: "ALPHA4 ALPHA8 ALPHA12 ALPHA16 COMPRESSED_ALPHA",
    gl.GL_LUMINANCE: "LUMINANCE4 LUMINANCE8 LUMINANCE12 LUMINANCE16 COMPRESSED_LUMINANCE",
    gl.GL_LUMINANCE_ALPHA: "LUMINANCE4_ALPHA4 LUMINANCE6_ALPHA2 LUMINANCE8_ALPHA8 LUMINANCE12_ALPHA4 "
    "LUMINANCE12_ALPHA12 LUMINANCE16_ALPHA16 COMPRESSED_LUMINANCE_ALPHA",
    gl.GL_INTENSITY: "INTENSITY4 INTENSITY8 INTENSITY12 INTENSITY16 COMPRESSED_INTENSITY",
    gl.GL_RGB: "R3_G3_B2 RGB4 RGB5 RGB8 RGB10 RGB12 RGB16 COMPRESSED_RGB",
    gl.GL_RGBA: "RGBA2 RGBA4 RGB5_A1 RGBA8 RGB10_A2 RGBA12 RGBA16 COMPRESSED_RGBA",
}
BASE_FORMATS = {
    **{1: gl.GL_LUMINANCE, 2: gl.GL_LUMINANCE_ALPHA, 3: gl.GL_RGB, 4: gl.GL_RGBA},
    **{base: base for base in _SIZES},
    **{getattr(gl, f"GL_{name}"): base for base, names in _SIZES.items() for name in names.split()},
}


class Image(NamedTuple):
    """One level. Its size leaves out the border, whose texels are not kept."""

    width: int
    height: int
    internal_format: int
    border: int

    @property
    def base_format(self) -> int:
        return BASE_FORMATS[self.internal_format]

    def halved(self) -> Image:
        return self._replace(width=max(self.width // 2, 1), height=max(self.height // 2, 1))


@dataclass
class Texture:
    parameters: dict[int, tuple[float, ...]] = field(default_factory=DEFAULT_PARAMETERS.copy)
    images: dict[int, Image] = field(default_factory=dict)
    storage: int = 0  # The driver's name for it, once it has an image.

    def setting(self, parameter: int) -> int:
        return int(self.parameters[parameter][0])

    @property
    def base_image(self) -> Image | None:
        image = self.images.get(self.setting(gl.GL_TEXTURE_BASE_LEVEL))
        return image if image and image.width and image.height else None

    def mipmaps(self) -> dict[int, Image]:
        """Return the levels that must follow the base image."""
        levels: dict[int, Image] = {}
        level, image = self.setting(gl.GL_TEXTURE_BASE_LEVEL), self.base_image
        while image and level < self.setting(gl.GL_TEXTURE_MAX_LEVEL) and image != image.halved():
            level, image = level + 1, image.halved()
            levels[level] = image
        return levels

    def complete(self) -> bool:
        if not self.base_image:
            return False
        if self.setting(gl.GL_TEXTURE_MIN_FILTER) in (gl.GL_NEAREST, gl.GL_LINEAR):
            return True
        return self.setting(gl.GL_TEXTURE_BASE_LEVEL) <= self.setting(gl.GL_TEXTURE_MAX_LEVEL) and all(
            (image := self.images.get(level)) and image[:2] == due[:2] and image.base_format == due.base_format
            for level, due in self.mipmaps().items()
        )

    def clamped_in_shader(self) -> tuple[bool, ...]:
        """Say for S and T whether GL_CLAMP reaches the border. A nearest filter stops at the edge texel."""
        nearest = (gl.GL_NEAREST, gl.GL_NEAREST_MIPMAP_NEAREST, gl.GL_NEAREST_MIPMAP_LINEAR)
        linear = all(self.setting(name) not in nearest for name in (gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER))
        return tuple(linear and self.setting(wrap) == gl.GL_CLAMP for wrap in _WRAPS)

    def driver_parameters(self) -> dict[int, Sequence[float]]:
        parameters: dict[int, Sequence[float]] = {name: self.parameters[name] for name in _FOR_THE_DRIVER}
        for wrap, clamped in zip(_WRAPS, self.clamped_in_shader(), strict=True):
            stand_in = gl.GL_CLAMP_TO_BORDER if clamped else gl.GL_CLAMP_TO_EDGE
            parameters[wrap] = (stand_in,) if self.setting(wrap) == gl.GL_CLAMP else self.parameters[wrap]
        border = (*self.parameters[gl.GL_TEXTURE_BORDER_COLOR], 0, 1)
        channels = STORED_CHANNELS[self.base_image.base_format if self.base_image else gl.GL_RGBA]
        parameters[gl.GL_TEXTURE_BORDER_COLOR] = [border[channel] for channel in channels]
        return parameters
