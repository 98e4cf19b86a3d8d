"""Defining and reading evaluators (OpenGL 2.1, sections 5.1 and 6.1.3)."""

from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Action, GLenum, Integer, Number, Suffix
from immediate.binding.answers import convert_answer
from immediate.binding.arguments import DTYPES, Data, as_array, deliver, read_array
from immediate.binding.array_heads import C_ORDER, packed_count
from immediate.binding.numbers import as_number, as_signed
from immediate.binding.vectors import plain_memory
from immediate.core.commands.rules import command, one_of
from immediate.core.objects.bezier_maps import HIGHEST_ORDER, MAP_TARGETS, Map, new_map
from immediate.core.state.context import Context, current
from immediate.errors import invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.memory import as_key, doubles_of, floats_of, single

_FORMS = "expected the domain and the points, with or without all the strides and orders"


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def first_map_target(dimensions: cython.int) -> cython.int:
    return gl.GL_MAP1_COLOR_4 if dimensions == 1 else gl.GL_MAP2_COLOR_4


@cython.cfunc
def _map_number(target: GLenum, dimensions: cython.int) -> cython.int:
    """Return a target's place among the context's maps."""
    if not 0 <= target - first_map_target(dimensions) < MAP_TARGETS:
        raise invalid_enum(
            target, "a map, such as GL_MAP1_VERTEX_3" if dimensions == 1 else "a map, such as GL_MAP2_VERTEX_3"
        )
    return MAP_TARGETS * (dimensions - 1) + target - first_map_target(dimensions)


@cython.ccall
def map_of(target: GLenum) -> Map:
    return current().evaluator_maps[_map_number(target, 1 if target < gl.GL_MAP2_COLOR_4 else 2)]


@cython.final
@cython.cclass
class _Definition:
    """The Action of glMap."""

    number: cython.int
    new: Map

    def __call__(self) -> None:
        context: Context = current()
        if context.state.active_unit() != gl.GL_TEXTURE0:
            raise invalid_operation("a map can be defined only while GL_TEXTURE0 is active")
        context.evaluator_maps[self.number] = self.new


@cython.cfunc
def _shaped(points: Data, dimensions: cython.int, kind: cython.int) -> Any:
    """Return points from whose shape PyOpenGL takes the strides and orders."""
    dtype = DTYPES[as_key(kind)]
    if packed_count(points, dtype, C_ORDER) < 0:
        points = np.asarray(as_array(points, dtype), order="C")
    if points.ndim != dimensions + 1:
        raise ValueError(f"expected control points with {dimensions + 1} dimensions, but they have {points.ndim}")
    return points


@cython.cfunc
def _copy_points(new: Map, points: Data, kind: cython.int, u_stride: Integer, v_stride: Integer) -> None:
    count: cython.Py_ssize_t = new.size + (new.u_order - 1) * u_stride + (new.v_order - 1) * v_stride
    dtype = DTYPES[as_key(kind)]
    memory = plain_memory(points, dtype, count)
    if memory is None:
        memory = read_array(points, count, dtype)
    floats: cython.p_float = floats_of(memory)
    doubles: cython.p_double = doubles_of(memory if kind == gl.GL_DOUBLE else new.data)
    i: cython.int
    j: cython.int
    k: cython.int
    for i in range(new.u_order):
        for j in range(new.v_order):
            for k in range(new.size):
                at: cython.Py_ssize_t = i * u_stride + j * v_stride + k
                new.numbers[4 * (i * new.v_order + j) + k] = floats[at] if kind == gl.GL_FLOAT else single(doubles[at])


