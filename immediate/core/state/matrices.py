"""A matrix stack and the transformations (OpenGL 2.1, section 2.11.2). Matrices are stored by columns."""

import math
from typing import Any

import cython
import numpy as np

from immediate.core.state.table import Key, offset
from immediate.core.state.values import CREDITED, State
from immediate.errors import CommandError
from immediate.generated.constants import GL_STACK_OVERFLOW, GL_STACK_UNDERFLOW
from immediate.memory import copy_doubles, doubles_from, doubles_of, single

if cython.compiled:
    from cython.cimports.libc.math import cos, isfinite, sin, sqrt
else:
    from math import cos, isfinite, sin, sqrt

MATRIX_STACK_DEPTH = 32
RADIANS_PER_DEGREE = cython.declare(cython.double, math.pi / 180)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def row_times(
    matrix: cython.p_double, row: cython.int, x: cython.double, y: cython.double, z: cython.double, w: cython.double
) -> cython.double:
    return matrix[row] * x + matrix[row + 4] * y + matrix[row + 8] * z + matrix[row + 12] * w


@cython.cfunc
@cython.exceptval(check=False)
def _cofactor(m: cython.p_double, row: cython.int, column: cython.int) -> cython.double:
    a: cython.int = (row + 1) & 3
    b: cython.int = (row + 2) & 3
    c: cython.int = (row + 3) & 3
    i: cython.int = 4 * ((column + 1) & 3)
    j: cython.int = 4 * ((column + 2) & 3)
    k: cython.int = 4 * ((column + 3) & 3)
    minor: cython.double = (
        m[i + a] * (m[j + b] * m[k + c] - m[j + c] * m[k + b])
        - m[i + b] * (m[j + a] * m[k + c] - m[j + c] * m[k + a])
        + m[i + c] * (m[j + a] * m[k + b] - m[j + b] * m[k + a])
    )
    return -minor if (row + column) & 1 else minor


@cython.cfunc
def invert(matrix: cython.p_double, inverse: cython.p_double) -> cython.bint:
    """Say whether a matrix has an inverse, and write it if so."""
    determinant: cython.double = 0
    i: cython.int
    for i in range(4):
        determinant += matrix[i] * _cofactor(matrix, i, 0)
    for i in range(16 if determinant else 0):
        inverse[i] = _cofactor(matrix, i >> 2, i & 3) / determinant
    return determinant != 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _turn_columns(
    m: cython.p_double, first: cython.int, second: cython.int, sine: cython.double, cosine: cython.double
) -> cython.void:
    """Rotate about one of the axes, which changes only the columns that start at these two places."""
    row: cython.Py_ssize_t
    for row in range(4):
        a, b = m[first + row], m[second + row]
        m[first + row], m[second + row] = single(a * cosine + b * sine), single(b * cosine - a * sine)


