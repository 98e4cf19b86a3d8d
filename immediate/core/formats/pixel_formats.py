"""Pixel formats and types, and the one form in which each kind of image is worked on (OpenGL 2.1, section 3.6.4)."""

from __future__ import annotations

import functools
import sys
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import DTYPES, Array, converted, denormalize, normalize
from immediate.core.formats.packed_floats import PACKED_FLOATS, pack_floats, unpack_floats
from immediate.core.formats.texture_formats import FORMATS, ONE, ZERO, Format
from immediate.errors import enum_name, invalid_enum, invalid_operation
from immediate.generated import constants as gl
from immediate.glsl.layout import DEPTH_STEPS

LUMINANCE = -1
INDEXES = (gl.GL_COLOR_INDEX, gl.GL_STENCIL_INDEX)
NOT_COLOR = (*INDEXES, gl.GL_DEPTH_COMPONENT, gl.GL_DEPTH_STENCIL)
# The RGBA channel of each of a format's components.
CHANNELS: dict[int, tuple[int, ...]] = {
    gl.GL_RED: (0,),
    gl.GL_GREEN: (1,),
    gl.GL_BLUE: (2,),
    gl.GL_ALPHA: (3,),
    gl.GL_RG: (0, 1),
    gl.GL_RGB: (0, 1, 2),
    gl.GL_BGR: (2, 1, 0),
    gl.GL_RGBA: (0, 1, 2, 3),
    gl.GL_BGRA: (2, 1, 0, 3),
    gl.GL_ABGR_EXT: (3, 2, 1, 0),
    gl.GL_LUMINANCE: (LUMINANCE,),
    gl.GL_LUMINANCE_ALPHA: (LUMINANCE, 3),
    **dict.fromkeys(NOT_COLOR, (0,)),
}
_INTEGER_FORMATS = {
    getattr(gl, f"GL_{name}_INTEGER"): CHANNELS[getattr(gl, f"GL_{name}")]
    for name in "RED GREEN BLUE ALPHA RG RGB BGR RGBA BGRA".split()
}
CHANNELS |= _INTEGER_FORMATS
_NOT_IN_CORE = (
    *(gl.GL_ALPHA, gl.GL_LUMINANCE, gl.GL_LUMINANCE_ALPHA),
    *(gl.GL_ABGR_EXT, gl.GL_ALPHA_INTEGER, gl.GL_COLOR_INDEX),
)
_UINT32 = DTYPES[gl.GL_UNSIGNED_INT]
_PLAIN_TYPES = {type: dtype for type, dtype in DTYPES.items() if type != gl.GL_DOUBLE} | {
    gl.GL_HALF_FLOAT: np.dtype("f2")
}
_WIDE_DEPTH_STENCIL = gl.GL_FLOAT_32_UNSIGNED_INT_24_8_REV  # Two words: a float, and one with the stencil value.


def _bit_fields(name: str) -> list[tuple[int, int]]:
    """Return each component's shift and largest value. The name lists the widths from the top bit down."""
    widths = [int(part) for part in name.split("_") if part.isdigit()]
    fields = [(sum(widths[place + 1 :]), (1 << width) - 1) for place, width in enumerate(widths)]
    return fields[::-1] if name.endswith("_REV") else fields


_PACKED = {
    getattr(gl, f"GL_UNSIGNED_{size}_{widths}"): (DTYPES[getattr(gl, f"GL_UNSIGNED_{size}")], _bit_fields(widths))
    for size, layouts in {
        "BYTE": "3_3_2 2_3_3_REV",
        "SHORT": "5_6_5 5_6_5_REV 4_4_4_4 4_4_4_4_REV 5_5_5_1 1_5_5_5_REV",
        "INT": "8_8_8_8 8_8_8_8_REV 10_10_10_2 2_10_10_10_REV",
    }.items()
    for widths in layouts.split()
}


