"""An off-screen framebuffer with 8-bit colour and, where it has them, 24-bit depth and 8-bit stencil."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from immediate.core.device.driver import Driver
from immediate.core.device.embedded.routes import in_own_places
from immediate.errors import CanvasError, CommandError
from immediate.generated import constants as gl

BACK, FRONT = gl.GL_COLOR_ATTACHMENT0, gl.GL_COLOR_ATTACHMENT1


class Visual(NamedTuple):
    """The buffers that a canvas has. The picture shows it if there is no depth, stencil or alpha buffer."""

    samples: int = 0
    double: bool = True
    depth: bool = True
    stencil: bool = True
    alpha: bool = True


def set_draw_buffers(driver: Driver, attachments: Sequence[int]) -> None:
    """Choose among those of the framebuffer object that is drawn into."""
    attachments = in_own_places(attachments) if driver.embedded else attachments
    driver.glDrawBuffers(len(attachments), (ctypes.c_uint * len(attachments))(*attachments))


@contextmanager
def _holding(driver: Driver, renderbuffer: int) -> Iterator[None]:
    """Draw into one renderbuffer for a moment."""
    earlier, name = driver.integer(gl.GL_DRAW_FRAMEBUFFER_BINDING), driver.generate("Framebuffers")
    driver.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, name)
    driver.glFramebufferRenderbuffer(gl.GL_DRAW_FRAMEBUFFER, BACK, gl.GL_RENDERBUFFER, renderbuffer)
    try:
        yield
    finally:
        driver.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, earlier)
        driver.delete("Framebuffers", name)


def allocate_rgb(driver: Driver, renderbuffer: int, samples: int, width: int, height: int) -> bool:
    """Give the bound renderbuffer GL_RGB8, which OpenGL 3.3 need not be able to draw into. Say whether it is padded.

    A padded one has GL_RGBA8 instead, with an alpha of 1 that no draw may change. The caller must then assume nothing
    about the scissor test and the colour mask.
    """
    with _holding(driver, renderbuffer):
        with suppress(CommandError), driver.checked("it may refuse the format"):
            driver.glRenderbufferStorageMultisample(gl.GL_RENDERBUFFER, samples, gl.GL_RGB8, width, height)
        complete = driver.glCheckFramebufferStatus(gl.GL_DRAW_FRAMEBUFFER) == gl.GL_FRAMEBUFFER_COMPLETE
        if (
            complete
            and driver.ask("glGetRenderbufferParameteriv", gl.GL_RENDERBUFFER, gl.GL_RENDERBUFFER_WIDTH) == width
        ):
            return False
        driver.glRenderbufferStorageMultisample(gl.GL_RENDERBUFFER, samples, gl.GL_RGBA8, width, height)
        if driver.glCheckFramebufferStatus(gl.GL_DRAW_FRAMEBUFFER) == gl.GL_FRAMEBUFFER_COMPLETE:
            driver.glDisable(gl.GL_SCISSOR_TEST)
            driver.glColorMask(1, 1, 1, 1)
            driver.glClearBufferfv(gl.GL_COLOR, 0, (ctypes.c_float * 4)(0, 0, 0, 1))
    return True


class Target:
    """Making one binds it. It has only a back buffer until `add_front`. `color` is a format in place of 8 bits."""

    def __init__(self, driver: Driver, width: int, height: int, visual: Visual, color: int = 0) -> None:
        samples = visual.samples
        largest, most = driver.integer(gl.GL_MAX_RENDERBUFFER_SIZE), driver.integer(gl.GL_MAX_SAMPLES)
        if max(width, height) > largest:
            raise CanvasError(f"{width} x {height} is too large: this driver allows {largest} pixels a side")
        if samples > most:
            raise CanvasError(f"{samples} samples are too many: this driver allows {most}")
        self._driver = driver
        self.size = (width, height)
        self.name = driver.generate("Framebuffers")
        self.visual = visual
        self.color = color or (gl.GL_RGBA8 if visual.alpha else gl.GL_RGB8)
        self.buffers: dict[int, int] = {}  # The renderbuffers, by attachment.
        self.has_front = self.padded = False
        driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, self.name)
        self._attach(BACK, self.color)
        if visual.stencil:  # Drivers keep the two together.
            self._attach(gl.GL_DEPTH_STENCIL_ATTACHMENT, gl.GL_DEPTH24_STENCIL8)
        elif visual.depth:
            self._attach(gl.GL_DEPTH_ATTACHMENT, gl.GL_DEPTH_COMPONENT24)
        if driver.glCheckFramebufferStatus(gl.GL_FRAMEBUFFER) != gl.GL_FRAMEBUFFER_COMPLETE:
            self.release()
            raise CanvasError(f"the driver could not allocate {width} x {height} pixels with {samples} samples")

    def _attach(self, attachment: int, storage: int) -> None:
        buffer = self.buffers[attachment] = self._driver.generate("Renderbuffers")
        self._driver.glBindRenderbuffer(gl.GL_RENDERBUFFER, buffer)
        if storage != gl.GL_RGB8:
            self._driver.glRenderbufferStorageMultisample(gl.GL_RENDERBUFFER, self.visual.samples, storage, *self.size)
        elif allocate_rgb(self._driver, buffer, self.visual.samples, *self.size):
            self.padded = True
        self._driver.glFramebufferRenderbuffer(gl.GL_FRAMEBUFFER, attachment, gl.GL_RENDERBUFFER, buffer)

    def add_front(self) -> None:
        self._driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, self.name)
        self._attach(FRONT, self.color)
        self.has_front = True

    def release(self) -> None:
        self._driver.delete("Framebuffers", self.name)
        for buffer in self.buffers.values():
            self._driver.delete("Renderbuffers", buffer)
