"""The objects that the hot path never looks into."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from immediate.core.device.executables import Executable
from immediate.core.device.linker import Linkage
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


@dataclass(eq=False, repr=False, slots=True)
class Program:
    name: int
    shaders: list[Shader] = field(default_factory=list)
    linkage: Linkage = field(default_factory=Linkage)  # For the next link.
    executable: Executable | None = None  # From the last link, if that succeeded.
    validated: bool = False
    log: str = ""
    deleted: bool = False
