"""Cameras, projections, and mapping points to the window and back (GLU 1.3, chapter 4)."""

from __future__ import annotations

import math

import numpy as np
from pyglm import glm

from immediate.binding.arguments import Data, Scalar, read_numbers
from immediate.generated import constants as gl
from immediate.gl import glGetDoublev, glGetIntegerv, glMultMatrixd, glOrtho, glScalef, glTranslated
from immediate.glu.parameters import names_itself, numbers

__all__ = ["gluLookAt", "gluOrtho2D", "gluPerspective", "gluPickMatrix", "gluProject", "gluUnProject", "gluUnProject4"]


def _unit(vector: glm.dvec3) -> glm.dvec3:
    return glm.normalize(vector) if glm.length(vector) else vector


@names_itself
def gluOrtho2D(left: Scalar, right: Scalar, bottom: Scalar, top: Scalar) -> None:
    """Multiply the current matrix by a parallel projection whose depth runs from -1 to 1."""
    glOrtho(*numbers("gluOrtho2D", left, right, bottom, top, -1, 1))


@names_itself
def gluPerspective(fovy: Scalar, aspect: Scalar, zNear: Scalar, zFar: Scalar) -> None:
    """Multiply the current matrix by a perspective projection with a vertical field of view in degrees.

    As in libGLU, a zero angle, aspect or depth leaves the matrix alone: minimised windows ask for those.
    """
    degrees, ratio, near, far = numbers("gluPerspective", fovy, aspect, zNear, zFar)
    if math.isinf(degrees):
        raise ValueError("the field of view is infinite")
    if math.sin(math.radians(degrees / 2)) == 0 or ratio == 0 or near == far:
        return
    focal, depth = 1 / math.tan(math.radians(degrees / 2)), near - far
    glMultMatrixd(
        (focal / ratio, 0, 0, 0, 0, focal, 0, 0, 0, 0, (far + near) / depth, -1, 0, 0, 2 * far * near / depth, 0)
    )


@names_itself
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
    values = numbers("gluLookAt", eyeX, eyeY, eyeZ, centerX, centerY, centerZ, upX, upY, upZ)
    eye, center, up = (glm.dvec3(*values[start : start + 3]) for start in (0, 3, 6))
    # glm.lookAt fills the matrix with NaN when the view runs along `up`, where libGLU gives zeros.
    forward = _unit(center - eye)
    side = _unit(glm.cross(forward, up))
    glMultMatrixd(glm.dmat4(glm.transpose(glm.dmat3(side, glm.cross(side, forward), -forward))))
    glTranslated(-eye.x, -eye.y, -eye.z)


def _viewport(view: Data) -> list[int]:
    return [int(value) for value in read_numbers(glGetIntegerv(gl.GL_VIEWPORT) if view is None else view, 4, np.int32)]


def _matrix(matrix: Data, default: int) -> glm.dmat4:
    return glm.dmat4(*map(float, read_numbers(glGetDoublev(default) if matrix is None else matrix, 16, np.float64)))


def _object_to_clip(model: Data, proj: Data) -> glm.dmat4:
    return _matrix(proj, gl.GL_PROJECTION_MATRIX) * _matrix(model, gl.GL_MODELVIEW_MATRIX)


@names_itself
def gluPickMatrix(x: Scalar, y: Scalar, delX: Scalar, delY: Scalar, viewport: Data = None) -> None:
    """Multiply the current matrix by one that makes a box round a window position fill the viewport.

    As in libGLU, an empty box leaves the matrix alone.
    """
    x, y, across, up = numbers("gluPickMatrix", x, y, delX, delY)
    left, bottom, width, height = _viewport(viewport)
    if across > 0 and up > 0:
        glTranslated((width - 2 * (x - left)) / across, (height - 2 * (y - bottom)) / up, 0)
        glScalef(width / across, height / up, 1)


@names_itself
def gluProject(
    objX: Scalar, objY: Scalar, objZ: Scalar, model: Data = None, proj: Data = None, view: Data = None
) -> tuple[float, float, float]:
    """Return a point's window coordinates. The matrices and the viewport default to the current ones."""
    clip = _object_to_clip(model, proj) * glm.dvec4(*numbers("gluProject", objX, objY, objZ), 1)
    left, bottom, width, height = _viewport(view)
    if clip.w == 0:
        raise ValueError("Projection failed! The point lies in the plane of the eye")
    x, y, z = clip.xyz / clip.w * 0.5 + 0.5
    return left + x * width, bottom + y * height, z


def _unproject(call: str, model: Data, proj: Data, view: Data, *values: Scalar) -> glm.dvec4:
    x, y, z, w, near, far = numbers(call, *values)
    matrix, (left, bottom, width, height) = _object_to_clip(model, proj), _viewport(view)
    if glm.determinant(matrix) == 0:
        raise ValueError("Projection failed! The matrices have no inverse")
    # A minimised window has an empty viewport. The result is then NaN, as in libGLU, and the program carries on.
    spans = ((x - left, width), (y - bottom, height), (z - near, far - near))
    point = glm.inverse(matrix) * glm.dvec4(*(2 * part / whole - 1 if whole else math.nan for part, whole in spans), w)
    if point.w == 0:
        raise ValueError("Projection failed! The point is infinitely far away")
    return point


@names_itself
def gluUnProject(
    winX: Scalar, winY: Scalar, winZ: Scalar, model: Data = None, proj: Data = None, view: Data = None
) -> tuple[float, float, float]:
    """Return the object coordinates of a window position. The matrices and the viewport default to the current ones."""
    x, y, z, w = _unproject("gluUnProject", model, proj, view, winX, winY, winZ, 1, 0, 1)
    return x / w, y / w, z / w


@names_itself
def gluUnProject4(
    winX: Scalar,
    winY: Scalar,
    winZ: Scalar,
    clipW: Scalar,
    model: Data = None,
    proj: Data = None,
    view: Data = None,
    near: Scalar = 0.0,
    far: Scalar = 1.0,
) -> tuple[float, float, float, float]:
    """As gluUnProject, for any clip w and depth range. The result is not divided by its w."""
    x, y, z, w = _unproject("gluUnProject4", model, proj, view, winX, winY, winZ, clipW, near, far)
    return x, y, z, w
