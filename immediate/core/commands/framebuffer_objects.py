"""Framebuffer objects (ARB_framebuffer_object). As in the EXT version, any name may be bound."""

from __future__ import annotations

import functools
from collections.abc import Callable, Container
from typing import Any

from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.binding.answers import answer_from
from immediate.binding.arguments import Data
from immediate.core.commands.color_buffers import ANY_COLOR_ATTACHMENT, COLOR_ATTACHMENTS
from immediate.core.commands.framebuffer_state import bits, bound_to, check_complete, refresh_framebuffers
from immediate.core.commands.renderbuffers import check_renderbuffer_target
from immediate.core.commands.rules import command, generate_names, one_of, read_names
from immediate.core.commands.texture_levels import FACES, check_level, largest_sides, storage_of
from immediate.core.device.framebuffer import ALL_BITS
from immediate.core.device.target import BACK
from immediate.core.device.textures import CUBE_FACES, dimensions, target_of
from immediate.core.objects.objects import Attachment, Framebuffer
from immediate.core.objects.textures import LAYER_AXES, Texture
from immediate.core.state.context import Context, current
from immediate.errors import enum_name, invalid_operation, invalid_value
from immediate.generated import constants as gl

_TARGETS = (gl.GL_FRAMEBUFFER, gl.GL_DRAW_FRAMEBUFFER, gl.GL_READ_FRAMEBUFFER)
_FLAT = (gl.GL_TEXTURE_2D, gl.GL_TEXTURE_RECTANGLE, gl.GL_TEXTURE_2D_MULTISAMPLE, *CUBE_FACES)
_STACKED = (gl.GL_TEXTURE_3D, *LAYER_AXES)
_POINTS = {
    **{point: (point,) for point in (*COLOR_ATTACHMENTS, gl.GL_DEPTH_ATTACHMENT, gl.GL_STENCIL_ATTACHMENT)},
    gl.GL_DEPTH_STENCIL_ATTACHMENT: (gl.GL_DEPTH_ATTACHMENT, gl.GL_STENCIL_ATTACHMENT),
}
_CANVAS_POINTS = {gl.GL_DEPTH: gl.GL_DEPTH_ATTACHMENT, gl.GL_STENCIL: gl.GL_STENCIL_ATTACHMENT}
_CANVAS_POINTS |= {gl.GL_FRONT_LEFT: BACK, gl.GL_BACK_LEFT: BACK}  # Both have the same format.


def _binding(target: int) -> int:
    one_of(target, _TARGETS, "GL_FRAMEBUFFER, GL_DRAW_FRAMEBUFFER or GL_READ_FRAMEBUFFER")
    return gl.GL_DRAW_FRAMEBUFFER if target == gl.GL_FRAMEBUFFER else target


def _select(drawn: Framebuffer, read: Framebuffer) -> None:
    context = current()
    if (drawn, read) != (context.draw_framebuffer, context.read_framebuffer):
        context.flush()
        context.draw_framebuffer, context.read_framebuffer = drawn, read
        context.backend.framebuffer.select(drawn.storage, read.storage)
        refresh_framebuffers()


@command(listed=False)
def glGenFramebuffers(context: Context, n: Integer, framebuffers: Data = None) -> Any:
    """Return `n` unused names for framebuffers."""
    return generate_names(context.framebuffers.names, n, framebuffers)


@command(listed=False)
def glBindFramebuffer(context: Context, target: GLenum, framebuffer: Unsigned) -> None:
    """Choose the framebuffer to draw into, read from, or both. Number 0 is the canvas."""
    _binding(target)
    if framebuffer and framebuffer not in context.framebuffers:
        storage, first = context.backend.framebuffer_objects.create_framebuffer(), gl.GL_COLOR_ATTACHMENT0
        context.framebuffers[framebuffer] = Framebuffer(framebuffer, storage, [first], first)
    chosen = context.framebuffers.get(framebuffer, context.default_framebuffer)
    _select(
        context.draw_framebuffer if target == gl.GL_READ_FRAMEBUFFER else chosen,
        context.read_framebuffer if target == gl.GL_DRAW_FRAMEBUFFER else chosen,
    )


