"""Everything drawn since the last flush: vertices, indices, a palette, and draws in order."""

from collections.abc import Callable
from typing import Any

import cython

from immediate.core.device.draws import Draw
from immediate.core.device.vertices import Vertices
from immediate.core.draw.causes import OTHER_PRIMITIVE, STATIC_BUFFERS, Cause, Causes
from immediate.core.draw.converter import Converter
from immediate.core.draw.ordering import Ordering
from immediate.core.draw.palette import Palette
from immediate.core.draw.spans import Span
from immediate.core.draw.streams import VERTEX_CAPACITY, Streams
from immediate.generated.constants import GL_LINE_LOOP, GL_LINE_STRIP, GL_POINTS
from immediate.glsl.layout import (
    EDGE_FLAG,
    MATERIAL,
    MATERIAL_TEXELS,
    OVERLAP_INDICES,
    POSITION,
    TRANSFORM,
    TRANSFORM_TEXELS,
)

SPAN_CAPACITY = 4096


@cython.cfunc
@cython.inline
def image_of(pipeline: Any) -> cython.int:
    return cython.cast(tuple, pipeline)[7]


@cython.cfunc
@cython.inline
def is_twin(pipeline: Any, other: Any) -> cython.bint:
    """Say whether two pipelines are equal. Only those with a program or an image are made anew each time."""
    return (cython.cast(tuple, pipeline)[5] is not None or image_of(pipeline)) and pipeline == other


