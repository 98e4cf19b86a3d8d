"""`immediate.load_texture`: a picture as a mipmapped texture."""

from __future__ import annotations

import contextlib
import io
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from immediate import gl
from immediate.core.state.context import Context, current
from immediate.core.state.table import DEFAULTS, VARIABLES, offsets
from immediate.errors import CanvasError, renamed
from immediate.importing import standard_modules_first
from immediate.picture_sources import PictureFile, Pixels, is_image, pixels_of_array, upright_pixels
from immediate.plain_pixels import tightly_packed, without_pixel_buffers

if TYPE_CHECKING:
    from PIL import Image

_CALL = "load_texture"
_TRANSFER_PLACES = offsets(
    variable
    for key, variable in VARIABLES.items()
    if variable.groups & gl.GL_PIXEL_MODE_BIT or key == gl.GL_COLOR_MATRIX
)


def _read(source: Any) -> Pixels:
    if isinstance(source, io.TextIOBase):
        raise TypeError(f'{_CALL}: the file is open for text; open it with "rb"')
    if isinstance(source, str | os.PathLike) or hasattr(source, "seek") or is_image(source):
        return upright_pixels(_CALL, source)
    with contextlib.suppress(ValueError):  # A list with rows of several lengths.
        source = np.asarray(source) if np.ndim(source) > 1 else source
    if not isinstance(source, np.ndarray):
        raise TypeError(f"{_CALL}: expected a path, an open file, a PIL image or an array, not {type(source).__name__}")
    return pixels_of_array(_CALL, source)


def _fitted(pixels: Pixels, longest: int) -> Pixels:
    height, width = pixels.shape[:2]
    if max(width, height) <= longest:
        return pixels
    with standard_modules_first():
        from PIL import Image

    return np.asarray(Image.fromarray(pixels).resize((min(width, longest), min(height, longest))))


@contextlib.contextmanager
def _plain_uploads(context: Context) -> Iterator[None]:
    """Set aside an open list and the transfer modes. The attribute stack could be full, so it is not used."""
    state, bound = context.state, int(gl.glGetIntegerv(gl.GL_TEXTURE_BINDING_2D))
    changed = {place: state.array[place] for place in _TRANSFER_PLACES if state.array[place] != DEFAULTS[place]}
    compiling, context.compiling = context.compiling, None
    try:
        for place in changed:
            state.put(place, DEFAULTS[place])
        with without_pixel_buffers(), tightly_packed():
            yield
    finally:
        gl.glBindTexture(gl.GL_TEXTURE_2D, bound)
        for place, value in changed.items():
            state.put(place, value)
        context.compiling = compiling


def load_texture(source: PictureFile | Image.Image | ArrayLike) -> int:
    """Make a mipmapped RGBA texture on the current canvas, and return its name. The texture is not left bound.

    `source` is a path, an open file, a PIL image, or an array with the top row first. The texture coordinates (0, 0)
    are the picture's bottom left corner. A side that is too long for the driver is scaled down. No OpenGL state
    changes.
    """
    try:
        context = current()
    except CanvasError as error:
        raise renamed(_CALL, error) from None
    if context.recorder.inside:
        raise CanvasError(f"{_CALL}: it cannot be called between glBegin and glEnd; load the texture first")
    pixels = np.ascontiguousarray(_fitted(_read(source), context.backend.limit(gl.GL_MAX_TEXTURE_SIZE))[::-1])
    height, width = pixels.shape[:2]
    with _plain_uploads(context):
        name = int(gl.glGenTextures(1))
        gl.glBindTexture(gl.GL_TEXTURE_2D, name)
        gl.glTexImage2D(gl.GL_TEXTURE_2D, 0, gl.GL_RGBA8, width, height, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, pixels)
        gl.glGenerateMipmap(gl.GL_TEXTURE_2D)
        gl.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MIN_FILTER, gl.GL_LINEAR_MIPMAP_LINEAR)
    return name
