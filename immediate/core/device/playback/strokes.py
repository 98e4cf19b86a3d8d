"""Draw wide, smooth and stippled lines and outlines in two passes, with no geometry shader.

The first pass runs the vertex stage under transform feedback, and its results are copied into a texture. The second,
shaders/strokes.vert, finds each corner of each stroke from those and from a record of its primitive. Nothing waits for
the GPU. Several draws go through the first pass together, as a group, since changing between the passes is slow.
"""

from typing import Any

import cython
import numpy as np

from immediate.core.device.draws import Draw
from immediate.core.device.playback.draw_indices import DrawIndices
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.playback.texel_rows import TexelRows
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
_COUNTABLE = 16777216  # A record names texels by floats.


@cython.final
@short_lived
@cython.cclass
class StrokedDraw:
    draw: Draw
    geometry: Geometry
    first_pass: VariantBinding
    second_pass: VariantBinding
    # The vertices that the first pass takes, for each instance.
    lowest: cython.Py_ssize_t
    length: cython.Py_ssize_t
    instances: cython.Py_ssize_t
    primitives: cython.Py_ssize_t  # Of all instances.
    record_texels: cython.int  # Of each primitive.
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
    kept: TexelRows
    kept_texels: cython.Py_ssize_t
    records: TexelRows
    records_array: Any
    record_floats: cython.p_float
    record_texels: cython.Py_ssize_t
    draws: list[Any]
    keeping: VariantBinding | None  # The variant under which transform feedback is in progress.

    def __init__(self, scope: DriverScope) -> None:
        self.scope, self.stipple, self.indices = scope, StippleCounters(), DrawIndices()
        self.kept, self.records = TexelRows(scope, KEPT_UNIT, True), TexelRows(scope, RECORD_UNIT, False)
        self.records_array, self.draws = np.empty(0, np.float32), []
        self.quads = self.keeping = None
        self.buffer = self.kept_texels = self.record_texels = 0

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
        self.indices.find_range()
        stroked.lowest, stroked.length = self.indices.lowest, self.indices.length
        stroked.instances, stroked.first_kept = geometry.instances + draw.repeats, -1
        stroked.record_texels = 1 if draw.primitive == gl.GL_LINES else 2
        stroked.primitives = stroked.instances * (draw.count // (2 if draw.primitive == gl.GL_LINES else 6))
        room: cython.Py_ssize_t = min(self.kept.most_rows * ROW_TEXELS, _COUNTABLE) - GROUP_TEXELS
        if max(stroked.instances * stroked.length * first_pass.kept, stroked.primitives * stroked.record_texels) > room:
            raise unsupported("so many wide, smooth or stippled lines, or outlines, in one draw; make several draws")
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
                stroked.first_kept, stroked.first_record = self.kept_texels, self.record_texels
                self.kept_texels += stroked.instances * stroked.length * stroked.first_pass.kept
                self.record_texels += stroked.primitives * stroked.record_texels
                self.draws.append(stroked)
            start += 1
        if self.records.reserve(self.record_texels):
            self.records_array = np.empty(4 * ROW_TEXELS * self.records.rows, np.float32)
            self.record_floats = floats_of(self.records_array)
        for stroked in self.draws:
            self.write_records(stroked, floats_from(self.record_floats, 4 * stroked.first_record), batch)
        self.records.write(address_of(self.records_array), self.record_texels)
        self.make_room()
        return 16 * self.record_texels

    @cython.cfunc
    def write_records(self, stroked: StrokedDraw, records: cython.p_float, batch: Vertices) -> None:
        indices: DrawIndices = self.indices
        step: cython.Py_ssize_t = stroked.first_pass.kept
        start: cython.Py_ssize_t = stroked.first_kept - step * stroked.lowest
        width: cython.int = 4 * stroked.record_texels
        count: cython.Py_ssize_t = stroked.primitives // stroked.instances
        edges: cython.int
        i: cython.Py_ssize_t
        k: cython.int
        indices.take(stroked.draw, stroked.geometry)
        for i in range(count if width == 4 else 0):
            records[4 * i], records[4 * i + 2] = start + step * indices.at(2 * i), 0
            records[4 * i + 1], records[4 * i + 3] = start + step * indices.at(2 * i + 1), i
        for i in range(count if width == 8 else 0):
            edges = 0
            for k in range(3):
                records[8 * i + k], records[8 * i + 4 + k] = start + step * indices.at(6 * i + 2 * k), 0
                edges |= (indices.at(6 * i + 2 * k) != indices.at(6 * i + 2 * k + 1)) << k
            records[8 * i + 3], records[8 * i + 7] = edges, i
        if stroked.draw.pipeline.stippled:
            self.stipple.count(stroked.draw, stroked.geometry, batch, records)
        # Each instance has the records of the one before, with vertices of its own.
        for i in range(count, stroked.primitives):
            for k in range(width):
                further: cython.Py_ssize_t = step * stroked.length if k <= stroked.record_texels else 0
                records[width * i + k] = records[width * (i - count) + k] + further

    @cython.cfunc
    def make_room(self) -> None:
        functions: Functions = self.scope.functions
        if self.quads is None:
            self.quads, self.buffer = Quads(self.scope), self.scope.objects.generate("Buffers")
        self.scope.borrow_binding(gl.GL_TRANSFORM_FEEDBACK_BUFFER, 0)
        if self.kept.reserve(self.kept_texels):
            size: cython.Py_ssize_t = 16 * ROW_TEXELS * self.kept.rows
            functions.glBindBuffer(gl.GL_TRANSFORM_FEEDBACK_BUFFER, self.buffer)
            functions.glBufferData(gl.GL_TRANSFORM_FEEDBACK_BUFFER, size, 0, gl.GL_STREAM_COPY)

    @cython.cfunc
    def keep(self, stroked: StrokedDraw) -> None:
        """Make a draw's first pass. Its variant is in use."""
        functions: Functions = self.scope.functions
        if self.keeping is None:
            rest: cython.Py_ssize_t = 16 * (self.kept_texels - stroked.first_kept)
            functions.glBindBufferRange(gl.GL_TRANSFORM_FEEDBACK_BUFFER, 0, self.buffer, 16 * stroked.first_kept, rest)
            functions.glBeginTransformFeedback(gl.GL_POINTS)
            self.keeping = stroked.first_pass
        first: cython.int = stroked.geometry.base_vertex + stroked.lowest
        functions.glDrawArraysInstanced(gl.GL_POINTS, first, stroked.length, stroked.instances)

    @cython.cfunc
    def stop_keeping(self) -> None:
        if self.keeping is not None:
            self.keeping = None
            self.scope.functions.glEndTransformFeedback()

    @cython.cfunc
    def publish(self) -> None:
        """Let the second pass see the results of the first."""
        self.kept.reserve(self.kept_texels)
        self.scope.functions.glBindBuffer(gl.GL_PIXEL_UNPACK_BUFFER, self.buffer)
        self.kept.write(0, self.kept_texels)
        self.scope.functions.glBindBuffer(gl.GL_PIXEL_UNPACK_BUFFER, 0)
        clear_list(self.draws)

    @cython.cfunc
    def expand(self, stroked: StrokedDraw, skipped: cython.Py_ssize_t, primitives: cython.Py_ssize_t) -> None:
        """Make the second pass for some primitives, which have at most MOST_QUADS strokes. Its variant is in use."""
        functions: Functions = self.scope.functions
        variant: VariantBinding = stroked.second_pass
        strokes: cython.int = primitives * variant.strokes
        functions.glUniform4f(variant.record_location, stroked.first_record + skipped * stroked.record_texels, 0, 0, 0)
        if variant.corners == 4:
            functions.glDrawElements(gl.GL_TRIANGLES, 6 * strokes, gl.GL_UNSIGNED_SHORT, 0)
        else:
            functions.glDrawArrays(gl.GL_LINES if variant.corners == 2 else gl.GL_POINTS, 0, variant.corners * strokes)
