"""Reading texture images and their parameters (OpenGL 2.1, sections 6.1.3 and 6.1.4)."""

from collections.abc import Container
from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import GLenum, Integer
from immediate.binding.answers import Answer
from immediate.binding.arguments import Data
from immediate.core.commands.compressed_textures import compressed_size
from immediate.core.commands.rules import command, one_of
from immediate.core.commands.texture_conversion import read_level_into
from immediate.core.commands.texture_levels import (
    IMAGE_FACES,
    PROXIES,
    border_along,
    check_fits_format,
    check_level,
    storage_of,
)
from immediate.core.commands.texture_objects import bound_texture
from immediate.core.device.texture_targets import dimensions_of, target_of
from immediate.core.families import Family
from immediate.core.formats.pixel_formats import INDEXES, pixel_format_of
from immediate.core.formats.texture_formats import BUFFER_FORMATS, COMPONENTS, FORMATS, GENERIC_COMPRESSED
from immediate.core.objects.textures import UNFILTERED, Image, Texture, new_image
from immediate.core.pixels.pixel_memory import PixelMemory, packed_into, pixel_buffer, pixel_bytes
from immediate.core.state.context import Context
from immediate.errors import invalid_enum, invalid_operation
from immediate.generated import constants as gl

_CORE_BASES = (gl.GL_RED, gl.GL_RG, gl.GL_RGB, gl.GL_RGBA, gl.GL_DEPTH_COMPONENT)
_QUERIED_FACES = (*IMAGE_FACES, *UNFILTERED)
_CHANNELS = ("RED", "GREEN", "BLUE", "ALPHA")
_SIDES = (gl.GL_TEXTURE_WIDTH, gl.GL_TEXTURE_HEIGHT, gl.GL_TEXTURE_DEPTH)
_COMPONENTS = {getattr(gl, f"GL_TEXTURE_{component}_SIZE"): component for component in COMPONENTS}
_SIZE_NAMES = {component: name for name, component in _COMPONENTS.items()}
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


@cython.cfunc
def _texture_of(context: Context, face: GLenum, level: Integer, faces: Container[int]) -> Texture:
    texture: Texture = bound_texture(context, target_of(one_of(face, faces, "a texture target, or a cube map face")))
    check_level(context, texture.target, level)
    return texture


@cython.cfunc
def _image_of(texture: Texture | None, face: GLenum, level: Integer) -> Image | None:
    if texture is None:
        return None
    if texture.buffer is None:
        return texture.images.get((face, level))
    width: Integer = texture.buffer.size // BUFFER_FORMATS[texture.buffer_format]
    return new_image(width, 1, 1, texture.buffer_format, FORMATS[texture.buffer_format], 0)


@cython.cfunc
def _outer_side(face: GLenum, image: Image, axis: cython.int) -> Integer:
    side: Integer = image.depth if axis == 2 else image.height if axis else image.width
    return side + 2 * border_along(face, image, axis)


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
    texture: Texture = _texture_of(context, target, level, IMAGE_FACES)
    image: Image | None = _image_of(texture, target, level)
    if format in INDEXES:
        raise invalid_enum(format, "a format for reading textures")
    pixel_format = pixel_format_of(format, type)
    size: tuple[int, ...] = (0, 0, 0)
    if image is not None and image.width and image.height and image.depth:
        check_fits_format(image, pixel_format.kind)
        if format == gl.GL_DEPTH_STENCIL and image.base != gl.GL_DEPTH_STENCIL:
            raise invalid_operation("the texture has no stencil values")
        size = (_outer_side(target, image, 0), _outer_side(target, image, 1), _outer_side(target, image, 2))
    memory: PixelMemory
    memory, result = packed_into(context, pixel_format, array, size[: dimensions_of(target)], outputType is bytes)
    if image is None or not size[0]:
        return result
    if pixel_format.in_core and memory.suits_driver() and image.base in _CORE_BASES and not image.border:
        context.flush()
        context.backend.textures.read(storage_of(context, texture), target, level, format, memory)
    else:
        read_level_into(memory, texture, target, level, image)
    return result


@cython.cfunc
def _compressed_size(image: Image | None) -> Integer:
    if image is None or not image.format.block_bytes:
        raise invalid_operation("the level is not compressed")
    return compressed_size(image.internal_format, image.size)


@command(listed=False)
def glGetCompressedTexImage(context: Context, target: GLenum, level: Integer, img: Data = None) -> Any:
    """Read the blocks of a compressed level."""
    texture: Texture = _texture_of(context, target, level, IMAGE_FACES)
    length = _compressed_size(_image_of(texture, target, level))
    blocks = context.backend.textures.read_blocks(storage_of(context, texture), target, level, length)
    if img is None and pixel_buffer(context, True) is None:
        return blocks
    pixel_bytes(context, True, img, length, np.uint8, False)[:] = blocks
    return img


@cython.cfunc
def _bits(
    context: Context, storage: cython.uint, face: GLenum, level: Integer, image: Image, component: str
) -> Integer:
    """`storage` is the driver's name for the texture, or 0."""
    format = image.format
    if image.base not in COMPONENTS[component]:
        return 0
    if component not in ("DEPTH", "STENCIL"):
        component = _CHANNELS[format.places[_CHANNELS.index(component) if component in _CHANNELS else 0]]
    name: GLenum = _SIZE_NAMES[component]
    if storage and image.width and image.height and image.depth and not format.block_bytes:
        return context.backend.textures.level_parameter(storage, face, level, name)
    return context.backend.textures.bits(format.storage, format.transfer, name)


@cython.cfunc
def _level_parameter(context: Context, face: GLenum, level: Integer, name: GLenum) -> Integer:
    proxied: GLenum = PROXIES.get(face, 0)
    texture: Texture | None
    if proxied:
        check_level(context, proxied, level)
        texture = context.proxy_textures.get(face)
    else:
        texture = _texture_of(context, face, level, _QUERIED_FACES)
    image: Image | None = _image_of(texture, face, level)
    if name == gl.GL_TEXTURE_BUFFER_DATA_STORE_BINDING:
        return 0 if texture is None or texture.buffer is None else texture.buffer.name
    if name == gl.GL_TEXTURE_COMPRESSED_IMAGE_SIZE:
        return _compressed_size(None if proxied else image)
    if texture is None or image is None:
        return name in (gl.GL_TEXTURE_INTERNAL_FORMAT, gl.GL_TEXTURE_FIXED_SAMPLE_LOCATIONS)
    if name in _SIDES:
        return _outer_side(proxied or face, image, _SIDES.index(name))
    if name in _TYPES:
        return image.format.numbers if image.base in COMPONENTS[_TYPES[name]] else gl.GL_NONE
    if name in _COMPONENTS:
        return _bits(context, texture.storage, face, level, image, _COMPONENTS[name])
    reported: GLenum = image.base if image.internal_format in GENERIC_COMPRESSED else image.internal_format
    shared: Integer = 5 if image.internal_format == gl.GL_RGB9_E5 else 0
    others: Any = (image.border, reported, bool(image.format.block_bytes), shared, image.samples, image.fixed_samples)
    return others[_OTHERS.index(name)]


@command("glGetTexLevelParameterfv glGetTexLevelParameteriv", listed=False, family=TEX_LEVEL_PARAMETER)
def get_tex_level_parameter(context: Context, target: GLenum, level: Integer, pname: GLenum) -> Answer:
    """Return a parameter of one level of the bound texture."""
    return context.answer.of_one(_level_parameter(context, target, level, pname))
