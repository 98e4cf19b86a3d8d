"""Let a span join an earlier draw call, if nothing drawn in between can touch any of its pixels.

Programs that outline each shape, or bind a texture for each sprite, go back and forth between a few states.
A coarse grid over the window notes the last draw call that may have touched each cell. Every pixel still gets its
fragments in the program's order, so the picture is the same. Only the compiled path does this: interpreted, finding
the bounds would cost more than the draw calls.
"""

from typing import Any

import cython
import numpy as np

from immediate.core.device.draws import Pipeline
from immediate.core.draw.bounds import GRID_SIDE, MOST_SPANS, DrawKind, find_cells, retraces
from immediate.core.draw.palette import Palette
from immediate.core.draw.spans import Span
from immediate.core.draw.streams import Streams
from immediate.glsl.layout import POINT_WIDTH
from immediate.memory import identity, signed_shorts_of

if cython.compiled:
    from cython.cimports.libc.string import memset

FEWEST_SPANS = 16  # With fewer, there is little to gain.
STRIP = 8  # The cells that one instruction handles.
BLOCK_ROWS = 4
ROW_LENGTH = 72  # A strip may start at the last cell.
KIND_PLACES = 509


@cython.cfunc
def _candidates(spans: list[Any], count: cython.int, mark: cython.longlong) -> cython.int:
    """Count the spans that might join another.

    That has the same pipeline and region, and lies at least two before. Nothing passes static buffers.
    """
    found: cython.int = 0
    in_a_row: cython.int = 0
    place: cython.int
    for place in range(count):
        span: Span = cython.cast(Span, spans[place])
        in_a_row = in_a_row + 1 if span.geometry is None else 0
        found += in_a_row > 2 and span.pipeline.mark == mark and span.region.mark == mark
        span.pipeline.mark = span.region.mark = mark
    return found


