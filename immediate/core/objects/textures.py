"""Texture objects: parameters, the sizes of their images, and completeness (OpenGL 2.1, sections 3.8.4 to 3.8.12)."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

from immediate.binding.arguments import Array, clamp
from immediate.core.device.driver import Handle
from immediate.core.device.textures import CUBE_FACES, MULTISAMPLED, dimensions
from immediate.core.objects.arrays import Buffer
from immediate.core.objects.parameterized import Parameterized, Parameters
from immediate.core.pixels.texture_formats import DEPTH_FORMATS, FORMATS, ONE, SAMPLED_CHANNELS, ZERO, Format
from immediate.generated import constants as gl
from immediate.glsl.shading import INTEGER_BORDER, Sampler

WRAPS = (gl.GL_TEXTURE_WRAP_S, gl.GL_TEXTURE_WRAP_T, gl.GL_TEXTURE_WRAP_R)
SWIZZLES = range(gl.GL_TEXTURE_SWIZZLE_R, gl.GL_TEXTURE_SWIZZLE_A + 1)
CHANNEL_NAMES = (gl.GL_RED, gl.GL_GREEN, gl.GL_BLUE, gl.GL_ALPHA, gl.GL_ZERO, gl.GL_ONE)
LAYER_AXES = {gl.GL_TEXTURE_1D_ARRAY: 1, gl.GL_TEXTURE_2D_ARRAY: 2, gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY: 2}
UNFILTERED = (gl.GL_TEXTURE_BUFFER, *MULTISAMPLED)  # The targets that have no parameters.
ONE_LEVEL = (gl.GL_TEXTURE_RECTANGLE, *UNFILTERED)

DEFAULT_PARAMETERS: Parameters = {
    gl.GL_TEXTURE_MIN_FILTER: (gl.GL_NEAREST_MIPMAP_LINEAR,),
    gl.GL_TEXTURE_MAG_FILTER: (gl.GL_LINEAR,),
    **dict.fromkeys(WRAPS, (gl.GL_REPEAT,)),
    gl.GL_TEXTURE_BORDER_COLOR: (0, 0, 0, 0),
    gl.GL_TEXTURE_PRIORITY: (1,),
    gl.GL_TEXTURE_MIN_LOD: (-1000,),
    gl.GL_TEXTURE_MAX_LOD: (1000,),
    gl.GL_TEXTURE_BASE_LEVEL: (0,),
    gl.GL_TEXTURE_MAX_LEVEL: (1000,),
    gl.GL_TEXTURE_LOD_BIAS: (0,),
    gl.GL_TEXTURE_MAX_ANISOTROPY_EXT: (1,),
    gl.GL_GENERATE_MIPMAP: (0,),
    gl.GL_DEPTH_TEXTURE_MODE: (gl.GL_LUMINANCE,),
    gl.GL_TEXTURE_COMPARE_MODE: (gl.GL_NONE,),
    gl.GL_TEXTURE_COMPARE_FUNC: (gl.GL_LEQUAL,),
    **{name: (channel,) for name, channel in zip(SWIZZLES, CHANNEL_NAMES, strict=False)},
}
_RECTANGLE_DEFAULTS = DEFAULT_PARAMETERS | {
    gl.GL_TEXTURE_MIN_FILTER: (gl.GL_LINEAR,),
    **dict.fromkeys(WRAPS, (gl.GL_CLAMP_TO_EDGE,)),
}
_FOR_THE_SAMPLER = (
    *(gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER, gl.GL_TEXTURE_MIN_LOD, gl.GL_TEXTURE_MAX_LOD),
    gl.GL_TEXTURE_COMPARE_FUNC,
)
SAMPLER_DEFAULTS = {
    name: DEFAULT_PARAMETERS[name]
    for name in (
        *_FOR_THE_SAMPLER,
        *WRAPS,
        gl.GL_TEXTURE_BORDER_COLOR,
        gl.GL_TEXTURE_COMPARE_MODE,
        gl.GL_TEXTURE_LOD_BIAS,
        gl.GL_TEXTURE_MAX_ANISOTROPY_EXT,
    )
}
# Those that `driver_parameters` follows from. The driver gets the rest with a sampler.
IN_DRIVERS_TEXTURE = frozenset(
    (*SWIZZLES, gl.GL_TEXTURE_BASE_LEVEL, gl.GL_TEXTURE_MAX_LEVEL, gl.GL_DEPTH_TEXTURE_MODE, gl.GL_TEXTURE_COMPARE_MODE)
)
_LAST_LEVEL = 14  # Of Mesa's table of images, which it indexes with the base level unchecked.
_NEAREST = (gl.GL_NEAREST, gl.GL_NEAREST_MIPMAP_NEAREST, gl.GL_NEAREST_MIPMAP_LINEAR)


class Image(NamedTuple):
    """One level. Its width, height and depth leave out the border, which the driver does not hold."""

    size: tuple[int, ...]
    internal_format: int
    border: int
    samples: int = 0
    fixed_samples: bool = True

    @property
    def format(self) -> Format:
        return FORMATS[self.internal_format]

    def halved(self, target: int) -> Image:
        kept = LAYER_AXES.get(target)
        return self._replace(size=tuple(side if n == kept else max(side // 2, 1) for n, side in enumerate(self.size)))


class SamplerObject(Parameterized):
    def __init__(self) -> None:
        super().__init__(SAMPLER_DEFAULTS)


class Texture(Parameterized):
    """Its generation counts its changes, but for those to its texels."""

    def __init__(self, target: int, name: int = 0) -> None:
        super().__init__(_RECTANGLE_DEFAULTS if target == gl.GL_TEXTURE_RECTANGLE else DEFAULT_PARAMETERS)
        self.target, self.name = target, name
        self.images: dict[tuple[int, int], Image] = {}  # By face and level.
        self.bordered: dict[tuple[int, int], Array] = {}  # The texels of those that have a border.
        self.storage = 0  # The driver's name for it, once it needs one.
        self.buffer: Buffer | None = None  # What a buffer texture shows, and in which format.
        self.buffer_format = gl.GL_R8
        self.defined_by: Any = None  # The cause, with the program's line, that last gave it a level 0.

    def give_up_storage(self) -> Handle:
        """A framebuffer to which it is attached keeps the images."""
        storage, self.storage, self.bordered = self.storage, 0, {}
        self.changed()
        return "Textures", storage

    def through(self, sampler: SamplerObject | None) -> Texture:
        """Return the texture as it looks on a unit that may have a sampler object."""
        if not sampler:
            return self
        seen = Texture(self.target)
        vars(seen).update(vars(self))
        seen.parameters = self.parameters | sampler.parameters
        seen.changed()
        return seen

    def setting(self, parameter: int) -> int:
        return int(self.parameters[parameter][0])

    @property
    def faces(self) -> Sequence[int]:
        return CUBE_FACES if self.target == gl.GL_TEXTURE_CUBE_MAP else (self.target,)

    @property
    def base_image(self) -> Image | None:
        """The base level, if it is not empty and is the same on every face."""
        first, *others = (self.images.get((face, self.setting(gl.GL_TEXTURE_BASE_LEVEL))) for face in self.faces)
        return first if first and all(first.size) and all(other == first for other in others) else None

    def mipmaps(self) -> dict[tuple[int, int], Image]:
        """Return the levels that must follow the base image."""
        levels: dict[tuple[int, int], Image] = {}
        level, image = self.setting(gl.GL_TEXTURE_BASE_LEVEL), self.base_image
        while (
            image
            and self.target not in ONE_LEVEL
            and level < self.setting(gl.GL_TEXTURE_MAX_LEVEL)
            and image != image.halved(self.target)
        ):
            level, image = level + 1, image.halved(self.target)
            levels |= {(face, level): image for face in self.faces}
        return levels

    @property
    def complete(self) -> bool:
        if "complete" not in (derived := self.derived):
            derived["complete"] = self._is_complete()
        return bool(derived["complete"])

    def _is_complete(self) -> bool:
        if not self.base_image:
            return False
        if self.target in UNFILTERED or self.setting(gl.GL_TEXTURE_MIN_FILTER) in (gl.GL_NEAREST, gl.GL_LINEAR):
            return True
        return self.setting(gl.GL_TEXTURE_BASE_LEVEL) <= self.setting(gl.GL_TEXTURE_MAX_LEVEL) and all(
            self.images.get(key) == due for key, due in self.mipmaps().items()
        )

    @property
    def _base_format(self) -> int:
        return self.base_image.format.base if self.base_image else gl.GL_RGBA

    @property
    def sampled_format(self) -> int:
        """The base format that the texture functions see."""
        return self.setting(gl.GL_DEPTH_TEXTURE_MODE) if self._base_format in DEPTH_FORMATS else self._base_format

    @property
    def compares(self) -> bool:
        return self._base_format in DEPTH_FORMATS and self.setting(gl.GL_TEXTURE_COMPARE_MODE) != gl.GL_NONE

    def _clamp_blends(self) -> bool:
        """Say whether GL_CLAMP can reach the border. A nearest filter stops at the edge texel."""
        return any(self.setting(name) not in _NEAREST for name in (gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER))

    def clamped_in_shader(self) -> list[bool]:
        axes = 0 if self.target == gl.GL_TEXTURE_CUBE_MAP or not self._clamp_blends() else dimensions(self.target)
        return [axis < axes and self.setting(wrap) == gl.GL_CLAMP for axis, wrap in enumerate(WRAPS)]

    def sampler(self, unit_bias: float, shader_clamps: bool) -> Sampler:
        """Describe the lookup to the driver. GL_CLAMP needs the shader's help, except on a cube."""
        if shader_clamps not in (derived := self.derived):
            derived[shader_clamps] = self._lookup(shader_clamps)
        bias = self.parameters[gl.GL_TEXTURE_LOD_BIAS][0] + unit_bias
        return _shared((*derived[shader_clamps], (gl.GL_TEXTURE_LOD_BIAS, (bias,))))

    def _lookup(self, shader_clamps: bool) -> Sampler:
        blends = self._clamp_blends() and (shader_clamps or self.target == gl.GL_TEXTURE_CUBE_MAP)
        core_clamp = (gl.GL_CLAMP_TO_BORDER if blends else gl.GL_CLAMP_TO_EDGE,)
        border = self.parameters[gl.GL_TEXTURE_BORDER_COLOR]
        format = self.base_image.format if any(border) and self.base_image else FORMATS[gl.GL_RGBA]
        if format.integer:
            border = tuple(clamp(value, -(2**31), 2**32 - 1) for value in border)  # So that each has an integer.
        anisotropy = self.parameters[gl.GL_TEXTURE_MAX_ANISOTROPY_EXT]
        return (
            *((name, self.parameters[name]) for name in _FOR_THE_SAMPLER),
            *([(gl.GL_TEXTURE_MAX_ANISOTROPY_EXT, anisotropy)] if anisotropy[0] > 1 else []),  # A driver may lack it.
            (
                INTEGER_BORDER if format.integer else gl.GL_TEXTURE_BORDER_COLOR,
                tuple(map(clamp, border)) if format.clamps else border,
            ),
            *((wrap, core_clamp if self.setting(wrap) == gl.GL_CLAMP else self.parameters[wrap]) for wrap in WRAPS),
            (gl.GL_TEXTURE_COMPARE_MODE, (gl.GL_COMPARE_R_TO_TEXTURE if self.compares else gl.GL_NONE,)),
        )

    def driver_parameters(self) -> dict[int, Sequence[int]]:
        """Return what the driver keeps in the texture itself, and not in a sampler."""
        if self.target in UNFILTERED:
            return {}
        channels = SAMPLED_CHANNELS[gl.GL_RGBA if self.compares else self.sampled_format]
        if self._base_format in DEPTH_FORMATS:
            channels = tuple(0 if channel == 3 else channel for channel in channels)
        levels = () if self.target == gl.GL_TEXTURE_RECTANGLE else (gl.GL_TEXTURE_BASE_LEVEL, gl.GL_TEXTURE_MAX_LEVEL)
        found = dict(zip(CHANNEL_NAMES, (*channels, ZERO, ONE), strict=True))
        swizzle = [CHANNEL_NAMES[found[self.setting(name)]] for name in SWIZZLES]
        parameters: dict[int, Sequence[int]] = {name: [self.setting(name)] for name in levels}
        if self.setting(gl.GL_TEXTURE_BASE_LEVEL) > _LAST_LEVEL and not self.base_image:
            parameters[gl.GL_TEXTURE_BASE_LEVEL] = [_LAST_LEVEL]  # The texture is incomplete either way.
        return {gl.GL_TEXTURE_SWIZZLE_RGBA: swizzle, **parameters}


@functools.lru_cache(maxsize=1024)
def _shared(sampler: Sampler) -> Sampler:
    """Make equal samplers one object, which is how the backend tells that they are equal."""
    return sampler


def default_textures(targets: Sequence[int]) -> dict[int, Texture]:
    """Each target has a texture 0 of its own, which is kept under minus the target."""
    return {-target: Texture(target) for target in targets}
