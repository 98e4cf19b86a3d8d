"""Buffers that both sides use. moderngl's buffer is the old one's mirror.

Old draws are checked against bytes in ordinary memory, so what moderngl writes is read back into those.
"""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from immediate.canvas.modern.guests import Guest
from immediate.canvas.modern.twins import Claim, Share, Twin, give_name, is_released, name_in, share_of, twins_in
from immediate.core.draw.mirrors import Mirror, mirror_in, updated_mirror
from immediate.core.objects.arrays import Buffer
from immediate.core.objects.share_group import ShareGroup
from immediate.core.state.context import Context
from immediate.errors import CanvasError
from immediate.generated import constants as gl


class BufferTwin(Twin):
    def __init__(
        self, guest: Guest, group: ShareGroup, old: Buffer, modern: Any, mirror: Mirror, for_old: bool
    ) -> None:
        super().__init__(guest, old, modern, for_old)
        self._group, self.mirror = group, mirror

    def follow_old(self) -> None:
        old, modern, context = self.old(), self.modern(), self.guest.context_in(self._group)
        if old is None or context is None or is_released(modern):
            return
        self.mirror.garbage = context.backend.arrays.garbage
        updated_mirror(context, old, self.mirror)
        if modern.size != old.size:
            modern.mglo, modern._size, _ = self.guest.ctx.mglo.external_buffer(modern.glo, old.size)
        for twin in modern._share.twins:  # Each subwindow has an old buffer of its own.
            if twin is not self:
                twin.follow_modern()

    def follow_modern(self, start: int = 0, size: int = -1) -> None:
        old, modern, context = self.old(), self.modern(), self.guest.context_in(self._group)
        if old is None or context is None:
            return
        if old.size != modern.size:
            context.last_mapped = old.data if old.mapped else context.last_mapped
            old.take(np.zeros(modern.size, np.uint8))
            old.mapped, start, size = False, 0, -1
        size = old.size - start if size < 0 else size
        if size:
            modern.mglo.read_into(old.data, size, start, start)
        old.changed(start, start + size)
        self.mirror.generation, self.mirror.garbage = old.generation, context.backend.arrays.garbage
        updated_mirror(context, old, self.mirror)
        self.guest.outdated.pop(self, None)
        if old.sampled:
            context.objects_changed()


def _claim(guest: Guest, group: ShareGroup, name: int, delete: Any) -> Claim:
    return Claim(guest, delete, functools.partial(group.storage.discard, [("Buffers", name)]))


def modern_buffer(guest: Guest, context: Context, old: Buffer) -> Any:
    """Return an old buffer as a moderngl object."""
    if twins := twins_in(guest, old):
        return twins[0].modern()
    guest.check_crossing()
    if not 0 < old.size < 1 << 31:
        raise CanvasError(
            f"buffer {old.name} holds {old.size} bytes, but moderngl needs at least 1 byte and less than 2 GB; "
            "call glBufferData first"
        )
    earlier = next((twin for twin in old.twins or () if twin.guest is guest), None)
    mirror = updated_mirror(context, old, earlier and earlier.mirror)
    name, mirror.lease.garbage = mirror.lease.name, []  # From now on the claim deletes it.
    context.scope.driver.owned.discard(("Buffers", name))
    modern = guest.ctx.external_buffer(name, old.size)
    delete = functools.partial(guest.driver.delete, "Buffers", name)
    modern._share = Share(earlier.claim if earlier else _claim(guest, context.group, name, delete))
    BufferTwin(guest, context.group, old, modern, mirror, True)
    return modern


def buffer_name(guest: Guest, context: Context, modern: Any) -> int:
    """Return the old name of a moderngl buffer."""
    group = context.group
    if (name := name_in(group.buffers, modern)) is not None:
        return name
    guest.check_crossing()
    old = Buffer(group.buffers.names.reserve(1)[0])
    old.usage = gl.GL_DYNAMIC_DRAW if modern.dynamic else gl.GL_STATIC_DRAW
    modern._share = share_of(modern) or Share(_claim(guest, group, modern.glo, modern.mglo.release))
    BufferTwin(guest, group, old, modern, mirror_in(context.backend.arrays, modern.glo), False).follow_modern()
    return give_name(guest, group.buffers, old, modern, lambda found: group.unname_buffer(found.name))
