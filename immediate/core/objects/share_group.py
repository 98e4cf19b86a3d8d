"""The objects that several contexts can have in common (OpenGL 3.3, appendix D)."""

from __future__ import annotations

from immediate.core.device.queries import Fence
from immediate.core.objects.arrays import Buffer
from immediate.core.objects.names import Objects
from immediate.core.objects.objects import Program, Renderbuffer, Shader
from immediate.core.objects.textures import Parameters


class ShareGroup:
    def __init__(self) -> None:
        self.buffers: Objects[Buffer] = Objects()
        self.samplers: Objects[Parameters] = Objects()
        self.programs: Objects[Shader | Program] = Objects()
        self.renderbuffers: Objects[Renderbuffer] = Objects()
        self.fences: Objects[Fence] = Objects()
