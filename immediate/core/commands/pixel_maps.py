"""The tables that the transfer modes look pixels up in (OpenGL 2.1, sections 3.6.3 and 6.1.3)."""

import functools
from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Action, GLenum, Integer, Suffix
from immediate.binding.arguments import DTYPES, Data, clamp, deliver, denormalize
from immediate.core.commands.rules import command, one_of
from immediate.core.pixels.pixel_memory import copied_values, pixel_buffer, pixel_bytes
from immediate.core.state.context import Context, current
from immediate.errors import invalid_value
from immediate.generated import constants as gl
from immediate.memory import floats_of, words_of

LARGEST_MAP = 256
_LARGEST_FLOAT = 3.4028234663852886e38


@cython.cfunc
def _map_name(context: Context, name: GLenum) -> GLenum:
    return one_of(name, context.pixel_maps, "a pixel map, such as GL_PIXEL_MAP_R_TO_R")


@cython.cfunc
@cython.exceptval(check=False)
def _gives_indexes(name: GLenum) -> cython.bint:
    return name in (gl.GL_PIXEL_MAP_I_TO_I, gl.GL_PIXEL_MAP_S_TO_S)


def _set_map(name: int, entries: Any) -> None:
    current().pixel_maps[name] = entries


@command("glPixelMapfv glPixelMapuiv glPixelMapusv")
def pixel_map(context: Context, kind: Suffix, name: GLenum, size: Integer, data: Data) -> Action:
    """Set the entries of a pixel map."""
    if not 1 <= size <= LARGEST_MAP or (_map_name(context, name) <= gl.GL_PIXEL_MAP_I_TO_A and size & (size - 1)):
        raise invalid_value(
            f"the size must be from 1 to {LARGEST_MAP}, "
            "and a power of two for GL_PIXEL_MAP_I_TO_* and GL_PIXEL_MAP_S_TO_S"
        )
    values = copied_values(context, data, size, DTYPES[kind])
    entries = np.empty(size, np.float32)
    made: cython.p_float = floats_of(entries)
    span: cython.double = 1 if kind == gl.GL_FLOAT else 65535 if kind == gl.GL_UNSIGNED_SHORT else 4294967295.0
    value: cython.double
    i: cython.int
    if kind == gl.GL_UNSIGNED_SHORT:
        values = np.frombuffer(values, np.uint16).astype(np.uint32)
    floats: cython.p_float = floats_of(values)
    words: cython.p_uint = words_of(values)
    for i in range(size):
        value = floats[i] if kind == gl.GL_FLOAT else 1.0 * words[i]
        if _gives_indexes(name):
            made[i] = clamp(value, -_LARGEST_FLOAT, _LARGEST_FLOAT) if value == value else 0
        else:
            made[i] = clamp(value / span)
    return functools.partial(_set_map, name, entries)


@command("glGetPixelMapfv glGetPixelMapuiv glGetPixelMapusv", listed=False)
def get_pixel_map(context: Context, kind: Suffix, name: GLenum, output: Data = None) -> Any:
    """Return the entries of a pixel map."""
    entries, dtype = context.pixel_maps[_map_name(context, name)], DTYPES[kind]
    if _gives_indexes(name) and kind != gl.GL_FLOAT:
        values = np.rint(entries.astype(np.float64)).clip(0, np.iinfo(dtype).max).astype(dtype)
    else:
        values = denormalize(entries, dtype)
    if pixel_buffer(context, True) is not None:
        pixel_bytes(context, True, output, values.nbytes, dtype, False)[:] = values.view(np.uint8)
        return output
    return values if output is None else deliver(values, output)
