"""Points, lines and polygons (OpenGL 2.1, sections 3.3 to 3.5)."""

from __future__ import annotations

from typing import Any

import numpy as np

from immediate.binding.arguments import Data, GLenum, Integer, Number, Unsigned, clamp
from immediate.core.commands.families import Parameters
from immediate.core.commands.rules import (
    Action,
    capturing,
    command,
    face_of,
    not_negative,
    one_of,
    setting,
    shortcut,
    unlisted,
)
from immediate.core.pixels.pixel_formats import BITS, Pixels
from immediate.core.pixels.pixel_memory import pack, unpack
from immediate.core.shortcuts import Size, set_size
from immediate.core.state.context import current
from immediate.core.state.table import offset
from immediate.errors import invalid_value
from immediate.generated import constants as gl

POINT_PARAMETER = Parameters(
    "a point parameter",
    dict.fromkeys((gl.GL_POINT_SIZE_MIN, gl.GL_POINT_SIZE_MAX, gl.GL_POINT_FADE_THRESHOLD_SIZE), 1)
    | {gl.GL_POINT_DISTANCE_ATTENUATION: 3, gl.GL_POINT_SPRITE_COORD_ORIGIN: 1},
)


def set_point_parameter(name: int, values: list[float]) -> None:
    if name == gl.GL_POINT_SPRITE_COORD_ORIGIN:
        values = [one_of(values[0], (gl.GL_LOWER_LEFT, gl.GL_UPPER_LEFT), "GL_LOWER_LEFT or GL_UPPER_LEFT")]
    elif name != gl.GL_POINT_DISTANCE_ATTENUATION:
        not_negative(size=values[0])
    current().state.set(name, *values)


@shortcut(Size(of_lines=False))
@command
def glPointSize(size: Number) -> None:
    """Draw points as squares of this many pixels a side."""
    if not size > 0:
        raise invalid_value("the size must be positive")
    set_size(current().state, False, size)


@shortcut(Size(of_lines=True))
@command
def glLineWidth(width: Number) -> None:
    """Draw lines this many pixels wide."""
    if not width > 0:
        raise invalid_value("the width must be positive")
    set_size(current().state, True, width)


@setting
def glLineStipple(factor: Integer, pattern: Unsigned) -> None:
    """Draw lines with the 16-bit pattern, each bit repeated `factor` times."""
    current().state.set(gl.GL_LINE_STIPPLE_REPEAT, clamp(factor, 1, 256))
    current().state.set(gl.GL_LINE_STIPPLE_PATTERN, pattern & 0xFFFF)


@capturing
def glPolygonStipple(mask: Data) -> Action:
    """Set the 32 x 32 bits through which GL_POLYGON_STIPPLE shows polygons."""
    bits = unpack(BITS, mask, (32, 32)).values
    words = np.packbits(bits.astype(bool), bitorder="little").view("<u2")
    return lambda: current().state.set("polygon stipple", *words.tolist())


@unlisted
def glGetPolygonStipple(mask: Data = None) -> Any:
    """Return the polygon stipple, as 128 bytes."""
    words = np.array(current().state.get("polygon stipple")).astype("<u2")
    bits = np.unpackbits(words.view(np.uint8), bitorder="little").reshape(1, 32, 32, 1)
    return pack(BITS, Pixels(gl.GL_COLOR_INDEX, bits), mask, (32, 32))


@setting
def glFrontFace(mode: GLenum) -> None:
    """Say which winding faces the viewer."""
    current().state.set(gl.GL_FRONT_FACE, one_of(mode, (gl.GL_CW, gl.GL_CCW), "GL_CW or GL_CCW"))


@setting
def glProvokingVertex(mode: GLenum) -> None:
    """Choose the vertex that gives a primitive its flat values."""
    conventions = (gl.GL_FIRST_VERTEX_CONVENTION, gl.GL_LAST_VERTEX_CONVENTION)
    one_of(mode, conventions, "GL_FIRST_VERTEX_CONVENTION or GL_LAST_VERTEX_CONVENTION")
    current().state.set(gl.GL_PROVOKING_VERTEX, mode)


@setting
def glCullFace(mode: GLenum) -> None:
    """Choose the faces that GL_CULL_FACE drops."""
    current().state.set(gl.GL_CULL_FACE_MODE, face_of(mode))


@setting
def glPolygonMode(face: GLenum, mode: GLenum) -> None:
    """Draw polygons that show this face filled, as their edges, or as their vertices."""
    face_of(face)
    one_of(mode, (gl.GL_POINT, gl.GL_LINE, gl.GL_FILL), "GL_POINT, GL_LINE or GL_FILL")
    modes = (mode, mode) if face == gl.GL_FRONT_AND_BACK else (mode,)
    current().state.set_from(offset(gl.GL_POLYGON_MODE) + (face == gl.GL_BACK), modes)


@setting
def glPolygonOffset(factor: Number, units: Number) -> None:
    """Move polygons in depth by `factor` times their slope, plus `units` steps of the depth buffer."""
    current().state.set(gl.GL_POLYGON_OFFSET_FACTOR, factor)
    current().state.set(gl.GL_POLYGON_OFFSET_UNITS, units)
