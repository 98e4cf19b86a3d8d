"""The indices of a draw, as the CPU has them."""

import cython

from immediate.core.device.draws import Draw
from immediate.core.device.playback.geometry import Geometry
from immediate.memory import shorts_of, words_of


@cython.final
@cython.cclass
class DrawIndices:
    shorts: cython.p_ushort
    longs: cython.p_uint
    is_long: cython.bint
    first: cython.Py_ssize_t
    count: cython.Py_ssize_t
    # These two come from `find_range`.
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
