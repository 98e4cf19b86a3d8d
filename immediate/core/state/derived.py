"""A part of the pipeline: something built from a fixed set of state, and remembered by that state's values."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import cython
import numpy as np

from immediate.core.device.draws import UniformBlock, empty_block
from immediate.core.state.sampled_textures import SampledTextures
from immediate.core.state.table import DEFAULTS, VARIABLES, Key, Values
from immediate.core.state.values import CHANGE_SHIFT, FIRST_PART, LOGGED_CHANGES, State
from immediate.memory import bytes_of, doubles_of, floats_of, longs_of, same_floats, short_lived, signed_shorts_of

# How many values a part remembers. Those that Python builds cost much more to build again.
COMPILED_VALUES = 1024
BUILT_VALUES = 8192
RECENT_VALUES = 32


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def scrambled(bits: cython.ulonglong, place: cython.ulonglong) -> cython.ulonglong:
    """Mix a value's bits with its place, so that sums of these seldom meet."""
    odd: cython.ulonglong = 0x2545F4914F6CDD1D
    bits = ((bits ^ bits >> 32) + (place << 32)) * odd
    return (bits ^ bits >> 29) * odd


@cython.cfunc
@cython.exceptval(check=False)
def _fingerprint_of(bits: cython.p_longlong, count: cython.int) -> cython.ulonglong:
    total: cython.ulonglong = 0
    place: cython.int
    for place in range(count if cython.compiled else 0):
        total += scrambled(bits[place], place)
    return total


@cython.final
@short_lived
@cython.cclass
class Remembered:
    snapshot: Any  # The bytes of the state's values.
    bits: cython.p_float
    size: cython.int
    value: Any
    serial: cython.longlong


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _holds(entry: Remembered | None, halves: cython.p_float, size: cython.int) -> cython.bint:
    return entry is not None and entry.size == size and same_floats(entry.bits, halves, 2 * size)


@cython.final
@cython.cclass
class DerivedState:
    """`build` is given the values of the keys, as the bytes of doubles, so that it cannot depend on any other state."""

    bit: cython.longlong
    build: Any
    sampled: SampledTextures | None  # If there is one, its description of the textures stands in for the values.
    limit: cython.int
    objects_changed: cython.bint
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
    gathered_values: cython.p_double  # Likewise.
    fingerprint: cython.ulonglong
    cache: dict[Any, Any]  # By fingerprint.
    recent: list[Any]  # Some of those, by a few of its bits, which spares making an integer.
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
        self.sampled = self.distinct = None
        self.limit = COMPILED_VALUES
        self.objects_changed = False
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
        self.halves, self.gathered_values = floats_of(self.gathered_array), doubles_of(self.gathered_array)
        self.fingerprint = 0
        self.cache, self.recent = {}, [None] * RECENT_VALUES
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
        if differing < 0 and not (self.stale or self.objects_changed):
            state.dirty &= ~self.bit
            return None
        self.stale, self.objects_changed = True, False  # It is stale until the builder has returned.
        halves: cython.p_float = self.halves
        size: cython.int = self.size
        fingerprint: cython.ulonglong = self.fingerprint
        if self.sampled is not None:
            size = self.sampled.describe(self.gathered_values)
            halves, fingerprint = self.sampled.halves, _fingerprint_of(self.sampled.bits, size)
        entry: Remembered = cython.cast(Remembered, self.recent[fingerprint >> 34 & RECENT_VALUES - 1])
        if not _holds(entry, halves, size):
            # Hashing the bytes would take longer than all the rest.
            key = fingerprint >> 34 if cython.compiled else bytes_of(halves, 2 * size)
            entry = cython.cast(Remembered, self.cache.get(key))
            if not _holds(entry, halves, size):
                entry = self.remember(key, halves, size)
            self.recent[fingerprint >> 34 & RECENT_VALUES - 1] = entry
        self.stale = False
        state.dirty &= ~self.bit
        if entry.value is self.value:
            return None
        self.value, self.serial = entry.value, entry.serial
        return state.cause_of(differing)

    @cython.cfunc
    def remember(self, key: Any, halves: cython.p_float, size: cython.int) -> Remembered:
        if len(self.cache) >= self.limit or (self.distinct is not None and len(self.distinct) >= self.limit):
            self.cache, self.recent = {}, [None] * RECENT_VALUES
            self.distinct = None if self.distinct is None else {}
        entry: Remembered = Remembered.__new__(Remembered)
        entry.snapshot, entry.size = bytes_of(halves, 2 * size), size
        entry.bits = floats_of(entry.snapshot)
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
    def check_objects(self, state: State) -> None:
        """Have the textures described again, since one may have changed."""
        self.objects_changed = True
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
        if self.stale or state.change_count - self.changes_seen > min(LOGGED_CHANGES, 2 * self.size):
            for place in range(self.size):
                if self.take(state, place):
                    differing = self.offsets[place]
        else:
            for change in range(self.changes_seen, state.change_count):
                logged: cython.longlong = state.changes[change & LOGGED_CHANGES - 1]
                first: cython.Py_ssize_t = self.places[logged >> CHANGE_SHIFT]
                if first >= 0:  # A variable's values lie together here too.
                    for place in range(first, first + (logged & (1 << CHANGE_SHIFT) - 1)):
                        if self.take(state, place):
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
