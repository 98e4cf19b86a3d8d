"""Defining and reading evaluators (OpenGL 2.1, sections 5.1 and 6.1.3)."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from immediate.binding.annotations import Action, GLenum, Integer, Number, Suffix
from immediate.binding.answers import convert_answer
from immediate.binding.arguments import DTYPES, Array, Data, as_array, converted, deliver, read_array
from immediate.binding.numbers import as_number, as_signed
from immediate.core.commands.rules import command, one_of
from immediate.core.objects.objects import Map
from immediate.core.state.context import Context, current
from immediate.core.state.table import MAPS
from immediate.errors import invalid_operation, invalid_value
from immediate.generated import constants as gl

HIGHEST_ORDER = 30
# The one control point that each map starts with, in the order of the targets.
_INITIAL = ((1, 1, 1, 1), (1,), (0, 0, 1), (0,), (0, 0), (0, 0, 0), (0, 0, 0, 1), (0, 0, 0), (0, 0, 0, 1))


def map_of(target: int) -> Map:
    count = 1 if one_of(target, (*MAPS[1], *MAPS[2]), "a map, such as GL_MAP1_VERTEX_3") in MAPS[1] else 2
    initial = Map((0, 1) * count, np.array(_INITIAL[target - MAPS[count][0]], np.float32, ndmin=count + 1))
    return current().evaluator_maps.get(target, initial)


def _shaped(points: Data, count: int, kind: int) -> tuple[list[int], list[int], Array]:
    """Return the strides and orders that PyOpenGL takes from the shape of the points."""
    array = np.ascontiguousarray(as_array(points, DTYPES[kind]))
    if array.ndim != count + 1:
        raise ValueError(f"expected control points with {count + 1} dimensions, but they have {array.ndim}")
    return [stride // array.itemsize for stride in array.strides[:-1]], list(array.shape[:-1]), array


def _define(target: int, new: Map) -> None:
    if current().state.active_unit() != gl.GL_TEXTURE0:
        raise invalid_operation("a map can be defined only while GL_TEXTURE0 is active")
    current().evaluator_maps[target] = new


def _map_action(target: int, count: int, kind: int, arguments: Sequence[Data]) -> Action:
    """`arguments` are C's, or PyOpenGL's, which leave out the strides and orders. The rest of them are None."""
    *numbers, points = [argument for argument in arguments if argument is not None]
    if len(numbers) == 2 * count:
        domain, (strides, orders, points) = numbers, _shaped(points, count, kind)
    elif len(numbers) == 4 * count:
        domain = [number for place, number in enumerate(numbers) if place % 4 < 2]
        strides, orders = ([as_signed(number) for number in numbers[first::4]] for first in (2, 3))
    else:
        raise TypeError("expected the domain and the points, with or without all the strides and orders")
    limits = tuple(map(as_number, domain))
    if any(low == high for low, high in zip(limits[::2], limits[1::2], strict=True)):
        raise invalid_value("the domain is empty")
    if not all(1 <= order <= HIGHEST_ORDER for order in orders):
        raise invalid_value(f"an order must lie between 1 and {HIGHEST_ORDER}")
    size = map_of(one_of(target, MAPS[count], f"a map with {count} dimensions")).points.shape[-1]
    if min(strides) < size:
        raise invalid_value(f"a stride must be at least {size}, the values in one control point")
    values = read_array(
        points, size + sum((n - 1) * step for n, step in zip(orders, strides, strict=True)), DTYPES[kind]
    )
    steps = [step * values.itemsize for step in (*strides, 1)]
    copied = converted(np.ndarray((*orders, size), values.dtype, values, 0, steps), np.float32).copy()
    return functools.partial(_define, target, Map(limits, copied))


@command("glMap1f glMap1d")
def map_curve(
    context: Context,
    kind: Suffix,
    target: GLenum,
    u1: Data,
    u2: Data,
    stride: Data,
    order: Data = None,
    points: Data = None,
) -> Action:
    """Define a map. The stride and the order may be left to the points' shape."""
    return _map_action(target, 1, kind, (u1, u2, stride, order, points))


@command("glMap2f glMap2d")
def map_surface(
    context: Context,
    kind: Suffix,
    target: GLenum,
    u1: Data,
    u2: Data,
    ustride: Data,
    uorder: Data = None,
    v1: Data = None,
    v2: Data = None,
    vstride: Data = None,
    vorder: Data = None,
    points: Data = None,
) -> Action:
    """Define a map. The strides and the orders may be left to the points' shape."""
    return _map_action(target, 2, kind, (u1, u2, ustride, uorder, v1, v2, vstride, vorder, points))


@command("glMapGrid1f glMapGrid1d")
def map_grid_1(context: Context, un: Integer, u1: Number, u2: Number) -> None:
    """Set the grid of glEvalMesh1 and glEvalPoint1."""
    if un < 1:
        raise invalid_value("a grid needs at least one segment")
    context.state.set(gl.GL_MAP1_GRID_SEGMENTS, un)
    context.state.set(gl.GL_MAP1_GRID_DOMAIN, u1, u2)


@command("glMapGrid2f glMapGrid2d")
def map_grid_2(context: Context, un: Integer, u1: Number, u2: Number, vn: Integer, v1: Number, v2: Number) -> None:
    """Set the grid of glEvalMesh2 and glEvalPoint2."""
    if min(un, vn) < 1:
        raise invalid_value("a grid needs at least one segment")
    context.state.set(gl.GL_MAP2_GRID_SEGMENTS, un, vn)
    context.state.set(gl.GL_MAP2_GRID_DOMAIN, u1, u2, v1, v2)


@command("glGetMapfv glGetMapdv glGetMapiv", listed=False)
def get_map(context: Context, kind: Suffix, target: GLenum, query: GLenum, v: Data = None) -> Any:
    """Return a map's control points, orders or domain."""
    domain, points = map_of(target)
    answers = {gl.GL_COEFF: points.ravel().tolist(), gl.GL_ORDER: points.shape[:-1], gl.GL_DOMAIN: domain}
    return deliver(convert_answer(answers[one_of(query, answers, "GL_COEFF, GL_ORDER or GL_DOMAIN")], kind), v)
