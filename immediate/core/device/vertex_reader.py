"""Run the vertex stage of draws alone, through transform feedback, and wait once for all of their results."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.draws import Draw, Pipeline
from immediate.core.device.feedback_buffers import new_feedback_buffer, read_feedback_buffer
from immediate.core.device.playback.draw_indices import DrawIndices
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.playback.player import Player
from immediate.core.device.read_back import ReadBack
from immediate.core.device.vertex_rows import RESULT_FLOATS, RESULT_ROWS
from immediate.core.device.vertices import Vertices
from immediate.errors import unsupported
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.memory import address_of, longs_of

_EVERY_SLOT = -1
_MOST_AT_ONCE = 262144  # Vertices, which is 60 MB of results. Only a single draw can have more.


@cython.final
@cython.cclass
class _Stretch:
    """The consecutive vertices that hold all of one draw's. They are read for each instance in turn."""

    draw: Draw
    geometry: Geometry
    lowest: cython.Py_ssize_t
    length: cython.Py_ssize_t
    instances: cython.Py_ssize_t
    indices: Any  # Into the results.

    def __init__(self, draw: Draw, geometry: Geometry, instances: cython.Py_ssize_t) -> None:
        self.draw, self.geometry, self.instances = draw, geometry, instances
        given: DrawIndices = DrawIndices()
        given.take(draw, geometry)
        given.find_range()
        self.lowest, self.length = given.lowest, given.length
        self.indices = np.empty(instances * draw.count, np.int64)
        indices: cython.p_longlong = longs_of(self.indices)
        instance: cython.Py_ssize_t
        i: cython.Py_ssize_t
        for instance in range(instances):
            for i in range(draw.count):
                indices[instance * draw.count + i] = given.at(i) - self.lowest + instance * self.length


@cython.final
@cython.cclass
class VertexReader:
    player: Player

    def __init__(self, player: Player) -> None:
        self.player = player

    @cython.cfunc
    def read_back(self, vertices: Vertices, draws: list[Draw]) -> list[Any]:
        draw: Draw
        for draw in draws:
            pipeline: Pipeline = draw.pipeline
            if pipeline.observed is not None and pipeline.program is not None and pipeline.program.executable.geometry:
                raise unsupported("selection and feedback mode with a geometry shader")
        self.player.upload(vertices, draws, _EVERY_SLOT, False, True)
        transformed: list[Any] = self.read_draws(draws, True)
        self.player.finish(draws)
        return transformed

    @cython.ccall
    def read_draws(self, draws: list[Draw], instanced: cython.bint) -> list[Any]:
        """Return a ReadBack for each draw of a batch that has been uploaded, or for the first instance of each."""
        transformed: list[Any] = []
        waiting: list[_Stretch] = []
        total: cython.Py_ssize_t = 0
        draw: Draw
        for draw in draws:
            geometry: Geometry = self.player.geometry_of(draw)
            stretch: _Stretch = _Stretch(draw, geometry, geometry.instances if instanced else 1)
            if waiting and total + stretch.length * stretch.instances > _MOST_AT_ONCE:
                transformed += self.read_stretches(waiting, total)
                waiting, total = [], 0
            waiting.append(stretch)
            total += stretch.length * stretch.instances
        return transformed + self.read_stretches(waiting, total) if waiting else transformed

    @cython.cfunc
    def read_stretches(self, stretches: list[_Stretch], total: cython.Py_ssize_t) -> list[Any]:
        functions: Functions = self.player.functions
        results = np.empty((total, RESULT_ROWS, 4), np.float32)
        transformed: list[Any] = []
        size: cython.Py_ssize_t = 4 * RESULT_FLOATS
        at: cython.Py_ssize_t = 0
        stretch: _Stretch
        name: cython.uint = new_feedback_buffer(self.player.scope, 0, total * size)
        try:
            functions.glEnable(gl.GL_RASTERIZER_DISCARD)
            try:
                for stretch in stretches:
                    draw: Draw = stretch.draw
                    count: cython.Py_ssize_t = stretch.length * stretch.instances
                    self.player.bindings.bind(draw.pipeline)
                    self.player.use_for_read_back(draw)
                    functions.glBindBufferRange(gl.GL_TRANSFORM_FEEDBACK_BUFFER, 0, name, at * size, count * size)
                    functions.glBeginTransformFeedback(gl.GL_POINTS)
                    first: cython.int = stretch.geometry.base_vertex + stretch.lowest
                    functions.glDrawArraysInstanced(gl.GL_POINTS, first, stretch.length, stretch.instances)
                    functions.glEndTransformFeedback()
                    fields = draw.pipeline, draw.region, draw.primitive, results[at : at + count], stretch.indices
                    transformed.append(tuple.__new__(ReadBack, fields))
                    at += count
            finally:
                functions.glDisable(gl.GL_RASTERIZER_DISCARD)
            read_feedback_buffer(self.player.scope, name, address_of(results), total * size)
        finally:
            self.player.scope.objects.delete("Buffers", name)
        return transformed
