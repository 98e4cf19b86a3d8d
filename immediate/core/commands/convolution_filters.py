"""The convolution filters of the imaging subset (OpenGL 2.1, sections 3.6.3 and 6.1.8)."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from immediate.binding.annotations import Action, FirstDigit, GLenum, Integer, Numbers
from immediate.binding.answers import Answer
from immediate.binding.arguments import Array, Data, clamp
from immediate.core.commands.imaging_rules import (
    check_internal_format,
    color_format,
    copied_colors,
    give_colors,
    given_colors,
    scaled_by,
)
from immediate.core.commands.rules import command, one_of
from immediate.core.families import Family
from immediate.core.objects.imaging_tables import Table
from immediate.core.state.context import Context, current
from immediate.core.state.table import FILTERS
from immediate.errors import enum_name, invalid_enum, invalid_value
from immediate.generated import constants as gl

LONGEST_FILTER = 64  # On each side.
_WHOLE = {1: gl.GL_CONVOLUTION_1D, 2: gl.GL_CONVOLUTION_2D}  # By dimensions.
_FACTORS = (gl.GL_CONVOLUTION_FILTER_SCALE, gl.GL_CONVOLUTION_FILTER_BIAS)
_BORDER_MODES = (gl.GL_REDUCE, gl.GL_CONSTANT_BORDER, gl.GL_REPLICATE_BORDER)
_SETTINGS = {gl.GL_CONVOLUTION_BORDER_MODE: 1, gl.GL_CONVOLUTION_BORDER_COLOR: 4, **dict.fromkeys(_FACTORS, 4)}
_HEIGHTS = (gl.GL_CONVOLUTION_HEIGHT, gl.GL_MAX_CONVOLUTION_HEIGHT)
_FACTS = (gl.GL_CONVOLUTION_FORMAT, gl.GL_CONVOLUTION_WIDTH, gl.GL_MAX_CONVOLUTION_WIDTH, *_HEIGHTS)
CONVOLUTION_PARAMETER = Family("a parameter that can be set", _SETTINGS, (gl.GL_CONVOLUTION_BORDER_COLOR,))
CONVOLUTION_QUERY = Family(
    "a convolution parameter", _SETTINGS | dict.fromkeys(_FACTS, 1), (gl.GL_CONVOLUTION_BORDER_COLOR,)
)


def _check_filter(target: int, due: int, internal_format: int, *size: int) -> None:
    one_of(target, (due,), enum_name(due))
    check_internal_format(internal_format)
    if min(size) < 0 or max(size) > LONGEST_FILTER:
        raise invalid_value(f"a side of a filter must be from 0 to {LONGEST_FILTER}")


def _define(target: int, internal_format: int, colors: Array, column: Array | None = None) -> None:
    table = Table(internal_format, scaled_by(target, *_FACTORS, colors))
    if column is not None:
        table = table._replace(column=scaled_by(target, *_FACTORS, column[0]))
    current().imaging_tables[target] = table


@command("glConvolutionFilter1D glConvolutionFilter2D")
def convolution_filter(
    context: Context,
    dimensions: FirstDigit,
    target: GLenum,
    internalformat: GLenum,
    width: Integer,
    height: Integer,
    format: GLenum,
    type: GLenum,
    image: Data,
) -> Action:
    """Define the filter for 1D textures, or that for other images. It acts once it is enabled."""
    size = [width, height][:dimensions]
    _check_filter(target, _WHOLE[dimensions], internalformat, *size)
    return functools.partial(_define, target, internalformat, given_colors(color_format(format, type), image, size))


@command("glCopyConvolutionFilter1D glCopyConvolutionFilter2D")
def copy_convolution_filter(
    context: Context,
    dimensions: FirstDigit,
    target: GLenum,
    internalformat: GLenum,
    x: Integer,
    y: Integer,
    width: Integer,
    height: Integer,
) -> None:
    """Define a filter from the framebuffer."""
    height = height if dimensions > 1 else 1
    _check_filter(target, _WHOLE[dimensions], internalformat, width, height)
    _define(target, internalformat, copied_colors(context, x, y, width, height))


@command()
def glSeparableFilter2D(
    context: Context,
    target: GLenum,
    internalformat: GLenum,
    width: Integer,
    height: Integer,
    format: GLenum,
    type: GLenum,
    row: Data,
    column: Data,
) -> Action:
    """Define a filter as the product of a row and a column. GL_CONVOLUTION_2D comes first if both are enabled."""
    _check_filter(target, gl.GL_SEPARABLE_2D, internalformat, width, height)
    pixel_format = color_format(format, type)
    parts = given_colors(pixel_format, row, [width]), given_colors(pixel_format, column, [height])
    return functools.partial(_define, target, internalformat, *parts)


@command("glConvolutionParameter{f,i}{,v}", family=CONVOLUTION_PARAMETER)
def convolution_parameter(context: Context, target: GLenum, pname: GLenum, params: Numbers) -> None:
    """Set how a filter treats the border, or the scale or the bias for the weights that it is given from now on."""
    one_of(target, FILTERS, "a filter, such as GL_CONVOLUTION_2D")
    values = list(params[: _SETTINGS[pname]])
    if pname == gl.GL_CONVOLUTION_BORDER_MODE:
        values = [one_of(values[0], _BORDER_MODES, "GL_REDUCE, GL_CONSTANT_BORDER or GL_REPLICATE_BORDER")]
    context.state.set((target, pname), *(map(clamp, values) if pname == gl.GL_CONVOLUTION_BORDER_COLOR else values))


@command(listed=False)
def glGetConvolutionFilter(context: Context, target: GLenum, format: GLenum, type: GLenum, image: Data = None) -> Any:
    """Read a filter. The result has the same forms as glReadPixels's."""
    table = context.imaging_tables[one_of(target, _WHOLE.values(), "GL_CONVOLUTION_1D or GL_CONVOLUTION_2D")]
    size = [table.width] if target == gl.GL_CONVOLUTION_1D else [table.width, table.height]
    return give_colors(table, table.values, color_format(format, type), image, size)


@command(listed=False)
def glGetSeparableFilter(
    context: Context,
    target: GLenum,
    format: GLenum,
    type: GLenum,
    row: Data = None,
    column: Data = None,
    span: Data = None,
) -> Any:
    """Read the row and the column of the separable filter. OpenGL has no use for `span`."""
    table = context.imaging_tables[one_of(target, (gl.GL_SEPARABLE_2D,), "GL_SEPARABLE_2D")]
    parts = ((table.values.reshape(-1, 4), row), (np.zeros((0, 4)) if table.column is None else table.column, column))
    return tuple(give_colors(table, part, color_format(format, type), output, [len(part)]) for part, output in parts)


@command("glGetConvolutionParameterfv glGetConvolutionParameteriv", listed=False, family=CONVOLUTION_QUERY)
def get_convolution_parameter(context: Context, target: GLenum, pname: GLenum) -> Answer:
    """Return a parameter of a filter."""
    table = context.imaging_tables[one_of(target, FILTERS, "a filter, such as GL_CONVOLUTION_2D")]
    if pname in _SETTINGS:
        answer = context.answer.of(context.state.get((target, pname)))
        answer.color = pname == gl.GL_CONVOLUTION_BORDER_COLOR
        return answer
    if pname in _HEIGHTS and target == gl.GL_CONVOLUTION_1D:
        raise invalid_enum(pname, "a parameter of a filter with one dimension")
    facts = (table.internal_format, table.width, LONGEST_FILTER, table.height, LONGEST_FILTER)
    return context.answer.of_one(facts[_FACTS.index(pname)])
