"""The texture that gives a draw its colour, read back as a PNG."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from immediate.binding.arguments import Array
from immediate.core.objects.parameterized import WRAPS
from immediate.core.objects.textures import Texture
from immediate.core.state.context import Context
from immediate.core.state.texturing import sampled
from immediate.generated import constants as gl
from immediate.glsl.layout import TEXTURE_UNITS
from immediate.run.texels import PictureCache, as_png, read_level, units_in_use

_FLAT_TARGETS = (gl.GL_TEXTURE_1D, gl.GL_TEXTURE_2D, gl.GL_TEXTURE_RECTANGLE)
_WRAPS = (gl.GL_REPEAT, gl.GL_MIRRORED_REPEAT)  # glTF has only one way to clamp.


class Picture(NamedTuple):
    png: bytes  # With the row of t = 1 first, so that it stands upright in an editor.
    translucent: bool


class Map(NamedTuple):
    picture: Picture
    sampler: tuple[int, ...]  # The magnifying and minifying filters, and how s and t wrap.


class Mapping(NamedTuple):
    """How a draw uses a map."""

    map: Map
    unit: int
    format: int
    extent: tuple[int, ...]  # The coordinates of the far corner.


def _encode(levels: Sequence[Array], label: str) -> Picture:
    return Picture(as_png(levels[0]), bool(levels[0][..., 3].min() < 255))


class Maps:
    def __init__(self, context: Context) -> None:
        self._context, self.pictures = context, PictureCache(context, _encode)

    def current(self) -> Mapping | None:
        """Return the first flat texture of colours that is in use."""
        context = self._context
        for unit, target in units_in_use(context.pipelines.current):
            texture = sampled(gl.GL_TEXTURE0 + unit, target, context.state.get, context.textures, context.samplers)
            image = texture.base_image
            if image and target in _FLAT_TARGETS and image.format.transfer == gl.GL_RGBA and unit < TEXTURE_UNITS:
                filters = map(texture.setting, (gl.GL_TEXTURE_MAG_FILTER, gl.GL_TEXTURE_MIN_FILTER))
                wraps = (wrap if wrap in _WRAPS else gl.GL_CLAMP_TO_EDGE for wrap in map(texture.setting, WRAPS[:2]))
                extent = image.size[:2] if target == gl.GL_TEXTURE_RECTANGLE else (1, 1)
                picture = self.pictures.of_texture(texture, partial(self._base_level, texture), texture.base_level())
                return Mapping(Map(picture, (*filters, *wraps)), unit, texture.sampled_format(), extent)
        return None

    def _base_level(self, texture: Texture) -> list[Array]:
        texels = read_level(self._context, texture, texture.target, texture.base_level())[0]
        if texture.sampled_format() == gl.GL_ALPHA:  # It leaves the colour as it is.
            texels[..., :3] = 255
        return [texels]
