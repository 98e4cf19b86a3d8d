"""The canvas and old framebuffer objects as moderngl's, and the reverse.

Each side has a framebuffer of its own, with the same images attached. So moderngl's choice of draw and read buffers
does not reach the old side, and either may delete its own: the driver keeps an image for as long as it is attached.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import moderngl

from immediate.canvas.modern.guests import Guest, Home
from immediate.canvas.modern.textures import TARGETS, modern_texture, texture_name
from immediate.canvas.modern.twins import Claim, Share, Twin, give_name, is_released, name_in, share_of, twins_in
from immediate.core.device.framebuffer_objects import ALL_LAYERS
from immediate.core.device.target import BACK, FRONT, Target, set_draw_buffers
from immediate.core.formats.texture_formats import RENDERBUFFER_FORMATS
from immediate.core.objects.framebuffers import Attachment, Framebuffer, Renderbuffer
from immediate.core.objects.textures import Texture, new_image
from immediate.core.state.context import Context
from immediate.errors import CanvasError, enum_name
from immediate.generated import constants as gl

_NOT_COLORS = (gl.GL_DEPTH_ATTACHMENT, gl.GL_STENCIL_ATTACHMENT, gl.GL_DEPTH_STENCIL_ATTACHMENT)


def _attach(context: Context, name: int, attachments: Mapping[int, Attachment | None]) -> int:
    """Change one of the driver's framebuffers, and return its status."""
    with context.scope as driver:
        driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, name)
        for point, each in attachments.items():
            if each and isinstance(each.holder, Texture):
                place = each.holder.storage, each.face, each.level, each.layer
                context.backend.framebuffer_objects.attach_texture(gl.GL_FRAMEBUFFER, point, *place)
            else:
                storage = each.holder.storage if each else 0
                driver.glFramebufferRenderbuffer(gl.GL_FRAMEBUFFER, point, gl.GL_RENDERBUFFER, storage)
        status = driver.glCheckFramebufferStatus(gl.GL_FRAMEBUFFER)
        context.backend.framebuffer.bind()
    return int(status)


def _renew(
    guest: Guest,
    context: Context,
    modern: Any,
    images: Mapping[int, Attachment],
    drawn: Sequence[int],
    size: tuple[int, int],
    samples: int,
) -> Any:
    """Give a moderngl framebuffer, or a new one, these images. Its colour attachments are those that are `drawn`."""
    ctx = guest.ctx
    # moderngl learns a framebuffer's size and its number of colours only from objects of its own.
    blank = ctx.renderbuffer(size, 1) if drawn else ctx.depth_renderbuffer(size)
    fresh = ctx.framebuffer([blank] * len(drawn), None if drawn else blank)
    attachments: dict[int, Attachment | None] = {gl.GL_DEPTH_ATTACHMENT: None}
    attachments |= {BACK + place: images.get(point) for place, point in enumerate(drawn)}
    attachments |= {point: images[point] for point in _NOT_COLORS if point in images}
    status = _attach(context, fresh.glo, attachments)
    blank.release()
    if status != gl.GL_FRAMEBUFFER_COMPLETE:
        fresh.release()
        raise CanvasError(f"moderngl cannot use a framebuffer that is not complete: {enum_name(status)}")
    fresh.depth_mask = is_released(modern) or modern.depth_mask
    modern = fresh if is_released(modern) else modern
    modern._share = share_of(modern) or Share(None)
    modern._share.claim = Claim(guest, fresh.mglo.release)
    modern.mglo, modern._glo, modern._size, modern._samples = fresh.mglo, fresh.glo, size, samples
    modern._color_attachments, modern._depth_attachment = None, None
    fresh._is_reference = True  # The claim deletes it.
    if ctx.fbo is modern:
        guest.use(modern)
    return modern


def _images_of(target: Target) -> dict[int, Attachment]:
    return {point: Attachment(Renderbuffer(0, name), 0, 0, 0) for point, name in target.buffers.items()}


