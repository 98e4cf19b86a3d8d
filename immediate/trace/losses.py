"""Why a draw left no pixel in the picture."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.draws import Pipeline
from immediate.core.device.read_back import ReadBack
from immediate.core.device.vertex_rows import CLIP_POSITION
from immediate.core.state.context import Context
from immediate.core.state.table import PLANE_NAMES, Key
from immediate.errors import enum_name
from immediate.explain import geometry
from immediate.explain.geometry import Step, Stop
from immediate.generated import constants as gl
from immediate.run.watching import Lines, Sight
from immediate.trace.rehearsals import TESTS

_TINY = 4.0  # Square pixels. Any triangle that is not a sliver and is larger has a fragment.
# The switches that can take fragments away, other than the depth and stencil tests. The last to act comes first.
_STRAINERS: tuple[Key, ...] = (
    *(gl.GL_ALPHA_TEST, gl.GL_SAMPLE_ALPHA_TO_COVERAGE, gl.GL_SAMPLE_COVERAGE, gl.GL_SAMPLE_MASK, gl.GL_SCISSOR_TEST),
    *(gl.GL_POLYGON_STIPPLE, gl.GL_LINE_STIPPLE, gl.GL_CULL_FACE, *PLANE_NAMES),
)


class Fate(Enum):
    """In the order of the pipeline. Each value is the page's label."""

    EMPTY = "empty"
    NOT_RENDERED = "not rendered"
    RASTER_POSITION = "invalid raster position"
    UNUSABLE = "unusable positions"
    FRUSTUM = "outside the frustum"
    CLIPPED = "clipped"
    DEGENERATE = "degenerate"
    CULLED = "culled"
    WINDOW = "outside the window"
    SMALL = "too small"
    STIPPLED = "stippled away"
    DISCARDED = "discarded"
    SCISSORED = "scissored"
    COVERAGE = "no sample covered"
    ALPHA_TEST = "failed the alpha test"
    STENCIL_TEST = "failed the stencil test"
    DEPTH_TEST = "failed the depth test"
    MASKED = "masked"
    BLENDED = "blended to nothing"
    SAME_COLOR = "same colour"
    OFFSCREEN = "in a framebuffer object"
    COVERED = "covered later"
    CLEARED = "cleared later"
    SUBWINDOW = "hidden in the window"


_ORDER = list(Fate)


class Loss(NamedTuple):
    fate: Fate
    words: str  # The page makes a link of each "draw #12".

    def or_further(self, other: Loss | None) -> Loss:
        return other if other and _ORDER.index(other.fate) >= _ORDER.index(self.fate) else self


def mention(draw: int) -> str:
    return f"draw #{draw + 1}"


