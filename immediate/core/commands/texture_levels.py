"""What the commands on texture images share: targets, limits, and putting texels into a level."""

from typing import Any

import cython

from immediate.binding.annotations import GLenum, Integer
from immediate.core.commands.capacity import MOST_PIXELS
from immediate.core.commands.framebuffer_state import images_changed
from immediate.core.commands.rules import not_negative
from immediate.core.commands.texture_objects import bound_texture, prepare_change, texture_changed
from immediate.core.device.samplers import MIN_FILTER_AT
from immediate.core.device.texels import Texels
from immediate.core.device.texture_targets import CUBE_FACES, dimensions_of, target_of
from immediate.core.formats.texture_formats import ANY_S3TC, DEPTH_FORMATS, FORMATS, GENERIC_COMPRESSED, UNSIZED
from immediate.core.objects.parameterized import GENERATES_AT
from immediate.core.objects.textures import Image, Texture, has_no_parameters, has_one_level, layer_axis, new_image
from immediate.core.pixels.pixel_memory import check_sides
from immediate.core.state.context import Context, current
from immediate.errors import enum_name, invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl

# What a command may name as its target.
IMAGE_FACES = (
    *(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_RECTANGLE, gl.GL_TEXTURE_1D, gl.GL_TEXTURE_3D),
    *(gl.GL_TEXTURE_1D_ARRAY, gl.GL_TEXTURE_2D_ARRAY, *CUBE_FACES),
)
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


@cython.ccall
def has_s3tc() -> cython.bint:
    """OpenGL ES can neither compress an image nor give the blocks back."""
    driver = current().backend.capabilities
    return "GL_EXT_texture_compression_s3tc" in driver.extensions and not driver.embedded


@cython.ccall
def is_offered(internal_format: Any) -> cython.bint:
    """Say whether an internal format exists here. Those of S3TC need the driver to have them."""
    return internal_format in FORMATS and (internal_format not in ANY_S3TC or has_s3tc())


@cython.ccall
def check_image_target(face: Any, count: cython.int, proxy: cython.bint) -> GLenum:
    """Check the target of a command for `count` dimensions, and return that of its texture."""
    if face in IMAGE_FACES and dimensions_of(face) == count:
        return target_of(face)
    if proxy and face in PROXIES and dimensions_of(PROXIES[face]) == count and not has_no_parameters(PROXIES[face]):
        return PROXIES[face]
    raise invalid_enum(face, f"a target for a {count}D texture image")


@cython.cfunc
def largest_side(context: Context, target: GLenum, axis: cython.int, level: Integer) -> Integer:
    if axis == layer_axis(target):
        return context.backend.limit(gl.GL_MAX_ARRAY_TEXTURE_LAYERS)
    largest: Integer = context.backend.limit(_LIMITS.get(target, gl.GL_MAX_TEXTURE_SIZE))
    return largest >> level


@cython.ccall
def check_level(context: Context, target: GLenum, level: Integer) -> None:
    if level and (has_one_level(target) or not 0 < level < 32 or not largest_side(context, target, 0, level)):
        raise invalid_value(f"mipmap level {level} is out of range for this texture target")


@cython.ccall
@cython.exceptval(check=False)
def border_along(face: GLenum, image: Image, axis: cython.int) -> cython.int:
    return image.border if axis < dimensions_of(face) else 0


@cython.ccall
def describe_image(
    context: Context,
    target: GLenum,
    level: Integer,
    internal_format: Any,
    width: Integer,
    height: Integer,
    depth: Integer,
    border: Integer,
) -> Image:
    """Check everything about a new image but whether it fits. A side beyond the target's dimensions is 1."""
    check_level(context, target, level)
    if border not in (0, 1) or (border and (target == gl.GL_TEXTURE_RECTANGLE or layer_axis(target) > 0)):
        raise invalid_value("the border must be 0 or 1, and must be 0 for a rectangle texture or an array texture")
    not_negative(min(width, height, depth), "size")
    if not is_offered(internal_format):
        raise invalid_value(f"{enum_name(internal_format)} is not an internal format, such as GL_RGBA")
    context.require(target)
    context.require(internal_format)
    format = FORMATS[internal_format]
    if (format.block_bytes and target not in COMPRESSIBLE) or (
        target == gl.GL_TEXTURE_RECTANGLE and internal_format in GENERIC_COMPRESSED
    ):
        raise invalid_enum(target, "a target that can be compressed")
    if border and (format.block_bytes or format.integer):
        raise invalid_operation("a compressed or integer image cannot have a border")
    if target == gl.GL_TEXTURE_3D and format.base in DEPTH_FORMATS:
        raise invalid_operation("a 3D texture cannot have a depth format")
    image: Image = new_image(width - 2 * border, height, depth, internal_format, format, border)
    image.height -= 2 * border_along(target, image, 1)
    image.depth -= 2 * border_along(target, image, 2)
    return image


@cython.ccall
def admit_image(context: Context, face: Any, level: Integer, image: Image) -> cython.bint:
    """Check that an image fits, and say whether to define it. A proxy is answered here, and no list stores it."""
    target: GLenum = PROXIES.get(face) or target_of(face)
    fits: cython.bint = target != gl.GL_TEXTURE_CUBE_MAP or image.width == image.height
    axis: cython.int
    for axis in range(dimensions_of(target)):
        side: Integer = image.depth if axis == 2 else image.height if axis else image.width
        fits = fits and 0 <= side <= largest_side(context, target, axis, level)
    if face in PROXIES:
        images = context.proxy_textures.setdefault(face, Texture(target, 0)).images
        images.pop((face, level), None)
        if fits and image.width * image.height * image.depth <= MOST_PIXELS:
            images[face, level] = image
        return False
    if not fits:
        sides = " x ".join([str(largest_side(context, target, axis, level)) for axis in range(dimensions_of(target))])
        raise invalid_value(
            f"level {level} may have up to {sides} texels, not counting the border, and a cube map face must be square"
        )
    check_sides(image.width, image.height, image.depth)
    return True