@cython.cfunc
def _define(context: Context, target: GLenum, dimensions: cython.int, kind: cython.int, given: list[Any]) -> Any:
    """The arguments that are `given` are C's, or PyOpenGL's, which leave out the strides and orders.

    The rest of them are None.
    """
    place: cython.Py_ssize_t
    for place in range(len(given) - 1, -1, -1):
        if given[place] is None:
            given.pop(place)
    step: cython.int = 2 if len(given) == 2 * dimensions + 1 else 4  # The arguments for one axis.
    if len(given) != step * dimensions + 1:
        raise TypeError(_FORMS)
    points = given[-1] if step == 4 else _shaped(given[-1], dimensions, kind)
    u1: cython.double = as_number(given[0])
    u2: cython.double = as_number(given[1])
    v1: cython.double = as_number(given[step]) if dimensions == 2 else 0
    v2: cython.double = as_number(given[step + 1]) if dimensions == 2 else 1
    u_stride: Integer
    u_order: Integer
    v_stride: Integer
    v_order: Integer = 1
    if step == 4:
        u_stride = v_stride = as_signed(given[2])
        u_order = as_signed(given[3])
        if dimensions == 2:
            v_stride, v_order = as_signed(given[6]), as_signed(given[7])
    else:
        shape: tuple[int, ...] = points.shape
        u_order, v_order, v_stride = shape[0], shape[1] if dimensions == 2 else 1, shape[-1]
        u_stride = v_order * v_stride
    if u1 == u2 or v1 == v2:
        raise invalid_value("the domain is empty: u1 and u2 must differ, and so must v1 and v2")
    if not (1 <= u_order <= HIGHEST_ORDER and 1 <= v_order <= HIGHEST_ORDER):
        raise invalid_value(f"an order must lie between 1 and {HIGHEST_ORDER}")
    definition: _Definition = _Definition.__new__(_Definition)
    definition.number = _map_number(target, dimensions)
    size: cython.int = cython.cast(Map, context.evaluator_maps[definition.number]).size
    if min(u_stride, v_stride) < size:
        raise invalid_value(f"a stride must be at least {size}, the values in one control point")
    new: Map = new_map(dimensions, size, u_order, v_order)
    new.u1, new.u2, new.v1, new.v2 = u1, u2, v1, v2
    _copy_points(new, points, kind, u_stride, v_stride)
    definition.new = new
    return definition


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
    return _define(context, target, 1, kind, [u1, u2, stride, order, points])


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
    return _define(context, target, 2, kind, [u1, u2, ustride, uorder, v1, v2, vstride, vorder, points])


@command("glMapGrid1f glMapGrid1d")
def map_grid_1(context: Context, un: Integer, u1: Number, u2: Number) -> None:
    """Set the grid of glEvalMesh1 and glEvalPoint1."""
    if un < 1:
        raise invalid_value("a grid needs at least one segment")
    context.state.store(gl.GL_MAP1_GRID_SEGMENTS, un)
    context.state.store_two(gl.GL_MAP1_GRID_DOMAIN, u1, u2)


@command("glMapGrid2f glMapGrid2d")
def map_grid_2(context: Context, un: Integer, u1: Number, u2: Number, vn: Integer, v1: Number, v2: Number) -> None:
    """Set the grid of glEvalMesh2 and glEvalPoint2."""
    if min(un, vn) < 1:
        raise invalid_value("a grid needs at least one segment")
    context.state.store_two(gl.GL_MAP2_GRID_SEGMENTS, un, vn)
    context.state.store_four(gl.GL_MAP2_GRID_DOMAIN, u1, u2, v1, v2)


@command("glGetMapfv glGetMapdv glGetMapiv", listed=False)
def get_map(context: Context, kind: Suffix, target: GLenum, query: GLenum, v: Data = None) -> Any:
    """Return a map's control points, orders or domain."""
    asked: Map = map_of(target)
    points = asked.points
    answers = {gl.GL_COEFF: points.ravel().tolist(), gl.GL_ORDER: points.shape[:-1], gl.GL_DOMAIN: asked.domain}
    return deliver(convert_answer(answers[one_of(query, answers, "GL_COEFF, GL_ORDER or GL_DOMAIN")], kind), v)
