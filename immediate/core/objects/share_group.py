"""The objects that several contexts can have in common, and how long they live (OpenGL 3.3, appendix D)."""

from __future__ import annotations

import threading
from contextlib import AbstractContextManager
from typing import Any, Protocol

from immediate.core.device.backend import Backend
from immediate.core.device.executables import Executable
from immediate.core.device.shared import SharedStorage
from immediate.core.objects.arrays import Buffer
from immediate.core.objects.assembly_programs import AssemblyProgram
from immediate.core.objects.framebuffers import Renderbuffer
from immediate.core.objects.lists import DisplayList
from immediate.core.objects.names import NoLock, Objects, SomeObject
from immediate.core.objects.objects import Program, Shader
from immediate.core.objects.parameterized import SamplerObject
from immediate.core.objects.textures import Texture


class Member(Protocol):
    """What a group asks of a context, from any thread."""

    backend: Backend
    has_had_peers: int

    def hear_of_deletion(self, named: Objects[Any], name: int, deleted: object) -> None: ...

    def uses(self, holder: Texture | Renderbuffer) -> bool: ...

    def program_in_use(self) -> tuple[int, Executable | None]: ...


class ShareGroup:
    """Needs no native context, and keeps its objects while it has no members. Those that join must share natively."""

    def __init__(self) -> None:
        self.storage = SharedStorage()
        self.members: tuple[Member, ...] = ()
        self.shared = False  # It has had several members at once, and so has a lock.
        self.lock: AbstractContextManager[object] = NoLock()
        self._lock = threading.RLock()
        self.buffers: Objects[Buffer] = Objects()
        self.textures: Objects[Texture] = Objects()
        self.lists: Objects[DisplayList] = Objects()
        self.samplers: Objects[SamplerObject] = Objects()
        self.programs: Objects[Shader | Program] = Objects()
        self.assembly_programs: Objects[AssemblyProgram] = Objects()
        self.renderbuffers: Objects[Renderbuffer] = Objects()
        self.fences: Objects[int] = Objects()  # The driver's own.

    def join(self, member: Member) -> None:
        with self._lock:
            if self.members:
                self.shared, self.lock = True, self._lock
                for objects in vars(self).values():
                    if isinstance(objects, Objects):
                        objects.names.lock = self._lock
            self.members += (member,)
            for each in self.members:
                each.has_had_peers = self.shared

    def is_empty(self) -> bool:
        return not any(objects for objects in vars(self).values() if isinstance(objects, Objects))

    def leave(self, member: Member) -> None:
        with self._lock:
            self.members = tuple(each for each in self.members if each is not member)
        self.stop_using(*member.program_in_use())

    def delete(self, named: Objects[SomeObject], name: int) -> SomeObject | None:
        """Free the name of a texture, sampler or list, and return the object. Members that use it keep it."""
        with self.lock:
            if (deleted := named.pop(name, None)) is not None:
                for member in self.members:
                    member.hear_of_deletion(named, name, deleted)
        return deleted

    def unname_buffer(self, name: int) -> Buffer | None:
        buffer: Buffer | None = self.buffers.pop(name, None)
        if buffer is not None:
            buffer.deleted = True
        return buffer

    def collect(self, holder: Texture | Renderbuffer) -> None:
        """Give up the driver's storage for an object, if it has been deleted and no member uses it."""
        named = self.textures if isinstance(holder, Texture) else self.renderbuffers
        with self.lock:
            deleted = holder.name and holder.storage and named.get(holder.name) is not holder
            for member in self.members:
                deleted = deleted and not member.uses(holder)
            if deleted:
                self.storage.discard([holder.give_up_storage()])

    def retire(self, executable: Executable | None) -> None:
        """Let the variants go of an executable that no program has, unless a member still draws with it."""
        if executable and all(member.program_in_use()[1] is not executable for member in self.members):
            for member in self.members:
                member.backend.retire(executable)

    def stop_using(self, name: int, executable: Executable | None) -> None:
        """Hear that a member has gone over to another program, or to another link of this one."""
        if isinstance(program := self.programs.get(name), Program):
            if program.executable is not executable:
                self.retire(executable)
            self.collect_program(program)

    def collect_program(self, found: Shader | Program) -> None:
        """Finish deleting a program that is no longer in use, or a shader that is no longer attached."""
        with self.lock:
            if not found.deleted or self.programs.get(found.name) is not found:
                return
            if isinstance(found, Shader):
                if not found.attached_to:
                    del self.programs[found.name]
            elif all(member.program_in_use()[0] != found.name for member in self.members):
                self.retire(found.executable)
                del self.programs[found.name]
                for shader in found.shaders:
                    shader.attached_to.discard(found.name)
                    self.collect_program(shader)