@cython.ccall
def check_fits_format(image: Image, kind: GLenum) -> None:
    if kind == image.format.transfer:
        return
    if (kind in DEPTH_FORMATS) != (image.format.base in DEPTH_FORMATS) or kind == gl.GL_STENCIL_INDEX:
        raise invalid_operation(
            "a depth texture needs a depth format such as GL_DEPTH_COMPONENT, "
            "and a colour texture needs a colour format"
        )
    if (kind == gl.GL_RGBA_INTEGER) != image.format.integer:
        raise invalid_operation("an integer texture needs a GL_*_INTEGER format, and other textures must not use one")


@cython.ccall
def mutable_texture(context: Context, target: GLenum) -> Texture:
    """Return the bound texture, for a command that defines a level."""
    texture: Texture = bound_texture(context, target)
    if texture.fixed_levels:
        raise invalid_operation("glTexStorage has made this texture immutable; change its texels with glTexSubImage")
    return texture


@cython.ccall
def levels_changed(context: Context, texture: Texture) -> None:
    texture_changed(context, texture)
    images_changed(context, texture)


@cython.ccall
def storage_of(context: Context, texture: Texture) -> cython.uint:
    if not texture.storage:
        plain: cython.bint = texture.values[MIN_FILTER_AT] <= gl.GL_LINEAR and not has_one_level(texture.target)
        with context.group.lock:
            if not texture.storage:
                texture.storage = context.backend.textures.create(texture.target, texture.name != 0, plain)
        if texture.generation:  # Its parameters may have been set.
            texture_changed(context, texture)
    return texture.storage


@cython.ccall
def find_region(
    context: Context, face: GLenum, level: Integer, corner: tuple[int, ...], size: tuple[int, ...]
) -> Image:
    """Check that a box lies in a level of the bound texture, and return the level."""
    axis: cython.int
    check_level(context, target_of(face), level)
    for axis in range(3):
        not_negative(size[axis], "size")
    image: Image | None = bound_texture(context, target_of(face)).images.get((face, level))
    if image is None:
        raise invalid_operation(f"level {level} has no image yet; define it with glTexImage first")
    for axis in range(dimensions_of(face)):
        start: Integer = corner[axis]
        length: Integer = size[axis]
        side: Integer = image.depth if axis == 2 else image.height if axis else image.width
        if start < -image.border or start + length > side + image.border:
            raise invalid_value(
                f"the offset and size do not fit within the level's {' x '.join(map(str, image.size))} texels"
            )
        if axis < 2 and (start & 3 or (length & 3 and start + length != side)) and image.format.block_bytes:
            raise invalid_operation("a compressed image can be changed only in whole blocks of 4 x 4 texels")
    return image


@cython.cfunc
def generate_mipmaps(context: Context, texture: Texture) -> None:
    if texture.mipmap_after(texture.base_level(), texture.base_image) is None:
        return
    prepare_change(context, texture)
    context.backend.textures.generate_mipmaps(texture.storage, texture.target)
    if not texture.has_mipmaps or texture.bordered:
        for key, image in texture.mipmaps().items():
            texture.images[key] = image
            texture.bordered.pop(key, None)
        levels_changed(context, texture)


@cython.ccall
def level_written(context: Context, texture: Texture, level: Integer) -> None:
    wanted: cython.bint = texture.values[GENERATES_AT] != 0 and level == texture.base_level()
    if wanted and texture.base_image is not None and texture.base_image.format.base != gl.GL_DEPTH_STENCIL:
        generate_mipmaps(context, texture)


@cython.ccall
def level_defined(context: Context, texture: Texture, face: GLenum, level: Integer, image: Image) -> None:
    earlier: Image | None = texture.images.get((face, level))
    texture.images[face, level] = image
    if texture.bordered:
        texture.bordered.pop((face, level), None)
    if earlier is None or not image.is_like(earlier) or earlier.format is not image.format:
        texture_changed(context, texture)
    else:
        context.state.blame(0, 0)
    if not level:
        texture.defined_by = context.state.cause_of()
    images_changed(context, texture)


@cython.ccall
def define_level(
    context: Context, texture: Texture, face: GLenum, level: Integer, image: Image, format: GLenum, texels: Texels
) -> None:
    """`level_written` must follow, once the level has its texels."""
    storage: GLenum = image.format.storage
    if face in (gl.GL_TEXTURE_2D, gl.GL_TEXTURE_RECTANGLE) and image.internal_format in UNSIZED:
        storage = image.format.base
    context.scope.enter()
    try:
        prepare_change(context, texture)
        is_new: cython.bint = not image.is_like(texture.images.get((face, level)))
        context.backend.textures.define(storage_of(context, texture), face, level, storage, format, texels, is_new)
        level_defined(context, texture, face, level, image)
    finally:
        context.scope.leave()


@cython.ccall
def write_level(
    context: Context,
    texture: Texture,
    face: GLenum,
    level: Integer,
    corner: tuple[int, ...],
    format: GLenum,
    texels: Texels,
) -> None:
    if not texels.extent():
        return
    context.scope.enter()
    try:
        prepare_change(context, texture)
        name: cython.uint = storage_of(context, texture)
        context.backend.textures.write(name, face, level, corner[0], corner[1], corner[2], format, texels)
        level_written(context, texture, level)
    finally:
        context.scope.leave()
