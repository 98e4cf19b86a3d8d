"""Bitmaps and pixel rectangles, as quads that join the batch (OpenGL 2.1, sections 3.6.4 and 3.7)."""

from typing import Any

import cython
import numpy as np

from immediate.backend.layout import (
    COLOR,
    FOG_COORDINATE,
    MATERIAL,
    NORMAL,
    PALETTE_TEXELS,
    SECONDARY_COLOR,
    TEXTURE_COORDINATE,
    TEXTURE_UNITS,
    TRANSFORM,
)
from immediate.constants import (
    GL_CURRENT_RASTER_COLOR,
    GL_CURRENT_RASTER_DISTANCE,
    GL_CURRENT_RASTER_POSITION,
    GL_CURRENT_RASTER_SECONDARY_COLOR,
    GL_CURRENT_RASTER_TEXTURE_COORDS,
    GL_QUADS,
    GL_TEXTURE0,
)
from immediate.core.causes import BATCH_FULL
from immediate.core.context import Context
from immediate.core.palette import Palette
from immediate.core.streams import VERTEX_CAPACITY, Streams
from immediate.memory import floats_of
from immediate.state.table import offset

RASTER_POSITION = cython.declare(cython.int, offset(GL_CURRENT_RASTER_POSITION))
RASTER_DISTANCE = cython.declare(cython.int, offset(GL_CURRENT_RASTER_DISTANCE))
RASTER_COLOR = cython.declare(cython.int, offset(GL_CURRENT_RASTER_COLOR))
RASTER_SECONDARY_COLOR = cython.declare(cython.int, offset(GL_CURRENT_RASTER_SECONDARY_COLOR))
RASTER_COORDINATES = cython.declare(cython.int, offset((GL_TEXTURE0, GL_CURRENT_RASTER_TEXTURE_COORDS)))


@cython.cfunc
def assign_from(streams: Streams, slot: cython.int, values: cython.p_double, at: cython.int) -> None:
    streams.assign(slot, values[at], values[at + 1], values[at + 2], values[at + 3])


@cython.cfunc
def make_room(context: Context, texels: cython.int) -> None:
    full: cython.bint = context.streams.count + 4 > VERTEX_CAPACITY or context.palette.used + texels > PALETTE_TEXELS
    if full or context.recorder.batch.crowded():
        context.recorder.submit(BATCH_FULL)


@cython.cfunc
def add_quad(
    context: Context,
    pipeline: Any,
    window: tuple[float, ...],
    width: cython.double,
    height: cython.double,
    first: cython.double,
    second: cython.double,
) -> None:
    """Cover the left, bottom, right and top in `window` with an image, which may be mirrored.

    The quad has the raster position's depth and attributes. shaders/image_fragment.glsl gets the place in the
    image, and the two last numbers.
    """
    streams: Streams = context.streams
    values: cython.p_double = context.state.values
    unit: cython.int
    corner: cython.int
    saved = streams.constants()
    assign_from(streams, COLOR, values, RASTER_COLOR)
    assign_from(streams, SECONDARY_COLOR, values, RASTER_SECONDARY_COLOR)
    streams.assign(FOG_COORDINATE, values[RASTER_DISTANCE], 0, 0, 1)
    for unit in range(TEXTURE_UNITS):
        assign_from(streams, TEXTURE_COORDINATE + unit, values, RASTER_COORDINATES + 4 * unit)
    streams.assign(TRANSFORM, first, 0, 0, 1)
    streams.assign(MATERIAL, second, 0, 0, 1)

    left, bottom, right, top = window
    across, up = context.backend.image_viewport
    mirrored: cython.bint = (right < left) != (top < bottom)
    start: cython.int = streams.count
    for corner in range(4):
        # Anticlockwise on the screen, so that the quad faces front.
        turn: cython.int = 3 - corner if mirrored else corner
        is_right: cython.bint = turn in (1, 2)
        streams.assign(NORMAL, width if is_right else 0, height if turn > 1 else 0, 0, 1)
        x, y = right if is_right else left, top if turn > 1 else bottom
        streams.append(2 * x / across - 1, 2 * y / up - 1, 2 * values[RASTER_POSITION + 2] - 1, 1)
    context.recorder.batch.converter.outlined = False
    context.recorder.batch.expect(pipeline, GL_QUADS)
    context.recorder.batch.add(GL_QUADS, start, start + 4, False, True)
    context.recorder.batch.converter.outlined = context.pipelines.outlined
    streams.assign_some(floats_of(saved), -1)


def draw_picture(
    context: Context, pipeline: Any, window: tuple[float, ...], size: tuple[int, ...], first: float, second: float
) -> None:
    """Draw the texture that the pipeline has bound as its picture."""
    make_room(context, 0)
    add_quad(context, pipeline, window, size[0], size[1], first, second)


@cython.ccall
def draw_bitmap(
    context: Context,
    pipeline: Any,
    texels: bytes,
    x: cython.double,
    y: cython.double,
    width: cython.int,
    height: cython.int,
) -> None:
    """Draw bits that are laid out as the palette holds them. A batch holds each bitmap once."""
    palette: Palette = context.palette
    make_room(context, len(texels) // 16)
    start = palette.bitmaps.get(texels)
    if start is None:
        start = palette.bitmaps[texels] = palette.add_copy(np.frombuffer(texels, np.float32).reshape(-1, 4))
    add_quad(context, pipeline, (x, y, x + width, y + height), width, height, start, width)
