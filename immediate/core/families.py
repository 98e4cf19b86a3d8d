"""The parameters that a command such as glLight or glFog names by an enum."""

from collections.abc import Container, Mapping
from typing import Any

import cython
import numpy as np

from immediate.memory import longs_of


@cython.final
@cython.cclass
class Family:
    """`sizes` says how many numbers each parameter has. Integers given for one of the `colors` are normalised."""

    noun: str
    sizes: Any
    entries_array: Any
    entries: cython.p_longlong  # Each name and its shape, and then a 0.

    def __init__(self, noun: str, sizes: Mapping[int, int], colors: Container[int] = ()) -> None:
        self.noun, self.sizes = noun, sizes
        pairs = [(name, -size if name in colors else size) for name, size in sizes.items()]
        self.entries_array = np.array([*pairs, (0, 0)], np.int64)
        self.entries = longs_of(self.entries_array)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def shape_in(entries: cython.p_longlong, name: cython.double) -> cython.int:
    """Return a parameter's size, or minus that for a colour, or 0 if the family has no such parameter."""
    at: cython.Py_ssize_t = 0
    while entries[at] and entries[at] != name:
        at += 2
    return entries[at + 1]
