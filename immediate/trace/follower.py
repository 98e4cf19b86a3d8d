"""Tell the draws of one canvas apart, and give each its line and its state."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator
from types import FrameType
from typing import Protocol

import numpy as np

from immediate.canvas.base import Canvas
from immediate.core.device.draws import Draw
from immediate.core.device.vertices import Vertices
from immediate.core.draw.batch import INDICES_EACH
from immediate.core.draw.causes import LIBRARY, Cause, mark_call
from immediate.core.replay import is_itemized
from immediate.core.state.context import Context
from immediate.errors import MODE_NAMES, CanvasError
from immediate.explain import lights_and_textures
from immediate.generated import constants as gl
from immediate.glsl.layout import COLOR
from immediate.run.watching import Lines, Sight, Watch
from immediate.trace.changes import Changes
from immediate.trace.draw_timeline import DrawTimeline, TracedDraw
from immediate.trace.easel import Easel
from immediate.trace.losses import Reasoner

MOST_ITEMIZED = (
    20_000  # Draws in the frame. After that, a list's primitives are one draw while their state is the same.
)
_MOST_CALLERS = 6
_MOST_VAIN_LOOKS = 100  # For what other code has drawn. Each reads the whole picture.
_IMAGES = {gl.GL_BITMAP: "bitmap", gl.GL_ALPHA: "text"}
_PRIMITIVES = {gl.GL_POINTS: "point", gl.GL_LINES: "line", gl.GL_LINES_ADJACENCY: "line"}
_BUFFERS = ("GL_COLOR_BUFFER_BIT", "GL_DEPTH_BUFFER_BIT", "GL_STENCIL_BUFFER_BIT", "GL_ACCUM_BUFFER_BIT")
Callers = tuple[tuple[str, int], ...]


class Listener(Protocol):
    def check_length(self) -> None:
        """The pending draws have been made."""

    def before_closing(self, follower: Follower) -> None:
        """Its part of the frame is over, and its canvas is still there."""


def _stack(frame: FrameType | None) -> tuple[FrameType | None, Callers]:
    """Return the library's function that the program called, if it is in Python, and the lines that led there."""
    entered = None
    callers: list[tuple[str, int]] = []
    while frame and frame.f_code.co_filename.startswith(LIBRARY):
        entered, frame = frame, frame.f_back
    while (frame := frame and frame.f_back) and len(callers) < _MOST_CALLERS:
        if frame.f_code.co_filename.startswith((LIBRARY, "<frozen ")):
            break
        callers.append((frame.f_code.co_filename, frame.f_lineno or 0))
    return entered, tuple(callers)


