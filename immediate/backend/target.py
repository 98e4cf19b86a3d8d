"""An off-screen framebuffer with RGBA8 colour, 24-bit depth and 8-bit stencil."""

from __future__ import annotations

from immediate import constants as gl
from immediate.backend.driver import Driver
from immediate.errors import CanvasError

_ATTACHMENTS = ((gl.GL_COLOR_ATTACHMENT0, gl.GL_RGBA8), (gl.GL_DEPTH_STENCIL_ATTACHMENT, gl.GL_DEPTH24_STENCIL8))


class Target:
    """Making one binds it."""

    def __init__(self, driver: Driver, width: int, height: int, samples: int = 0) -> None:
        largest, most = driver.integer(gl.GL_MAX_RENDERBUFFER_SIZE), driver.integer(gl.GL_MAX_SAMPLES)
        if max(width, height) > largest:
            raise CanvasError(f"{width} x {height} is too large: this driver allows {largest} pixels a side")
        if samples > most:
            raise CanvasError(f"{samples} samples are too many: this driver allows {most}")
        self._driver = driver
        self.size = (width, height)
        self.name = driver.generate("Framebuffers")
        self._buffers = [driver.generate("Renderbuffers") for _ in _ATTACHMENTS]
        driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, self.name)
        for buffer, (attachment, storage) in zip(self._buffers, _ATTACHMENTS, strict=True):
            driver.glBindRenderbuffer(gl.GL_RENDERBUFFER, buffer)
            driver.glRenderbufferStorageMultisample(gl.GL_RENDERBUFFER, samples, storage, width, height)
            driver.glFramebufferRenderbuffer(gl.GL_FRAMEBUFFER, attachment, gl.GL_RENDERBUFFER, buffer)
        if driver.glCheckFramebufferStatus(gl.GL_FRAMEBUFFER) != gl.GL_FRAMEBUFFER_COMPLETE:
            self.release()
            raise CanvasError(f"the driver could not allocate {width} x {height} pixels with {samples} samples")

    def release(self) -> None:
        self._driver.delete("Framebuffers", self.name)
        for buffer in self._buffers:
            self._driver.delete("Renderbuffers", buffer)
