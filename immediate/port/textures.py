"""The textures of a draw, as PNG files and the calls that load them."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.samplers import BORDER_AT, LOD_BIAS_AT, SAMPLER_PARAMETERS
from immediate.core.device.texture_targets import dimensions_of, faces_of
from immediate.core.formats.pixel_formats import pick_channels
from immediate.core.formats.texture_formats import SAMPLED_CHANNELS, SRGB_STORAGE
from immediate.core.objects.parameterized import SWIZZLES_AT, WRAPS
from immediate.core.objects.textures import CHANNEL_NAMES, Texture
from immediate.core.state.context import Context
from immediate.core.state.table import FIXED_BINDINGS
from immediate.core.state.texturing import sampled
from immediate.export.surfaces import linear
from immediate.generated import constants as gl
from immediate.port.literals import color, identifier, number
from immediate.port.settings import enum
from immediate.run.texels import PictureCache, as_png, read_level, units_in_use

_LOADERS = {gl.GL_TEXTURE_3D: "volume", gl.GL_TEXTURE_CUBE_MAP: "cube_map"}
_SHARP = (gl.GL_NEAREST, gl.GL_NEAREST_MIPMAP_NEAREST, gl.GL_NEAREST_MIPMAP_LINEAR)
_MIPMAP_SLACK = 2  # Of 255: how far from the mean of four texels a driver's own mipmap may be.


@dataclass(eq=False)
class Picture:
    """Equal ones are one object."""

    levels: list[bytes]  # PNG files. Mipmaps that the driver would make by itself are left out.
    label: str


class Map(NamedTuple):
    """A texture on a unit."""

    unit: int
    picture: Picture
    loader: str  # The function in assets.py, and its arguments after the name.
    arguments: tuple[str, ...]
    target: int = gl.GL_TEXTURE_2D
    format: int = gl.GL_RGBA
    wraps: tuple[int, ...] = ()  # By axis. The shader must see to GL_CLAMP and GL_MIRRORED_REPEAT.
    bias: float = 0  # And to this, of the level of detail.


def _are_averages(levels: Sequence[Array]) -> bool:
    for larger, smaller in itertools.pairwise(levels):
        height, width = smaller.shape[:2]
        if any(side > 1 and side % 2 for side in larger.shape[:2]):
            return False
        means = larger.reshape(height, -1, width, larger.shape[1] // width, 4).mean(axis=(1, 3))
        if np.abs(means - smaller).max() > _MIPMAP_SLACK:
            return False
    return True


def _sampling(texture: Texture) -> tuple[list[str], tuple[int, ...]]:
    """Return the arguments for assets.make_sampler, and how each axis wraps."""
    filters = texture.setting(gl.GL_TEXTURE_MIN_FILTER), texture.setting(gl.GL_TEXTURE_MAG_FILTER)
    arguments = [f"filter=({enum(filters[0])}, {enum(filters[1])})"] * (filters != (gl.GL_LINEAR,) * 2)
    wraps = [texture.setting(wrap) for wrap in WRAPS[: dimensions_of(texture.target)]]
    if texture.target == gl.GL_TEXTURE_CUBE_MAP:
        wraps = [gl.GL_CLAMP_TO_EDGE] * 3
    elif all(each in _SHARP for each in filters):
        wraps = [gl.GL_CLAMP_TO_EDGE if wrap == gl.GL_CLAMP else wrap for wrap in wraps]
    bordered = [axis for axis, wrap in zip("xyz", wraps, strict=False) if wrap in (gl.GL_CLAMP, gl.GL_CLAMP_TO_BORDER)]
    if edged := [
        axis for axis, wrap in zip("xyz", wraps, strict=False) if axis not in bordered and wrap != gl.GL_REPEAT
    ]:
        arguments.append(f'clamp="{"".join(edged)}"')
    values = np.frombuffer(texture.memory)
    if bordered:
        border = pick_channels(values[BORDER_AT : BORDER_AT + 4].clip(0, 1), SAMPLED_CHANNELS[texture.sampled_format()])
        arguments.append(f'repeat="{"".join(axis for axis in "xyz" if axis not in bordered)}"')
        arguments.append(f"border_color={color(border)}")
    if (anisotropy := texture.setting(gl.GL_TEXTURE_MAX_ANISOTROPY_EXT)) > 1:
        arguments.append(f"anisotropy={number(anisotropy)}")
    for word, name, initial in ("min_lod", gl.GL_TEXTURE_MIN_LOD, -1000), ("max_lod", gl.GL_TEXTURE_MAX_LOD, 1000):
        limit = values[SAMPLER_PARAMETERS.index(name)]
        if word == "max_lod" and filters[0] > gl.GL_LINEAR and texture.setting(gl.GL_TEXTURE_MAX_LEVEL) < initial:
            limit = min(limit, max(texture.setting(gl.GL_TEXTURE_MAX_LEVEL) - texture.base_level(), 0.01))
        arguments += [f"{word}={number(limit)}"] * bool(limit != initial)
    return arguments, tuple(wraps)


def _encode(levels: Sequence[Array], label: str) -> Picture:
    return Picture([as_png(level) for level in levels], identifier(label))


class Maps:
    def __init__(self, context: Context, lacks: set[str]) -> None:
        self._context, self._lacks, self.pictures = context, lacks, PictureCache(context, _encode)

    def _levels(self, texture: Texture, whitened: bool) -> list[Array]:
        faces = faces_of(texture.target)
        numbers = [texture.base_level()]
        if texture.setting(gl.GL_TEXTURE_MIN_FILTER) > gl.GL_LINEAR and texture.target not in _LOADERS:
            numbers += sorted(level for _, level in texture.mipmaps())
        swizzle = [CHANNEL_NAMES.index(name) for name in np.frombuffer(texture.memory)[SWIZZLES_AT:]]
        levels = []
        for level in numbers:
            texels = np.concatenate([read_level(self._context, texture, face, level) for face in faces])
            if texture.images[faces[0], level].format.storage in SRGB_STORAGE:
                texels = np.round(255 * linear(texels / 255)).astype(np.uint8)
            texels[..., :3] |= 255 * whitened
            levels.append(pick_channels(texels.reshape(-1, *texels.shape[2:]), swizzle))
        return levels[:1] if _are_averages(levels) else levels

    def _map(self, unit: int, texture: Texture, whitened: bool) -> Map:
        image = texture.base_image
        assert image
        picture = self.pictures.of_texture(
            texture, lambda: self._levels(texture, whitened), texture.generation, whitened
        )
        if image.in_floats:
            self._lacks.add("the range of a floating-point texture, which is saved with 8 bits a channel")
        arguments, wraps = _sampling(texture)
        arguments = [str(image.depth)] * (texture.target == gl.GL_TEXTURE_3D) + arguments
        loader = _LOADERS.get(texture.target, "texture")
        (bias,) = self._context.state.get((gl.GL_TEXTURE0 + unit, gl.GL_TEXTURE_FILTER_CONTROL, gl.GL_TEXTURE_LOD_BIAS))
        bias += float(np.frombuffer(texture.memory)[LOD_BIAS_AT])
        return Map(unit, picture, loader, tuple(arguments), texture.target, texture.sampled_format(), wraps, bias)

    def current(self) -> dict[Map, int]:
        """Return those that a draw would sample, each with the driver's name for its texture."""
        context, maps = self._context, {}
        pipeline = context.pipelines.current
        for unit, target in units_in_use(pipeline):
            name = gl.GL_TEXTURE0 + unit
            texture = sampled(name, target, context.state.get, context.textures, context.samplers)
            if not (image := texture.base_image):
                continue
            if target not in FIXED_BINDINGS or image.format.transfer != gl.GL_RGBA:
                self._lacks.add("a depth, integer, array or multisample texture")
                continue
            # Only a combiner or a shader can see that an alpha texture is black. A white one can just be multiplied.
            plain = not (pipeline.program and pipeline.program.executable.stages.fragment)
            plain = plain and context.state.integer((name, gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_MODE)) != gl.GL_COMBINE
            maps[self._map(unit, texture, plain and texture.sampled_format() == gl.GL_ALPHA)] = texture.storage
        return maps