def _extents(sight: Sight, transformed: ReadBack) -> Array | None:
    """Return the area of each triangle in the window, or the length of each line, if those can be known."""
    corners = {gl.GL_LINES: 2, gl.GL_TRIANGLES: 3}.get(transformed.primitive)
    clip = transformed.vertices[transformed.indices, CLIP_POSITION].astype(np.float64)
    if not corners or not np.isfinite(clip).all() or clip[:, 3].min() <= 0:
        return None
    window = (clip[:, :2] / clip[:, 3:] * sight.numbers(gl.GL_VIEWPORT)[2:] / 2).reshape(-1, corners, 2)
    a, b = window[:, 1] - window[:, 0], window[:, -1] - window[:, 0]
    extents: Array = np.hypot(*a.T) if corners == 2 else np.abs(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2
    return extents


def _may_discard(pipeline: Pipeline) -> bool:
    shaders = pipeline.program.executable.fragment.shaders if pipeline.program else ()
    return any("discard" in shader.words for shader in shaders)


class Reasoner:
    """Words the losses of a draw that has one sight."""

    def __init__(self, sight: Sight, lines: Lines) -> None:
        self.sight, self._lines = sight, lines

    def _at(self, key: Key | None, verb: str = "set") -> str:
        maker = self.sight.maker(key)
        return f", {verb} at {self._lines.name(maker)}" if maker else ""

    def _enabled(self, key: Key | None) -> str:
        return self._at(key, "enabled")

    def _value(self, key: int) -> str:
        value = self.sight[key]
        return {0: "GL_ZERO", 1: "GL_ONE"}.get(value) or enum_name(value)

    def at_start(self, context: Context, image: bool) -> Loss:
        """Return what holds unless some primitive reaches the backend."""
        if (mode := self.sight[gl.GL_RENDER_MODE]) != gl.GL_RENDER:
            words = f"The render mode is {enum_name(mode)}{self._at(gl.GL_RENDER_MODE)}, in which nothing is drawn."
            return Loss(Fate.NOT_RENDERED, words)
        if context.backend.suppressed:
            return Loss(Fate.NOT_RENDERED, "glBeginConditionalRender skips it, because no sample passed in the query.")
        if image and not self.sight[gl.GL_CURRENT_RASTER_POSITION_VALID]:
            words = f"The raster position{self._at(gl.GL_CURRENT_RASTER_POSITION)}, is outside the frustum or clipped"
            return Loss(Fate.RASTER_POSITION, f"{words}, so the whole image is dropped; glWindowPos is never clipped.")
        return Loss(Fate.EMPTY, "The image is empty." if image else "It has too few vertices for one primitive.")

    def discarded(self) -> Loss:
        return Loss(
            Fate.DISCARDED,
            f"GL_RASTERIZER_DISCARD{self._enabled(gl.GL_RASTERIZER_DISCARD)}, discards all of its primitives.",
        )

    def _of_stop(self, stop: Stop, vertices: Array | None = None) -> Loss:
        sight = self.sight
        if stop.step is Step.MATRICES:
            return Loss(Fate.UNUSABLE, f"In this draw, {geometry.unusable_positions(sight, self._lines)}.")
        if stop.step is Step.FRUSTUM:
            assert vertices is not None
            return Loss(Fate.FRUSTUM, f"It is {geometry.outside_frustum(sight, vertices, self._lines)}.")
        if stop.step is Step.WINDOW:
            name, box = geometry.box_words(sight, stop.key)
            fate = Fate.WINDOW if stop.key == gl.GL_VIEWPORT else Fate.SCISSORED
            return Loss(fate, f"The {name} {box}{self._at(stop.key)}, covers no pixel of the window.")
        return self._of_switch(stop.key)

    def _of_switch(self, key: Key | None) -> Loss:
        sight, enabled = self.sight, self._enabled(key)
        assert isinstance(key, int)
        if key == gl.GL_CULL_FACE:
            return Loss(Fate.CULLED, f"It is culled by GL_CULL_FACE{enabled}; {geometry.culling_cure(sight)}.")
        if key in PLANE_NAMES:
            return Loss(Fate.CLIPPED, f"It is cut away by {geometry.plane_name(key)}{enabled}.")
        if key == gl.GL_SCISSOR_TEST:
            box = geometry.box_words(sight, gl.GL_SCISSOR_BOX)[1]
            return Loss(Fate.SCISSORED, f"It lies outside the scissor box {box}{self._at(gl.GL_SCISSOR_BOX)}.")
        if key == gl.GL_ALPHA_TEST:
            test = f"{self._value(gl.GL_ALPHA_TEST_FUNC)} {sight.numbers(gl.GL_ALPHA_TEST_REF)[0]:.3g}"
            return Loss(Fate.ALPHA_TEST, f"Every fragment fails the alpha test{enabled}: {test}.")
        fate = Fate.STIPPLED if key in (gl.GL_POLYGON_STIPPLE, gl.GL_LINE_STIPPLE) else Fate.COVERAGE
        return Loss(fate, f"{enum_name(key)}{enabled}, removes all of its fragments.")

    def _of_primitives(self, transformed: ReadBack) -> Loss | None:
        vertices = geometry.used_vertices(self.sight, transformed)
        stop = geometry.primitives_stop(self.sight, transformed, vertices)
        if stop and stop.step is not Step.CULLING:
            return self._of_stop(stop, vertices)
        if (extents := _extents(self.sight, transformed)) is not None and extents.max() < 1e-9:
            lack = "lines have no length" if transformed.primitive == gl.GL_LINES else "polygons have no area"
            words = f"Its {lack} on the screen: their vertices coincide, lie in a row, or are seen edge-on"
            if not self.sight["vertex shader"] and not np.linalg.det(self.sight.matrix(gl.GL_MODELVIEW_MATRIX)):
                words += f". The modelview matrix{self._at(gl.GL_MODELVIEW_MATRIX, 'made')}, has a scale of 0"
            return Loss(Fate.DEGENERATE, f"{words}.")
        return self._of_stop(stop) if stop else None

    def without_fragments(
        self,
        pipeline: Pipeline,
        read_backs: list[ReadBack],
        size: tuple[int, int],
        shows_without: Callable[[tuple[Key, ...]], bool] | None,
    ) -> Loss:
        """For a draw of which nothing reaches the depth and stencil tests. One beside the window has no function."""
        sight, furthest = self.sight, None
        for transformed in read_backs:
            if not (loss := self._of_primitives(transformed)):
                break
            furthest = loss.or_further(furthest)
        else:
            if furthest:
                return furthest
        if not pipeline.image and (stop := geometry.window_stop(sight, size)):
            return self._of_stop(stop)
        if not shows_without:
            return Loss(Fate.WINDOW, f"It lands outside the framebuffer, which is {size[0]} by {size[1]} pixels.")
        switches = tuple(switch for switch in _STRAINERS if sight[switch])
        if switches and shows_without((*TESTS, *switches)):
            count = next((n for n in range(1, len(switches)) if shows_without((*TESTS, *switches[:n]))), len(switches))
            return self._of_switch(switches[count - 1])
        return self._unstrained(pipeline, read_backs)

    def _unstrained(self, pipeline: Pipeline, read_backs: list[ReadBack]) -> Loss:
        extents = [_extents(self.sight, each) for each in read_backs]
        tiny = bool(extents) and all(each is not None and each.max() < _TINY for each in extents)
        if _may_discard(pipeline):
            unsure = ", unless it is too small to have any" * tiny
            return Loss(Fate.DISCARDED, f"The fragment shader discards all of its fragments{unsure}.")
        if pipeline.image:
            return Loss(Fate.EMPTY, "The image has no set bit inside the window, or is zoomed to less than a pixel.")
        if not read_backs:
            return Loss(Fate.EMPTY, "Its shaders make no primitive that covers a pixel of the window.")
        return Loss(Fate.SMALL, "It is too small or too thin to cover the centre of any pixel in the window.")

    def failed_stencil(self) -> Loss:
        reference, mask = self.sight[gl.GL_STENCIL_REF], self.sight[gl.GL_STENCIL_VALUE_MASK] & 0xFF
        rule = f"{self._value(gl.GL_STENCIL_FUNC)} {reference}, mask {mask:#04x}{self._at(gl.GL_STENCIL_FUNC)}"
        words = f"Every fragment fails the stencil test{self._enabled(gl.GL_STENCIL_TEST)}: {rule}."
        return Loss(Fate.STENCIL_TEST, words)

    def failed_depth(self, writers: Array, is_fill: Callable[[int], bool]) -> Loss:
        """`writers` are the draws whose depths its fragments met."""
        if (writer := int(writers[len(writers) // 2])) < 0:
            met = "depths from before this frame; is the depth buffer cleared?"
        else:
            met = f"the depth {'cleared by' if is_fill(writer) else 'of'} {mention(writer)}"
            met += " and others." if (writers != writer).any() else "."
        words = f"Every fragment fails the depth test{self._enabled(gl.GL_DEPTH_TEST)}"
        return Loss(Fate.DEPTH_TEST, f"{words}: {self._value(gl.GL_DEPTH_FUNC)}, against {met}")

    def failed_untested(self, test: int) -> Loss:
        fate = Fate.DEPTH_TEST if test == gl.GL_DEPTH_TEST else Fate.STENCIL_TEST
        return Loss(fate, f"It changes no colour, most likely because of {enum_name(test)}{self._enabled(test)}.")

    def masked(self) -> Loss:
        if not self.sight["draw buffers"]:
            return Loss(Fate.MASKED, "It writes no colour, as the draw buffer is GL_NONE.")
        if self.sight.numbers(gl.GL_COLOR_WRITEMASK)[:3].any():
            return Loss(Fate.MASKED, "It writes no colour, as its pixels are only depths or stencil values.")
        return Loss(Fate.MASKED, f"It writes no colour, because of glColorMask{self._at(gl.GL_COLOR_WRITEMASK)}.")

    def scissored_fill(self) -> Loss:
        return self._of_stop(Stop(Step.WINDOW, gl.GL_SCISSOR_BOX))

    def unchanged(self, covers: bool) -> Loss:
        """For a draw that wrote the colours that were there. One that `covers` them owes nothing to them."""
        sight = self.sight
        if sight[gl.GL_COLOR_LOGIC_OP] and not covers:
            words = f"The logical operation {self._value(gl.GL_LOGIC_OP_MODE)}{self._enabled(gl.GL_COLOR_LOGIC_OP)},"
            return Loss(Fate.BLENDED, f"{words} leaves every pixel as it was.")
        if sight[gl.GL_BLEND] and not covers:
            factors = f"{self._value(gl.GL_BLEND_SRC_RGB)} and {self._value(gl.GL_BLEND_DST_RGB)}"
            words = f"Blending{self._enabled(gl.GL_BLEND)}, with {factors}, leaves every pixel as it was"
            return Loss(Fate.BLENDED, f"{words}; check the draw's alpha and colour.")
        if not sight.numbers(gl.GL_COLOR_WRITEMASK)[:3].all():
            words = (
                f"glColorMask{self._at(gl.GL_COLOR_WRITEMASK)}, "
                "allows writes only to channels that this draw does not change."
            )
            return Loss(Fate.MASKED, words)
        return Loss(Fate.SAME_COLOR, f"It has the colour that its pixels already had; {geometry.color_cure(sight)}.")
