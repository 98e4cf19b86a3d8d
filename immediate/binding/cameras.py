"""GLU's cameras and projections, and mapping points to the window and back (GLU 1.3, chapter 4).

They make the GL calls that libGLU does, so display lists and errors treat them as those.
"""

from typing import Any

import cython

from immediate.binding.arguments import Data, Scalar
from immediate.binding.named_entries import entries
from immediate.binding.numbers import as_number
from immediate.binding.python_entry import Entry, call_entry, enter
from immediate.binding.reports import report
from immediate.binding.vectors import read_vector
from immediate.core.draw.causes import calling, lasting_name
from immediate.core.rows import PAYLOAD_LENGTH
from immediate.core.state.matrices import RADIANS_PER_DEGREE, invert, row_times
from immediate.errors import COMPLAINTS, renamed
from immediate.generated import constants as gl
from immediate.memory import doubles_from, local_doubles

if cython.compiled:
    from cython.cimports.libc.math import NAN, isinf, sin, sqrt, tan
else:
    from math import isinf, sin, sqrt, tan
    from math import nan as NAN


@cython.cfunc
def _read_numbers(call: str, values: tuple[Any, ...], numbers: cython.p_double) -> None:
    i: cython.Py_ssize_t
    try:
        for i in range(len(values)):
            numbers[i] = as_number(values[i])
    except COMPLAINTS as error:
        raise renamed(call, error) from None


@cython.cfunc
def _read_state(call: str, given: Data, name: cython.int, numbers: cython.p_double) -> None:
    """Read a matrix or a viewport. None stands for the state of that name."""
    is_matrix: cython.bint = name != gl.GL_VIEWPORT
    count: cython.int = 16 if is_matrix else 4
    try:
        if given is None:
            given = call_entry(entries["glGetDoublev" if is_matrix else "glGetIntegerv"], (name,), None)
        read_vector(given, gl.GL_DOUBLE if is_matrix else gl.GL_INT, False, count, count, numbers)
    except COMPLAINTS as error:
        raise renamed(call, error) from None


@cython.cfunc
def _make_call(call: str, command: str, payload: cython.p_double, count: cython.int) -> None:
    """Call a command that takes `count` numbers, or a matrix."""
    entry: Entry = entries[command]
    calling.held = lasting_name(call)
    try:
        enter(entry, entry.header, entry.decoder, payload, None)
    except Exception as error:
        numbers: list[float] = []
        while len(numbers) < count:
            numbers.append(payload[len(numbers)])
        _report(call, command, error, (tuple(numbers),) if count == 16 else tuple(numbers))


@cython.cfunc
def _report(call: str, command: str, error: Any, arguments: tuple[Any, ...]) -> None:
    try:
        report(error, command, arguments, "", None)
    except COMPLAINTS as complaint:
        raise renamed(call, complaint) from None


@cython.cfunc
def _call_with_three(call: str, command: str, x: cython.double, y: cython.double, z: cython.double) -> None:
    payload = local_doubles(PAYLOAD_LENGTH)
    payload[0], payload[1], payload[2] = x, y, z
    _make_call(call, command, payload, 3)


@cython.cfunc
@cython.exceptval(check=False)
def _clear(matrix: cython.p_double) -> cython.void:
    i: cython.int
    for i in range(16):
        matrix[i] = 0


@cython.cfunc
def _normalize(v: cython.p_double) -> None:
    """Zeros stay zeros, as in libGLU."""
    length: cython.double = sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2])
    if length:
        v[0], v[1], v[2] = v[0] / length, v[1] / length, v[2] / length


@cython.cfunc
@cython.exceptval(check=False)
def _cross(a: cython.p_double, b: cython.p_double, product: cython.p_double) -> cython.void:
    product[0], product[1], product[2] = a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def gluOrtho2D(left: Scalar, right: Scalar, bottom: Scalar, top: Scalar) -> None:
    """Multiply the current matrix by a parallel projection whose depth runs from -1 to 1."""
    payload = local_doubles(PAYLOAD_LENGTH)
    _read_numbers("gluOrtho2D", (left, right, bottom, top, -1, 1), payload)
    _make_call("gluOrtho2D", "glOrtho", payload, 6)


def gluPerspective(fovy: Scalar, aspect: Scalar, zNear: Scalar, zFar: Scalar) -> None:
    """Multiply the current matrix by a perspective projection with a vertical field of view in degrees.

    As in libGLU, a zero angle, aspect or depth leaves the matrix alone: minimised windows ask for those.
    """
    m = local_doubles(PAYLOAD_LENGTH)
    _read_numbers("gluPerspective", (fovy, aspect, zNear, zFar), m)
    angle: cython.double = m[0] / 2 * RADIANS_PER_DEGREE
    ratio: cython.double = m[1]
    near: cython.double = m[2]
    far: cython.double = m[3]
    if isinf(angle):
        raise ValueError("gluPerspective: the field of view is infinite")
    if sin(angle) == 0 or ratio == 0 or near == far:
        return
    _clear(m)
    m[5] = 1 / tan(angle)
    m[0], m[10], m[11], m[14] = m[5] / ratio, (far + near) / (near - far), -1, 2 * far * near / (near - far)
    _make_call("gluPerspective", "glMultMatrixd", m, 16)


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
    m = local_doubles(PAYLOAD_LENGTH)
    eye = local_doubles(9)
    side = local_doubles(3)
    forward: cython.p_double = doubles_from(eye, 3)
    up: cython.p_double = doubles_from(eye, 6)
    i: cython.int
    _read_numbers("gluLookAt", (eyeX, eyeY, eyeZ, centerX, centerY, centerZ, upX, upY, upZ), eye)
    for i in range(3):
        forward[i] -= eye[i]
    _normalize(forward)
    _cross(forward, up, side)
    _normalize(side)
    _cross(side, forward, up)
    _clear(m)
    for i in range(3):
        m[4 * i], m[4 * i + 1], m[4 * i + 2] = side[i], up[i], -forward[i]
    m[15] = 1
    _make_call("gluLookAt", "glMultMatrixd", m, 16)
    _call_with_three("gluLookAt", "glTranslated", -eye[0], -eye[1], -eye[2])


