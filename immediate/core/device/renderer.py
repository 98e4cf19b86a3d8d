"""Draw a batch, or read its vertices back. The player does what is common, and this module what is rare."""

from __future__ import annotations

import contextlib

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device import read_back, render_state, stipple
from immediate.core.device.draws import Draw
from immediate.core.device.playback.buffers import BufferTexture
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.playback.player import Player
from immediate.core.device.programs import Programs
from immediate.core.device.read_back import ReadBack
from immediate.core.device.samplers import Samplers
from immediate.core.device.scope import DriverScope
from immediate.core.device.software import is_software, keep_freed_memory
from immediate.core.device.stats import Stats
from immediate.core.device.transform_feedback import TransformFeedback
from immediate.core.device.vertices import Vertices
from immediate.errors import unsupported
from immediate.generated import constants as gl
from immediate.glsl import layout

_EVERY_SLOT = -1


class Renderer:
    def __init__(self, scope: DriverScope, stats: Stats) -> None:
        self._scope = scope
        self._driver = scope.driver
        self._stats = stats
        self.programs = Programs(self._driver)
        self._samplers = Samplers(self._driver)
        self.software = is_software(self._driver.text(gl.GL_RENDERER))
        if self.software:
            keep_freed_memory()
        self._player = Player(scope, self.programs, self._samplers, stats, self.software)
        self.set_render_state = self._player.bindings.set_render_state
        self.arrays = self.new_geometry(static=False)
        self._stipple = BufferTexture(self._player.functions, scope, layout.STIPPLE_UNIT, False)
        self._stipple_carried = 0.0
        self._transform_feedback: TransformFeedback | None = None

    def new_geometry(self, static: bool) -> Geometry:
        return Geometry(self._player.functions, static)

    def forget(self) -> None:
        """Assume nothing about the driver's state."""
        if not self._scope.borrowed and render_state.ENCODING_SRGB in self._player.bindings.settings:
            self._driver.glDisable(gl.GL_FRAMEBUFFER_SRGB)  # It would change the colours on their way to a window.
        self._player.forget()

    def render(
        self, vertices: Vertices, palette: Array, draws: list[Draw], transform_feedback: TransformFeedback | None
    ) -> None:
        self._transform_feedback = transform_feedback
        try:
            self._player.play(vertices, palette, draws, transform_feedback is not None, self)
        finally:
            self._transform_feedback = None
            self._finish(draws)

    def draw_in_full(self, draw: Draw) -> None:
        """Make a draw that has instances, is recorded, or stops before the rasteriser."""
        pipeline, primitive, first, count, static = draw[:5]
        with contextlib.ExitStack() as stack:
            if pipeline.render_state.discards:
                self._driver.glEnable(gl.GL_RASTERIZER_DISCARD)
                stack.callback(self._driver.glDisable, gl.GL_RASTERIZER_DISCARD)
            if self._transform_feedback and not pipeline.image:
                stack.enter_context(self._transform_feedback.draw(self._scope))
            (static or self._player.stream).draw(primitive, first, count)

    def read_back(self, vertices: Vertices, palette: Array, draws: list[Draw]) -> list[ReadBack]:
        """Run the vertex stage alone, and return its results for each draw."""
        self._player.upload(vertices, palette, draws, _EVERY_SLOT, False, True)
        transformed = []
        for draw in draws:
            if draw[0].observed and draw[0].program and draw[0].program.executable.geometry:
                raise unsupported("selection and feedback mode with a geometry shader")
            self._player.bind(draw[0])
            transformed.append(self._read_back(draw, (draw[4] or self._player.stream).instances))
        self._finish(draws)
        return transformed

    def _read_back(self, draw: Draw, instances: int = 1) -> ReadBack:
        pipeline, primitive, first, count, static = draw[:5]
        self._player.use_for_read_back(draw)
        indices = (static or self._player.stream).indices[first : first + count].astype(np.intp)
        lowest = int(indices.min())
        span = int(indices.max()) + 1 - lowest
        vertices = read_back.run(self._scope, lowest, span, instances)
        return ReadBack(
            pipeline, primitive, vertices, np.add.outer(span * np.arange(instances) - lowest, indices).ravel()
        )

    def count_stipple(self, draw: Draw) -> None:
        _, primitive, first, count, static = draw[:5]
        geometry = static or self._player.stream
        resumed = geometry.resumed and not first
        texels: Array = np.zeros((count // 2, 4), np.float32)
        if resumed or stipple.runs_on(primitive, geometry.indices[first : first + count]):
            texels, self._stipple_carried = stipple.counters(self._read_back(draw), self._stipple_carried * resumed)
        self._stats.bytes_uploaded += self._stipple.fill(texels)

    def _finish(self, draws: list[Draw]) -> None:
        self._stats.draw_calls += len(draws)
        self._stats.flushes += 1
        if self.programs.trim():
            self._player.variants.forget()
        if self._samplers.trim():
            self._player.bindings.forget_textures()