def resolved_screen(guest: Guest, context: Context) -> Any:
    """Return a copy of the canvas's own target that has one sample for each pixel."""
    target = context.backend.framebuffer.target
    assert target
    with context.scope as driver:
        plain = Target(driver, *target.size, target.visual._replace(samples=0))
    resolved = _renew(guest, context, None, _images_of(plain), [BACK], plain.size, 0)
    with context.scope:
        plain.release()
    guest.ctx.mglo.copy_framebuffer(resolved.mglo, guest.screen.mglo)
    return resolved


def _own_screen(guest: Guest, context: Context, earlier: Any, buffer: int) -> Any:
    target = context.backend.framebuffer.target
    assert target
    samples = context.backend.framebuffer.target_samples
    screen = _renew(guest, context, earlier, _images_of(target), [buffer], target.size, samples)
    if target.padded:
        screen.color_mask = True, True, True, False
    return screen


def _found_screen(guest: Guest, earlier: Any, name: int, size: tuple[int, int]) -> Any:
    """moderngl does not follow a window's size."""
    is_same = not (name or is_released(earlier) or earlier.glo)
    screen = earlier if is_same else guest.ctx.detect_framebuffer(name)
    screen._size, screen.viewport = size, (0, 0, *size)
    return screen


def screen_of(guest: Guest, canvas: Home, context: Context) -> Any:
    """Return the canvas itself as a moderngl framebuffer."""
    framebuffers, scope, ctx = context.backend.framebuffer, context.scope, guest.ctx
    made_for, screen = guest.screens.get(canvas, (None, None))
    wanted: Any
    if framebuffers.target:
        wanted = framebuffers.target, FRONT if list(framebuffers.drawn_attachments) == [FRONT] else BACK
    elif scope.follows_host:
        wanted = guest.driver.integer(gl.GL_DRAW_FRAMEBUFFER_BINDING), canvas.size
        if guest.outlives and not is_released(ctx.fbo) and ctx.fbo.glo == wanted[0]:
            made_for, screen = guest.screens[canvas] = wanted, ctx.fbo
    else:
        wanted = made_for[0] if made_for else 0, canvas.size
    if made_for != wanted or is_released(screen):
        screen = (
            _own_screen(guest, context, screen, wanted[1])
            if framebuffers.target
            else _found_screen(guest, screen, *wanted)
        )
        guest.screens[canvas] = wanted, screen
    return screen


def _colors_of(old: Framebuffer) -> list[int]:
    """Return its colour attachments, up to the last that has an image."""
    return list(range(BACK, max((point + 1 for point in old.attachments if point not in _NOT_COLORS), default=BACK)))


def _describe(old: Framebuffer) -> list[Any]:
    return [(point, each, (image := each.image()) and image.size) for point, each in old.attachments.items()]


class FramebufferTwin(Twin):
    """moderngl draws into the attachments that are `drawn`, or with None, into all."""

    def __init__(self, guest: Guest, old: Framebuffer, modern: Any, drawn: list[int] | None, for_old: bool) -> None:
        super().__init__(guest, old, modern, for_old)
        self.claim = None  # The old one has its own.
        self.drawn, self.described = drawn, _describe(old)
        self.fixed = not for_old

    def follow_old(self) -> None:
        if (old := self.old()) and not self.fixed and self.guest.canvases and self.described != _describe(old):
            _mirror(self.guest, self.guest.home()._take(), old, self.modern(), self.drawn)
            self.described = _describe(old)


def _mirror(guest: Guest, context: Context, old: Framebuffer, modern: Any, drawn: list[int] | None) -> Any:
    images: list[Any] = [each.image() for each in old.attachments.values()]
    if not images or not all(image and image.width and image.height for image in images):
        raise CanvasError(f"framebuffer {old.name} is not complete; attach images that have a size")
    if not all(each.holder.storage for each in old.attachments.values()):
        raise CanvasError(
            f"an attachment of framebuffer {old.name} has been deleted; call canvas.framebuffer before deleting it"
        )
    size = min(image.width for image in images), min(image.height for image in images)
    drawn = _colors_of(old) if drawn is None else drawn
    modern = _renew(guest, context, modern, old.attachments, drawn, size, images[0].samples)

    def texture_at(point: int) -> Any:
        each = old.attachments.get(point)
        is_flat = each and each.face in (gl.GL_TEXTURE_2D, gl.GL_TEXTURE_2D_MULTISAMPLE) and not each.level
        return modern_texture(guest, context, each.holder) if each and is_flat else None

    modern._color_attachments = tuple(map(texture_at, drawn))
    modern._depth_attachment = texture_at(gl.GL_DEPTH_ATTACHMENT)
    return modern


