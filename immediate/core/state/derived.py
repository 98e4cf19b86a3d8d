"""A part of the pipeline: something built from a fixed set of state, and remembered by that state's values."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import cython
import numpy as np

from immediate.core.device.draws import UniformBlock, empty_block
from immediate.core.state.table import DEFAULTS, VARIABLES, Key, Values
from immediate.core.state.values import FIRST_PART, LOGGED_CHANGES, State
from immediate.memory import bytes_of, doubles_of, floats_of, longs_of, same_floats, short_lived, signed_shorts_of

# How many values a part remembers. Those that Python builds cost much more to build again.
COMPILED_VALUES = 1024
BUILT_VALUES = 8192


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def scrambled(bits: cython.ulonglong, place: cython.ulonglong) -> cython.ulonglong:
    """Mix a value's bits with its place, so that sums of these seldom meet."""
    odd: cython.ulonglong = 0x2545F4914F6CDD1D
    bits = ((bits ^ bits >> 32) + (place << 32)) * odd
    return (bits ^ bits >> 29) * odd


@cython.final
@short_lived
@cython.cclass
class Remembered:
    snapshot: Any  # The bytes of the state's values.
    bits: cython.p_float
    value: Any
    serial: cython.longlong
    stamps: Any  # Each object that it was built from, with its generation then.
    checked: cython.longlong  # The part's `object_changes` when those were last found to hold.


