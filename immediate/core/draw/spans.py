"""A stretch of a batch's indices that one draw call can serve."""

from typing import Any

import cython

from immediate.core.device.draws import Draw, Pipeline
from immediate.core.draw.causes import Cause
from immediate.glsl.layout import SLOTS
from immediate.memory import copy_floats, floats_of, same_floats


@cython.final
@cython.cclass
class Span(Draw):
    """A batch keeps these from flush to flush, and fills them in again."""

    cause: Cause | None  # Why it could not join the span before.
    entries_end: cython.int  # Where the palette entries of its repeats end.
    # The constants of a draw from static buffers. They may lie in the room of an earlier span.
    attributes: cython.p_float
    constant_slots: cython.int  # How many it has, or 0.
    room_array: Any  # Made when it is first needed.
    room: cython.p_float
    # Of the batch's own vertices.
    first_vertex: cython.int
    end_vertex: cython.int
    counts_up: cython.bint  # Each index is one more than the last.
    # For ordering.py: what it shares with others, and the cells of the window that it may touch if they are few.
    kind: Any
    bounded: cython.bint
    retraced: cython.bint  # The next span has the same positions, as an outline has, and shares these cells.
    left: cython.int
    right: cython.int
    bottom: cython.int
    top: cython.int
    # Spans that share a draw call are chained, by their places in the batch. The first of them leads.
    leads: cython.bint
    following: cython.int  # Or -1.
    last: cython.int  # In a leader: the end of its chain.

    def __init__(self) -> None:
        self.geometry = self.constants = self.room_array = None
        self.first_primitive = self.primitive_shift = self.transform = 0

    @cython.cfunc
    @cython.inline
    def take_constants(self, current: cython.p_float, slots: cython.int) -> None:
        if self.room_array is None:
            self.room_array = bytearray(16 * SLOTS)
            self.room = floats_of(self.room_array)
        copy_floats(self.room, current, 4 * slots)
        self.constants, self.attributes, self.constant_slots = self.room_array, self.room, slots

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has_constants(self, current: cython.p_float, slots: cython.int) -> cython.bint:
        return self.constant_slots >= slots and same_floats(self.attributes, current, 4 * slots)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def share_constants(self, other: "Span") -> cython.void:
        """The player then sees at once that the driver has them."""
        self.constants, self.attributes, self.constant_slots = other.constants, other.attributes, other.constant_slots

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def release(self) -> cython.void:
        """Let go of what may hold much memory."""
        self.pipeline = cython.cast(Pipeline, None)
        self.geometry = self.constants = None
        self.uniforms = ()
