"""What follows from the framebuffers that are bound: completeness, size, formats and the buffers drawn into."""

from __future__ import annotations

from immediate.core.device.target import BACK, FRONT
from immediate.core.objects.objects import Framebuffer, Renderbuffer
from immediate.core.objects.textures import Texture
from immediate.core.pixels.texture_formats import COMPONENTS, Format
from immediate.core.state.context import current
from immediate.errors import CommandError, enum_name
from immediate.generated import constants as gl

# The canvas's colour buffers, by the names that choose them. Reading takes the first.
CANVAS_BUFFERS: dict[int, tuple[int, ...]] = {
    **dict.fromkeys((gl.GL_BACK, gl.GL_BACK_LEFT), (BACK,)),
    **dict.fromkeys((gl.GL_FRONT, gl.GL_FRONT_LEFT), (FRONT,)),
    **dict.fromkeys((gl.GL_LEFT, gl.GL_FRONT_AND_BACK), (FRONT, BACK)),
    gl.GL_NONE: (),
}
_ATTACHMENTS = {"DEPTH": gl.GL_DEPTH_ATTACHMENT, "STENCIL": gl.GL_STENCIL_ATTACHMENT}


def bound_to(binding: int) -> Framebuffer:
    context = current()
    return context.read_framebuffer if binding == gl.GL_READ_FRAMEBUFFER else context.draw_framebuffer


def _fault(framebuffer: Framebuffer) -> str:
    if framebuffer.status == gl.GL_FRAMEBUFFER_COMPLETE:
        return ""
    return f"framebuffer {framebuffer.name} is not complete: {enum_name(framebuffer.status)}"


def check_complete(framebuffer: Framebuffer) -> None:
    if cause := _fault(framebuffer):
        raise CommandError(gl.GL_INVALID_FRAMEBUFFER_OPERATION, cause)


def refresh_framebuffers() -> None:
    """Follow a change to the bound framebuffers, or to an image that they may hold."""
    context = current()
    for binding in (gl.GL_DRAW_FRAMEBUFFER, gl.GL_READ_FRAMEBUFFER):
        if bound_to(binding).name:
            bound_to(binding).status = context.backend.framebuffer_objects.status(binding)
    drawn = context.draw_framebuffer
    context.drawn_bits.clear()
    count = max((place for place, buffer in enumerate(drawn.draw_buffers, 1) if buffer), default=0)
    mirrored = len(CANVAS_BUFFERS.get(drawn.draw_buffers[0], ())) > 1
    context.state.set("draw buffers", 2 if mirrored else count)
    context.state.set("mirrored", mirrored)
    formats = (attached_format(gl.GL_DRAW_FRAMEBUFFER, buffer) for buffer in drawn.draw_buffers)
    context.state.set("float buffers", any(format and format.numbers == gl.GL_FLOAT for format in formats))
    context.state.set(gl.GL_SAMPLES, 0 if _fault(drawn) else context.backend.query(gl.GL_SAMPLES)[0])
    context.pipelines.set_framebuffer_fault(context.state, _fault(drawn))


def _bind_again() -> None:
    """A driver need not notice what another context has done to an attachment until then."""
    context = current()
    context.flush()
    context.backend.framebuffer.select(0, 0)
    context.backend.framebuffer.select(context.draw_framebuffer.storage, context.read_framebuffer.storage)
    refresh_framebuffers()


def images_changed(holder: Texture | Renderbuffer) -> None:
    context = current()
    if context.draw_framebuffer.name or context.read_framebuffer.name:
        refresh_framebuffers()
    for peer in context.peers():
        attachments = (*peer.draw_framebuffer.attachments.values(), *peer.read_framebuffer.attachments.values())
        if any(attachment.holder is holder for attachment in attachments):
            peer.postpone(_bind_again)


def detach(holder: Texture | Renderbuffer) -> None:
    """Take an object that is being deleted out of the bound framebuffers. The others keep its image."""
    for binding in (gl.GL_DRAW_FRAMEBUFFER, gl.GL_READ_FRAMEBUFFER):
        attachments = bound_to(binding).attachments
        for point in [point for point, attachment in attachments.items() if attachment.holder is holder]:
            del attachments[point]
            current().backend.framebuffer_objects.attach_renderbuffer(binding, point, 0)
    images_changed(holder)


def size_of(framebuffer: Framebuffer) -> tuple[int, int]:
    """Return the size of a complete framebuffer. A host's is not ours to know, so it has the largest."""
    context = current()
    if not framebuffer.name:
        width, height = context.measure() if context.backend.framebuffer.target else context.backend.largest_viewport
        return int(width), int(height)
    sizes = [shape[0] for attachment in framebuffer.attachments.values() if (shape := attachment.shape())]
    return min(size[0] for size in sizes), min(size[1] for size in sizes)


def color_attachment(binding: int) -> int:
    framebuffer = bound_to(binding)
    buffer = framebuffer.read_buffer if binding == gl.GL_READ_FRAMEBUFFER else framebuffer.draw_buffers[0]
    return buffer if framebuffer.name else BACK


def attached_format(binding: int, point: int) -> Format | None:
    """Return the format of a framebuffer object's attachment, if it has an image."""
    attachment = bound_to(binding).attachments.get(point)
    shape = attachment and attachment.shape()
    return shape[1] if shape else None


def bits(binding: int, component: str, point: int = 0) -> int:
    """Return the bits of a component, such as "DEPTH", in an attachment or in the buffer that is in use."""
    point = point or _ATTACHMENTS.get(component) or color_attachment(binding)
    if bound_to(binding).name:
        base = held.base if (held := attached_format(binding, point)) else 0
        luminous = component == "RED" and base in (gl.GL_LUMINANCE, gl.GL_LUMINANCE_ALPHA, gl.GL_INTENSITY)
        if base not in COMPONENTS[component] and not luminous:
            return 0
    name = getattr(gl, f"GL_FRAMEBUFFER_ATTACHMENT_{component}_SIZE")
    return current().backend.framebuffer.describe(binding, point, name)