@cython.final
@cython.cclass
class DerivedState:
    """`build` is given the values of the keys, as the bytes of doubles, so that it cannot depend on any other state."""

    bit: cython.longlong
    build: Any
    find_objects: Any  # Returns the objects that the values name and `build` reads. Each has a generation.
    limit: cython.int
    object_changes: cython.longlong
    size: cython.int
    exact: cython.int  # Of the later values, all that counts is whether each is its default.
    coarse_array: Any
    coarse: cython.p_longlong  # For each of them: the bits of its default, and of what stands for any other value.
    defaults: cython.p_double  # The same memory.
    offsets_array: Any
    offsets: cython.p_longlong
    places_array: Any
    places: cython.p_short  # By offset in the state: the place among its values, or -1 if it does not count.
    changes_seen: cython.longlong
    gathered_array: Any
    gathered: cython.p_longlong  # The bits of the values, as they were last seen.
    halves: cython.p_float  # The same memory, to compare it.
    fingerprint: cython.ulonglong
    cache: dict[Any, Any]  # By fingerprint.
    distinct: dict[Any, Any] | None  # By value, if equal ones are to be one object: the first entry that had it.
    value: Any
    serial: cython.longlong  # Two values with the same serial are one object.
    serials: cython.longlong
    stale: cython.bint  # The value must be looked up again, even if the state is the same.

    def __init__(
        self, state: State, number: int, keys: Sequence[Key], build: Callable[[bytes], Any], coarse: Sequence[Key] = ()
    ) -> None:
        self.bit = FIRST_PART << number
        self.build = build
        self.find_objects = self.distinct = None
        self.limit = COMPILED_VALUES
        self.object_changes = 0
        self.offsets_array = state.watch([*keys, *coarse], self.bit)
        self.offsets = longs_of(self.offsets_array)
        self.size = len(self.offsets_array)
        assert len(set(self.offsets_array.tolist())) == self.size
        self.places_array = np.full(len(DEFAULTS), -1, np.int16)
        self.places_array[self.offsets_array] = range(self.size)
        self.places, self.changes_seen = signed_shorts_of(self.places_array), 0
        self.exact = sum([VARIABLES[key].size for key in keys])
        defaults = [DEFAULTS[place] for place in self.offsets_array[self.exact :]]
        self.coarse_array = np.array([(default, default + 1) for default in defaults], np.float64).reshape(-1)
        self.coarse, self.defaults = longs_of(self.coarse_array), doubles_of(self.coarse_array)
        self.gathered_array = np.zeros(self.size, np.float64)
        self.gathered = longs_of(self.gathered_array)
        self.halves = floats_of(self.gathered_array)
        self.fingerprint = 0
        self.cache = {}
        self.serial = self.serials = 0
        self.value = None
        self.stale = True

    @cython.cfunc
    def heed(self, state: State, place: cython.int, offset: cython.int, heeded: cython.bint) -> None:
        """Choose whether one of the values counts. If not, it is taken as 0."""
        self.places[offset], self.stale = place if heeded else -1, True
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
        key = self.fingerprint >> 34 if cython.compiled else bytes_of(self.halves, 2 * self.size)
        entry: Remembered | None = self.cache.get(key)
        if entry is None or not same_floats(entry.bits, self.halves, 2 * self.size) or self.is_outdated(entry):
            entry = self.remember(key)
        self.stale = False
        state.dirty &= ~self.bit
        if entry.value is self.value:
            return None
        self.value, self.serial = entry.value, entry.serial
        return state.cause_of(differing)

    @cython.cfunc
    def remember(self, key: Any) -> Remembered:
        if len(self.cache) >= self.limit or (self.distinct is not None and len(self.distinct) >= self.limit):
            self.cache.clear()
            self.distinct = None if self.distinct is None else {}
        entry: Remembered = Remembered.__new__(Remembered)
        entry.snapshot = bytes_of(self.halves, 2 * self.size)
        entry.bits = floats_of(entry.snapshot)
        entry.stamps, entry.checked = (), self.object_changes
        if self.find_objects is not None:  # First, so that a change in the meantime outdates the value.
            entry.stamps = [(source, source.generation) for source in self.find_objects(entry.snapshot)]
        entry.value = self.build(entry.snapshot)
        self.serials = entry.serial = self.serials + 1
        if self.distinct is not None and entry.value == self.value:
            entry.value, entry.serial = self.value, self.serial
        elif self.distinct is not None and type(entry.value) is not dict:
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
        self.value, self.serial, self.stale = None, 0, True
        state.dirty |= self.bit

    @cython.cfunc
    @cython.exceptval(check=False)
    def gather(self, state: State) -> cython.int:
        """Copy the values, or only those that the state has logged. Return the offset of one that differs, or -1."""
        differing: cython.int = -1
        change: cython.longlong
        place: cython.Py_ssize_t
        if self.stale or state.change_count - self.changes_seen > min(LOGGED_CHANGES, self.size):
            for place in range(self.size):
                if self.take(state, place):
                    differing = self.offsets[place]
        else:
            for change in range(self.changes_seen, state.change_count):
                place = self.places[state.changes[change & LOGGED_CHANGES - 1]]
                if place >= 0 and self.take(state, place):
                    differing = self.offsets[place]
        self.changes_seen = state.change_count
        return differing

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def take(self, state: State, place: cython.Py_ssize_t) -> cython.bint:
        """Copy one value, and say whether it differs."""
        offset: cython.Py_ssize_t = self.offsets[place]
        bits: cython.longlong = state.bits[offset] if self.places[offset] >= 0 else 0
        if place >= self.exact:
            at: cython.Py_ssize_t = 2 * (place - self.exact)
            bits = self.coarse[at + (state.values[offset] != self.defaults[at])]
        if bits == self.gathered[place]:
            return False
        if cython.compiled:
            self.fingerprint += scrambled(bits, place) - scrambled(self.gathered[place], place)
        self.gathered[place] = bits
        return True


def float_block(data: Any) -> UniformBlock:
    """Build a uniform block that has the values as 32-bit floats."""
    numbers: cython.p_double = doubles_of(data)
    count: cython.Py_ssize_t = len(data) // 8
    block: UniformBlock = empty_block(4 * (count + -count % 4))
    floats: cython.p_float = block.floats
    i: cython.Py_ssize_t
    for i in range(count):
        floats[i] = numbers[i]
    return block


def _by_key(keys: Sequence[Key], function: Callable[[Values], Any], data: Any) -> Any:
    numbers, values, start = memoryview(data).cast("d").tolist(), {}, 0
    for key in keys:
        end = start + VARIABLES[key].size
        values[key], start = numbers[start:end], end
    return function(values)


def built_in_python(
    state: State,
    number: int,
    keys: Sequence[Key],
    build: Callable[[Values], Any],
    coarse: Sequence[Key] = (),
) -> DerivedState:
    """Return a part whose functions look the values up by their keys. Its equal values are one object."""
    every = (*keys, *coarse)
    part: DerivedState = DerivedState(state, number, keys, functools.partial(_by_key, every, build), coarse)
    part.limit, part.distinct = BUILT_VALUES, {}
    return part
