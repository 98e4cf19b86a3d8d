"""The calls that C code has made and that the context has not yet performed.

A C caller does not hold the GIL, and may not be able to get it: the thread that has it may be waiting for this one. So
vertices, attributes, Begin/End and the other operations of a display list are only written down. The next call that
needs Python performs them first, in order, so the delay cannot be seen.
"""

import mmap
from typing import Any

import cython
import numpy as np

from immediate.memory import floats_of, longs_of

QUEUE_CAPACITY = 1048576  # 24 MB, of which only the pages that are used cost memory.


@cython.final
@cython.cclass
class CallQueue:
    """Operations in the form that a display list has."""

    length: cython.Py_ssize_t
    codes_array: Any
    codes: cython.p_longlong
    numbers_array: Any
    numbers: cython.p_float
    perform: Any  # Takes the context, and empties the queue.
    performing: cython.bint

    def __init__(self) -> None:
        self.length = 0
        self.perform = None
        self.performing = False

    def open(self, perform: Any) -> None:
        """Get the memory, which a context that no C code calls does not need."""
        if self.perform is None:
            memory = mmap.mmap(-1, 24 * QUEUE_CAPACITY, access=mmap.ACCESS_COPY)
            self.codes_array = np.frombuffer(memory, np.int64, QUEUE_CAPACITY)
            self.numbers_array = np.frombuffer(memory, np.float32, offset=8 * QUEUE_CAPACITY)
            self.codes, self.numbers = longs_of(self.codes_array), floats_of(self.numbers_array)
            self.perform = perform
