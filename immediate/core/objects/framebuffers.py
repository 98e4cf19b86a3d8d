"""Framebuffer objects, and the images that can be attached to them (ARB_framebuffer_object)."""

from typing import Any

import cython

from immediate.core.device.driver import Handle
from immediate.core.formats.texture_formats import RENDERBUFFER_FORMATS
from immediate.core.objects.textures import Image, Texture, new_image
from immediate.generated import constants as gl


@cython.final
@cython.cclass
class Renderbuffer:
    name: cython.longlong
    storage: cython.uint
    image: Image
    padded: cython.bint  # See device/target.py.

    def __init__(self, name: cython.longlong, storage: cython.uint) -> None:
        self.name, self.storage, self.padded = name, storage, False
        self.image = new_image(0, 0, 1, gl.GL_RGBA, RENDERBUFFER_FORMATS[gl.GL_RGBA], 0)

    def give_up_storage(self) -> Handle:
        storage, self.storage = self.storage, 0
        return "Renderbuffers", storage


@cython.final
@cython.cclass
class Attachment:
    holder: Any  # A Texture or a Renderbuffer.
    face: cython.int
    level: cython.int
    layer: cython.int  # Or ALL_LAYERS.

    def __init__(self, holder: Texture | Renderbuffer, face: cython.int, level: cython.int, layer: cython.int) -> None:
        self.holder, self.face, self.level, self.layer = holder, face, level, layer

    @cython.ccall
    def image(self) -> Image | None:
        if isinstance(self.holder, Texture):
            return cython.cast(Texture, self.holder).images.get((self.face, self.level))
        return cython.cast(Renderbuffer, self.holder).image


@cython.final
@cython.cclass
class Framebuffer:
    """A framebuffer object, or the canvas as number 0."""

    __weakref__: Any
    name: cython.longlong
    storage: cython.uint
    draw_buffers: list[int]
    read_buffer: cython.longlong
    attachments: dict[int, Attachment]
    status: cython.int  # Kept up to date while it is bound.
    twins: list[Any] | None  # What moderngl has of it: see canvas/modern/twins.py.

    def __init__(self, name: cython.longlong, storage: cython.uint, buffer: cython.int) -> None:
        self.name, self.storage, self.draw_buffers, self.read_buffer = name, storage, [buffer], buffer
        self.attachments, self.status, self.twins = {}, gl.GL_FRAMEBUFFER_COMPLETE, None

    @cython.cfunc
    def holds(self, holder: Texture | Renderbuffer) -> cython.bint:
        attachment: Attachment
        for attachment in list(self.attachments.values()) if self.attachments else ():  # Any thread may ask.
            if attachment.holder is holder:
                return True
        return False

    @cython.ccall
    def image_at(self, point: Any) -> Image | None:
        attachment: Attachment | None = self.attachments.get(point)
        return None if attachment is None else attachment.image()
