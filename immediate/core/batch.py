"""Everything drawn since the last flush: vertices, indices, a palette, and draws in order."""

from collections.abc import Callable
from typing import Any

import cython

from immediate.backend.draws import Draw, Vertices
from immediate.backend.layout import EDGE_FLAG, MATERIAL, MATERIAL_TEXELS, POSITION, TRANSFORM, TRANSFORM_TEXELS
from immediate.constants import GL_LINE_LOOP, GL_LINE_STRIP
from immediate.core.converter import Converter
from immediate.core.palette import Palette
from immediate.core.streams import VERTEX_CAPACITY, Streams

DRAW_CAPACITY = 4096


@cython.final
@cython.cclass
class Batch:
    """A flush hands the batch to `sink`. Primitives join the open draw while pipeline and kind stay the same."""

    sink: Any
    reach: Any  # Raises if the sink is out of reach, while the batch is still whole.
    streams: Streams
    converter: Converter
    palette: Palette
    closed: list[Any]  # A Draw each, with None for constants that the flush will fill in.
    pipeline: Any
    primitive: cython.int
    first_index: cython.int
    resumed: cython.bint  # The first primitive is a line that carries on from the batch before.

    def __init__(self, sink: Callable[[Vertices, Any, list[Draw]], None], reach: Callable[[], None]) -> None:
        self.sink = sink
        self.reach = reach
        self.streams = Streams()
        self.converter = Converter(self.streams.view(EDGE_FLAG, 0, VERTEX_CAPACITY))
        self.palette = Palette()
        self.closed = []
        self.pipeline = None
        self.primitive = self.first_index = 0
        self.resumed = False

    @cython.cfunc
    @cython.inline
    def crowded(self) -> cython.bint:
        return self.palette.full() or len(self.closed) >= DRAW_CAPACITY

    @cython.cfunc
    def add(
        self,
        pipeline: Any,
        mode: cython.int,
        first: cython.int,
        end: cython.int,
        resumed: cython.bint,
        finished: cython.bint,
    ) -> None:
        """Add the primitives that some of the batch's vertices make."""
        primitive: cython.int = self.converter.primitive(mode)
        if primitive != self.primitive or (pipeline is not self.pipeline and pipeline != self.pipeline):
            self.close_draw()
            self.primitive = primitive
        self.pipeline = pipeline
        if resumed and mode in (GL_LINE_STRIP, GL_LINE_LOOP):
            self.resumed = True
        if self.converter.outlined:
            self.streams.start_stream(EDGE_FLAG)
        self.converter.convert(mode, first, end, resumed, finished)

    @cython.cfunc
    def add_static(self, pipeline: Any, geometry: Any, ranges: list[Any]) -> None:
        """Add draws from static buffers, which take what they lack from the current attributes."""
        self.close_draw()
        constants = self.streams.current_array.tobytes()
        for primitive, first, count in ranges:
            self.closed.append((pipeline, primitive, first, count, geometry, constants))

    @cython.cfunc
    def close_draw(self) -> None:
        count: cython.int = self.converter.length - self.first_index
        if count:
            self.closed.append((self.pipeline, self.primitive, self.first_index, count, None, None))
            self.first_index = self.converter.length

    @cython.cfunc
    def submit(self) -> None:
        self.close_draw()
        try:
            if self.closed:
                # An attribute with no stream has not changed since the first vertex.
                constants = self.streams.current_array.tobytes()
                draws = [
                    draw if draw[4] else (draw[0], draw[1], draw[2], draw[3], None, constants) for draw in self.closed
                ]
                indices = self.converter.indices_array[: self.converter.length]
                vertices = Vertices(self.streams.for_upload(), indices, bool(self.resumed))
                self.sink(vertices, self.palette.texels[: self.palette.used], draws)
        finally:
            self.closed = []
            self.resumed = False
            self.converter.length = self.first_index = 0
            self.streams.reset()
            self.palette.reset()

    @cython.cfunc
    def submit_and_carry(self, carried: list[int]) -> None:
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
        self.submit()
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
