"""The current attributes, and a batch's vertices as one stream of floats for each attribute that varies.

An attribute has no stream while every vertex of the batch shares its value. The first change starts the
stream, and fills it with the old value for the vertices before.
"""

import mmap
from typing import Any

import cython
import numpy as np

from immediate.core.draw.columns import copy_rows
from immediate.glsl.layout import COLOR, COLOR_INDEX, EDGE_FLAG, NORMAL, POSITION, SLOTS, WIDTHS
from immediate.memory import (
    bytes_of,
    copy_floats,
    floats_from,
    floats_of,
    likely,
    longs_of,
    lowest_slot,
    same_floats,
    single,
    slot_bit,
)

if cython.compiled:
    from cython.cimports.immediate.native import fetch_ahead, store_four
    from cython.cimports.libc.string import memcpy

VERTEX_CAPACITY = 65535  # Indices have 16 bits.
# Every write is four floats wide, which needs slack. The odd length also spreads the streams over the cache.
STREAM_LENGTH = 262288


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _stamp(
    current: cython.p_float, source: cython.Py_ssize_t, data: cython.p_float, target: cython.Py_ssize_t
) -> cython.void:
    """Copy a current value into a stream. What spills into the next vertex is overwritten in its turn."""
    if cython.compiled:
        fetch_ahead(floats_from(data, target))
        memcpy(floats_from(data, target), floats_from(current, source), 16)
    else:
        data[target : target + 4] = current[source : source + 4]


