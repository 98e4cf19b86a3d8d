"""Specifying and reading texture images (OpenGL 2.1, sections 3.8.1, 3.8.2 and 6.1.4)."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from immediate import constants as gl
from immediate.arguments import Array, Data, GLenum, Integer, Memory
from immediate.core.context import current
from immediate.core.operations import check_texture_target
from immediate.errors import enum_name, invalid_enum, invalid_operation, invalid_value, unsupported
from immediate.gl.commands import Action, capturing, command, not_negative, unlisted
from immediate.gl.families import Parameters
from immediate.gl.pixel_formats import PixelFormat, pick_channels
from immediate.gl.texture_objects import announce, bound_texture
from immediate.state.textures import BASE_FORMATS, ONE, STORED_CHANNELS, ZERO, Image, Texture

_UNSUPPORTED_FORMATS = (
    *(gl.GL_DEPTH_COMPONENT, gl.GL_DEPTH_COMPONENT16, gl.GL_DEPTH_COMPONENT24, gl.GL_DEPTH_COMPONENT32),
    *range(gl.GL_SRGB, gl.GL_COMPRESSED_SLUMINANCE_ALPHA + 1),
)
# The base formats that have each component.
_COMPONENTS = {
    **dict.fromkeys(
        (gl.GL_TEXTURE_RED_SIZE, gl.GL_TEXTURE_GREEN_SIZE, gl.GL_TEXTURE_BLUE_SIZE), (gl.GL_RGB, gl.GL_RGBA)
    ),
    gl.GL_TEXTURE_ALPHA_SIZE: (gl.GL_ALPHA, gl.GL_LUMINANCE_ALPHA, gl.GL_RGBA),
    gl.GL_TEXTURE_LUMINANCE_SIZE: (gl.GL_LUMINANCE, gl.GL_LUMINANCE_ALPHA),
    gl.GL_TEXTURE_INTENSITY_SIZE: (gl.GL_INTENSITY,),
    gl.GL_TEXTURE_DEPTH_SIZE: (),
    gl.GL_TEXTURE_COMPRESSED: (),
}
_SHAPE = (gl.GL_TEXTURE_WIDTH, gl.GL_TEXTURE_HEIGHT, gl.GL_TEXTURE_DEPTH, gl.GL_TEXTURE_BORDER)
# Table 6.1: reading gives luminance and intensity in red alone.
_READ_CHANNELS = {
    gl.GL_LUMINANCE: (0, ZERO, ZERO, ONE),
    gl.GL_LUMINANCE_ALPHA: (0, ZERO, ZERO, 3),
    gl.GL_INTENSITY: (0, ZERO, ZERO, ONE),
}

TEX_LEVEL_PARAMETER = Parameters(
    "a texture level parameter", dict.fromkeys((*_SHAPE, *_COMPONENTS, gl.GL_TEXTURE_INTERNAL_FORMAT), 1)
)


def _check_level(level: int) -> None:
    if not 0 <= level < current().backend.largest_texture.bit_length():
        raise invalid_value(f"there is no level {level}")


def _describe(level: int, internal_format: int, width: int, height: int, border: int) -> Image:
    _check_level(level)
    if internal_format in _UNSUPPORTED_FORMATS:
        raise unsupported(f"{enum_name(internal_format)} textures")
    if internal_format not in BASE_FORMATS:
        raise invalid_value(f"{enum_name(internal_format)} is not an internal format, such as GL_RGBA")
    if border not in (0, 1):
        raise invalid_value("the border must be 0 or 1")
    not_negative(width=width - 2 * border, height=height - 2 * border)
    return Image(width - 2 * border, height - 2 * border, internal_format, border)


def _fits(level: int, image: Image) -> bool:
    return max(image.width, image.height) <= current().backend.largest_texture >> level


def _check_size(level: int, image: Image) -> None:
    if not _fits(level, image):
        raise invalid_value(
            f"level {level} may have at most {current().backend.largest_texture >> level} texels a side"
        )


def _color_format(format: int, type: int) -> PixelFormat:
    if format == gl.GL_STENCIL_INDEX:
        raise invalid_enum(format, "a format for textures")
    pixel_format = PixelFormat(format, type)
    if format == gl.GL_DEPTH_COMPONENT:
        raise invalid_operation("GL_DEPTH_COMPONENT does not fit a colour texture")
    return pixel_format


def _store(texture: Texture, level: int, texels: Array, corner: tuple[int, int] | None) -> None:
    """Write RGBA bytes into a level, and rebuild the levels after it if GL_GENERATE_MIPMAP asks for that."""
    context, store = current(), current().backend.textures
    context.flush()
    texture.storage = texture.storage or store.create()
    store.write(
        texture.storage, level, pick_channels(texels, STORED_CHANNELS[texture.images[level].base_format]), corner
    )
    generate = texture.setting(gl.GL_GENERATE_MIPMAP) and level == texture.setting(gl.GL_TEXTURE_BASE_LEVEL)
    mipmaps = texture.mipmaps() if generate else {}
    texture.images |= mipmaps
    if mipmaps or corner is None:
        announce(texture)
    if mipmaps:
        store.generate_mipmaps(texture.storage)


def _define(level: int, image: Image, texels: Array) -> None:
    texture = bound_texture(gl.GL_TEXTURE_2D)
    texture.images[level] = image
    _store(
        texture,
        level,
        texels[image.border : image.border + image.height, image.border : image.border + image.width],
        None,
    )


def _region(level: int, x: int, y: int, width: int, height: int) -> Image:
    """Check that a rectangle lies in a level of the bound texture, and return the level."""
    _check_level(level)
    image = bound_texture(gl.GL_TEXTURE_2D).images.get(level)
    if image is None:
        raise invalid_operation(f"level {level} has no image yet; define it with glTexImage2D")
    if min(x, y) < -image.border or x + width > image.width + image.border or y + height > image.height + image.border:
        raise invalid_value(f"the rectangle does not lie within the level's {image.width} x {image.height} texels")
    return image


def _replace(level: int, x: int, y: int, texels: Array) -> None:
    image = _region(level, x, y, texels.shape[1], texels.shape[0])
    texels = texels[max(-y, 0) : image.height - y, max(-x, 0) : image.width - x]  # Without the border.
    if texels.size:
        _store(bound_texture(gl.GL_TEXTURE_2D), level, texels, (max(x, 0), max(y, 0)))


def _read_framebuffer(x: int, y: int, width: int, height: int) -> Array:
    current().flush()
    return current().backend.framebuffer.read(x, y, width, height)


@capturing
def glTexImage2D(
    target: GLenum,
    level: Integer,
    internalformat: GLenum,
    width: Integer,
    height: Integer,
    border: Integer,
    format: GLenum,
    type: GLenum,
    pixels: Data,
) -> Action:
    """Define one level of the bound texture. With no `pixels`, its texels are zero."""
    if target != gl.GL_PROXY_TEXTURE_2D:
        check_texture_target(target)
    image, pixel_format = _describe(level, internalformat, width, height, border), _color_format(format, type)
    if target == gl.GL_PROXY_TEXTURE_2D:
        # A proxy only asks whether the image would fit. It is answered at once, and no list stores it.
        current().proxy_texture.images.pop(level, None)
        current().proxy_texture.images |= {level: image} if _fits(level, image) else {}
        return lambda: None
    _check_size(level, image)
    if Memory.is_null(pixels):
        return functools.partial(_define, level, image, np.zeros((height, width, 4), np.uint8))
    return functools.partial(_define, level, image, pixel_format.unpack(pixels, width, height))


@capturing
def glTexSubImage2D(
    target: GLenum,
    level: Integer,
    xoffset: Integer,
    yoffset: Integer,
    width: Integer,
    height: Integer,
    format: GLenum,
    type: GLenum,
    pixels: Data,
) -> Action:
    """Replace a rectangle of one level of the bound texture."""
    check_texture_target(target)
    not_negative(width=width, height=height)
    _check_size(0, Image(width - 2, height - 2, gl.GL_RGBA, 1))
    return functools.partial(
        _replace, level, xoffset, yoffset, _color_format(format, type).unpack(pixels, width, height)
    )


@command
def glCopyTexImage2D(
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
    check_texture_target(target)
    if internalformat <= 4:
        raise invalid_enum(internalformat, "a named internal format, such as GL_RGBA")
    image = _describe(level, internalformat, width, height, border)
    _check_size(level, image)
    _define(level, image, _read_framebuffer(x, y, width, height))


@command
def glCopyTexSubImage2D(
    target: GLenum,
    level: Integer,
    xoffset: Integer,
    yoffset: Integer,
    x: Integer,
    y: Integer,
    width: Integer,
    height: Integer,
) -> None:
    """Replace a rectangle of one level of the bound texture from the framebuffer."""
    check_texture_target(target)
    not_negative(width=width, height=height)
    _region(level, xoffset, yoffset, width, height)
    _replace(level, xoffset, yoffset, _read_framebuffer(x, y, width, height))


@unlisted
def glGetTexImage(
    target: GLenum, level: Integer, format: GLenum, type: GLenum, array: Data = None, outputType: Any = bytes
) -> Any:
    """Read one level of the bound texture. The result has the same forms as glReadPixels's."""
    texture = bound_texture(target)
    _check_level(level)
    pixel_format = _color_format(format, type)
    image = texture.images.get(level)
    texels = np.zeros((0, 0, 4), np.uint8)
    if image and image.width and image.height:
        texels = current().backend.textures.read(texture.storage, level, image.width, image.height)
        texels = pick_channels(texels, _READ_CHANNELS.get(image.base_format, STORED_CHANNELS[image.base_format]))
        texels = np.pad(texels, [(image.border, image.border)] * 2 + [(0, 0)], mode="edge")
    return pixel_format.pack(texels, array, outputType is bytes, (texels.shape[1], texels.shape[0]))


def get_tex_level_parameter(target: int, level: int, name: int) -> list[float]:
    texture = current().proxy_texture if target == gl.GL_PROXY_TEXTURE_2D else bound_texture(target)
    _check_level(level)
    image = texture.images.get(level)
    if name == gl.GL_TEXTURE_INTERNAL_FORMAT:
        compressed = image and "COMPRESSED" in enum_name(image.internal_format)  # Such a request is only a hint.
        return [1 if not image else image.base_format if compressed else image.internal_format]
    if not image:
        return [0]
    if name in _COMPONENTS:
        return [8 * (image.base_format in _COMPONENTS[name])]
    return [(image.width + 2 * image.border, image.height + 2 * image.border, 1, image.border)[_SHAPE.index(name)]]
