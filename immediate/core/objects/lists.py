"""A display list: the records of its calls, in order (OpenGL 2.1, section 5.4)."""

import sys
from collections.abc import Callable
from typing import Any

import cython
import numpy as np

from immediate.core.draw.columns import fill_rows
from immediate.core.records import RecordedCalls, cells_in, use_cells, write_record
from immediate.core.rows import ANYWHERE, CELLS_SHIFT
from immediate.generated.opcodes import ATTRIBUTE_HEADER, OP_ACTION
from immediate.glsl.layout import POSITION


@cython.final
@cython.cclass
class DisplayList(RecordedCalls):
    name: cython.longlong  # 0 for one that the library keeps for itself.
    most_cells: cython.Py_ssize_t  # A list that outgrows this has `overflowed`, and its contents are lost.
    overflowed: cython.bint
    executes: cython.bint  # Compiled with GL_COMPILE_AND_EXECUTE.
    capacity: cython.Py_ssize_t
    actions: list[Any]  # What numbers cannot hold, each with its command's name. A record's second word counts here.
    runs: list[Any]  # Those that are in a mesh: see runs.py.
    meshes: list[Any]
    defined_by: Any  # The cause of its glNewList, if a tool was watching.
    claims: list[Any]  # On the moderngl objects that it names.

    def __init__(self, name: cython.longlong, executes: cython.bint) -> None:
        self.name = name
        self.executes = executes
        self.length = 0
        self.most_cells, self.overflowed = sys.maxsize, False
        self.cells = np.empty(0, np.int64)
        self.resize(32)
        self.actions = []
        self.runs = []
        self.meshes = []
        self.defined_by = None
        self.claims = []

    @cython.cfunc
    def resize(self, capacity: cython.Py_ssize_t) -> None:
        cells = np.empty(capacity, np.int64)
        cells[: self.length] = self.cells[: self.length]
        use_cells(self, cells)
        self.capacity = capacity

    @cython.cfunc
    def make_room(self, more: cython.Py_ssize_t) -> cython.bint:
        if self.length + more > self.most_cells:
            self.overflowed, self.length, self.actions = True, 0, []
            return False
        if self.length + more > self.capacity:
            self.resize(max(self.length + more, 2 * self.capacity))
        return True

    @cython.cfunc
    def append(self, header: cython.uint, payload: cython.p_double) -> None:
        if self.make_room(cells_in(header)):
            write_record(self, header, payload)

    @cython.cfunc
    def append_action(self, name: str, header: cython.uint, action: Callable[[], Any]) -> None:
        if self.make_room(1):
            self.words[2 * self.length] = OP_ACTION | 1 << CELLS_SHIFT | header & ANYWHERE
            self.words[2 * self.length + 1] = len(self.actions)
            self.length += 1
            self.actions.append((name, action))

    def append_call(self, name: str, action: Callable[[], Any]) -> None:
        """Store a call of the library's that is no command."""
        self.append_action(name, 0, action)

    def append_columns(self, columns: dict[int, Any]) -> None:
        """Store the calls that give the rows of some arrays, by slot, as vertices."""
        slots, count = sorted(columns, reverse=True), len(columns[POSITION])
        more: cython.Py_ssize_t = count * len(slots) * cells_in(ATTRIBUTE_HEADER)
        if not (more and self.make_room(more)):
            return
        records = self.cells[self.length : self.length + more].view(np.float32).reshape(count, len(slots), -1)
        records.view(np.uint32)[..., 0] = ATTRIBUTE_HEADER
        for place, slot in enumerate(slots):
            records[:, place, 1] = slot
            fill_rows(records[:, place, 2:], columns[slot])
        self.length += more

    def release(self) -> list[Any]:
        """Give up the meshes, which refer back to the list, and return them. Another thread may be running it."""
        meshes, self.meshes, self.runs = self.meshes, [], []
        for mesh in meshes:
            mesh.deleted = True
        return meshes
