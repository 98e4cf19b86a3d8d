"""What follows from the framebuffers that are bound: completeness, size, formats and the buffers drawn into."""

import functools
from typing import Any

import cython

from immediate.binding.annotations import GLenum, Integer
from immediate.core.device.embedded.routes import pack_routes
from immediate.core.device.target import BACK, FRONT
from immediate.core.formats.texture_formats import COMPONENTS, FORMATS, Format
from immediate.core.objects.framebuffers import Attachment, Framebuffer, Renderbuffer
from immediate.core.objects.textures import Image, Texture
from immediate.core.state.context import Context, current
from immediate.core.state.table import offset
from immediate.errors import CommandError, enum_name, invalid_operation
from immediate.generated import constants as gl

# The canvas's colour buffers, by the names that choose them. Reading takes the first.
CANVAS_BUFFERS: dict[int, tuple[int, ...]] = {
    **dict.fromkeys((gl.GL_BACK, gl.GL_BACK_LEFT), (BACK,)),
    **dict.fromkeys((gl.GL_FRONT, gl.GL_FRONT_LEFT), (FRONT,)),
    **dict.fromkeys((gl.GL_LEFT, gl.GL_FRONT_AND_BACK), (FRONT, BACK)),
    gl.GL_NONE: (),
}
_ATTACHMENTS = {"DEPTH": gl.GL_DEPTH_ATTACHMENT, "STENCIL": gl.GL_STENCIL_ATTACHMENT}
_SIZE_NAMES = {
    component: getattr(gl, f"GL_FRAMEBUFFER_ATTACHMENT_{component}_SIZE")
    for component in ("RED", "GREEN", "BLUE", "ALPHA", "DEPTH", "STENCIL")
}
_PARTS = {gl.GL_DEPTH_COMPONENT: ["DEPTH"], gl.GL_STENCIL_INDEX: ["STENCIL"], gl.GL_DEPTH_STENCIL: ["DEPTH", "STENCIL"]}
_DRAW_BUFFERS_OFFSET = cython.declare(cython.int, offset("draw buffers"))
_MIRRORED_OFFSET = cython.declare(cython.int, offset("mirrored"))
_FLOAT_BUFFERS_OFFSET = cython.declare(cython.int, offset("float buffers"))
_ROUTES_OFFSET = cython.declare(cython.int, offset("routes"))
_PADDED_OFFSET = cython.declare(cython.int, offset("padded"))
_status_name = functools.cache(enum_name)  # Each framebuffer is incomplete while it is being put together.


@cython.ccall
def bound_to(context: Context, binding: GLenum) -> Framebuffer:
    return context.read_framebuffer if binding == gl.GL_READ_FRAMEBUFFER else context.draw_framebuffer


@cython.cfunc
def _fault(framebuffer: Framebuffer) -> str:
    if framebuffer.status == gl.GL_FRAMEBUFFER_COMPLETE:
        return ""
    return f"framebuffer {framebuffer.name} is not complete: {_status_name(framebuffer.status)}"


@cython.ccall
def check_complete(framebuffer: Framebuffer) -> None:
    if framebuffer.status != gl.GL_FRAMEBUFFER_COMPLETE:
        raise CommandError(gl.GL_INVALID_FRAMEBUFFER_OPERATION, _fault(framebuffer))


@cython.cfunc
def _is_padded(context: Context, framebuffer: Framebuffer) -> cython.bint:
    """Say whether the first draw buffer has an alpha channel only because the driver needs one."""
    if not framebuffer.name:
        return context.bound_framebuffers.padded
    attachment: Attachment | None = framebuffer.attachments.get(framebuffer.draw_buffers[0])
    return attachment is not None and isinstance(attachment.holder, Renderbuffer) and attachment.holder.padded