def modern_framebuffer(guest: Guest, context: Context, old: Framebuffer, as_drawn: bool = False) -> Any:
    """Return it with all its colour attachments, or with those that glDrawBuffers has chosen."""
    if not old.name:
        return screen_of(guest, next(each for each in guest.canvases if each._context is context), context)
    guest.check_crossing()
    chosen = list(old.draw_buffers) if any(old.draw_buffers) else []
    drawn = chosen if as_drawn and chosen != _colors_of(old) else None
    for twin in twins_in(guest, old):
        if twin.drawn == drawn and not (twin.fixed and twin.described != _describe(old)):
            twin.follow_old()
            return twin.modern()
    modern = _mirror(guest, context, old, None, drawn)
    FramebufferTwin(guest, old, modern, drawn, True)
    return modern


def _attachment_for(guest: Guest, context: Context, image: Any) -> Attachment:
    if is_released(image):
        raise ValueError("an attachment of the moderngl framebuffer has been released")
    if type(image) in TARGETS:
        texture = context.group.textures[texture_name(guest, context, image)]
        return Attachment(texture, texture.target, 0, ALL_LAYERS if isinstance(image, moderngl.TextureArray) else 0)
    image._share = share_of(image) or Share(Claim(guest, image.mglo.release))
    holder = Renderbuffer(0, image.glo)
    format = context.backend.framebuffer_objects.describe(image.glo, gl.GL_RENDERBUFFER_INTERNAL_FORMAT)
    holder.image = new_image(image.width, image.height, 1, format, RENDERBUFFER_FORMATS[format], 0)
    holder.image.samples = image.samples
    return Attachment(holder, 0, 0, 0)


def _delete(guest: Guest, context: Context, shares: list[Share], old: Framebuffer) -> None:
    """One that is bound waits for the next time that anything is deleted. Until then it keeps its images' `shares`."""
    if old in (context.draw_framebuffer, context.read_framebuffer):
        guest.waiting.append(functools.partial(_delete, guest, context, shares, old))
    elif context.framebuffers.get(old.name) is old and context in context.group.members:
        context.scope.objects.delete("Framebuffers", context.framebuffers.pop(old.name).storage)


def framebuffer_name(guest: Guest, context: Context, modern: Any) -> int:
    """Return the old name of a moderngl framebuffer. That of the canvas is 0."""
    own = [screen.glo for canvas, (_, screen) in guest.screens.items() if canvas._context is context]
    if not modern.glo or (modern.glo in own and modern.color_attachments is None):
        return 0
    guest.check_crossing()
    if (name := name_in(context.framebuffers, modern)) is not None:
        return name
    if modern.color_attachments is None or None in modern.color_attachments:
        raise ValueError("moderngl does not know this framebuffer's attachments; make one with ctx.framebuffer")
    images = dict(enumerate(modern.color_attachments, BACK))
    drawn = list(images) or [gl.GL_NONE]
    images |= {gl.GL_DEPTH_ATTACHMENT: modern.depth_attachment} if modern.depth_attachment else {}
    attachments = {point: _attachment_for(guest, context, image) for point, image in images.items()}
    storage = context.backend.framebuffer_objects.create_framebuffer()
    old = Framebuffer(context.framebuffers.names.reserve(1)[0], storage, drawn[0])
    old.attachments, old.draw_buffers = attachments, drawn
    with context.scope as driver:
        driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, storage)
        set_draw_buffers(driver, drawn)
        driver.glReadBuffer(drawn[0])
        _attach(context, storage, attachments)
    modern._share = share_of(modern) or Share(Claim(guest, modern.mglo.release))
    FramebufferTwin(guest, old, modern, None, False)
    delete = functools.partial(_delete, guest, context, [image._share for image in images.values()])
    return give_name(guest, context.framebuffers, old, modern, delete)
