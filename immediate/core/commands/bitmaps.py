"""Bitmaps (OpenGL 2.1, section 3.7)."""

from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Action, Integer, Number
from immediate.binding.arguments import Data
from immediate.binding.vectors import plain_memory
from immediate.core.commands.feedback import image_is_drawn
from immediate.core.commands.rules import command, not_negative
from immediate.core.draw.images import BORROWED_FLOATS, BitmapTile, borrow_attributes, draw_tile, return_attributes
from immediate.core.pixels.pixel_formats import BITS
from immediate.core.pixels.pixel_memory import is_absent, unpack
from immediate.core.state.context import Context, current
from immediate.core.state.places import place_of
from immediate.generated import constants as gl
from immediate.memory import bytes_of, floats_from, floats_of, local_floats, octets_of, whole

_TILE_SIDE = 720  # A tile then takes at most a quarter of the palette.
_GLYPH_FLOATS = 256
_OCTETS = cython.declare(object, np.dtype(np.uint8))
_REVERSED = cython.declare(object, bytes([int(f"{octet:08b}"[::-1], 2) for octet in range(256)]))


@cython.final
@cython.cclass
class Bitmap:
    """The Action of glBitmap."""

    tile: BitmapTile | None  # The first.
    across: cython.double
    up: cython.double

    @cython.cfunc
    def draw(self, context: Context) -> None:
        tile: BitmapTile | None = self.tile
        while tile is not None:
            draw_tile(context, tile)
            tile = tile.following

    def __call__(self) -> None:
        draw_bitmaps(current(), (self,))


@cython.cfunc
def draw_bitmaps(context: Context, bitmaps: tuple[Bitmap, ...]) -> None:
    """Draw each at the raster position, and move that on."""
    position: cython.p_double = context.state.numbers(gl.GL_CURRENT_RASTER_POSITION)
    saved = local_floats(BORROWED_FLOATS)
    borrowed: cython.bint = False
    bitmap: Bitmap
    context.state.note_values(place_of(gl.GL_CURRENT_RASTER_POSITION), 2)
    try:
        for bitmap in bitmaps:
            if image_is_drawn(context, gl.GL_BITMAP_TOKEN) and bitmap.tile is not None:
                if not borrowed:
                    borrow_attributes(context, saved)
                    borrowed = True
                bitmap.draw(context)
            if context.state.number(gl.GL_CURRENT_RASTER_POSITION_VALID):
                position[0] += bitmap.across
                position[1] += bitmap.up
    finally:
        if borrowed:
            return_attributes(context, saved)


@cython.cfunc
@cython.inline
def new_bitmap(across: cython.double, up: cython.double) -> Bitmap:
    """Return one that only moves the raster position."""
    bitmap: Bitmap = Bitmap.__new__(Bitmap)
    bitmap.tile, bitmap.across, bitmap.up = None, across, up
    return bitmap


@cython.cfunc
def _fill_tile(
    tile: BitmapTile, octets: cython.p_uchar, first_bit: Integer, row_bytes: Integer, lowest_first: cython.bint
) -> None:
    """Read no byte but those that hold the tile's bits."""
    row_floats: cython.int = (tile.width + 15) >> 4
    count: cython.int = (row_floats * tile.height + 3) & ~3
    room = local_floats(_GLYPH_FLOATS)
    more_room = bytearray(4 * count) if count > _GLYPH_FLOATS else None
    floats: cython.p_float = floats_from(room, 0) if more_room is None else floats_of(more_room)
    shift: cython.int = first_bit & 7
    length: cython.int = (shift + tile.width + 7) >> 3
    reverse: cython.p_uchar = octets_of(_REVERSED)
    row: cython.int
    column: cython.int
    i: cython.int
    for row in range(tile.height):
        start: Integer = (first_bit >> 3) + row * row_bytes
        for column in range(row_floats):
            bits: cython.int = 0
            for i in range(min(3, length - 2 * column)):
                octet: cython.int = octets[start + 2 * column + i]
                bits |= (octet if lowest_first else reverse[octet]) << 8 * i
            floats[row * row_floats + column] = bits >> shift & 0xFFFF
    for i in range(row_floats * tile.height, count):
        floats[i] = 0
    tile.row_bits, tile.texels = 16 * row_floats, bytes_of(floats, count)


