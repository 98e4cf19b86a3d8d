"""Keep the sheets of one canvas up to date with what its draws and fills do to its buffers."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.canvas.base import Canvas
from immediate.core.device.draws import Draw
from immediate.core.device.probe import Box, Layout, Probe
from immediate.core.device.read_back import ReadBack
from immediate.core.device.vertices import Vertices
from immediate.core.state.context import Context
from immediate.core.state.table import Key
from immediate.generated import constants as gl
from immediate.trace import rehearsals
from immediate.trace.draw_timeline import DrawTimeline, TracedDraw
from immediate.trace.losses import Loss, Reasoner
from immediate.trace.rehearsals import TESTS, Footprint, Rehearsals
from immediate.trace.sheet import Mark, Sheet, as_words

_WHITE = np.uint32(0xFFFFFF)  # Stands for any value, in a buffer that has no colours to show.
_UNTESTED = (
    "The driver cannot copy this depth buffer, so a fragment that does not change its pixel's colour is taken to have "
    "failed the depth or stencil test."
)
_FAILURES: dict[tuple[int, ...], Mark] = {TESTS[:1]: Mark.FAILED_DEPTH, TESTS[1:]: Mark.FAILED_STENCIL}


class _Unread(NamedTuple):
    """A draw that the backend is about to make, whose colours are yet to be read."""

    draw: TracedDraw
    box: Box
    footprint: Footprint
    reasoner: Reasoner
    untested: tuple[int, ...]  # The tests that its rehearsal could not make.


class Easel:
    """`sheet` is that of the buffer that is drawn into. The methods need the context's scope."""

    sheet: Sheet
    _layout: Layout

    def __init__(self, canvas: Canvas, context: Context, timeline: DrawTimeline) -> None:
        self._canvas, self._context, self._timeline = canvas, context, timeline
        self._probe = Probe(context.backend)
        self._rehearsals = Rehearsals(self._probe)
        self._sheets: dict[Hashable, Sheet] = {}
        self.window: Sheet | None = None  # The last that was the canvas's own.
        self.unread: _Unread | None = None

    def find_sheet(self) -> bool:
        """Follow the framebuffer that is drawn into, and say whether its sheet is new."""
        context, framebuffer = self._context, self._context.draw_framebuffer
        attachment = next(filter(None, framebuffer.draw_buffers), 0)
        key: Hashable
        if framebuffer.name:
            images = [image for point in framebuffer.attachments if (image := framebuffer.image_at(point))]
            size = min(image.width for image in images), min(image.height for image in images)
            shown = framebuffer.attachments.get(attachment) or next(iter(framebuffer.attachments.values()))
            key, title = (shown.holder, shown.face, shown.level, shown.layer), f"Framebuffer object {framebuffer.name}"
            if not (image := framebuffer.image_at(attachment)) or image.format.transfer != gl.GL_RGBA:
                attachment, title = 0, f"{title}, white where it is written"
        else:
            front = context.backend.framebuffer.double and self._probe.draws_only_front
            size, title = self._canvas.size, "Front buffer" if front else "Window"
            key = title, context.scope.host_framebuffer
        self._layout = self._probe.survey(size, attachment)
        if is_new := (key, size) not in self._sheets:
            colors = self._colors((0, 0, *size)) if self._layout.buffer else np.zeros(size[::-1], np.uint32)
            self._sheets[key, size] = Sheet(title, colors, framebuffer.name)
            self._timeline.sheets.append(self._sheets[key, size])
        self.sheet = self._sheets[key, size]
        self.window = self.sheet if title == "Window" else self.window
        return is_new

    def _colors(self, box: Box) -> Array:
        return as_words(self._probe.colors(self._layout, box))

    def _write(self, draw: TracedDraw, box: Box, footprint: Footprint, colors: Array) -> None:
        sheet, part = self.sheet, self.sheet.part(box)
        altered = colors != sheet.colors[part]
        written = footprint.passed | altered
        if not (count := int(np.count_nonzero(written))):
            return
        spans = sheet.write(draw.number, box, written, colors)
        draw.pixels += count
        if altered.any() or not self._layout.buffer:
            draw.altered, draw.loss, draw.some_pixel = True, None, int(spans.starts[len(spans.starts) // 2])
            if footprint.covered is not None:
                np.copyto(sheet.coverers[part], draw.number, where=footprint.covered)
            if footprint.covered is None or np.count_nonzero(footprint.covered) < count:
                draw.translucent.append(spans)

    def add_others(self, draw: TracedDraw) -> bool:
        """Give a draw all that has reached the sheet by other means, and say whether anything has."""
        if self._layout.buffer:
            colors = self._colors(self.sheet.whole)
            altered = colors != self.sheet.colors
            self._write(draw, self.sheet.whole, Footprint(altered, None, altered), colors)
        return draw.altered

    def add_batch(
        self, draw: TracedDraw, reasoner: Reasoner, vertices: Vertices, draws: list[Draw], read_backs: list[ReadBack]
    ) -> None:
        """Take a batch that is about to be rendered. `read_colors` must follow that."""
        sight, sheet, layout, pipeline = reasoner.sight, self.sheet, self._layout, draws[0].pipeline
        if pipeline.image:
            reach = rehearsals.image_bounds(vertices, self._context.backend.image_viewport, sheet.whole)
        else:
            reach = rehearsals.bounds(sight, read_backs, sheet.whole)

        def shows_without(switches: tuple[Key, ...]) -> bool:
            return reach is not None and self._rehearsals.shows_without(switches, sight, layout, reach, vertices, draws)

        loss: Loss | None = None
        if box := reach if pipeline.image == gl.GL_ALPHA else rehearsals.scissored(sight, reach):  # Text ignores it.
            footprint, state = self._rehearsals.footprint(sight, layout, box, vertices, draws), pipeline.render_state
            tests, passes = rehearsals.tests_of(state, layout), bool(footprint.passed.any())
            if passes and tests and not layout.copyable:
                self.unread = _Unread(draw, box, footprint, reasoner, tests)
                return
            writers = sheet.depth_writers[sheet.part(box)]
            if footprint.failed is not None and footprint.failed.any():
                sheet.note(draw.number, _FAILURES.get(tests, Mark.FAILED_EITHER), box, footprint.failed)
                if not passes and gl.GL_DEPTH_TEST in tests and (len(tests) == 1 or shows_without(tests[:1])):
                    loss = reasoner.failed_depth(writers[footprint.failed], self._timeline.is_fill)
                elif not passes:
                    loss = reasoner.failed_stencil()
            if passes and gl.GL_DEPTH_TEST in tests and state.get(gl.GL_DEPTH_WRITEMASK)[0]:
                np.copyto(writers, draw.number, where=footprint.passed)
            if passes and layout.buffer and not any(state.get(gl.GL_COLOR_WRITEMASK)[:3]):
                sheet.note(draw.number, Mark.MASKED, box, footprint.passed)
                loss = reasoner.masked()
            elif passes or layout.samples:  # On OpenGL ES, a rehearsal may miss a pixel that has only some samples.
                self.unread = _Unread(draw, box, footprint, reasoner, ())
                if passes:
                    return
        if not draw.altered:
            loss = loss or reasoner.without_fragments(pipeline, read_backs, layout.size, reach and shows_without)
            draw.loss = loss.or_further(draw.loss)

    def read_colors(self) -> None:
        if not self.unread:
            return
        (draw, box, footprint, reasoner, untested), self.unread = self.unread, None
        held = self.sheet.colors[self.sheet.part(box)]
        colors = self._colors(box) if self._layout.buffer else np.where(footprint.passed, _WHITE, held)
        if untested:
            altered, covered = colors != held, footprint.covered
            if (failed := footprint.passed & ~altered).any():
                self.sheet.note(draw.number, _FAILURES.get(untested, Mark.FAILED_EITHER), box, failed)
            footprint = Footprint(altered, failed, None if covered is None else covered & altered)
            draw.loss = None if draw.altered else reasoner.failed_untested(untested[0])
            self._timeline.note(_UNTESTED)
        self._write(draw, box, footprint, colors)
        if draw.pixels and not draw.altered:
            covers = footprint.covered is not None and bool(footprint.covered.any())
            draw.loss = reasoner.unchanged(covers).or_further(draw.loss)

    def add_fill(self, draw: TracedDraw, reasoner: Reasoner, mask: int, plainly: bool, is_first: bool) -> None:
        """Take a fill that has been made. If it `is_first`, the sheet has no earlier colours."""
        sight, sheet = reasoner.sight, self.sheet
        if not (box := rehearsals.scissored(sight, sheet.whole)):
            draw.loss = reasoner.scissored_fill()
            return
        if mask & gl.GL_DEPTH_BUFFER_BIT and (sight[gl.GL_DEPTH_WRITEMASK] or not plainly):
            sheet.depth_writers[sheet.part(box)] = draw.number
        elif mask & gl.GL_DEPTH_BUFFER_BIT:
            draw.hints.append("glDepthMask is off, so the depth buffer is not cleared.")
        held, channels = sheet.colors[sheet.part(box)], sight.numbers(gl.GL_COLOR_WRITEMASK)[:3] * sight["draw buffers"]
        if not self._layout.buffer:
            colors, covers = np.zeros_like(held), True
        elif not mask & gl.GL_COLOR_BUFFER_BIT:
            return
        elif plainly and not channels.any():
            draw.loss = reasoner.masked()
            return
        else:
            colors, covers = self._colors(box), bool(channels.all()) or not plainly
        # Only the pixels that it has altered tell where a copy went, or which buffer glClearBuffer took.
        written = np.ones(held.shape, bool) if plainly or is_first else colors != held
        self._write(draw, box, Footprint(written, None, written if covers else None), colors)
        if plainly and covers and box == sheet.whole:
            sheet.wipes.append(draw.number)
