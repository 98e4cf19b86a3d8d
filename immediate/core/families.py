"""The parameters that a command such as glLight or glFog names by an enum."""

from collections.abc import Container, Mapping
from typing import Any

import cython
import numpy as np

from immediate.memory import likely, longs_of

FAMILY_PLACES = 64


@cython.final
@cython.cclass
class Family:
    """`sizes` says how many numbers each parameter has. Integers given for one of the `colors` are normalised."""

    noun: str
    sizes: Any
    entries_array: Any
    entries: cython.p_longlong  # A hash table of each name and its shape. A free place has zeros.

    def __init__(self, noun: str, sizes: Mapping[int, int], colors: Container[int] = ()) -> None:
        self.noun, self.sizes = noun, sizes
        assert len(sizes) < FAMILY_PLACES
        pairs = [(0, 0)] * FAMILY_PLACES
        for name, size in sizes.items():
            place = name % FAMILY_PLACES
            while pairs[place][0]:
                place = (place + 1) % FAMILY_PLACES
            pairs[place] = name, -size if name in colors else size
        self.entries_array = np.array(pairs, np.int64)
        self.entries = longs_of(self.entries_array)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def shape_in(entries: cython.p_longlong, name: cython.double) -> cython.int:
    """Return a parameter's size, or minus that for a colour, or 0 if the family has no such parameter."""
    enum: cython.longlong = cython.cast(cython.longlong, name)
    place: cython.Py_ssize_t = enum & FAMILY_PLACES - 1
    while not likely(entries[2 * place] == enum) and entries[2 * place]:
        place = place + 1 & FAMILY_PLACES - 1
    return entries[2 * place + 1]
