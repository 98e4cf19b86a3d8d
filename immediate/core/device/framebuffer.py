"""The pixels that a canvas draws on: its own target, whatever its host has bound, or a framebuffer object."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.bound_framebuffers import BoundFramebuffers
from immediate.core.device.driver import Driver
from immediate.core.device.embedded.passes import Passes, Shader
from immediate.core.device.playback.player import Player
from immediate.core.device.playback.stencil_use import StencilUse
from immediate.core.device.scope import DriverScope
from immediate.core.device.target import BACK, FRONT, Target, Visual, set_draw_buffers
from immediate.core.device.texels import texels_of
from immediate.generated import constants as gl

ALL_BITS = gl.GL_COLOR_BUFFER_BIT | gl.GL_DEPTH_BUFFER_BIT | gl.GL_STENCIL_BUFFER_BIT
_WINDOW_BUFFERS = {BACK: gl.GL_BACK_LEFT, FRONT: gl.GL_FRONT_LEFT, gl.GL_NONE: gl.GL_NONE}


class Framebuffers(BoundFramebuffers):
    def __init__(self, scope: DriverScope, player: Player, passes: Passes) -> None:
        super().__init__(scope, player, passes)
        self.target: Target | None = None
        self._resolved: Target | None = None
        self.drawn_attachments: Sequence[int] = (BACK,)
        self._read_buffer = BACK
        self.in_window = False  # With no target: the host is a window whose buffers are ours to choose.

    @contextmanager
    def _borrowing_target(self) -> Iterator[Driver]:
        """Bind the target with no masks in the way, and afterwards restore its buffers and the bindings."""
        with self.scope as driver:
            self.unmask()
            if self.target:
                driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, self.target.name)
            try:
                yield driver
            finally:
                if self.target:
                    driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, self.target.name)
                    set_draw_buffers(driver, self.drawn_attachments or [gl.GL_NONE])
                    driver.glReadBuffer(self._read_buffer)
                self.bind()

    def allocate(self, width: int, height: int, visual: Visual) -> None:
        """Make the canvas a new, cleared target."""
        with self._borrowing_target() as driver:
            earlier, self.target = self.target, Target(driver, width, height, visual)
            self.target_name, self.target_width, self.target_height = self.target.name, width, height
            self.padded = self.target.padded
            self.target_samples = driver.integer(gl.GL_SAMPLES)
            self._release_resolved()
            self._clear_colors()
            driver.glClearBufferfi(gl.GL_DEPTH_STENCIL, 0, 1, 0)
            self.player.bindings.stencil = StencilUse()
            if earlier:
                earlier.release()
                if earlier.has_front:
                    self.add_front()

    def _clear_colors(self) -> None:
        self.scope.driver.glClearColor(0, 0, 0, self.padded)
        self.scope.driver.glClear(gl.GL_COLOR_BUFFER_BIT)

    def add_front(self) -> None:
        if self.target and self.double and not self.target.has_front:
            with self._borrowing_target() as driver:
                self.target.add_front()
                set_draw_buffers(driver, [FRONT])
                self._clear_colors()

    def choose_buffers(self, drawn: Sequence[int], read: int) -> None:
        """Choose among the canvas's BACK and FRONT. A single buffer, or a host's framebuffer, is both."""
        if not self.double:
            drawn, read = [BACK] if any(drawn) else [gl.GL_NONE], BACK
        elif self.in_window:
            self._choose_in_window(drawn, read)
        if FRONT in (*drawn, read):
            self.add_front()
        with self._borrowing_target():
            self.drawn_attachments, self._read_buffer, self.draws_front = drawn, read, FRONT in drawn

    @property
    def canvas_attachments(self) -> tuple[int, ...]:
        """Those that `drawing_on_canvas` draws into."""
        return tuple(self.drawn_attachments) if any(self.drawn_attachments) else (BACK,)

    @contextmanager
    def drawing_on_canvas(self) -> Iterator[None]:
        """Do so even if the program has bound a framebuffer object, or has chosen no buffer."""
        drawn, attachments = self.drawn, self.drawn_attachments
        self.select(0, self.read_from)
        self.choose_buffers(self.canvas_attachments, self._read_buffer)
        try:
            yield
        finally:
            self.choose_buffers(attachments, self._read_buffer)
            self.select(drawn, self.read_from)

    def has_front(self) -> bool:
        return not (self.scope.embedded and self.in_window and self.double)

    def _choose_in_window(self, drawn: Sequence[int], read: int) -> None:
        with self.scope as driver:
            if driver.embedded:  # It has only the back buffer, and the colour mask stands in for GL_NONE.
                return
            driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)
            set_draw_buffers(driver, [_WINDOW_BUFFERS[buffer] for buffer in drawn])
            driver.glReadBuffer(_WINDOW_BUFFERS[read])
            self.bind()

    def _release_resolved(self) -> None:
        if self._resolved:
            self._resolved.release()
        self._resolved, self.resolved_name = None, 0

    def resolved_target(self, right: int, top: int) -> int:
        driver, held = self.scope.driver, self._resolved
        if self.target:
            self._resolved = Target(driver, *self.target.size, self.target.visual._replace(samples=0))
            self.resolved_name = self._resolved.name
            return self._resolved.name
        # A host may bind another framebuffer at any time. Only its colours are read, as its other formats are unknown.
        color, size = read_buffer_format(driver), held.size if held else (0, 0)
        if not held or held.color != color or right > size[0] or top > size[1]:
            self._release_resolved()
            size = max(right, size[0]), max(top, size[1])
            held = self._resolved = Target(driver, *size, Visual(depth=False, stencil=False), color)
        return held.name

    def read(self, x: int, y: int, format: int, pixels: Array) -> None:
        """Fill (height, width, channels) values, bottom row first, from a rectangle within the framebuffer."""
        self.read_into((x, y, pixels.shape[1], pixels.shape[0]), format, texels_of(pixels[None], format))

    @contextmanager
    def _reading_canvas(self, buffer: int) -> Iterator[None]:
        read_from, self.read_from = self.read_from, 0
        with self.scope as driver:
            try:
                self.bind()
                if self.target:
                    driver.glReadBuffer(buffer)
                yield
            finally:
                if self.target:
                    self.bind()
                    driver.glReadBuffer(self._read_buffer)
                self.read_from = read_from
                self.bind()

    def picture(self, width: int, height: int, shown: bool = False) -> Array:
        """Return the canvas's back buffer; or its front buffer if that is asked for, or alone is being drawn into."""
        pixels = np.zeros((height, width, 4), np.uint8)
        with self._reading_canvas(
            FRONT if self.double and (shown or list(self.drawn_attachments) == [FRONT]) else BACK
        ):
            self.read(0, 0, gl.GL_RGBA, pixels)
        return pixels

    def swap(self) -> None:
        """Copy the back buffer to the front, and show it."""
        assert self.target
        if self.double:
            whole = (0, 0, *self.target.size)
            with self._borrowing_target() as driver:
                driver.glReadBuffer(BACK)
                set_draw_buffers(driver, [FRONT])
                if driver.embedded and self.target_samples:
                    self._draw_back_on_front(self.target)
                else:
                    driver.glBlitFramebuffer(*whole, *whole, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST)
            self.front_changed = True
        self.present()

    def _draw_back_on_front(self, target: Target) -> None:
        """OpenGL ES cannot copy into a buffer that has samples."""
        driver, whole = self.scope.driver, (0, 0, *target.size)
        with self.passes.session():
            resolved = self.passes.scratch("swap", target.color, *target.size)
            self.passes.aim_at(resolved)
            driver.glBlitFramebuffer(*whole, *whole, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST)
            driver.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, target.name)
            self.passes.draw(Shader("FLAT_TEXEL", output=FRONT - BACK), target.size, [resolved])

    def copy_to_window(self, source: Sequence[int], destination: Sequence[int]) -> None:
        """Copy a part of the front buffer. Each rectangle is left, bottom, right and top."""
        assert self.target
        with self._reading_canvas(FRONT if self.double else BACK), self.scope as driver:
            if not self.resolve(gl.GL_RGBA, (0, 0, *self.target.size)):
                self.unmask()
            driver.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, 0)
            driver.glBlitFramebuffer(*source, *destination, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST)

    @contextmanager
    def window_bound(self) -> Iterator[None]:
        """For a window's swap, which needs the context current under EGL, and framebuffer 0 bound on macOS."""
        with self.scope as driver:
            driver.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, 0)
            try:
                yield
            finally:
                self.bind()


def read_buffer_format(driver: Driver) -> int:
    """Return the format of the colour attachment that is read. In OpenGL 3.3, samples resolve only into the same."""
    query = ("glGetFramebufferAttachmentParameteriv", gl.GL_READ_FRAMEBUFFER, driver.integer(gl.GL_READ_BUFFER))
    if not query[2]:
        return gl.GL_RGBA8
    names = "RED_SIZE GREEN_SIZE BLUE_SIZE ALPHA_SIZE COMPONENT_TYPE COLOR_ENCODING".split()
    *bits, numbers, encoding = (driver.ask(*query, getattr(gl, f"GL_FRAMEBUFFER_ATTACHMENT_{name}")) for name in names)
    if encoding == gl.GL_SRGB:
        return gl.GL_SRGB8_ALPHA8 if bits[3] else gl.GL_SRGB8
    channels = "".join(channel for channel, size in zip("RGBA", bits, strict=True) if size)
    return int(getattr(gl, f"GL_{channels}{bits[0]}{'F' * (numbers == gl.GL_FLOAT)}", gl.GL_RGBA8))
