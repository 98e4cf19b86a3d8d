"""Describing what is attached to a framebuffer (OpenGL 3.3, section 6.1.11)."""

import cython

from immediate.binding.annotations import GLenum, Integer
from immediate.binding.answers import Answer
from immediate.core.commands.framebuffer_objects import attachment_points, framebuffer_binding
from immediate.core.commands.framebuffer_state import bound_to, component_bits
from immediate.core.commands.rules import command, one_of
from immediate.core.device.framebuffer_objects import ALL_LAYERS
from immediate.core.device.target import BACK
from immediate.core.device.texture_targets import target_of
from immediate.core.objects.framebuffers import Attachment, Framebuffer
from immediate.core.objects.textures import Texture
from immediate.core.state.context import Context
from immediate.errors import invalid_operation
from immediate.generated import constants as gl

_CANVAS_POINTS = {gl.GL_DEPTH: gl.GL_DEPTH_ATTACHMENT, gl.GL_STENCIL: gl.GL_STENCIL_ATTACHMENT}
_CANVAS_POINTS |= {gl.GL_FRONT_LEFT: BACK, gl.GL_BACK_LEFT: BACK}  # Both have the same format.
_COMPONENTS = {
    getattr(gl, f"GL_FRAMEBUFFER_ATTACHMENT_{component}_SIZE"): component
    for component in ("RED", "GREEN", "BLUE", "ALPHA", "DEPTH", "STENCIL")
}


@cython.cfunc
def _are_alike(one: Attachment | None, other: Attachment | None) -> cython.bint:
    if one is None or other is None:
        return one is other
    return (
        one.holder is other.holder and one.face == other.face and one.level == other.level and one.layer == other.layer
    )


@cython.cfunc
def _of_image(context: Context, binding: GLenum, point: GLenum, name: GLenum, noun: str) -> Integer:
    if name in (gl.GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, gl.GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING):
        return context.bound_framebuffers.describe(binding, point, name)
    return component_bits(context, binding, _COMPONENTS[one_of(name, _COMPONENTS, noun)], point)


@cython.cfunc
def _parameter(context: Context, binding: GLenum, attachment: GLenum, name: GLenum) -> Integer:
    framebuffer: Framebuffer = bound_to(context, binding)
    if not framebuffer.name:
        point = _CANVAS_POINTS[
            one_of(attachment, _CANVAS_POINTS, "a buffer of the default framebuffer, such as GL_BACK_LEFT")
        ]
        if name == gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE:
            return gl.GL_FRAMEBUFFER_DEFAULT
        return _of_image(context, binding, point, name, "a parameter of the default framebuffer's buffers")
    points: tuple[int, ...] = attachment_points(attachment)
    found: Attachment | None = framebuffer.attachments.get(points[0])
    if not _are_alike(found, framebuffer.attachments.get(points[-1])):
        raise invalid_operation(
            "the depth and stencil attachments differ; query GL_DEPTH_ATTACHMENT and GL_STENCIL_ATTACHMENT separately"
        )
    if found is None:
        if name not in (gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME):
            raise invalid_operation("nothing is attached to this attachment point")
        return 0
    is_texture: cython.bint = isinstance(found.holder, Texture)
    if name == gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE:
        return gl.GL_TEXTURE if is_texture else gl.GL_RENDERBUFFER
    if name == gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME:
        return found.holder.name
    if is_texture and name == gl.GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL:
        return found.level
    if is_texture and name == gl.GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE:
        return found.face if target_of(found.face) != found.face else 0
    if is_texture and name == gl.GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER:
        return max(found.layer, 0)
    if is_texture and name == gl.GL_FRAMEBUFFER_ATTACHMENT_LAYERED:
        return found.layer == ALL_LAYERS
    return _of_image(context, binding, points[0], name, "a parameter of this attachment")


@command(listed=False)
def glGetFramebufferAttachmentParameteriv(
    context: Context, target: GLenum, attachment: GLenum, pname: GLenum
) -> Answer:
    """Describe what is attached to the bound framebuffer."""
    return context.answer.of_one(_parameter(context, framebuffer_binding(target), attachment, pname))
