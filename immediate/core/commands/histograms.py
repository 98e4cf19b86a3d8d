"""The histogram, and the minima and maxima, of the imaging subset (OpenGL 2.1, sections 3.6.3, 6.1.9 and 6.1.10)."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from immediate.binding.annotations import Action, Boolean, GLenum, Integer
from immediate.binding.answers import Answer
from immediate.binding.arguments import Array, Data
from immediate.core.commands.imaging_rules import (
    admit_table,
    as_returned,
    bits_of,
    check_internal_format,
    color_format,
    give_colors,
    size_names,
)
from immediate.core.commands.rules import command, one_of
from immediate.core.families import Family
from immediate.core.formats.packed_floats import PACKED_FLOATS, pack_floats
from immediate.core.formats.pixel_formats import LUMINANCE, PixelFormat
from immediate.core.objects.imaging_tables import Table, no_extremes
from immediate.core.pixels.pixel_memory import packed_into
from immediate.core.state.context import Context, current
from immediate.generated import constants as gl

_SIZES = size_names("HISTOGRAM")
_FACTS = (gl.GL_HISTOGRAM_WIDTH, gl.GL_HISTOGRAM_FORMAT, gl.GL_HISTOGRAM_SINK)
HISTOGRAM_QUERY = Family("a histogram parameter", dict.fromkeys((*_FACTS, *_SIZES), 1))
MINMAX_QUERY = Family("GL_MINMAX_FORMAT or GL_MINMAX_SINK", {gl.GL_MINMAX_FORMAT: 1, gl.GL_MINMAX_SINK: 1})


def _histogram(context: Context, target: int) -> Table:
    return context.imaging_tables[one_of(target, (gl.GL_HISTOGRAM,), "GL_HISTOGRAM")]


def _histogram_or_proxy(context: Context, target: int) -> Table:
    return context.imaging_tables[target] if target == gl.GL_PROXY_HISTOGRAM else _histogram(context, target)


def _extremes(context: Context, target: int) -> Table:
    return context.imaging_tables[one_of(target, (gl.GL_MINMAX,), "GL_MINMAX")]


def _define(internal_format: int, width: int, sink: bool) -> None:
    current().imaging_tables[gl.GL_HISTOGRAM] = Table(internal_format, np.zeros((1, width, 4), np.uint32), sink=sink)


@command()
def glHistogram(context: Context, target: GLenum, width: Integer, internalformat: GLenum, sink: Boolean) -> Action:
    """Define the histogram, with all its counts 0. With `sink`, the pixels that it counts go no further."""
    _histogram_or_proxy(context, target)
    check_internal_format(internalformat, (gl.GL_INTENSITY,))
    if not admit_table(context, target if target == gl.GL_PROXY_HISTOGRAM else 0, internalformat, width, bool(sink)):
        return None
    return functools.partial(_define, internalformat, width, bool(sink))


@command()
def glResetHistogram(context: Context, target: GLenum) -> None:
    """Set all counts to 0."""
    _histogram(context, target).values[:] = 0


def _as_elements(counts: Array, format: PixelFormat) -> Array:
    """Counts are not scaled, only cut to the largest that the type holds."""
    counts = counts[:, [0 if channel == LUMINANCE else channel for channel in format.channels]].astype(np.int64)
    if format.type in PACKED_FLOATS:
        return pack_floats(counts.astype(np.float32), format.type)
    if format.fields:
        shifts, tops = np.transpose(format.fields)
        return np.asarray((np.minimum(counts, tops) << shifts).sum(axis=-1, keepdims=True))
    largest = float(np.finfo(format.dtype).max) if format.dtype.kind == "f" else np.iinfo(format.dtype).max
    return np.asarray(np.minimum(counts, largest))


@command(listed=False)
def glGetHistogram(
    context: Context, target: GLenum, reset: Boolean, format: GLenum, type: GLenum, values: Data = None
) -> Any:
    """Read the counts as an image, and perhaps reset them. The result has the same forms as glReadPixels's."""
    table, pixel_format = _histogram(context, target), color_format(format, type)
    memory, result = packed_into(context, pixel_format, values, (table.width,), True)
    memory.elements()[:] = _as_elements(as_returned(table, table.values.reshape(-1, 4), pixel_format), pixel_format)
    if reset:
        table.values[:] = 0
    return result


@command("glGetHistogramParameterfv glGetHistogramParameteriv", listed=False, family=HISTOGRAM_QUERY)
def get_histogram_parameter(context: Context, target: GLenum, pname: GLenum) -> Answer:
    """Return a parameter of the histogram, or of its proxy."""
    table = _histogram_or_proxy(context, target)
    if pname in _SIZES:
        return context.answer.of_one(bits_of(table, _SIZES[pname]))
    return context.answer.of_one((table.width, table.internal_format, table.sink)[_FACTS.index(pname)])


@command()
def glMinmax(context: Context, target: GLenum, internalformat: GLenum, sink: Boolean) -> None:
    """Start afresh to keep each component's lowest and highest value. With `sink`, the pixels go no further."""
    _extremes(context, target)
    check_internal_format(internalformat, (gl.GL_INTENSITY,))
    context.imaging_tables[target] = Table(internalformat, no_extremes(), sink=bool(sink))


@command()
def glResetMinmax(context: Context, target: GLenum) -> None:
    """Forget the lowest and highest values."""
    _extremes(context, target).values[:] = no_extremes()


@command(listed=False)
def glGetMinmax(
    context: Context, target: GLenum, reset: Boolean, format: GLenum, type: GLenum, values: Data = None
) -> Any:
    """Read the lowest and the highest values as two pixels, and perhaps forget them."""
    table = _extremes(context, target)
    result = give_colors(table, table.values, color_format(format, type), values, [2])
    if reset:
        table.values[:] = no_extremes()
    return result


@command("glGetMinmaxParameterfv glGetMinmaxParameteriv", listed=False, family=MINMAX_QUERY)
def get_minmax_parameter(context: Context, target: GLenum, pname: GLenum) -> Answer:
    """Return the format or the sink of glMinmax."""
    table = _extremes(context, target)
    return context.answer.of_one(table.sink if pname == gl.GL_MINMAX_SINK else table.internal_format)
