"""Put texels that the driver cannot take as they are into a level, and read a level, through arrays."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from immediate.binding.arguments import Array, normalize
from immediate.core.commands.framebuffer_state import visible_part
from immediate.core.commands.imaging_operations import convolved_size, discards_pixels
from immediate.core.commands.pixel_conversion import part_within, read_visible
from immediate.core.commands.pixel_transfer import transfer
from immediate.core.commands.texture_levels import border_along, define_level, storage_of, write_level
from immediate.core.device.texels import Texels, texels_of
from immediate.core.device.texture_targets import dimensions_of
from immediate.core.formats.pixel_formats import LUMINANCE, Pixels, driver_array, pick_channels
from immediate.core.formats.texture_formats import READ_CHANNELS, UNSIZED, ZERO
from immediate.core.objects.textures import Image, Texture
from immediate.core.pixels.pixel_arrays import decoded, encode_into
from immediate.core.pixels.pixel_memory import PixelMemory
from immediate.core.state.context import current
from immediate.generated import constants as gl

_BY_COUNT = {1: gl.GL_RED, 2: gl.GL_RG}


def unpacked_texels(face: int, memory: PixelMemory) -> Pixels:
    return transfer(decoded(memory), False, dimensions_of(face))


def copied_texels(face: int, image: Image, x: int, y: int, width: int, height: int) -> Pixels:
    """Read the framebuffer for a level. What lies outside it is undefined, and is zero here."""
    box, dimensions = visible_part(current(), x, y, width, height), min(dimensions_of(face), 2)
    format, visible = read_visible(image.format.transfer, box, dimensions)
    if format == gl.GL_RGBA:
        width, height = convolved_size(current(), dimensions, width, height)
    values = np.zeros((1, height, width, visible.shape[-1]), visible.dtype)
    if visible.size:
        values[part_within(x, y, box, visible)] = visible
    return Pixels(format, values)


def _is_discarded(pixels: Pixels) -> bool:
    return pixels.format == gl.GL_RGBA and discards_pixels(current())


def _borders(face: int, image: Image) -> list[int]:
    return [border_along(face, image, axis) for axis in range(3)]


def _for_storage(pixels: Pixels, image: Image) -> Pixels:
    """Give depths a stencil value of 0, or drop their stencil, as the level needs. Clamp colours if it does."""
    if pixels.format == gl.GL_RGBA and image.format.clamps and pixels.values.dtype != np.uint8:
        return Pixels(pixels.format, np.nan_to_num(pixels.values).clip(0, 1))
    if pixels.format == image.format.transfer:
        return pixels
    values = np.pad(pixels.values[..., :1], [(0, 0)] * 3 + [(0, int(image.format.base == gl.GL_DEPTH_STENCIL))])
    return Pixels(image.format.base, values)


def _inner(image: Image, corner: Sequence[int], values: Array) -> tuple[int, Texels]:
    """Cut off what lies in the border, and keep the channels that the level stores. Return their pixel format too."""
    cuts = [slice(max(-start, 0), max(side - start, 0)) for start, side in zip(corner, image.size, strict=True)]
    values, format, stored = values[cuts[2], cuts[1], cuts[0]], image.format.transfer, image.format.stored
    if len(stored) in _BY_COUNT:
        values, format = pick_channels(values, stored), _BY_COUNT[len(stored)]
    return format, texels_of(np.ascontiguousarray(values), format)


def define_converted(texture: Texture, face: int, level: int, image: Image, pixels: Pixels) -> None:
    if _is_discarded(pixels):
        return
    whole = _for_storage(pixels, image).for_driver()
    format, texels = _inner(image, [-border for border in _borders(face, image)], whole)
    define_level(current(), texture, face, level, image, format, texels)
    if image.border:
        texture.bordered[face, level] = Pixels.from_driver(image.format.transfer, whole).values


def write_converted(texture: Texture, face: int, level: int, corner: Sequence[int], pixels: Pixels) -> None:
    if _is_discarded(pixels):
        return
    image = texture.images[face, level]
    pixels = _for_storage(pixels, image)
    if (kept := texture.bordered.get((face, level))) is not None:
        x, y, z = (start + border for start, border in zip(corner, _borders(face, image), strict=True))
        depth, height, width = pixels.values.shape[:3]
        kept = texture.bordered[face, level] = normalize(kept).copy()
        kept[z : z + depth, y : y + height, x : x + width] = normalize(pixels.values)
    inside = tuple(max(start, 0) for start in corner)
    write_level(current(), texture, face, level, inside, *_inner(image, corner, pixels.for_driver()))


def _read_inner(texture: Texture, face: int, level: int, image: Image) -> Array:
    context, format = current(), image.format
    deep = not format.in_bytes or image.internal_format in UNSIZED
    values = driver_array(format.transfer, deep, image.size, signed=format.numbers == gl.GL_INT)
    context.flush()
    texels = texels_of(values, format.transfer)
    context.backend.textures.read(storage_of(context, texture), face, level, format.transfer, texels)
    return values if format.wide is format else pick_channels(values, format.places)


def read_level(texture: Texture, face: int, level: int, image: Image) -> Array:
    """Return the values as glGetTexImage sees them, with the border."""
    format = image.format
    values = Pixels.from_driver(format.transfer, _read_inner(texture, face, level, image)).values
    if image.border:
        x, y, z = _borders(face, image)
        inner, values = normalize(values), np.pad(normalize(values), [(z, z), (y, y), (x, x), (0, 0)], mode="edge")
        values[:] = normalize(texture.bordered.get((face, level), values))
        values[z : z + image.depth, y : y + image.height, x : x + image.width] = inner
    return pick_channels(values, READ_CHANNELS[format.base]) if format.base in READ_CHANNELS else values


def read_level_into(memory: PixelMemory, texture: Texture, face: int, level: int, image: Image) -> None:
    values, format = read_level(texture, face, level, image), memory.format
    if LUMINANCE in format.channels:  # Unlike glReadPixels, this takes red alone.
        values = pick_channels(values, (0, ZERO, ZERO, 3))
    encode_into(memory, Pixels(format.kind, values[..., :1] if format.kind == gl.GL_DEPTH_COMPONENT else values))


def widen_images(texture: Texture) -> None:
    """Give each level its wide format, and keep its texels."""
    narrow = {key: image for key, image in texture.images.items() if image.format.wide is not image.format}
    levels = {key: _read_inner(texture, *key, image) for key, image in narrow.items()}
    bordered = dict(texture.bordered)
    for key, values in levels.items():
        define_level(current(), texture, *key, narrow[key].widened(), gl.GL_RGBA, texels_of(values, gl.GL_RGBA))
    texture.bordered = bordered
