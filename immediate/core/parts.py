"""A part of the pipeline: something built from a fixed set of state, and remembered by that state's values."""

from collections.abc import Callable, Sequence
from typing import Any

import cython
import numpy as np

from immediate.core.values import FIRST_PART, State
from immediate.memory import bytes_of, doubles_of, floats_of, longs_of
from immediate.state.table import VARIABLES, Key, Values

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
class Part:
    """With no `build`, the part is a uniform block: its values as 32-bit floats."""

    bit: cython.longlong
    keys: Any
    build: Any
    size: cython.int
    offsets_array: Any
    offsets: cython.p_longlong
    gathered_array: Any
    gathered: cython.p_longlong  # The bits of the values, as they were last seen.
    numbers: cython.p_double  # The same memory.
    block_array: Any
    block: cython.p_float
    fingerprint: cython.ulonglong
    cache: dict[Any, Any]  # By fingerprint: the bytes of the values, and what was built from them.
    value: Any
    stale: cython.bint  # The value must be looked up again, even if the state is the same.

    def __init__(
        self, state: State, number: int, keys: Sequence[Key], build: Callable[[Values], Any] | None = None
    ) -> None:
        self.bit = FIRST_PART << number
        self.keys = keys
        self.build = build
        self.offsets_array = state.watch(keys, self.bit)
        self.offsets = longs_of(self.offsets_array)
        self.size = len(self.offsets_array)
        self.gathered_array = np.zeros(self.size, np.float64)
        self.gathered = longs_of(self.gathered_array)
        self.numbers = doubles_of(self.gathered_array)
        self.block_array = np.zeros(self.size + -self.size % 4, np.float32)
        self.block = floats_of(self.block_array)
        self.fingerprint = 0
        self.cache = {}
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
        snapshot = self.gathered_array.tobytes()
        # Hashing the bytes would take longer than all the rest.
        key = self.fingerprint >> 4 if cython.compiled else snapshot
        entry: tuple[Any, ...] | None = self.cache.get(key)
        if entry is None or entry[0] != snapshot:
            if len(self.cache) >= PART_CACHE_LIMIT:
                self.cache.clear()
            entry = self.cache[key] = (snapshot, self.as_block() if self.build is None else self.built())
        self.stale = False
        state.dirty &= ~self.bit
        if entry[1] == self.value:
            return None
        self.value = entry[1]
        return state.last_cause if differing < 0 else state.blamed[differing]

    @cython.cfunc
    @cython.exceptval(check=False)
    def gather(self, state: State) -> cython.int:
        """Copy the values. Return the offset of one that differs from last time, or -1."""
        differing: cython.int = -1
        i: cython.int
        for i in range(self.size):
            bits: cython.longlong = state.bits[self.offsets[i]]
            if bits != self.gathered[i]:
                if cython.compiled:
                    self.fingerprint += scrambled(bits, i) - scrambled(self.gathered[i], i)
                self.gathered[i], differing = bits, self.offsets[i]
        return differing

    @cython.cfunc
    def as_block(self) -> Any:
        i: cython.int
        for i in range(self.size):
            self.block[i] = self.numbers[i]
        return bytes_of(self.block, self.size + -self.size % 4)

    @cython.cfunc
    def built(self) -> Any:
        """Show the builder only the state that the part watches, so that it cannot depend on any other."""
        numbers, values, start = self.gathered_array.tolist(), {}, 0
        for key in self.keys:
            end = start + VARIABLES[key].size
            values[key], start = numbers[start:end], end
        return self.build(values)
