"""The calls that C code has made and that the context has not yet performed.

A C caller does not hold the GIL, and may not be able to get it: the thread that has it may be waiting for this one. So
a call that takes only numbers and gives no result is only written down. The next call that needs Python performs those
first, in order, so the delay cannot be seen.
"""

import mmap
from typing import Any

import cython
import numpy as np

from immediate.core.records import RecordedCalls, opcode_at, record_after, use_cells, wide_payload
from immediate.generated.opcodes import OP_BIND_TEXTURE, OP_CALL_LIST

QUEUE_CELLS = 3145728  # 24 MB, of which only the pages that are used cost memory.


@cython.final
@cython.cclass
class CallQueue(RecordedCalls):
    perform: Any  # Takes the context, and empties the queue.
    performing: cython.bint
    at_once: cython.bint  # Only vertices and attributes wait, since a debug callback must hear of an error in its call.

    def __init__(self) -> None:
        self.length = 0
        self.perform = None
        self.performing = self.at_once = False

    def open(self, perform: Any) -> None:
        """Get the memory, which a context that no C code calls does not need."""
        if self.perform is None:
            use_cells(self, np.frombuffer(mmap.mmap(-1, 8 * QUEUE_CELLS, access=mmap.ACCESS_COPY), np.int64))
            self.perform = perform

    @cython.cfunc
    def mentions(self, name: cython.double) -> cython.bint:
        """Say whether a call that waits here binds a texture, or calls a list, of this name."""
        at: cython.Py_ssize_t = 0
        end: cython.Py_ssize_t = self.length
        while at < end:
            opcode: cython.int = opcode_at(self, at)
            if opcode in (OP_CALL_LIST, OP_BIND_TEXTURE) and wide_payload(self, at)[opcode == OP_BIND_TEXTURE] == name:
                return True
            at = max(record_after(self, at), at + 1)  # The queue's own thread may be writing.
        return False
