"""A stretch of a batch's indices that one draw call can serve."""

from typing import Any

import cython

from immediate.core.draw.causes import Cause


@cython.final
@cython.cclass
class Span:
    """A batch keeps these from flush to flush, and fills them in again."""

    pipeline: Any
    primitive: cython.int
    first_index: cython.Py_ssize_t
    count: cython.Py_ssize_t
    cause: Cause | None  # Why it could not join the span before.
    # Of the batch's own vertices.
    first_vertex: cython.int
    end_vertex: cython.int
    counts_up: cython.bint  # Each index is one more than the last.
    # Of static buffers.
    geometry: Any
    constants: Any
    transform: cython.int
    material: cython.int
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
        self.geometry = self.constants = None

    @cython.cfunc
    @cython.inline
    def draw(self, skipped: cython.Py_ssize_t, count: cython.Py_ssize_t, start: cython.int) -> Any:
        """Return some of its indices as a device.draws.Draw."""
        first: cython.Py_ssize_t = self.first_index + skipped
        pipeline, geometry, constants = self.pipeline, self.geometry, self.constants
        return pipeline, self.primitive, first, count, geometry, constants, self.transform, self.material, start
