"""Renderbuffers (ARB_framebuffer_object)."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.binding.answers import answer_from
from immediate.binding.arguments import Data
from immediate.core.commands.framebuffer_state import detach, images_changed
from immediate.core.commands.rules import command, generate_names, not_negative, one_of, read_names
from immediate.core.objects.objects import Renderbuffer
from immediate.core.pixels.texture_formats import COMPONENTS, RENDERBUFFER_FORMATS
from immediate.core.state.context import Context, current
from immediate.errors import invalid_operation, invalid_value
from immediate.generated import constants as gl


def check_renderbuffer_target(target: int) -> None:
    one_of(target, (gl.GL_RENDERBUFFER,), "GL_RENDERBUFFER")


def _bound(target: int) -> Renderbuffer:
    check_renderbuffer_target(target)
    if not (renderbuffer := current().renderbuffer):
        raise invalid_operation("no renderbuffer is bound")
    return renderbuffer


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
            context.flush()
            detach(renderbuffer)
            if context.renderbuffer is renderbuffer:
                context.renderbuffer = None
            context.group.collect(renderbuffer)
            context.backend.delete_shared()


@command(listed=False)
def glIsRenderbuffer(context: Context, renderbuffer: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(renderbuffer in context.group.renderbuffers)


def _allocate(target: int, samples: int, internal_format: int, width: int, height: int) -> None:
    context, renderbuffer = current(), _bound(target)
    format = RENDERBUFFER_FORMATS[one_of(internal_format, RENDERBUFFER_FORMATS, "a format that can be drawn into")]
    not_negative(width, "width")
    not_negative(height, "height")
    not_negative(samples, "samples")
    largest, most = map(context.backend.limit, (gl.GL_MAX_RENDERBUFFER_SIZE, gl.GL_MAX_SAMPLES))
    if max(width, height) > largest or samples > most:
        raise invalid_value(f"a renderbuffer may have at most {largest} pixels a side, and {most} samples")
    context.flush()
    context.backend.framebuffer_objects.allocate(renderbuffer.storage, samples, format.storage, width, height)
    renderbuffer.size, renderbuffer.internal_format = (width, height), internal_format
    images_changed(renderbuffer)


@command(listed=False)
def glRenderbufferStorage(
    context: Context, target: GLenum, internalformat: GLenum, width: Integer, height: Integer
) -> None:
    """Give the bound renderbuffer a format and a size."""
    _allocate(target, 0, internalformat, width, height)


@command(listed=False)
def glRenderbufferStorageMultisample(
    context: Context, target: GLenum, samples: Integer, internalformat: GLenum, width: Integer, height: Integer
) -> None:
    """As glRenderbufferStorage, with at least this many samples."""
    _allocate(target, samples, internalformat, width, height)


@command(listed=False)
def glGetRenderbufferParameteriv(context: Context, target: GLenum, pname: GLenum, params: Data = None) -> Any:
    """Return a parameter of the bound renderbuffer."""
    renderbuffer = _bound(target)
    ask = functools.partial(context.backend.framebuffer_objects.describe, renderbuffer.storage, pname)
    table: dict[int, Callable[[], float]] = {gl.GL_RENDERBUFFER_INTERNAL_FORMAT: lambda: renderbuffer.internal_format}
    table |= dict.fromkeys((gl.GL_RENDERBUFFER_WIDTH, gl.GL_RENDERBUFFER_HEIGHT, gl.GL_RENDERBUFFER_SAMPLES), ask)
    for component in ("RED", "GREEN", "BLUE", "ALPHA", "DEPTH", "STENCIL"):
        present = renderbuffer.format.base in COMPONENTS[component]
        table[getattr(gl, f"GL_RENDERBUFFER_{component}_SIZE")] = ask if present else lambda: 0
    return answer_from(table, pname, "a renderbuffer parameter", params)
