"""The objects that the hot path never looks into."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from immediate.core.device.driver import Handle
from immediate.core.device.executables import Executable
from immediate.core.device.linker import Linkage
from immediate.core.objects.textures import Texture
from immediate.core.pixels.texture_formats import RENDERBUFFER_FORMATS, Format
from immediate.generated import constants as gl

if TYPE_CHECKING:
    from immediate.glsl.translator import Translation

# The glGet name of each buffer target's binding. That of GL_ELEMENT_ARRAY_BUFFER belongs to the vertex array object.
BUFFER_BINDINGS = {
    **{
        getattr(gl, f"GL_{stem}_BUFFER"): getattr(gl, f"GL_{stem}_BUFFER_BINDING")
        for stem in ("ARRAY", "PIXEL_PACK", "PIXEL_UNPACK", "UNIFORM", "TRANSFORM_FEEDBACK")
    },
    **{target: target for target in (gl.GL_COPY_READ_BUFFER, gl.GL_COPY_WRITE_BUFFER, gl.GL_TEXTURE_BUFFER)},
}


@dataclass(eq=False, repr=False)
class Shader:
    name: int
    stage: int
    source: str = ""
    compiled: Translation | None = None
    attached_to: set[int] = field(default_factory=set)  # The names of programs.
    log: str = ""
    deleted: bool = False


@dataclass(eq=False, repr=False)
class Program:
    name: int
    shaders: list[Shader] = field(default_factory=list)
    linkage: Linkage = field(default_factory=Linkage)  # For the next link.
    executable: Executable | None = None  # From the last link, if that succeeded.
    validated: bool = False
    log: str = ""
    deleted: bool = False


@dataclass(eq=False, repr=False)
class Renderbuffer:
    name: int
    storage: int
    size: tuple[int, ...] = (0, 0)
    internal_format: int = gl.GL_RGBA

    @property
    def format(self) -> Format:
        return RENDERBUFFER_FORMATS[self.internal_format]

    def give_up_storage(self) -> Handle:
        storage, self.storage = self.storage, 0
        return "Renderbuffers", storage


class Attachment(NamedTuple):
    holder: Texture | Renderbuffer
    face: int = 0
    level: int = 0
    layer: int | None = 0  # None for all of them.

    def shape(self) -> tuple[tuple[int, ...], Format] | None:
        """Return the size and format of the image, if there is one."""
        image = self.holder.images.get((self.face, self.level)) if isinstance(self.holder, Texture) else self.holder
        return (image.size, image.format) if image else None


@dataclass(eq=False, repr=False)
class Framebuffer:
    """A framebuffer object, or the canvas as number 0."""

    name: int
    storage: int
    draw_buffers: list[int]
    read_buffer: int
    attachments: dict[int, Attachment] = field(default_factory=dict)
    status: int = gl.GL_FRAMEBUFFER_COMPLETE  # Kept up to date while it is bound.
