"""Making vertices from Bézier curves and surfaces (OpenGL 2.1, section 5.1)."""

import math

import cython

from immediate.binding.annotations import FirstDigit, GLenum, Integer, Numbers
from immediate.core.commands.capacity import MOST_GRID_POINTS, check_capacity
from immediate.core.commands.evaluator_maps import first_map_target
from immediate.core.commands.rules import command
from immediate.core.commands.vertices import attribute, glBegin
from immediate.core.objects.maps import MAP_TARGETS, Map
from immediate.core.state.context import Context
from immediate.core.state.places import place_of
from immediate.core.state.values import State
from immediate.errors import invalid_enum
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import copy_floats, local_doubles, local_floats, quotient, slot_bit

# Places among the targets. The colour's map comes first.
_INDEX_MAP = 1
_NORMAL_MAP = 2
_FIRST_TEXTURE_MAP = 3
_FIRST_VERTEX_MAP = 7
_MAPPED_FLOATS = 68  # The current values, up to the last slot that a map can feed.
_GRID_POINTS = cython.declare(cython.double, MOST_GRID_POINTS)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _slot_of_map(number: cython.int) -> cython.int:
    if number >= _FIRST_TEXTURE_MAP:
        return layout.TEXTURE_COORDINATE
    return layout.NORMAL if number == _NORMAL_MAP else layout.COLOR_INDEX if number == _INDEX_MAP else layout.COLOR


@cython.cfunc
@cython.inline
def _enabled_map(context: Context, dimensions: cython.int, number: cython.int) -> Map | None:
    if not context.state.number(first_map_target(dimensions) + number):
        return None
    return cython.cast(Map, context.evaluator_maps[MAP_TARGETS * (dimensions - 1) + number])


@cython.cfunc
@cython.inline
def _vertex_map(context: Context, dimensions: cython.int) -> Map | None:
    rational: Map | None = _enabled_map(context, dimensions, _FIRST_VERTEX_MAP + 1)
    return _enabled_map(context, dimensions, _FIRST_VERTEX_MAP) if rational is None else rational


@cython.cfunc
def _give_vertex(context: Context, dimensions: cython.int, u: cython.double, v: cython.double) -> None:
    """Add the vertex that the enabled maps have at a place. The current attributes stay as they are."""
    positions: Map | None = _vertex_map(context, dimensions)
    if positions is None or not context.recorder.inside:
        return
    position = local_doubles(4)
    value = local_doubles(4)
    before = local_floats(_MAPPED_FLOATS)
    copy_floats(before, context.streams.current, _MAPPED_FLOATS)
    given: cython.longlong = 0  # A mask of slots.
    automatic: cython.bint = dimensions == 2 and context.state.number(gl.GL_AUTO_NORMAL) != 0
    positions.evaluate(u, v, position, value, automatic)
    if automatic:
        attribute(context, layout.NORMAL, value[0], value[1], value[2], value[3])
        given = slot_bit(layout.NORMAL)
    number: cython.int
    for number in range(_FIRST_VERTEX_MAP - 1, -1, -1):  # Of the enabled maps for a slot, the last counts.
        other: Map | None = _enabled_map(context, dimensions, number)
        if other is not None and not given & slot_bit(_slot_of_map(number)):
            other.evaluate(u, v, value, value, False)
            attribute(context, _slot_of_map(number), value[0], value[1], value[2], value[3])
            given |= slot_bit(_slot_of_map(number))
    try:
        context.recorder.vertex(position[0], position[1], position[2], position[3])
    finally:
        context.streams.assign_some(before, given)


@command("glEvalCoord{1,2}{f,d}{,v}", anywhere=True)
def eval_coord(context: Context, dimensions: FirstDigit, place: Numbers) -> None:
    """Give the vertex that the enabled maps have at a place."""
    _give_vertex(context, dimensions, place[0], place[1])


