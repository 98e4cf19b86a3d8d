"""Points, lines and polygons (OpenGL 2.1, sections 3.3 to 3.5)."""

import cython

from immediate.binding.annotations import GLenum, Integer, Number, Numbers, Unsigned
from immediate.binding.numbers import as_enum
from immediate.core.commands.rules import check_face, command, not_negative
from immediate.core.families import Family
from immediate.core.state.context import Context
from immediate.core.state.places import place_of
from immediate.core.state.table import offset
from immediate.errors import invalid_enum, invalid_value
from immediate.generated import constants as gl
from immediate.glsl.layout import DEPTH_STEPS

POINT_PARAMETER = Family(
    "a point parameter",
    dict.fromkeys((gl.GL_POINT_SIZE_MIN, gl.GL_POINT_SIZE_MAX, gl.GL_POINT_FADE_THRESHOLD_SIZE), 1)
    | {gl.GL_POINT_DISTANCE_ATTENUATION: 3, gl.GL_POINT_SPRITE_COORD_ORIGIN: 1},
)
_LINE_BREADTH = cython.declare(cython.int, offset("line breadth"))


@command()
def glPointSize(context: Context, size: Number) -> None:
    """Draw points as squares of this many pixels a side."""
    if not size > 0:
        raise invalid_value("the size must be positive")
    context.state.store(gl.GL_POINT_SIZE, size)


@command("glPointParameterf glPointParameteri glPointParameterfv glPointParameteriv", family=POINT_PARAMETER)
def point_parameter(context: Context, pname: GLenum, params: Numbers) -> None:
    """Set a parameter of points."""
    if pname == gl.GL_POINT_SPRITE_COORD_ORIGIN:
        choice: GLenum = as_enum(params[0])
        if choice not in (gl.GL_LOWER_LEFT, gl.GL_UPPER_LEFT):
            raise invalid_enum(choice, "GL_LOWER_LEFT or GL_UPPER_LEFT")
        context.state.store(pname, choice)
    else:
        if pname != gl.GL_POINT_DISTANCE_ATTENUATION:
            not_negative(params[0], "size")
        context.state.put_all(place_of(pname), params)


@command()
def glLineWidth(context: Context, width: Number) -> None:
    """Draw lines this many pixels wide."""
    if not width > 0:
        raise invalid_value("the width must be positive")
    context.state.put_two(place_of(gl.GL_LINE_WIDTH), width, _LINE_BREADTH, (width > 1) + (width >= 1.5))


@command()
def glLineStipple(context: Context, factor: Integer, pattern: Unsigned) -> None:
    """Draw lines with the 16-bit pattern, each bit repeated `factor` times."""
    repeat: Integer = min(max(factor, 1), 256)
    context.state.store_both(gl.GL_LINE_STIPPLE_REPEAT, repeat, gl.GL_LINE_STIPPLE_PATTERN, pattern & 0xFFFF)


@command()
def glFrontFace(context: Context, mode: GLenum) -> None:
    """Say which winding faces the viewer."""
    if mode not in (gl.GL_CW, gl.GL_CCW):
        raise invalid_enum(mode, "GL_CW or GL_CCW")
    context.state.store(gl.GL_FRONT_FACE, mode)


@command()
def glProvokingVertex(context: Context, mode: GLenum) -> None:
    """Choose the vertex that gives a primitive its flat values."""
    if mode not in (gl.GL_FIRST_VERTEX_CONVENTION, gl.GL_LAST_VERTEX_CONVENTION):
        raise invalid_enum(mode, "GL_FIRST_VERTEX_CONVENTION or GL_LAST_VERTEX_CONVENTION")
    context.state.store(gl.GL_PROVOKING_VERTEX, mode)


@command()
def glCullFace(context: Context, mode: GLenum) -> None:
    """Choose the faces that GL_CULL_FACE drops."""
    check_face(mode)
    context.state.store(gl.GL_CULL_FACE_MODE, mode)


@command()
def glPolygonMode(context: Context, face: GLenum, mode: GLenum) -> None:
    """Draw polygons that show this face filled, as their edges, or as their vertices."""
    check_face(face)
    if mode not in (gl.GL_POINT, gl.GL_LINE, gl.GL_FILL):
        raise invalid_enum(mode, "GL_POINT, GL_LINE or GL_FILL")
    front: cython.int = place_of(gl.GL_POLYGON_MODE)  # The back's follows it.
    context.state.put_two(front + (face == gl.GL_BACK), mode, front + (face != gl.GL_FRONT), mode)


@command()
def glPolygonOffset(context: Context, factor: Number, units: Number) -> None:
    """Move polygons in depth by `factor` times their slope, plus `units` steps of the depth buffer."""
    context.state.store(gl.GL_POLYGON_OFFSET_FACTOR, factor)
    context.state.store(gl.GL_POLYGON_OFFSET_UNITS, units)


@command()
def glPolygonOffsetEXT(context: Context, factor: Number, bias: Number) -> None:
    """As glPolygonOffset, with the constant given as a depth."""
    glPolygonOffset(context, factor, bias * DEPTH_STEPS)
