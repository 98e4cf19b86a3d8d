"""The pixels that a canvas draws on: its own target, or whatever framebuffer its host has bound."""

from __future__ import annotations

import ctypes

import numpy as np

from immediate import constants as gl
from immediate.arguments import Array
from immediate.backend import raster
from immediate.backend.driver import Driver
from immediate.backend.raster import Raster, Setting
from immediate.backend.renderer import Renderer
from immediate.backend.session import Session
from immediate.backend.target import Target
from immediate.errors import invalid_operation

# By pixel format: the buffer's bit, and the type and channels in which it is read.
_BUFFERS = {
    gl.GL_RGBA: (gl.GL_COLOR_BUFFER_BIT, gl.GL_UNSIGNED_BYTE, np.uint8, 4),
    gl.GL_DEPTH_COMPONENT: (gl.GL_DEPTH_BUFFER_BIT, gl.GL_FLOAT, np.float32, 1),
    gl.GL_STENCIL_INDEX: (gl.GL_STENCIL_BUFFER_BIT, gl.GL_UNSIGNED_BYTE, np.uint8, 1),
}
# By glGet name: the attachment in a framebuffer object, the same in a window, and the size to ask for.
_COLOR = (gl.GL_COLOR_ATTACHMENT0, gl.GL_BACK_LEFT)
BITS = {
    gl.GL_RED_BITS: (*_COLOR, gl.GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE),
    gl.GL_GREEN_BITS: (*_COLOR, gl.GL_FRAMEBUFFER_ATTACHMENT_GREEN_SIZE),
    gl.GL_BLUE_BITS: (*_COLOR, gl.GL_FRAMEBUFFER_ATTACHMENT_BLUE_SIZE),
    gl.GL_ALPHA_BITS: (*_COLOR, gl.GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE),
    gl.GL_DEPTH_BITS: (gl.GL_DEPTH_ATTACHMENT, gl.GL_DEPTH, gl.GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE),
    gl.GL_STENCIL_BITS: (gl.GL_STENCIL_ATTACHMENT, gl.GL_STENCIL, gl.GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE),
}


class Framebuffer:
    def __init__(self, session: Session, renderer: Renderer) -> None:
        self._session = session
        self._renderer = renderer
        self.target: Target | None = None

    def allocate(self, width: int, height: int, samples: int) -> None:
        """Draw into a new, cleared target from now on."""
        with self._session as driver:
            earlier, self.target = self.target, Target(driver, width, height, samples)
            if earlier:
                earlier.release()
            self._unmask(driver)
            driver.glClearColor(0, 0, 0, 0)
            driver.glClearDepth(1)
            driver.glClearStencil(0)
            driver.glClear(gl.GL_COLOR_BUFFER_BIT | gl.GL_DEPTH_BUFFER_BIT | gl.GL_STENCIL_BUFFER_BIT)

    def _unmask(self, driver: Driver) -> None:
        driver.glDisable(gl.GL_SCISSOR_TEST)
        driver.glColorMask(1, 1, 1, 1)
        driver.glDepthMask(1)
        driver.glStencilMaskSeparate(gl.GL_FRONT, 0xFF)
        self._renderer.forget()

    def clear(self, mask: int, state: Raster, values: tuple[Setting, ...]) -> None:
        with self._session as driver:
            self._renderer.set_raster(state.native)
            raster.apply(driver, values)
            driver.glClear(mask)

    def read(self, x: int, y: int, width: int, height: int, format: int = gl.GL_RGBA) -> Array:
        """Return (height, width, channels) values, bottom row first. Pixels outside the buffer are 0."""
        bit, pixel_type, dtype, channels = _BUFFERS[format]
        pixels = np.zeros((height, width, channels), dtype)
        if format != gl.GL_RGBA and not self.bits(
            gl.GL_STENCIL_BITS if format == gl.GL_STENCIL_INDEX else gl.GL_DEPTH_BITS
        ):
            raise invalid_operation("the framebuffer has no such buffer to read")
        if not pixels.size or x + width <= 0 or y + height <= 0:
            return pixels
        with self._session as driver:
            source = driver.integer(gl.GL_DRAW_FRAMEBUFFER_BINDING)
            resolved = self._resolve(driver, source, x + width, y + height, bit)
            driver.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, resolved.name if resolved else source)
            driver.glReadPixels(x, y, width, height, format, pixel_type, pixels.ctypes.data)
            if resolved:
                resolved.release()
        return pixels

    def _resolve(self, driver: Driver, source: int, width: int, height: int, bit: int) -> Target | None:
        """Copy a multisampled framebuffer object, which can be neither read nor scaled, into a plain one."""
        if not source or not driver.integer(gl.GL_SAMPLE_BUFFERS):
            return None
        if self.target:
            width, height = min(width, self.target.size[0]), min(height, self.target.size[1])
        resolved = Target(driver, width, height)
        self._blit(driver, source, resolved.name, width, height, bit)
        driver.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, source)
        return resolved

    def _blit(self, driver: Driver, source: int, destination: int, width: int, height: int, bit: int) -> None:
        self._unmask(driver)
        driver.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, source)
        driver.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, destination)
        driver.glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, bit, gl.GL_NEAREST)

    def present(self) -> None:
        """Copy the target to the window's back buffer."""
        assert self.target
        with self._session as driver:
            resolved = self._resolve(driver, self.target.name, *self.target.size, gl.GL_COLOR_BUFFER_BIT)
            self._blit(driver, (resolved or self.target).name, 0, *self.target.size, gl.GL_COLOR_BUFFER_BIT)
            driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, self.target.name)
            if resolved:
                resolved.release()

    def bits(self, enum: int) -> int:
        """Answer one of the queries in BITS."""
        in_object, in_window, size = BITS[enum]
        value = ctypes.c_int()
        with self._session as driver:
            attachment = in_object if driver.integer(gl.GL_DRAW_FRAMEBUFFER_BINDING) else in_window
            for query in (gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, size):
                driver.glGetFramebufferAttachmentParameteriv(
                    gl.GL_DRAW_FRAMEBUFFER, attachment, query, ctypes.byref(value)
                )
                if not value.value:
                    break
        return value.value
