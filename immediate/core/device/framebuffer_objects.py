"""A program's framebuffer objects and renderbuffers in the driver. Edits go to a framebuffer that is bound."""

from array import array

import cython

from immediate.core.device.embedded.routes import in_own_places
from immediate.core.device.embedded.storage import STORAGE
from immediate.core.device.scope import DriverScope
from immediate.core.device.target import allocate_rgb
from immediate.core.device.texture_targets import dimensions_of
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.memory import address_of

ALL_LAYERS = -1


@cython.final
@cython.cclass
class FramebufferStore:
    scope: DriverScope
    functions: Functions
    draws_rgb: cython.bint  # The driver has shown that it can draw into GL_RGB8.

    def __init__(self, scope: DriverScope) -> None:
        self.scope, self.functions, self.draws_rgb = scope, scope.functions, False

    @cython.ccall
    def create_framebuffer(self) -> cython.uint:
        self.scope.enter()
        try:
            return self.scope.objects.generate("Framebuffers", self.scope.driver.owned)
        finally:
            self.scope.leave()

    @cython.cfunc
    def delete_framebuffer(self, name: cython.uint) -> None:
        self.scope.enter()
        try:
            self.scope.objects.delete("Framebuffers", name)
        finally:
            self.scope.leave()

    @cython.cfunc
    def create_renderbuffer(self) -> cython.uint:
        """Make one that belongs to the share group."""
        self.scope.enter()
        try:
            name: cython.uint = self.scope.objects.generate("Renderbuffers", self.scope.shared.owned)
            self.functions.glBindRenderbuffer(gl.GL_RENDERBUFFER, name)
        finally:
            self.scope.leave()
        return name

    @cython.cfunc
    def allocate(
        self, renderbuffer: cython.uint, samples: cython.int, storage: cython.int, width: cython.int, height: cython.int
    ) -> cython.bint:
        """Say whether it is padded: see target.py."""
        padded: cython.bint = False
        if self.scope.embedded:
            storage = STORAGE[storage].name
        self.scope.enter()
        try:
            self.scope.objects.start_check()
            self.functions.glBindRenderbuffer(gl.GL_RENDERBUFFER, renderbuffer)
            if storage == gl.GL_RGB8 and width and height and not self.draws_rgb:
                padded = allocate_rgb(self.scope.driver, renderbuffer, samples, width, height)
                self.draws_rgb = not padded
                self.scope.on_disturbed()
            else:
                self.functions.glRenderbufferStorageMultisample(gl.GL_RENDERBUFFER, samples, storage, width, height)
            self.scope.objects.end_check("the driver could not allocate the renderbuffer")
        finally:
            self.scope.leave()
        return padded

    def describe(self, renderbuffer: int, name: int) -> int:
        with self.scope as driver:
            driver.glBindRenderbuffer(gl.GL_RENDERBUFFER, renderbuffer)
            return driver.ask("glGetRenderbufferParameteriv", gl.GL_RENDERBUFFER, name)

    @cython.cfunc
    def attach_renderbuffer(self, binding: cython.int, attachment: cython.int, renderbuffer: cython.uint) -> None:
        self.scope.enter()
        try:
            self.functions.glFramebufferRenderbuffer(binding, attachment, gl.GL_RENDERBUFFER, renderbuffer)
        finally:
            self.scope.leave()

    @cython.ccall
    def attach_texture(
        self,
        binding: cython.int,
        attachment: cython.int,
        name: cython.uint,
        face: cython.int,
        level: cython.int,
        layer: cython.int,
    ) -> None:
        face = self.scope.driver_target(face)
        self.scope.enter()
        try:
            if layer == ALL_LAYERS:
                self.functions.glFramebufferTexture(binding, attachment, name, level)
            elif dimensions_of(face) == 3 or face == gl.GL_TEXTURE_1D_ARRAY:
                self.functions.glFramebufferTextureLayer(binding, attachment, name, level, layer)
            elif dimensions_of(face) == 2:
                self.functions.glFramebufferTexture2D(binding, attachment, face, name, level)
            else:
                self.functions.glFramebufferTexture1D(binding, attachment, face, name, level)
        finally:
            self.scope.leave()

    @cython.cfunc
    def set_draw_buffers(self, attachments: list[int]) -> None:
        if self.scope.embedded:
            attachments = in_own_places(attachments)
        words = array("I", attachments).tobytes()
        self.scope.enter()
        try:
            self.functions.glDrawBuffers(len(attachments), address_of(words))
        finally:
            self.scope.leave()

    @cython.cfunc
    def set_read_buffer(self, attachment: cython.int) -> None:
        self.scope.enter()
        try:
            self.functions.glReadBuffer(attachment)
        finally:
            self.scope.leave()
