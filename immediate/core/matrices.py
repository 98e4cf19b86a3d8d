"""A matrix stack and the transformations (OpenGL 2.1, section 2.11.2). Matrices are stored by columns."""

import math
from collections.abc import Sequence
from typing import Any

import cython
import numpy as np

from immediate.constants import GL_STACK_OVERFLOW, GL_STACK_UNDERFLOW
from immediate.core.memory import doubles_of, single
from immediate.core.values import State
from immediate.errors import Fault
from immediate.state.table import Key, offset

if cython.compiled:
    from cython.cimports.libc.math import cos, isfinite, sin, sqrt
else:
    from math import cos, isfinite, sin, sqrt

MATRIX_STACK_DEPTH = 32
RADIANS_PER_DEGREE = cython.declare(cython.double, math.pi / 180)


@cython.final
@cython.cclass
class MatrixStack:
    """The top matrix and the depth live in the state table, where glGet and the pipeline find them."""

    name: str
    state: State
    top: cython.int
    depth: cython.int
    saved_array: Any
    saved: cython.p_double

    def __init__(self, name: str, state: State, matrix: Key, depth: Key) -> None:
        self.name = name
        self.state = state
        self.top = offset(matrix)
        self.depth = offset(depth)
        self.saved_array = np.empty(16 * MATRIX_STACK_DEPTH, np.float64)
        self.saved = doubles_of(self.saved_array)

    @cython.cfunc
    @cython.inline
    def changing(self) -> cython.p_double:
        """Return the state's values, in which the caller will change the top matrix."""
        self.state.dirty |= self.state.affects[self.top]
        return self.state.values

    @cython.cfunc
    def push(self) -> None:
        values: cython.p_double = self.state.values
        depth: cython.int = cython.cast(cython.int, values[self.depth])
        i: cython.int
        if depth == MATRIX_STACK_DEPTH:
            cause = f"the {self.name} stack is full at {depth} matrices; each glPushMatrix needs a later glPopMatrix"
            raise Fault(GL_STACK_OVERFLOW, cause)
        for i in range(16):
            self.saved[16 * depth + i] = values[self.top + i]
        values[self.depth] = depth + 1

    @cython.cfunc
    def pop(self) -> None:
        values: cython.p_double = self.changing()
        depth: cython.int = cython.cast(cython.int, values[self.depth]) - 1
        i: cython.int
        if depth == 0:
            cause = f"the {self.name} stack is empty; each glPopMatrix needs an earlier glPushMatrix"
            raise Fault(GL_STACK_UNDERFLOW, cause)
        for i in range(16):
            values[self.top + i] = self.saved[16 * depth + i]
        values[self.depth] = depth

    @cython.cfunc
    def load_identity(self) -> None:
        values: cython.p_double = self.changing()
        i: cython.int
        for i in range(16):
            values[self.top + i] = 0.0 if i % 5 else 1.0

    def load(self, matrix: Sequence[float]) -> None:
        values: cython.p_double = self.changing()
        i: cython.int
        for i in range(16):
            values[self.top + i] = single(matrix[i])

    def multiply(self, matrix: Sequence[float]) -> None:
        values: cython.p_double = self.changing()
        factor: cython.p_double = self.saved  # Entry 0 is free: the bottom matrix is saved at depth 1.
        i: cython.int
        row: cython.int
        for i in range(16):
            factor[i] = single(matrix[i])
        for row in range(self.top, self.top + 4):
            a, b, c, d = values[row], values[row + 4], values[row + 8], values[row + 12]
            for i in range(0, 16, 4):
                values[row + i] = single(a * factor[i] + b * factor[i + 1] + c * factor[i + 2] + d * factor[i + 3])

    @cython.cfunc
    def translate(self, x: cython.double, y: cython.double, z: cython.double) -> None:
        values: cython.p_double = self.changing()
        row: cython.int
        for row in range(self.top, self.top + 4):
            values[row + 12] = single(values[row] * x + values[row + 4] * y + values[row + 8] * z + values[row + 12])

    @cython.cfunc
    def scale(self, x: cython.double, y: cython.double, z: cython.double) -> None:
        values: cython.p_double = self.changing()
        row: cython.int
        for row in range(self.top, self.top + 4):
            values[row] = single(values[row] * x)
            values[row + 4] = single(values[row + 4] * y)
            values[row + 8] = single(values[row + 8] * z)

    @cython.cfunc
    def rotate(self, degrees: cython.double, x: cython.double, y: cython.double, z: cython.double) -> None:
        length: cython.double = sqrt(x * x + y * y + z * z)
        if length == 0:
            return  # No axis, no turn.
        x, y, z = x / length, y / length, z / length
        # An infinite angle has no sine. C gives NaN for it, where Python would raise.
        angle: cython.double = degrees * RADIANS_PER_DEGREE if isfinite(degrees) else degrees - degrees
        sine: cython.double = sin(angle)
        cosine: cython.double = cos(angle)
        values: cython.p_double = self.changing()
        row: cython.int
        for row in range(self.top, self.top + 4):
            # Rodrigues' formula, applied to the row as a vector.
            a, b, c = values[row], values[row + 4], values[row + 8]
            along: cython.double = (a * x + b * y + c * z) * (1 - cosine)
            values[row] = single(a * cosine + (b * z - c * y) * sine + x * along)
            values[row + 4] = single(b * cosine + (c * x - a * z) * sine + y * along)
            values[row + 8] = single(c * cosine + (a * y - b * x) * sine + z * along)
