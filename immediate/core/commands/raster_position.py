"""The raster position, where bitmaps and pixel rectangles are drawn (OpenGL 2.1, section 2.13)."""

from __future__ import annotations

import numpy as np

from immediate.binding.annotations import Number
from immediate.binding.arguments import Array, clamp
from immediate.core.commands.rules import command
from immediate.core.commands.selection import note_hit
from immediate.core.device import read_back
from immediate.core.device.draws import single_draw
from immediate.core.device.vertices import Vertices
from immediate.core.draw.primitives import inside, to_window
from immediate.core.draw.raster import needs_shader, place_by_matrices, take_attributes
from immediate.core.state.context import Context, current
from immediate.core.state.table import UNIT_NAMES, VARIABLES, offsets
from immediate.generated import constants as gl
from immediate.glsl import layout

_RASTER_COORDINATES = offsets(VARIABLES[unit, gl.GL_CURRENT_RASTER_TEXTURE_COORDS] for unit in UNIT_NAMES)


def _by_shader(position: Array) -> Array:
    context = current()
    context.prepare()
    constants = context.streams.current_array.copy()
    entries: list[Array] = []
    for slot, size in ((layout.TRANSFORM, layout.TRANSFORM_TEXELS), (layout.MATERIAL, layout.MATERIAL_TEXELS)):
        start, constants[slot, 0] = int(constants[slot, 0]), sum(map(len, entries))
        entries.append(context.palette.texels[start : start + size])
    vertices = Vertices({layout.POSITION: position}, np.zeros(1, np.uint16), np.concatenate(entries))
    draw = single_draw(context.pipelines.current, context.pipelines.region, gl.GL_POINTS, 1, constants.tobytes())
    return np.asarray(context.backend.read_back(vertices, [draw])[0].vertices[0])


def _place_by_shader(position: Array) -> None:
    state = current().state
    vertex = _by_shader(position)
    valid = inside(vertex[None]).min() >= 0 and vertex[read_back.CLIP_POSITION, 3] > 0
    state.set(gl.GL_CURRENT_RASTER_POSITION_VALID, valid)
    if valid:
        window = to_window(vertex[read_back.CLIP_POSITION], *map(state.get, (gl.GL_VIEWPORT, gl.GL_DEPTH_RANGE)))
        state.set(gl.GL_CURRENT_RASTER_POSITION, *window.tolist())
        state.set(gl.GL_CURRENT_RASTER_DISTANCE, vertex[read_back.DISTANCE, 0])
        state.set(gl.GL_CURRENT_RASTER_COLOR, *vertex[read_back.FRONT_COLOR].tolist())
        state.set(gl.GL_CURRENT_RASTER_SECONDARY_COLOR, *vertex[read_back.SECONDARY].tolist())
        state.array[_RASTER_COORDINATES] = vertex[read_back.COORDINATES :].ravel()


def _count_as_hit() -> None:
    state = current().state
    if state.integer(gl.GL_RENDER_MODE) == gl.GL_SELECT and state.integer(gl.GL_CURRENT_RASTER_POSITION_VALID):
        depth = state.get(gl.GL_CURRENT_RASTER_POSITION)[2]
        note_hit(depth, depth)


@command("glRasterPos{2,3,4}{s,i,f,d}{,v}")
@command("glRasterPos", counts=(2, 4))
def raster_pos(context: Context, x: Number, y: Number, z: Number, w: Number) -> None:
    """Set the raster position, as if it were a vertex."""
    context.check_drawable()
    if needs_shader(context):
        with np.errstate(all="ignore"):
            _place_by_shader(np.array((x, y, z, w), np.float32))
    else:
        place_by_matrices(context, x, y, z, w)
    _count_as_hit()


@command("glWindowPos{2,3}{s,i,f,d}{,v}")
def window_pos(context: Context, x: Number, y: Number, z: Number) -> None:
    """Set the raster position, in window coordinates."""
    state = context.state
    near, far = state.get(gl.GL_DEPTH_RANGE)
    state.set(gl.GL_CURRENT_RASTER_POSITION_VALID, True)
    state.set(gl.GL_CURRENT_RASTER_POSITION, x, y, near + clamp(z) * (far - near), 1)
    take_attributes(context, 0, False)
    _count_as_hit()