@cython.cfunc
def refresh_framebuffers(context: Context) -> None:
    """Follow a change to the bound framebuffers, or to an image that they hold."""
    drawn: Framebuffer = context.draw_framebuffer
    read: Framebuffer = context.read_framebuffer
    count: cython.int = 0
    floats: cython.bint = False
    place: cython.int
    if drawn.name:
        drawn.status = context.bound_framebuffers.status(gl.GL_DRAW_FRAMEBUFFER)
    if read.name and read is not drawn:
        read.status = context.bound_framebuffers.status(gl.GL_READ_FRAMEBUFFER)
    context.drawn_bits.clear()
    for place in range(len(drawn.draw_buffers)):
        count = place + 1 if drawn.draw_buffers[place] else count
        image: Image | None = drawn.image_at(drawn.draw_buffers[place])
        floats |= image is not None and image.format.numbers == gl.GL_FLOAT
    mirrored: cython.bint = len(CANVAS_BUFFERS.get(drawn.draw_buffers[0], ())) > 1
    context.state.put(_DRAW_BUFFERS_OFFSET, 2 if mirrored else count)
    context.state.put(_MIRRORED_OFFSET, mirrored)
    context.state.put(_FLOAT_BUFFERS_OFFSET, floats)
    if context.scope.embedded:
        attachments = drawn.draw_buffers if drawn.name else context.backend.framebuffer.drawn_attachments
        context.state.put(_ROUTES_OFFSET, pack_routes(attachments))
    context.state.put(_PADDED_OFFSET, _is_padded(context, drawn))
    fault: str = _fault(drawn)
    context.state.store(gl.GL_SAMPLES, 0 if fault else context.bound_framebuffers.drawn_samples())
    context.pipelines.set_framebuffer_fault(context.state, fault)


def _bind_again() -> None:
    """A driver need not notice what another context has done to an attachment until then."""
    context: Context = current()
    context.flush()
    context.bound_framebuffers.select(0, 0)
    context.bound_framebuffers.select(context.draw_framebuffer.storage, context.read_framebuffer.storage)
    refresh_framebuffers(context)


@cython.cfunc
def _is_attached(context: Context, holder: Texture | Renderbuffer) -> cython.bint:
    return context.draw_framebuffer.holds(holder) or context.read_framebuffer.holds(holder)


@cython.ccall
def images_changed(context: Context, holder: Texture | Renderbuffer) -> None:
    if _is_attached(context, holder):
        refresh_framebuffers(context)
    for peer in context.peers() if context.has_had_peers else ():
        if _is_attached(peer, holder):
            peer.postpone(_bind_again)


@cython.cfunc
def detach(context: Context, holder: Texture | Renderbuffer) -> None:
    """Take an object that is being deleted out of the bound framebuffers. The others keep its image."""
    binding: GLenum
    if _is_attached(context, holder):
        context.flush()
        for binding in (gl.GL_DRAW_FRAMEBUFFER, gl.GL_READ_FRAMEBUFFER):
            attachments: dict[int, Attachment] = bound_to(context, binding).attachments
            for point in [point for point, attachment in attachments.items() if attachment.holder is holder]:
                del attachments[point]
                context.backend.framebuffer_objects.attach_renderbuffer(binding, point, 0)
        refresh_framebuffers(context)
    images_changed(context, holder)


@cython.cfunc
def _color_attachment(context: Context, binding: GLenum) -> Any:
    framebuffer: Framebuffer = bound_to(context, binding)
    buffer = framebuffer.read_buffer if binding == gl.GL_READ_FRAMEBUFFER else framebuffer.draw_buffers[0]
    return buffer if framebuffer.name else BACK


@cython.ccall
def component_bits(context: Context, binding: GLenum, component: str, point: GLenum = 0) -> cython.int:
    """Return the bits of a component, such as "DEPTH", in an attachment or in the buffer that is in use."""
    point = point or _ATTACHMENTS.get(component) or _color_attachment(context, binding)
    if bound_to(context, binding).name:
        image: Image | None = bound_to(context, binding).image_at(point)
        base: GLenum = 0 if image is None else image.format.base
        luminous = component == "RED" and base in (gl.GL_LUMINANCE, gl.GL_LUMINANCE_ALPHA, gl.GL_INTENSITY)
        if base not in COMPONENTS[component] and not luminous:
            return 0
    elif component == "ALPHA" and context.bound_framebuffers.padded:
        return 0
    return context.bound_framebuffers.describe(binding, point, _SIZE_NAMES[component])