@cython.cfunc
@cython.exceptval(check=False)
def _grid_line(state: State, dimensions: cython.int, axis: cython.int, step: Integer) -> cython.double:
    """Return the place of a line of the grid. The last falls exactly on the end."""
    segments: cython.int = place_of(gl.GL_MAP1_GRID_SEGMENTS if dimensions == 1 else gl.GL_MAP2_GRID_SEGMENTS) + axis
    domain: cython.int = place_of(gl.GL_MAP1_GRID_DOMAIN if dimensions == 1 else gl.GL_MAP2_GRID_DOMAIN) + 2 * axis
    count, low, high = state.values[segments], state.values[domain], state.values[domain + 1]
    return high if step == count else low + step * quotient(high - low, count)


@command(anywhere=True)
def glEvalPoint1(context: Context, i: Integer) -> None:
    """Give the vertex at a point of the grid."""
    _give_vertex(context, 1, _grid_line(context.state, 1, 0, i), 0)


@command(anywhere=True)
def glEvalPoint2(context: Context, i: Integer, j: Integer) -> None:
    """Give the vertex at a point of the grid."""
    _give_vertex(context, 2, _grid_line(context.state, 2, 0, i), _grid_line(context.state, 2, 1, j))


@cython.cfunc
def _draw_grid(
    context: Context, dimensions: cython.int, mode: cython.int, i1: Integer, i2: Integer, j1: Integer, j2: Integer
) -> None:
    """Draw part of the grid as one primitive, column by column."""
    i: Integer
    j: Integer
    glBegin(context, mode)
    try:
        for i in range(i1, i2 + 1):
            u: cython.double = _grid_line(context.state, dimensions, 0, i)
            for j in range(j1, j2 + 1):
                _give_vertex(context, dimensions, u, _grid_line(context.state, 2, 1, j) if dimensions == 2 else 0)
    finally:
        context.recorder.end()


@cython.cfunc
def _has_grid(context: Context, dimensions: cython.int, columns: Integer, rows: Integer) -> cython.bint:
    """Say whether a mesh has any vertices."""
    if 1.0 * max(columns, 1) * max(rows, 1) > _GRID_POINTS:
        check_capacity(math.prod((max(columns, 1), max(rows, 1))), MOST_GRID_POINTS, "grid points")
    return columns > 0 and rows > 0 and _vertex_map(context, dimensions) is not None


@command()
def glEvalMesh1(context: Context, mode: GLenum, i1: Integer, i2: Integer) -> None:
    """Draw a stretch of the grid as points or as a line."""
    if mode not in (gl.GL_POINT, gl.GL_LINE):
        raise invalid_enum(mode, "GL_POINT or GL_LINE")
    if _has_grid(context, 1, i2 - i1 + 1, 1):
        _draw_grid(context, 1, gl.GL_POINTS if mode == gl.GL_POINT else gl.GL_LINE_STRIP, i1, i2, 0, 0)


@command()
def glEvalMesh2(context: Context, mode: GLenum, i1: Integer, i2: Integer, j1: Integer, j2: Integer) -> None:
    """Draw a patch of the grid as points, as lines or filled."""
    if mode not in (gl.GL_POINT, gl.GL_LINE, gl.GL_FILL):
        raise invalid_enum(mode, "GL_POINT, GL_LINE or GL_FILL")
    if not _has_grid(context, 2, i2 - i1 + 1, j2 - j1 + 1):
        return
    i: Integer
    j: Integer
    if mode == gl.GL_FILL:
        # The specification asks for quad strips. Where only their diagonals could tell, split them as drivers do.
        context.refresh_pipeline()
        plain: cython.bint = not context.pipelines.outlined and context.state.number(gl.GL_SHADE_MODEL) == gl.GL_SMOOTH
        for j in range(j1, j2):
            _draw_grid(context, 2, gl.GL_TRIANGLE_STRIP if plain else gl.GL_QUAD_STRIP, i1, i2, j, j + 1)
        return
    for j in range(j1, j2 + 1):
        _draw_grid(context, 2, gl.GL_POINTS if mode == gl.GL_POINT else gl.GL_LINE_STRIP, i1, i2, j, j)
    for i in range(i1, i2 + 1 if mode == gl.GL_LINE else i1):
        _draw_grid(context, 2, gl.GL_LINE_STRIP, i, i, j1, j2)
