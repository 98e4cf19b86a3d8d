"""A program's framebuffer objects and renderbuffers in the driver. Edits go to a framebuffer that is bound."""

from __future__ import annotations

from collections.abc import Sequence

from immediate.core.device.framebuffer import set_draw_buffers
from immediate.core.device.scope import DriverScope
from immediate.core.device.textures import Level, dimensions
from immediate.generated import constants as gl


class FramebufferStore:
    def __init__(self, scope: DriverScope) -> None:
        self._scope = scope

    def create_framebuffer(self) -> int:
        with self._scope as driver:
            return driver.generate("Framebuffers")

    def delete_framebuffer(self, name: int) -> None:
        with self._scope as driver:
            driver.delete("Framebuffers", name)

    def create_renderbuffer(self) -> int:
        """Make one that belongs to the share group."""
        with self._scope as driver:
            name = driver.generate("Renderbuffers")
            driver.glBindRenderbuffer(gl.GL_RENDERBUFFER, name)
        self._scope.shared.adopt(driver, ("Renderbuffers", name))
        return name

    def allocate(self, renderbuffer: int, samples: int, storage: int, width: int, height: int) -> None:
        with self._scope as driver, driver.checked("the driver could not allocate the renderbuffer"):
            driver.glBindRenderbuffer(gl.GL_RENDERBUFFER, renderbuffer)
            driver.glRenderbufferStorageMultisample(gl.GL_RENDERBUFFER, samples, storage, width, height)

    def describe(self, renderbuffer: int, name: int) -> int:
        with self._scope as driver:
            driver.glBindRenderbuffer(gl.GL_RENDERBUFFER, renderbuffer)
            return driver.ask("glGetRenderbufferParameteriv", gl.GL_RENDERBUFFER, name)

    def attach_renderbuffer(self, binding: int, attachment: int, renderbuffer: int) -> None:
        with self._scope as driver:
            driver.glFramebufferRenderbuffer(binding, attachment, gl.GL_RENDERBUFFER, renderbuffer)

    def attach_texture(self, binding: int, attachment: int, level: Level, layer: int | None) -> None:
        """Attach one layer of a level, or with None, all of them."""
        count = dimensions(level.face)
        with self._scope as driver:
            if layer is None:
                driver.glFramebufferTexture(binding, attachment, level.name, level.number)
            elif count == 3 or level.face == gl.GL_TEXTURE_1D_ARRAY:
                driver.glFramebufferTextureLayer(binding, attachment, level.name, level.number, layer)
            else:
                getattr(driver, f"glFramebufferTexture{count}D")(
                    binding, attachment, level.face, level.name, level.number
                )

    def set_draw_buffers(self, attachments: Sequence[int]) -> None:
        with self._scope as driver:
            set_draw_buffers(driver, attachments)

    def set_read_buffer(self, attachment: int) -> None:
        with self._scope as driver:
            driver.glReadBuffer(attachment)

    def status(self, binding: int) -> int:
        with self._scope as driver:
            return int(driver.glCheckFramebufferStatus(binding))
