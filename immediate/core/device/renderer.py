"""Draw or capture a batch. The player does what is common, and this module what is rare."""

from __future__ import annotations

import contextlib

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device import capture, raster, stipple
from immediate.core.device.capture import Captured
from immediate.core.device.draws import Draw, Vertices
from immediate.core.device.playback.buffers import BufferTexture
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.playback.player import Player
from immediate.core.device.programs import Programs
from immediate.core.device.recording import Recording
from immediate.core.device.samplers import Samplers
from immediate.core.device.session import Session
from immediate.core.device.software import is_software, keep_freed_memory
from immediate.core.device.stats import Stats
from immediate.errors import unsupported
from immediate.generated import constants as gl
from immediate.glsl import layout

_EVERY_SLOT = -1


class Renderer:
    def __init__(self, session: Session, stats: Stats) -> None:
        self._session = session
        self._driver = session.driver
        self._stats = stats
        self.programs = Programs(self._driver)
        self._samplers = Samplers(self._driver)
        self.software = is_software(self._driver.text(gl.GL_RENDERER))
        if self.software:
            keep_freed_memory()
        self._player = Player(session, self.programs, self._samplers, stats, self.software)
        self.set_raster = self._player.bindings.set_raster
        self.arrays = self.new_geometry(static=False)
        self._stipple = BufferTexture(self._player.functions, session, layout.STIPPLE_UNIT, False)
        self._stipple_carried = 0.0
        self._recording: Recording | None = None

    def new_geometry(self, static: bool) -> Geometry:
        return Geometry(self._player.functions, static)

    def forget(self) -> None:
        """Assume nothing about the driver's state."""
        if not self._session.guest and raster.ENCODING_SRGB in self._player.bindings.settings:
            self._driver.glDisable(gl.GL_FRAMEBUFFER_SRGB)  # It would change the colours on their way to a window.
        self._player.forget()

    def render(self, vertices: Vertices, palette: Array, draws: list[Draw], recording: Recording | None) -> None:
        self._recording = recording
        try:
            self._player.play(vertices, palette, draws, recording is not None, self)
        finally:
            self._recording = None
            self._finish(draws)

    def draw_in_full(self, draw: Draw) -> None:
        """Make a draw that has instances, is recorded, or stops before the rasteriser."""
        pipeline, primitive, first, count, static = draw[:5]
        with contextlib.ExitStack() as stack:
            if pipeline.raster.discards:
                self._driver.glEnable(gl.GL_RASTERIZER_DISCARD)
                stack.callback(self._driver.glDisable, gl.GL_RASTERIZER_DISCARD)
            if self._recording and not pipeline.image:
                stack.enter_context(self._recording.draw(self._session))
            (static or self._player.stream).draw(primitive, first, count)

    def capture(self, vertices: Vertices, palette: Array, draws: list[Draw]) -> list[Captured]:
        """Run the vertex stage alone, and return its results for each draw."""
        self._player.upload(vertices, palette, draws, _EVERY_SLOT, False, True)
        captured = []
        for draw in draws:
            if draw[0].observed and draw[0].program and draw[0].program.executable.geometry:
                raise unsupported("selection and feedback mode with a geometry shader")
            self._player.bind(draw[0])
            captured.append(self._capture(draw, (draw[4] or self._player.stream).instances))
        self._finish(draws)
        return captured

    def _capture(self, draw: Draw, instances: int = 1) -> Captured:
        pipeline, primitive, first, count, static = draw[:5]
        self._player.use_for_capture(draw)
        indices = (static or self._player.stream).indices[first : first + count].astype(np.intp)
        lowest = int(indices.min())
        span = int(indices.max()) + 1 - lowest
        vertices = capture.run(self._session, lowest, span, instances)
        return Captured(
            pipeline, primitive, vertices, np.add.outer(span * np.arange(instances) - lowest, indices).ravel()
        )

    def count_stipple(self, draw: Draw) -> None:
        _, primitive, first, count, static = draw[:5]
        geometry = static or self._player.stream
        resumed = geometry.resumed and not first
        texels: Array = np.zeros((count // 2, 4), np.float32)
        if resumed or stipple.runs_on(primitive, geometry.indices[first : first + count]):
            texels, self._stipple_carried = stipple.counters(self._capture(draw), self._stipple_carried * resumed)
        self._stats.bytes_uploaded += self._stipple.fill(texels)

    def _finish(self, draws: list[Draw]) -> None:
        self._stats.draw_calls += len(draws)
        self._stats.flushes += 1
        if self.programs.trim():
            self._player.selections.forget()
        if self._samplers.trim():
            self._player.bindings.forget_textures()

    def release(self) -> None:
        for owned in (self._player, self.programs, self._samplers, self.arrays, self._stipple):
            owned.release()
