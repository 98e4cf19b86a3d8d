"""Specifying texture images (OpenGL 2.1, sections 3.8.1 and 3.8.2).

Most pixels go to the driver as they lie. Borders and rare formats need texture_conversion.py.
"""

import functools
from typing import Any

import cython

from immediate.binding.annotations import Action, FirstDigit, GLenum, Integer
from immediate.binding.arguments import Data
from immediate.core.commands.framebuffer_state import check_readable, copy_into_texture, visible_part
from immediate.core.commands.imaging_operations import convolved_size
from immediate.core.commands.pixel_modes import changes_pixels, may_convolve, uses_imaging
from immediate.core.commands.pixels import is_read_unchanged
from immediate.core.commands.rules import command, not_negative
from immediate.core.commands.texture_conversion import (
    copied_texels,
    define_converted,
    unpacked_texels,
    widen_images,
    write_converted,
)
from immediate.core.commands.texture_levels import (
    PROXIES,
    admit_image,
    check_fits_format,
    check_image_target,
    define_level,
    describe_image,
    find_region,
    generate_mipmaps,
    level_written,
    mutable_texture,
    storage_of,
    write_level,
)
from immediate.core.commands.texture_objects import bound_texture
from immediate.core.device.texture_targets import dimensions_of, target_of
from immediate.core.formats.pixel_formats import PixelFormat, blank_format, driver_format, pixel_format_of
from immediate.core.formats.texture_formats import FORMATS, SRGB_STORAGE
from immediate.core.objects.textures import Image, Texture, has_one_level
from immediate.core.pixels.byte_texels import floats_as_bytes, in_stored_order
from immediate.core.pixels.color_transfer import has_plain_colors, transferred
from immediate.core.pixels.pixel_memory import PixelMemory, is_absent, laid_out, tight_memory
from immediate.core.state.context import Context, current
from immediate.core.state.table import BINDINGS
from immediate.errors import invalid_enum, invalid_operation
from immediate.generated import constants as gl
from immediate.memory import address_of

_MOST_ZEROED = 16777216  # Texels. A larger level that is given no image is left as the driver has it.


@cython.cfunc
def _pixel_format(format: GLenum, type: GLenum) -> PixelFormat:
    if format == gl.GL_STENCIL_INDEX:
        raise invalid_enum(format, "a format for textures")
    return pixel_format_of(format, type)


@cython.cfunc
def _for_driver(context: Context, memory: PixelMemory, image: Image) -> PixelMemory | None:
    """Return the pixels in a form that has a driver_format, or None if they must be converted."""
    if image.border or not memory.suits_driver():
        return None
    if changes_pixels(context, memory.format.kind):
        if not has_plain_colors(memory) or uses_imaging(context):
            return None
        memory = transferred(context, memory, image.format.clamps)
    if cython.compiled and memory.type == gl.GL_FLOAT and image.format.in_bytes:
        memory = floats_as_bytes(memory)
    if driver_format(memory.format, image.format):
        return memory
    is_bytes: cython.bint = memory.type == gl.GL_UNSIGNED_BYTE and memory.format.kind == gl.GL_RGBA
    return in_stored_order(memory, image.format) if cython.compiled and is_bytes else None


@cython.ccall
def define_blank(
    context: Context,
    texture: Texture,
    face: GLenum,
    level: Integer,
    image: Image,
    like: PixelFormat | None,
    zeroed: cython.bint,
) -> None:
    """Define a level with no pixels. A driver may choose how to store it by the format that they would have had."""
    pixel_format = blank_format(like, image.format)
    memory: PixelMemory = tight_memory(pixel_format, image.width, image.height, image.depth)
    is_new: cython.bint = not image.is_like(texture.images.get((face, level)))
    if zeroed and is_new and image.width * image.height * image.depth <= _MOST_ZEROED:
        memory.owner = bytes(memory.extent())
        memory.address = address_of(memory.owner)
    define_level(context, texture, face, level, image, driver_format(pixel_format, image.format), memory)


