"""Set aside the program's pixel store and pixel buffers while the library hands OpenGL an image of its own."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from immediate.generated import constants as gl
from immediate.gl import glBindBuffer, glGetIntegerv, glPixelStorei

_TIGHT = {
    gl.GL_UNPACK_ALIGNMENT: 1,
    gl.GL_UNPACK_SWAP_BYTES: 0,
    gl.GL_UNPACK_LSB_FIRST: 0,
    gl.GL_UNPACK_ROW_LENGTH: 0,
    gl.GL_UNPACK_IMAGE_HEIGHT: 0,
    gl.GL_UNPACK_SKIP_PIXELS: 0,
    gl.GL_UNPACK_SKIP_ROWS: 0,
    gl.GL_UNPACK_SKIP_IMAGES: 0,
}
_PIXEL_BUFFERS = {
    gl.GL_PIXEL_PACK_BUFFER: gl.GL_PIXEL_PACK_BUFFER_BINDING,
    gl.GL_PIXEL_UNPACK_BUFFER: gl.GL_PIXEL_UNPACK_BUFFER_BINDING,
}


@contextlib.contextmanager
def without_pixel_buffers() -> Iterator[None]:
    """Let OpenGL use images in the program's memory, whatever buffers are bound."""
    bound = {target: name for target, binding in _PIXEL_BUFFERS.items() if (name := int(glGetIntegerv(binding) or 0))}
    for target in bound:
        glBindBuffer(target, 0)
    try:
        yield
    finally:
        for target, name in bound.items():
            glBindBuffer(target, name)


@contextlib.contextmanager
def tightly_packed() -> Iterator[None]:
    """Let OpenGL read plain arrays, whatever the program's pixel store says."""
    saved = {name: int(glGetIntegerv(name) or 0) for name in _TIGHT}
    for name, value in _TIGHT.items():
        glPixelStorei(name, value)
    try:
        yield
    finally:
        for name, value in saved.items():
            glPixelStorei(name, value)
