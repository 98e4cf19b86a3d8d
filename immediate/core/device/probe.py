"""Look at what a draw does, for `immediate trace`, and leave the program's framebuffer and queries as they are."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.backend import Backend
from immediate.core.device.draws import Draw
from immediate.core.device.embedded.reading import read_framebuffer
from immediate.core.device.embedded.storage import deliver_into
from immediate.core.device.framebuffer import read_buffer_format
from immediate.core.device.target import BACK, FRONT
from immediate.core.device.texels import texels_of
from immediate.core.device.vertices import Vertices
from immediate.errors import CommandError
from immediate.generated import constants as gl

Box = tuple[int, int, int, int]  # Left, bottom, right and top.

_WHITE = (ctypes.c_float * 4)(1, 1, 1, 1)
_MOST_SCRATCHES = 6
# By the bits of depth, whether those are a float's, and whether there is a stencil.
_DEPTH_STORAGE = {
    (0, False, True): gl.GL_STENCIL_INDEX8,
    (16, False, False): gl.GL_DEPTH_COMPONENT16,
    (24, False, False): gl.GL_DEPTH_COMPONENT24,
    (24, False, True): gl.GL_DEPTH24_STENCIL8,
    (32, False, False): gl.GL_DEPTH_COMPONENT32,
    (32, True, False): gl.GL_DEPTH_COMPONENT32F,
    (32, True, True): gl.GL_DEPTH32F_STENCIL8,
}


class Layout(NamedTuple):
    """What a framebuffer must share with another, for a copy between them."""

    size: tuple[int, int]
    samples: int = 0
    color: int = gl.GL_RGBA8
    depth_bits: int = 0
    float_depths: bool = False
    stencil: bool = False
    copyable: bool = True  # Whether the driver can copy its depths and stencil values into a framebuffer object.
    buffer: int = 0  # The driver's name for the colour buffer to read, if there is one.


class Probe:
    """Its own framebuffers stand in for the one that is drawn into. All methods need the backend's scope."""

    def __init__(self, backend: Backend) -> None:
        self._backend, self._bound = backend, backend.framebuffer
        self._driver = self._bound.scope.driver
        self._scratches: dict[Layout, list[int]] = {}  # A framebuffer, and its renderbuffers.
        self._copyable: dict[Layout, bool] = {}

    def survey(self, size: tuple[int, int], attachment: int) -> Layout:
        """Describe the framebuffer that is drawn into. `color` is known only if samples must be resolved.

        `attachment` is that of a framebuffer object's colours.
        """

        def ask(attachment: int, name: int) -> int:
            return int(self._bound.describe(gl.GL_DRAW_FRAMEBUFFER, attachment, name))

        samples, color = self._driver.integer(gl.GL_SAMPLES), 0
        buffer = attachment if self._bound.drawn else self._canvas_buffer()
        if samples and buffer and self._drawn():
            with self._reading(buffer):
                color = read_buffer_format(self._driver)
        depth = ask(gl.GL_DEPTH_ATTACHMENT, gl.GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE)
        floats = ask(gl.GL_DEPTH_ATTACHMENT, gl.GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE) == gl.GL_FLOAT
        stencil = ask(gl.GL_STENCIL_ATTACHMENT, gl.GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE)
        layout = Layout(size, samples, color, depth, floats, bool(stencil), True, buffer)
        if layout not in self._copyable:
            self._copyable[layout] = self._try_copy(layout)
        return layout._replace(copyable=self._copyable[layout])

    def _try_copy(self, layout: Layout) -> bool:
        try:
            with self._driver.checked("a window may have a format that a renderbuffer cannot"):
                self._stage(layout, (0, 0, 1, 1), tested=True)
        except CommandError:
            return False
        finally:
            self._bound.bind()
        return True

    def _stage(self, layout: Layout, box: Box, tested: bool) -> int:
        """Return the framebuffer for a rehearsal, with no masks in the way."""
        samples = 0 if self._driver.embedded else layout.samples  # OpenGL ES cannot copy into a buffer with samples.
        depths = (layout.depth_bits, layout.float_depths, layout.stencil) if layout.copyable else (0, False, False)
        stage = self._scratch(Layout(layout.size, samples, gl.GL_RGBA8, *depths))
        self._bound.unmask()
        if mask := tested * (gl.GL_DEPTH_BUFFER_BIT * bool(depths[0]) | gl.GL_STENCIL_BUFFER_BIT * depths[2]):
            self._driver.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, self._drawn())
            self._copy(stage, box, mask)
        return stage

    @property
    def draws_only_front(self) -> bool:
        return list(self._bound.drawn_attachments) == [FRONT]

    def _canvas_buffer(self) -> int:
        bound, front = self._bound, self.draws_only_front
        if bound.target_name:
            return FRONT if front else BACK
        if bound.scope.host_framebuffer:
            return self._driver.integer(gl.GL_DRAW_BUFFER0)
        if not bound.in_window:
            return gl.GL_BACK if self._driver.embedded or self._driver.integer(gl.GL_DOUBLEBUFFER) else gl.GL_FRONT
        return gl.GL_FRONT if (front or not bound.double) and not self._driver.embedded else gl.GL_BACK

    def _drawn(self) -> int:
        """Return the driver's name for the framebuffer that is drawn into."""
        return int(self._bound.drawn or self._bound.target_name or self._bound.scope.host_framebuffer)

    def _scratch(self, layout: Layout) -> int:
        driver = self._driver
        if layout not in self._scratches:
            if len(self._scratches) >= _MOST_SCRATCHES:
                oldest, *buffers = self._scratches.pop(next(iter(self._scratches)))
                driver.delete("Framebuffers", oldest)
                for buffer in buffers:
                    driver.delete("Renderbuffers", buffer)
            self._scratches[layout] = self._make(layout)
        self._scratches[layout] = self._scratches.pop(layout)
        return self._scratches[layout][0]

    def _make(self, layout: Layout) -> list[int]:
        driver = self._driver
        names = [driver.generate("Framebuffers")]
        driver.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, names[0])
        storages = {BACK: layout.color}
        if layout.depth_bits or layout.stencil:
            storage = _DEPTH_STORAGE.get((layout.depth_bits, layout.float_depths, layout.stencil), gl.GL_NONE)
            both = gl.GL_DEPTH_STENCIL_ATTACHMENT if layout.depth_bits else gl.GL_STENCIL_ATTACHMENT
            storages[both if layout.stencil else gl.GL_DEPTH_ATTACHMENT] = storage
        for attachment, storage in storages.items():
            names.append(driver.generate("Renderbuffers"))
            driver.glBindRenderbuffer(gl.GL_RENDERBUFFER, names[-1])
            driver.glRenderbufferStorageMultisample(gl.GL_RENDERBUFFER, layout.samples, storage, *layout.size)
            driver.glFramebufferRenderbuffer(gl.GL_DRAW_FRAMEBUFFER, attachment, gl.GL_RENDERBUFFER, names[-1])
        self._bound.bind()
        return names

    def _copy(self, into: int, box: Box, mask: int) -> None:
        """Copy from the framebuffer that the driver reads, with no masks in the way."""
        self._driver.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, into)
        self._driver.glBlitFramebuffer(*box, *box, mask, gl.GL_NEAREST)

    @contextmanager
    def _reading(self, buffer: int) -> Iterator[None]:
        """Have the driver read a buffer of the framebuffer that is drawn into."""
        driver, source = self._driver, self._drawn()
        driver.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, source)
        earlier = driver.ask("glGetIntegerv", gl.GL_READ_BUFFER)
        if buffer != earlier:
            driver.glReadBuffer(buffer)
        try:
            yield
        finally:
            if buffer != earlier:
                driver.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, source)
                driver.glReadBuffer(earlier)
            self._bound.bind()

    def _read(self, box: Box, plain: bool) -> Array:
        """Read what the driver has bound. Only `plain` bytes can be read as they are on every driver."""
        left, bottom, right, top = box
        pixels = np.empty((top - bottom, right - left, 4), np.uint8)
        if plain or not self._driver.embedded:
            form = gl.GL_RGBA, gl.GL_UNSIGNED_BYTE
            self._driver.glReadPixels(left, bottom, right - left, top - bottom, *form, pixels.ctypes.data)
        else:
            read = read_framebuffer(self._bound.passes, (left, bottom, right - left, top - bottom), gl.GL_RGBA)
            deliver_into(texels_of(pixels[None], gl.GL_RGBA), gl.GL_RGBA, read)
        return pixels

    def colors(self, layout: Layout, box: Box) -> Array:
        """Return a part of the layout's buffer, as RGBA bytes with the bottom row first."""
        resolved = self._scratch(Layout(layout.size, color=layout.color)) if layout.color else 0
        with self._reading(layout.buffer):
            if resolved:
                self._bound.unmask()
                self._copy(resolved, box, gl.GL_COLOR_BUFFER_BIT)
                self._driver.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, resolved)
            return self._read(box, plain=not (self._bound.drawn or self._bound.scope.host_framebuffer))

    def rehearse(self, layout: Layout, box: Box, tested: bool, vertices: Vertices, draws: list[Draw]) -> Array:
        """Make some draws on white, and return a part of that, as `colors` does.

        If they are `tested`, they meet a copy of the depths and stencil values there, if the layout is `copyable`.
        """
        bound, driver = self._bound, self._driver
        resolved = self._scratch(Layout(layout.size)) if layout.samples and not driver.embedded else 0
        stipple = bound.player.strokes.stipple
        carried = stipple.carried
        try:
            stage = self._stage(layout, box, tested)
            driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, stage)
            driver.glEnable(gl.GL_SCISSOR_TEST)
            driver.glScissor(*box[:2], box[2] - box[0], box[3] - box[1])
            driver.glClearBufferfv(gl.GL_COLOR, 0, _WHITE)
            self._backend.rehearse(vertices, draws)
            if resolved:
                bound.unmask()
                self._copy(resolved, box, gl.GL_COLOR_BUFFER_BIT)
            driver.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, resolved or stage)
            return self._read(box, plain=True)
        finally:
            stipple.carried = carried
            bound.bind()
