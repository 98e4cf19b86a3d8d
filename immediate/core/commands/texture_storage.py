"""Textures whose levels are all made at once, and then keep their size and format (ARB_texture_storage)."""

from __future__ import annotations

import re

from immediate.binding.annotations import FirstDigit, GLenum, Integer
from immediate.core.commands.rules import command
from immediate.core.commands.texture_images import define_blank
from immediate.core.commands.texture_levels import (
    PROXIES,
    admit_image,
    check_image_target,
    describe_image,
    is_offered,
    levels_changed,
    mutable_texture,
)
from immediate.core.device.texture_targets import CUBE_FACES, faces_of
from immediate.core.objects.textures import Image, Texture
from immediate.core.state.context import Context
from immediate.errors import enum_name, invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl


def _check_sized(internal_format: int) -> None:
    """Every format with a size, or with a specific compression, has a digit in its name."""
    if not (is_offered(internal_format) and re.match(r"GL_.*\d", enum_name(internal_format))):
        raise invalid_enum(internal_format, "a sized internal format, such as GL_RGBA8")


def _levels(context: Context, target: int, count: int, internal_format: int, size: list[int]) -> list[Image]:
    """Describe the images. The layers of an array are not halved."""
    halved = {gl.GL_TEXTURE_RECTANGLE: 0, gl.GL_TEXTURE_1D_ARRAY: 1, gl.GL_TEXTURE_2D_ARRAY: 2}.get(target, 3)
    most = max([1, *size[:halved]]).bit_length()
    if count > most:
        raise invalid_operation(f"a texture of this target and size has at most {most} levels")
    sides = ([max(side >> level, 1) for side in size[:halved]] + size[halved:] for level in range(count))
    return [describe_image(context, target, 0, internal_format, x, y, z, 0) for x, y, z in sides]


def _answer_proxy(context: Context, proxy: int, images: list[Image]) -> None:
    admit_image(context, proxy, 0, images[0])
    texture: Texture = context.proxy_textures[proxy]
    fits = (proxy, 0) in texture.images
    texture.images = {(proxy, level): image for level, image in enumerate(images) if fits}


@command("glTexStorage1D glTexStorage2D glTexStorage3D", listed=False)
def tex_storage(
    context: Context,
    dimensions: FirstDigit,
    target: GLenum,
    levels: Integer,
    internalformat: GLenum,
    width: Integer,
    height: Integer,
    depth: Integer,
) -> None:
    """Give the bound texture all of its levels. From then on only their texels can change."""
    faces = faces_of(target)
    if target in CUBE_FACES:
        raise invalid_enum(target, "the target of a whole texture, such as GL_TEXTURE_CUBE_MAP")
    kind = check_image_target(faces[0], dimensions, True)
    _check_sized(internalformat)
    size = [width, height, depth][:dimensions] + [1] * (3 - dimensions)
    if min(levels, *size) < 1:
        raise invalid_value("there must be at least one level, and one texel on each side")
    images = _levels(context, kind, levels, internalformat, size)
    if target in PROXIES:
        _answer_proxy(context, target, images)
        return
    texture = mutable_texture(context, kind)
    if not texture.name:
        raise invalid_operation("texture 0 cannot be made immutable; bind a name from glGenTextures")
    admit_image(context, faces[0], 0, images[0])
    for level, image in enumerate(images):
        for face in faces:
            define_blank(context, texture, face, level, image.widened() if texture.wide else image, None, True)
    for key in [key for key in texture.images if key[1] >= levels]:
        del texture.images[key]
    texture.fixed_levels = levels
    levels_changed(context, texture)
