"""A draw from arrays in a display list, which reads them when it is compiled (OpenGL 2.1, section 5.4)."""

from typing import Any

import cython
import numpy as np

from immediate.core.draw.columns import copy_rows
from immediate.core.draw.recorder import Recorder
from immediate.core.draw.streams import Streams
from immediate.core.state.context import Context, current
from immediate.glsl.layout import POSITION, SLOTS, WIDTHS
from immediate.memory import floats_from, floats_of, slot_bit


@cython.final
@cython.cclass
class ListedArrays:
    """The action of such a draw. runs.py knows it, and gives it a place in a mesh. `columns` has rows by slot."""

    mode: cython.int
    count: cython.Py_ssize_t
    slots: cython.longlong
    array: Any  # The whole stream of each slot in turn.
    floats: cython.p_float

    def __init__(self, mode: cython.int, columns: dict[int, Any]) -> None:
        self.mode, self.count, self.slots = mode, len(columns[POSITION]), 0
        floats: cython.Py_ssize_t = self.count * sum([WIDTHS[slot] for slot in columns])
        self.array = np.empty(floats + 4, np.float32)  # Each row is written four floats wide.
        self.floats = floats_of(self.array)
        at: cython.Py_ssize_t = 0
        for slot in sorted(columns):
            copy_rows(self.array, at, WIDTHS[slot], columns[slot], 0, self.count)
            at += self.count * WIDTHS[slot]
            self.slots |= slot_bit(slot)

    def __call__(self) -> None:
        context: Context = current()
        context.check_mode(self.mode)
        context.prepare()
        self.feed(context.recorder)

    @cython.cfunc
    def feed(self, recorder: Recorder) -> None:
        streams: Streams = recorder.streams
        done: cython.Py_ssize_t = 0
        slot: cython.int
        recorder.begin(self.mode)
        try:
            while done < self.count:
                count: cython.int = recorder.make_room(self.count - done)
                at: cython.Py_ssize_t = 0
                for slot in range(SLOTS):
                    if not self.slots >> slot:
                        break
                    if self.slots >> slot & 1:
                        streams.write(slot, floats_from(self.floats, at + done * streams.widths[slot]), count)
                        at += self.count * streams.widths[slot]
                streams.complete(self.slots, count)
                done += count
        finally:
            recorder.end()