@cython.final
@cython.cclass
class Streams:
    current_bytes: Any
    current_array: Any  # The same memory: four floats for each slot.
    current: cython.p_float
    data_array: Any  # Pages that are never touched cost no memory.
    data: cython.p_float
    widths_array: Any
    widths: cython.p_longlong
    varying_array: Any  # The slots that have a stream, the position aside.
    varying: cython.p_longlong
    plan_array: Any  # For each of them: where its value is in `current`, where its stream starts, and its width.
    plan: cython.p_longlong
    varying_count: cython.int
    varying_mask: cython.longlong
    count: cython.int

    def __init__(self) -> None:
        self.current_bytes = bytearray(16 * SLOTS)
        self.current_array = np.frombuffer(self.current_bytes, np.float32).reshape(SLOTS, 4)
        self.current_array[:, 3] = 1
        self.current_array[COLOR] = self.current_array[NORMAL, 2] = 1
        self.current_array[EDGE_FLAG, 0] = self.current_array[COLOR_INDEX, 0] = 1
        self.current = floats_of(self.current_array)
        self.data_array = np.frombuffer(mmap.mmap(-1, 4 * SLOTS * STREAM_LENGTH, access=mmap.ACCESS_COPY), np.float32)
        self.data = floats_of(self.data_array)
        self.widths_array = np.array(WIDTHS, np.int64)
        self.widths = longs_of(self.widths_array)
        self.varying_array = np.zeros(SLOTS, np.int64)
        self.varying = longs_of(self.varying_array)
        self.plan_array = np.zeros(3 * SLOTS, np.int64)
        self.plan = longs_of(self.plan_array)
        self.reset()

    @cython.cfunc
    def reset(self) -> None:
        self.count = 0
        self.varying_count = 0
        self.varying_mask = 1 << POSITION

    @cython.ccall
    @cython.exceptval(check=False)
    def assign(
        self, slot: cython.int, x: cython.double, y: cython.double, z: cython.double, w: cython.double
    ) -> cython.void:
        """Set an attribute's current value."""
        if not self.try_assign(slot, x, y, z, w):
            self.start_stream(slot)
            self.try_assign(slot, x, y, z, w)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def try_assign(
        self, slot: cython.int, x: cython.double, y: cython.double, z: cython.double, w: cython.double
    ) -> cython.bint:
        """Set a current value, unless that needs a new stream. Say whether it is set."""
        current: cython.p_float = self.current
        at: cython.int = 4 * slot
        if not likely(self.varying_mask >> slot & 1) and self.count:
            same: cython.bint = current[at] == single(x) and current[at + 1] == single(y)
            return same and current[at + 2] == single(z) and current[at + 3] == single(w)
        if cython.compiled:
            store_four(floats_from(current, at), x, y, z, w)
        else:
            current[at], current[at + 1], current[at + 2], current[at + 3] = x, y, z, w
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def start_stream(self, slot: cython.int) -> cython.void:
        if not self.varying_mask >> slot & 1:
            self.varying_mask |= slot_bit(slot)
            self.varying[self.varying_count] = slot
            at: cython.int = 3 * self.varying_count
            self.plan[at], self.plan[at + 1], self.plan[at + 2] = 4 * slot, slot * STREAM_LENGTH, self.widths[slot]
            self.varying_count += 1
            self.fill(slot, 0, self.count)

    @cython.cfunc
    @cython.exceptval(check=False)
    def fill(self, slot: cython.int, first: cython.int, end: cython.int) -> cython.void:
        """Give the last vertices the current value."""
        vertex: cython.Py_ssize_t
        if cython.compiled and self.widths[slot] == 1:
            stream: cython.p_float = floats_from(self.data, slot * STREAM_LENGTH)
            value: cython.float = self.current[4 * slot]
            for vertex in range(first, end):
                stream[vertex] = value
        elif cython.compiled:
            for vertex in range(first, end):
                _stamp(self.current, 4 * slot, self.data, slot * STREAM_LENGTH + vertex * self.widths[slot])
        else:
            self.view(slot, first, end - first).reshape(-1, WIDTHS[slot])[:] = self.current_array[slot, : WIDTHS[slot]]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def append(self, x: cython.double, y: cython.double, z: cython.double, w: cython.double) -> cython.void:
        """Add a vertex. The caller has made room."""
        data: cython.p_float = self.data
        current: cython.p_float = self.current
        plan: cython.p_longlong = self.plan
        planned: cython.Py_ssize_t = 3 * self.varying_count
        vertex: cython.Py_ssize_t = self.count
        i: cython.Py_ssize_t
        self.count += 1
        if cython.compiled:
            fetch_ahead(floats_from(data, 4 * vertex))
        data[4 * vertex], data[4 * vertex + 1], data[4 * vertex + 2], data[4 * vertex + 3] = x, y, z, w
        for i in range(0, planned, 3):
            _stamp(current, plan[i], data, plan[i + 1] + vertex * plan[i + 2])

    @cython.cfunc
    def extend(self, columns: dict[int, Any], first: cython.Py_ssize_t, count: cython.int) -> None:
        """Add rows of the arrays in `columns`, by slot, as vertices. The caller has made room."""
        slot: cython.int
        given: cython.longlong = 0
        for slot, rows in columns.items():
            self.start_stream(slot)
            given |= slot_bit(slot)
            at: cython.Py_ssize_t = slot * STREAM_LENGTH + self.count * self.widths[slot]
            copy_rows(self.data_array, at, self.widths[slot], rows, first, count)
        self.complete(given, count)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def room_in(self, slot: cython.int) -> cython.p_float:
        """Return where the next vertices' part of a stream goes. The caller has made room, and calls `complete`."""
        self.start_stream(slot)
        return floats_from(self.data, slot * STREAM_LENGTH + self.count * self.widths[slot])

    @cython.cfunc
    @cython.inline
    def write(self, slot: cython.int, floats: cython.p_float, count: cython.int) -> None:
        copy_floats(self.room_in(slot), floats, count * self.widths[slot])

    @cython.cfunc
    def complete(self, given: cython.longlong, count: cython.int) -> None:
        """Count vertices that have been written into the streams in a mask, and give them the other attributes."""
        i: cython.int
        for i in range(self.varying_count):
            if not given >> self.varying[i] & 1:
                self.fill(self.varying[i], self.count, self.count + count)
        self.count += count

    def assign_last(self, columns: dict[int, Any]) -> None:
        """Make current the attributes of the last row that `extend` added."""
        slot: cython.int
        i: cython.int
        for slot in columns:
            if slot != POSITION and len(columns[slot]):
                for i in range(self.widths[slot]):
                    self.current[4 * slot + i] = self.data[
                        slot * STREAM_LENGTH + (self.count - 1) * self.widths[slot] + i
                    ]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def entry(self, slot: cython.int, vertex: cython.int) -> cython.int:
        """Return where a vertex's TRANSFORM or MATERIAL starts in the palette."""
        if self.varying_mask >> slot & 1:
            return cython.cast(cython.int, self.data[slot * STREAM_LENGTH + vertex])
        return cython.cast(cython.int, self.current[4 * slot])

    @cython.cfunc
    def largest(self, slot: cython.int) -> cython.double:
        """Return the largest value that a slot of one float has in the batch."""
        if not self.varying_mask >> slot & 1:
            return self.current[4 * slot]
        largest: cython.float = 0
        vertex: cython.Py_ssize_t
        for vertex in range(self.count):
            largest = max(largest, self.data[slot * STREAM_LENGTH + vertex])
        return largest

    @cython.ccall
    def constants(self) -> Any:
        return bytes_of(self.current, 4 * SLOTS)

    @cython.cfunc
    def view(self, slot: cython.int, first: cython.int, count: cython.int) -> Any:
        start: cython.Py_ssize_t = slot * STREAM_LENGTH + first * self.widths[slot]
        return self.data_array[start : start + count * self.widths[slot]]

    @cython.cfunc
    def views(self) -> dict[int, Any]:
        """Return all the room that each slot has."""
        return {slot: self.view(slot, 0, VERTEX_CAPACITY) for slot in range(SLOTS)}

    @cython.cfunc
    def copy_vertex(self, vertex: cython.int, target: cython.p_float) -> None:
        """Copy all of a vertex's attributes, in the shape of `current_array`. Vertex -1 has the current ones."""
        slot: cython.int
        copy_floats(target, self.current, 4 * SLOTS)
        for slot in range(SLOTS if vertex >= 0 else 0):
            if self.varying_mask >> slot & 1:
                at: cython.Py_ssize_t = slot * STREAM_LENGTH + vertex * self.widths[slot]
                copy_floats(floats_from(target, 4 * slot), floats_from(self.data, at), self.widths[slot])

    @cython.cfunc
    def assign_some(self, values: cython.p_float, mask: cython.longlong) -> None:
        """Set the current values of the slots in `mask` from floats in the shape of `current_array`."""
        mask &= slot_bit(SLOTS) - 1 - slot_bit(POSITION)
        while mask:
            slot: cython.int = lowest_slot(mask)
            at: cython.int = 4 * slot
            mask &= mask - 1
            if not same_floats(floats_from(values, at), floats_from(self.current, at), 4):
                self.assign(slot, values[at], values[at + 1], values[at + 2], values[at + 3])