class Pixels(NamedTuple):
    """An image as (depth, height, width, channels) values.

    GL_RGBA has bytes or floats. GL_RGBA_INTEGER and indexes have integers, and depths doubles. GL_DEPTH_STENCIL has
    both of the last.
    """

    format: int
    values: Array

    @classmethod
    def from_driver(cls, format: int, values: Array) -> Pixels:
        if format == gl.GL_DEPTH_STENCIL:
            return cls(format, np.concatenate([(values >> 8) / DEPTH_STEPS, values & 0xFF], axis=-1))
        return cls(format, normalize(values) if format == gl.GL_DEPTH_COMPONENT else values)

    def for_driver(self) -> Array:
        if self.format == gl.GL_DEPTH_STENCIL:
            depth, stencil = np.split(self.values, 2, axis=-1)
            steps: Array = np.rint(depth * DEPTH_STEPS).astype(np.uint32)
            return np.asarray(steps << 8 | stencil.astype(np.int64).astype(np.uint8))
        if self.format == gl.GL_DEPTH_COMPONENT:
            return denormalize(self.values, _UINT32)
        if self.format == gl.GL_RGBA_INTEGER:
            return self.values.astype(np.int32 if self.values.min(initial=0) < 0 else np.uint32)
        return self.values if self.values.dtype == np.uint8 else self.values.astype(np.float32)


def driver_array(format: int, deep: bool, size: Sequence[int], signed: bool = False) -> Array:
    """Return zeros of the type in which the driver takes and gives an image of this width, height and depth."""
    if format == gl.GL_RGBA:
        return np.zeros((*size[::-1], 4), np.float32 if deep else np.uint8)
    if format == gl.GL_RGBA_INTEGER:
        return np.zeros((*size[::-1], 4), np.int32 if signed else np.uint32)
    return np.zeros((*size[::-1], 1), np.uint8 if format == gl.GL_STENCIL_INDEX else np.uint32)


def pick_channels(colors: Array, channels: Sequence[int]) -> Array:
    """Rearrange the channels of bytes or floats. A channel may also be ZERO or ONE."""
    if tuple(channels) == tuple(range(colors.shape[-1])):
        return colors
    result = np.empty((*colors.shape[:-1], len(channels)), colors.dtype)
    one = 255 if colors.dtype == np.uint8 else 1
    for place, channel in enumerate(channels):
        result[..., place] = 0 if channel == ZERO else one if channel == ONE else colors[..., channel]
    return result


def _sources(channels: Sequence[int]) -> list[int]:
    """Return the component that gives each of RGBA, or ZERO or ONE."""
    places = {channel: place for place, channel in enumerate(channels)}
    return [*(places.get(channel, places.get(LUMINANCE, ZERO)) for channel in range(3)), places.get(3, ONE)]


