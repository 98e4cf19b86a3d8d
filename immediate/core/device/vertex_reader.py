"""Run the vertex stage of draws alone, and wait for its results."""

from __future__ import annotations

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device import read_back, stipple
from immediate.core.device.draws import Draw
from immediate.core.device.playback.buffers import BufferTexture
from immediate.core.device.playback.player import Player
from immediate.core.device.read_back import ReadBack
from immediate.core.device.scope import DriverScope
from immediate.core.device.vertices import Vertices
from immediate.errors import unsupported
from immediate.glsl import layout

_EVERY_SLOT = -1


class VertexReader:
    def __init__(self, scope: DriverScope, player: Player) -> None:
        self._scope = scope
        self._player = player
        self._stipple = BufferTexture(scope, layout.STIPPLE_UNIT, False)
        self._stipple_carried = 0.0

    def read_back(self, vertices: Vertices, draws: list[Draw]) -> list[ReadBack]:
        self._player.upload(vertices, draws, _EVERY_SLOT, False, True)
        transformed = []
        for draw in draws:
            pipeline = draw.pipeline
            if pipeline.observed and pipeline.program and pipeline.program.executable.geometry:
                raise unsupported("selection and feedback mode with a geometry shader")
            self._player.bindings.bind(pipeline)
            transformed.append(self._read_back(draw, (draw.geometry or self._player.stream).instances))
        self._player.finish(draws)
        return transformed

    def _read_back(self, draw: Draw, instances: int = 1) -> ReadBack:
        self._player.use_for_read_back(draw)
        geometry = draw.geometry or self._player.stream
        indices = geometry.indices[draw.first_index : draw.first_index + draw.count].astype(np.intp)
        lowest = int(indices.min())
        span = int(indices.max()) + 1 - lowest
        vertices = read_back.run(self._scope, geometry.base_vertex + lowest, span, instances)
        indices = np.add.outer(span * np.arange(instances) - lowest, indices).ravel()
        return ReadBack(draw.pipeline, draw.region, draw.primitive, vertices, indices)

    def count_stipple(self, draw: Draw) -> None:
        """Give the geometry shader the counter at the start of each of a draw's segments."""
        geometry, first, count = draw.geometry or self._player.stream, draw.first_index, draw.count
        resumed = geometry.resumed and not first
        texels: Array = np.zeros((count // 2, 4), np.float32)
        if resumed or stipple.runs_on(draw.primitive, geometry.indices[first : first + count]):
            texels, self._stipple_carried = stipple.counters(self._read_back(draw), self._stipple_carried * resumed)
        self._player.counters.bytes_uploaded += self._stipple.fill_from(texels)
