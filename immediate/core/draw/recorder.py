"""Gather the vertices between glBegin and glEnd, however many there are (OpenGL 2.1, section 2.6)."""

from typing import Any

import cython

from immediate.core.device.draws import Pipeline
from immediate.core.draw.batch import Batch
from immediate.core.draw.causes import BATCH_FULL, FLUSHED
from immediate.core.draw.observer import Observer
from immediate.core.draw.spans import Span
from immediate.core.draw.streams import VERTEX_CAPACITY, Streams
from immediate.errors import CanvasError
from immediate.generated.constants import (
    GL_LINE_STRIP,
    GL_LINE_STRIP_ADJACENCY,
    GL_LINES,
    GL_LINES_ADJACENCY,
    GL_POINTS,
    GL_POLYGON,
    GL_QUAD_STRIP,
    GL_QUADS,
    GL_TRIANGLE_STRIP,
    GL_TRIANGLE_STRIP_ADJACENCY,
    GL_TRIANGLES,
    GL_TRIANGLES_ADJACENCY,
)
from immediate.glsl.layout import OVERLAP_POINTS, POSITION
from immediate.memory import likely


@cython.cfunc
def cut_primitive(mode: cython.int, first: cython.int, end: cython.int) -> tuple[int, list[int]]:
    """Say how many vertices of an unfinished primitive can be drawn now, and which ones its next piece starts with."""
    count: cython.int = end - first
    drawn: cython.int
    if count < (14 if mode > GL_POLYGON else 4):
        drawn, carried = 0, list(range(first, end))
    elif mode in (GL_POINTS, GL_LINES, GL_TRIANGLES, GL_QUADS):
        drawn = count - count % (
            1 if mode == GL_POINTS else 2 if mode == GL_LINES else 3 if mode == GL_TRIANGLES else 4
        )
        carried = list(range(first + drawn, end))
    elif mode in (GL_LINES_ADJACENCY, GL_TRIANGLES_ADJACENCY):
        drawn = count - count % (4 if mode == GL_LINES_ADJACENCY else 6)
        carried = list(range(first + drawn, end))
    elif mode == GL_LINE_STRIP_ADJACENCY:
        drawn, carried = count, [end - 3, end - 2, end - 1]
    elif mode == GL_TRIANGLE_STRIP_ADJACENCY:
        drawn = count - 2 - (count - 2) % 4  # The last triangle has other neighbours, so one must be left over.
        carried = list(range(first + drawn - 8, end))
    elif mode == GL_LINE_STRIP:
        drawn, carried = count, [end - 1]
    elif mode in (GL_TRIANGLE_STRIP, GL_QUAD_STRIP):
        drawn = count - count % 2  # An odd cut would turn the rest of the strip over.
        carried = list(range(first + drawn - 2, end))
    else:
        # The last vertex is held back, so that the closing edge always has a triangle to belong to.
        drawn, carried = count - 1, [first, end - 2, end - 1]
    return drawn, carried


@cython.final
@cython.cclass
class Recorder:
    batch: Batch
    streams: Streams
    inside: cython.bint  # Between glBegin and glEnd.
    mode: cython.int
    first: cython.int
    limit: cython.int  # With this many vertices in the batch, the next single one waits for a flush.
    resumed: cython.bint
    pipeline: Pipeline
    observer: Observer  # Only a pipeline that is `observed` needs one.

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.streams = batch.streams
        self.inside = False
        self.limit = VERTEX_CAPACITY
        self.pipeline = Pipeline()  # With no state, for a batch that only gathers geometry.

    @cython.ccall
    def begin(self, mode: cython.int) -> None:
        self.batch.expect(self.pipeline, mode)
        self.inside = True
        self.mode = mode
        self.resumed = False
        self.start_at(self.streams.count)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def start_at(self, first: cython.int) -> cython.void:
        self.first, self.limit = first, VERTEX_CAPACITY
        # Core's points take a software renderer longer than the old kind, so it starts on some while the rest are made.
        if self.mode == GL_POINTS and self.batch.software:
            self.limit = min(first + OVERLAP_POINTS, VERTEX_CAPACITY)

    @cython.ccall
    @cython.inline
    def vertex(self, x: cython.double, y: cython.double, z: cython.double, w: cython.double) -> None:
        if not likely(self.streams.count < self.limit):
            held: Recorder = self  # The caller may hold no reference, and a flush may run any code.
            held.submit(BATCH_FULL)
            held.streams.append(x, y, z, w)
        else:
            self.streams.append(x, y, z, w)

    @cython.ccall
    def end(self) -> None:
        self.inside = False
        self.batch.add(self.mode, self.first, self.streams.count, self.resumed, True)
        if self.pipeline.observed is not None and self.observer.take(self.batch):
            self.streams.reset()

    def draw_columns(self, mode: cython.int, columns: dict[int, Any]) -> None:
        """Draw one primitive from arrays of attributes, by slot. The current attributes stay as they are."""
        self.begin(mode)
        try:
            self.add_columns(columns)
        finally:
            self.end()

    @cython.ccall
    def add_columns(self, columns: dict[int, Any]) -> None:
        """Add their rows to the open primitive."""
        total: cython.Py_ssize_t = len(columns[POSITION])
        done: cython.Py_ssize_t = 0
        while done < total:
            count: cython.int = self.make_room(total - done)
            self.streams.extend(columns, done, count)
            done += count

    @cython.cfunc
    @cython.inline
    def make_room(self, wanted: cython.Py_ssize_t) -> cython.int:
        """Return how many of the vertices that are wanted can be added now, which is at least one."""
        if self.streams.count == VERTEX_CAPACITY:
            self.submit(BATCH_FULL)
        return min(wanted, VERTEX_CAPACITY - self.streams.count)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def may_share_vertices(self) -> cython.bint:
        """Edge flags go by a vertex's place in its primitive, and the stipple runs on where two lines share one."""
        return not (self.batch.converter.outlined or self.pipeline.stippled or self.pipeline.observed is not None)

    @cython.cfunc
    def end_indexed(self, numbers: cython.p_uint, count: cython.int) -> None:
        """As `end`, for a primitive that takes the vertices since `begin` in the order of some numbers."""
        self.inside = False
        self.batch.add_indexed(self.mode, self.first, numbers, count)

    @cython.ccall
    def flush(self) -> None:
        self.submit(FLUSHED)

    @cython.cfunc
    def submit(self, reason: cython.int) -> None:
        """Submit the batch. An open primitive draws what it can, and carries on in the next."""
        if self.batch.submitting:
            raise CanvasError(
                "a finaliser or a signal handler made this call in the middle of a flush; "
                "move the call to the program's main loop"
            )
        if self.streams.count or self.batch.span_count:
            self.batch.sink.activate()
        if not self.inside:
            self.batch.submit(reason)
            return
        mode: cython.int = self.mode
        first: cython.int = self.first
        end: cython.int = self.streams.count
        drawn, carried = cut_primitive(mode, first, end)
        if drawn:
            self.batch.add(mode, first, first + drawn, self.resumed, False)
            self.resumed = True
            if self.pipeline.observed is not None:
                self.observer.take(self.batch)
        self.start_at(0)
        number: cython.int = self.batch.next_primitive()
        try:
            self.batch.submit_and_carry(carried, reason)
        finally:
            self.batch.expect(self.pipeline, mode)
            cython.cast(Span, self.batch.last).number_from(number, mode)
