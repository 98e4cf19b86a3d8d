"""The indices of a draw, as the CPU has them."""

from typing import Any

import cython

from immediate.core.device.draws import Draw
from immediate.core.device.playback.geometry import Geometry
from immediate.memory import shorts_of, words_of

_WIDEST_GAP = 64  # Transforming this many vertices for nothing costs about as much as another draw call.


@cython.final
@cython.cclass
class DrawIndices:
    shorts: cython.p_ushort
    longs: cython.p_uint
    is_long: cython.bint
    first: cython.Py_ssize_t
    count: cython.Py_ssize_t
    # These two come from `find_range`, or `find_stretches`.
    lowest: cython.Py_ssize_t
    length: cython.Py_ssize_t

    @cython.cfunc
    def take(self, draw: Draw, geometry: Geometry) -> None:
        self.is_long, self.first, self.count = geometry.index_size == 4, draw.first_index, draw.count
        if self.is_long:
            self.longs = words_of(geometry.indices)
        else:
            self.shorts = shorts_of(geometry.indices)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def at(self, place: cython.Py_ssize_t) -> cython.Py_ssize_t:
        place += self.first
        return self.longs[place] if self.is_long else self.shorts[place]

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_range(self) -> cython.void:
        """Find the consecutive vertices that hold all of the draw's."""
        lowest: cython.Py_ssize_t = self.at(0)
        highest: cython.Py_ssize_t = lowest
        i: cython.Py_ssize_t
        for i in range(self.count):
            lowest, highest = min(lowest, self.at(i)), max(highest, self.at(i))
        self.lowest, self.length = lowest, highest + 1 - lowest

    @cython.cfunc
    def find_stretches(self, step: cython.int) -> list[Any]:
        """Return the first vertex and the length of each stretch that a draw uses, and let `length` be their sum.

        A merged draw leaps over the vertices of others. Each primitive has `step` indices, and lies in one stretch.
        """
        stretches: list[Any] = []
        start: cython.Py_ssize_t = self.at(0)
        end: cython.Py_ssize_t = start
        floor: cython.Py_ssize_t = 0  # The end of the stretch before.
        total: cython.Py_ssize_t = 0
        place: cython.Py_ssize_t = 0
        i: cython.Py_ssize_t
        while place < self.count:
            low: cython.Py_ssize_t = self.at(place)
            high: cython.Py_ssize_t = low
            for i in range(place + 1, place + step):
                low, high = min(low, self.at(i)), max(high, self.at(i))
            if low < floor:
                self.find_range()
                return [self.lowest, self.length]
            if low > end + _WIDEST_GAP:
                stretches += (start, end - start)
                total, floor, start = total + end - start, end, low
            start, end = min(start, low), max(end, high + 1)
            place += step
        stretches += (start, end - start)
        self.length = total + end - start
        return stretches