class PixelFormat:
    """A valid pair of format and type. A GL_BITMAP element is one bit, which is a byte here."""

    def __init__(self, format: int, type: int) -> None:
        if format not in CHANNELS:
            raise invalid_enum(format, "a pixel format, such as GL_RGBA")
        self.format, self.type = format, type
        self.kind = format if format in NOT_COLOR else gl.GL_RGBA_INTEGER if format in _INTEGER_FORMATS else gl.GL_RGBA
        self.channels = CHANNELS[format]
        self.sources = _sources(self.channels)
        self.fields: list[tuple[int, int]] = []
        if type in PACKED_FLOATS:
            self.dtype, fits = _UINT32, format == gl.GL_RGB
        elif type in (gl.GL_UNSIGNED_INT_24_8, _WIDE_DEPTH_STENCIL):
            self.dtype, fits = _UINT32, format == gl.GL_DEPTH_STENCIL
        elif type in _PACKED:
            self.dtype, self.fields = _PACKED[type]
            fits = len(self.fields) == len(self.channels) and format not in (gl.GL_BGR, gl.GL_BGR_INTEGER)
        elif type == gl.GL_BITMAP and format in INDEXES:
            self.dtype, fits = np.dtype(np.uint8), True
        elif type in _PLAIN_TYPES and format != gl.GL_DEPTH_STENCIL:
            self.dtype = _PLAIN_TYPES[type]
            fits = self.kind != gl.GL_RGBA_INTEGER or self.dtype.kind != "f"
        else:
            raise invalid_enum(type, f"a pixel type for {enum_name(format)}")
        if not fits:
            raise invalid_operation(f"{enum_name(type)} does not fit the format {enum_name(format)}")
        self.packed = type not in _PLAIN_TYPES and type != gl.GL_BITMAP
        self.elements = 2 if type == _WIDE_DEPTH_STENCIL else 1 if self.packed else len(self.channels)
        self.item_bytes, self.pixel_bytes = self.dtype.itemsize, self.elements * self.dtype.itemsize
        self.in_core = format not in _NOT_IN_CORE and type != gl.GL_BITMAP  # The driver knows the pair.

    def decode(self, elements: Array) -> Pixels:
        """Convert what the program gave. The result is a copy."""
        if self.kind in INDEXES:
            indexes = (
                np.nan_to_num(converted(elements, np.float64)).clip(-(2**31), 2**31)
                if self.dtype.kind == "f"
                else elements
            )
            return Pixels(self.kind, indexes.astype(np.int64))
        if self.type == _WIDE_DEPTH_STENCIL:
            depths = converted(elements[..., :1].astype(np.uint32).view(np.float32), np.float64)
            return Pixels(self.kind, np.concatenate([depths, elements[..., 1:] & 0xFF], axis=-1, dtype=np.float64))
        if self.kind == gl.GL_DEPTH_STENCIL:
            return Pixels.from_driver(self.kind, elements)
        if self.kind == gl.GL_DEPTH_COMPONENT:
            return Pixels(self.kind, converted(normalize(elements), np.float64))
        values, whole = elements, self.kind == gl.GL_RGBA_INTEGER
        if self.type in PACKED_FLOATS:
            values = unpack_floats(elements, self.type)
        elif self.fields:
            values = np.concatenate(
                [(elements >> shift & top) / (1 if whole else top) for shift, top in self.fields], -1
            )
        if whole:
            values = values.astype(np.int64)
        elif values.dtype.kind == "i":  # So that a signed format holds the very numbers that it is given.
            values = np.maximum(values / np.iinfo(values.dtype).max, -1).astype(np.float32)
        elif values.dtype != np.uint8:
            values = normalize(values).astype(np.float32)
        rgba = pick_channels(values, self.sources)
        return Pixels(self.kind, rgba.copy() if rgba is elements else rgba)

    def encode(self, pixels: Pixels) -> Array:
        """Convert an image to elements of this format and type. Luminance is the sum of red, green and blue."""
        values = pixels.values
        if self.type == _WIDE_DEPTH_STENCIL:
            depths = values[..., :1].astype(np.float32).view(np.uint32)
            return np.concatenate([depths, pixels.for_driver() & 0xFF], axis=-1)
        if self.kind == gl.GL_DEPTH_STENCIL:
            return pixels.for_driver()
        if self.kind in INDEXES:
            mask = 1 if self.type == gl.GL_BITMAP else -1 if self.dtype.kind == "f" else np.iinfo(self.dtype).max
            return converted(values.astype(np.int64) & mask, self.dtype)
        if LUMINANCE in self.channels:
            luminance = values[..., :3].sum(axis=-1, keepdims=True).clip(0, 255 if values.dtype == np.uint8 else 1)
            values = np.concatenate([values, luminance.astype(values.dtype)], axis=-1)
        if self.channels != tuple(range(values.shape[-1])):
            values = values[..., list(self.channels)]
        whole = self.kind == gl.GL_RGBA_INTEGER
        if self.type in PACKED_FLOATS:
            return pack_floats(normalize(values), self.type)
        if self.fields:
            shifts, tops = np.transpose(self.fields)
            fields = (
                (values if whole else np.rint(np.nan_to_num(normalize(values)) * tops)).astype(np.float64).clip(0, tops)
            )
            return np.asarray((fields.astype(np.int64) << shifts).sum(axis=-1, keepdims=True), self.dtype)
        if whole:
            return values.astype(np.int64).clip(np.iinfo(self.dtype).min, np.iinfo(self.dtype).max).astype(self.dtype)
        with np.errstate(over="ignore"):
            return values if values.dtype == self.dtype else denormalize(normalize(values), self.dtype)


