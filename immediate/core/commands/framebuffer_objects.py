"""Framebuffer objects (ARB_framebuffer_object). As in the EXT version, any name may be bound."""

from collections.abc import Container
from typing import Any

import cython

from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.binding.arguments import Data
from immediate.core.commands.color_buffers import ANY_COLOR_ATTACHMENT, COLOR_ATTACHMENTS
from immediate.core.commands.framebuffer_state import bound_to, check_complete, refresh_framebuffers
from immediate.core.commands.renderbuffers import check_renderbuffer_target
from immediate.core.commands.rules import command, generate_names, one_of, read_names
from immediate.core.commands.texture_images import make_wide
from immediate.core.commands.texture_levels import check_level, largest_side, storage_of
from immediate.core.device.framebuffer import ALL_BITS
from immediate.core.device.framebuffer_objects import ALL_LAYERS
from immediate.core.device.texture_targets import CUBE_FACES, dimensions_of, faces_of, target_of
from immediate.core.objects.framebuffers import Attachment, Framebuffer
from immediate.core.objects.textures import Texture
from immediate.core.state.context import Context
from immediate.errors import enum_name, invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl

_FLAT = (gl.GL_TEXTURE_2D, gl.GL_TEXTURE_RECTANGLE, gl.GL_TEXTURE_2D_MULTISAMPLE, *CUBE_FACES)
_STACKED = (gl.GL_TEXTURE_3D, gl.GL_TEXTURE_1D_ARRAY, gl.GL_TEXTURE_2D_ARRAY, gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY)
_POINTS = {
    **{point: (point,) for point in (*COLOR_ATTACHMENTS, gl.GL_DEPTH_ATTACHMENT, gl.GL_STENCIL_ATTACHMENT)},
    gl.GL_DEPTH_STENCIL_ATTACHMENT: (gl.GL_DEPTH_ATTACHMENT, gl.GL_STENCIL_ATTACHMENT),
}


@cython.ccall
def framebuffer_binding(target: GLenum) -> GLenum:
    if target not in (gl.GL_FRAMEBUFFER, gl.GL_DRAW_FRAMEBUFFER, gl.GL_READ_FRAMEBUFFER):
        raise invalid_enum(target, "GL_FRAMEBUFFER, GL_DRAW_FRAMEBUFFER or GL_READ_FRAMEBUFFER")
    return gl.GL_DRAW_FRAMEBUFFER if target == gl.GL_FRAMEBUFFER else target


@cython.cfunc
def _select(context: Context, drawn: Framebuffer, read: Framebuffer) -> None:
    if drawn is context.draw_framebuffer and read is context.read_framebuffer:
        return
    context.scope.enter()
    try:
        if drawn is not context.draw_framebuffer:
            context.flush()
        context.draw_framebuffer, context.read_framebuffer = drawn, read
        context.bound_framebuffers.select(drawn.storage, read.storage)
        refresh_framebuffers(context)
    finally:
        context.scope.leave()


@command(listed=False)
def glGenFramebuffers(context: Context, n: Integer, framebuffers: Data = None) -> Any:
    """Return `n` unused names for framebuffers."""
    return generate_names(context.framebuffers.names, n, framebuffers)


@command(listed=False)
def glBindFramebuffer(context: Context, target: GLenum, framebuffer: Unsigned) -> None:
    """Choose the framebuffer to draw into, read from, or both. Number 0 is the canvas."""
    framebuffer_binding(target)
    if framebuffer and framebuffer not in context.framebuffers:
        storage = context.backend.framebuffer_objects.create_framebuffer()
        context.framebuffers[framebuffer] = Framebuffer(framebuffer, storage, gl.GL_COLOR_ATTACHMENT0)
    chosen = context.framebuffers.get(framebuffer, context.default_framebuffer)
    _select(
        context,
        context.draw_framebuffer if target == gl.GL_READ_FRAMEBUFFER else chosen,
        context.read_framebuffer if target == gl.GL_DRAW_FRAMEBUFFER else chosen,
    )


@command(listed=False)
def glDeleteFramebuffers(context: Context, n: Data, framebuffers: Data = None) -> None:
    """Delete framebuffers. The canvas takes the place of one that is bound."""
    for name in read_names(n, framebuffers):
        if deleted := context.framebuffers.get(name):
            drawn, read, canvas = context.draw_framebuffer, context.read_framebuffer, context.default_framebuffer
            _select(context, canvas if drawn is deleted else drawn, canvas if read is deleted else read)
            context.backend.framebuffer_objects.delete_framebuffer(context.framebuffers.pop(name).storage)
            context.framebuffers.labels.pop(name, None)


