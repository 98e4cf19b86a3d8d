"""Matrices, the viewport and clip planes (OpenGL 2.1, sections 2.11 and 2.12). The commonest calls are in core."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from immediate.binding.arguments import DTYPES, Array, Data, GLenum, Integer, Number, clamp, deliver, read_numbers
from immediate.core.commands.rules import Action, capturing, command, not_negative, one_of, setting, unlisted
from immediate.core.state.context import current
from immediate.core.state.table import PLANE_NAMES
from immediate.errors import invalid_value
from immediate.generated import constants as gl


def matrix_action(data: Data, kind: int, load: bool, transposed: bool) -> Action:
    matrix = read_numbers(data, 16, DTYPES[kind])
    if transposed:
        matrix = [matrix[4 * row + column] for column in range(4) for row in range(4)]
    if load:
        return lambda: current().matrix_stack().load(matrix)
    return lambda: current().matrix_stack().multiply(matrix)


def modelview() -> Array:
    """Return the modelview matrix, to multiply a column vector."""
    return np.reshape(current().state.get(gl.GL_MODELVIEW_MATRIX), (4, 4)).T


def plane_to_eye(plane: Sequence[float]) -> list[float]:
    try:
        return list(np.linalg.solve(modelview().T, plane).tolist())
    except np.linalg.LinAlgError:
        return list(plane)  # Undefined for a singular matrix.


@command
def glOrtho(left: Number, right: Number, bottom: Number, top: Number, zNear: Number, zFar: Number) -> None:
    """Multiply the current matrix by a parallel projection."""
    width, height, depth = _extent(left, right, bottom, top, zNear, zFar)
    shift = (-(right + left) / width, -(top + bottom) / height, -(zFar + zNear) / depth)
    current().matrix_stack().multiply((2 / width, 0, 0, 0, 0, 2 / height, 0, 0, 0, 0, -2 / depth, 0, *shift, 1))


@command
def glFrustum(left: Number, right: Number, bottom: Number, top: Number, zNear: Number, zFar: Number) -> None:
    """Multiply the current matrix by a perspective projection."""
    if zNear <= 0 or zFar <= 0:
        raise invalid_value("the near and far distances must be positive")
    width, height, depth = _extent(left, right, bottom, top, zNear, zFar)
    scale = (2 * zNear / width, 0, 0, 0, 0, 2 * zNear / height, 0, 0)
    shear = ((right + left) / width, (top + bottom) / height, -(zFar + zNear) / depth, -1)
    current().matrix_stack().multiply((*scale, *shear, 0, 0, -2 * zFar * zNear / depth, 0))


def _extent(left: float, right: float, bottom: float, top: float, near: float, far: float) -> tuple[float, ...]:
    if left == right or bottom == top or near == far:
        raise invalid_value("the volume is empty: left and right, bottom and top, and near and far must differ")
    return right - left, top - bottom, far - near


@command
def glViewport(x: Integer, y: Integer, width: Integer, height: Integer) -> None:
    """Map normalised device coordinates onto this rectangle of pixels."""
    not_negative(width=width, height=height)
    widest, tallest = current().backend.largest_viewport
    current().state.set(gl.GL_VIEWPORT, x, y, min(width, widest), min(height, tallest))


@setting
def glDepthRange(n: Number, f: Number) -> None:
    """Map the near and far planes onto these depths."""
    current().state.set(gl.GL_DEPTH_RANGE, clamp(n), clamp(f))


def _plane(plane: int) -> tuple[int, str]:
    return one_of(plane, PLANE_NAMES, "a clip plane"), "equation"


@capturing
def glClipPlane(plane: GLenum, equation: Data) -> Action:
    """Set a clip plane, given in the present object coordinates."""
    coefficients = read_numbers(equation, 4, np.float64)
    return lambda: current().state.set(_plane(plane), *plane_to_eye(coefficients))


@unlisted
def glGetClipPlane(plane: GLenum, equation: Data = None) -> Any:
    """Return a clip plane, in eye coordinates."""
    return deliver(np.array(current().state.get(_plane(plane))), equation)
