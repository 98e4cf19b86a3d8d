"""Reading texture images and their parameters (OpenGL 2.1, sections 6.1.3 and 6.1.4)."""

from __future__ import annotations

from collections.abc import Container
from typing import Any

import numpy as np

from immediate.binding.annotations import GLenum, Integer
from immediate.binding.answers import Answer
from immediate.binding.arguments import Data
from immediate.core.commands.compressed_textures import compressed_size
from immediate.core.commands.rules import command, one_of
from immediate.core.commands.texture_conversion import read_level
from immediate.core.commands.texture_levels import (
    IMAGE_FACES,
    PROXIES,
    border_along,
    check_fits_format,
    check_level,
    storage_of,
)
from immediate.core.commands.texture_objects import bound_texture
from immediate.core.device.textures import dimensions_of, target_of
from immediate.core.families import Family
from immediate.core.objects.textures import UNFILTERED, Image, Texture, new_image
from immediate.core.pixels.pixel_arrays import encode_into
from immediate.core.pixels.pixel_formats import INDEXES, LUMINANCE, Pixels, pick_channels, pixel_format_of
from immediate.core.pixels.pixel_memory import packed_into, pixel_buffer, pixel_bytes
from immediate.core.pixels.texture_formats import BUFFER_FORMATS, COMPONENTS, FORMATS, GENERIC_COMPRESSED, ZERO
from immediate.core.state.context import Context, current
from immediate.errors import invalid_enum, invalid_operation
from immediate.generated import constants as gl

_CORE_BASES = (gl.GL_RED, gl.GL_RG, gl.GL_RGB, gl.GL_RGBA, gl.GL_DEPTH_COMPONENT)
_CHANNELS = ("RED", "GREEN", "BLUE", "ALPHA")
_SIDES = (gl.GL_TEXTURE_WIDTH, gl.GL_TEXTURE_HEIGHT, gl.GL_TEXTURE_DEPTH)
_COMPONENTS = {getattr(gl, f"GL_TEXTURE_{component}_SIZE"): component for component in COMPONENTS}
_TYPES = {getattr(gl, f"GL_TEXTURE_{component}_TYPE"): component for component in COMPONENTS if component != "STENCIL"}
_OTHERS = (
    *(gl.GL_TEXTURE_BORDER, gl.GL_TEXTURE_INTERNAL_FORMAT, gl.GL_TEXTURE_COMPRESSED, gl.GL_TEXTURE_SHARED_SIZE),
    *(gl.GL_TEXTURE_SAMPLES, gl.GL_TEXTURE_FIXED_SAMPLE_LOCATIONS),
)
_ALONE = (gl.GL_TEXTURE_COMPRESSED_IMAGE_SIZE, gl.GL_TEXTURE_BUFFER_DATA_STORE_BINDING)

TEX_LEVEL_PARAMETER = Family(
    "a texture level parameter",
    dict.fromkeys((*_SIDES, *_COMPONENTS, *_TYPES, *_OTHERS, *_ALONE), 1),
)


def _find(face: int, level: int, faces: Container[int] = IMAGE_FACES) -> tuple[Texture, Image | None]:
    texture = bound_texture(current(), target_of(one_of(face, faces, "a texture target, or a face of a cube")))
    check_level(current(), texture.target, level)
    if texture.buffer:
        width = len(texture.buffer.data) // BUFFER_FORMATS[texture.buffer_format]
        return texture, new_image(width, 1, 1, texture.buffer_format, FORMATS[texture.buffer_format], 0)
    return texture, texture.images.get((face, level))


def _outer_size(face: int, image: Image) -> tuple[int, ...]:
    return tuple(side + 2 * border_along(face, image, axis) for axis, side in enumerate(image.size))


