"""The raster position, where only matrices decide it, so that placing text never reaches the driver."""

import cython

from immediate.core.state.context import Context
from immediate.core.state.matrices import MatrixStack, row_times
from immediate.core.state.table import GENERATORS, UNIT_NAMES, offset
from immediate.generated.constants import (
    GL_CLIP_PLANE0,
    GL_CURRENT_RASTER_COLOR,
    GL_CURRENT_RASTER_DISTANCE,
    GL_CURRENT_RASTER_POSITION,
    GL_CURRENT_RASTER_POSITION_VALID,
    GL_CURRENT_RASTER_SECONDARY_COLOR,
    GL_CURRENT_RASTER_TEXTURE_COORDS,
    GL_DEPTH_RANGE,
    GL_FOG_COORD,
    GL_FOG_COORD_SRC,
    GL_LIGHTING,
    GL_TEXTURE0,
    GL_VIEWPORT,
)
from immediate.glsl.layout import (
    CLIP_PLANES,
    COLOR,
    FOG_COORDINATE,
    SECONDARY_COLOR,
    TEXTURE_COORDINATE,
    TEXTURE_UNITS,
)
from immediate.memory import single

if cython.compiled:
    from cython.cimports.libc.math import sqrt
else:
    from math import sqrt

RASTER_POSITION = cython.declare(cython.int, offset(GL_CURRENT_RASTER_POSITION))
RASTER_VALID = cython.declare(cython.int, offset(GL_CURRENT_RASTER_POSITION_VALID))
RASTER_DISTANCE = cython.declare(cython.int, offset(GL_CURRENT_RASTER_DISTANCE))
RASTER_COLOR = cython.declare(cython.int, offset(GL_CURRENT_RASTER_COLOR))
RASTER_SECONDARY_COLOR = cython.declare(cython.int, offset(GL_CURRENT_RASTER_SECONDARY_COLOR))
RASTER_COORDINATES = cython.declare(cython.int, offset((GL_TEXTURE0, GL_CURRENT_RASTER_TEXTURE_COORDS)))
VIEWPORT_OFFSET = cython.declare(cython.int, offset(GL_VIEWPORT))
DEPTH_RANGE_OFFSET = cython.declare(cython.int, offset(GL_DEPTH_RANGE))
FOG_SOURCE_OFFSET = cython.declare(cython.int, offset(GL_FOG_COORD_SRC))
FIRST_PLANE_SWITCH = cython.declare(cython.int, offset(GL_CLIP_PLANE0))
FIRST_PLANE = cython.declare(cython.int, offset((GL_CLIP_PLANE0, "equation")))
SHADER_SWITCHES = cython.declare(
    tuple, tuple(map(offset, (GL_LIGHTING, "vertex shader", *[(unit, g) for unit in UNIT_NAMES for g in GENERATORS])))
)


@cython.ccall
def needs_shader(context: Context) -> cython.bint:
    place: cython.int
    for place in SHADER_SWITCHES:  # noqa: SIM110
        if context.state.values[place]:
            return True
    return False


@cython.ccall
def place_by_matrices(context: Context, x: cython.double, y: cython.double, z: cython.double, w: cython.double) -> None:
    values: cython.p_double = context.state.values
    m: cython.p_double = context.modelview.matrix
    x, y, z, w = single(x), single(y), single(z), single(w)
    x, y, z, w = (
        row_times(m, 0, x, y, z, w),
        row_times(m, 1, x, y, z, w),
        row_times(m, 2, x, y, z, w),
        row_times(m, 3, x, y, z, w),
    )
    clip_w: cython.double = single(row_times(context.projection.matrix, 3, x, y, z, w))
    inside: cython.bint = clip_w > 0
    i: cython.int
    for i in range(3):
        inside = inside and -clip_w <= single(row_times(context.projection.matrix, i, x, y, z, w)) <= clip_w
    for i in range(CLIP_PLANES):
        at: cython.int = FIRST_PLANE + 4 * i
        if values[FIRST_PLANE_SWITCH + i]:
            inside = inside and values[at] * x + values[at + 1] * y + values[at + 2] * z + values[at + 3] * w >= 0
    values[RASTER_VALID] = inside
    if not inside:
        return
    for i in range(3):
        share: cython.double = single(row_times(context.projection.matrix, i, x, y, z, w)) / clip_w / 2 + 0.5
        start: cython.double = values[VIEWPORT_OFFSET + i] if i < 2 else values[DEPTH_RANGE_OFFSET]
        side: cython.double = values[VIEWPORT_OFFSET + 2 + i] if i < 2 else values[DEPTH_RANGE_OFFSET + 1] - start
        values[RASTER_POSITION + i] = single((share if share == share else 0.5) * side + start)
    values[RASTER_POSITION + 3] = clip_w
    take_attributes(context, sqrt(x * x + y * y + z * z), True)


@cython.ccall
def take_attributes(context: Context, distance: cython.double, transformed: cython.bint) -> None:
    """Give the raster position the current attributes. The texture coordinates may go through their matrices."""
    values: cython.p_double = context.state.values
    now: cython.p_float = context.streams.current
    i: cython.int
    unit: cython.int
    from_coordinate: cython.bint = values[FOG_SOURCE_OFFSET] == GL_FOG_COORD
    values[RASTER_DISTANCE] = now[4 * FOG_COORDINATE] if from_coordinate else single(distance)
    for i in range(4):
        values[RASTER_COLOR + i] = min(max(now[4 * COLOR + i], 0.0), 1.0)
        values[RASTER_SECONDARY_COLOR + i] = min(max(now[4 * SECONDARY_COLOR + i], 0.0), 1.0)
    for unit in range(TEXTURE_UNITS):
        stack: MatrixStack = context.texture_stacks[unit]
        at: cython.int = 4 * (TEXTURE_COORDINATE + unit)
        for i in range(4):
            moved: cython.double = single(row_times(stack.matrix, i, now[at], now[at + 1], now[at + 2], now[at + 3]))
            values[RASTER_COORDINATES + 4 * unit + i] = moved if transformed else now[at + i]
