"""Renderbuffers (ARB_framebuffer_object)."""

from __future__ import annotations

from typing import Any

import cython

from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.binding.answers import convert_answer
from immediate.binding.arguments import Data, deliver
from immediate.core.commands.framebuffer_state import detach, images_changed
from immediate.core.commands.rules import command, generate_names, not_negative, one_of, read_names
from immediate.core.formats.texture_formats import COMPONENTS, RENDERBUFFER_FORMATS
from immediate.core.objects.framebuffers import Renderbuffer
from immediate.core.objects.textures import new_image
from immediate.core.state.context import Context
from immediate.errors import invalid_enum, invalid_operation, invalid_value, unsupported
from immediate.generated import constants as gl

_COMPONENTS = {
    getattr(gl, f"GL_RENDERBUFFER_{component}_SIZE"): component
    for component in ("RED", "GREEN", "BLUE", "ALPHA", "DEPTH", "STENCIL")
}


@cython.cfunc
def check_renderbuffer_target(target: GLenum) -> None:
    one_of(target, (gl.GL_RENDERBUFFER,), "GL_RENDERBUFFER")


@cython.cfunc
def _bound(context: Context, target: GLenum) -> Renderbuffer:
    check_renderbuffer_target(target)
    if context.renderbuffer is None:
        raise invalid_operation("no renderbuffer is bound; call glBindRenderbuffer first")
    return context.renderbuffer


@command(listed=False)
def glGenRenderbuffers(context: Context, n: Integer, renderbuffers: Data = None) -> Any:
    """Return `n` unused names for renderbuffers."""
    return generate_names(context.group.renderbuffers.names, n, renderbuffers)


@command(listed=False)
def glBindRenderbuffer(context: Context, target: GLenum, renderbuffer: Unsigned) -> None:
    """Choose the renderbuffer that later calls affect. A new name makes a new one."""
    check_renderbuffer_target(target)
    with context.group.lock:
        if renderbuffer and renderbuffer not in context.group.renderbuffers:
            storage = context.backend.framebuffer_objects.create_renderbuffer()
            context.group.renderbuffers[renderbuffer] = Renderbuffer(renderbuffer, storage)
        earlier, context.renderbuffer = context.renderbuffer, context.group.renderbuffers.get(renderbuffer)
    if earlier:
        context.group.collect(earlier)


@command(listed=False)
def glDeleteRenderbuffers(context: Context, n: Data, renderbuffers: Data = None) -> None:
    """Delete renderbuffers, and detach them from the bound framebuffers."""
    for name in read_names(n, renderbuffers):
        if renderbuffer := context.group.renderbuffers.pop(name, None):
            context.group.renderbuffers.labels.pop(name, None)
            detach(context, renderbuffer)
            if context.renderbuffer is renderbuffer:
                context.renderbuffer = None
            context.group.collect(renderbuffer)
            context.backend.delete_shared()


@command(listed=False)
def glIsRenderbuffer(context: Context, renderbuffer: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(renderbuffer in context.group.renderbuffers)


@cython.cfunc
def _allocate(
    context: Context, target: GLenum, samples: Integer, internal_format: GLenum, width: Integer, height: Integer
) -> None:
    renderbuffer: Renderbuffer = _bound(context, target)
    format = RENDERBUFFER_FORMATS[
        one_of(internal_format, RENDERBUFFER_FORMATS, "a renderable format, such as GL_RGBA8")
    ]
    if format.transfer == gl.GL_RGBA and format.numbers == gl.GL_FLOAT and not context.scope.capabilities.float_targets:
        raise unsupported(
            "floating-point renderbuffers on this OpenGL ES driver, which lacks EXT_color_buffer_float; use GL_RGBA8"
        )
    not_negative(width, "width")
    not_negative(height, "height")
    not_negative(samples, "samples")
    largest, most = map(context.backend.limit, (gl.GL_MAX_RENDERBUFFER_SIZE, gl.GL_MAX_SAMPLES))
    if max(width, height) > largest or samples > most:
        raise invalid_value(f"a renderbuffer may have at most {largest} pixels a side, and {most} samples")
    if context.draw_framebuffer.holds(renderbuffer):
        context.flush()
    renderbuffer.padded = context.backend.framebuffer_objects.allocate(
        renderbuffer.storage, samples, format.storage, width, height
    )
    renderbuffer.image = new_image(width, height, 1, internal_format, format, 0)
    renderbuffer.image.samples = samples
    images_changed(context, renderbuffer)


@command(listed=False)
def glRenderbufferStorage(
    context: Context, target: GLenum, internalformat: GLenum, width: Integer, height: Integer
) -> None:
    """Give the bound renderbuffer a format and a size."""
    _allocate(context, target, 0, internalformat, width, height)


@command(listed=False)
def glRenderbufferStorageMultisample(
    context: Context, target: GLenum, samples: Integer, internalformat: GLenum, width: Integer, height: Integer
) -> None:
    """As glRenderbufferStorage, with at least this many samples."""
    _allocate(context, target, samples, internalformat, width, height)


@command(listed=False)
def glGetRenderbufferParameteriv(context: Context, target: GLenum, pname: GLenum, params: Data = None) -> Any:
    """Return a parameter of the bound renderbuffer."""
    renderbuffer: Renderbuffer = _bound(context, target)
    if pname == gl.GL_RENDERBUFFER_INTERNAL_FORMAT:
        value = renderbuffer.image.internal_format
    elif pname in _COMPONENTS and renderbuffer.image.format.base not in COMPONENTS[_COMPONENTS[pname]]:
        value = 0
    elif pname in _COMPONENTS or pname in (
        gl.GL_RENDERBUFFER_WIDTH,
        gl.GL_RENDERBUFFER_HEIGHT,
        gl.GL_RENDERBUFFER_SAMPLES,
    ):
        value = context.backend.framebuffer_objects.describe(renderbuffer.storage, pname)
    else:
        raise invalid_enum(pname, "a renderbuffer parameter")
    return deliver(convert_answer([value], gl.GL_INT), params)
