"""Let a moderngl object stand where an old call takes a name."""

from __future__ import annotations

import re
from threading import get_ident
from typing import Any

import moderngl

from immediate.binding.arguments import object_namers
from immediate.binding.c_entry import callees
from immediate.canvas.base import roster
from immediate.canvas.modern.buffers import buffer_name
from immediate.canvas.modern.calls import visit
from immediate.canvas.modern.framebuffers import framebuffer_name
from immediate.canvas.modern.guests import guest_of, is_translated
from immediate.canvas.modern.textures import TARGETS, texture_name
from immediate.canvas.modern.twins import is_released, name_in, share_of
from immediate.core.state.context import current
from immediate.errors import leniency

# By class: the calls that take such an object, and what gives it a name.
_KINDS: dict[type, tuple[re.Pattern[str], Any]] = {
    **dict.fromkeys(TARGETS, (re.compile("gl(Bind|Delete|Is|Framebuffer)Texture"), texture_name)),
    moderngl.Buffer: (re.compile("gl(Bind|Delete|Is|Tex)Buffer"), buffer_name),
    moderngl.Framebuffer: (re.compile("gl(Bind|Delete|Is)Framebuffer"), framebuffer_name),
}


def _name_of(modern: Any) -> int:
    takers, name_for = _KINDS[type(modern)]
    kind = f"moderngl {type(modern).__name__}"
    if not takers.match(leniency.running()):
        raise TypeError(f"expected a number, not a {kind}")
    if is_released(modern):
        raise ValueError(f"the {kind} has been released")
    context, canvas = current(), roster.current()
    assert canvas
    if is_translated(modern.ctx) and (callee := callees.get(get_ident())) and callee.group is context.group:
        return int(modern.glo)
    guest = guest_of(modern) or canvas._guest_for(modern.ctx)
    is_shared = name_for is not framebuffer_name and guest and guest.context_in(context.group)
    if not guest or not (canvas in guest.canvases or is_shared):
        raise ValueError(
            f"the {kind} belongs to another context; make it with the one that this canvas's modern() gives"
        )
    named = context.group.textures if name_for is texture_name else context.group.buffers
    if name_for is framebuffer_name or (name := name_in(named, modern)) is None:
        if canvas not in guest.canvases:
            canvas = next(each for each in roster.open[:] if each._context is guest.context_in(context.group))
        name = visit(guest, canvas, name_for, guest, canvas._take(), modern)
    if context.compiling is not None and (share := share_of(modern)):
        context.compiling.claims += share.names
    return int(name)


object_namers.update(dict.fromkeys(_KINDS, _name_of))
