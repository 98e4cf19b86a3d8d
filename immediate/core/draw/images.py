"""Bitmaps, pixel rectangles and glyphs, as quads that join the batch (OpenGL 2.1, sections 3.6.4 and 3.7)."""

from __future__ import annotations

from typing import Any

import cython

from immediate.core.device.draws import Pipeline
from immediate.core.device.render_state import Region
from immediate.core.draw.causes import BATCH_FULL
from immediate.core.draw.streams import VERTEX_CAPACITY, Streams
from immediate.core.state.context import Context
from immediate.core.state.places import UNIT_PLACES
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import copy_floats, doubles_from, local_floats

if cython.compiled:
    from cython.cimports.libc.math import floor, isfinite
else:
    from math import floor, isfinite

# An image borrows the current values of the slots up to the last texture unit.
BORROWED_FLOATS = 60
_BORROWED_SLOTS = 32767


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def raster_coordinates(context: Context) -> cython.p_double:
    """Return the raster position's texture coordinates, unit after unit."""
    return doubles_from(context.state.values, UNIT_PLACES.find(gl.GL_CURRENT_RASTER_TEXTURE_COORDS, 0))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _assign_from(streams: Streams, slot: cython.int, values: cython.p_double) -> cython.void:
    if not streams.try_assign(slot, values[0], values[1], values[2], values[3]):
        streams.assign(slot, values[0], values[1], values[2], values[3])


@cython.cfunc
def borrow_attributes(context: Context, saved: cython.p_float) -> None:
    """Make the raster position's attributes current, until `return_attributes`."""
    streams: Streams = context.streams
    coordinates: cython.p_double = raster_coordinates(context)
    unit: cython.int
    copy_floats(saved, streams.current, BORROWED_FLOATS)
    _assign_from(streams, layout.COLOR, context.state.numbers(gl.GL_CURRENT_RASTER_COLOR))
    _assign_from(streams, layout.SECONDARY_COLOR, context.state.numbers(gl.GL_CURRENT_RASTER_SECONDARY_COLOR))
    streams.assign(layout.FOG_COORDINATE, context.state.number(gl.GL_CURRENT_RASTER_DISTANCE), 0, 0, 1)
    for unit in range(layout.TEXTURE_UNITS):
        _assign_from(streams, layout.TEXTURE_COORDINATE + unit, doubles_from(coordinates, 4 * unit))


@cython.cfunc
@cython.inline
def return_attributes(context: Context, saved: cython.p_float) -> None:
    context.streams.assign_some(saved, _BORROWED_SLOTS)


@cython.cfunc
def make_room(context: Context, texels: cython.int) -> None:
    """See that the batch can take a quad, and some texels in its palette."""
    full: cython.bint = context.palette.used + texels > layout.PALETTE_TEXELS
    if full or context.streams.count + 4 > VERTEX_CAPACITY or context.recorder.batch.crowded():
        context.recorder.submit(BATCH_FULL)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _raster_depth(context: Context) -> cython.double:
    return 2 * context.state.numbers(gl.GL_CURRENT_RASTER_POSITION)[2] - 1


@cython.cfunc
def _add_quad(
    context: Context,
    pipeline: Pipeline,
    left: cython.double,
    bottom: cython.double,
    right: cython.double,
    top: cython.double,
    depth: cython.double,
    width: cython.double,
    height: cython.double,
    first: cython.double,
    second: cython.double,
) -> None:
    """Cover a rectangle of the window with an image, which may be mirrored. The depth runs from -1 to 1.

    shaders/image_fragment.glsl gets the place in the image, and the two last numbers.
    """
    streams: Streams = context.streams
    corner: cython.int
    streams.assign(layout.TRANSFORM, first, 0, 0, 1)
    streams.assign(layout.MATERIAL, second, 0, 0, 1)
    across: cython.double
    up: cython.double
    across, up = context.backend.image_viewport
    mirrored: cython.bint = (right < left) != (top < bottom)
    start: cython.int = streams.count
    for corner in range(4):
        # Anticlockwise on the screen, so that the quad faces front.
        turn: cython.int = 3 - corner if mirrored else corner
        is_right: cython.bint = turn in (1, 2)
        streams.assign(layout.NORMAL, width if is_right else 0, height if turn > 1 else 0, 0, 1)
        x, y = right if is_right else left, top if turn > 1 else bottom
        streams.append(2 * x / across - 1, 2 * y / up - 1, depth, 1)
    context.recorder.batch.converter.outlined = False
    context.recorder.batch.expect(pipeline, gl.GL_QUADS)
    context.recorder.batch.add(gl.GL_QUADS, start, start + 4, False, True)
    context.recorder.batch.converter.outlined = context.pipelines.outlined


@cython.ccall
def draw_picture(
    context: Context, pipeline: Pipeline, window: tuple[float, ...], size: tuple[int, ...], first: float, second: float
) -> None:
    """Draw the texture that the pipeline has bound as its picture."""
    saved = local_floats(BORROWED_FLOATS)
    make_room(context, 0)
    borrow_attributes(context, saved)
    depth: cython.double = _raster_depth(context)
    _add_quad(context, pipeline, window[0], window[1], window[2], window[3], depth, size[0], size[1], first, second)
    return_attributes(context, saved)


@cython.ccall
def draw_glyph(
    context: Context,
    pipeline: Pipeline,
    region: Region,
    color: tuple[float, ...],
    window: tuple[float, ...],
    part: tuple[int, ...],
) -> None:
    """`part` has the x, y, width and height in the pipeline's picture. None of the program's state counts."""
    saved = local_floats(BORROWED_FLOATS)
    make_room(context, 0)
    earlier: Region = context.recorder.batch.region
    copy_floats(saved, context.streams.current, BORROWED_FLOATS)
    context.streams.assign(layout.COLOR, color[0], color[1], color[2], color[3])
    context.recorder.batch.region = region
    try:
        _add_quad(context, pipeline, window[0], window[1], window[2], window[3], 0, part[2], part[3], part[0], part[1])
    finally:
        context.recorder.batch.region = earlier
        return_attributes(context, saved)


@cython.final
@cython.cclass
class BitmapTile:
    """A bitmap, or a part of one that is too large for the palette. A batch holds the bits of each tile once."""

    # Of its corner, from the raster position.
    right: cython.double
    above: cython.double
    width: cython.int
    height: cython.int
    row_bits: cython.int
    texels: Any  # The bytes of floats, each of which holds 16 bits.
    following: BitmapTile | None


@cython.cfunc
def draw_tile(context: Context, tile: BitmapTile) -> None:
    """The pipeline must be up to date, and the attributes borrowed."""
    position: cython.p_double = context.state.numbers(gl.GL_CURRENT_RASTER_POSITION)
    # A position that is meant to be whole often comes out of the matrices a hair below it.
    x: cython.double = position[0] + tile.right + 1e-4
    y: cython.double = position[1] + tile.above + 1e-4
    if not isfinite(x + y):
        return
    if context.pipelines.for_bitmaps is None:
        context.pipelines.for_bitmaps = context.pipelines.current.but(image=gl.GL_BITMAP)
    make_room(context, len(tile.texels) // 16)
    start: cython.int = context.palette.add_bitmap(tile.texels)
    x, y, width, height = floor(x), floor(y), tile.width, tile.height
    pipeline: Pipeline = context.pipelines.for_bitmaps
    _add_quad(
        context, pipeline, x, y, x + width, y + height, _raster_depth(context), width, height, start, tile.row_bits
    )
