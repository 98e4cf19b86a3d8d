"""Bitmaps (OpenGL 2.1, section 3.7)."""

from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Action, Integer, Number
from immediate.binding.arguments import Data
from immediate.core.commands.feedback import image_is_drawn
from immediate.core.commands.rules import command, not_negative
from immediate.core.draw.images import BORROWED_FLOATS, BitmapTile, borrow_attributes, draw_tile, return_attributes
from immediate.core.formats.pixel_formats import BITS
from immediate.core.pixels.pixel_memory import PixelMemory, is_absent, laid_out, tight_memory
from immediate.core.state.context import Context, current
from immediate.core.state.places import place_of
from immediate.generated import constants as gl
from immediate.memory import address_of, bytes_of, floats_from, floats_of, local_floats, octets_at, octets_of

_TILE_SIDE = 720  # A tile then takes at most a quarter of the palette.
_GLYPH_FLOATS = 256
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
def read_bits(
    memory: PixelMemory, x: Integer, y: Integer, width: cython.int, height: cython.int, floats: cython.p_float
) -> None:
    """Put a rectangle's bits into floats, 16 in each and the lowest first. Read no byte but those that hold them."""
    octets: cython.p_uchar = octets_at(memory.address, memory.extent())
    row_floats: cython.int = (width + 15) >> 4
    shift: cython.int = (memory.first_bit + x) & 7
    length: cython.int = (shift + width + 7) >> 3
    reverse: cython.p_uchar = octets_of(_REVERSED)
    row: cython.int
    column: cython.int
    i: cython.int
    for row in range(height):
        start: Integer = ((memory.first_bit + x) >> 3) + (y + row) * memory.row_bytes
        for column in range(row_floats):
            bits: cython.int = 0
            for i in range(min(3, length - 2 * column)):
                octet: cython.int = octets[start + 2 * column + i]
                bits |= (octet if memory.lowest_first else reverse[octet]) << 8 * i
            floats[row * row_floats + column] = bits >> shift & 0xFFFF


@cython.cfunc
def _fill_tile(tile: BitmapTile, memory: PixelMemory, x: Integer, y: Integer) -> None:
    row_floats: cython.int = (tile.width + 15) >> 4
    count: cython.int = (row_floats * tile.height + 3) & ~3
    room = local_floats(_GLYPH_FLOATS)
    more_room = bytearray(4 * count) if count > _GLYPH_FLOATS else None
    floats: cython.p_float = floats_from(room, 0) if more_room is None else floats_of(more_room)
    i: cython.int
    read_bits(memory, x, y, tile.width, tile.height, floats)
    for i in range(row_floats * tile.height, count):
        floats[i] = 0
    tile.row_bits, tile.texels = 16 * row_floats, bytes_of(floats, count)


@cython.cfunc
def _add_tiles(bitmap: Bitmap, memory: PixelMemory, xorig: cython.double, yorig: cython.double) -> None:
    x: Integer
    y: Integer
    for y in range(0, memory.height, _TILE_SIDE):
        for x in range(0, memory.row_bits, _TILE_SIDE):
            tile: BitmapTile = BitmapTile.__new__(BitmapTile)
            tile.right, tile.above = x - xorig, y - yorig
            tile.width, tile.height = min(memory.row_bits - x, _TILE_SIDE), min(memory.height - y, _TILE_SIDE)
            _fill_tile(tile, memory, x, y)
            tile.following, bitmap.tile = bitmap.tile, tile


@cython.ccall
def bitmap_of(bits: Any, xorig: Number, yorig: Number, across: Number, up: Number) -> Bitmap:
    """Make one from an array with a number for each bit, bottom row first."""
    bitmap: Bitmap = new_bitmap(across, up)
    memory: PixelMemory = tight_memory(BITS, bits.shape[1], bits.shape[0], 1)
    memory.owner = np.packbits(bits != 0, axis=1).tobytes()
    memory.address = address_of(memory.owner)
    _add_tiles(bitmap, memory, xorig, yorig)
    return bitmap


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
    if width and height and not is_absent(context, bitmap):
        memory: PixelMemory = laid_out(context, BITS, False, 2, width, height, 1)
        memory.locate(context, False, bitmap)
        _add_tiles(read, memory, xorig, yorig)
    return read