@command(listed=False)
def glGetTexImage(
    context: Context,
    target: GLenum,
    level: Integer,
    format: GLenum,
    type: GLenum,
    array: Data = None,
    outputType: Any = bytes,
) -> Any:
    """Read one level of the bound texture. The result has the same forms as glReadPixels's."""
    texture, image = _find(target, level)
    if format in INDEXES:
        raise invalid_enum(format, "a format for reading textures")
    pixel_format = pixel_format_of(format, type)
    size: tuple[int, ...] = (0, 0, 0)
    if image and all(image.size):
        check_fits_format(image, pixel_format.kind)
        if format == gl.GL_DEPTH_STENCIL != image.format.base:
            raise invalid_operation("the texture has no stencil values")
        size = _outer_size(target, image)
    memory, result = packed_into(context, pixel_format, array, size[: dimensions_of(target)], outputType is bytes)
    if not image or not all(size):
        return result
    if pixel_format.in_core and memory.suits_driver() and image.format.base in _CORE_BASES and not image.border:
        context.flush()
        context.backend.textures.read(storage_of(context, texture), target, level, format, memory)
        return result
    values = read_level(texture, target, level, image)
    if LUMINANCE in pixel_format.channels:  # Unlike glReadPixels, this takes red alone.
        values = pick_channels(values, (0, ZERO, ZERO, 3))
    encode_into(memory, Pixels(pixel_format.kind, values[..., :1] if format == gl.GL_DEPTH_COMPONENT else values))
    return result


def _compressed_size(image: Image | None) -> int:
    if not image or not image.format.block_bytes:
        raise invalid_operation("the level is not compressed")
    return compressed_size(image.internal_format, image.size)


@command(listed=False)
def glGetCompressedTexImage(context: Context, target: GLenum, level: Integer, img: Data = None) -> Any:
    """Read the blocks of a compressed level."""
    texture, image = _find(target, level)
    length = _compressed_size(image)
    blocks = context.backend.textures.read_blocks(storage_of(context, texture), target, level, length)
    if img is None and not pixel_buffer(context, True):
        return blocks
    pixel_bytes(context, True, img, length, np.uint8, False)[:] = blocks
    return img


def _bits(texture: Texture | None, face: int, level: int, image: Image, component: str) -> int:
    format, store = image.format, current().backend.textures
    if format.base not in COMPONENTS[component]:
        return 0
    if component not in ("DEPTH", "STENCIL"):
        channel = _CHANNELS.index(component) if component in _CHANNELS else 0
        component = _CHANNELS[format.places[channel]]
    name = getattr(gl, f"GL_TEXTURE_{component}_SIZE")
    if texture and texture.storage and all(image.size) and not format.block_bytes:
        return store.level_parameter(texture.storage, face, level, name)
    return store.bits(format.storage, format.transfer, name)


def _level_parameter(face: int, level: int, name: int) -> list[float]:
    if face in PROXIES:
        check_level(current(), PROXIES[face], level)
        proxy = current().proxy_textures.get(face)
        texture, image, buffer = None, proxy.images.get((face, level)) if proxy else None, None
    else:
        texture, image = _find(face, level, (*IMAGE_FACES, *UNFILTERED))
        buffer = texture.buffer
    if name == gl.GL_TEXTURE_BUFFER_DATA_STORE_BINDING:
        return [buffer.name if buffer else 0]
    if name == gl.GL_TEXTURE_COMPRESSED_IMAGE_SIZE:
        return [_compressed_size(None if face in PROXIES else image)]
    if not image:
        return [name in (gl.GL_TEXTURE_INTERNAL_FORMAT, gl.GL_TEXTURE_FIXED_SAMPLE_LOCATIONS)]
    if name in _TYPES:
        return [image.format.numbers if image.format.base in COMPONENTS[_TYPES[name]] else gl.GL_NONE]
    if name in _COMPONENTS:
        return [_bits(texture, face, level, image, _COMPONENTS[name])]
    if name in _SIDES:
        return [_outer_size(PROXIES.get(face, face), image)[_SIDES.index(name)]]
    reported = image.format.base if image.internal_format in GENERIC_COMPRESSED else image.internal_format
    shared = 5 if image.internal_format == gl.GL_RGB9_E5 else 0
    others = (image.border, reported, bool(image.format.block_bytes), shared, image.samples, image.fixed_samples)
    return [others[_OTHERS.index(name)]]


@command("glGetTexLevelParameterfv glGetTexLevelParameteriv", listed=False, family=TEX_LEVEL_PARAMETER)
def get_tex_level_parameter(context: Context, target: GLenum, level: Integer, pname: GLenum) -> Answer:
    """Return a parameter of one level of the bound texture."""
    return context.answer.of(_level_parameter(target, level, pname))