@cython.cfunc
def check_has_buffers(context: Context, binding: GLenum, kind: Any) -> None:
    """Check that a framebuffer has what a kind of pixel format needs, colours aside."""
    for part in _PARTS.get(kind, ()):
        if not component_bits(context, binding, part):
            raise invalid_operation(f"the framebuffer has no {part.lower()} buffer")


@cython.ccall
def read_format(context: Context) -> Format | None:
    """Return the format of the colour buffer that is read, if there is one."""
    read: Framebuffer = context.read_framebuffer
    if not read.name:
        return FORMATS[gl.GL_RGBA8] if read.read_buffer else None
    image: Image | None = read.image_at(read.read_buffer)
    return None if image is None else image.format


@cython.ccall
def check_readable(context: Context, kind: GLenum) -> None:
    attachment: Attachment
    check_complete(context.read_framebuffer)
    check_has_buffers(context, gl.GL_READ_FRAMEBUFFER, kind)
    if kind in (gl.GL_COLOR_INDEX, gl.GL_RGBA, gl.GL_RGBA_INTEGER):
        held = read_format(context)
        if kind == gl.GL_COLOR_INDEX or held is None:
            raise invalid_operation(
                "the read framebuffer has no colour buffer for this format; check the format and glReadBuffer"
            )
        if held.transfer != kind:
            raise invalid_operation("an integer buffer needs a GL_*_INTEGER format, and other buffers must not use one")
    for attachment in context.read_framebuffer.attachments.values():
        image: Image | None = attachment.image()
        if image is not None and image.samples:
            raise invalid_operation(
                "a multisampled framebuffer object cannot be read; resolve it with glBlitFramebuffer"
            )


@cython.ccall
def reads_deep_colors(context: Context) -> cython.bint:
    """Say whether bytes cannot hold the colours that are read."""
    held = read_format(context)
    if held is None or not context.read_framebuffer.name:
        return False
    return not held.clamps or component_bits(context, gl.GL_READ_FRAMEBUFFER, "RED") not in (0, 8)


@cython.ccall
def visible_part(context: Context, x: Integer, y: Integer, width: Integer, height: Integer) -> tuple[int, ...]:
    """Return the x, y, width and height of what lies within the framebuffer that is read, which is complete."""
    right: Integer = x + width
    top: Integer = y + height
    attachment: Attachment
    if context.read_framebuffer.name:
        for attachment in context.read_framebuffer.attachments.values():
            image: Image | None = attachment.image()
            if image is not None:
                right, top = min(right, image.width), min(top, image.height)
    elif context.bound_framebuffers.target_name:
        right = min(right, context.bound_framebuffers.target_width)
        top = min(top, context.bound_framebuffers.target_height)
    else:  # A host's size is not ours to know.
        right = min(right, int(context.backend.largest_viewport[0]))
        top = min(top, int(context.backend.largest_viewport[1]))
    left: Integer = max(x, 0)
    bottom: Integer = max(y, 0)
    if left >= right or bottom >= top:
        return x, y, 0, 0
    return left, bottom, right - left, top - bottom


@cython.ccall
def copy_into_texture(
    context: Context,
    kind: GLenum,
    box: tuple[int, ...],
    name: cython.uint,
    face: GLenum,
    level: Integer,
    corner: tuple[int, ...],
) -> None:
    """Have the driver copy a visible rectangle into a level of one of its textures."""
    if not box[2]:
        return
    context.scope.enter()
    try:
        context.flush()
        resolved: cython.bint = context.bound_framebuffers.resolve(kind, box)
        context.backend.textures.copy(name, face, level, corner, box)
        if resolved:
            context.bound_framebuffers.bind()
    finally:
        context.scope.leave()
