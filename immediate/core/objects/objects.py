"""The objects and stores of a context that the hot path never looks into."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from immediate.binding.arguments import Array, Memory, converted
from immediate.core.device.executables import Executable
from immediate.core.device.linker import Linkage
from immediate.core.device.queries import Fence, Query
from immediate.core.objects.arrays import Buffer, BufferRange
from immediate.core.objects.names import Objects
from immediate.core.objects.repeats import Repeats
from immediate.core.objects.textures import Parameters, Texture
from immediate.core.pixels.texture_formats import RENDERBUFFER_FORMATS, Format
from immediate.generated import constants as gl
from immediate.glsl.layout import FEEDBACK_BUFFERS, UNIFORM_BUFFERS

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


class Map(NamedTuple):
    """An evaluator."""

    domain: tuple[float, ...]
    points: Array  # (u order, components), or (u order, v order, components).


@dataclass(eq=False, repr=False)
class Output:
    """The buffer of selection or feedback mode. `count` runs on past its end."""

    count: int = 0
    _memory: Memory | None = None
    _values: Array | None = None

    def use(self, memory: Memory, size: int, dtype: str) -> None:
        self._values, self._memory = memory.view(4 * size).view(dtype), memory

    @property
    def values(self) -> Array | None:
        """An array that the program has resized since has no room."""
        return np.empty(0, np.uint32) if self._memory and self._memory.has_moved() else self._values

    @property
    def overflowed(self) -> bool:
        return self._values is not None and self.count > len(self._values)

    def write(self, values: Array) -> None:
        if (buffer := self.values) is not None:
            room = buffer[self.count : self.count + len(values)]
            room[:] = converted(values[: len(room)], room.dtype)
        self.count += len(values)


@dataclass(eq=False, repr=False)
class SelectState(Output):
    names: list[int] = field(default_factory=list)
    depths: tuple[float, float] | None = None  # Of the hits since the names last changed.
    records: int = 0


@dataclass(eq=False, repr=False)
class Feedback(Output):
    type: int = gl.GL_2D


class Stores:
    def __init__(self) -> None:
        self.buffers: Objects[Buffer] = Objects()
        self.buffer_bindings: dict[int, Buffer | None] = dict.fromkeys(BUFFER_BINDINGS)
        self.buffer_ranges: dict[int, list[BufferRange | None]] = {
            gl.GL_UNIFORM_BUFFER: [None] * UNIFORM_BUFFERS,
            gl.GL_TRANSFORM_FEEDBACK_BUFFER: [None] * FEEDBACK_BUFFERS,
        }
        self.last_mapped: Array | None = None  # It outlives its buffer, since the program has its bare address.
        self.repeats = Repeats()
        self.ignored_calls = 0  # Of display lists that are nested too deeply: see core/operations.py.
        self.dropped_lists: list[Any] = []  # Recordings of cached functions, whose static buffers are yet to be freed.
        self.samplers: Objects[Parameters] = Objects()
        self.programs: Objects[Shader | Program] = Objects()
        self.renderbuffers: Objects[Renderbuffer] = Objects()
        self.renderbuffer: Renderbuffer | None = None
        self.framebuffers: Objects[Framebuffer] = Objects()
        self.canvas = self.drawn = self.read = Framebuffer(0, 0, [gl.GL_BACK], gl.GL_BACK)
        self.queries: Objects[Query] = Objects()
        self.active_queries: dict[int, int] = {}  # The name of each, by target.
        self.condition = 0  # The query of glBeginConditionalRender.
        self.fences: Objects[Fence] = Objects()
        self.proxies: dict[int, Texture] = {}
        self.pixel_maps: dict[int, Array] = dict.fromkeys(
            range(gl.GL_PIXEL_MAP_I_TO_I, gl.GL_PIXEL_MAP_A_TO_A + 1), np.zeros(1, np.float32)
        )
        self.maps: dict[int, Map] = {}
        self.selection = SelectState()
        self.feedback = Feedback()
        self.locked = (0, 0)  # The first and count of glLockArraysEXT.
        self.picture = 0  # The driver's texture for pixel rectangles.
        self.accumulation: tuple[tuple[int, int], int, int] | None = None  # Its size, framebuffer and texture.