@cython.final
@cython.cclass
class Batch:
    """A flush hands the batch to `sink`. Primitives join the last span while pipeline and kind stay the same.

    One that has no `causes` only gathers geometry: its draws have no state, and are not counted.
    """

    sink: Any
    reach: Any  # Raises if the sink is out of reach, while the batch is still whole.
    causes: Causes | None
    streams: Streams
    converter: Converter
    palette: Palette
    ordering: Ordering
    spans: list[Any]
    span_count: cython.int  # The later ones wait to be used again.
    last: Span | None
    changed_by: Cause | None  # Why the pipeline is another than before.
    # Core's points take a software renderer longer than the old kind, so it starts on some while the rest are made.
    overlaps_points: cython.bint
    resumed: cython.bint  # The first primitive is a line that carries on from the batch before.
    submitting: cython.bint

    def __init__(
        self,
        sink: Callable[[Vertices, Any, list[Draw]], None],
        reach: Callable[[], None],
        causes: Causes | None = None,
    ) -> None:
        self.sink = sink
        self.reach = reach
        self.causes = causes
        self.streams = Streams()
        self.converter = Converter(self.streams.view(EDGE_FLAG, 0, VERTEX_CAPACITY))
        self.palette = Palette()
        self.ordering = Ordering(self.streams, self.palette)
        self.spans = []
        self.span_count = 0
        self.last = self.changed_by = None
        self.resumed = self.overlaps_points = self.submitting = False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def crowded(self) -> cython.bint:
        return self.palette.full() or self.span_count >= SPAN_CAPACITY

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has_spare_span(self) -> cython.bint:
        return self.span_count < len(self.spans)

    @cython.cfunc
    def expect(self, pipeline: Any, mode: cython.int) -> None:
        """See that the last span suits the primitives that follow."""
        primitive: cython.int = self.converter.primitive(mode)
        self.drop_empty_span()
        last: Span | None = self.last
        cause: Cause | None = None
        if last is not None:
            if last.geometry is not None:
                cause = last.cause
            elif primitive == last.primitive and (pipeline is last.pipeline or is_twin(pipeline, last.pipeline)):
                return
            elif self.causes is not None:
                same_kind: cython.bint = primitive == last.primitive and image_of(pipeline) == image_of(last.pipeline)
                cause = self.changed_by if same_kind else self.causes.here(OTHER_PRIMITIVE)
        self.new_span(pipeline, primitive, cause)

    @cython.cfunc
    @cython.inline
    @cython.boundscheck(False)
    @cython.wraparound(False)
    def new_span(self, pipeline: Any, primitive: cython.int, cause: Cause | None) -> Span:
        if not self.has_spare_span():
            self.spans += [Span(), Span()]  # One stays spare, as the quick glBegin requires.
        span: Span = cython.cast(Span, self.spans[self.span_count])
        span.pipeline, span.primitive, span.cause = pipeline, primitive, cause
        span.first_index, span.count, span.counts_up = self.converter.length, 0, True
        span.leads, span.following, span.last = True, -1, self.span_count
        self.span_count += 1
        self.last = span
        return span

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def drop_empty_span(self) -> cython.void:
        if self.last is not None and not self.last.count:
            self.span_count -= 1
            self.last.pipeline = self.last.geometry = None
            self.last = self.spans[self.span_count - 1] if self.span_count else None

    @cython.cfunc
    @cython.inline
    def add(
        self, mode: cython.int, first: cython.int, end: cython.int, resumed: cython.bint, finished: cython.bint
    ) -> None:
        """Add the primitives that some of the batch's vertices make, as `expect` was told."""
        span: Span = cython.cast(Span, self.last)
        if resumed and mode in (GL_LINE_STRIP, GL_LINE_LOOP):
            self.resumed = True
        if self.converter.outlined:
            self.streams.start_stream(EDGE_FLAG)
        self.converter.convert(mode, first, end, resumed, finished)
        count: cython.int = self.converter.length - span.first_index
        if count > span.count:
            if not span.count:
                span.first_vertex = first
            span.counts_up = span.counts_up and mode == span.primitive and first == span.first_vertex + span.count
            span.count, span.end_vertex = count, end

    @cython.cfunc
    def add_static(self, pipeline: Any, geometry: Any, ranges: list[Any]) -> None:
        """Add draws from static buffers, which take what they lack from the current attributes."""
        self.drop_empty_span()
        constants = self.streams.constants()
        cause: Cause | None = None if self.causes is None else self.causes.here(STATIC_BUFFERS)
        for primitive, first, count in ranges:
            span: Span = self.new_span(pipeline, primitive, cause)
            span.first_index, span.count, span.geometry, span.constants = first, count, geometry, constants
            span.transform, span.material = self.palette.transform, self.palette.material

    @cython.cfunc
    def submit(self, reason: cython.int) -> None:
        """`reason` accounts for the first draw call."""
        self.drop_empty_span()
        place: cython.int
        self.submitting = True
        try:
            if self.span_count:
                if self.causes is not None:
                    cython.cast(Span, self.spans[0]).cause = self.causes.here(reason)
                    if cython.compiled and self.ordering.chain(self.spans, self.span_count):
                        self.converter.rearrange(self.spans, self.span_count)
                indices = self.converter.indices_array[: self.converter.length]
                vertices = Vertices(self.streams.for_upload(), indices, bool(self.resumed))
                self.sink(vertices, self.palette.texels[: self.palette.used], self.draws())
        finally:
            for place in range(self.span_count):
                span: Span = self.spans[place]
                span.pipeline = None
                if span.constants is not None:  # Only a leader has these.
                    span.geometry = span.constants = None
            self.span_count = self.converter.length = 0
            self.last = None
            self.resumed = self.submitting = False
            self.streams.reset()
            self.palette.reset()

    @cython.cfunc
    def draws(self) -> list[Draw]:
        constants = self.streams.constants()  # An attribute with no stream has not changed since the first vertex.
        draws: list[Draw] = []
        place: cython.int
        for place in range(self.span_count):
            span: Span = self.spans[place]
            if not span.leads:
                continue
            if span.cause is not None:
                span.cause.count += 1
            start: cython.int = -1
            if span.geometry is None:
                end: cython.int = cython.cast(Span, self.spans[span.last]).end_vertex
                span.constants = constants
                span.transform = self.common_entry(TRANSFORM, span.first_vertex, end)
                span.material = self.common_entry(MATERIAL, span.first_vertex, end)
                start = span.first_vertex if span.counts_up and span.following < 0 else -1
            half: cython.int = 0
            if self.overlaps_points and span.primitive == GL_POINTS and start >= 0 and span.cause is not None:
                # The batch after a full one overlaps with it anyway.
                half = span.count // 2 if 2 * OVERLAP_INDICES <= span.count < VERTEX_CAPACITY else 0
            if half:
                draws.append(span.draw(0, half, start))
                cython.cast(Cause, span.cause).count += 1
            draws.append(span.draw(half, span.count - half, start + half))
        return draws

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def common_entry(self, slot: cython.int, first: cython.int, end: cython.int) -> cython.int:
        """Return the palette entry that some vertices share, or -1. Later vertices never have earlier entries."""
        entry: cython.int = self.streams.entry(slot, first)
        return entry if entry == self.streams.entry(slot, end - 1) else -1

    @cython.cfunc
    def submit_and_carry(self, carried: list[int], reason: cython.int) -> None:
        """Submit in the middle of a primitive, and start the next batch with some of its vertices."""
        rows = [self.streams.vertex_at(vertex) for vertex in carried]
        rows.append(self.streams.current_array.copy())
        entries = []
        for slot, size, newest in (
            (TRANSFORM, TRANSFORM_TEXELS, self.palette.transform),
            (MATERIAL, MATERIAL_TEXELS, self.palette.material),
        ):
            # An entry that is carried keeps its texels, under a new place in the next palette.
            for start in sorted({int(row[slot, 0]) for row in rows}) if newest >= 0 else ():
                users = [row for row in rows if row[slot, 0] == start]
                entries.append((slot, users, self.palette.texels[start : start + size].copy()))
        self.submit(reason)
        for slot, users, texels in entries:
            start = self.palette.add_copy(texels)
            for row in users:
                row[slot, 0] = start
            if slot == TRANSFORM:
                self.palette.transform = start
            else:
                self.palette.material = start  # The newest comes last.
        for row in rows:
            self.streams.assign_all(row, -1)
            if row is not rows[-1]:
                self.streams.append(row[POSITION, 0], row[POSITION, 1], row[POSITION, 2], row[POSITION, 3])
