"""What the imaging subset does to colours, after scale, bias and maps (OpenGL 2.1, section 3.6.5).

An image is (depth, height, width, 4) floats. Its `dimensions` choose the filter, and one of 3 is not convolved.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.objects.imaging_tables import ACTING_CHANNELS, Table
from immediate.core.state.context import Context
from immediate.core.state.table import POST_CONVOLUTION, POST_MATRIX
from immediate.generated import constants as gl

_FILTERS = {1: (gl.GL_CONVOLUTION_1D,), 2: (gl.GL_CONVOLUTION_2D, gl.GL_SEPARABLE_2D), 3: ()}


def _indexes(values: Array, width: int) -> Array:
    return np.asarray(np.nan_to_num(values).clip(0, 1) * np.float64(width - 1) + 0.5, np.intp)


def _look_up(context: Context, target: int, values: Array) -> None:
    table = context.imaging_tables[target]
    if context.state.integer(target) and table.width:
        for channel, source in ACTING_CHANNELS[table.base].items():
            values[..., channel] = table.values[0, _indexes(values[..., channel], table.width), source]


def _scaled(context: Context, names: Iterable[int], values: Array) -> Array:
    scale, bias = np.array([context.state.get(name)[0] for name in names], np.float32).reshape(2, 4)
    return np.asarray(values * scale + bias)


def _filter_in_use(context: Context, dimensions: int) -> int:
    """Return its target, or 0. An empty filter does nothing."""
    target = next((target for target in _FILTERS[dimensions] if context.state.integer(target)), 0)
    table = context.imaging_tables[target]
    return target if table.width and table.height else 0


def convolved_size(context: Context, dimensions: int, width: int, height: int) -> tuple[int, int]:
    """Return the size that an image of colours has once it is transferred. A negative side stays as it is."""
    target = _filter_in_use(context, dimensions)
    if not target or context.state.integer((target, gl.GL_CONVOLUTION_BORDER_MODE)) != gl.GL_REDUCE:
        return width, height
    table = context.imaging_tables[target]
    return min(width, max(width - table.width + 1, 0)), min(height, max(height - table.height + 1, 0))


def _with_border(context: Context, target: int, table: Table, values: Array) -> Array:
    mode = context.state.integer((target, gl.GL_CONVOLUTION_BORDER_MODE))
    if mode == gl.GL_REDUCE:
        return values
    margins = [(side // 2, (side - 1) // 2) for side in (1, table.height, table.width, 1)]
    padded = np.pad(values, margins, mode="edge")
    if mode == gl.GL_CONSTANT_BORDER:
        padded[:] = context.state.get((target, gl.GL_CONVOLUTION_BORDER_COLOR))
        padded[:, margins[1][0] :, margins[2][0] :][:, : values.shape[1], : values.shape[2]] = values
    return padded


def _filtered(values: Array, weights: Array, base: int) -> Array:
    """A channel that the filter lacks passes through from under its centre."""
    rows, columns = weights.shape[:2]
    height, width = values.shape[1] - rows + 1, values.shape[2] - columns + 1
    result = values[:, rows // 2 : rows // 2 + height, columns // 2 : columns // 2 + width].copy()
    channels, sources = map(list, zip(*ACTING_CHANNELS[base].items(), strict=True))
    acted_on, total = values[..., channels], np.zeros((*result.shape[:3], len(channels)), np.float32)
    for y, x in np.ndindex(rows, columns):
        total += acted_on[:, y : y + height, x : x + width] * weights[y, x, sources]
    result[..., channels] = total
    return result


def _convolved(context: Context, dimensions: int, values: Array) -> Array:
    if not (target := _filter_in_use(context, dimensions)):
        return values
    width, height = convolved_size(context, dimensions, values.shape[2], values.shape[1])
    if not width * height:
        return values[:, :height, :width]
    table = context.imaging_tables[target]
    values = _filtered(_with_border(context, target, table, values), table.values, table.base)
    if table.column is not None:
        values = _filtered(values, table.column[:, None], table.base)
    return _scaled(context, POST_CONVOLUTION, values)


def _times_matrix(context: Context, values: Array) -> Array:
    by_columns = np.array(context.state.get(gl.GL_COLOR_MATRIX), np.float32).reshape(4, 4)
    return values if np.array_equal(by_columns, np.eye(4)) else np.asarray(values @ by_columns)


def _count(table: Table, pixels: Array) -> None:
    for channel in range(4) if table.width else ():
        counts = np.bincount(_indexes(pixels[:, channel], table.width), minlength=table.width)
        table.values[0, :, channel] += counts.astype(np.uint32)


def _note_extremes(table: Table, pixels: Array) -> None:
    lowest, highest = table.values[0]
    table.values[0] = np.fmin(lowest, np.fmin.reduce(pixels)), np.fmax(highest, np.fmax.reduce(pixels))


def discards_pixels(context: Context) -> bool:
    """Say whether a sink ends the way of colours, so that none is drawn, read or put into a texture."""
    return any(
        context.state.integer(each) and context.imaging_tables[each].sink for each in (gl.GL_HISTOGRAM, gl.GL_MINMAX)
    )


def apply_imaging(context: Context, dimensions: int, values: Array) -> Array:
    """The values may be changed in place. A sink leaves an image with no pixels."""
    with np.errstate(all="ignore"):
        _look_up(context, gl.GL_COLOR_TABLE, values)
        values = _convolved(context, dimensions, values)
        _look_up(context, gl.GL_POST_CONVOLUTION_COLOR_TABLE, values)
        values = _scaled(context, POST_MATRIX, _times_matrix(context, values))
        _look_up(context, gl.GL_POST_COLOR_MATRIX_COLOR_TABLE, values)
    for target, gather in ((gl.GL_HISTOGRAM, _count), (gl.GL_MINMAX, _note_extremes)):
        if context.state.integer(target) and values.size:
            gather(table := context.imaging_tables[target], values.reshape(-1, 4))
            values = values[:, :0, :0] if table.sink else values
    return values
