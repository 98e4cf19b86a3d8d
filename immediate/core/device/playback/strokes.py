"""Draw wide, smooth and stippled lines and outlines in two passes, with no geometry shader.

The first pass runs the vertex stage under transform feedback, and a texture shows its results. The second,
shaders/strokes.vert, finds each corner of each stroke from those and from a record of its primitive. Nothing waits for
the GPU. Several draws go through the first pass together, as a group, since changing between the passes is slow.
"""

from typing import Any

import cython
import numpy as np

from immediate.core.device.draws import Draw
from immediate.core.device.playback.buffers import room_for
from immediate.core.device.playback.draw_indices import DrawIndices
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.playback.stroke_records import (
    RecordCache,
    SavedRecords,
    count_records,
    indices_per_record,
    texels_per_record,
    write_records,
)
from immediate.core.device.playback.texel_arrays import TexelArray
from immediate.core.device.playback.variant_bindings import VariantBinding
from immediate.core.device.scope import DriverScope
from immediate.core.device.stipple import StippleCounters
from immediate.core.device.vertices import Vertices
from immediate.errors import unsupported
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.glsl.layout import KEPT_UNIT, RECORD_UNIT, ROW_TEXELS
from immediate.memory import address_of, clear_list, floats_from, floats_of, short_lived

GROUP_TEXELS = 262144  # A group takes no more draws once it has this many.
MOST_QUADS = 16383  # In one call, whose indices have 16 bits.


@cython.final
@short_lived
@cython.cclass
class StrokedDraw:
    draw: Draw
    geometry: Geometry
    first_pass: VariantBinding
    second_pass: VariantBinding
    # The vertices that the first pass takes, for each instance.
    stretches: list[Any]  # See DrawIndices.find_stretches. A draw with instances has one.
    length: cython.Py_ssize_t
    instances: cython.Py_ssize_t
    texels: cython.Py_ssize_t  # That it keeps in each round.
    saved: SavedRecords | None  # Otherwise its records lie with the group's.
    # Where its texels start, once it is in a group.
    first_kept: cython.Py_ssize_t
    first_record: cython.Py_ssize_t


@cython.final
@cython.cclass
class Quads(Geometry):
    """Vertices that have no attributes, and indices that make two triangles of each four."""

    vertex_array: cython.uint

    def __init__(self, scope: DriverScope) -> None:
        functions: Functions = scope.functions
        indices = (4 * np.arange(MOST_QUADS)[:, None] + [0, 1, 2, 2, 1, 3]).astype(np.uint16)
        self.slots, self.vertex_array = 0, scope.objects.generate("VertexArrays")
        functions.glBindVertexArray(self.vertex_array)
        functions.glBindBuffer(gl.GL_ELEMENT_ARRAY_BUFFER, scope.objects.generate("Buffers"))
        functions.glBufferData(gl.GL_ELEMENT_ARRAY_BUFFER, indices.nbytes, address_of(indices), gl.GL_STATIC_DRAW)

    @cython.cfunc
    def bind(self, functions: Functions, variant: VariantBinding) -> None:
        functions.glBindVertexArray(self.vertex_array)


