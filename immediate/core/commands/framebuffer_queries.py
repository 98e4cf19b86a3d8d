"""Describing what is attached to a framebuffer (OpenGL 3.3, section 6.1.11)."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from immediate.binding.annotations import GLenum
from immediate.binding.answers import answer_from
from immediate.binding.arguments import Data
from immediate.core.commands.framebuffer_objects import attachment_points, framebuffer_binding
from immediate.core.commands.framebuffer_state import bound_to, component_bits
from immediate.core.commands.rules import command, one_of
from immediate.core.device.framebuffer_objects import ALL_LAYERS
from immediate.core.device.target import BACK
from immediate.core.device.textures import CUBE_FACES
from immediate.core.objects.framebuffers import Attachment
from immediate.core.objects.textures import Texture
from immediate.core.state.context import Context, current
from immediate.errors import invalid_operation
from immediate.generated import constants as gl

_CANVAS_POINTS = {gl.GL_DEPTH: gl.GL_DEPTH_ATTACHMENT, gl.GL_STENCIL: gl.GL_STENCIL_ATTACHMENT}
_CANVAS_POINTS |= {gl.GL_FRONT_LEFT: BACK, gl.GL_BACK_LEFT: BACK}  # Both have the same format.


def _identity(attachment: Attachment | None) -> object:
    return attachment and (attachment.holder, attachment.face, attachment.level, attachment.layer)


def _describe_image(binding: int, point: int) -> dict[int, Callable[[], float]]:
    describe = functools.partial(current().backend.framebuffer.describe, binding, point)
    kinds = (gl.GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, gl.GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING)
    table: dict[int, Callable[[], float]] = {name: functools.partial(describe, name) for name in kinds}
    for part in ("RED", "GREEN", "BLUE", "ALPHA", "DEPTH", "STENCIL"):
        table[getattr(gl, f"GL_FRAMEBUFFER_ATTACHMENT_{part}_SIZE")] = functools.partial(
            component_bits, current(), binding, part, point
        )
    return table


@command(listed=False)
def glGetFramebufferAttachmentParameteriv(
    context: Context, target: GLenum, attachment: GLenum, pname: GLenum, params: Data = None
) -> Any:
    """Describe what is attached to the bound framebuffer."""
    binding = framebuffer_binding(target)
    kind, name = gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME
    if not bound_to(context, binding).name:
        point = _CANVAS_POINTS[one_of(attachment, _CANVAS_POINTS, "a buffer of the canvas, such as GL_BACK_LEFT")]
        table = _describe_image(binding, point) | {kind: lambda: gl.GL_FRAMEBUFFER_DEFAULT}
        return answer_from(table, pname, "a parameter of the canvas's buffers", params)
    points = attachment_points(attachment)
    found, *others = map(bound_to(context, binding).attachments.get, points)
    if others and _identity(others[0]) != _identity(found):
        raise invalid_operation("the depth and stencil attachments differ")
    if not found:
        if pname not in (kind, name):
            raise invalid_operation("nothing is attached there")
        return answer_from({pname: lambda: 0}, pname, "", params)
    table = _describe_image(binding, points[0]) | {kind: lambda: gl.GL_RENDERBUFFER, name: lambda: found.holder.name}
    if isinstance(found.holder, Texture):
        table |= {
            kind: lambda: gl.GL_TEXTURE,
            gl.GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL: lambda: found.level,
            gl.GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE: lambda: found.face * (found.face in CUBE_FACES),
            gl.GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER: lambda: max(found.layer, 0),
            gl.GL_FRAMEBUFFER_ATTACHMENT_LAYERED: lambda: found.layer == ALL_LAYERS,
        }
    return answer_from(table, pname, "a parameter of this attachment", params)
