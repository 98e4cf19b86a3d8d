"""Everything drawn since the last flush: vertices, indices, a palette, and draws in order."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.draws import CLEARING, Draw, Pipeline
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.render_state import REGION_BYTES, Region, region_of
from immediate.core.device.sink import Sink
from immediate.core.device.vertices import Vertices
from immediate.core.draw.causes import OTHER_PRIMITIVE, STATE_CHANGED, STATIC_BUFFERS, Cause, Causes
from immediate.core.draw.converter import SHARED_INDICES, Converter
from immediate.core.draw.ordering import Ordering
from immediate.core.draw.palette import Palette
from immediate.core.draw.spans import Span
from immediate.core.draw.streams import VERTEX_CAPACITY, Streams
from immediate.core.state.values import State
from immediate.generated.constants import (
    GL_LINE_LOOP,
    GL_LINE_STRIP,
    GL_LINES,
    GL_LINES_ADJACENCY,
    GL_POINTS,
    GL_TRIANGLES,
    GL_TRIANGLES_ADJACENCY,
)
from immediate.glsl.layout import (
    COLOR,
    COLOR_INDEX,
    EDGE_FLAG,
    GENERIC,
    MATERIAL,
    MATERIAL_TEXELS,
    PALETTE_TEXELS,
    SLOTS,
    TRANSFORM,
    TRANSFORM_TEXELS,
)
from immediate.memory import clear_list, copy_floats, floats_from, floats_of, same_attributes, slot_bit

SPAN_CAPACITY = 4096
INDICES_EACH = {GL_POINTS: 1, GL_LINES: 2, GL_TRIANGLES: 3, GL_LINES_ADJACENCY: 4, GL_TRIANGLES_ADJACENCY: 6}
# This many static indices with one matrix repay a draw call of their own, whose variant takes that as a uniform.
OWN_DRAW_INDICES = 768
# The current attributes that the instances of one draw share, unless the palette has their colours.
INSTANCE_CONSTANTS = cython.declare(cython.longlong, (1 << GENERIC) - 2 & ~(1 << TRANSFORM | 1 << MATERIAL))
UNSENT_SLOTS = cython.declare(cython.longlong, 1 << EDGE_FLAG | 1 << COLOR_INDEX)
# A vertex that is carried into the next batch has four floats for each slot, and then its matrix and its material.
MOST_CARRIED = 16
CARRIED_MATRIX = cython.declare(cython.int, 4 * SLOTS)
CARRIED_MATERIAL = cython.declare(cython.int, 4 * (SLOTS + TRANSFORM_TEXELS))
CARRIED_FLOATS = cython.declare(cython.int, 4 * (SLOTS + TRANSFORM_TEXELS + MATERIAL_TEXELS))


@cython.cfunc
@cython.inline
def is_twin(pipeline: Pipeline, other: Pipeline) -> cython.bint:
    """Say whether two pipelines are equal. Only those with a program or an image are made anew each time."""
    return (pipeline.program is not None or pipeline.image != 0) and pipeline.is_like(other)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _slots_read_by(pipeline: Pipeline) -> cython.int:
    """The fixed stages read no generic attribute."""
    return GENERIC if pipeline.program is None else SLOTS


@cython.final
@cython.cclass
class Batch:
    """A flush hands the batch to `sink`. Primitives join the last span while their state and kind stay the same.

    One that has no `causes` only gathers geometry: its draws have no state, and are not counted.
    """

    sink: Sink
    causes: Causes | None
    streams: Streams
    converter: Converter
    palette: Palette
    ordering: Ordering
    vertices: Vertices  # The streams, indices and palette, as the sink gets them.
    draws: list[Any]
    carried_array: Any
    carried: cython.p_float
    spans: list[Any]
    span_count: cython.int  # The later ones wait to be used again.
    last: Span | None
    region: Region  # For the spans that follow.
    uniforms: tuple[bytes, ...]  # Likewise.
    changed_by: Cause | None  # Why the pipeline, the region or a uniform is another than before.
    software: cython.bint  # The renderer is one that uses the CPU.
    resumed: cython.bint  # The first primitive is a line that carries on from the batch before.
    submitting: cython.bint
    bound_draws: cython.longlong  # How many draws from arrays have stayed out of it, ever.
    first_pending: cython.longlong  # The number of the first of them that has not been submitted.
    serial: cython.longlong  # Counts the times that it has been emptied.

    def __init__(self, sink: Sink, causes: Causes | None = None) -> None:
        self.sink = sink
        self.causes = causes
        self.streams = Streams()
        self.converter = Converter(self.streams.view(EDGE_FLAG, 0, VERTEX_CAPACITY))
        self.palette = Palette()
        self.ordering = Ordering(self.streams, self.palette)
        self.vertices = Vertices(self.streams.views(), self.converter.indices_array, self.palette.texels)
        self.carried_array = np.zeros(MOST_CARRIED * CARRIED_FLOATS, np.float32)
        self.carried = floats_of(self.carried_array)
        self.region, self.uniforms = region_of(bytes(REGION_BYTES)), ()
        self.draws, self.spans = [], []
        self.span_count = self.bound_draws = self.first_pending = self.serial = 0
        self.last = self.changed_by = None
        self.resumed = self.software = self.submitting = False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def crowded(self) -> cython.bint:
        return self.palette.full() or self.span_count >= SPAN_CAPACITY

    @cython.cfunc
    def expect(self, pipeline: Pipeline, mode: cython.int) -> None:
        """See that the last span suits the primitives that follow."""
        primitive: cython.int = self.converter.primitive(mode)
        self.drop_empty_span()
        last: Span | None = self.last
        cause: Cause | None = None
        if last is not None:
            if last.geometry is not None:
                cause = last.cause
            elif self.continues(last, pipeline, primitive):
                if not pipeline.counts_primitives():
                    return
                cause = cython.cast(Causes, self.causes).here(OTHER_PRIMITIVE)
            elif self.causes is not None:
                same_kind: cython.bint = primitive == last.primitive and pipeline.image == last.pipeline.image
                cause = self.changed_by if same_kind else self.causes.here(OTHER_PRIMITIVE)
        self.new_span(pipeline, primitive, cause).number_from(0, mode)

    @cython.cfunc
    def next_primitive(self) -> cython.int:
        """Return the gl_PrimitiveID that follows those of the last span."""
        span: Span | None = self.last
        if span is None or not span.pipeline.counts_primitives():
            return 0
        return span.first_primitive + (span.count // INDICES_EACH[span.primitive] >> span.primitive_shift)

    @cython.cfunc
    @cython.inline
    def continues(self, span: Span, pipeline: Pipeline, primitive: cython.int) -> cython.bint:
        if primitive != span.primitive or self.region is not span.region:
            return False
        if self.uniforms is not span.uniforms and self.uniforms != span.uniforms:
            return False
        return pipeline is span.pipeline or is_twin(pipeline, span.pipeline)

    @cython.cfunc
    @cython.inline
    @cython.boundscheck(False)
    @cython.wraparound(False)
    def new_span(self, pipeline: Pipeline, primitive: cython.int, cause: Cause | None) -> Span:
        if self.span_count == len(self.spans):
            self.spans.append(Span())
        span: Span = cython.cast(Span, self.spans[self.span_count])
        span.pipeline, span.region, span.primitive, span.cause = pipeline, self.region, primitive, cause
        span.uniforms, span.constant_slots = self.uniforms, 0
        span.first_index, span.count, span.counts_up = self.converter.length, 0, True
        span.palette_start = span.static_vertices = span.repeats = span.entry_texels = span.tinted = 0
        span.leads, span.following, span.last = True, -1, self.span_count
        if not self.span_count and self.causes is not None:
            self.causes.drawing = True
        self.span_count += 1
        self.last = span
        return span

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def drop_empty_span(self) -> cython.void:
        if self.last is not None and not self.last.count:
            self.span_count -= 1
            self.last.release()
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
    @cython.inline
    @cython.exceptval(check=False)
    def has_room(self, count: cython.int) -> cython.bint:
        """Say whether a primitive fits whole, even if its vertices are shared."""
        return self.streams.count + count <= VERTEX_CAPACITY and self.converter.length + 6 * count <= SHARED_INDICES

    @cython.cfunc
    def add_indexed(self, mode: cython.int, first: cython.int, numbers: cython.p_uint, count: cython.int) -> None:
        """As `add`, for a whole primitive whose vertices are numbered from `first`."""
        span: Span = cython.cast(Span, self.last)
        indices: cython.p_ushort = self.converter.indices
        start: cython.int = self.converter.length
        i: cython.Py_ssize_t
        self.converter.convert(mode, 0, count, False, True)
        for i in range(start, self.converter.length):
            indices[i] = first + numbers[indices[i]]
        if self.converter.length > start:
            if not span.count:
                span.first_vertex = first
            span.count, span.end_vertex = self.converter.length - span.first_index, self.streams.count
            span.counts_up = False

    @cython.cfunc
    def add_static(
        self,
        pipeline: Pipeline,
        geometry: Geometry,
        primitive: cython.int,
        first: cython.Py_ssize_t,
        count: cython.Py_ssize_t,
    ) -> Span:
        """Add a draw from static buffers, which takes what they lack from the current attributes."""
        self.drop_empty_span()
        cause: Cause | None = None if self.causes is None else self.causes.here(STATIC_BUFFERS)
        earlier: Span | None = self.last
        span: Span = self.new_span(pipeline, primitive, cause)
        span.first_index, span.count, span.geometry = first, count, geometry
        span.transform, span.material, span.counts_up_from = self.palette.transform, self.palette.material, -1
        unmoved: cython.bint = earlier is not None and earlier.transform == span.transform  # That is a constant too.
        if unmoved and cython.cast(Span, earlier).has_constants(self.streams.current, _slots_read_by(pipeline)):
            span.share_constants(cython.cast(Span, earlier))
        else:
            span.take_constants(self.streams.current, _slots_read_by(pipeline))
        return span

    @cython.cfunc
    def add_clear(self, pipeline: Pipeline, mask: cython.uint, values: Any) -> None:
        """Add a clear behind some draws. No later draw passes it."""
        span: Span = self.new_span(pipeline, GL_TRIANGLES, cython.cast(Causes, self.causes).here(STATE_CHANGED))
        span.first_index, span.count, span.geometry, span.constants = mask, 1, CLEARING, values

    @cython.cfunc
    def extend_static(self, pipeline: Pipeline, draw: Draw, palette_start: cython.int) -> cython.bint:
        """Let the last span take the indices of a draw from static buffers too, if it can. Say whether it has."""
        self.drop_empty_span()
        span: Span | None = self.last
        if span is None or span.geometry is not draw.geometry or span.first_index + span.count != draw.first_index:
            return False
        if span.repeats or span.palette_start != palette_start or not self.continues(span, pipeline, draw.primitive):
            return False
        same_entry: cython.bint = span.transform == self.palette.transform
        if not same_entry and max(draw.count, span.count if span.transform >= 0 else 0) >= OWN_DRAW_INDICES:
            return False
        constant: cython.longlong = slot_bit(_slots_read_by(pipeline)) - 1 & ~cython.cast(Geometry, draw.geometry).slots
        if not same_attributes(span.attributes, self.streams.current, constant):
            return False
        if not same_entry:
            span.transform = span.material = -1
        if span.counts_up_from < 0 or draw.counts_up_from != span.counts_up_from + span.count:
            span.counts_up_from = -1
        span.count += draw.count
        return True

    @cython.cfunc
    def repeat_static(self, pipeline: Pipeline, draw: Draw, state: State, matrix: cython.p_double) -> cython.bint:
        """Draw the last span once more, with this matrix, and the present material and colour.

        Say whether that is all that `draw` changes. If not, nothing is drawn.
        """
        span: Span | None = self.last
        if span is None or span.geometry is not draw.geometry or span.pipeline is not pipeline:
            return False
        if span.first_index != draw.first_index or span.count != draw.count or span.region is not self.region:
            return False
        if not pipeline.hides_instances() or (self.software and draw.count >= OWN_DRAW_INDICES):
            return False
        constant: cython.longlong = INSTANCE_CONSTANTS & ~cython.cast(Geometry, draw.geometry).slots
        if not same_attributes(span.attributes, self.streams.current, constant & ~(1 << COLOR)):
            return False
        tinted: cython.bint = span.tinted or not same_attributes(
            span.attributes, self.streams.current, constant & 1 << COLOR
        )
        palette: Palette = self.palette
        texels: cython.int = tinted + TRANSFORM_TEXELS + MATERIAL_TEXELS * pipeline.lit
        if palette.used + 2 * texels > PALETTE_TEXELS:
            return False
        if span.repeats and (palette.used != span.entries_end or texels != span.entry_texels):
            return False
        if not span.repeats:  # Its entries must lie at even steps.
            if tinted:
                palette.add_color(span.attributes)
            palette.copy_entry(span.transform, span.material if pipeline.lit else -1)
            self.use_newest_entry(pipeline.lit)
            span.take_constants(self.streams.current, GENERIC)
            span.transform, span.material, span.tinted = -1, -1, tinted
        if tinted:
            palette.add_color(self.streams.current)
        palette.add_entry(matrix, state, pipeline.lit)
        self.use_newest_entry(pipeline.lit)
        span.repeats, span.entry_texels, span.entries_end = span.repeats + 1, texels, palette.used
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def use_newest_entry(self, with_material: cython.bint) -> cython.void:
        self.streams.assign(TRANSFORM, self.palette.transform, 0, 0, 1)
        if with_material:
            self.streams.assign(MATERIAL, self.palette.material, 0, 0, 1)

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
                self.list_draws()
                self.sink.submit(self.measured_vertices(), self.draws)
        finally:
            clear_list(self.draws)
            if self.causes is not None:
                self.causes.drawing = False
            for place in range(self.span_count):
                cython.cast(Span, self.spans[place]).release()
            self.span_count = self.converter.length = 0
            self.last, self.first_pending = None, self.bound_draws
            self.serial += 1
            self.resumed = self.submitting = False
            self.streams.reset()
            self.palette.reset()

    @cython.cfunc
    @cython.inline
    def measured_vertices(self) -> Vertices:
        vertices: Vertices = self.vertices
        vertices.slots, vertices.count = self.streams.varying_mask & ~UNSENT_SLOTS, self.streams.count
        vertices.indices, vertices.index_address = self.converter.indices_array, self.converter.indices_address
        vertices.index_count, vertices.resumed = self.converter.length, self.resumed
        vertices.palette_texels, vertices.matte = self.palette.used, self.palette.matte
        return vertices

    @cython.cfunc
    def list_draws(self) -> None:
        place: cython.int
        for place in range(self.span_count):
            span: Span = cython.cast(Span, self.spans[place])
            if not span.leads:
                continue
            if span.cause is not None and span.geometry is not CLEARING:
                span.cause.count += 1
            if span.geometry is None:
                end: cython.int = cython.cast(Span, self.spans[span.last]).end_vertex
                span.constants = (
                    self.streams.current_bytes
                )  # One with no stream has not changed since the first vertex.
                span.transform = self.common_entry(TRANSFORM, span.first_vertex, end)
                span.material = self.common_entry(MATERIAL, span.first_vertex, end)
                span.counts_up_from = span.first_vertex if span.counts_up and span.following < 0 else -1
            self.draws.append(span)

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
        vertices: list[int] = [*carried, -1]  # The current attributes come last.
        has_transform: cython.bint = self.palette.transform >= 0
        has_material: cython.bint = self.palette.material >= 0
        row: cython.p_float
        i: cython.int
        for i in range(len(vertices)):
            row = floats_from(self.carried, i * CARRIED_FLOATS)
            self.streams.copy_vertex(vertices[i], row)
            if has_transform:
                entry: cython.p_float = self.palette.entry_at(row[4 * TRANSFORM])
                copy_floats(floats_from(row, CARRIED_MATRIX), entry, 4 * TRANSFORM_TEXELS)
            if has_material:
                entry = self.palette.entry_at(row[4 * MATERIAL])
                copy_floats(floats_from(row, CARRIED_MATERIAL), entry, 4 * MATERIAL_TEXELS)
        self.submit(reason)
        for i in range(len(vertices)):
            row = floats_from(self.carried, i * CARRIED_FLOATS)
            # An entry that is carried keeps its texels, under a new place in the next palette.
            if has_transform:
                row[4 * TRANSFORM] = self.palette.carry_transform(floats_from(row, CARRIED_MATRIX))
            if has_material:
                row[4 * MATERIAL] = self.palette.carry_material(floats_from(row, CARRIED_MATERIAL))
            self.streams.assign_some(row, -1)
            if i < len(carried):
                self.streams.append(row[0], row[1], row[2], row[3])