@cython.final
@cython.cclass
class Ordering:
    streams: Streams
    palette: Palette
    kinds: list[Any]
    kinds_in_use: list[Any]
    grid_array: Any
    masks_array: Any
    masks: cython.p_short
    grid: cython.p_short  # For each cell, the leader of the last draw call that may have touched it.
    chainings: cython.longlong
    point_width: cython.double  # The largest in the batch.
    window: cython.p_double  # The first span's viewport.

    def __init__(self, streams: Streams, palette: Palette) -> None:
        self.streams, self.palette, self.chainings = streams, palette, 0
        self.kinds, self.kinds_in_use = [None] * KIND_PLACES, []
        self.grid_array = np.zeros(GRID_SIDE * ROW_LENGTH, np.int16)
        self.grid = signed_shorts_of(self.grid_array)
        self.masks_array = np.repeat(np.array([-1, 0], np.int16), STRIP)
        self.masks = signed_shorts_of(self.masks_array)

    @cython.cfunc
    @cython.boundscheck(False)
    @cython.wraparound(False)
    def chain(self, spans: list[Any], count: cython.int) -> cython.bint:
        """Chain the first `count` spans into draw calls, and say whether any has joined another."""
        self.chainings += 1
        if not FEWEST_SPANS <= count <= MOST_SPANS or _candidates(spans, count, self.chainings) < count // 8 + 8:
            return False
        memset(self.grid, 0, 2 * GRID_SIDE * ROW_LENGTH)
        self.point_width = self.streams.largest(POINT_WIDTH)
        self.window = cython.cast(Span, spans[0]).region.values
        floor: cython.int = 0  # No span may go before this leader.
        latest: cython.int = 0
        joined: cython.bint = False
        place: cython.int
        span: Span
        kind: DrawKind
        leader: cython.int = 0
        retracing: cython.bint = False
        self.locate(spans, count)
        for place in range(count):
            span = cython.cast(Span, spans[place])
            kind, span.kind = cython.cast(DrawKind, span.kind), None
            movable: cython.bint = kind.movable and span.geometry is None
            bounded: cython.bint = span.bounded
            if not movable:
                leader = MOST_SPANS
            elif bounded:
                leader = kind.earliest(max(floor, leader if retracing else self.last_in_cells(span)))
            else:
                leader = kind.earliest(latest)
            if leader < MOST_SPANS:
                head: Span = cython.cast(Span, spans[leader])
                cython.cast(Span, spans[head.last]).following = head.last = place
                span.leads, joined = False, True
            else:
                leader = latest = place
                if movable:
                    kind.add_leader(place)
            retracing = span.retraced
            if not bounded:
                floor = leader
            elif not retracing:  # The next span's leader is no earlier, and it marks the same cells.
                self.mark_cells(span, leader)
        for kind in self.kinds_in_use:
            kind.pipeline = cython.cast(Pipeline, None)
        self.kinds_in_use.clear()
        return joined

    @cython.cfunc
    @cython.inline
    @cython.boundscheck(False)
    @cython.wraparound(False)
    def locate(self, spans: list[Any], count: cython.int) -> None:
        """Give each span its kind and its cells. Apart from the chaining, the processor works on several at once."""
        streams: Streams = self.streams
        palette: Palette = self.palette
        place: cython.int = 0
        kind: DrawKind
        other: DrawKind
        while place < count:
            span: Span = cython.cast(Span, spans[place])
            span.kind = kind = self.kind_of(span)
            place += 1
            span.retraced = place < count and retraces(cython.cast(Span, spans[place]), span, streams)
            if span.retraced:
                later: Span = cython.cast(Span, spans[place])
                later.kind = other = self.kind_of(later)
                later.retraced = False
                place += 1
                if kind.movable and (not other.movable or other.margin_across > kind.margin_across):
                    kind = other
            span.bounded = kind.movable and span.geometry is None and find_cells(span, kind, streams, palette)
            if span.retraced:
                later.bounded, later.left, later.right = span.bounded, span.left, span.right
                later.bottom, later.top = span.bottom, span.top

    @cython.cfunc
    @cython.inline
    def kind_of(self, span: Span) -> DrawKind:
        place: cython.size_t = (16 * identity(span.pipeline) + identity(span.region) + span.primitive) % KIND_PLACES
        kind: DrawKind | None = self.kinds[place]
        if kind is None or not kind.is_of(span):
            if kind is None or kind.pipeline is not None:  # One from an earlier batch can serve again.
                kind = self.kinds[place] = DrawKind.__new__(DrawKind)
            self.kinds_in_use.append(kind)
            kind.describe(span, self.point_width, self.window)
        return kind

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def last_in_cells(self, span: Span) -> cython.int:
        """Cells are read in blocks of a fixed size, which need no branch. The top row fills up the last block."""
        lasts = cython.declare(cython.short[STRIP])
        last: cython.short = 0
        left: cython.int
        bottom: cython.int
        row: cython.Py_ssize_t
        i: cython.Py_ssize_t
        for i in range(STRIP):
            lasts[i] = 0
        for left in range(span.left, span.right + 1, STRIP):
            mask: cython.p_short = self.mask_of(span.right + 1 - left)
            for bottom in range(span.bottom, span.top + 1, BLOCK_ROWS):
                for row in range(BLOCK_ROWS):
                    cells: cython.p_short = cython.address(self.grid[ROW_LENGTH * min(bottom + row, span.top) + left])
                    for i in range(STRIP):
                        lasts[i] = max(lasts[i], cython.cast(cython.short, cells[i] & mask[i]))
        for i in range(STRIP):
            last = max(last, lasts[i])
        return last

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def mark_cells(self, span: Span, leader: cython.short) -> cython.void:
        """No cell of the span holds a later leader, so taking the larger of the two sets it."""
        marks = cython.declare(cython.short[STRIP])
        left: cython.int
        bottom: cython.int
        row: cython.Py_ssize_t
        i: cython.Py_ssize_t
        for left in range(span.left, span.right + 1, STRIP):
            mask: cython.p_short = self.mask_of(span.right + 1 - left)
            for i in range(STRIP):
                marks[i] = leader & mask[i]
            for bottom in range(span.bottom, span.top + 1, BLOCK_ROWS):
                for row in range(BLOCK_ROWS):
                    cells: cython.p_short = cython.address(self.grid[ROW_LENGTH * min(bottom + row, span.top) + left])
                    for i in range(STRIP):
                        cells[i] = max(cells[i], marks[i])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def mask_of(self, cells: cython.int) -> cython.p_short:
        """Return a strip that has all bits set in its first cells."""
        return cython.address(self.masks[STRIP - min(cells, STRIP)])
