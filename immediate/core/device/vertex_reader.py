"""Run the vertex stage of draws alone, and wait for its results."""

from __future__ import annotations

import numpy as np

from immediate.core.device import read_back
from immediate.core.device.draws import Draw
from immediate.core.device.playback.player import Player
from immediate.core.device.read_back import ReadBack
from immediate.core.device.scope import DriverScope
from immediate.core.device.vertices import Vertices
from immediate.errors import unsupported

_EVERY_SLOT = -1


class VertexReader:
    def __init__(self, scope: DriverScope, player: Player) -> None:
        self._scope = scope
        self._player = player

    def read_back(self, vertices: Vertices, draws: list[Draw]) -> list[ReadBack]:
        self._player.upload(vertices, draws, _EVERY_SLOT, False, True)
        transformed = []
        for draw in draws:
            pipeline = draw.pipeline
            if pipeline.observed and pipeline.program and pipeline.program.executable.geometry:
                raise unsupported("selection and feedback mode with a geometry shader")
            self._player.bindings.bind(pipeline)
            transformed.append(self.read_draw(draw, (draw.geometry or self._player.stream).instances))
        self._player.finish(draws)
        return transformed

    def read_draw(self, draw: Draw, instances: int = 1) -> ReadBack:
        """Its batch must have been uploaded, and its pipeline bound."""
        self._player.use_for_read_back(draw)
        geometry = draw.geometry or self._player.stream
        indices = geometry.indices[draw.first_index : draw.first_index + draw.count].astype(np.intp)
        lowest = int(indices.min())
        span = int(indices.max()) + 1 - lowest
        vertices = read_back.run(self._scope, geometry.base_vertex + lowest, span, instances)
        indices = np.add.outer(span * np.arange(instances) - lowest, indices).ravel()
        return ReadBack(draw.pipeline, draw.region, draw.primitive, vertices, indices)
