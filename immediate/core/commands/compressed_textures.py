"""Specifying compressed texture images (OpenGL 2.1, section 3.8.3)."""

import functools
from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Action, FirstDigit, GLenum, Integer
from immediate.binding.arguments import DTYPES, Data
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.commands.texture_levels import (
    COMPRESSIBLE,
    admit_image,
    check_image_target,
    describe_image,
    find_region,
    is_offered,
    level_defined,
    level_written,
    mutable_texture,
    storage_of,
)
from immediate.core.commands.texture_objects import bound_texture, prepare_change
from immediate.core.device.texture_targets import target_of
from immediate.core.formats.texture_formats import FORMATS
from immediate.core.objects.textures import Image, Texture
from immediate.core.pixels.pixel_memory import copied_values, is_absent
from immediate.core.state.context import Context, current
from immediate.errors import invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl

_BYTE = DTYPES[gl.GL_UNSIGNED_BYTE]
_INTEGERS = (int, np.integer)


@cython.cfunc
def compressed_size(internal_format: GLenum, size: tuple[int, ...]) -> Any:
    """The sides may be so long that only Python's integers hold the result."""
    return (size[0] + 3 >> 2) * (size[1] + 3 >> 2) * size[2] * FORMATS[internal_format].block_bytes


@cython.cfunc
def _check_blocks(target: GLenum, internal_format: GLenum) -> None:
    if not (is_offered(internal_format) and FORMATS[internal_format].block_bytes):
        raise invalid_enum(internal_format, "a specific compressed format, such as GL_COMPRESSED_RGBA_S3TC_DXT5_EXT")
    one_of(target, COMPRESSIBLE, "a target that can be compressed")


@cython.cfunc
def _split(length: Data, data: Data, due: int) -> Data:
    """Return the data, whose length PyOpenGL leaves out. Check the length if it is given."""
    if data is None and not isinstance(length, _INTEGERS):
        return length
    if length != due:
        raise invalid_value(f"imageSize is wrong: an image of this format and size has {due} bytes")
    return data


def _define_blocks(face: GLenum, level: Integer, image: Image, blocks: bytes) -> None:
    context: Context = current()
    texture: Texture = mutable_texture(context, target_of(face))
    prepare_change(context, texture)
    name: cython.uint = storage_of(context, texture)
    context.backend.textures.write_blocks(name, face, level, image.internal_format, None, image.size, blocks)
    level_defined(context, texture, face, level, image)
    level_written(context, texture, level)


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
    kind: GLenum = check_image_target(target, dimensions, True)
    _check_blocks(kind, internalformat)
    depth = depth if dimensions > 2 else 1
    image: Image = describe_image(context, kind, level, internalformat, width, height, depth, border)
    due = compressed_size(internalformat, image.size)
    data = _split(length, data, due)
    if not admit_image(context, target, level, image):
        return None
    blocks = bytes(due) if is_absent(context, data) else copied_values(context, data, due, _BYTE)
    return functools.partial(_define_blocks, target, level, image, blocks)


def _replace_blocks(
    face: GLenum, level: Integer, corner: tuple[int, ...], size: tuple[int, ...], format: GLenum, blocks: bytes
) -> None:
    context: Context = current()
    if find_region(context, face, level, corner, size).internal_format != format:
        raise invalid_operation("the format must be the internal format that this texture level was defined with")
    texture: Texture = bound_texture(context, target_of(face))
    prepare_change(context, texture)
    context.backend.textures.write_blocks(storage_of(context, texture), face, level, format, corner, size, blocks)
    level_written(context, texture, level)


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
    depth = depth if dimensions > 2 else 1
    size: Any = (width, height, depth)
    _check_blocks(check_image_target(target, dimensions, False), format)
    not_negative(min(width, height, depth), "size")
    due = compressed_size(format, size)
    blocks = copied_values(context, _split(length, data, due), due, _BYTE)
    return functools.partial(_replace_blocks, target, level, (xoffset, yoffset, zoffset), size, format, blocks)
