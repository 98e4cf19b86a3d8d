"""The objects that several contexts can have in common (OpenGL 3.3, appendix D)."""

from __future__ import annotations

from immediate.core.device.shared import SharedStorage
from immediate.core.objects.arrays import Buffer
from immediate.core.objects.names import Objects
from immediate.core.objects.objects import Program, Renderbuffer, Shader
from immediate.core.objects.textures import Parameters


class ShareGroup:
    """Needs no native context, and keeps its objects while it has no members. Those that join must share natively."""

    def __init__(self) -> None:
        self.storage = SharedStorage()
        self.shared = False  # It has had several members at once.
        self.members: tuple[object, ...] = ()
        self.buffers: Objects[Buffer] = Objects()
        self.samplers: Objects[Parameters] = Objects()
        self.programs: Objects[Shader | Program] = Objects()
        self.renderbuffers: Objects[Renderbuffer] = Objects()
        self.fences: Objects[int] = Objects()  # The driver's own.

    def join(self, member: object) -> None:
        self.shared |= bool(self.members)
        self.members += (member,)

    def leave(self, member: object) -> None:
        self.members = tuple(each for each in self.members if each is not member)