pixel_format_of = functools.cache(PixelFormat)
BITS = pixel_format_of(gl.GL_COLOR_INDEX, gl.GL_BITMAP)


@functools.cache
def driver_format(pixels: PixelFormat, format: Format) -> int:
    """Return the pixel format as which the driver can put some pixels straight into a texture, or 0."""
    if pixels.kind != format.transfer:
        return 0
    if pixels.in_core and format.stored == (0, 1, 2, 3):
        return pixels.format
    wanted = [pixels.sources[channel] for channel in format.stored]
    by_count = {1: gl.GL_RED, 2: gl.GL_RG}.get(len(pixels.channels), 0) if pixels.kind == gl.GL_RGBA else 0
    candidate = pixels.format if pixels.in_core else by_count
    return candidate if candidate and _sources(CHANNELS[candidate])[: len(wanted)] == wanted else 0


@functools.cache
def blank_format(like: PixelFormat | None, format: Format) -> PixelFormat:
    """Return a small form of zeros that has a driver_format. If it can, that is the form that the program named."""
    if like and like.pixel_bytes <= 4 and driver_format(like, format):
        return like
    if format.transfer == gl.GL_DEPTH_STENCIL:
        return pixel_format_of(format.transfer, gl.GL_UNSIGNED_INT_24_8)
    narrow = {(0,): gl.GL_RED, (3,): gl.GL_ALPHA, (0, 3): gl.GL_LUMINANCE_ALPHA}
    return pixel_format_of(narrow.get(format.stored, format.transfer), gl.GL_UNSIGNED_BYTE)


@functools.cache
def byte_weights(pixels: PixelFormat, format: Format) -> list[int]:
    """Return what to multiply each of four components by, and what to add, to get a word of a texel's stored bytes."""
    wanted = [pixels.sources[channel] for channel in format.stored]
    masks = [bytes(each == source for each in wanted).ljust(4, b"\0") for source in (0, 1, 2, 3, ONE)]
    *factors, ones = (int.from_bytes(mask, sys.byteorder) for mask in masks)
    return [*factors, 255 * ones]


@functools.cache
def picture_format(pixels: PixelFormat) -> tuple[Format, int]:
    """Return a texture format that shows colours or depths as glDrawPixels must, and their driver_format."""
    deep = max((top for _, top in pixels.fields), default=256**pixels.item_bytes - 1) > 255 or pixels.dtype.kind == "i"
    size = "32F" if pixels.dtype.kind == "f" or pixels.type in PACKED_FLOATS else "16" if deep else "8"
    if pixels.kind == gl.GL_DEPTH_COMPONENT:
        return FORMATS[gl.GL_R32F], gl.GL_RED if pixels.dtype.kind != "i" else 0
    if pixels.kind != gl.GL_RGBA:
        return FORMATS[gl.GL_RGBA8], 0
    name = {gl.GL_ALPHA: "ALPHA", gl.GL_LUMINANCE: "LUMINANCE"}.get(pixels.format, "RGBA") + size
    if pixels.format == gl.GL_LUMINANCE_ALPHA:
        name = "LUMINANCE_ALPHA32F" if size == "32F" else f"LUMINANCE{size}_ALPHA{size}"
    format = FORMATS[getattr(gl, f"GL_{name}{'_ARB' * (size == '32F')}")]
    return format, driver_format(pixels, format)
