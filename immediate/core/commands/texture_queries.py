"""Reading texture images and their parameters (OpenGL 2.1, sections 6.1.3 and 6.1.4)."""

from __future__ import annotations

from collections.abc import Container
from typing import Any

import numpy as np

from immediate.binding.annotations import GLenum, Integer
from immediate.binding.answers import Answer
from immediate.binding.arguments import Data, normalize
from immediate.core.commands import texture_levels as levels
from immediate.core.commands.rules import command, one_of
from immediate.core.commands.texture_images import compressed_size
from immediate.core.commands.texture_objects import bound_texture
from immediate.core.device.textures import dimensions, target_of
from immediate.core.families import Family
from immediate.core.objects.textures import UNFILTERED, Image, Texture
from immediate.core.pixels.pixel_formats import INDEXES, LUMINANCE, PixelFormat, Pixels, driver_array, pick_channels
from immediate.core.pixels.pixel_memory import pack, pixel_buffer, pixel_bytes
from immediate.core.pixels.texture_formats import BUFFER_FORMATS, COMPONENTS, GENERIC_COMPRESSED, READ_CHANNELS, ZERO
from immediate.core.state.context import Context, current
from immediate.errors import invalid_enum, invalid_operation
from immediate.generated import constants as gl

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


def _find(face: int, level: int, faces: Container[int] = levels.ALL_FACES) -> tuple[Texture, Image | None]:
    texture = bound_texture(current(), target_of(one_of(face, faces, "a texture target, or a face of a cube")))
    levels.check_level(texture.target, level)
    if texture.buffer:
        width = len(texture.buffer.data) // BUFFER_FORMATS[texture.buffer_format]
        return texture, Image((width, 1, 1), texture.buffer_format, 0)
    return texture, texture.images.get((face, level))


def _read(texture: Texture, face: int, level: int, image: Image) -> Pixels:
    format = image.format
    deep = format.storage not in (gl.GL_RGBA8, gl.GL_RGB8)
    texels = driver_array(format.transfer, deep, image.size, signed=format.numbers == gl.GL_INT)
    current().flush()
    current().backend.textures.read(levels.storage_of(texture, face, level), format.transfer, texels)
    values = Pixels.from_driver(format.transfer, texels).values
    if image.border:
        x, y, z = levels.borders(face, image)
        inner, values = normalize(values), np.pad(normalize(values), [(z, z), (y, y), (x, x), (0, 0)], mode="edge")
        values[:] = normalize(texture.bordered.get((face, level), values))
        values[z : z + image.size[2], y : y + image.size[1], x : x + image.size[0]] = inner
    return Pixels(
        format.transfer, pick_channels(values, READ_CHANNELS[format.base]) if format.base in READ_CHANNELS else values
    )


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
    pixel_format = PixelFormat(format, type)
    pixels = Pixels.from_driver(pixel_format.kind, driver_array(pixel_format.kind, False, (0, 0, 0)))
    if image and all(image.size):
        levels.check_fits_format(image, pixel_format.kind)
        if format == gl.GL_DEPTH_STENCIL != image.format.base:
            raise invalid_operation("the texture has no stencil values")
        values = _read(texture, target, level, image).values
        if LUMINANCE in pixel_format.channels:  # Unlike glReadPixels, this takes red alone.
            values = pick_channels(values, (0, ZERO, ZERO, 3))
        pixels = Pixels(pixel_format.kind, values[..., :1] if format == gl.GL_DEPTH_COMPONENT else values)
    size = pixels.values.shape[2::-1][: dimensions(target)]
    return pack(
        pixel_format, pixels, array, size, outputType is bytes, ... if pixels.values.size else np.s_[:0, :0, :0]
    )


def _compressed_size(image: Image | None) -> int:
    if not image or not image.format.block_bytes:
        raise invalid_operation("the level is not compressed")
    return compressed_size(image.internal_format, image.size)


@command(listed=False)
def glGetCompressedTexImage(context: Context, target: GLenum, level: Integer, img: Data = None) -> Any:
    """Read the blocks of a compressed level."""
    texture, image = _find(target, level)
    length = _compressed_size(image)
    blocks = context.backend.textures.read_blocks(levels.storage_of(texture, target, level), length)
    if img is None and not pixel_buffer("PACK"):
        return blocks
    pixel_bytes("PACK", img, length, np.uint8)[:] = blocks
    return img


def _bits(image: Image, component: str) -> int:
    format = image.format
    if format.base not in COMPONENTS[component]:
        return 0
    stored = "RED" if component in ("LUMINANCE", "INTENSITY") else component
    return current().backend.textures.bits(format.storage, format.transfer, getattr(gl, f"GL_TEXTURE_{stored}_SIZE"))


def _level_parameter(face: int, level: int, name: int) -> list[float]:
    if face in levels.PROXIES:
        levels.check_level(levels.PROXIES[face], level)
        proxy = current().proxy_textures.get(face)
        image, buffer = proxy.images.get((face, level)) if proxy else None, None
    else:
        texture, image = _find(face, level, (*levels.ALL_FACES, *UNFILTERED))
        buffer = texture.buffer
    if name == gl.GL_TEXTURE_BUFFER_DATA_STORE_BINDING:
        return [buffer.name if buffer else 0]
    if name == gl.GL_TEXTURE_COMPRESSED_IMAGE_SIZE:
        return [_compressed_size(None if face in levels.PROXIES else image)]
    if not image:
        return [name in (gl.GL_TEXTURE_INTERNAL_FORMAT, gl.GL_TEXTURE_FIXED_SAMPLE_LOCATIONS)]
    if name in _TYPES:
        return [image.format.numbers if image.format.base in COMPONENTS[_TYPES[name]] else gl.GL_NONE]
    if name in _COMPONENTS:
        return [_bits(image, _COMPONENTS[name])]
    if name in _SIDES:
        axis = _SIDES.index(name)
        return [image.size[axis] + 2 * levels.borders(levels.PROXIES.get(face, face), image)[axis]]
    reported = image.format.base if image.internal_format in GENERIC_COMPRESSED else image.internal_format
    shared = 5 if image.internal_format == gl.GL_RGB9_E5 else 0
    others = (image.border, reported, bool(image.format.block_bytes), shared, image.samples, image.fixed_samples)
    return [others[_OTHERS.index(name)]]


@command("glGetTexLevelParameterfv glGetTexLevelParameteriv", listed=False, family=TEX_LEVEL_PARAMETER)
def get_tex_level_parameter(context: Context, target: GLenum, level: Integer, pname: GLenum) -> Answer:
    """Return a parameter of one level of the bound texture."""
    return context.answer.of(_level_parameter(target, level, pname))
