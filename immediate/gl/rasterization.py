"""Points, lines and polygons (OpenGL 2.1, sections 3.3 to 3.5)."""

from __future__ import annotations

from immediate import constants as gl
from immediate.arguments import GLenum, Number
from immediate.core.context import current
from immediate.errors import invalid_value
from immediate.gl.commands import command, face_of, one_of


@command
def glPointSize(size: Number) -> None:
    """Draw points as squares of this many pixels a side."""
    if not size > 0:
        raise invalid_value("the size must be positive")
    current().state.set(gl.GL_POINT_SIZE, size)


@command
def glLineWidth(width: Number) -> None:
    """Draw lines this many pixels wide."""
    if not width > 0:
        raise invalid_value("the width must be positive")
    current().state.set(gl.GL_LINE_WIDTH, width)


@command
def glFrontFace(mode: GLenum) -> None:
    """Say which winding faces the viewer."""
    current().state.set(gl.GL_FRONT_FACE, one_of(mode, (gl.GL_CW, gl.GL_CCW), "GL_CW or GL_CCW"))


@command
def glCullFace(mode: GLenum) -> None:
    """Choose the faces that GL_CULL_FACE drops."""
    current().state.set(gl.GL_CULL_FACE_MODE, face_of(mode))


@command
def glPolygonMode(face: GLenum, mode: GLenum) -> None:
    """Draw polygons that show this face filled, as their edges, or as their vertices."""
    face_of(face)
    one_of(mode, (gl.GL_POINT, gl.GL_LINE, gl.GL_FILL), "GL_POINT, GL_LINE or GL_FILL")
    state = current().state
    front, back = state.get(gl.GL_POLYGON_MODE)
    state.set(gl.GL_POLYGON_MODE, front if face == gl.GL_BACK else mode, back if face == gl.GL_FRONT else mode)


@command
def glPolygonOffset(factor: Number, units: Number) -> None:
    """Move polygons in depth by `factor` times their slope, plus `units` steps of the depth buffer."""
    current().state.set(gl.GL_POLYGON_OFFSET_FACTOR, factor)
    current().state.set(gl.GL_POLYGON_OFFSET_UNITS, units)
