"""Texture objects: the sizes of their images, completeness and lookups (OpenGL 2.1, sections 3.8.4 to 3.8.12)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import cython

from immediate.binding.annotations import Integer
from immediate.binding.arguments import Array, clamp
from immediate.core.device.driver import Handle
from immediate.core.device.samplers import (
    BORDER_AT,
    COMPARE_MODE_AT,
    DEPTH_TEXELS,
    FLOAT_TEXELS,
    INTEGER_BORDER_AT,
    KIND_AT,
    LOD_BIAS_AT,
    MAG_FILTER_AT,
    MIN_FILTER_AT,
    SAMPLER_LENGTH,
    WRAPS_AT,
)
from immediate.core.device.texture_targets import INITIAL_SETTINGS, dimensions_of, faces_of
from immediate.core.formats.texture_formats import SAMPLED_CHANNELS, Format
from immediate.core.objects.arrays import Buffer
from immediate.core.objects.parameterized import (
    BASE_LEVEL_AT,
    DEPTH_MODE_AT,
    MAX_LEVEL_AT,
    PARAMETER_VALUES,
    SWIZZLES_AT,
    Parameterized,
    SamplerObject,
)
from immediate.generated import constants as gl
from immediate.glsl.layout import GRADED
from immediate.glsl.shading import Sampler
from immediate.memory import bytes_of_doubles, copy_doubles, local_doubles, short_lived, whole

CHANNEL_NAMES = (gl.GL_RED, gl.GL_GREEN, gl.GL_BLUE, gl.GL_ALPHA, gl.GL_ZERO, gl.GL_ONE)
# The targets that have no parameters.
UNFILTERED = (gl.GL_TEXTURE_BUFFER, gl.GL_TEXTURE_2D_MULTISAMPLE, gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY)
# By depth mode: the channels that a lookup finds. Depths are stored in the first.
_DEPTH_CHANNELS = {
    mode: tuple([0 if each == 3 else each for each in found]) for mode, found in SAMPLED_CHANNELS.items()
}
_LAST_LEVEL = 14  # Of Mesa's table of images, which it indexes with the base level unchecked.


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def has_no_parameters(target: cython.longlong) -> cython.bint:
    return target in (gl.GL_TEXTURE_BUFFER, gl.GL_TEXTURE_2D_MULTISAMPLE, gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY)


@cython.cfunc
@cython.exceptval(check=False)
def has_one_level(target: cython.longlong) -> cython.bint:
    return target == gl.GL_TEXTURE_RECTANGLE or has_no_parameters(target)


@cython.cfunc
@cython.exceptval(check=False)
def layer_axis(target: cython.longlong) -> cython.int:
    """Return the axis along which an array has its layers. Any other target gives -1."""
    if target in (gl.GL_TEXTURE_2D_ARRAY, gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY):
        return 2
    return 1 if target == gl.GL_TEXTURE_1D_ARRAY else -1


@cython.final
@short_lived
@cython.cclass
class Image:
    """One level. Its sides leave out the border, which the driver does not hold. Once a texture has it, it is fixed."""

    width: cython.longlong
    height: cython.longlong
    depth: cython.longlong
    internal_format: cython.longlong
    format: Format
    base: cython.int  # That of the format.
    in_floats: cython.bint  # Likewise.
    border: cython.int
    samples: cython.int
    fixed_samples: cython.bint

    @property
    def size(self) -> tuple[int, int, int]:
        return self.width, self.height, self.depth

    @cython.ccall
    @cython.exceptval(check=False)
    def is_like(self, other: Image | None) -> cython.bint:
        if other is None or self.width != other.width or self.height != other.height or self.depth != other.depth:
            return False
        return self.internal_format == other.internal_format and self.border == other.border

    @cython.cfunc
    def halved(self, target: cython.int) -> Image:
        width: Integer = max(self.width >> 1, 1)
        height: Integer = self.height if layer_axis(target) == 1 else max(self.height >> 1, 1)
        depth: Integer = self.depth if layer_axis(target) == 2 else max(self.depth >> 1, 1)
        return new_image(width, height, depth, self.internal_format, self.format, self.border)

    @cython.ccall
    def widened(self) -> Image:
        if self.format.wide is self.format:
            return self
        return new_image(self.width, self.height, self.depth, self.internal_format, self.format.wide, self.border)


@cython.ccall
def new_image(
    width: Integer, height: Integer, depth: Integer, internal_format: Integer, format: Format, border: cython.int
) -> Image:
    image: Image = Image.__new__(Image)
    image.width, image.height, image.depth, image.border = width, height, depth, border
    image.internal_format, image.format, image.samples, image.fixed_samples = internal_format, format, 0, True
    image.base, image.in_floats = format.base, format.in_floats
    return image


@cython.final
@cython.cclass
class Texture(Parameterized):
    """Its generation counts its changes, but for those to its texels."""

    __weakref__: Any
    target: cython.int
    name: cython.longlong
    images: dict[tuple[int, int], Image]  # By face and level.
    bordered: dict[tuple[int, int], Array]  # The texels of those that have a border.
    base_image: Image | None  # The base level, if it is not empty and is the same on every face.
    has_mipmaps: cython.bint  # All that must follow that.
    fixed_levels: cython.int  # How many glTexStorage has given it, or 0.
    wide: cython.bint  # Its images have their wide formats, since a framebuffer's pixels may go into them.
    storage: cython.uint  # The driver's name for it, once it needs one.
    held_settings: tuple[int, ...]  # Those that the driver has.
    buffer: Buffer | None  # What a buffer texture shows, and in which format.
    buffer_format: cython.int
    defined_by: Any  # The cause, with the program's line, that last gave it a level 0.

    def __init__(self, target: cython.int, name: cython.longlong) -> None:
        self.start()
        self.target, self.name, self.images, self.bordered = target, name, {}, {}
        self.base_image = self.buffer = self.defined_by = None
        self.has_mipmaps, self.fixed_levels, self.wide = False, 0, has_no_parameters(target)
        self.storage, self.held_settings, self.buffer_format = 0, INITIAL_SETTINGS, gl.GL_R8
        if target == gl.GL_TEXTURE_RECTANGLE:
            self.values[MIN_FILTER_AT] = gl.GL_LINEAR
            self.values[WRAPS_AT] = self.values[WRAPS_AT + 1] = self.values[WRAPS_AT + 2] = gl.GL_CLAMP_TO_EDGE

    def give_up_storage(self) -> Handle:
        """A framebuffer to which it is attached keeps the images. If it has twins, their claim deletes the storage."""
        storage = 0 if self.twins else self.storage
        self.storage, self.bordered, self.twins = 0, {}, None
        self.held_settings = INITIAL_SETTINGS
        self.changed()
        return "Textures", storage

    @cython.ccall
    def through(self, sampler: SamplerObject | None) -> Texture:
        """Return the texture as it looks on a unit that may have a sampler object."""
        if sampler is None:
            return self
        seen: Texture = Texture(self.target, self.name)
        seen.images, seen.base_image, seen.has_mipmaps = self.images, self.base_image, self.has_mipmaps
        seen.storage, seen.defined_by, seen.fixed_levels = self.storage, self.defined_by, self.fixed_levels
        copy_doubles(seen.values, self.values, PARAMETER_VALUES)
        copy_doubles(seen.values, sampler.values, INTEGER_BORDER_AT)
        return seen

    @cython.ccall
    @cython.exceptval(check=False)
    def base_level(self) -> cython.longlong:
        """The range of levels is cut to those that glTexStorage has made."""
        level: Integer = whole(self.values[BASE_LEVEL_AT])
        return min(level, self.fixed_levels - 1) if self.fixed_levels else level

    @cython.cfunc
    @cython.exceptval(check=False)
    def max_level(self) -> cython.longlong:
        level: Integer = whole(self.values[MAX_LEVEL_AT])
        return min(max(level, self.base_level()), self.fixed_levels - 1) if self.fixed_levels else level

    @cython.cfunc
    def has_on_all_faces(self, level: Integer, image: Image) -> cython.bint:
        found: cython.bint = True
        for face in faces_of(self.target):
            found = found and image.is_like(self.images.get((face, level)))
        return found

    @cython.cfunc
    def mipmap_after(self, level: Integer, image: Image | None) -> Image | None:
        """Return the image that must follow that of a level, if any must."""
        if image is None or has_one_level(self.target) or level >= self.max_level():
            return None
        half: Image = image.halved(self.target)
        return None if half.is_like(image) else half

    @cython.ccall
    def mipmaps(self) -> dict[tuple[int, int], Image]:
        """Return the levels that must follow the base image."""
        levels: dict[tuple[int, int], Image] = {}
        level: Integer = self.base_level()
        image: Image | None = self.mipmap_after(level, self.base_image)
        while image is not None:
            level += 1
            for face in faces_of(self.target):
                levels[face, level] = image
            image = self.mipmap_after(level, image)
        return levels

    @cython.cfunc
    def survey(self) -> None:
        """Follow a change to the images, or to the range of levels."""
        level: Integer = self.base_level()
        image: Image | None = self.images.get((faces_of(self.target)[0], level))
        if image is not None and not (image.width * image.height * image.depth and self.has_on_all_faces(level, image)):
            image = None
        self.base_image = image
        while image is not None and self.has_on_all_faces(level, image):
            image, level = self.mipmap_after(level, image), level + 1
        self.has_mipmaps = image is None and self.base_level() <= self.max_level()

    @cython.ccall
    @cython.exceptval(check=False)
    def is_complete(self) -> cython.bint:
        plain_filter: cython.bint = self.values[MIN_FILTER_AT] <= gl.GL_LINEAR
        return self.base_image is not None and (plain_filter or self.has_mipmaps or has_no_parameters(self.target))

    @cython.cfunc
    @cython.exceptval(check=False)
    def holds_depths(self) -> cython.bint:
        base: cython.int = 0 if self.base_image is None else self.base_image.base
        return base in (gl.GL_DEPTH_COMPONENT, gl.GL_DEPTH_STENCIL)

    @cython.ccall
    def sampled_format(self) -> cython.int:
        """Return the base format that the texture functions see."""
        if self.base_image is None:
            return gl.GL_RGBA
        return whole(self.values[DEPTH_MODE_AT]) if self.holds_depths() else self.base_image.base

    @cython.cfunc
    @cython.exceptval(check=False)
    def compares(self) -> cython.bint:
        return self.values[COMPARE_MODE_AT] != gl.GL_NONE and self.holds_depths()

    @cython.cfunc
    @cython.exceptval(check=False)
    def clamp_blends(self) -> cython.bint:
        """Say whether GL_CLAMP can reach the border. A nearest filter stops at the edge texel."""
        filter: Integer = whole(self.values[MIN_FILTER_AT])
        nearest: cython.bint = filter in (gl.GL_NEAREST, gl.GL_NEAREST_MIPMAP_NEAREST, gl.GL_NEAREST_MIPMAP_LINEAR)
        return not nearest or self.values[MAG_FILTER_AT] != gl.GL_NEAREST

    @cython.cfunc
    @cython.exceptval(check=False)
    def clamped_in_shader(self) -> cython.int:
        """Return a bit for each axis, and maybe GRADED."""
        axes: cython.int = 0
        axis: cython.int
        if self.target != gl.GL_TEXTURE_CUBE_MAP and self.clamp_blends():
            for axis in range(dimensions_of(self.target)):
                axes |= (self.values[WRAPS_AT + axis] == gl.GL_CLAMP) << axis
        return axes | GRADED if axes and self.values[MIN_FILTER_AT] != self.values[MAG_FILTER_AT] else axes

    @cython.ccall
    def sampler(self, unit_bias: cython.double, shader_clamps: cython.int) -> Sampler:
        values = local_doubles(SAMPLER_LENGTH)
        self.describe_sampler(values, unit_bias, shader_clamps)
        return bytes_of_doubles(values, SAMPLER_LENGTH)

    @cython.cfunc
    def describe_sampler(self, values: cython.p_double, unit_bias: cython.double, shader_clamps: cython.int) -> None:
        """Describe the lookup to the driver. GL_CLAMP needs the shader to clamp its axis, except on a cube."""
        blending: cython.int = (7 if self.target == gl.GL_TEXTURE_CUBE_MAP else shader_clamps) * self.clamp_blends()
        i: cython.int
        copy_doubles(values, self.values, BORDER_AT)
        for i in range(WRAPS_AT, WRAPS_AT + 3):
            if values[i] == gl.GL_CLAMP:
                values[i] = gl.GL_CLAMP_TO_BORDER if blending >> i - WRAPS_AT & 1 else gl.GL_CLAMP_TO_EDGE
        if has_no_parameters(self.target):  # NVIDIA finds a multisample texture incomplete under a mipmap filter.
            values[MIN_FILTER_AT] = values[MAG_FILTER_AT] = gl.GL_NEAREST
        values[LOD_BIAS_AT] += unit_bias
        values[COMPARE_MODE_AT] = gl.GL_COMPARE_R_TO_TEXTURE if self.compares() else gl.GL_NONE
        for i in range(BORDER_AT, SAMPLER_LENGTH):
            values[i] = 0
        if self.base_image is not None:
            values[KIND_AT] = DEPTH_TEXELS if self.holds_depths() else FLOAT_TEXELS * self.base_image.in_floats
        for i in range(BORDER_AT, BORDER_AT + 4):
            if self.values[i] and self.base_image is not None:
                self.describe_border(values, self.base_image.format)
                break

    @cython.cfunc
    def describe_border(self, sampler: cython.p_double, format: Format) -> None:
        place: cython.int
        channel: cython.int
        sampler[INTEGER_BORDER_AT] = format.integer
        for place, channel in enumerate(format.stored):
            value: cython.double = self.values[BORDER_AT + channel]
            if format.integer:
                value = clamp(value, -2147483648.0, 4294967295.0)  # So that it has an integer.
            sampler[BORDER_AT + place] = clamp(value) if format.clamps else value

    @cython.cfunc
    def settings(self) -> tuple[int, ...]:
        """Return what the driver must keep in the texture itself, and not in a sampler."""
        if has_no_parameters(self.target):
            return INITIAL_SETTINGS
        if self.holds_depths():
            mode: cython.int = self.sampled_format()  # The result of a comparison must be in the first channel.
            channels = _DEPTH_CHANNELS[gl.GL_RGBA if mode == gl.GL_ALPHA and self.compares() else mode]
        else:
            channels = SAMPLED_CHANNELS[gl.GL_RGBA] if self.base_image is None else self.base_image.format.sampled
        settings: list[int] = []
        i: cython.int
        for i in range(SWIZZLES_AT, SWIZZLES_AT + 4):
            name: Integer = whole(self.values[i])
            settings.append(CHANNEL_NAMES[channels[name - gl.GL_RED]] if name > gl.GL_ONE else name)
        base: Integer = self.base_level()
        settings.append(min(base, _LAST_LEVEL) if self.base_image is None else base)  # It is incomplete either way.
        settings.append(1000 if self.target == gl.GL_TEXTURE_RECTANGLE else self.max_level())
        return tuple(settings)


def default_textures(targets: Sequence[int]) -> dict[int, Texture]:
    """Each target has a texture 0 of its own, which is kept under minus the target."""
    return {-target: Texture(target, 0) for target in targets}