@cython.cfunc
def _add_tiles(
    bitmap: Bitmap,
    memory: Any,
    width: Integer,
    height: Integer,
    first_bit: Integer,
    row_bytes: Integer,
    lowest_first: cython.bint,
    xorig: cython.double,
    yorig: cython.double,
) -> None:
    x: Integer
    y: Integer
    for y in range(0, height, _TILE_SIDE):
        for x in range(0, width, _TILE_SIDE):
            tile: BitmapTile = BitmapTile.__new__(BitmapTile)
            tile.right, tile.above = x - xorig, y - yorig
            tile.width, tile.height = min(width - x, _TILE_SIDE), min(height - y, _TILE_SIDE)
            _fill_tile(tile, octets_of(memory), first_bit + 8 * y * row_bytes + x, row_bytes, lowest_first)
            tile.following, bitmap.tile = bitmap.tile, tile


@cython.ccall
def bitmap_of(bits: Any, xorig: Number, yorig: Number, across: Number, up: Number) -> Bitmap:
    """Make one from an array with a number for each bit, bottom row first."""
    bitmap: Bitmap = new_bitmap(across, up)
    packed = np.ascontiguousarray(np.packbits(bits != 0, axis=1, bitorder="little"))
    _add_tiles(bitmap, packed, bits.shape[1], bits.shape[0], 0, packed.shape[1], True, xorig, yorig)
    return bitmap


@cython.cfunc
def _read_in_place(
    context: Context, bitmap: Bitmap, data: Data, width: Integer, height: Integer, xorig: Number, yorig: Number
) -> cython.bint:
    """Read a small bitmap from plain memory that holds all of it, as the pixel store says. Say whether it was one."""
    alignment: Integer = whole(context.state.number(gl.GL_UNPACK_ALIGNMENT))
    row_bits: Integer = whole(context.state.number(gl.GL_UNPACK_ROW_LENGTH)) or width
    row_bytes: Integer = (((row_bits + 7) >> 3) + alignment - 1) & -alignment
    skipped_rows: Integer = whole(context.state.number(gl.GL_UNPACK_SKIP_ROWS))
    first_bit: Integer = 8 * skipped_rows * row_bytes + whole(context.state.number(gl.GL_UNPACK_SKIP_PIXELS))
    if max(width, height) > _TILE_SIDE:
        return False
    memory = plain_memory(data, _OCTETS, (height - 1) * row_bytes + ((first_bit + width + 7) >> 3))
    if memory is not None:
        lowest_first: cython.bint = context.state.number(gl.GL_UNPACK_LSB_FIRST) != 0
        _add_tiles(bitmap, memory, width, height, first_bit, row_bytes, lowest_first, xorig, yorig)
    return memory is not None


@command()
def glBitmap(
    context: Context,
    width: Integer,
    height: Integer,
    xorig: Number,
    yorig: Number,
    xmove: Number,
    ymove: Number,
    bitmap: Data,
) -> Action:
    """Draw a fragment in the raster colour for each bit that is set, and then move the raster position."""
    not_negative(width, "width")
    not_negative(height, "height")
    read: Bitmap = new_bitmap(xmove, ymove)
    if not width or not height:
        return read
    in_memory: cython.bint = context.buffer_bindings[gl.GL_PIXEL_UNPACK_BUFFER] is None
    if (in_memory and _read_in_place(context, read, bitmap, width, height, xorig, yorig)) or is_absent(bitmap):
        return read
    return bitmap_of(unpack(BITS, bitmap, (width, height)).values[0, :, :, 0], xorig, yorig, xmove, ymove)
