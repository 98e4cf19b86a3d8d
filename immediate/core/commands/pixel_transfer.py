"""Scale, bias, shift and maps, which images pass on their way in or out (OpenGL 2.1, sections 3.6.3 and 3.6.5)."""

from __future__ import annotations

import numpy as np

from immediate.binding.arguments import Array, normalize
from immediate.core.commands.imaging_operations import apply_imaging
from immediate.core.commands.pixel_modes import changes_pixels, uses_imaging
from immediate.core.formats.pixel_formats import Pixels
from immediate.core.state.context import current
from immediate.core.state.table import BIASES, SCALES
from immediate.generated import constants as gl

_INTEGERS = (gl.GL_INDEX_SHIFT, gl.GL_INDEX_OFFSET)


def _look_up(name: int, indexes: Array) -> Array:
    entries = current().pixel_maps[name]
    return np.asarray(entries[indexes & (len(entries) - 1)])


def _shift(indexes: Array) -> Array:
    shift, offset = map(current().state.integer, _INTEGERS)
    indexes = indexes.astype(np.int64)
    return np.asarray((indexes << min(shift, 32) if shift > 0 else indexes >> min(-shift, 63)) + offset)


def _stencil(indexes: Array) -> Array:
    indexes = _shift(indexes)
    if current().state.integer(gl.GL_MAP_STENCIL):
        return np.asarray(np.rint(_look_up(gl.GL_PIXEL_MAP_S_TO_S, indexes).clip(-(2**31), 2**31)), np.int64)
    return indexes


def _factors(part: slice) -> tuple[list[float], list[float]]:
    scales, biases = ([current().state.get(name)[0] for name in list(names)[part]] for names in (SCALES, BIASES))
    return scales, biases


def _scale(values: Array, part: slice, clamps: bool = True) -> Array:
    scales, biases = _factors(part)
    with np.errstate(all="ignore"):
        scaled: Array = values * np.array(scales, values.dtype) + np.array(biases, values.dtype)
    return np.asarray(np.nan_to_num(scaled).clip(0, 1)) if clamps else scaled


def _colors(values: Array, clamps: bool) -> Array:
    if values.dtype == np.uint8 and not changes_pixels(current(), gl.GL_RGBA):
        return values
    mapped = bool(current().state.integer(gl.GL_MAP_COLOR))
    values = _scale(normalize(values).astype(np.float32, copy=False), slice(4), clamps or mapped)
    for channel in range(4) if mapped else ():
        entries = current().pixel_maps[gl.GL_PIXEL_MAP_R_TO_R + channel]
        values[..., channel] = entries[np.rint(values[..., channel] * (len(entries) - 1)).astype(np.intp)]
    return values


def transfer(pixels: Pixels, clamps: bool = True, dimensions: int = 2) -> Pixels:
    """Apply the transfer modes. Depths are clamped, and colours if it `clamps`. Colour indexes become colours.

    The imaging subset may leave an image of colours smaller, or empty.
    """
    if pixels.format not in (gl.GL_RGBA, gl.GL_COLOR_INDEX) or not uses_imaging(current()):
        return _without_imaging(pixels, clamps)
    values = apply_imaging(current(), dimensions, _without_imaging(pixels, False).values)
    return Pixels(gl.GL_RGBA, np.nan_to_num(values).clip(0, 1) if clamps else values)


def _without_imaging(pixels: Pixels, clamps: bool) -> Pixels:
    format, values = pixels
    if format == gl.GL_RGBA_INTEGER:
        return pixels
    if format == gl.GL_COLOR_INDEX:
        channels = [_look_up(gl.GL_PIXEL_MAP_I_TO_R + channel, _shift(values)) for channel in range(4)]
        return Pixels(gl.GL_RGBA, np.concatenate(channels, axis=-1))
    if format == gl.GL_DEPTH_STENCIL:
        parts = [_scale(values[..., :1], slice(4, 5)), _stencil(values[..., 1:])]
        return Pixels(format, np.concatenate(parts, axis=-1))
    if format == gl.GL_DEPTH_COMPONENT:
        return Pixels(format, _scale(values, slice(4, 5)))
    return Pixels(format, _stencil(values) if format == gl.GL_STENCIL_INDEX else _colors(values, clamps))
