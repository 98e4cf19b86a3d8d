"""Bitmaps and pixel rectangles, as quads that join the batch (OpenGL 2.1, sections 3.6.4 and 3.7)."""

from typing import Any

import cython

from immediate.core.device.draws import Pipeline
from immediate.core.draw.causes import BATCH_FULL
from immediate.core.draw.palette import Palette
from immediate.core.draw.raster import (
    RASTER_COLOR,
    RASTER_COORDINATES,
    RASTER_DISTANCE,
    RASTER_POSITION,
    RASTER_SECONDARY_COLOR,
    RASTER_VALID,
)
from immediate.core.draw.streams import VERTEX_CAPACITY, Streams
from immediate.core.state.context import Context
from immediate.generated.constants import (
    GL_BITMAP,
    GL_QUADS,
)
from immediate.glsl.layout import (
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
from immediate.memory import floats_of

if cython.compiled:
    from cython.cimports.libc.math import isfinite
else:
    from math import isfinite

BORROWED_SLOTS = cython.declare(cython.longlong, (1 << TEXTURE_COORDINATE + TEXTURE_UNITS) - 1)  # A mask.


@cython.cfunc
@cython.inline
def assign_from(streams: Streams, slot: cython.int, values: cython.p_double, at: cython.int) -> None:
    if not streams.try_assign(slot, values[at], values[at + 1], values[at + 2], values[at + 3]):
        streams.assign(slot, values[at], values[at + 1], values[at + 2], values[at + 3])


@cython.cfunc
def make_room(context: Context, texels: cython.int) -> None:
    full: cython.bint = context.streams.count + 4 > VERTEX_CAPACITY or context.palette.used + texels > PALETTE_TEXELS
    if full or context.recorder.batch.crowded():
        context.recorder.submit(BATCH_FULL)


@cython.cfunc
def add_quad(
    context: Context,
    pipeline: Pipeline,
    left: cython.double,
    bottom: cython.double,
    right: cython.double,
    top: cython.double,
    width: cython.double,
    height: cython.double,
    first: cython.double,
    second: cython.double,
) -> None:
    """Cover a rectangle of the window with an image, which may be mirrored.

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

    across: cython.double
    up: cython.double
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
    streams.assign_some(floats_of(saved), BORROWED_SLOTS)


def draw_picture(
    context: Context, pipeline: Pipeline, window: tuple[float, ...], size: tuple[int, ...], first: float, second: float
) -> None:
    """Draw the texture that the pipeline has bound as its picture."""
    make_room(context, 0)
    add_quad(context, pipeline, window[0], window[1], window[2], window[3], size[0], size[1], first, second)


@cython.ccall
def draw_bitmap(context: Context, tiles: list[Any], across: cython.double, up: cython.double) -> None:
    """Draw at the raster position, and then move it.

    Each tile has its place from there, its bits as the palette holds them, its width and its height.
    A batch holds each tile once.
    """
    values: cython.p_double = context.state.values
    palette: Palette = context.palette
    right: cython.double
    above: cython.double
    width: cython.double
    height: cython.double
    context.check_drawable()
    if not values[RASTER_VALID]:
        return
    if context.pipelines.for_bitmaps is None:
        context.pipelines.for_bitmaps = context.pipelines.current.but(image=GL_BITMAP)
    for right, above, texels, width, height in tiles:
        # A position that is meant to be whole often comes out of the matrices a hair below it.
        x: cython.double = values[RASTER_POSITION] + right + 1e-4
        y: cython.double = values[RASTER_POSITION + 1] + above + 1e-4
        if not isfinite(x + y):
            continue
        make_room(context, len(texels) // 16)
        start: cython.int = palette.add_bitmap(texels)
        x, y = x // 1, y // 1
        add_quad(context, context.pipelines.for_bitmaps, x, y, x + width, y + height, width, height, start, width)
    values[RASTER_POSITION] += across
    values[RASTER_POSITION + 1] += up
