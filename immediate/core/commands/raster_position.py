"""The raster position, where bitmaps and pixel rectangles are drawn (OpenGL 2.1, section 2.13)."""

from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Number, Single
from immediate.binding.arguments import clamp
from immediate.core.commands.rules import command
from immediate.core.commands.selection import observe_pending
from immediate.core.device.draws import single_draw
from immediate.core.device.vertex_rows import (
    EYE_DISTANCE,
    FIRST_COORDINATES,
    FRONT_COLOR,
    FRONT_SECONDARY,
    RESULT_FLOATS,
)
from immediate.core.device.vertices import Vertices
from immediate.core.draw.clipping import outcode, to_window
from immediate.core.draw.images import make_room, raster_coordinates
from immediate.core.state.context import Context
from immediate.core.state.places import VERTEX_SHADER_OFFSET, place_of
from immediate.core.state.table import VARIABLES
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import copy_floats, floats_from, floats_of, local_floats

# The values of this group are the raster position's, and lie together.
_RASTER_VALUES = cython.declare(
    cython.int, sum([each.size for each in VARIABLES.values() if each.groups == gl.GL_CURRENT_BIT])
)


@cython.cfunc
def _read_back_vertex(context: Context, position: Any) -> Any:
    make_room(context, 0)
    context.prepare_entries()
    constants = context.streams.current_array.copy()
    entries: list[Any] = []
    for slot, size in ((layout.TRANSFORM, layout.TRANSFORM_TEXELS), (layout.MATERIAL, layout.MATERIAL_TEXELS)):
        start, constants[slot, 0] = int(constants[slot, 0]), sum(map(len, entries))
        entries.append(context.palette.texels[start : start + size])
    vertices = Vertices({layout.POSITION: position}, np.zeros(1, np.uint16), np.concatenate(entries))
    pipelines = context.pipelines
    draw = single_draw(pipelines.current, pipelines.region, pipelines.uniforms, gl.GL_POINTS, 1, constants.tobytes())
    return context.backend.read_back(vertices, [draw])[0].vertices


@cython.cfunc
def _run_vertex_stage(context: Context, position: cython.p_float, rows: cython.p_float) -> None:
    if context.state.values[VERTEX_SHADER_OFFSET]:
        read = _read_back_vertex(context, np.array([position[0], position[1], position[2], position[3]], np.float32))
        copy_floats(rows, floats_of(read), RESULT_FLOATS)
        return
    if context.pipelines.lit:
        make_room(context, layout.MATERIAL_TEXELS)
        context.prepare_material()
    context.fixed_stage.start()
    context.fixed_stage.place(position, rows)
    context.fixed_stage.shade(context.streams.current, rows, layout.TEXTURE_UNITS)


@cython.cfunc
def _settle_raster(
    context: Context,
    distance: cython.double,
    color: cython.p_float,
    secondary: cython.p_float,
    coordinates: cython.p_float,
) -> None:
    """Give the raster position, which has just been placed, its attributes. In selection mode it is a hit."""
    target: cython.p_double = raster_coordinates(context)
    i: cython.int
    context.state.note_values(place_of(gl.GL_CURRENT_RASTER_POSITION), _RASTER_VALUES)
    context.state.numbers(gl.GL_CURRENT_RASTER_POSITION_VALID)[0] = True
    context.state.numbers(gl.GL_CURRENT_RASTER_DISTANCE)[0] = distance
    for i in range(4):
        context.state.numbers(gl.GL_CURRENT_RASTER_COLOR)[i] = clamp(color[i])
        context.state.numbers(gl.GL_CURRENT_RASTER_SECONDARY_COLOR)[i] = clamp(secondary[i])
    for i in range(4 * layout.TEXTURE_UNITS):
        target[i] = coordinates[i]
    context.state.touch(place_of(gl.GL_CURRENT_RASTER_POSITION), 4)
    context.state.touch(place_of(gl.GL_CURRENT_RASTER_COLOR), 4)
    if context.in_mode(gl.GL_SELECT):
        observe_pending(context)
        context.selection.note_hit(context.state.numbers(gl.GL_CURRENT_RASTER_POSITION)[2])


@command("glRasterPos{2,3,4}{s,i,f,d}{,v}")
@command("glRasterPos", counts=(2, 4))
def raster_pos(context: Context, x: Single, y: Single, z: Single, w: Single) -> None:
    """Set the raster position, as if it were a vertex."""
    position = local_floats(4)
    rows = local_floats(RESULT_FLOATS)
    position[0], position[1], position[2], position[3] = x, y, z, w
    context.check_drawable()
    _run_vertex_stage(context, position, rows)
    if outcode(rows, context.state.number(gl.GL_DEPTH_CLAMP) != 0, True) or rows[3] <= 0:
        context.state.store(gl.GL_CURRENT_RASTER_POSITION_VALID, False)
        context.state.touch(place_of(gl.GL_CURRENT_RASTER_POSITION), 4)
        return
    context.state.note_values(place_of(gl.GL_CURRENT_RASTER_POSITION), 4)
    viewport, depth_range = context.state.numbers(gl.GL_VIEWPORT), context.state.numbers(gl.GL_DEPTH_RANGE)
    to_window(rows, viewport, depth_range, context.state.numbers(gl.GL_CURRENT_RASTER_POSITION))
    color, secondary = floats_from(rows, 4 * FRONT_COLOR), floats_from(rows, 4 * FRONT_SECONDARY)
    _settle_raster(context, rows[4 * EYE_DISTANCE], color, secondary, floats_from(rows, 4 * FIRST_COORDINATES))


@command("glWindowPos{2,3}{s,i,f,d}{,v}")
def window_pos(context: Context, x: Number, y: Number, z: Number) -> None:
    """Set the raster position, in window coordinates. Its attributes are the current ones, as they are."""
    depth_range: cython.p_double = context.state.numbers(gl.GL_DEPTH_RANGE)
    depth: cython.double = depth_range[0] + clamp(z) * (depth_range[1] - depth_range[0])
    context.state.store_four(gl.GL_CURRENT_RASTER_POSITION, x, y, depth, 1)
    now: cython.p_float = context.streams.current
    from_coordinate: cython.bint = context.state.number(gl.GL_FOG_COORD_SRC) == gl.GL_FOG_COORD
    distance: cython.double = now[4 * layout.FOG_COORDINATE] if from_coordinate else 0
    color, secondary = floats_from(now, 4 * layout.COLOR), floats_from(now, 4 * layout.SECONDARY_COLOR)
    _settle_raster(context, distance, color, secondary, floats_from(now, 4 * layout.TEXTURE_COORDINATE))
