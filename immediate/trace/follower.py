"""Follow the draws of one canvas, one at a time."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Hashable, Iterator
from types import FrameType
from typing import NamedTuple

import numpy as np

from immediate.canvas.base import Canvas
from immediate.core.device.draws import Draw
from immediate.core.device.probe import Box, Layout, Probe
from immediate.core.device.target import FRONT
from immediate.core.device.vertices import Vertices
from immediate.core.draw.causes import LIBRARY, Cause, mark_call
from immediate.core.state.context import Context
from immediate.errors import MODE_NAMES, CanvasError
from immediate.explain import surfaces
from immediate.generated import constants as gl
from immediate.glsl.layout import COLOR
from immediate.run.watching import Lines, Sight, Watch
from immediate.trace import rehearsals
from immediate.trace.changes import Changes
from immediate.trace.losses import Reasoner
from immediate.trace.rehearsals import Footprint, Rehearsals
from immediate.trace.sheet import Mark, Sheet, as_words
from immediate.trace.timeline import Timeline, TracedDraw

_MOST_CALLERS = 6
_MOST_VAIN_LOOKS = 100  # For what other code has drawn. Each reads the whole picture.
_WHITE = 0xFFFFFF
_PRIMITIVES = {
    gl.GL_POINTS: ("point", 1),
    gl.GL_LINES: ("line", 2),
    gl.GL_TRIANGLES: ("triangle", 3),
    gl.GL_LINES_ADJACENCY: ("line", 4),
    gl.GL_TRIANGLES_ADJACENCY: ("triangle", 6),
}
_BUFFERS = ("GL_COLOR_BUFFER_BIT", "GL_DEPTH_BUFFER_BIT", "GL_STENCIL_BUFFER_BIT", "GL_ACCUM_BUFFER_BIT")
_FAILURES = {(gl.GL_DEPTH_TEST,): Mark.FAILED_DEPTH, (gl.GL_STENCIL_TEST,): Mark.FAILED_STENCIL}


class _Unread(NamedTuple):
    """A draw that the backend is about to make, whose colours are yet to be read."""

    draw: TracedDraw
    box: Box
    footprint: Footprint
    reasoner: Reasoner


def _stack(frame: FrameType | None) -> tuple[FrameType | None, tuple[tuple[str, int], ...]]:
    """Return the library's function that the program called, if it is in Python, and the lines that led there."""
    entered, callers = None, []
    while frame and frame.f_code.co_filename.startswith(LIBRARY):
        entered, frame = frame, frame.f_back
    while (frame := frame and frame.f_back) and len(callers) < _MOST_CALLERS:
        if frame.f_code.co_filename.startswith((LIBRARY, "<frozen ")):
            break
        callers.append((frame.f_code.co_filename, frame.f_lineno or 0))
    return entered, tuple(callers)


