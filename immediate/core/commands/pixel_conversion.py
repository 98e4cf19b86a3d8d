"""Read and draw the pixels that the driver cannot give or take as they are, through arrays."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.commands.framebuffer_state import read_format, reads_deep_colors
from immediate.core.commands.pictures import Uncounted, direct_pipeline, draw_texels
from immediate.core.commands.pixel_transfer import transfer
from immediate.core.device.draws import Pipeline
from immediate.core.device.texels import texels_of
from immediate.core.formats.pixel_formats import Pixels, driver_array, pick_channels
from immediate.core.formats.texture_formats import FORMATS, READ_CHANNELS
from immediate.core.pixels.pixel_arrays import decoded, encode_into
from immediate.core.pixels.pixel_memory import PixelMemory
from immediate.core.state.context import current
from immediate.generated import constants as gl

_NO_COLOR = {gl.GL_COLOR_WRITEMASK: (0, 0, 0, 0)}


def read_untransferred(kind: int, box: Sequence[int]) -> Pixels:
    """Read a rectangle that lies within the framebuffer."""
    context = current()
    context.flush()
    held = read_format(context) if kind in (gl.GL_RGBA, gl.GL_RGBA_INTEGER) else None
    deep = bool(held and reads_deep_colors(context))
    values = driver_array(kind, deep, (*box[2:], 1), signed=bool(held and held.numbers == gl.GL_INT))
    context.backend.framebuffer.read(box[0], box[1], kind, values[0])
    if held:
        values = pick_channels(values, READ_CHANNELS[held.base])
    return Pixels.from_driver(kind, values)


def read_visible(kind: int, box: Sequence[int], dimensions: int = 2) -> Pixels:
    """The same, with the transfer modes."""
    context = current()
    held = read_format(context)
    setting = context.state.integer(gl.GL_CLAMP_READ_COLOR)
    clamps = setting == gl.GL_TRUE or (setting == gl.GL_FIXED_ONLY and not (held and held.numbers == gl.GL_FLOAT))
    return transfer(read_untransferred(kind, box), clamps, dimensions)


def part_within(x: int, y: int, box: Sequence[int], values: Array) -> tuple[slice, ...]:
    """Return where the values that were read from a box lie in an image whose corner is at x and y."""
    (left, bottom), (up, across) = box[:2], values.shape[1:3]
    return np.s_[:, bottom - y : bottom - y + up, left - x : left - x + across]


def read_converted(memory: PixelMemory, x: int, y: int, box: Sequence[int]) -> None:
    if (pixels := read_visible(memory.format.kind, box)).values.size:
        encode_into(memory, pixels, part_within(x, y, box, pixels.values))


def _stencil_passes() -> list[tuple[Pipeline, int]]:
    """Return passes that clear the bits which the write mask allows, and then set each where the image has it."""
    mask = current().state.integer(gl.GL_STENCIL_WRITEMASK) & 0xFF
    replacing = {**_NO_COLOR, gl.GL_STENCIL_TEST: (1,), gl.GL_STENCIL_PASS_DEPTH_PASS: (gl.GL_REPLACE,)}
    return [
        (direct_pipeline({**replacing, gl.GL_STENCIL_REF: (bit,), gl.GL_STENCIL_WRITEMASK: (bit or mask,)}), bit)
        for bit in (0, *(1 << place for place in range(8) if mask >> place & 1))
    ]


def _depth_pass() -> Pipeline:
    always = {gl.GL_DEPTH_TEST: (1,), gl.GL_DEPTH_FUNC: (gl.GL_ALWAYS,)}
    return direct_pipeline({**_NO_COLOR, **always, gl.GL_DEPTH_WRITEMASK: current().state.get(gl.GL_DEPTH_WRITEMASK)})


def _draw_layer(image: int, values: Array, passes: list[tuple[Pipeline, int]], x: int, y: int) -> None:
    in_bytes = values.dtype == np.uint8
    storage, format = (gl.GL_RGBA8 if in_bytes else gl.GL_RGBA32F), gl.GL_RGBA
    if image != gl.GL_COLOR:
        storage, format = (gl.GL_R8 if in_bytes else gl.GL_R32F), gl.GL_RED
    texels = texels_of(np.ascontiguousarray(values), format)
    draw_texels(current(), image, FORMATS[storage], format, texels, passes, x, y)


def draw_array(pixels: Pixels, x: int, y: int) -> None:
    """`x` and `y` count the columns and rows that are missing from the start of the image."""
    values, through_fragment_stage = pixels.values, [(current().pipelines.current, 0)]
    if pixels.format == gl.GL_RGBA:
        _draw_layer(gl.GL_COLOR, pixels.for_driver(), through_fragment_stage, x, y)
    elif pixels.format == gl.GL_DEPTH_COMPONENT:
        _draw_layer(gl.GL_DEPTH, values.astype(np.float32), through_fragment_stage, x, y)
    else:
        with Uncounted(current()):
            _draw_layer(gl.GL_STENCIL, values[..., -1:].astype(np.int64).astype(np.uint8), _stencil_passes(), x, y)
            if pixels.format == gl.GL_DEPTH_STENCIL:
                _draw_layer(gl.GL_DEPTH, values[..., :1].astype(np.float32), [(_depth_pass(), 0)], x, y)


def draw_converted(memory: PixelMemory) -> None:
    draw_array(transfer(decoded(memory)), 0, 0)
