"""Cameras and projections (GLU 1.3, section 4.1)."""

from __future__ import annotations

import math

from pyglm import glm

from immediate.arguments import Scalar, unusual_number
from immediate.gl import glMultMatrixd, glOrtho, glTranslated


def _numbers(call: str, *values: object) -> list[float]:
    try:
        return [unusual_number(value) for value in values]
    except TypeError as error:
        raise TypeError(f"{call}: {error}") from None


def _unit(vector: glm.dvec3) -> glm.dvec3:
    return glm.normalize(vector) if glm.length(vector) else vector


def gluOrtho2D(left: Scalar, right: Scalar, bottom: Scalar, top: Scalar) -> None:
    """Multiply the current matrix by a parallel projection whose depth runs from -1 to 1."""
    glOrtho(*_numbers("gluOrtho2D", left, right, bottom, top, -1, 1))


def gluPerspective(fovy: Scalar, aspect: Scalar, zNear: Scalar, zFar: Scalar) -> None:
    """Multiply the current matrix by a perspective projection with a vertical field of view in degrees.

    As in libGLU, a zero angle, aspect or depth leaves the matrix alone: minimised windows ask for those.
    """
    degrees, ratio, near, far = _numbers("gluPerspective", fovy, aspect, zNear, zFar)
    if math.sin(math.radians(degrees / 2)) == 0 or ratio == 0 or near == far:
        return
    focal, depth = 1 / math.tan(math.radians(degrees / 2)), near - far
    glMultMatrixd(
        (focal / ratio, 0, 0, 0, 0, focal, 0, 0, 0, 0, (far + near) / depth, -1, 0, 0, 2 * far * near / depth, 0)
    )


def gluLookAt(
    eyeX: Scalar,
    eyeY: Scalar,
    eyeZ: Scalar,
    centerX: Scalar,
    centerY: Scalar,
    centerZ: Scalar,
    upX: Scalar,
    upY: Scalar,
    upZ: Scalar,
) -> None:
    """Multiply the current matrix by a view from the eye toward the centre."""
    numbers = _numbers("gluLookAt", eyeX, eyeY, eyeZ, centerX, centerY, centerZ, upX, upY, upZ)
    eye, center, up = (glm.dvec3(*numbers[start : start + 3]) for start in (0, 3, 6))
    # glm.lookAt fills the matrix with NaN when the view runs along `up`, where libGLU gives zeros.
    forward = _unit(center - eye)
    side = _unit(glm.cross(forward, up))
    glMultMatrixd(glm.dmat4(glm.transpose(glm.dmat3(side, glm.cross(side, forward), -forward))))
    glTranslated(-eye.x, -eye.y, -eye.z)