def _define(face: GLenum, level: Integer, image: Image, memory: PixelMemory) -> None:
    context: Context = current()
    texture: Texture = mutable_texture(context, target_of(face))
    if may_convolve(context, memory.format.kind):  # A list learns the size only now.
        width, height = convolved_size(context, dimensions_of(face), memory.row_bits, memory.height)
        image = describe_image(
            context, texture.target, level, image.internal_format, width, height, memory.depth, image.border
        )
        admit_image(context, face, level, image)
    image = image.widened() if texture.wide else image
    ready: PixelMemory | None = None if memory.owner is None else _for_driver(context, memory, image)
    if memory.owner is None:
        define_blank(context, texture, face, level, image, memory.format, True)
    elif ready is not None:
        define_level(context, texture, face, level, image, driver_format(ready.format, image.format), ready)
    else:
        define_converted(texture, face, level, image, unpacked_texels(face, memory))
    level_written(context, texture, level)


@command("glTexImage1D glTexImage2D glTexImage3D")
def tex_image(
    context: Context,
    dimensions: FirstDigit,
    target: GLenum,
    level: Integer,
    internalformat: GLenum,
    width: Integer,
    height: Integer,
    depth: Integer,
    border: Integer,
    format: GLenum,
    type: GLenum,
    data: Data,
) -> Action:
    """Define one level of the bound texture. With no pixels, a level of a new size or format has zeros."""
    height, depth = height if dimensions > 1 else 1, depth if dimensions > 2 else 1
    kind: GLenum = check_image_target(target, dimensions, True)
    pixel_format = _pixel_format(format, type)
    across: Integer = width
    up: Integer = height
    if may_convolve(context, pixel_format.kind) and (context.compiling is None or target in PROXIES):
        across, up = convolved_size(context, dimensions, width, height)
    image: Image = describe_image(context, kind, level, internalformat, across, up, depth, border)
    check_fits_format(image, pixel_format.kind)
    if not admit_image(context, target, level, image):
        return None
    memory: PixelMemory = laid_out(context, pixel_format, False, dimensions, width, height, depth)
    if not is_absent(context, data):
        memory.locate(context, False, data)
        memory.copy_if_listed(context)
    return functools.partial(_define, target, level, image, memory)


@cython.cfunc
@cython.inline
def _landing(context: Context, face: GLenum, kind: GLenum, size: tuple[int, ...]) -> tuple[int, ...]:
    """Return the size of the texels that come of some pixels."""
    if not may_convolve(context, kind):
        return size
    return (*convolved_size(context, dimensions_of(face), size[0], size[1]), size[2])


def _replace(face: GLenum, level: Integer, corner: tuple[int, ...], size: tuple[int, ...], memory: PixelMemory) -> None:
    context: Context = current()
    texture: Texture = bound_texture(context, target_of(face))
    image: Image = find_region(context, face, level, corner, _landing(context, face, memory.format.kind, size))
    check_fits_format(image, memory.format.kind)
    ready: PixelMemory | None = _for_driver(context, memory, image)
    if ready is not None:
        write_level(context, texture, face, level, corner, driver_format(ready.format, image.format), ready)
    else:
        write_converted(texture, face, level, corner, unpacked_texels(face, memory))


@command("glTexSubImage1D glTexSubImage2D glTexSubImage3D")
def tex_sub_image(
    context: Context,
    dimensions: FirstDigit,
    target: GLenum,
    level: Integer,
    xoffset: Integer,
    yoffset: Integer,
    zoffset: Integer,
    width: Integer,
    height: Integer,
    depth: Integer,
    format: GLenum,
    type: GLenum,
    data: Data,
) -> Action:
    """Replace part of one level of the bound texture."""
    height, depth = height if dimensions > 1 else 1, depth if dimensions > 2 else 1
    corner: Any = (xoffset, yoffset, zoffset)
    size: Any = (width, height, depth)
    check_image_target(target, dimensions, False)
    not_negative(min(width, height, depth), "size")
    pixel_format = _pixel_format(format, type)
    if context.compiling is None:
        # A box that is too large is a GL error, whatever the data.
        find_region(context, target, level, corner, _landing(context, target, pixel_format.kind, size))
    memory: PixelMemory = laid_out(context, pixel_format, False, dimensions, width, height, depth)
    memory.locate(context, False, data)
    memory.copy_if_listed(context)
    return functools.partial(_replace, target, level, corner, size, memory)


@cython.cfunc
def make_wide(context: Context, texture: Texture) -> None:
    """Let a framebuffer's pixels go into a texture, from now on."""
    image: Image
    if not texture.wide:
        for image in texture.images.values():
            if image.format.wide is not image.format:
                widen_images(texture)
                break
        texture.wide = True


