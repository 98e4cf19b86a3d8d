"""What glPushAttrib saves. A push copies nothing: each value is noted when it first changes after one."""

from typing import Any

import cython
import numpy as np

from immediate.core.state.table import DEFAULTS, VARIABLES
from immediate.memory import doubles_of, longs_of, signed_shorts_of

ATTRIBUTE_STACK_DEPTH = 16

GROUPS_ARRAY = np.zeros(len(DEFAULTS), np.int64)  # The attribute groups of each value.
for _variable in VARIABLES.values():
    GROUPS_ARRAY[_variable.offset : _variable.offset + _variable.size] = _variable.groups


@cython.final
@cython.cclass
class Journal:
    """The earlier values of one attribute stack. Each entry is an offset, a value, and its former `noted_at`."""

    arrays: Any
    starts_array: Any
    depth: cython.int
    length: cython.int
    starts: cython.p_longlong  # The first entry of each level.
    noted_at: cython.p_short  # By offset: the innermost depth that has an entry for it.
    groups: cython.p_longlong
    places: cython.p_short
    former_depths: cython.p_short
    values: cython.p_double

    def __init__(self) -> None:
        most = ATTRIBUTE_STACK_DEPTH * len(DEFAULTS)
        self.arrays = np.zeros(len(DEFAULTS), np.int16), np.empty((2, most), np.int16), np.empty(most)
        self.depth = self.length = 0
        self.starts_array = np.zeros(ATTRIBUTE_STACK_DEPTH, np.int64)
        self.starts = longs_of(self.starts_array)
        self.noted_at, self.values = signed_shorts_of(self.arrays[0]), doubles_of(self.arrays[2])
        self.places, self.former_depths = signed_shorts_of(self.arrays[1][0]), signed_shorts_of(self.arrays[1][1])
        self.groups = longs_of(GROUPS_ARRAY)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def push(self) -> cython.void:
        self.starts[self.depth] = self.length
        self.depth += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def note(self, place: cython.int, value: cython.double) -> cython.void:
        """Hear of the value that is about to be replaced."""
        if self.noted_at[place] < self.depth:
            self.places[self.length], self.values[self.length] = place, value
            self.former_depths[self.length], self.noted_at[place] = self.noted_at[place], self.depth
            self.length += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def pop(self, restored: cython.longlong) -> cython.void:
        """End a level, whose values in some groups have been restored. The level below may still need the others."""
        end: cython.int = self.length
        i: cython.int
        self.depth -= 1
        self.length = self.starts[self.depth]
        for i in range(self.starts[self.depth], end):
            place: cython.int = self.places[i]
            self.noted_at[place] = self.former_depths[i]
            if not self.groups[place] & restored:
                self.note(place, self.values[i])