class Follower(Watch):
    """One call of the program is one draw, for as long as the state stays the same. A batch never holds two."""

    ignored = (gl.GL_CURRENT_RASTER_POSITION, gl.GL_FRONT_FACE)

    def __init__(
        self, canvas: Canvas, context: Context, timeline: Timeline, lines: Lines, on_draw: Callable[[], None]
    ) -> None:
        """`on_draw` hears of each draw, before it is added."""
        super().__init__(context)
        context.state.credit_makers()
        context.before_image = self._before_image
        self.canvas, self._timeline, self._lines, self._on_draw = canvas, timeline, lines, on_draw
        self._probe, self._changes = Probe(context.backend), Changes(context)
        self._rehearsals = Rehearsals(self._probe)
        self.sheets: dict[Hashable, Sheet] = {}
        self.window: Sheet | None = None  # The last sheet that was the canvas's own.
        self._sheet: Sheet
        self._layout: Layout
        self.last: TracedDraw | None = None
        self._unread: _Unread | None = None
        self._entered: FrameType | None = None
        self._flushing = False
        self._disturbed = True  # The program has flushed, so it may have bound other buffers, or drawn by other means.
        self._vain_looks = 0

    def _before_draw(self, cause: Cause) -> None:
        self._expect(cause, False, sys._getframe().f_back)

    def _before_image(self, cause: Cause) -> None:
        if self.looking:
            self._expect(cause, True, sys._getframe().f_back)

    def _expect(self, cause: Cause, image: bool, frame: FrameType | None) -> None:
        context, unbroken = self.context, mark_call()
        entered, callers = _stack(frame)
        same_call = entered is self._entered and (unbroken or bool(entered and not context.called_from_c))
        pipeline = context.pipelines.current
        seen = (cause, image, context.draw_framebuffer, context.state.array[self._heeded].tobytes())
        if same_call and seen == self._seen and pipeline.is_like(self._pipeline):
            return
        self._flushing = True
        try:
            context.flush()
        finally:
            self._flushing = False
        self._on_draw()
        if self._disturbed:
            with context.scope:
                self._find_sheet()
                self._look_for_others()
        draw = self._add(cause, callers)
        self._entered, self._seen, self._pipeline = entered, seen, pipeline
        assert self.sight
        draw.changes += self._changes.of_uniforms(pipeline.program)
        draw.loss = Reasoner(self.sight, self._lines).at_start(context, image)
        if not image:
            draw.hints += self._hints(self.sight, bool(pipeline.texturing.units))

    def _add(self, cause: Cause, callers: tuple[tuple[str, int], ...]) -> TracedDraw:
        self.sight, self._seen, self._disturbed = Sight(self.context, cause), None, False
        changes = list(self._changes.since_last(self.sight))
        self.last = TracedDraw(len(self._timeline.draws), cause, callers, self._sheet, changes, self._changes)
        self._timeline.draws.append(self.last)
        self._await_flush()
        return self.last

    def _hints(self, sight: Sight, textured: bool) -> Iterator[str]:
        findings = list(surfaces.incomplete_textures(self.context, sight, self._lines))
        if sight[gl.GL_LIGHTING] and surfaces.is_lit(sight, textured) and not surfaces.has_light(sight):
            findings.append(surfaces.darkness(sight, self._lines))
        return (f"{self._lines.name(finding.cause)}: {finding.message}" for finding in findings)

    def _await_flush(self) -> None:
        if self._flushed not in self.context.after_flush:
            self.context.after_flush.append(self._flushed)

    def _flushed(self) -> None:
        self._disturbed |= not self._flushing
        self._read_colors()

    def _find_sheet(self) -> bool:
        """Follow the framebuffer that is drawn into, and say whether its sheet is new."""
        context, framebuffer = self.context, self.context.draw_framebuffer
        attachment, key = next(filter(None, framebuffer.draw_buffers), 0), None
        if framebuffer.name:
            images = [image for point in framebuffer.attachments if (image := framebuffer.image_at(point))]
            size = min(image.width for image in images), min(image.height for image in images)
            shown = framebuffer.attachments.get(attachment) or next(iter(framebuffer.attachments.values()))
            key, title = (shown.holder, shown.face, shown.level, shown.layer), f"Framebuffer object {framebuffer.name}"
            if not (image := framebuffer.image_at(attachment)) or image.format.transfer != gl.GL_RGBA:
                attachment, title = 0, f"{title}, coverage only"
        else:
            size = self.canvas.size
            front = context.backend.framebuffer.double and list(context.backend.framebuffer.drawn_attachments) == [
                FRONT
            ]
            title = "Front buffer" if front else "Window"
        self._layout = self._probe.survey(size, attachment)
        place = (key or (title, context.scope.host_framebuffer), size)
        if is_new := place not in self.sheets:
            colors = self._colors((0, 0, *size)) if self._layout.buffer else np.zeros(size[::-1], np.uint32)
            self.sheets[place] = Sheet(title, colors, framebuffer.name)
            self._timeline.sheets.append(self.sheets[place])
        self._sheet = self.sheets[place]
        self.window = self._sheet if title == "Window" else self.window
        return is_new

    def _colors(self, box: Box) -> np.ndarray[tuple[int, ...], np.dtype[np.uint32]]:
        return as_words(self._probe.colors(self._layout, box))

    def _look_for_others(self) -> None:
        """Add what has reached the sheet by other means than this canvas's draws."""
        sheet = self._sheet
        if self._vain_looks >= _MOST_VAIN_LOOKS or not self._layout.buffer:
            return
        colors = self._colors(sheet.whole)
        if (altered := colors != sheet.colors).any():
            draw = TracedDraw(len(self._timeline.draws), None, (), sheet, [], self._changes)
            self._timeline.draws.append(draw)
            self._write(draw, sheet.whole, Footprint(altered, None, altered), colors)
        else:
            self._vain_looks += 1

    def _write(self, draw: TracedDraw, box: Box, footprint: Footprint, colors: np.ndarray) -> None:
        sheet, part = self._sheet, self._sheet.part(box)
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

    def _read_colors(self) -> None:
        if not self._unread:
            return
        (draw, box, footprint, reasoner), self._unread = self._unread, None
        with self.context.scope:
            if self._layout.buffer:
                colors = self._colors(box)
            else:
                colors = np.where(footprint.passed, np.uint32(_WHITE), self._sheet.colors[self._sheet.part(box)])
        self._write(draw, box, footprint, colors)
        if draw.pixels and not draw.altered:
            covers = footprint.covered is not None and bool(footprint.covered.any())
            draw.loss = reasoner.unchanged(covers).or_further(draw.loss)

    def _describe(self, draw: TracedDraw, vertices: Vertices, draws: list[Draw]) -> None:
        first = draws[0]
        if first.pipeline.image:
            draw.content = "bitmap" if first.pipeline.image == gl.GL_BITMAP else "pixel rectangle"
            return
        if not draw.primitives and not (first.geometry and first.geometry.slots >> COLOR & 1):
            streamed = not first.geometry and vertices.slots >> COLOR & 1
            constants = np.frombuffer(first.constants, np.float32)[4 * COLOR :]
            draw.changes += self._changes.of_color((vertices.streams[COLOR].reshape(-1) if streamed else constants)[:4])
        if draw.cause and draw.cause.call == "glBegin" and self.context.recorder.mode < len(MODE_NAMES):
            draw.content = MODE_NAMES[self.context.recorder.mode]
        for each in draws:
            name, indices = _PRIMITIVES[each.primitive]
            count = each.count // indices * (each.geometry.instances if each.geometry else 1)
            draw.primitives[name] = draw.primitives.get(name, 0) + count

    def drawn(self, vertices: Vertices, draws: list[Draw]) -> None:
        context = self.context
        if not self.looking or context.backend.framebuffer.drawn != context.draw_framebuffer.storage:
            return  # The second is a draw into the accumulation buffer.
        with context.scope:
            self._read_colors()
            if draws[0].pipeline.image == gl.GL_ACCUM:
                self._find_sheet()
                self._add(context.state.causes.caller(), _stack(sys._getframe())[1])
            if self.last and self.sight:
                self._describe(self.last, vertices, draws)
                self._rehearse(self.last, self.sight, vertices, draws)
                self._await_flush()

    def _rehearse(self, draw: TracedDraw, sight: Sight, vertices: Vertices, draws: list[Draw]) -> None:
        sheet, layout, reasoner = self._sheet, self._layout, Reasoner(sight, self._lines)
        pipeline, state = draws[0].pipeline, draws[0].pipeline.render_state
        if state.discards:
            draw.loss = reasoner.discarded()
            return
        read_backs = [] if pipeline.image else self.read_back(vertices, draws)
        if pipeline.image:
            reach = rehearsals.image_bounds(vertices, self.context.backend.image_viewport, sheet.whole)
        else:
            reach = rehearsals.bounds(sight, read_backs, sheet.whole)

        def shows_without(switches: tuple[Hashable, ...]) -> bool:
            assert reach
            return self._rehearsals.shows_without(switches, sight, layout, reach, vertices, draws)

        loss = None
        if box := rehearsals.scissored(sight, reach):
            footprint = self._rehearsals.footprint(sight, layout, box, vertices, draws)
            tests, passes = tuple(rehearsals.tests_of(state, layout)), bool(footprint.passed.any())
            if footprint.failed is not None and footprint.failed.any():
                sheet.note(draw.number, _FAILURES.get(tests, Mark.FAILED_EITHER), box, footprint.failed)
                if not passes:
                    test = tests[0] if len(tests) == 1 or shows_without(tests[:1]) else gl.GL_STENCIL_TEST
                    writers = sheet.depth_writers[sheet.part(box)][footprint.failed]
                    loss = reasoner.failed(test, writers, lambda number: self._timeline.draws[number].is_fill)
            if passes and gl.GL_DEPTH_TEST in tests and state.get(gl.GL_DEPTH_WRITEMASK)[0]:
                np.copyto(sheet.depth_writers[sheet.part(box)], draw.number, where=footprint.passed)
            painted = any(state.get(gl.GL_COLOR_WRITEMASK)[:3]) or not layout.buffer
            if passes and not painted:
                sheet.note(draw.number, Mark.MASKED, box, footprint.passed)
                loss = reasoner.masked()
            elif passes or layout.samples:  # On OpenGL ES, a rehearsal may miss a pixel that has only some samples.
                self._unread = _Unread(draw, box, footprint, reasoner)
            if passes and painted:
                return
        if not draw.altered:
            untested = (lambda switches: shows_without((*rehearsals.TESTS, *switches))) if reach else None
            loss = loss or reasoner.without_fragments(pipeline, read_backs, layout.size, untested)
            draw.loss = loss.or_further(draw.loss)

    def filled(self, mask: int, plainly: bool) -> None:
        if not self.looking:
            return
        self._on_draw()
        with self.context.scope:
            is_new = self._find_sheet()
            draw = self._add(self.context.state.causes.caller(), _stack(sys._getframe())[1])
            draw.is_fill, draw.content = True, " | ".join(name for name in _BUFFERS if mask & getattr(gl, name))
            sheet, sight = self._sheet, self.sight
            assert sight
            reasoner = Reasoner(sight, self._lines)
            if not (box := rehearsals.scissored(sight, sheet.whole)):
                draw.loss = reasoner.scissored_clear()
                return
            if mask & gl.GL_DEPTH_BUFFER_BIT and (sight[gl.GL_DEPTH_WRITEMASK] or not plainly):
                sheet.depth_writers[sheet.part(box)] = draw.number
            elif mask & gl.GL_DEPTH_BUFFER_BIT:
                draw.hints.append("glDepthMask is off, so the depth buffer is not cleared")
            channels = sight.numbers(gl.GL_COLOR_WRITEMASK)[:3] * sight["draw buffers"]
            if not self._layout.buffer:
                self._write_fill(draw, box, np.zeros_like(sheet.colors[sheet.part(box)]), True, True)
            elif mask & gl.GL_COLOR_BUFFER_BIT and plainly and not channels.any():
                draw.loss = reasoner.masked()
            elif mask & gl.GL_COLOR_BUFFER_BIT:
                self._write_fill(draw, box, self._colors(box), plainly or is_new, channels.all() or not plainly)

    def _write_fill(self, draw: TracedDraw, box: Box, colors: np.ndarray, whole_box: bool, covers: bool) -> None:
        """Only the pixels that it altered tell where a copy went."""
        sheet = self._sheet
        written = np.ones(colors.shape, bool) if whole_box else colors != sheet.colors[sheet.part(box)]
        self._write(draw, box, Footprint(written, None, written if covers else None), colors)
        if whole_box and covers and box == sheet.whole:
            sheet.wipes.append(draw.number)

    def take_last_look(self) -> None:
        """See the pending draws, and what other code has drawn after them."""
        self.catch_up()
        if self.looking and not self.context.draw_framebuffer.name:
            with contextlib.suppress(CanvasError), self.context.scope:
                self._vain_looks = 0
                self._find_sheet()
                self._look_for_others()
