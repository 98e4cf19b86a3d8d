"""The state of a draw that the driver applies by itself, with no shader."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import cython

from immediate.core.device.embedded.logic import as_blending
from immediate.core.device.state_rows import DRAWING_ROWS, keys_of, places_of
from immediate.generated import constants as gl
from immediate.glsl.layout import CLIP_PLANES
from immediate.memory import doubles_of, floats_of, fresh_zeros, short_lived, whole

RENDER_KEYS = (*keys_of(DRAWING_ROWS), gl.GL_RASTERIZER_DISCARD, "draw buffers", "driver strokes", "embedded", "padded")
REGION_KEYS = (gl.GL_VIEWPORT, gl.GL_SCISSOR_BOX, gl.GL_PROJECTION_MATRIX)
REGION_BYTES = 192

_PLACES = places_of(RENDER_KEYS)
_CULLING = cython.declare(cython.int, _PLACES[gl.GL_CULL_FACE].start)
_CULLED_FACE = cython.declare(cython.int, _PLACES[gl.GL_CULL_FACE_MODE].start)
_FRONT_FACE = cython.declare(cython.int, _PLACES[gl.GL_FRONT_FACE].start)
_POLYGON_MODE = cython.declare(cython.int, _PLACES[gl.GL_POLYGON_MODE].start)
_COLOR_MASK = cython.declare(cython.int, _PLACES[gl.GL_COLOR_WRITEMASK].start)
_DEPTH_MASK = cython.declare(cython.int, _PLACES[gl.GL_DEPTH_WRITEMASK].start)
_STENCIL_MASK = cython.declare(cython.int, _PLACES[gl.GL_STENCIL_WRITEMASK].start)
_STENCIL_TEST = cython.declare(cython.int, _PLACES[gl.GL_STENCIL_TEST].start)
_SCISSOR_TEST = cython.declare(cython.int, _PLACES[gl.GL_SCISSOR_TEST].start)
_DISCARD = cython.declare(cython.int, _PLACES[gl.GL_RASTERIZER_DISCARD].start)
_DRAW_BUFFERS = cython.declare(cython.int, _PLACES["draw buffers"].start)
_DRIVER_STROKES = cython.declare(cython.int, _PLACES["driver strokes"].start)
_EMBEDDED = cython.declare(cython.int, _PLACES["embedded"].start)
_PADDED = cython.declare(cython.int, _PLACES["padded"].start)
_LOGIC = cython.declare(cython.int, _PLACES[gl.GL_COLOR_LOGIC_OP].start)

VIEWPORT_ROOM = 128
_SERIALS = itertools.count(1)
_BY_SHADER = dict.fromkeys((gl.GL_CULL_FACE, gl.GL_POLYGON_OFFSET_FILL, gl.GL_POLYGON_SMOOTH), (0,))
_IN_WINDOW = {
    **_BY_SHADER,
    **dict.fromkeys(range(gl.GL_CLIP_DISTANCE0, gl.GL_CLIP_DISTANCE0 + CLIP_PLANES), (0,)),
    gl.GL_DEPTH_RANGE: (0, 1),
    gl.GL_FRONT_FACE: (gl.GL_CCW,),
    gl.GL_POLYGON_MODE: (gl.GL_FILL, gl.GL_FILL),
}


@cython.final
@cython.cclass
class RenderState:
    """The values of RENDER_KEYS as doubles, of which those of DRAWING_ROWS come first."""

    data: Any
    values: cython.p_double
    discards: cython.bint
    stroked: RenderState | None  # These two are made when they are first needed.
    in_window: RenderState | None
    # For playback/bindings.py: which state the driver last had before this one, and the values that then differed.
    serial: cython.longlong
    follows: cython.longlong
    first_change: cython.int
    end_change: cython.int

    def __init__(self, data: Any) -> None:
        self.data = bytearray(data)
        self.values = doubles_of(self.data)
        self.discards = self.values[_DISCARD] != 0
        self.stroked = self.in_window = None
        self.serial, self.follows = next(_SERIALS), -1

    def get(self, key: Hashable) -> list[float]:
        return list(memoryview(self.data).cast("d")[_PLACES[key]])

    @cython.ccall
    def but(self, changes: Mapping[Any, Sequence[float]]) -> RenderState:
        changed: RenderState = RenderState(self.data)
        place: cython.int
        for key, values in changes.items():
            place = _PLACES[key].start
            for value in values:
                changed.values[place] = value
                place += 1
        changed.discards = changed.values[_DISCARD] != 0
        return changed

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def tests_stencil(self) -> cython.bint:
        return self.values[_STENCIL_TEST] != 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def clears_whole_pixels(self) -> cython.bint:
        """Say whether a clear can reach every bit of all the depths and stencil values."""
        unmasked: cython.bint = self.values[_DEPTH_MASK] != 0 and whole(self.values[_STENCIL_MASK]) & 0xFF == 0xFF
        return unmasked and not self.values[_SCISSOR_TEST]

    @cython.cfunc
    def for_strokes(self) -> RenderState:
        """For strokes, whose shader culls and offsets by itself."""
        if self.stroked is None:
            self.stroked = self.but(_BY_SHADER)
        return self.stroked

    @cython.cfunc
    def for_images(self) -> RenderState:
        """For bitmaps and pixel rectangles, which are not polygons and lie in window coordinates."""
        if self.in_window is None:
            self.in_window = self.but(_IN_WINDOW)
        return self.in_window


def render_state_of(data: Any) -> RenderState:
    """Return what the driver must be told, given the program's own values of RENDER_KEYS."""
    chosen: RenderState = RenderState(data)
    values: cython.p_double = chosen.values
    mode: cython.double = gl.GL_FILL
    i: cython.int
    if values[_DRIVER_STROKES]:  # Core has one mode for both faces.
        back: cython.bint = values[_CULLING] != 0 and values[_CULLED_FACE] == gl.GL_FRONT
        mode = values[_POLYGON_MODE + back]
    values[_POLYGON_MODE] = values[_POLYGON_MODE + 1] = mode
    if values[_FRONT_FACE] != gl.GL_CW:  # Where it cannot show, another value stands in its place.
        values[_FRONT_FACE] = gl.GL_CCW
    if not values[_DRAW_BUFFERS]:
        # A host's framebuffer is not ours to change, so the mask stands in for glDrawBuffer(GL_NONE).
        for i in range(5):  # Its exceptions follow it.
            values[_COLOR_MASK + i] = 0
    if values[_PADDED]:
        values[_COLOR_MASK + 3], values[_COLOR_MASK + 4] = 0, whole(values[_COLOR_MASK + 4]) & 0x77777777
    return _with_logic_blended(chosen) if values[_EMBEDDED] and values[_LOGIC] else chosen


