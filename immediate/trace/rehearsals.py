"""Find the pixels of a draw by making it once more, on white, with a blend that turns any colour into black.

Each channel answers one question, so a single reading serves all three.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.draws import Draw, Pipeline
from immediate.core.device.probe import Box, Layout, Probe
from immediate.core.device.read_back import ReadBack
from immediate.core.device.render_state import RENDER_KEYS, RenderState
from immediate.core.device.vertex_rows import CLIP_POSITION
from immediate.core.device.vertices import Vertices
from immediate.core.state.table import Key
from immediate.core.state.variants import COARSE_SHADING_KEYS, SHADING_KEYS, shading
from immediate.generated import constants as gl
from immediate.glsl.layout import POSITION
from immediate.glsl.shading import Shading
from immediate.run.watching import Sight

TESTS = (gl.GL_DEPTH_TEST, gl.GL_STENCIL_TEST)
_PASSED, _UNTESTED, _LEFT_BEHIND = range(3)
_BLACKENING: dict[Key, Sequence[float]] = {
    gl.GL_BLEND: (1,),
    **dict.fromkeys((gl.GL_BLEND_EQUATION_RGB, gl.GL_BLEND_EQUATION_ALPHA), (gl.GL_FUNC_ADD,)),
    **dict.fromkeys((gl.GL_BLEND_SRC_RGB, gl.GL_BLEND_SRC_ALPHA, gl.GL_BLEND_DST_RGB), (gl.GL_ZERO,)),
    **dict.fromkeys((gl.GL_COLOR_LOGIC_OP, gl.GL_DITHER, "blend exceptions", "mask exceptions"), (0,)),
}
_WRITE_MASKS = (gl.GL_DEPTH_WRITEMASK, gl.GL_STENCIL_WRITEMASK, gl.GL_STENCIL_BACK_WRITEMASK)
_BY_ALPHA = (gl.GL_SRC_ALPHA, gl.GL_ONE_MINUS_SRC_ALPHA, gl.GL_CONSTANT_ALPHA, gl.GL_ONE_MINUS_CONSTANT_ALPHA)
_BY_DESTINATION = (gl.GL_DST_COLOR, gl.GL_ONE_MINUS_DST_COLOR, gl.GL_DST_ALPHA, gl.GL_ONE_MINUS_DST_ALPHA)
_MOST_STATES = 4096


class Footprint(NamedTuple):
    """Masks over a box, with the top row first."""

    passed: Array
    failed: Array | None  # Of the depth or stencil test, if either is on.
    covered: Array | None  # Where nothing is left of the earlier colour, if that can be anywhere.


def overlap(box: Box, other: Box) -> Box | None:
    common = max(box[0], other[0]), max(box[1], other[1]), min(box[2], other[2]), min(box[3], other[3])
    return common if common[0] < common[2] and common[1] < common[3] else None


def scissored(sight: Sight, box: Box | None) -> Box | None:
    if not (box and sight[gl.GL_SCISSOR_TEST]):
        return box
    x, y, width, height = map(int, sight.numbers(gl.GL_SCISSOR_BOX))
    return overlap(box, (x, y, x + width, y + height))


def _around(low: Sequence[float], high: Sequence[float], viewport: Sequence[float], margin: float) -> Box:
    """Return the pixels near a rectangle of normalised device coordinates."""
    x, y, width, height = viewport
    left, right = (x + (min(max(each[0], -1), 1) + 1) * width / 2 for each in (low, high))
    bottom, top = (y + (min(max(each[1], -1), 1) + 1) * height / 2 for each in (low, high))
    return math.floor(left - margin), math.floor(bottom - margin), math.ceil(right + margin), math.ceil(top + margin)


def image_bounds(vertices: Vertices, viewport: Sequence[float], whole: Box) -> Box | None:
    corners = np.nan_to_num(vertices.streams[POSITION].reshape(-1, 4)[: vertices.count, :2])
    return overlap(_around(corners.min(axis=0).tolist(), corners.max(axis=0).tolist(), (0, 0, *viewport), 1), whole)


def bounds(sight: Sight, read_backs: list[ReadBack], whole: Box) -> Box | None:
    """Return a box that holds all the fragments of some primitives, if they can have any."""
    if not read_backs:
        return whole
    margin = 1.0
    if any(each.primitive != gl.GL_TRIANGLES for each in read_backs) or sight["driver strokes"]:
        if sight[gl.GL_VERTEX_PROGRAM_POINT_SIZE] or sight.numbers(gl.GL_POINT_DISTANCE_ATTENUATION)[0] != 1:
            return whole
        sizes = (gl.GL_POINT_SIZE, gl.GL_POINT_SIZE_MIN, gl.GL_LINE_WIDTH)
        margin += min(max(float(sight.numbers(key)[0]) for key in sizes), max(whole)) / 2 + 1
    clip = np.concatenate([each.vertices[:, CLIP_POSITION] for each in read_backs])
    low, high = [-1.0, -1.0], [1.0, 1.0]
    if clip[:, 3].min() > 0:
        with np.errstate(all="ignore"):
            flat = clip[:, :2] / clip[:, 3:]
        least, most = flat.min(axis=0).tolist(), flat.max(axis=0).tolist()
        if math.isfinite(sum(least + most)):
            low, high = least, most
    elif clip[:, 3].max() < 0:
        return None
    if max(low) > 1 or min(high) < -1:
        return None
    return overlap(_around(low, high, sight.numbers(gl.GL_VIEWPORT).tolist(), margin), whole)


def tests_of(state: RenderState, layout: Layout) -> tuple[int, ...]:
    """Return those of the TESTS that are on, and have a buffer."""
    buffers = layout.depth_bits, layout.stencil
    return tuple(test for test, held in zip(TESTS, buffers, strict=True) if held and state.get(test)[0])


def _backdrop_factor(state: RenderState) -> int:
    """Return what the earlier colour is multiplied by, or GL_ONE if that is not the same for all channels."""
    logic = state.get(gl.GL_COLOR_LOGIC_OP)[0] and state.get(gl.GL_LOGIC_OP_MODE)[0] != gl.GL_COPY
    if logic or not all(state.get(gl.GL_COLOR_WRITEMASK)[:3]):
        return gl.GL_ONE
    if not state.get(gl.GL_BLEND)[0]:
        return gl.GL_ZERO
    factor = int(state.get(gl.GL_BLEND_DST_RGB)[0])
    added = state.get(gl.GL_BLEND_EQUATION_RGB)[0] == gl.GL_FUNC_ADD
    plain = added and state.get(gl.GL_BLEND_SRC_RGB)[0] not in _BY_DESTINATION
    return factor if plain and factor in (gl.GL_ZERO, *_BY_ALPHA) else gl.GL_ONE


class Rehearsals:
    def __init__(self, probe: Probe) -> None:
        self._probe = probe
        self._states: dict[Hashable, RenderState] = {}
        self._shadings: dict[Hashable, Shading] = {}

    def _state(self, given: RenderState, channel: int, without: tuple[Key, ...]) -> RenderState:
        key = given.serial, channel, without
        if key not in self._states:
            changes = _BLACKENING | {switch: (0,) for switch in without if switch in RENDER_KEYS}
            changes[gl.GL_COLOR_WRITEMASK] = [each == channel for each in range(4)]
            if channel == _LEFT_BEHIND:
                changes |= dict.fromkeys(_WRITE_MASKS, (0,))
                changes[gl.GL_BLEND_DST_RGB] = (_backdrop_factor(given),)
            if len(self._states) >= _MOST_STATES:
                self._states.clear()
            self._states[key] = given.but(changes)
        return self._states[key]

    def _shading(self, given: Shading, sight: Sight, without: tuple[Key, ...]) -> Shading:
        without = tuple(switch for switch in without if switch in SHADING_KEYS and switch not in TESTS)
        if (given, without) not in self._shadings:
            wanted = given
            if without:
                values = {key: sight.numbers(key).tolist() for key in (*SHADING_KEYS, *COARSE_SHADING_KEYS)}
                wanted = shading(values | {switch: [0] for switch in without})
            self._shadings[given, without] = wanted._replace(draw_buffers=1, mirrored=False, routes=())
        return self._shadings[given, without]

    def _through(self, draws: list[Draw], sight: Sight, channel: int, without: tuple[Key, ...]) -> list[Draw]:
        def changed(given: Pipeline) -> Pipeline:
            state = self._state(given.render_state, channel, without)
            return given.but(render_state=state, shading=self._shading(given.shading, sight, without))

        return [draw.through(changed(draw.pipeline)) for draw in draws]

    def footprint(self, sight: Sight, layout: Layout, box: Box, vertices: Vertices, draws: list[Draw]) -> Footprint:
        state = draws[0].pipeline.render_state
        tested, factor = bool(tests_of(state, layout)), _backdrop_factor(state)
        passes = self._through(draws, sight, _UNTESTED, TESTS) if tested else []
        passes += self._through(draws, sight, _LEFT_BEHIND, ()) if factor in _BY_ALPHA else []
        passes += self._through(draws, sight, _PASSED, ())  # Last, since it alone changes depths and stencil values.
        pixels = self._probe.rehearse(layout, box, tested, vertices, passes)[::-1]
        passed = pixels[..., _PASSED] != 255
        failed = (pixels[..., _UNTESTED] != 255) & ~passed if tested else None
        if factor == gl.GL_ZERO and not layout.samples:
            return Footprint(passed, failed, passed)
        covered = None if factor == gl.GL_ONE else pixels[..., _LEFT_BEHIND if factor else _PASSED] == 0
        return Footprint(passed, failed, covered)

    def shows_without(
        self, switches: tuple[Key, ...], sight: Sight, layout: Layout, box: Box, vertices: Vertices, draws: list[Draw]
    ) -> bool:
        """Say whether a draw would have a fragment, if some switches were off."""
        tested = not set(TESTS) <= set(switches)
        pixels = self._probe.rehearse(layout, box, tested, vertices, self._through(draws, sight, _PASSED, switches))
        return bool(pixels[..., _PASSED].min() != 255)
