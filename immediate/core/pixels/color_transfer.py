"""Loops that take colours of bytes or floats through the transfer modes (OpenGL 2.1, sections 3.6.5 and 4.3.2).

Only compiled code uses them. Interpreted, commands/pixel_transfer.py gives the same numbers.
"""

import cython

from immediate.core.device.texels import Texels
from immediate.core.formats.pixel_formats import LUMINANCE, PixelFormat, pixel_format_of
from immediate.core.formats.texture_formats import ONE
from immediate.core.pixels.byte_texels import room_like, row_of
from immediate.core.pixels.pixel_memory import PixelMemory
from immediate.core.state.context import Context
from immediate.core.state.table import BIASES, SCALES
from immediate.generated import constants as gl
from immediate.memory import floats_from, floats_of

if cython.compiled:
    from cython.cimports.libc.string import memcpy

_FLOATS = pixel_format_of(gl.GL_RGBA, gl.GL_FLOAT)
_ROUNDER = 6755399441055744.0  # A double that has been added to this has no fraction.


@cython.cfunc
def has_plain_colors(memory: PixelMemory) -> cython.bint:
    """Say whether these loops can read or write an image."""
    if not cython.compiled or memory.type not in (gl.GL_UNSIGNED_BYTE, gl.GL_FLOAT):
        return False
    return memory.format.kind == gl.GL_RGBA and memory.suits_driver()


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _within_unit(value: cython.float) -> cython.float:
    zero: cython.float = 0
    one: cython.float = 1
    value = value if value > zero else zero
    return value if value < one else one


@cython.cfunc
def _transfer_channel(
    context: Context, channel: cython.int, clamps: cython.bint, values: cython.p_float, count: cython.Py_ssize_t
) -> None:
    """Change every fourth of some floats."""
    scale: cython.float = context.state.number(SCALES[channel])
    bias: cython.float = context.state.number(BIASES[channel])
    mapped: cython.bint = context.state.number(gl.GL_MAP_COLOR) != 0
    i: cython.Py_ssize_t
    for i in range(count):
        value: cython.float = values[4 * i] * scale + bias
        values[4 * i] = _within_unit(value) if clamps or mapped else value
    if mapped:
        table = context.pixel_maps[gl.GL_PIXEL_MAP_R_TO_R + channel]
        entries: cython.p_float = floats_of(table)
        last: cython.float = len(table) - 1
        for i in range(count):
            place: cython.float = values[4 * i] * last
            values[4 * i] = entries[cython.cast(cython.int, place + _ROUNDER - _ROUNDER)]


@cython.cfunc
@cython.cdivision(True)
def transferred(context: Context, source: PixelMemory, clamps: cython.bint) -> PixelMemory:
    """Return the image as tight RGBA floats. A byte has few values, so each is worked out once."""
    memory: PixelMemory = room_like(source, _FLOATS)
    results = cython.declare(cython.float[1024])  # For each byte, in each channel.
    components = cython.declare(cython.int[4], source.format.sources)
    places = cython.declare(cython.int[4])
    in_bytes: cython.bint = source.type == gl.GL_UNSIGNED_BYTE
    width: cython.Py_ssize_t = source.width
    rows: cython.Py_ssize_t = source.height * source.depth if width else 0
    step: cython.int = source.pixel_bytes
    one: cython.int = ONE
    channel: cython.int
    row: cython.Py_ssize_t
    i: cython.Py_ssize_t
    for channel in range(4):
        places[channel] = components[channel] if components[channel] < 4 else 0
        for i in range(256 if in_bytes else 1):
            results[4 * i + channel] = i / 255.0 if components[channel] < 4 else components[channel] == one
        if in_bytes:
            _transfer_channel(context, channel, clamps, cython.address(results[channel]), 256)
    for row in range(rows):
        given: cython.p_uchar = row_of(source, row)
        made: cython.p_float = cython.cast(cython.p_float, row_of(memory, row))
        for i in range(width if in_bytes else 0):
            made[4 * i] = results[4 * given[step * i + places[0]]]
            made[4 * i + 1] = results[4 * given[step * i + places[1]] + 1]
            made[4 * i + 2] = results[4 * given[step * i + places[2]] + 2]
            made[4 * i + 3] = results[4 * given[step * i + places[3]] + 3]
        for channel in range(0 if in_bytes else 4):
            for i in range(width):
                made[4 * i + channel] = results[channel]
                if components[channel] < 4:
                    memcpy(
                        cython.address(made[4 * i + channel]), cython.address(given[step * i + 4 * places[channel]]), 4
                    )
            _transfer_channel(context, channel, clamps, floats_from(made, channel), width)
    return memory


@cython.cfunc
def pack_colors(colors: PixelMemory, format: PixelFormat, target: Texels) -> None:
    """Write what `transferred` gave into a flat image of the same size. Luminance is the sum of red, green and blue."""
    channels: tuple[int, ...] = format.channels
    in_bytes: cython.bint = target.type == gl.GL_UNSIGNED_BYTE
    width: cython.Py_ssize_t = colors.width
    step: cython.int = target.pixel_bytes
    value: cython.float = 0
    place: cython.int
    row: cython.Py_ssize_t
    i: cython.Py_ssize_t
    for row in range(colors.height if width else 0):
        given: cython.p_float = cython.cast(cython.p_float, row_of(colors, row))
        made: cython.p_uchar = row_of(target, row)
        for place in range(len(channels)):
            channel: cython.int = channels[place]
            is_sum: cython.bint = channels[place] == LUMINANCE
            for i in range(width):
                value = (
                    _within_unit(given[4 * i] + given[4 * i + 1] + given[4 * i + 2])
                    if is_sum
                    else given[4 * i + channel]
                )
                if in_bytes:
                    made[step * i + place] = cython.cast(cython.int, _within_unit(value) * 255.0 + _ROUNDER - _ROUNDER)
                else:
                    memcpy(cython.address(made[step * i + 4 * place]), cython.address(value), 4)