def gluPickMatrix(x: Scalar, y: Scalar, delX: Scalar, delY: Scalar, viewport: Data = None) -> None:
    """Multiply the current matrix by one that makes a box round a window position fill the viewport.

    As in libGLU, an empty box leaves the matrix alone.
    """
    box = local_doubles(4)
    view = local_doubles(4)
    _read_numbers("gluPickMatrix", (x, y, delX, delY), box)
    _read_state("gluPickMatrix", viewport, gl.GL_VIEWPORT, view)
    if box[2] > 0 and box[3] > 0:
        across: cython.double = (view[2] - 2 * (box[0] - view[0])) / box[2]
        up: cython.double = (view[3] - 2 * (box[1] - view[1])) / box[3]
        _call_with_three("gluPickMatrix", "glTranslated", across, up, 0)
        _call_with_three("gluPickMatrix", "glScalef", view[2] / box[2], view[3] / box[3], 1)


@cython.cfunc
@cython.exceptval(check=False)
def _transform(matrix: cython.p_double, v: cython.p_double, result: cython.p_double) -> cython.void:
    row: cython.int
    for row in range(4):
        result[row] = row_times(matrix, row, v[0], v[1], v[2], v[3])


@cython.cfunc
def _object_to_clip(call: str, model: Data, proj: Data, product: cython.p_double) -> None:
    projection = local_doubles(16)
    modelview = local_doubles(16)
    column: cython.int
    _read_state(call, proj, gl.GL_PROJECTION_MATRIX, projection)
    _read_state(call, model, gl.GL_MODELVIEW_MATRIX, modelview)
    for column in range(4):
        _transform(projection, doubles_from(modelview, 4 * column), doubles_from(product, 4 * column))


def gluProject(
    objX: Scalar, objY: Scalar, objZ: Scalar, model: Data = None, proj: Data = None, view: Data = None
) -> tuple[float, float, float]:
    """Return a point's window coordinates. The matrices and the viewport default to the current ones."""
    matrix = local_doubles(16)
    point = local_doubles(4)
    clip = local_doubles(4)
    box = local_doubles(4)
    i: cython.int
    _object_to_clip("gluProject", model, proj, matrix)
    _read_numbers("gluProject", (objX, objY, objZ, 1), point)
    _read_state("gluProject", view, gl.GL_VIEWPORT, box)
    _transform(matrix, point, clip)
    if clip[3] == 0:
        raise ValueError("gluProject: Projection failed! The point lies in the plane of the eye")
    for i in range(3):
        point[i] = clip[i] / clip[3] * 0.5 + 0.5
    return box[0] + point[0] * box[2], box[1] + point[1] * box[3], point[2]


@cython.cfunc
def _unproject(call: str, model: Data, proj: Data, view: Data, values: tuple[Any, ...], point: cython.p_double) -> None:
    """`values` are x, y, z and w, and the depth range."""
    given = local_doubles(6)
    matrix = local_doubles(16)
    inverse = local_doubles(16)
    box = local_doubles(4)
    i: cython.int
    _read_numbers(call, values, given)
    _object_to_clip(call, model, proj, matrix)
    _read_state(call, view, gl.GL_VIEWPORT, box)
    if not invert(matrix, inverse):
        raise ValueError(f"{call}: Projection failed! The matrices have no inverse")
    for i in range(3):
        start: cython.double = box[i] if i < 2 else given[4]
        length: cython.double = box[i + 2] if i < 2 else given[5] - given[4]
        # A minimised window has an empty viewport. The result is then NaN, as in libGLU, and the program carries on.
        given[i] = 2 * (given[i] - start) / length - 1 if length else NAN
    _transform(inverse, given, point)
    if point[3] == 0:
        raise ValueError(f"{call}: Projection failed! The point is infinitely far away")


def gluUnProject(
    winX: Scalar, winY: Scalar, winZ: Scalar, model: Data = None, proj: Data = None, view: Data = None
) -> tuple[float, float, float]:
    """Return the object coordinates of a window position. The matrices and the viewport default to the current ones."""
    point = local_doubles(4)
    _unproject("gluUnProject", model, proj, view, (winX, winY, winZ, 1, 0, 1), point)
    return point[0] / point[3], point[1] / point[3], point[2] / point[3]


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
    point = local_doubles(4)
    _unproject("gluUnProject4", model, proj, view, (winX, winY, winZ, clipW, near, far), point)
    return point[0], point[1], point[2], point[3]