@command(listed=False)
def glIsFramebuffer(context: Context, framebuffer: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(framebuffer in context.framebuffers)


@command(listed=False)
def glCheckFramebufferStatus(context: Context, target: GLenum) -> int:
    """Return GL_FRAMEBUFFER_COMPLETE, or why the bound framebuffer cannot be used."""
    return bound_to(context, framebuffer_binding(target)).status


@cython.ccall
def attachment_points(attachment: GLenum) -> tuple[int, ...]:
    if attachment not in _POINTS and attachment in ANY_COLOR_ATTACHMENT:
        raise invalid_operation(f"there are {len(COLOR_ATTACHMENTS)} colour attachments")
    return _POINTS[one_of(attachment, _POINTS, "an attachment, such as GL_COLOR_ATTACHMENT0")]


@cython.cfunc
def _attach(context: Context, target: GLenum, point: GLenum, attachment: Attachment | None) -> None:
    binding: GLenum = framebuffer_binding(target)
    framebuffer: Framebuffer = bound_to(context, binding)
    if not framebuffer.name:
        raise invalid_operation("the default framebuffer takes no attachments; bind a framebuffer object first")
    points: tuple[int, ...] = attachment_points(point)
    context.require(point)
    context.flush()
    for each in points:
        if attachment is not None and isinstance(attachment.holder, Texture):
            make_wide(context, attachment.holder)
            name: cython.uint = storage_of(context, attachment.holder)
            context.backend.framebuffer_objects.attach_texture(
                binding, each, name, attachment.face, attachment.level, attachment.layer
            )
        else:
            name = 0 if attachment is None else attachment.holder.storage
            context.backend.framebuffer_objects.attach_renderbuffer(binding, each, name)
        if attachment is None:
            framebuffer.attachments.pop(each, None)
        else:
            framebuffer.attachments[each] = attachment
    refresh_framebuffers(context)


@cython.cfunc
def _first_face(context: Context, name: Unsigned) -> GLenum:
    texture: Texture | None = context.group.textures.get(name)
    return gl.GL_TEXTURE_2D if texture is None else faces_of(texture.target)[0]


@cython.cfunc
def _texture_image(
    context: Context, name: Unsigned, face: GLenum, faces: Container[int], level: Integer, layer: Integer
) -> Attachment | None:
    if not name:
        return None
    texture: Texture | None = context.group.textures.get(name)
    if texture is None or face not in faces or texture.target != target_of(face):
        raise invalid_operation(f"{name} is not a texture that {{call}} can attach as {enum_name(face)}")
    check_level(context, texture.target, level)
    if layer and not 0 <= layer < largest_side(context, texture.target, dimensions_of(face) - 1, 0):
        raise invalid_value(f"layer {layer} is out of range for this kind of texture")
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
    _attach(context, target, attachment, Attachment(holder, 0, 0, 0) if holder else None)


@command(listed=False)
def glFramebufferTexture1D(
    context: Context, target: GLenum, attachment: GLenum, textarget: GLenum, texture: Unsigned, level: Integer
) -> None:
    """Attach a level of a 1D texture, or detach with 0."""
    _attach(context, target, attachment, _texture_image(context, texture, textarget, (gl.GL_TEXTURE_1D,), level, 0))


@command(listed=False)
def glFramebufferTexture2D(
    context: Context, target: GLenum, attachment: GLenum, textarget: GLenum, texture: Unsigned, level: Integer
) -> None:
    """Attach a level of a 2D, rectangle or multisample texture or of a cube's face, or detach with 0."""
    _attach(context, target, attachment, _texture_image(context, texture, textarget, _FLAT, level, 0))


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
    _attach(
        context, target, attachment, _texture_image(context, texture, textarget, (gl.GL_TEXTURE_3D,), level, zoffset)
    )


@command(listed=False)
def glFramebufferTextureLayer(
    context: Context, target: GLenum, attachment: GLenum, texture: Unsigned, level: Integer, layer: Integer
) -> None:
    """Attach one layer of a level of a 3D or array texture, or detach with 0."""
    _attach(
        context,
        target,
        attachment,
        _texture_image(context, texture, _first_face(context, texture), _STACKED, level, layer),
    )


@command(listed=False)
def glFramebufferTexture(
    context: Context, target: GLenum, attachment: GLenum, texture: Unsigned, level: Integer
) -> None:
    """Attach a whole level, or detach with 0. If it has layers or faces, gl_Layer chooses among them."""
    face: GLenum = _first_face(context, texture)
    image: Attachment | None = _texture_image(context, texture, face, (gl.GL_TEXTURE_1D, *_FLAT, *_STACKED), level, 0)
    if image is not None and (face in _STACKED or face in CUBE_FACES):
        image.layer = ALL_LAYERS
    _attach(context, target, attachment, image)


@command(queued=False)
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
        raise invalid_value("the mask may hold only GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT and GL_STENCIL_BUFFER_BIT")
    if filter == gl.GL_LINEAR and mask & ~gl.GL_COLOR_BUFFER_BIT:
        raise invalid_operation("depth and stencil can be copied only with GL_NEAREST")
    if context.backend.suppressed:
        return
    if not (context.read_framebuffer.read_buffer and any(context.draw_framebuffer.draw_buffers)):
        mask &= ~gl.GL_COLOR_BUFFER_BIT
    context.flush()
    context.refresh_pipeline()
    corners: Any = (srcX0, srcY0, srcX1, srcY1, dstX0, dstY0, dstX1, dstY1)
    context.bound_framebuffers.blit(context.pipelines.current, context.pipelines.region, corners, mask, filter)
    if context.backend.watcher is not None:
        context.backend.watcher.blitted(mask, corners)
