"""A part of the pipeline: something built from a fixed set of state, and remembered by that state's values."""

from collections.abc import Callable, Sequence
from typing import Any

import cython
import numpy as np

from immediate.core.state.lights import write_lights
from immediate.core.state.table import VARIABLES, Key, Values
from immediate.core.state.uniforms import BLOCK_LIGHTS
from immediate.core.state.values import FIRST_PART, State
from immediate.memory import bytes_of, doubles_of, floats_of, longs_of, same_floats

PART_CACHE_LIMIT = 1024


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def scrambled(bits: cython.ulonglong, place: cython.ulonglong) -> cython.ulonglong:
    """Mix a value's bits with its place, so that sums of these seldom meet."""
    odd: cython.ulonglong = 0x2545F4914F6CDD1D
    bits = ((bits ^ bits >> 32) + (place << 32)) * odd
    return (bits ^ bits >> 29) * odd


@cython.final
@cython.cclass
class Remembered:
    snapshot: Any  # The bytes of the state's values.
    bits: cython.p_float
    value: Any
    serial: cython.longlong
    stamps: list[Any]  # Each object that it was built from, with its generation then.
    checked: cython.longlong  # The part's `object_changes` when those were last found to hold.


@cython.final
@cython.cclass
class DerivedState:
    """With no `build`, the part is a uniform block: its values as 32-bit floats.

    `find_objects` returns the objects that the values name and `build` reads. Each has a generation.
    """

    bit: cython.longlong
    keys: Any
    build: Any
    find_objects: Any
    object_changes: cython.longlong
    size: cython.int
    offsets_array: Any
    offsets: cython.p_longlong
    gathered_array: Any
    gathered: cython.p_longlong  # The bits of the values, as they were last seen.
    numbers: cython.p_double  # The same memory.
    halves: cython.p_float  # Again, to compare it.
    block_array: Any
    block: cython.p_float
    fingerprint: cython.ulonglong
    cache: dict[Any, Any]  # By fingerprint.
    distinct: dict[Any, Any]  # By value: the first entry that had it.
    value: Any
    serial: cython.longlong  # Two values with the same serial are one object.
    serials: cython.longlong
    stale: cython.bint  # The value must be looked up again, even if the state is the same.

    def __init__(
        self,
        state: State,
        number: int,
        keys: Sequence[Key],
        build: Callable[[Values], Any] | None = None,
        find_objects: Callable[[Values], Any] | None = None,
    ) -> None:
        self.bit = FIRST_PART << number
        self.keys = keys
        self.build = build
        self.find_objects = find_objects
        self.object_changes = 0
        self.offsets_array = state.watch(keys, self.bit)
        self.offsets = longs_of(self.offsets_array)
        self.size = len(self.offsets_array)
        self.gathered_array = np.zeros(self.size, np.float64)
        self.gathered = longs_of(self.gathered_array)
        self.numbers = doubles_of(self.gathered_array)
        self.halves = floats_of(self.gathered_array)
        self.block_array = np.zeros(self.size + -self.size % 4, np.float32)
        self.block = floats_of(self.block_array)
        self.fingerprint = 0
        self.cache = {}
        self.distinct = {}
        self.serial = self.serials = 0
        self.value = b""
        self.stale = True

    @cython.cfunc
    def heed(self, state: State, place: cython.int, offset: cython.int, heeded: cython.bint) -> None:
        """Choose whether one of the values counts. If not, the one before it stands in its place."""
        self.offsets[place] = offset if heeded else self.offsets[place - 1]
        state.affects[offset] = state.affects[offset] | self.bit if heeded else state.affects[offset] & ~self.bit
        state.dirty |= self.bit

    @cython.cfunc
    def refresh(self, state: State) -> Any:
        """Bring the value up to date. If it changed, return the cause, and else None."""
        differing: cython.int = self.gather(state)
        if differing < 0 and not self.stale:
            state.dirty &= ~self.bit
            return None
        self.stale = True  # Until the builder has returned.
        # Hashing the bytes would take longer than all the rest.
        key = self.fingerprint >> 34 if cython.compiled else self.gathered_array.tobytes()
        entry: Remembered | None = self.cache.get(key)
        if entry is None or not same_floats(entry.bits, self.halves, 2 * self.size) or self.is_outdated(entry):
            entry = self.remember(key)
        self.stale = False
        state.dirty &= ~self.bit
        if entry.value is self.value:
            return None
        self.value, self.serial = entry.value, entry.serial
        return state.last_cause if differing < 0 else state.blamed[differing]

    @cython.cfunc
    def remember(self, key: Any) -> Remembered:
        if len(self.cache) >= PART_CACHE_LIMIT or len(self.distinct) >= PART_CACHE_LIMIT:
            self.cache.clear()
            self.distinct.clear()
        entry: Remembered = Remembered()
        entry.snapshot = bytes_of(self.halves, 2 * self.size)
        entry.bits = floats_of(entry.snapshot)
        entry.stamps, entry.checked = [], self.object_changes
        entry.value = self.as_block() if self.build is None else self.built(entry.stamps)
        self.serials = entry.serial = self.serials + 1
        if entry.value == self.value:
            entry.value, entry.serial = self.value, self.serial
        elif type(entry.value) is not dict:
            first: Remembered = self.distinct.setdefault(entry.value, entry)
            entry.value, entry.serial = first.value, first.serial
        self.cache[key] = entry
        return entry

    @cython.cfunc
    @cython.inline
    def is_outdated(self, entry: Remembered) -> cython.bint:
        if entry.checked != self.object_changes:
            for source, generation in entry.stamps:
                if source.generation != generation:
                    return True
            entry.checked = self.object_changes
        return False

    @cython.cfunc
    def check_objects(self, state: State) -> None:
        """Have each value's objects looked at when it is next used, since one may have changed."""
        self.object_changes += 1
        self.stale = True
        state.dirty |= self.bit

    @cython.cfunc
    def rest(self, state: State) -> None:
        """Give up the value, until the part is needed again."""
        self.value, self.serial, self.stale = b"", 0, True
        state.dirty |= self.bit

    @cython.cfunc
    @cython.exceptval(check=False)
    def gather(self, state: State) -> cython.int:
        """Copy the values. Return the offset of one that differs from last time, or -1."""
        differing: cython.int = -1
        present, offsets, gathered = state.bits, self.offsets, self.gathered
        i: cython.Py_ssize_t
        for i in range(self.size):
            bits: cython.longlong = present[offsets[i]]
            if bits != gathered[i]:
                if cython.compiled:
                    self.fingerprint += scrambled(bits, i) - scrambled(gathered[i], i)
                gathered[i], differing = bits, offsets[i]
        return differing

    @cython.cfunc
    def as_block(self) -> Any:
        i: cython.int
        if self.keys is BLOCK_LIGHTS:
            write_lights(self.block, self.numbers)
        else:
            for i in range(self.size):
                self.block[i] = self.numbers[i]
        return bytes_of(self.block, self.size + -self.size % 4)

    @cython.cfunc
    def built(self, stamps: list[Any]) -> Any:
        """Show the builder only the state that the part watches, so that it cannot depend on any other."""
        numbers, values, start = self.gathered_array.tolist(), {}, 0
        for key in self.keys:
            end = start + VARIABLES[key].size
            values[key], start = numbers[start:end], end
        if self.find_objects is not None:  # First, so that a change in the meantime outdates the value.
            stamps += [(source, source.generation) for source in self.find_objects(values)]
        return self.build(values)