def _with_logic_blended(state: RenderState) -> RenderState:
    _, source, destination = as_blending(int(state.get(gl.GL_LOGIC_OP_MODE)[0]))
    changes = {gl.GL_BLEND: 1, gl.GL_BLEND_EQUATION_RGB: gl.GL_FUNC_ADD, gl.GL_BLEND_EQUATION_ALPHA: gl.GL_FUNC_ADD}
    changes |= dict.fromkeys((gl.GL_BLEND_SRC_RGB, gl.GL_BLEND_SRC_ALPHA), source)
    changes |= dict.fromkeys((gl.GL_BLEND_DST_RGB, gl.GL_BLEND_DST_ALPHA), destination)
    return state.but({name: (value,) for name, value in changes.items()})


@cython.final
@short_lived
@cython.cclass
class Region:
    """The viewport, the scissor box and the projection: where in the window a draw lands.

    They are no part of a pipeline, so one pipeline serves all of a window's views.
    """

    data: Any
    values: cython.p_double
    floats: Any
    projection: cython.p_float
    mark: cython.longlong  # As in Pipeline.

    @property
    def viewport(self) -> list[float]:
        return list(memoryview(self.data).cast("d")[:4])


def region_of(data: Any) -> Region:
    """Take the values of REGION_KEYS."""
    region: Region = Region.__new__(Region)
    i: cython.int
    region.data, region.values, region.floats = data, doubles_of(data), fresh_zeros(64)
    region.projection = floats_of(region.floats)
    for i in range(16):
        region.projection[i] = region.values[8 + i]
    return region


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def viewport_room(side: cython.double, largest: cython.double) -> cython.int:
    """Return the pixels that a viewport gains at each end of a side, for wide points and lines to reach into."""
    return cython.cast(cython.int, max(min(VIEWPORT_ROOM, (largest - side) / 2), 0)) if side else 0