@cython.cfunc
def _is_copied_straight(context: Context, image: Image) -> cython.bint:
    format = image.format
    if image.border or format.block_bytes or format.integer or format.storage in SRGB_STORAGE:
        return False
    return is_read_unchanged(context, format.transfer)


@cython.cfunc
def _copy(
    context: Context,
    texture: Texture,
    face: GLenum,
    level: Integer,
    corner: tuple[int, ...],
    x: Integer,
    y: Integer,
    box: tuple[int, ...],
) -> None:
    """`corner` is where the pixel at x and y would go, and `box` what is visible of the rectangle from there."""
    kind: GLenum = cython.cast(Image, texture.images[face, level]).format.transfer
    corner = (corner[0] + box[0] - x, corner[1] + box[1] - y, corner[2])
    copy_into_texture(context, kind, box, storage_of(context, texture), face, level, corner)


@command("glCopyTexImage1D glCopyTexImage2D", queued=False)
def copy_tex_image(
    context: Context,
    dimensions: FirstDigit,
    target: GLenum,
    level: Integer,
    internalformat: GLenum,
    x: Integer,
    y: Integer,
    width: Integer,
    height: Integer,
    border: Integer,
) -> None:
    """Define one level of the bound texture from the framebuffer."""
    height = height if dimensions > 1 else 1
    kind: GLenum = check_image_target(target, dimensions, False)
    if internalformat <= 4 or internalformat not in FORMATS:
        raise invalid_enum(internalformat, "a named internal format, such as GL_RGBA")
    across, up, _ = _landing(context, target, FORMATS[internalformat].transfer, (width, height, 1))
    image: Image = describe_image(context, kind, level, internalformat, across, up, 1, border).widened()
    admit_image(context, target, level, image)
    check_readable(context, image.format.transfer)
    texture: Texture = mutable_texture(context, kind)
    make_wide(context, texture)
    is_new: cython.bint = not image.is_like(texture.images.get((target, level)))
    if _is_copied_straight(context, image) and not (is_new and context.read_framebuffer.holds(texture)):
        box: tuple[int, ...] = visible_part(context, x, y, width, height)
        if is_new:
            define_blank(context, texture, target, level, image, None, box[2] != width or box[3] != height)
        _copy(context, texture, target, level, (0, 0, 0), x, y, box)
    else:
        define_converted(texture, target, level, image, copied_texels(target, image, x, y, width, height))
    level_written(context, texture, level)


@command("glCopyTexSubImage1D glCopyTexSubImage2D glCopyTexSubImage3D", queued=False)
def copy_tex_sub_image(
    context: Context,
    dimensions: FirstDigit,
    target: GLenum,
    level: Integer,
    xoffset: Integer,
    yoffset: Integer,
    zoffset: Integer,
    x: Integer,
    y: Integer,
    width: Integer,
    height: Integer,
) -> None:
    """Replace part of one level of the bound texture from the framebuffer."""
    height = height if dimensions > 1 else 1
    corner: Any = (xoffset, yoffset, zoffset)
    texture: Texture = bound_texture(context, check_image_target(target, dimensions, False))
    size: Any = (width, height, 1)
    if may_convolve(context, gl.GL_RGBA) and (target, level) in texture.images:
        kind: GLenum = cython.cast(Image, texture.images[target, level]).format.transfer
        size = _landing(context, target if dimensions < 3 else gl.GL_TEXTURE_2D, kind, size)
    image: Image = find_region(context, target, level, corner, size)
    check_readable(context, image.format.transfer)
    make_wide(context, texture)
    if _is_copied_straight(context, image):
        _copy(context, texture, target, level, corner, x, y, visible_part(context, x, y, width, height))
        level_written(context, texture, level)
    else:
        write_converted(texture, target, level, corner, copied_texels(target, image, x, y, width, height))


@command(listed=False)
def glGenerateMipmap(context: Context, target: GLenum) -> None:
    """Make the levels after the base level from it."""
    if target not in BINDINGS or has_one_level(target):
        raise invalid_enum(target, "a target that has mipmaps, such as GL_TEXTURE_2D")
    texture: Texture = bound_texture(context, target)
    if texture.base_image is None:
        raise invalid_operation("the base level needs an image, of the same size and format on every face")
    generate_mipmaps(context, texture)
