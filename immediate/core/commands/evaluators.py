"""Making vertices from Bézier curves and surfaces (OpenGL 2.1, section 5.1)."""

import math

import cython

from immediate.binding.annotations import FirstDigit, GLenum, Integer, Numbers
from immediate.core.commands.capacity import MOST_GRID_POINTS, check_capacity
from immediate.core.commands.evaluator_maps import first_map_target
from immediate.core.commands.rules import command
from immediate.core.commands.vertex_specification import glBegin
from immediate.core.objects.bezier_maps import MAP_TARGETS, Map
from immediate.core.state.assembly_stages import VERTEX_PROGRAM_OFFSET
from immediate.core.state.context import Context
from immediate.errors import invalid_enum
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import copy_floats, local_doubles, local_floats, quotient, slot_bit

# Places among the targets. The colour's map comes first.
_INDEX_MAP = 1
_NORMAL_MAP = 2
_FIRST_TEXTURE_MAP = 3
_FIRST_VERTEX_MAP = 7
_AUTOMATIC = 128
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
def _map_at(context: Context, dimensions: cython.int, number: cython.int) -> Map:
    return cython.cast(Map, context.evaluator_maps[MAP_TARGETS * (dimensions - 1) + number])


@cython.cfunc
@cython.inline
def _vertex_map(context: Context, dimensions: cython.int) -> Map | None:
    switches: cython.p_double = context.state.numbers(first_map_target(dimensions) + _FIRST_VERTEX_MAP)
    return _map_at(context, dimensions, _FIRST_VERTEX_MAP + (switches[1] != 0)) if switches[0] or switches[1] else None


@cython.cfunc
@cython.exceptval(check=False)
def _other_maps(context: Context, dimensions: cython.int) -> cython.int:
    """Return a bit for each map that feeds an attribute, with _AUTOMATIC for the normals of the vertex map."""
    switches: cython.p_double = context.state.numbers(first_map_target(dimensions))
    maps: cython.int = 0
    number: cython.int
    for number in range(_FIRST_VERTEX_MAP):
        if switches[number]:  # Of the texture maps, the last counts.
            maps = maps & (1 << _FIRST_TEXTURE_MAP) - 1 | 1 << number
    if dimensions == 2 and context.state.number(gl.GL_AUTO_NORMAL):
        return maps & ~(1 << _NORMAL_MAP) | _AUTOMATIC
    return maps


@cython.cfunc
def _add_evaluated(context: Context, positions: Map, maps: cython.int, u: cython.double, v: cython.double) -> None:
    """Add the vertex that some maps have at a place. The current attributes stay as they are."""
    position = local_doubles(4)
    value = local_doubles(4)
    positions.evaluate(u, v, position, value, maps & _AUTOMATIC)
    if not maps:
        context.recorder.vertex(position[0], position[1], position[2], position[3])
        return
    before = local_floats(_MAPPED_FLOATS)
    copy_floats(before, context.streams.current, _MAPPED_FLOATS)
    given: cython.longlong = 0  # A mask of slots.
    if maps & _AUTOMATIC:
        length: cython.double = value[3] if context.state.values[VERTEX_PROGRAM_OFFSET] else 1
        context.streams.assign(layout.NORMAL, length * value[0], length * value[1], length * value[2], 1)
        given = slot_bit(layout.NORMAL)
    number: cython.int
    for number in range(_FIRST_VERTEX_MAP):
        if maps >> number & 1:
            _map_at(context, positions.dimensions, number).evaluate(u, v, value, value, False)
            context.streams.assign(_slot_of_map(number), value[0], value[1], value[2], value[3])
            given |= slot_bit(_slot_of_map(number))
    try:
        context.recorder.vertex(position[0], position[1], position[2], position[3])
    finally:
        context.streams.assign_some(before, given)


@cython.cfunc
def _give_vertex(context: Context, dimensions: cython.int, u: cython.double, v: cython.double) -> None:
    positions: Map | None = _vertex_map(context, dimensions)
    if positions is not None and context.recorder.inside:
        _add_evaluated(context, positions, _other_maps(context, dimensions), u, v)


@command("glEvalCoord{1,2}{f,d}{,v}", anywhere=True)
def eval_coord(context: Context, dimensions: FirstDigit, place: Numbers) -> None:
    """Give the vertex that the enabled maps have at a place."""
    _give_vertex(context, dimensions, place[0], place[1])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _grid_line(segments: cython.p_double, domain: cython.p_double, axis: cython.int, step: Integer) -> cython.double:
    """Return the place of a line of a grid. The last falls exactly on the end."""
    low, high = domain[2 * axis], domain[2 * axis + 1]
    return high if step == segments[axis] else low + step * quotient(high - low, segments[axis])


@command(anywhere=True)
def glEvalPoint1(context: Context, i: Integer) -> None:
    """Give the vertex at a point of the grid."""
    segments, domain = context.state.numbers(gl.GL_MAP1_GRID_SEGMENTS), context.state.numbers(gl.GL_MAP1_GRID_DOMAIN)
    _give_vertex(context, 1, _grid_line(segments, domain, 0, i), 0)


@command(anywhere=True)
def glEvalPoint2(context: Context, i: Integer, j: Integer) -> None:
    """Give the vertex at a point of the grid."""
    segments, domain = context.state.numbers(gl.GL_MAP2_GRID_SEGMENTS), context.state.numbers(gl.GL_MAP2_GRID_DOMAIN)
    _give_vertex(context, 2, _grid_line(segments, domain, 0, i), _grid_line(segments, domain, 1, j))


@cython.cfunc
def _draw_grid(
    context: Context, dimensions: cython.int, mode: cython.int, i1: Integer, i2: Integer, j1: Integer, j2: Integer
) -> None:
    """Draw part of the grid as one primitive, column by column."""
    is_curve: cython.bint = dimensions == 1
    segments: cython.p_double = context.state.numbers(
        gl.GL_MAP1_GRID_SEGMENTS if is_curve else gl.GL_MAP2_GRID_SEGMENTS
    )
    domain: cython.p_double = context.state.numbers(gl.GL_MAP1_GRID_DOMAIN if is_curve else gl.GL_MAP2_GRID_DOMAIN)
    positions: Map | None = _vertex_map(context, dimensions)
    maps: cython.int = _other_maps(context, dimensions)
    i: Integer
    j: Integer
    if positions is None:
        return
    glBegin(context, mode)
    try:
        for i in range(i1, i2 + 1):
            u: cython.double = _grid_line(segments, domain, 0, i)
            for j in range(j1, j2 + 1):
                _add_evaluated(context, positions, maps, u, 0 if is_curve else _grid_line(segments, domain, 1, j))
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
