"""The elements of the arrays that a draw names: a stretch of them, or those of its indices."""

import sys
from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import DTYPES, Array, Memory, may_overrun
from immediate.binding.array_heads import start_of
from immediate.binding.numbers import LOW_WORD
from immediate.core.objects.arrays import Buffer
from immediate.errors import invalid_operation
from immediate.generated import constants as gl
from immediate.memory import short_lived, words_of

if cython.compiled:
    from cython.cimports.cpython.buffer import PyBUF_READ
    from cython.cimports.cpython.memoryview import PyMemoryView_FromMemory
    from cython.cimports.libc.string import memcpy

FEWEST_KEPT_INDICES = 128  # Reading fewer again costs less than finding what was read before.
_KEPT_RANGES = 8  # How many times over a buffer's indices may stand in the ranges that it keeps.
_NEW_ARRAY = cython.declare(object, np.empty)
_WORD = cython.declare(object, DTYPES[gl.GL_UNSIGNED_INT])
_MANY_INDICES = 2048  # From here on, numpy's vector instructions repay the cost of calling it.
_LEAST, _GREATEST = np.minimum.reduce, np.maximum.reduce
_INDEX_TYPES = {1: np.uint8, 2: np.uint16, 4: np.uint32}


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _index_at(at: cython.p_char, size: cython.int) -> cython.uint:
    word: cython.uint = 0
    half: cython.ushort = 0
    if size == 4:
        memcpy(cython.address(word), at, 4)
        return word
    if size == 2:
        memcpy(cython.address(half), at, 2)
        return half
    return cython.cast(cython.p_uchar, at)[0]


@cython.final
@short_lived
@cython.cclass
class Elements:
    count: cython.Py_ssize_t
    base: cython.longlong  # The first element, or what is added to each index.
    lowest: cython.longlong
    end: cython.longlong  # All lie below this.
    size: cython.int  # The bytes of an index, or 0 for consecutive elements.
    address: cython.size_t  # Of the first index.
    stored: Any  # Keeps that alive. In the interpreted run, it is just those bytes.
    start: cython.Py_ssize_t  # Where the indices lie in the element buffer, or -1.
    restart: cython.longlong  # Of those that lie there: the index that would have restarted a primitive, or -1.
    restarts: Any  # The places among the indices at which a new primitive starts, 64 bits each; or None.
    converted: dict[int, Any] | None  # If these are kept for later draws: see index_lists.py.

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def index(self, place: cython.Py_ssize_t) -> cython.uint:
        """Return an index as it is stored. Consecutive elements count from 0."""
        if not self.size:
            return place
        if not cython.compiled:
            return int.from_bytes(self.stored[self.size * place : self.size * (place + 1)], sys.byteorder)
        return _index_at(cython.cast(cython.p_char, self.address) + self.size * place, self.size)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def index_from_lowest(self, place: cython.Py_ssize_t) -> cython.uint:
        """Another thread, or transform feedback, may have changed it since the limits were found."""
        return min(self.index(place) + self.base - self.lowest & LOW_WORD, self.end - self.lowest - 1)

    @cython.cfunc
    def as_array(self) -> Array:
        """Return the indices where they lie."""
        if cython.compiled:
            memory = PyMemoryView_FromMemory(
                cython.cast(cython.p_char, self.address), self.size * self.count, PyBUF_READ
            )
            return np.frombuffer(memory, _INDEX_TYPES[self.size])
        else:
            return self.stored.view(_INDEX_TYPES[self.size])

    @cython.cfunc
    def widened(self) -> Array:
        """Return a copy of the indices, with 32 bits for each."""
        if not cython.compiled and self.size:
            return self.as_array().astype(np.uint32)
        indices = _NEW_ARRAY(self.count, _WORD)
        words: cython.p_uint = words_of(indices)
        i: cython.Py_ssize_t
        for i in range(self.count):
            words[i] = self.index_from_lowest(i) + (self.lowest - self.base)
        return indices

    @cython.cfunc
    def numbers(self) -> Array:
        return self.widened().astype(np.int64) + self.base if self.size else np.arange(self.base, self.end)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_dense(self) -> cython.bint:
        """Say whether to read all the elements from the lowest to the highest. Otherwise few of them are named."""
        return self.end - self.lowest <= 2 * self.count

    @cython.cfunc
    def run_ends(self) -> Any:
        """Return the place at which each primitive ends."""
        return [self.count] if self.restarts is None else [*self.restarts.tolist(), self.count]


@cython.cfunc
@cython.inline
def consecutive(first: cython.longlong, count: cython.Py_ssize_t) -> Elements:
    elements: Elements = Elements.__new__(Elements)
    elements.count, elements.base, elements.lowest, elements.end = count, first, first, first + count
    elements.size, elements.start = 0, -1
    if not cython.compiled:  # A compiled object starts with these.
        elements.stored = elements.restarts = elements.converted = None
    return elements