class Follower(Watch):
    """One call of the program is one draw, for as long as the state stays the same. A batch never holds two."""

    ignored = (gl.GL_CURRENT_RASTER_POSITION, gl.GL_FRONT_FACE)  # Text and shapes change these as they go.

    def __init__(
        self, canvas: Canvas, context: Context, timeline: DrawTimeline, lines: Lines, listener: Listener
    ) -> None:
        super().__init__(context)
        context.state.credit_makers()
        self.canvas, self._timeline, self._lines, self._listener = canvas, timeline, lines, listener
        self.easel, self._changes = Easel(canvas, context, timeline), Changes(context)
        self.last: TracedDraw | None = None
        self._entered: FrameType | None = None
        self._flushing = False
        self._disturbed = True  # The program has flushed, so it may have bound other buffers, or drawn by other means.
        self._vain_looks = 0

    def start(self) -> None:
        context = self.context
        context.before_image, context.before_call = self._before_image, self._changes.setters.before_call
        context.itemizing = True
        context.outdate()  # So that the next call looks it up.

    def _before_draw(self, cause: Cause) -> None:
        self._expect(cause, False, sys._getframe().f_back)

    def _before_image(self, cause: Cause) -> None:
        self._expect(cause, True, sys._getframe().f_back)

    def _expect(self, cause: Cause, image: bool, frame: FrameType | None) -> None:
        context, unbroken = self.context, mark_call()
        entered, callers = _stack(frame)
        same_call = entered is self._entered and (unbroken or bool(entered and not context.called_from_c))
        pipeline, listed = context.pipelines.current, not image and is_itemized(context)
        values = context.state.array[self._heeded].tobytes(), context.pipelines.uniforms
        seen = (cause, None if image else context.list_depth, values)
        if same_call and not listed and seen == self._seen and pipeline.is_like(self._pipeline):
            return
        self._flushing = True
        try:
            context.flush()
        finally:
            self._flushing = False
        if self._disturbed:
            self._look_around()
        draw, sight = self._add(cause, callers)
        self._entered, self._seen, self._pipeline = entered, seen, pipeline
        context.itemizing = draw.number < MOST_ITEMIZED
        draw.content += [f"list {context.called_lists[-1].name}"] if context.called_lists and not image else []
        draw.changes += self._changes.of_uniforms(pipeline.program, sight.uniforms)
        self._changes.setters.start_draw()
        draw.loss = Reasoner(sight, self._lines).at_start(context, image)
        draw.hints += () if image else self._hints(sight, bool(pipeline.texturing.units))

    def _add(self, cause: Cause, callers: Callers) -> tuple[TracedDraw, Sight]:
        self.sight, self._seen, self._disturbed = Sight(self.context, cause), None, False
        self.last = TracedDraw(len(self._timeline.draws), cause, callers, self.easel.sheet, self._changes)
        self.last.changes += self._changes.since_last(self.sight)
        self._timeline.draws.append(self.last)
        self._await_flush()
        return self.last, self.sight

    def _hints(self, sight: Sight, textured: bool) -> Iterator[str]:
        findings = list(lights_and_textures.incomplete_textures(self.context, sight, self._lines))
        if (
            sight[gl.GL_LIGHTING]
            and lights_and_textures.is_lit(sight, textured)
            and not lights_and_textures.has_light(sight)
        ):
            findings.append(lights_and_textures.darkness(sight, self._lines))
        return (f"{self._lines.name(finding.cause)}: {finding.message}." for finding in findings)

    def _await_flush(self) -> None:
        if self._flushed not in self.context.after_flush:
            self.context.after_flush.append(self._flushed)

    def _flushed(self) -> None:
        self._disturbed |= not self._flushing
        if self.easel.unread:
            with self.context.scope:
                self.easel.read_colors()
        if self.looking:
            self._listener.check_length()

    def _look_around(self) -> None:
        """Find the buffer that is drawn into, and add what has reached it by other means than this canvas's draws."""
        with self.context.scope:
            if self.easel.find_sheet() or self._vain_looks >= _MOST_VAIN_LOOKS:
                return
            draw = TracedDraw(len(self._timeline.draws), None, (), self.easel.sheet, self._changes)
            if self.easel.add_others(draw):
                self._timeline.draws.append(draw)
            else:
                self._vain_looks += 1

    def _describe(self, draw: TracedDraw, vertices: Vertices, draws: list[Draw]) -> None:
        first = draws[0]
        if first.pipeline.image:
            draw.content = [_IMAGES.get(first.pipeline.image, "pixel rectangle")]
            return
        if not draw.primitives and not (first.geometry and first.geometry.slots >> COLOR & 1):
            streamed = not first.geometry and vertices.slots >> COLOR & 1
            constants = np.frombuffer(first.constants, np.float32)[4 * COLOR :]
            color = (vertices.streams[COLOR].reshape(-1) if streamed else constants)[:4]
            draw.changes += self._changes.of_color(color, draw.cause)
        if draw.cause and draw.cause.call == "glBegin":
            draw.content = list(MODE_NAMES[self.context.recorder.mode :][:1])
        for each in draws:
            count = each.count // INDICES_EACH[each.primitive] * (each.geometry.instances if each.geometry else 1)
            draw.primitives[_PRIMITIVES.get(each.primitive, "triangle")] += count

    def drawn(self, vertices: Vertices, draws: list[Draw]) -> None:
        context, pipeline = self.context, draws[0].pipeline
        is_accumulation = context.backend.framebuffer.drawn != context.draw_framebuffer.storage
        if is_accumulation or not self.looking:
            return
        with context.scope:
            self.easel.read_colors()
            if pipeline.image == gl.GL_ACCUM:
                self.easel.find_sheet()
                self._add(context.state.causes.caller(), _stack(sys._getframe())[1])
            if not (self.last and self.sight):
                return
            self._describe(self.last, vertices, draws)
            reasoner = Reasoner(self.sight, self._lines)
            if pipeline.render_state.discards:
                self.last.loss = reasoner.discarded()
            else:
                read_backs = [] if pipeline.image else self.read_back(vertices, draws)
                self.easel.add_batch(self.last, reasoner, vertices, draws, read_backs)
                self._await_flush()

    def filled(self, mask: int, plainly: bool) -> None:
        if not self.looking:
            return
        with self.context.scope:
            is_first = self.easel.find_sheet()
            draw, sight = self._add(self.context.state.causes.caller(), _stack(sys._getframe())[1])
            draw.is_fill, draw.content = True, [" | ".join(name for name in _BUFFERS if mask & getattr(gl, name))]
            self.easel.add_fill(draw, Reasoner(sight, self._lines), mask, plainly, is_first)

    def take_last_look(self) -> None:
        """See the pending draws, and what other code has drawn after them."""
        self.catch_up()
        if self.looking and not self.context.draw_framebuffer.name:
            self._vain_looks = 0
            with contextlib.suppress(CanvasError):
                self._look_around()

    def closing(self) -> None:
        if self.looking and not self.closed:
            self._listener.before_closing(self)
        super().closing()