@command(listed=False)
def glDeleteFramebuffers(context: Context, n: Data, framebuffers: Data = None) -> None:
    """Delete framebuffers. The canvas takes the place of one that is bound."""
    for name in read_names(n, framebuffers):
        if deleted := context.framebuffers.get(name):
            _select(
                *(
                    context.default_framebuffer if bound is deleted else bound
                    for bound in (context.draw_framebuffer, context.read_framebuffer)
                )
            )
            context.backend.framebuffer_objects.delete_framebuffer(context.framebuffers.pop(name).storage)


@command(listed=False)
def glIsFramebuffer(context: Context, framebuffer: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(framebuffer in context.framebuffers)


@command(listed=False)
def glCheckFramebufferStatus(context: Context, target: GLenum) -> int:
    """Return GL_FRAMEBUFFER_COMPLETE, or why the bound framebuffer cannot be used."""
    return bound_to(_binding(target)).status


def _points(attachment: int) -> tuple[int, ...]:
    if attachment in ANY_COLOR_ATTACHMENT and attachment not in COLOR_ATTACHMENTS:
        raise invalid_operation(f"there are {len(COLOR_ATTACHMENTS)} colour attachments")
    return _POINTS[one_of(attachment, _POINTS, "an attachment, such as GL_COLOR_ATTACHMENT0")]


def _attach(target: int, point: int, attachment: Attachment | None) -> None:
    binding, store = _binding(target), current().backend.framebuffer_objects
    if not bound_to(binding).name:
        raise invalid_operation("the canvas takes no attachments; bind a framebuffer object first")
    points = _points(point)
    current().flush()
    for each in points:
        bound_to(binding).attachments.pop(each, None)
        if attachment and isinstance(attachment.holder, Texture):
            store.attach_texture(binding, each, storage_of(attachment.holder, *attachment[1:3]), attachment.layer)
        else:
            store.attach_renderbuffer(binding, each, attachment.holder.storage if attachment else 0)
        if attachment:
            bound_to(binding).attachments[each] = attachment
    refresh_framebuffers()


def _first_face(name: int) -> int:
    return texture.faces[0] if (texture := current().group.textures.get(name)) else gl.GL_TEXTURE_2D


def _texture_image(name: int, face: int, faces: Container[int], level: int, layer: int | None = 0) -> Attachment | None:
    if not name:
        return None
    texture = current().group.textures.get(name)
    if not texture or face not in faces or texture.target != target_of(face):
        raise invalid_operation(f"{name} is not a texture that {{call}} can attach as {enum_name(face)}")
    check_level(texture.target, level)
    if layer and not 0 <= layer < largest_sides(texture.target, 0)[dimensions(face) - 1]:
        raise invalid_value(f"there is no layer {layer}")
    return Attachment(texture, face, level, layer)


@command(listed=False)
def glFramebufferRenderbuffer(
    context: Context, target: GLenum, attachment: GLenum, renderbuffertarget: GLenum, renderbuffer: Unsigned
) -> None:
    """Attach a renderbuffer to the bound framebuffer, or detach with 0."""
    check_renderbuffer_target(renderbuffertarget)
    holder = context.group.renderbuffers.get(renderbuffer)
    if renderbuffer and not holder:
        raise invalid_operation(f"{renderbuffer} is not a renderbuffer; bind it first")
    _attach(target, attachment, Attachment(holder) if holder else None)


@command(listed=False)
def glFramebufferTexture1D(
    context: Context, target: GLenum, attachment: GLenum, textarget: GLenum, texture: Unsigned, level: Integer
) -> None:
    """Attach a level of a 1D texture, or detach with 0."""
    _attach(target, attachment, _texture_image(texture, textarget, FACES[1], level))


@command(listed=False)
def glFramebufferTexture2D(
    context: Context, target: GLenum, attachment: GLenum, textarget: GLenum, texture: Unsigned, level: Integer
) -> None:
    """Attach a level of a 2D, rectangle or multisample texture or of a cube's face, or detach with 0."""
    _attach(target, attachment, _texture_image(texture, textarget, _FLAT, level))


@command(listed=False)
def glFramebufferTexture3D(
    context: Context,
    target: GLenum,
    attachment: GLenum,
    textarget: GLenum,
    texture: Unsigned,
    level: Integer,
    zoffset: Integer,
) -> None:
    """Attach one slice of a level of a 3D texture, or detach with 0."""
    _attach(target, attachment, _texture_image(texture, textarget, (gl.GL_TEXTURE_3D,), level, zoffset))


@command(listed=False)
def glFramebufferTextureLayer(
    context: Context, target: GLenum, attachment: GLenum, texture: Unsigned, level: Integer, layer: Integer
) -> None:
    """Attach one layer of a level of a 3D or array texture, or detach with 0."""
    _attach(target, attachment, _texture_image(texture, _first_face(texture), _STACKED, level, layer))


@command(listed=False)
def glFramebufferTexture(
    context: Context, target: GLenum, attachment: GLenum, texture: Unsigned, level: Integer
) -> None:
    """Attach a whole level, or detach with 0. If it has layers or faces, gl_Layer chooses among them."""
    face = _first_face(texture)
    layer = None if face in (*_STACKED, *CUBE_FACES) else 0
    _attach(target, attachment, _texture_image(texture, face, (*FACES[1], *_FLAT, *_STACKED), level, layer))


def _describe_image(binding: int, point: int) -> dict[int, Callable[[], float]]:
    describe = functools.partial(current().backend.framebuffer.describe, binding, point)
    kinds = (gl.GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, gl.GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING)
    table: dict[int, Callable[[], float]] = {name: functools.partial(describe, name) for name in kinds}
    for part in ("RED", "GREEN", "BLUE", "ALPHA", "DEPTH", "STENCIL"):
        table[getattr(gl, f"GL_FRAMEBUFFER_ATTACHMENT_{part}_SIZE")] = functools.partial(bits, binding, part, point)
    return table


@command(listed=False)
def glGetFramebufferAttachmentParameteriv(
    context: Context, target: GLenum, attachment: GLenum, pname: GLenum, params: Data = None
) -> Any:
    """Describe what is attached to the bound framebuffer."""
    binding = _binding(target)
    kind, name = gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME
    if not bound_to(binding).name:
        point = _CANVAS_POINTS[one_of(attachment, _CANVAS_POINTS, "a buffer of the canvas, such as GL_BACK_LEFT")]
        table = _describe_image(binding, point) | {kind: lambda: gl.GL_FRAMEBUFFER_DEFAULT}
        return answer_from(table, pname, "a parameter of the canvas's buffers", params)
    points = _points(attachment)
    found, *others = map(bound_to(binding).attachments.get, points)
    if others not in ([], [found]):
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
            gl.GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER: lambda: found.layer or 0,
            gl.GL_FRAMEBUFFER_ATTACHMENT_LAYERED: lambda: found.layer is None,
        }
    return answer_from(table, pname, "a parameter of this attachment", params)


