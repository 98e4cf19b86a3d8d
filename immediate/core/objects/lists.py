"""A display list: operations in order, each with one integer and four floats (OpenGL 2.1, section 5.4)."""

import sys
from collections.abc import Callable
from typing import Any

import cython
import numpy as np

from immediate.core.draw.columns import fill_rows
from immediate.glsl.layout import POSITION
from immediate.memory import floats_of, longs_of

# Operations. Those up to OP_END are allowed between glBegin and glEnd; OP_ACTION says so for itself.
OP_VERTEX = 0
OP_ATTRIBUTE = 1  # The integer is the slot.
OP_MATERIAL = 2  # The integer is a pair: face and property.
OP_CALL_LIST = 3
OP_ACTION = 4  # The integer counts into `actions`.
OP_END = 5
OP_BEGIN = 6
OP_ENABLE = 7
OP_DISABLE = 8
OP_BIND_TEXTURE = 9  # The integer is a pair: target and name.
OP_MATRIX_MODE = 10
OP_PUSH_MATRIX = 11  # From here to OP_SCALE, they change only the current matrix stack.
OP_POP_MATRIX = 12
OP_LOAD_IDENTITY = 13
OP_TRANSLATE = 14
OP_ROTATE = 15
OP_SCALE = 16
OP_RECT = 17

OPERATION_NAMES = (
    *("glVertex", "glColor", "glMaterial", "glCallList", "", "glEnd", "glBegin", "glEnable", "glDisable"),
    *("glBindTexture", "glMatrixMode", "glPushMatrix", "glPopMatrix", "glLoadIdentity", "glTranslate", "glRotate"),
    *("glScale", "glRect"),
)


@cython.final
@cython.cclass
class DisplayList:
    name: cython.longlong  # 0 for one that the library keeps for itself.
    most_operations: cython.Py_ssize_t  # A list that outgrows this has `overflowed`, and its contents are lost.
    overflowed: cython.bint
    executes: cython.bint  # Compiled with GL_COMPILE_AND_EXECUTE.
    length: cython.Py_ssize_t
    capacity: cython.Py_ssize_t
    codes_array: Any
    codes: cython.p_longlong  # The operation in the low byte, and its integer above.
    numbers_array: Any
    numbers: cython.p_float
    actions: list[Any]  # For commands with no operation of their own: name, allowed inside Begin/End, callable.
    runs: list[Any]  # The stretches that have static buffers: see runs.py.
    meshes: list[Any]  # Those meshes, and the ones that actions draw.

    def __init__(self, name: cython.longlong, executes: cython.bint) -> None:
        self.name = name
        self.executes = executes
        self.length = 0
        self.most_operations, self.overflowed = sys.maxsize, False
        self.codes_array = np.empty(0, np.int64)
        self.numbers_array = np.empty(0, np.float32)
        self.resize(16)
        self.actions = []
        self.runs = []
        self.meshes = []

    @cython.cfunc
    def resize(self, capacity: cython.Py_ssize_t) -> None:
        codes, numbers = np.empty(capacity, np.int64), np.empty(4 * capacity, np.float32)
        codes[: self.length] = self.codes_array[: self.length]
        numbers[: 4 * self.length] = self.numbers_array[: 4 * self.length]
        self.codes_array, self.codes = codes, longs_of(codes)
        self.numbers_array, self.numbers = numbers, floats_of(numbers)
        self.capacity = capacity

    @cython.cfunc
    def make_room(self, more: cython.Py_ssize_t) -> cython.bint:
        if self.length + more > self.most_operations:
            self.overflowed, self.length, self.actions = True, 0, []
            return False
        if self.length + more > self.capacity:
            self.resize(max(self.length + more, 2 * self.capacity))
        return True

    @cython.cfunc
    def append(
        self,
        operation: cython.int,
        integer: cython.longlong,
        a: cython.double,
        b: cython.double,
        c: cython.double,
        d: cython.double,
    ) -> None:
        if self.length == self.capacity:
            self.make_room(1)
        at: cython.Py_ssize_t = 4 * self.length
        self.codes[self.length] = integer << 8 | operation
        self.numbers[at], self.numbers[at + 1], self.numbers[at + 2], self.numbers[at + 3] = a, b, c, d
        self.length += 1

    @cython.cfunc
    def append_action(self, name: str, inside_begin: cython.bint, action: Callable[[], Any]) -> None:
        self.append(OP_ACTION, len(self.actions), 0, 0, 0, 0)
        self.actions.append((name, inside_begin, action))

    def append_columns(self, columns: dict[int, Any]) -> None:
        """Store the calls that give the rows of some arrays, by slot, as vertices."""
        slots, count = sorted(columns, reverse=True), len(columns[POSITION])
        if not self.make_room(count * len(slots)):
            return
        end: cython.Py_ssize_t = self.length + count * len(slots)
        codes = self.codes_array[self.length : end].reshape(count, len(slots))
        numbers = self.numbers_array[4 * self.length : 4 * end].reshape(count, len(slots), 4)
        for place, slot in enumerate(slots):
            codes[:, place] = OP_VERTEX if slot == POSITION else slot << 8 | OP_ATTRIBUTE
            fill_rows(numbers[:, place], columns[slot])
        self.length = end

    def release(self) -> list[Any]:
        """Give up the meshes, which refer back to the list, and return them. Another thread may be running it."""
        meshes, self.meshes, self.runs = self.meshes, [], []
        for mesh in meshes:
            mesh.deleted = True
        return meshes
