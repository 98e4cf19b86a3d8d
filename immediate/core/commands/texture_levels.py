"""What the commands on texture images share: targets, limits, and putting texels into a level."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from immediate.binding.arguments import Array, normalize
from immediate.core.commands.capacity import MOST_PIXELS, check_image_size
from immediate.core.commands.framebuffer_state import images_changed
from immediate.core.commands.rules import not_negative, one_of
from immediate.core.commands.texture_objects import bound_texture, invalidate
from immediate.core.device.textures import CUBE_FACES, MULTISAMPLED, Level, dimensions, target_of
from immediate.core.objects.textures import LAYER_AXES, ONE_LEVEL, Image, Texture
from immediate.core.pixels.pixel_formats import Pixels, driver_array
from immediate.core.pixels.texture_formats import DEPTH_FORMATS, FORMATS, GENERIC_COMPRESSED, S3TC
from immediate.core.state.context import current
from immediate.errors import enum_name, invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl

# By the number of dimensions: what a command may name as its target.
FACES = {
    1: (gl.GL_TEXTURE_1D,),
    2: (gl.GL_TEXTURE_2D, gl.GL_TEXTURE_RECTANGLE, gl.GL_TEXTURE_1D_ARRAY, *CUBE_FACES),
    3: (gl.GL_TEXTURE_3D, gl.GL_TEXTURE_2D_ARRAY),
}
ALL_FACES = tuple(face for faces in FACES.values() for face in faces)
COMPRESSIBLE = (gl.GL_TEXTURE_2D, gl.GL_TEXTURE_CUBE_MAP, gl.GL_TEXTURE_2D_ARRAY)
PROXIES: dict[int, int] = {
    getattr(gl, f"GL_PROXY_TEXTURE_{name}"): getattr(gl, f"GL_TEXTURE_{name}")
    for name in "1D 2D 3D CUBE_MAP RECTANGLE 1D_ARRAY 2D_ARRAY 2D_MULTISAMPLE 2D_MULTISAMPLE_ARRAY".split()
}
_LIMITS = {
    gl.GL_TEXTURE_3D: gl.GL_MAX_3D_TEXTURE_SIZE,
    gl.GL_TEXTURE_CUBE_MAP: gl.GL_MAX_CUBE_MAP_TEXTURE_SIZE,
    gl.GL_TEXTURE_RECTANGLE: gl.GL_MAX_RECTANGLE_TEXTURE_SIZE,
}
_MOST_ZEROED = 1 << 24  # Texels. A larger level that is given no image is left as the driver has it.


def has_s3tc() -> bool:
    return "GL_EXT_texture_compression_s3tc" in current().backend.extensions


def check_face(face: int, count: int, proxy: bool = False) -> int:
    """Check the target of a command for `count` dimensions, and return that of its texture."""
    if proxy and face in PROXIES and dimensions(PROXIES[face]) == count and PROXIES[face] not in MULTISAMPLED:
        return PROXIES[face]
    return target_of(one_of(face, FACES[count], f"a target with {count} dimensions"))


def _largest(target: int) -> int:
    return int(current().backend.limit(_LIMITS.get(target, gl.GL_MAX_TEXTURE_SIZE)))


def largest_sides(target: int, level: int) -> list[int]:
    layers = current().backend.limit(gl.GL_MAX_ARRAY_TEXTURE_LAYERS)
    return [
        layers if axis == LAYER_AXES.get(target) else _largest(target) >> level for axis in range(dimensions(target))
    ]


def check_level(target: int, level: int) -> None:
    if not 0 <= level < (1 if target in ONE_LEVEL else _largest(target).bit_length()):
        raise invalid_value(f"there is no level {level}")


def describe(target: int, level: int, internal_format: int, size: Sequence[int], border: int) -> Image:
    """Check everything about a new image but whether it fits. `size` has one number for each dimension."""
    check_level(target, level)
    if border not in (0, 1) or (border and target in (gl.GL_TEXTURE_RECTANGLE, *LAYER_AXES)):
        raise invalid_value("the border must be 0 or 1, and 0 for a rectangle or an array")
    not_negative(min(size), "size")
    if internal_format not in FORMATS or (internal_format in S3TC and not has_s3tc()):
        raise invalid_value(f"{enum_name(internal_format)} is not an internal format, such as GL_RGBA")
    blocks = FORMATS[internal_format].block_bytes
    if (blocks and target not in COMPRESSIBLE) or (
        internal_format in GENERIC_COMPRESSED and target == gl.GL_TEXTURE_RECTANGLE
    ):
        raise invalid_enum(target, "a target that can be compressed")
    if (blocks or FORMATS[internal_format].integer) and border:
        raise invalid_operation("a compressed or integer image cannot have a border")
    if FORMATS[internal_format].base in DEPTH_FORMATS and target == gl.GL_TEXTURE_3D:
        raise invalid_operation("a 3D texture cannot hold depths")
    return Image((*(side - 2 * border for side in size), 1, 1)[:3], internal_format, border)


def admit(face: int, level: int, image: Image) -> bool:
    """Check that an image fits, and say whether to define it. A proxy is answered here, and no list stores it."""
    target = PROXIES.get(face) or target_of(face)
    largest = largest_sides(target, level)
    square = target != gl.GL_TEXTURE_CUBE_MAP or image.size[0] == image.size[1]
    fits = square and all(0 <= side <= most for side, most in zip(image.size, largest, strict=False))
    if face in PROXIES:
        images = current().proxy_textures.setdefault(face, Texture(target)).images
        images.pop((face, level), None)
        images |= {(face, level): image} if fits and math.prod(image.size) <= MOST_PIXELS else {}
    elif not fits:
        raise invalid_value(
            f"level {level} may have up to {' x '.join(map(str, largest))} texels within its border; a cube is square"
        )
    else:
        check_image_size(image.size)
    return face not in PROXIES


def check_fits_format(image: Image, kind: int) -> None:
    if (kind in DEPTH_FORMATS) != (image.format.base in DEPTH_FORMATS) or kind == gl.GL_STENCIL_INDEX:
        raise invalid_operation("a depth texture goes with a depth format, and a colour texture with a colour format")
    if (kind == gl.GL_RGBA_INTEGER) != image.format.integer:
        raise invalid_operation("an integer texture goes with a format such as GL_RED_INTEGER, and no other does")


def storage_of(texture: Texture, face: int, level: int) -> Level:
    if not texture.storage:
        with current().group.lock:
            texture.storage = texture.storage or current().backend.textures.create(texture.target, bool(texture.name))
        invalidate(current(), texture)
    return Level(texture.storage, face, level)


def borders(face: int, image: Image) -> list[int]:
    """Return the border's width along x, y and z."""
    return [image.border * (axis < dimensions(face)) for axis in range(3)]