@command()
def glBlitFramebuffer(
    context: Context,
    srcX0: Integer,
    srcY0: Integer,
    srcX1: Integer,
    srcY1: Integer,
    dstX0: Integer,
    dstY0: Integer,
    dstX1: Integer,
    dstY1: Integer,
    mask: Unsigned,
    filter: GLenum,
) -> None:
    """Copy a rectangle from the framebuffer that is read to the one that is drawn into."""
    check_complete(context.draw_framebuffer)
    check_complete(context.read_framebuffer)
    one_of(filter, (gl.GL_NEAREST, gl.GL_LINEAR), "GL_NEAREST or GL_LINEAR")
    if mask & ~ALL_BITS:
        raise invalid_value("the mask may hold only the colour, depth and stencil buffer bits")
    if filter == gl.GL_LINEAR and mask & ~gl.GL_COLOR_BUFFER_BIT:
        raise invalid_operation("depth and stencil can be copied only with GL_NEAREST")
    if context.backend.suppressed:
        return
    if not (context.read_framebuffer.read_buffer and any(context.draw_framebuffer.draw_buffers)):
        mask &= ~gl.GL_COLOR_BUFFER_BIT
    context.flush()
    context.refresh_pipeline()
    corners = (srcX0, srcY0, srcX1, srcY1, dstX0, dstY0, dstX1, dstY1)
    context.backend.framebuffer.blit(context.pipelines.current, context.pipelines.region, *corners, mask, filter)
    context.backend.note_fill(mask)
