"""A display list: operations in order, each with one integer and four floats (OpenGL 2.1, section 5.4)."""

import functools
from collections.abc import Callable
from typing import Any

import cython
import numpy as np

from immediate.backend.backend import Backend
from immediate.constants import GL_POLYGON
from immediate.core.meshes import MESH_VERTICES, Mesh
from immediate.core.recorder import Recorder
from immediate.memory import floats_of, longs_of, slot_bit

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
OP_PUSH_MATRIX = 11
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
    name: cython.longlong
    executes: cython.bint  # Compiled with GL_COMPILE_AND_EXECUTE.
    length: cython.Py_ssize_t
    capacity: cython.Py_ssize_t
    codes_array: Any
    codes: cython.p_longlong  # The operation in the low byte, and its integer above.
    numbers_array: Any
    numbers: cython.p_float
    actions: list[Any]  # For commands with no operation of their own: name, allowed inside Begin/End, callable.
    runs: list[Any]  # Start, end and mesh of each stretch that has static buffers.
    meshes: list[Any]  # Those meshes, and the ones that actions draw.

    def __init__(self, name: cython.longlong, executes: cython.bint) -> None:
        self.name = name
        self.executes = executes
        self.length = 0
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
            self.resize(2 * self.capacity)
        at: cython.Py_ssize_t = 4 * self.length
        self.codes[self.length] = integer << 8 | operation
        self.numbers[at], self.numbers[at + 1], self.numbers[at + 2], self.numbers[at + 3] = a, b, c, d
        self.length += 1

    @cython.cfunc
    def append_action(self, name: str, inside_begin: cython.bint, action: Callable[[], Any]) -> None:
        self.append(OP_ACTION, len(self.actions), 0, 0, 0, 0)
        self.actions.append((name, inside_begin, action))

    def finish(self, backend: Backend) -> None:
        """Find the long runs of nothing but attributes and whole primitives, and make a mesh of each."""
        start: cython.Py_ssize_t = 0
        self.resize(max(self.length, 1))
        while start < self.length:
            start = self.find_run(start, backend)

    @cython.cfunc
    def find_run(self, start: cython.Py_ssize_t, backend: Any) -> cython.Py_ssize_t:
        """Follow a run as far as it goes, and return where the next may start."""
        inside: cython.bint = False
        vertices: cython.Py_ssize_t = 0
        sets: cython.longlong = 0
        inherits: cython.longlong = 0
        at: cython.Py_ssize_t = start
        whole = None
        while at < self.length:
            operation: cython.int = self.codes[at] & 0xFF
            integer: cython.longlong = self.codes[at] >> 8
            at += 1
            if operation == OP_ATTRIBUTE:
                if vertices and not sets >> integer & 1:
                    inherits |= slot_bit(integer)
                sets |= slot_bit(integer)
            elif operation == OP_VERTEX and inside:
                vertices += 1
            elif operation == OP_BEGIN and not inside and integer <= GL_POLYGON:
                inside = True
            elif operation == OP_END and inside:
                inside = False
                if vertices >= MESH_VERTICES:
                    whole = (at, sets, inherits)
            else:
                break
        if whole is not None:
            mesh = Mesh(backend, functools.partial(self.record_run, start, whole[0]), whole[1], whole[2])
            self.runs.append((start, whole[0], mesh))
            self.meshes.append(mesh)
        return at

    def record_run(self, start: cython.Py_ssize_t, end: cython.Py_ssize_t, recorder: Recorder) -> None:
        numbers: cython.p_float = self.numbers
        i: cython.Py_ssize_t
        for i in range(start, end):
            operation: cython.int = self.codes[i] & 0xFF
            a, b, c, d = numbers[4 * i], numbers[4 * i + 1], numbers[4 * i + 2], numbers[4 * i + 3]
            if operation == OP_VERTEX:
                recorder.vertex(a, b, c, d)
            elif operation == OP_ATTRIBUTE:
                recorder.streams.assign(self.codes[i] >> 8, a, b, c, d)
            elif operation == OP_BEGIN:
                recorder.begin(self.codes[i] >> 8)
            else:
                recorder.end()

    def release(self, recorder: Recorder) -> None:
        while self.meshes:
            self.meshes.pop().release(recorder)
        self.runs.clear()
