"""Commands of extensions that OpenGL never adopted as they were."""

from __future__ import annotations

from immediate.binding.arguments import Integer, Number
from immediate.core.commands.rules import command, unlisted
from immediate.core.state.context import current
from immediate.errors import invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.glsl.layout import DEPTH_STEPS


@command
def glPolygonOffsetEXT(factor: Number, bias: Number) -> None:
    """As glPolygonOffset, with the constant given as a depth."""
    current().state.set(gl.GL_POLYGON_OFFSET_FACTOR, factor)
    current().state.set(gl.GL_POLYGON_OFFSET_UNITS, bias * DEPTH_STEPS)


@unlisted
def glLockArraysEXT(first: Integer, count: Integer) -> None:
    """Promise not to change these elements. It is a hint: draws read the arrays all the same."""
    if first < 0 or count <= 0:
        raise invalid_value("the range must start at 0 or later, and not be empty")
    if current().locked_arrays[1]:
        raise invalid_operation("the arrays are locked already")
    current().locked_arrays = (first, count)


@unlisted
def glUnlockArraysEXT() -> None:
    """End the promise of glLockArraysEXT."""
    if not current().locked_arrays[1]:
        raise invalid_operation("glUnlockArraysEXT needs an earlier glLockArraysEXT")
    current().locked_arrays = (0, 0)
