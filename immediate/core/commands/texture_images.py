"""Specifying texture images (OpenGL 2.1, sections 3.8.1 to 3.8.3).

A `corner` or a `size` has one number for each of the command's dimensions.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence

import numpy as np

from immediate.binding.annotations import Action, FirstDigit, GLenum, Integer
from immediate.binding.arguments import Data
from immediate.core.commands import texture_levels as levels
from immediate.core.commands.pixel_transfer import changes_colors, transfer
from immediate.core.commands.pixels import check_readable, read_format, read_visible, visible_part
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.commands.texture_objects import bound_texture
from immediate.core.device.textures import target_of
from immediate.core.objects.textures import ONE_LEVEL, Image
from immediate.core.pixels.pixel_formats import PixelFormat, Pixels
from immediate.core.pixels.pixel_memory import is_absent, pixel_bytes, unpack
from immediate.core.pixels.texture_formats import FORMATS, RGTC, S3TC
from immediate.core.state.context import Context, current
from immediate.core.state.table import BINDINGS
from immediate.errors import invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl

_SRGB = (gl.GL_SRGB8, gl.GL_SRGB8_ALPHA8)


def _pixel_format(format: int, type: int) -> PixelFormat:
    if format == gl.GL_STENCIL_INDEX:
        raise invalid_enum(format, "a format for textures")
    return PixelFormat(format, type)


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
    """Define one level of the bound texture. With no pixels, its texels are zero."""
    size = (width, height, depth)[:dimensions]
    kind, pixel_format = levels.check_face(target, len(size), proxy=True), _pixel_format(format, type)
    image = levels.describe(kind, level, internalformat, size, border)
    levels.check_fits_format(image, pixel_format.kind)
    if not levels.admit(target, level, image):
        return None
    pixels = None if is_absent(data) else unpack(pixel_format, data, size)
    return lambda: levels.define(target, level, image, pixels and transfer(pixels, clamps=False))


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
    corner = (xoffset, yoffset, zoffset)[:dimensions]
    size = (width, height, depth)[:dimensions]
    levels.check_face(target, len(size))
    not_negative(min(size), "size")
    pixel_format = _pixel_format(format, type)
    if context.compiling is None:
        levels.find_region(target, level, corner, size)  # A box that is too large is a GL error, whatever the data.
    pixels = unpack(pixel_format, data, size)
    return lambda: levels.replace(target, level, corner, transfer(pixels, clamps=False))


def _read(image: Image, x: int, y: int, width: int, height: int) -> Pixels:
    """Read the framebuffer for a level. What lies outside it is undefined, and is zero here."""
    left, bottom, across, up = box = visible_part(x, y, width, height)
    format, visible = read_visible(image.format.transfer, box)
    values = np.zeros((1, height, width, visible.shape[-1]), visible.dtype)
    values[:, bottom - y : bottom - y + up, left - x : left - x + across] = visible
    return Pixels(format, values)


@command("glCopyTexImage1D glCopyTexImage2D")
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
    size = (width, height)[:dimensions]
    kind = levels.check_face(target, len(size))
    if internalformat <= 4 or internalformat not in FORMATS:
        raise invalid_enum(internalformat, "a named internal format, such as GL_RGBA")
    image = levels.describe(kind, level, internalformat, size, border)
    levels.admit(target, level, image)
    check_readable(image.format.transfer)
    if not border and bound_texture(context, kind).images.get((target, level)) == image:
        copy_tex_sub_image(context, dimensions, target, level, 0, 0, 0, x, y, width, height)
    else:
        levels.define(target, level, image, _read(image, x, y, size[0], (*size, 1)[1]))


@command("glCopyTexSubImage1D glCopyTexSubImage2D glCopyTexSubImage3D")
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
    corner = (xoffset, yoffset, zoffset)[:dimensions]
    texture = bound_texture(context, levels.check_face(target, len(corner)))
    height = height if dimensions > 1 else 1
    image = levels.find_region(target, level, corner, (width, height, 1))
    format = image.format
    check_readable(format.transfer)
    plain = format.transfer == gl.GL_RGBA and not (image.border or format.block_bytes or format.storage in _SRGB)
    unchanged = (held := read_format()) and held.base in (gl.GL_RGB, gl.GL_RGBA) and not changes_colors()
    if plain and unchanged and width and height and visible_part(x, y, width, height) == (x, y, width, height):
        context.flush()
        with context.backend.framebuffer.reading(x + width, y + height):
            context.backend.textures.copy(levels.storage_of(texture, target, level), corner, x, y, width, height)
        levels.level_written(texture, level)
    else:
        levels.replace(target, level, corner, _read(image, x, y, width, height))


def compressed_size(internal_format: int, size: Sequence[int]) -> int:
    return -(-size[0] // 4) * -(-size[1] // 4) * math.prod(size[2:]) * FORMATS[internal_format].block_bytes


def _check_blocks(target: int, internal_format: int) -> None:
    one_of(
        internal_format, RGTC | S3TC if levels.has_s3tc() else RGTC, "a specific compressed format, such as an S3TC one"
    )
    one_of(target, levels.COMPRESSIBLE, "a target that can be compressed")


def _split(length: Data, data: Data, due: int) -> Data:
    """Return the data, whose length PyOpenGL leaves out. Check the length if it is given."""
    if data is None and not isinstance(length, int | np.integer):
        return length
    if length != due:
        raise invalid_value(f"an image of this format and size has {due} bytes")
    return data


@command("glCompressedTexImage1D glCompressedTexImage2D glCompressedTexImage3D")
def compressed_tex_image(
    context: Context,
    dimensions: FirstDigit,
    target: GLenum,
    level: Integer,
    internalformat: GLenum,
    width: Integer,
    height: Integer,
    depth: Integer,
    border: Integer,
    length: Data,
    data: Data = None,
) -> Action:
    """Define one level of the bound texture from compressed blocks. Their size may be left out."""
    size = (width, height, depth)[:dimensions]
    kind = levels.check_face(target, len(size), proxy=True)
    _check_blocks(kind, internalformat)
    image = levels.describe(kind, level, internalformat, size, border)
    data = _split(length, data, due := compressed_size(internalformat, size))
    if not levels.admit(target, level, image):
        return None
    blocks = bytes(due) if is_absent(data) else pixel_bytes("UNPACK", data, due, np.uint8).tobytes()

    def define() -> None:
        texture = bound_texture(current(), kind)
        current().flush()
        current().backend.textures.write_blocks(
            levels.storage_of(texture, target, level), None, size, internalformat, blocks
        )
        levels.level_defined(texture, target, level, image)

    return define


def _replace_blocks(
    face: int, level: int, corner: Sequence[int], size: Sequence[int], format: int, blocks: bytes
) -> None:
    if levels.find_region(face, level, corner, size).internal_format != format:
        raise invalid_operation("the level has another format")
    texture = bound_texture(current(), target_of(face))
    current().flush()
    current().backend.textures.write_blocks(levels.storage_of(texture, face, level), corner, size, format, blocks)
    levels.level_written(texture, level)


@command("glCompressedTexSubImage1D glCompressedTexSubImage2D glCompressedTexSubImage3D")
def compressed_tex_sub_image(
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
    length: Data,
    data: Data = None,
) -> Action:
    """Replace compressed blocks in one level of the bound texture. Their size may be left out."""
    corner = (xoffset, yoffset, zoffset)[:dimensions]
    size = (width, height, depth)[:dimensions]
    _check_blocks(levels.check_face(target, len(size)), format)
    not_negative(min(size), "size")
    due = compressed_size(format, size)
    blocks = pixel_bytes("UNPACK", _split(length, data, due), due, np.uint8).tobytes()
    return functools.partial(_replace_blocks, target, level, corner, size, format, blocks)


@command(listed=False)
def glGenerateMipmap(context: Context, target: GLenum) -> None:
    """Make the levels after the base level from it."""
    texture = bound_texture(context, one_of(target, BINDINGS.keys() - ONE_LEVEL, "a target that has mipmaps"))
    if not texture.base_image:
        raise invalid_operation("the base level needs an image, of the same size and format on every face")
    levels.generate_mipmaps(texture)