@cython.cfunc
def from_indices(indices: Array, restarts: Any, base: cython.longlong) -> Elements:
    """Take an array of 32-bit indices."""
    elements: Elements = consecutive(base, len(indices))
    elements.size, elements.stored, elements.address = 4, indices.view(np.uint8), start_of(indices)
    elements.restarts = restarts if restarts is not None and len(restarts) else None
    _find_limits(elements)
    return elements


def padded(buffer: Buffer, needed: int) -> Buffer:
    """Under the stand-in, return a buffer that is too short with zeros after it, which is what a driver reads."""
    held = len(buffer.data)
    if needed <= held or buffer.mapped or not may_overrun(held, needed):
        return buffer
    return Buffer(buffer.name, np.pad(buffer.data, (0, needed - held)))


@cython.cfunc
def indexed_in_memory(
    memory: Memory, count: cython.Py_ssize_t, size: cython.int, restart: cython.longlong, base: cython.longlong
) -> Elements:
    """Read `count` indices of `size` bytes. `restart` is the index that restarts, or -1."""
    elements: Elements = consecutive(base, count)
    elements.size, elements.stored, elements.address = size, memory, memory.reach(0, size * count)
    if not (cython.compiled and elements.address):
        elements.stored = memory.view(size * count)
        elements.address = start_of(elements.stored)
    return _surveyed(elements, restart)


@cython.cfunc
def indexed_in_buffer(
    buffer: Buffer,
    start: cython.size_t,
    count: cython.Py_ssize_t,
    size: cython.int,
    restart: cython.longlong,
    base: cython.longlong,
) -> Elements:
    """The same. The buffer keeps what is found in the last range and in each long one, until it changes."""
    address: cython.size_t = buffer.reach(start, size * count)
    last: Elements = cython.cast(Elements, buffer.last_range)
    same: cython.bint = last is not None and last.start == cython.cast(cython.Py_ssize_t, start)
    if address and same and last.count == count and last.size == size and last.restart == restart and last.base == base:
        return last
    key: Any = None
    if address and count >= FEWEST_KEPT_INDICES:
        if buffer.index_ranges is None or buffer.indices_in_ranges > _KEPT_RANGES * buffer.size:
            buffer.index_ranges, buffer.indices_in_ranges = {}, 0
        key = (start, count << 3 | size, restart, base)
        if (kept := buffer.index_ranges.get(key)) is not None:
            return cython.cast(Elements, kept)
    elements: Elements = consecutive(base, count)
    elements.size, elements.stored, elements.address = size, buffer.data, address
    elements.start, elements.restart = start if address else -1, restart
    if not (cython.compiled and address):
        elements.stored = padded(buffer, int(start) + int(size * count)).view(start, size * count)
        elements.address = start_of(elements.stored)
    elements = buffer.last_range = _surveyed(elements, restart)
    if key is not None and buffer.index_ranges is not None:
        buffer.index_ranges[key], elements.converted = elements, {}
        buffer.indices_in_ranges += size * count
    return elements


@cython.cfunc
def _surveyed(elements: Elements, restart: cython.longlong) -> Elements:
    _find_limits(elements)
    if restart >= 0 and elements.lowest <= elements.base + restart < elements.end:
        indices = elements.widened()
        places = (indices == restart).nonzero()[0]
        if len(places):
            elements = from_indices(indices[indices != restart], places - np.arange(len(places)), elements.base)
    if elements.count and elements.lowest < 0:
        raise invalid_operation("the base vertex makes an index negative")
    return elements


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _scan(elements: Elements, size: cython.int) -> cython.void:
    """With a constant size, and signed numbers, the C compiler takes several indices at a time."""
    first: cython.p_char = cython.cast(cython.p_char, elements.address)
    middle: cython.uint = 0x7FFFFFFF
    lowest: cython.int = 0x7FFFFFFF
    highest: cython.int = -lowest - 1
    i: cython.Py_ssize_t
    for i in range(elements.count):
        centred: cython.int = _index_at(first + size * i, size) - middle - 1
        lowest, highest = min(lowest, centred), max(highest, centred)
    elements.lowest, elements.end = elements.base + middle + lowest + 1, elements.base + middle + highest + 2


@cython.cfunc
def _find_limits(elements: Elements) -> None:
    if elements.count and (elements.count >= _MANY_INDICES or not cython.compiled):
        indices = elements.as_array()
        elements.lowest, elements.end = (
            elements.base + int(_LEAST(indices)),
            elements.base + int(_GREATEST(indices)) + 1,
        )
    elif not elements.count:
        elements.lowest, elements.end = elements.base + LOW_WORD, elements.base + 1
    elif elements.size == 4:
        _scan(elements, 4)
    elif elements.size == 2:
        _scan(elements, 2)
    else:
        _scan(elements, 1)
