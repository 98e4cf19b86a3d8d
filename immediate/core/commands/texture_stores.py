"""Textures that are given no pixels: multisample and buffer textures (OpenGL 3.3, sections 3.3.1, 3.8.6 and 3.8.7)."""

from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Boolean, GLenum, Integer, Unsigned
from immediate.binding.arguments import Data, deliver
from immediate.core.commands.rules import check_index, command, one_of
from immediate.core.commands.texture_levels import PROXIES, admit_image, describe_image, level_defined, storage_of
from immediate.core.commands.texture_objects import bound_texture, prepare_change
from immediate.core.device.textures import TextureStore
from immediate.core.formats.texture_formats import BUFFER_FORMATS, FORMATS, RENDERBUFFER_FORMATS
from immediate.core.objects.textures import Image, Texture
from immediate.core.state.context import Context
from immediate.errors import invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl

_DRAWABLE = RENDERBUFFER_FORMATS.keys() & FORMATS.keys()


@cython.cfunc
def _define(
    context: Context,
    target: GLenum,
    face: GLenum,
    samples: Integer,
    internal_format: GLenum,
    size: tuple[int, ...],
    fixed: Boolean,
) -> None:
    one_of(PROXIES.get(face, face), (target,), f"a multisample target with {len(size)} dimensions")
    one_of(internal_format, _DRAWABLE, "a renderable format, such as GL_RGBA8")
    if samples < 1:
        raise invalid_value("there must be at least one sample")
    depth: Integer = size[2] if len(size) > 2 else 1
    image: Image = describe_image(context, target, 0, internal_format, size[0], size[1], depth, 0).widened()
    image.samples, image.fixed_samples = samples, bool(fixed)
    if admit_image(context, face, 0, image):
        texture: Texture = bound_texture(context, target)
        store: TextureStore = context.backend.textures
        prepare_change(context, texture)
        name, cause = storage_of(context, texture), "the driver cannot hold this many samples of this format"
        store.call(name, face, cause, f"glTexImage{len(size)}DMultisample", samples, image.format.storage, *size, fixed)
        image.samples = store.level_parameter(name, face, 0, gl.GL_TEXTURE_SAMPLES)
        level_defined(context, texture, face, 0, image)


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
    _define(
        context, gl.GL_TEXTURE_2D_MULTISAMPLE, target, samples, internalformat, (width, height), fixedsamplelocations
    )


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
    size: Any = (width, height, depth)
    _define(context, gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY, target, samples, internalformat, size, fixedsamplelocations)


@command(listed=False)
def glGetMultisamplefv(context: Context, pname: GLenum, index: Unsigned, val: Data = None) -> Any:
    """Return where in its pixel a sample of the framebuffer lies."""
    one_of(pname, (gl.GL_SAMPLE_POSITION,), "GL_SAMPLE_POSITION")
    check_index(index, context.state.integer(gl.GL_SAMPLES), "samples")
    return deliver(np.array(context.backend.sample_position(index), np.float32), val)


@command(listed=False)
def glTexBuffer(context: Context, target: GLenum, internalformat: GLenum, buffer: Unsigned) -> None:
    """Let the bound buffer texture show a buffer's bytes as texels, or with 0, none."""
    if target != gl.GL_TEXTURE_BUFFER:
        raise invalid_enum(target, "GL_TEXTURE_BUFFER")
    context.require(target)
    texture: Texture = bound_texture(context, target)
    one_of(internalformat, BUFFER_FORMATS, "a format for buffer textures, such as GL_RGBA32F")
    if buffer and buffer not in context.group.buffers:
        raise invalid_operation(f"{buffer} is not a buffer; bind it first")
    texture.buffer, texture.buffer_format = context.group.buffers.get(buffer), internalformat
    if texture.buffer is not None:
        texture.buffer.sampled = True
    context.objects_changed()
