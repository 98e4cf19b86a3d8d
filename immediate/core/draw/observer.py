"""Where primitives go in selection and feedback mode, instead of to the rasteriser."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.backend import Backend
from immediate.core.device.vertex_rows import CORNER_FLOATS
from immediate.core.draw.batch import Batch
from immediate.core.draw.fixed_stage import FixedStage
from immediate.core.draw.primitives import Assembler, PrimitiveState, Receiver
from immediate.core.draw.spans import Span
from immediate.core.objects.render_outputs import Feedback, SelectState
from immediate.core.state.places import VERTEX_SHADER_OFFSET
from immediate.core.state.values import State
from immediate.generated import constants as gl
from immediate.memory import floats_from, floats_of, local_floats, longs_of

_ATTRIBUTE_FLOATS = 140  # Four for each slot.


@cython.final
@cython.cclass
class Observer:
    """The fixed stage runs on the CPU as each primitive ends. A program's own vertex shader must be read back."""

    state: State
    backend: Backend
    stage: FixedStage
    assembler: Assembler
    selection: SelectState
    feedback: Feedback
    # The records that wait: the span and the count of its indices at which each ends, and its names.
    waiting: list[Any]
    room: cython.Py_ssize_t  # In vertices.
    rows_array: Any
    rows: cython.p_float
    indices_array: Any
    indices: cython.p_longlong

    def __init__(self, backend: Backend, stage: FixedStage, selection: SelectState, feedback: Feedback) -> None:
        self.state, self.backend, self.stage, self.assembler = stage.state, backend, stage, Assembler()
        self.selection, self.feedback = selection, feedback
        self.waiting, self.room = [], 0

    @cython.cfunc
    @cython.inline
    def receiver(self) -> Receiver:
        if self.state.number(gl.GL_RENDER_MODE) == gl.GL_SELECT:
            return self.selection
        return self.feedback

    @cython.cfunc
    def take(self, batch: Batch) -> cython.bint:
        """Take the primitive that was just added out of the batch, and say whether it could be.

        Behind others that wait for their read-back it must keep its place, and is read back with them.
        """
        if batch.span_count != 1 or self.state.values[VERTEX_SHADER_OFFSET]:
            return False
        span: Span = cython.cast(Span, batch.last)
        try:
            if span.count and not self.receiver().satisfied and not self.backend.suppressed:
                self.transform(batch, span.first_vertex, span.end_vertex - span.first_vertex)
                self.assemble(batch, span)
        finally:
            span.count, batch.converter.length, batch.resumed = 0, span.first_index, False
            batch.drop_empty_span()
        return True

    @cython.cfunc
    def transform(self, batch: Batch, first: cython.int, count: cython.int) -> None:
        if count > self.room:
            self.rows_array = np.zeros(2 * count * CORNER_FLOATS, np.float32)
            self.indices_array = np.empty(2 * count * 6, np.int64)  # An outlined triangle has six.
            self.rows, self.indices, self.room = floats_of(self.rows_array), longs_of(self.indices_array), 2 * count
        stage: FixedStage = self.stage
        shaded: cython.bint = self.receiver() is self.feedback and self.feedback.color_size != 0
        attributes = local_floats(_ATTRIBUTE_FLOATS)
        i: cython.int
        stage.start()
        for i in range(count):
            rows: cython.p_float = floats_from(self.rows, i * CORNER_FLOATS)
            stage.place(floats_from(batch.streams.data, 4 * (first + i)), rows)
            if shaded:
                batch.streams.copy_vertex(first + i, attributes)
                stage.shade(attributes, rows, 1)

    @cython.cfunc
    def assemble(self, batch: Batch, span: Span) -> None:
        first: cython.int = span.first_vertex
        count: cython.int = span.end_vertex - first
        i: cython.Py_ssize_t
        state: PrimitiveState = span.pipeline.observed
        if self.assembler.load(self.receiver(), state, self.rows, CORNER_FLOATS, count, self.stage.planes != 0):
            for i in range(span.count):
                self.indices[i] = batch.converter.indices[span.first_index + i] - first
            if batch.resumed:
                self.assembler.last = self.indices[0]
            self.assembler.add(span.primitive, self.indices, span.count)

    @cython.cfunc
    def end_record(self, batch: Batch) -> None:
        """The names are about to change. If primitives wait for their read-back, their record waits with them."""
        batch.drop_empty_span()
        if batch.span_count and not self.backend.suppressed:
            span: Span = cython.cast(Span, batch.last)
            end = span.count if span.geometry is None else None
            if not self.waiting or self.waiting[-1][:2] != (batch.span_count - 1, end):
                self.waiting.append((batch.span_count - 1, end, self.selection.names.copy()))
        else:
            self.waiting.clear()  # Any that are left are of a batch that could not be read back.
            self.selection.close_record(self.selection.names)

    def take_read_backs(self, draws: list[Any]) -> None:
        """In these modes each span of a batch is one draw."""
        waiting: list[Any] = self.waiting[::-1]
        self.waiting.clear()
        for number, transformed in enumerate(draws):
            state: PrimitiveState = transformed.pipeline.observed
            start = 0
            while waiting and waiting[-1][0] == number:
                _, end, names = waiting.pop()
                self.assembler.add_read_back(self.selection, state, transformed, slice(start, end))
                self.selection.close_record(names)
                start = len(transformed.indices) if end is None else end
            if start < len(transformed.indices):
                self.assembler.add_read_back(self.receiver(), state, transformed, slice(start, None))