@cython.final
@cython.cclass
class MatrixStack:
    """The top matrix and the depth live in the state table, where glGet and the pipeline find them."""

    name: str
    state: State
    top: cython.int
    matrix: cython.p_double  # The state's values from `top` on.
    depth: cython.int
    depth_key: Any
    saved_array: Any
    saved: cython.p_double
    makers: list[int]  # Of the saved matrices, while a tool wants them.

    def __init__(self, name: str, state: State, matrix: Key, depth: Key) -> None:
        self.name = name
        self.state = state
        self.top = offset(matrix)
        self.matrix = doubles_from(state.values, self.top)
        self.depth, self.depth_key = offset(depth), depth
        self.saved_array = np.empty(16 * MATRIX_STACK_DEPTH, np.float64)
        self.saved = doubles_of(self.saved_array)
        self.makers = [0] * MATRIX_STACK_DEPTH

    @cython.cfunc
    @cython.inline
    def changed(self) -> None:
        self.state.touch(self.top, 16)

    @cython.cfunc
    def push(self) -> None:
        depth: cython.int = cython.cast(cython.int, self.state.values[self.depth])
        if depth == MATRIX_STACK_DEPTH:
            cause = f"the {self.name} stack is full at {depth} matrices; each glPushMatrix needs a later glPopMatrix"
            raise CommandError(GL_STACK_OVERFLOW, cause)
        copy_doubles(doubles_from(self.saved, 16 * depth), self.matrix, 16)
        self.state.values[self.depth] = depth + 1
        if self.state.causes.pushes is not None:
            self.state.causes.note_push(self.depth_key, depth + 1)
            self.makers[depth] = self.state.makers[self.top]

    @cython.cfunc
    def pop(self) -> None:
        depth: cython.int = cython.cast(cython.int, self.state.values[self.depth]) - 1
        if depth == 0:
            cause = f"the {self.name} stack is empty; each glPopMatrix needs an earlier glPushMatrix"
            raise CommandError(GL_STACK_UNDERFLOW, cause)
        copy_doubles(self.matrix, doubles_from(self.saved, 16 * depth), 16)
        self.state.values[self.depth] = depth
        if self.state.touch(self.top, 16) & CREDITED:
            self.state.makers[self.top] = self.makers[depth]

    @cython.cfunc
    def load_identity(self) -> None:
        m: cython.p_double = self.matrix
        i: cython.Py_ssize_t
        for i in range(16):
            m[i] = 0
        m[0] = m[5] = m[10] = m[15] = 1
        self.changed()

    def levels(self) -> Any:
        """Return the whole stack from the bottom up, as an array of matrices by rows."""
        saved = self.saved_array[16 : 16 * int(self.state.values[self.depth])]
        return np.concatenate([saved, self.state.array[self.top : self.top + 16]]).reshape(-1, 4, 4).swapaxes(1, 2)

    # These four return entry 0 of `saved`, which is free: the bottom matrix is saved at depth 1.

    @cython.cfunc
    def times(self, x: cython.double, y: cython.double, z: cython.double, w: cython.double) -> cython.p_double:
        """Return the top matrix times a column vector."""
        row: cython.int
        for row in range(4):
            self.saved[row] = row_times(self.matrix, row, x, y, z, w)
        return self.saved

    @cython.cfunc
    def times_inverse(self, plane: cython.p_double) -> cython.p_double:
        """Return a plane's coefficients times the top matrix's inverse. For a singular matrix that is undefined."""
        m: cython.p_double = self.saved
        i: cython.int
        if not invert(self.matrix, m):
            return plane
        for i in range(4):
            m[i] = plane[0] * m[4 * i] + plane[1] * m[4 * i + 1] + plane[2] * m[4 * i + 2] + plane[3] * m[4 * i + 3]
        return m

    @cython.cfunc
    def transposed(self, matrix: cython.p_double) -> cython.p_double:
        i: cython.int
        for i in range(16):
            self.saved[i] = matrix[4 * (i & 3) + (i >> 2)]
        return self.saved

    @cython.cfunc
    def cleared_factor(self) -> cython.p_double:
        i: cython.int
        for i in range(16):
            self.saved[i] = 0
        return self.saved

    @cython.cfunc
    def load_from(self, numbers: cython.p_double) -> None:
        i: cython.Py_ssize_t
        for i in range(16):
            self.matrix[i] = single(numbers[i])
        self.changed()

    @cython.cfunc
    def multiply_by(self, factor: cython.p_double) -> None:
        """The factor is rounded in place."""
        m: cython.p_double = self.matrix
        i: cython.Py_ssize_t
        row: cython.Py_ssize_t
        for i in range(16):
            factor[i] = single(factor[i])
        for row in range(4):
            a, b, c, d = m[row], m[row + 4], m[row + 8], m[row + 12]
            for i in range(0, 16, 4):
                m[row + i] = single(a * factor[i] + b * factor[i + 1] + c * factor[i + 2] + d * factor[i + 3])
        self.changed()

    # Each loop below treats the four rows alike, so the C compiler does them side by side.

    @cython.cfunc
    def translate(self, x: cython.double, y: cython.double, z: cython.double) -> None:
        m: cython.p_double = self.matrix
        row: cython.Py_ssize_t
        for row in range(4):
            m[row + 12] = single(m[row] * x + m[row + 4] * y + m[row + 8] * z + m[row + 12])
        self.changed()

    @cython.cfunc
    def scale(self, x: cython.double, y: cython.double, z: cython.double) -> None:
        m: cython.p_double = self.matrix
        row: cython.Py_ssize_t
        for row in range(4):
            m[row], m[row + 4], m[row + 8] = single(m[row] * x), single(m[row + 4] * y), single(m[row + 8] * z)
        self.changed()

    @cython.cfunc
    def rotate(self, degrees: cython.double, x: cython.double, y: cython.double, z: cython.double) -> None:
        length: cython.double = x * x + y * y + z * z
        if length == 0 or degrees == 0:
            return  # No axis, no turn.
        if length != 1:
            length = sqrt(length)
            x, y, z = x / length, y / length, z / length
        # An infinite angle has no sine. C gives NaN for it, where Python would raise.
        angle: cython.double = degrees * RADIANS_PER_DEGREE if isfinite(degrees) else degrees - degrees
        sine: cython.double = sin(angle)
        cosine: cython.double = cos(angle)
        m: cython.p_double = self.matrix
        row: cython.Py_ssize_t
        if x == 0 and y == 0:
            _turn_columns(m, 0, 4, z * sine, cosine)
        elif y == 0 and z == 0:
            _turn_columns(m, 4, 8, x * sine, cosine)
        elif z == 0 and x == 0:
            _turn_columns(m, 8, 0, y * sine, cosine)
        else:
            for row in range(4):
                # Rodrigues' formula, applied to the row as a vector.
                a, b, c = m[row], m[row + 4], m[row + 8]
                along: cython.double = (a * x + b * y + c * z) * (1 - cosine)
                m[row] = single(a * cosine + (b * z - c * y) * sine + x * along)
                m[row + 4] = single(b * cosine + (c * x - a * z) * sine + y * along)
                m[row + 8] = single(c * cosine + (a * y - b * x) * sine + z * along)
        self.changed()
