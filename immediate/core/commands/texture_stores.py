"""Textures that are given no pixels: multisample and buffer textures (OpenGL 3.3, sections 3.3.1, 3.8.6 and 3.8.7)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from immediate.binding.annotations import Boolean, GLenum, Integer, Unsigned
from immediate.binding.arguments import Data, deliver
from immediate.core.commands import texture_levels as levels
from immediate.core.commands.rules import check_index, command, one_of
from immediate.core.commands.texture_objects import bound_texture
from immediate.core.pixels.texture_formats import BUFFER_FORMATS, FORMATS, RENDERBUFFER_FORMATS
from immediate.core.state.context import Context, current
from immediate.errors import invalid_operation, invalid_value
from immediate.generated import constants as gl

_DRAWABLE = RENDERBUFFER_FORMATS.keys() & FORMATS.keys()


def _define(target: int, face: int, samples: int, internal_format: int, size: Sequence[int], fixed: int) -> None:
    context = current()
    one_of(levels.PROXIES.get(face, face), (target,), f"a multisample target with {len(size)} dimensions")
    one_of(internal_format, _DRAWABLE, "a format that can be drawn into")
    if samples < 1:
        raise invalid_value("there must be at least one sample")
    image = levels.describe(target, 0, internal_format, size, 0)._replace(samples=samples, fixed_samples=bool(fixed))
    if levels.admit(face, 0, image):
        texture = bound_texture(current(), target)
        context.flush()
        level = levels.storage_of(texture, face, 0)
        samples = context.backend.textures.define_samples(level, samples, image.format.storage, size, bool(fixed))
        levels.level_defined(texture, face, 0, image._replace(samples=samples))


@command(listed=False)
def glTexImage2DMultisample(
    context: Context,
    target: GLenum,
    samples: Integer,
    internalformat: GLenum,
    width: Integer,
    height: Integer,
    fixedsamplelocations: Boolean,
) -> None:
    """Give the bound multisample texture a format, a size, and at least this many samples."""
    _define(gl.GL_TEXTURE_2D_MULTISAMPLE, target, samples, internalformat, (width, height), fixedsamplelocations)


@command(listed=False)
def glTexImage3DMultisample(
    context: Context,
    target: GLenum,
    samples: Integer,
    internalformat: GLenum,
    width: Integer,
    height: Integer,
    depth: Integer,
    fixedsamplelocations: Boolean,
) -> None:
    """As glTexImage2DMultisample, for an array."""
    size = (width, height, depth)
    _define(gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY, target, samples, internalformat, size, fixedsamplelocations)


@command(listed=False)
def glGetMultisamplefv(context: Context, pname: GLenum, index: Unsigned, val: Data = None) -> Any:
    """Return where in its pixel a sample of the framebuffer lies."""
    one_of(pname, (gl.GL_SAMPLE_POSITION,), "GL_SAMPLE_POSITION")
    check_index(index, context.state.integer(gl.GL_SAMPLES), "samples")
    return deliver(np.array(context.backend.sample_position(index), np.float32), val)


@command(listed=False)
def glTexBuffer(context: Context, target: GLenum, internalformat: GLenum, buffer: Unsigned) -> None:
    """Let the bound buffer texture show a buffer's bytes as texels, or with 0, none."""
    texture = bound_texture(context, one_of(target, (gl.GL_TEXTURE_BUFFER,), "GL_TEXTURE_BUFFER"))
    one_of(internalformat, BUFFER_FORMATS, "a format for buffer textures, such as GL_RGBA32F")
    if buffer and buffer not in context.group.buffers:
        raise invalid_operation(f"{buffer} is not a buffer; bind it first")
    texture.buffer, texture.buffer_format = context.group.buffers.get(buffer), internalformat
    if texture.buffer:
        texture.buffer.sampled = True
    context.objects_changed()
