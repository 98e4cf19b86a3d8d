"""Specifying compressed texture images (OpenGL 2.1, section 3.8.3)."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np

from immediate.binding.annotations import Action, FirstDigit, GLenum, Integer
from immediate.binding.arguments import Data
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.commands.texture_levels import (
    COMPRESSIBLE,
    admit_image,
    check_image_target,
    describe_image,
    find_region,
    has_s3tc,
    level_defined,
    level_written,
    storage_of,
)
from immediate.core.commands.texture_objects import bound_texture, prepare_change
from immediate.core.device.textures import dimensions_of, target_of
from immediate.core.objects.textures import Image
from immediate.core.pixels.pixel_memory import is_absent, pixel_bytes
from immediate.core.pixels.texture_formats import FORMATS, RGTC, S3TC
from immediate.core.state.context import Context, current
from immediate.errors import invalid_operation, invalid_value


def compressed_size(internal_format: int, size: Sequence[int]) -> int:
    return -(-size[0] // 4) * -(-size[1] // 4) * size[2] * FORMATS[internal_format].block_bytes


def _check_blocks(target: int, internal_format: int) -> None:
    one_of(internal_format, RGTC | S3TC if has_s3tc() else RGTC, "a specific compressed format, such as an S3TC one")
    one_of(target, COMPRESSIBLE, "a target that can be compressed")


def _split(length: Data, data: Data, due: int) -> Data:
    """Return the data, whose length PyOpenGL leaves out. Check the length if it is given."""
    if data is None and not isinstance(length, int | np.integer):
        return length
    if length != due:
        raise invalid_value(f"an image of this format and size has {due} bytes")
    return data


def _define_blocks(face: int, level: int, image: Image, blocks: bytes) -> None:
    context, count = current(), dimensions_of(face)
    texture = bound_texture(context, target_of(face))
    prepare_change(context, texture)
    function, leading = f"glCompressedTexImage{count}D", (level, image.internal_format, *image.size[:count], 0)
    context.backend.textures.write_blocks(storage_of(context, texture), face, function, leading, blocks)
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
    kind = check_image_target(target, dimensions, True)
    _check_blocks(kind, internalformat)
    image = describe_image(context, kind, level, internalformat, width, height, depth if dimensions > 2 else 1, border)
    data = _split(length, data, due := compressed_size(internalformat, image.size))
    if not admit_image(context, target, level, image):
        return None
    blocks = bytes(due if is_absent(context, data) else pixel_bytes(context, False, data, due, np.uint8, False).data)
    return functools.partial(_define_blocks, target, level, image, blocks)


def _replace_blocks(
    face: int, level: int, corner: tuple[int, ...], size: tuple[int, ...], format: int, blocks: bytes
) -> None:
    context, count = current(), dimensions_of(face)
    if find_region(context, face, level, corner, size).internal_format != format:
        raise invalid_operation("the level has another format")
    texture = bound_texture(context, target_of(face))
    prepare_change(context, texture)
    function, leading = f"glCompressedTexSubImage{count}D", (level, *corner[:count], *size[:count], format)
    context.backend.textures.write_blocks(storage_of(context, texture), face, function, leading, blocks)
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
    size = (width, height, depth if dimensions > 2 else 1)
    _check_blocks(check_image_target(target, dimensions, False), format)
    not_negative(min(size), "size")
    due = compressed_size(format, size)
    blocks = pixel_bytes(context, False, _split(length, data, due), due, np.uint8, False).tobytes()
    return functools.partial(_replace_blocks, target, level, (xoffset, yoffset, zoffset), size, format, blocks)