@cython.final
@cython.cclass
class StrokeGroup:
    scope: DriverScope
    stipple: StippleCounters
    indices: DrawIndices
    quads: Quads | None  # These two are made for the first group.
    buffer: cython.uint
    buffer_texels: cython.Py_ssize_t
    kept: TexelArray
    kept_texels: cython.Py_ssize_t
    cache: RecordCache
    records: TexelArray
    bound_records: TexelArray | None
    records_array: Any
    record_floats: cython.p_float
    record_texels: cython.Py_ssize_t
    draws: list[Any]
    keeping: VariantBinding | None  # The variant under which transform feedback is in progress.

    def __init__(self, scope: DriverScope) -> None:
        self.scope, self.stipple, self.indices = scope, StippleCounters(), DrawIndices()
        self.kept, self.records = TexelArray(scope, KEPT_UNIT, True), TexelArray(scope, RECORD_UNIT, False)
        self.records_array, self.draws = np.empty(0, np.float32), []
        self.cache = RecordCache(scope)
        self.quads = self.keeping = self.bound_records = None
        self.buffer = self.buffer_texels = self.kept_texels = self.record_texels = 0

    @cython.cfunc
    def describe(
        self, draw: Draw, geometry: Geometry, first_pass: VariantBinding, second_pass: VariantBinding
    ) -> StrokedDraw:
        stroked: StrokedDraw = StrokedDraw.__new__(StrokedDraw)
        stroked.draw, stroked.geometry, stroked.first_pass, stroked.second_pass = (
            draw,
            geometry,
            first_pass,
            second_pass,
        )
        self.indices.take(draw, geometry)
        saved: SavedRecords | None = self.cache.find(draw, geometry, self.indices)
        stroked.saved, stroked.instances, stroked.first_kept = saved, geometry.instances + draw.repeats, -1
        if saved is not None:
            stroked.stretches = saved.stretches
        elif draw.geometry is None and stroked.instances == 1:
            stroked.stretches = self.indices.find_stretches(indices_per_record(draw))
        else:
            self.indices.find_range()
            stroked.stretches = [self.indices.lowest, self.indices.length]
        stroked.length = self.indices.length if saved is None else saved.length
        stroked.texels = stroked.instances * stroked.length * first_pass.kept
        room: cython.Py_ssize_t = self.kept.capacity - GROUP_TEXELS
        if max(stroked.texels * first_pass.rounds, count_records(draw) * texels_per_record(draw)) > room:
            raise unsupported(
                "this many wide, smooth or stippled lines or polygon outlines in one draw; split it into several draws"
            )
        return stroked

    @cython.cfunc
    def gather(self, variants: list[Any], start: cython.Py_ssize_t, batch: Vertices) -> cython.Py_ssize_t:
        """Make a group of the StrokedDraws in a list, from some place on. Return the bytes sent."""
        stroked: StrokedDraw
        self.kept_texels = self.record_texels = 0
        clear_list(self.draws)
        while start < len(variants) and max(self.kept_texels, self.record_texels) < GROUP_TEXELS:
            if type(variants[start]) is StrokedDraw:
                stroked = variants[start]
                stroked.first_kept, stroked.first_record = self.kept_texels, 0
                self.kept_texels += stroked.texels * stroked.first_pass.rounds
                if stroked.saved is None:
                    stroked.first_record = self.record_texels
                    self.record_texels += count_records(stroked.draw) * texels_per_record(stroked.draw)
                self.draws.append(stroked)
            start += 1
        self.bound_records = None
        if self.record_texels:
            self.send_records(batch)
        self.make_room()
        return 16 * self.record_texels

    @cython.cfunc
    def send_records(self, batch: Vertices) -> None:
        stroked: StrokedDraw
        if 4 * self.record_texels > len(self.records_array):
            self.records_array = np.empty(4 * room_for(self.record_texels, ROW_TEXELS), np.float32)
            self.record_floats = floats_of(self.records_array)
        for stroked in self.draws:
            if stroked.saved is None:
                records: cython.p_float = floats_from(self.record_floats, 4 * stroked.first_record)
                self.indices.take(stroked.draw, stroked.geometry)
                write_records(stroked.draw, self.indices, stroked.stretches, records)
                if stroked.draw.pipeline.stippled:
                    self.stipple.count(stroked.draw, stroked.geometry, batch, records)
        self.records.fill(address_of(self.records_array), self.record_texels)
        self.bound_records = self.records

    @cython.cfunc
    def make_room(self) -> None:
        functions: Functions = self.scope.functions
        if self.quads is None:
            self.quads, self.buffer = Quads(self.scope), self.scope.objects.generate("Buffers")
        self.scope.borrow_binding(gl.GL_TRANSFORM_FEEDBACK_BUFFER, 0)
        if self.kept_texels <= self.buffer_texels <= 4 * max(self.kept_texels, GROUP_TEXELS):
            return
        self.buffer_texels = room_for(self.kept_texels, ROW_TEXELS)
        functions.glBindBuffer(gl.GL_TRANSFORM_FEEDBACK_BUFFER, self.buffer)
        functions.glBufferData(gl.GL_TRANSFORM_FEEDBACK_BUFFER, 16 * self.buffer_texels, 0, gl.GL_STREAM_COPY)

    @cython.cfunc
    def keep(self, stroked: StrokedDraw) -> None:
        """Make a draw's first pass. Its variant is in use."""
        functions: Functions = self.scope.functions
        if self.keeping is None:
            rest: cython.Py_ssize_t = 16 * (self.kept_texels - stroked.first_kept)
            functions.glBindBufferRange(gl.GL_TRANSFORM_FEEDBACK_BUFFER, 0, self.buffer, 16 * stroked.first_kept, rest)
            functions.glBeginTransformFeedback(gl.GL_POINTS)
            self.keeping = stroked.first_pass
        i: cython.Py_ssize_t
        number: cython.int
        for number in range(stroked.first_pass.rounds):
            if stroked.first_pass.rounds > 1:
                functions.glUniform4f(stroked.first_pass.stroke_location, number, 0, 0, 0)
            for i in range(0, len(stroked.stretches), 2):
                first: cython.int = stroked.stretches[i]
                first += stroked.geometry.base_vertex
                functions.glDrawArraysInstanced(gl.GL_POINTS, first, stroked.stretches[i + 1], stroked.instances)

    @cython.cfunc
    def stop_keeping(self) -> None:
        if self.keeping is not None:
            self.keeping = None
            self.scope.functions.glEndTransformFeedback()

    @cython.cfunc
    def publish(self) -> None:
        """Let the second pass see the results of the first."""
        clear_list(self.draws)
        self.kept.show(self.buffer, 16 * self.buffer_texels, self.kept_texels)

    @cython.cfunc
    def expand(
        self,
        stroked: StrokedDraw,
        skipped: cython.Py_ssize_t,
        primitives: cython.Py_ssize_t,
        first_instance: cython.Py_ssize_t,
        instances: cython.Py_ssize_t,
    ) -> None:
        """Make the second pass for some primitives, which have at most MOST_QUADS strokes. Its variant is in use."""
        functions: Functions = self.scope.functions
        variant: VariantBinding = stroked.second_pass
        strokes: cython.int = primitives * variant.strokes
        records: TexelArray = self.records if stroked.saved is None else stroked.saved.array
        if records is not self.bound_records:
            records.bind()
            self.bound_records = records
        step: cython.Py_ssize_t = stroked.length * stroked.first_pass.kept
        first_record: cython.Py_ssize_t = stroked.first_record + skipped * texels_per_record(stroked.draw)
        functions.glUniform4f(
            variant.stroke_location, first_record, stroked.first_kept + first_instance * step, step, stroked.texels
        )
        if variant.corners == 4:
            functions.glDrawElementsInstanced(gl.GL_TRIANGLES, 6 * strokes, gl.GL_UNSIGNED_SHORT, 0, instances)
        else:
            mode: cython.uint = gl.GL_LINES if variant.corners == 2 else gl.GL_POINTS
            functions.glDrawArraysInstanced(mode, 0, variant.corners * strokes, instances)
