"""Images in a program's memory or a pixel buffer, laid out by the pixel store (OpenGL 2.1, section 3.6)."""

from typing import Any

import cython
import numpy as np
from numpy.typing import DTypeLike

from immediate.binding.annotations import Integer
from immediate.binding.arguments import Array, Data, Memory, buffer_offset, record_memory, writable
from immediate.binding.array_heads import start_of
from immediate.binding.numbers import output_address
from immediate.binding.vectors import plain_memory
from immediate.core.commands.buffers import note_change
from immediate.core.commands.capacity import LONGEST_SIDE, MOST_PIXELS, check_image_size
from immediate.core.device.texels import Texels
from immediate.core.formats.pixel_formats import PixelFormat
from immediate.core.objects.arrays import Buffer
from immediate.core.state.context import Context, binding_number
from immediate.core.state.values import State
from immediate.errors import invalid_operation
from immediate.generated import constants as gl
from immediate.memory import address_of, short_lived, whole

_LONGEST_SIDE = cython.declare(cython.longlong, LONGEST_SIDE)
_MOST_PIXELS = cython.declare(cython.longlong, MOST_PIXELS)
_FARTHEST = 1e18  # Bytes, which no memory has and an integer can count.
_NDARRAY = cython.declare(object, np.ndarray)


@cython.ccall
def check_sides(width: Integer, height: Integer, depth: Integer) -> None:
    if max(width, height, depth) > _LONGEST_SIDE or width * height * depth > _MOST_PIXELS:
        check_image_size((width, height, depth))


@cython.ccall
def pixel_buffer(context: Context, packing: cython.bint) -> Buffer | None:
    """Return the buffer object that stands in for the program's memory."""
    return context.buffer_bindings[binding_number(gl.GL_PIXEL_PACK_BUFFER if packing else gl.GL_PIXEL_UNPACK_BUFFER)]


@cython.ccall
def is_absent(context: Context, data: Data) -> cython.bint:
    if type(data) is bytes or type(data) is _NDARRAY or pixel_buffer(context, False) is not None:
        return False
    return data is None or Memory.is_null(data)


@cython.ccall
def pixel_bytes(context: Context, packing: cython.bint, data: Data, size: Any, dtype: DTypeLike, records: Any) -> Array:
    """Return the bytes that a pixel command's pointer stands for. With `records`, a value holds several fields."""
    buffer: Buffer | None = pixel_buffer(context, packing)
    if buffer is None:
        return (writable if packing else record_memory if records else Memory)(data, dtype).view(size)
    if buffer_offset(data) % np.dtype(dtype).itemsize:
        raise invalid_operation("the offset into the pixel buffer is not a multiple of the type's size")
    if packing:
        note_change(buffer)
    return buffer.view(buffer_offset(data), size)


@cython.cfunc
def copied_values(context: Context, data: Data, count: Any, dtype: Any) -> Any:
    """Return the bytes of some values that a pixel command's pointer stands for."""
    plain = plain_memory(data, dtype, count) if count <= _MOST_PIXELS and pixel_buffer(context, False) is None else None
    return bytes(pixel_bytes(context, False, data, count * dtype.itemsize, dtype, False) if plain is None else plain)


