"""The colour tables of the imaging subset (OpenGL 2.1, sections 3.6.3 and 6.1.7)."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from immediate.binding.annotations import Action, GLenum, Integer, Numbers
from immediate.binding.answers import Answer
from immediate.binding.arguments import Array, Data
from immediate.core.commands.imaging_rules import (
    admit_table,
    bits_of,
    check_internal_format,
    color_format,
    copied_colors,
    give_colors,
    given_colors,
    scaled_by,
    size_names,
)
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.families import Family
from immediate.core.objects.imaging_tables import Table
from immediate.core.pixels.pixel_memory import is_absent
from immediate.core.state.context import Context, current
from immediate.core.state.table import COLOR_TABLES
from immediate.errors import invalid_value
from immediate.generated import constants as gl

_PROXIES = range(gl.GL_PROXY_COLOR_TABLE, gl.GL_PROXY_POST_COLOR_MATRIX_COLOR_TABLE + 1)
_FACTORS = (gl.GL_COLOR_TABLE_SCALE, gl.GL_COLOR_TABLE_BIAS)
_SIZES = size_names("COLOR_TABLE")
COLOR_TABLE_PARAMETER = Family("GL_COLOR_TABLE_SCALE or GL_COLOR_TABLE_BIAS", dict.fromkeys(_FACTORS, 4))
COLOR_TABLE_QUERY = Family(
    "a colour table parameter",
    dict.fromkeys(_FACTORS, 4) | dict.fromkeys((gl.GL_COLOR_TABLE_FORMAT, gl.GL_COLOR_TABLE_WIDTH, *_SIZES), 1),
)


def _check_target(target: int) -> None:
    one_of(target, COLOR_TABLES, "a colour table, such as GL_COLOR_TABLE")


def _entries(target: int, colors: Array) -> Array:
    return np.asarray(np.nan_to_num(scaled_by(target, *_FACTORS, colors)).clip(0, 1))


def _define(target: int, internal_format: int, colors: Array) -> None:
    current().imaging_tables[target] = Table(internal_format, _entries(target, colors))


def _check_range(target: int, start: int, count: int) -> None:
    if start + count > (width := current().imaging_tables[target].width):
        raise invalid_value(f"start + count is too large: the table has {width} entries")


def _replace(target: int, start: int, colors: Array) -> None:
    _check_range(target, start, colors.shape[1])
    if colors.size:
        current().imaging_tables[target].values[:, start : start + colors.shape[1]] = _entries(target, colors)


@command()
def glColorTable(
    context: Context, target: GLenum, internalformat: GLenum, width: Integer, format: GLenum, type: GLenum, table: Data
) -> Action:
    """Define a table through which the components of images are looked up, once it is enabled."""
    if target not in _PROXIES:
        _check_target(target)
    check_internal_format(internalformat)
    pixel_format = color_format(format, type)
    if not admit_table(context, target if target in _PROXIES else 0, internalformat, width):
        return None
    colors = np.zeros((1, width, 4), "f4") if is_absent(context, table) else given_colors(pixel_format, table, [width])
    return functools.partial(_define, target, internalformat, colors)


@command()
def glCopyColorTable(
    context: Context, target: GLenum, internalformat: GLenum, x: Integer, y: Integer, width: Integer
) -> None:
    """Define a colour table from a row of the framebuffer."""
    _check_target(target)
    check_internal_format(internalformat)
    admit_table(context, 0, internalformat, width)
    _define(target, internalformat, copied_colors(context, x, y, width, 1))


@command()
def glColorSubTable(
    context: Context, target: GLenum, start: Integer, count: Integer, format: GLenum, type: GLenum, data: Data
) -> Action:
    """Replace some entries of a colour table."""
    _check_target(target)
    pixel_format = color_format(format, type)
    not_negative(min(start, count), "range")
    if context.compiling is None:
        _check_range(target, start, count)  # A range that is too long is a GL error, whatever the data.
    return functools.partial(_replace, target, start, given_colors(pixel_format, data, [count]))


@command()
def glCopyColorSubTable(
    context: Context, target: GLenum, start: Integer, x: Integer, y: Integer, width: Integer
) -> None:
    """Replace some entries of a colour table from a row of the framebuffer."""
    _check_target(target)
    not_negative(min(start, width), "range")
    _check_range(target, start, width)
    _replace(target, start, copied_colors(context, x, y, width, 1))


@command("glColorTableParameterfv glColorTableParameteriv", family=COLOR_TABLE_PARAMETER)
def color_table_parameter(context: Context, target: GLenum, pname: GLenum, params: Numbers) -> None:
    """Set the scale or the bias for the entries that a colour table is given from now on."""
    _check_target(target)
    context.state.set((target, pname), *params[:4])


@command(listed=False)
def glGetColorTable(context: Context, target: GLenum, format: GLenum, type: GLenum, table: Data = None) -> Any:
    """Read a colour table. The result has the same forms as glReadPixels's."""
    _check_target(target)
    found = context.imaging_tables[target]
    return give_colors(found, found.values, color_format(format, type), table, [found.width])


@command("glGetColorTableParameterfv glGetColorTableParameteriv", listed=False, family=COLOR_TABLE_QUERY)
def get_color_table_parameter(context: Context, target: GLenum, pname: GLenum) -> Answer:
    """Return a parameter of a colour table, or of its proxy."""
    if target not in _PROXIES or pname in _FACTORS:
        _check_target(target)
    if pname in _FACTORS:
        return context.answer.of(context.state.get((target, pname)))
    table = context.imaging_tables[target]
    if pname in _SIZES:
        return context.answer.of_one(bits_of(table, _SIZES[pname]))
    return context.answer.of_one(table.width if pname == gl.GL_COLOR_TABLE_WIDTH else table.internal_format)