def find_region(face: int, level: int, corner: Sequence[int], size: Sequence[int]) -> Image:
    """Check that a box lies in a level of the bound texture, and return the level."""
    check_level(target_of(face), level)
    not_negative(min(size), "size")
    image = bound_texture(current(), target_of(face)).images.get((face, level))
    if image is None:
        raise invalid_operation(f"level {level} has no image yet; define it with glTexImage first")
    for start, length, side, border in zip(corner, size, image.size, borders(face, image), strict=False):
        if start < -border or start + length > side + border:
            raise invalid_value(f"the box does not lie within the level's {' x '.join(map(str, image.size))} texels")
        if image.format.block_bytes and (start % 4 or (length % 4 and start + length != side)):
            raise invalid_operation("a compressed image can be changed only in whole blocks of 4 x 4 texels")
    return image


def generate_mipmaps(texture: Texture) -> None:
    if mipmaps := texture.mipmaps():
        current().flush()
        current().backend.textures.generate_mipmaps(texture.storage, texture.target)
        texture.images |= mipmaps
        for key in mipmaps:
            texture.bordered.pop(key, None)
        invalidate(current(), texture, texture.driver_parameters())
        images_changed(texture)


def level_written(texture: Texture, level: int) -> None:
    wanted = texture.setting(gl.GL_GENERATE_MIPMAP) and level == texture.setting(gl.GL_TEXTURE_BASE_LEVEL)
    if wanted and texture.base_image and texture.base_image.format.base != gl.GL_DEPTH_STENCIL:
        generate_mipmaps(texture)


def level_defined(texture: Texture, face: int, level: int, image: Image) -> None:
    texture.images[face, level] = image
    texture.bordered.pop((face, level), None)
    invalidate(current(), texture)
    if not level:
        texture.defined_by = current().state.cause_of()
    images_changed(texture)
    level_written(texture, level)


def _for_storage(pixels: Pixels, image: Image) -> Pixels:
    """Give depths a stencil value of 0, or drop their stencil, as the level needs. Clamp colours if it does."""
    if pixels.format == gl.GL_RGBA and image.format.clamps and pixels.values.dtype != np.uint8:
        return Pixels(pixels.format, np.nan_to_num(pixels.values).clip(0, 1))
    if pixels.format == image.format.transfer:
        return pixels
    values = np.pad(pixels.values[..., :1], [(0, 0)] * 3 + [(0, int(image.format.base == gl.GL_DEPTH_STENCIL))])
    return Pixels(image.format.base, values)


def _inner(image: Image, corner: Sequence[int], texels: Array) -> Array:
    """Cut off what lies in the border."""
    cuts = [slice(max(-start, 0), max(side - start, 0)) for start, side in zip(corner, image.size, strict=True)]
    return texels[cuts[2], cuts[1], cuts[0]]


def define(face: int, level: int, image: Image, pixels: Pixels | None) -> None:
    texture, format = bound_texture(current(), target_of(face)), image.format
    current().flush()
    texels = whole = None
    if pixels:
        whole = _for_storage(pixels, image).for_driver()
        texels = _inner(image, [-border for border in borders(face, image)], whole)
    elif math.prod(image.size) <= _MOST_ZEROED:
        texels = driver_array(format.transfer, False, image.size)
    current().backend.textures.define(
        storage_of(texture, face, level), format.storage, image.size, format.transfer, texels
    )
    level_defined(texture, face, level, image)
    if image.border and whole is not None:
        texture.bordered[face, level] = Pixels.from_driver(format.transfer, whole).values


def replace(face: int, level: int, corner: Sequence[int], pixels: Pixels) -> None:
    texture, corner = bound_texture(current(), target_of(face)), (*corner, 0, 0)[:3]
    image = find_region(face, level, corner, pixels.values.shape[2::-1])
    check_fits_format(image, pixels.format)
    pixels = _for_storage(pixels, image)
    if (kept := texture.bordered.get((face, level))) is not None:
        x, y, z = (start + border for start, border in zip(corner, borders(face, image), strict=True))
        depth, height, width = pixels.values.shape[:3]
        kept = texture.bordered[face, level] = normalize(kept).copy()
        kept[z : z + depth, y : y + height, x : x + width] = normalize(pixels.values)
    if (texels := _inner(image, corner, pixels.for_driver())).size:
        current().flush()
        inside = [max(start, 0) for start in corner]
        current().backend.textures.write(storage_of(texture, face, level), inside, image.format.transfer, texels)
        level_written(texture, level)