@cython.final
@short_lived
@cython.cclass
class PixelMemory(Texels):
    """An image of GL_BITMAP has a pixel for each byte that holds any of a row's bits."""

    format: PixelFormat
    skipped: cython.longlong  # The bytes before the first pixel.
    swapped: cython.bint
    # Of GL_BITMAP.
    lowest_first: cython.bint
    first_bit: cython.int
    row_bits: cython.longlong

    @cython.ccall
    def locate(self, context: Context, packing: cython.bint, data: Data) -> None:
        """Find the image in what a command's pointer stands for, which must hold all of it."""
        needed: cython.longlong = self.skipped + self.extent()
        start: cython.size_t = 0
        if not self.extent():
            self.owner = b""
            return
        if pixel_buffer(context, packing) is None:
            if type(data) is bytes and not packing:
                start = address_of(data) if len(data) >= needed else 0
            elif cython.compiled:
                item_bytes: cython.int = self.format.item_bytes
                start = output_address(data, self.format.dtype, needed // item_bytes, item_bytes)
        if not start:
            data = self.as_bytes(context, packing, data, needed)
            start = start_of(data)
        self.owner, self.address = data, start + self.skipped

    @cython.cfunc
    def as_bytes(self, context: Context, packing: cython.bint, data: Data, needed: cython.longlong) -> Array:
        if self.type == gl.GL_HALF_FLOAT and isinstance(data, np.ndarray) and data.dtype == np.uint16:
            data = data.view(np.float16)  # C has no halves, so programs keep their bits.
        try:
            return pixel_bytes(context, packing, data, needed, self.format.dtype, self.format.packed)
        except ValueError as error:
            if "are needed" in str(error) and self.width * self.pixel_bytes % self.alignment:
                advice = f"for unpadded rows call glPixelStorei(GL_{'PACK' if packing else 'UNPACK'}_ALIGNMENT, 1)"
                raise ValueError(f"{error}: rows are padded to {self.alignment} bytes; {advice}") from None
            raise

    @cython.ccall
    @cython.exceptval(check=False)
    def suits_driver(self) -> cython.bint:
        """Say whether its bytes are in their order, and its rows and images do not overlap."""
        rows_apart: cython.bint = self.row_bytes >= self.width * self.pixel_bytes
        return rows_apart and self.image_bytes // max(self.row_bytes, 1) >= self.height and not self.swapped

    def elements(self) -> Array:
        """Return a view of (depth, height, width, elements) values."""
        dtype = self.format.dtype.newbyteorder() if self.swapped else self.format.dtype
        return self.view(dtype, self.format.elements)

    @cython.cfunc
    def copy_if_listed(self, context: Context) -> None:
        """A display list keeps a tight copy."""
        if context.compiling is not None and self.owner is not None:
            copy = self.elements().astype(self.format.dtype, order="C")
            self.lay_tightly(self.width, self.height, self.depth, self.pixel_bytes)
            self.owner, self.address, self.swapped = copy, start_of(copy), False


@cython.ccall
def tight_memory(format: PixelFormat, width: Integer, height: Integer, depth: Integer) -> PixelMemory:
    """Return a layout that the pixel store has no part in, with no memory yet."""
    check_sides(width, height, depth)
    memory: PixelMemory = PixelMemory.__new__(PixelMemory)
    memory.owner, memory.format, memory.type = None, format, format.type
    memory.address = memory.skipped = memory.first_bit = 0
    memory.swapped, memory.lowest_first, memory.row_bits = False, False, width
    memory.lay_tightly((width + 7) >> 3 if memory.type == gl.GL_BITMAP else width, height, depth, format.pixel_bytes)
    return memory


@cython.ccall
def laid_out(
    context: Context,
    format: PixelFormat,
    packing: cython.bint,
    dimensions: cython.int,
    width: Integer,
    height: Integer,
    depth: Integer,
) -> PixelMemory:
    """Return the layout that the pixel store gives an image, with no memory yet."""
    state: State = context.state
    memory: PixelMemory = tight_memory(format, width, height, depth)
    length: Integer = whole(state.number(gl.GL_PACK_ROW_LENGTH if packing else gl.GL_UNPACK_ROW_LENGTH)) or width
    columns: Integer = whole(state.number(gl.GL_PACK_SKIP_PIXELS if packing else gl.GL_UNPACK_SKIP_PIXELS))
    rows: cython.double = state.number(gl.GL_PACK_SKIP_ROWS if packing else gl.GL_UNPACK_SKIP_ROWS)
    image_rows: cython.double = height
    memory.alignment = whole(state.number(gl.GL_PACK_ALIGNMENT if packing else gl.GL_UNPACK_ALIGNMENT))
    if memory.type == gl.GL_BITMAP:
        memory.lowest_first = state.number(gl.GL_PACK_LSB_FIRST if packing else gl.GL_UNPACK_LSB_FIRST) != 0
        memory.first_bit, memory.width = columns & 7, ((columns & 7) + width + 7) >> 3 if width else 0
        length, columns = (length + 7) >> 3, columns >> 3
    elif state.number(gl.GL_PACK_SWAP_BYTES if packing else gl.GL_UNPACK_SWAP_BYTES):
        memory.swapped = format.item_bytes > 1
    if dimensions == 3:
        image_rows = state.number(gl.GL_PACK_IMAGE_HEIGHT if packing else gl.GL_UNPACK_IMAGE_HEIGHT) or image_rows
        rows += image_rows * state.number(gl.GL_PACK_SKIP_IMAGES if packing else gl.GL_UNPACK_SKIP_IMAGES)
    memory.row_bytes = (length * memory.pixel_bytes + memory.alignment - 1) & -memory.alignment
    memory.image_bytes = whole(min(image_rows * memory.row_bytes, _FARTHEST / max(depth, 1)))
    memory.skipped = whole(min(rows * memory.row_bytes, _FARTHEST)) + columns * memory.pixel_bytes
    return memory


@cython.ccall
def packed_into(
    context: Context, format: PixelFormat, output: Data, size: tuple[int, ...], as_bytes: cython.bint
) -> tuple[PixelMemory, Any]:
    """Return where an image of a width, and perhaps a height and a depth, goes. Also return the command's result.

    With nowhere to write, that is zeros in PyOpenGL's form: the rows in order, but the width as the first dimension.
    """
    width: Integer = size[0]
    height: Integer = size[1] if len(size) > 1 else 1
    depth: Integer = size[2] if len(size) > 2 else 1
    memory: PixelMemory
    if output is not None or pixel_buffer(context, True) is not None:
        memory = laid_out(context, format, True, len(size), width, height, depth)
        memory.locate(context, True, output)
        return memory, output
    memory = tight_memory(format, width, height, depth)
    if memory.type == gl.GL_BITMAP or (as_bytes and memory.type == gl.GL_UNSIGNED_BYTE):
        memory.owner = bytes(memory.extent())  # Nothing else has seen it yet, so it may be written to.
    else:
        memory.owner = np.zeros((*size, format.elements) if format.elements > 1 else size, format.dtype)
    memory.address = start_of(memory.owner)
    return memory, memory.owner
