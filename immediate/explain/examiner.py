"""Examine some of the frames of one canvas."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator

from immediate.canvas.base import Canvas
from immediate.core.device.draws import Draw
from immediate.core.device.vertices import Vertices
from immediate.core.draw.causes import Cause
from immediate.core.state.context import Context
from immediate.core.state.materials import MATERIAL_KEYS
from immediate.explain import lights_and_textures
from immediate.explain.depth import DepthBuffer
from immediate.explain.findings import Finding, Record
from immediate.explain.stacks import Stacks
from immediate.explain.swaps import UNSHOWN_PICTURES, Swaps
from immediate.explain.visibility import Backdrop, Visibility
from immediate.generated import constants as gl
from immediate.run.inspection import Run
from immediate.run.watching import Lines, Sight, Watch

_SPACING = 1.25  # Frames are examined at this ratio, or else after this many seconds:
_INTERVAL = 0.5


class _Frame:
    """The evidence of a frame that is being examined."""

    def __init__(self, lines: Lines) -> None:
        self.visibility = Visibility(lines)
        self.backdrop = Backdrop()
        self.textures: dict[Hashable, Finding] = {}
        self.dark: Sight | None = None
        self.has_light = False


class Examiner(Watch):
    """A frame ends when the window shows it. On a canvas that shows none, it ends when the next is begun."""

    ignored = (
        *(gl.GL_MODELVIEW_MATRIX, gl.GL_MODELVIEW_STACK_DEPTH, gl.GL_CURRENT_RASTER_POSITION),
        *(key for key in MATERIAL_KEYS if key[1] != gl.GL_EMISSION),
    )

    def __init__(
        self, canvas: Canvas, context: Context, lines: Lines, director: Run, on_picture: Callable[[], None]
    ) -> None:
        super().__init__(context)
        context.state.credit_makers()
        self._canvas, self._lines, self._on_picture = canvas, lines, on_picture
        self._now, self._last = director.seconds, director.limit
        self.swaps = Swaps(canvas, context, self._now)
        self._stacks = Stacks(context)
        self._depth = DepthBuffer(lines), DepthBuffer(lines)  # The canvas's, and the framebuffer objects'.
        self._record = Record()
        self._frame = _Frame(lines)
        self._textures: list[Finding] = []  # Of the present sight.
        self._last_line: Cause | None = None  # Stands for the draws of frames that are not examined.
        self.frames = self._examined = self._last_seen = 0
        self._examined_at = self._now()
        self._drew = False  # In this frame.
        self.looking = True

    def look(self) -> None:
        assert self.sight
        self._last_line = self.sight.cause
        self._textures = list(lights_and_textures.incomplete_textures(self.context, self.sight, self._lines))

    def _has_depth(self) -> bool:
        backend = self.context.backend
        size = gl.GL_DRAW_FRAMEBUFFER, gl.GL_DEPTH_ATTACHMENT, gl.GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE
        return not backend.borrowed and bool(backend.framebuffer.describe(*size))  # A host clears for itself.

    def drawn(self, vertices: Vertices, draws: list[Draw]) -> None:
        frame, sight, backend = self._frame, self.sight, self.context.backend
        objects = bool(self.context.draw_framebuffer.name)
        self._drew = True
        if not objects:
            self.swaps.painted(sight.cause if sight else self._last_line or self.context.state.causes.caller())
        if any(draw.pipeline.image == gl.GL_DEPTH for draw in draws):
            self._depth[objects].renew()
        if any(draw.pipeline.image for draw in draws):
            frame.backdrop = Backdrop()
        if not (sight and (draws := [draw for draw in draws if not draw.pipeline.image])):
            return
        pipeline = draws[0].pipeline
        frame.textures = {finding.key: finding for finding in self._textures} | frame.textures
        if not frame.has_light and lights_and_textures.is_lit(sight, bool(pipeline.texturing.units)):
            frame.has_light, frame.dark = lights_and_textures.has_light(sight), frame.dark or sight
        deep = bool(sight[gl.GL_DEPTH_TEST]) and self._has_depth()
        if deep:
            self._depth[objects].drawn(sight)
        # What these make of their vertices is their own affair.
        frame.visibility.shows |= bool(pipeline.render_state.discards or backend.transform_feedback or backend.counters)
        if not frame.visibility.shows:
            backdrop = frame.backdrop._replace(size=self._canvas.size, depth=frame.backdrop.depth if deep else None)
            read_backs = self.read_back(vertices, draws)
            frame.visibility.shows = not read_backs
            for transformed in read_backs:
                frame.visibility.add(sight, transformed, Backdrop() if objects else backdrop)
            if sight[gl.GL_DEPTH_FUNC] == gl.GL_ALWAYS or not sight.numbers(gl.GL_COLOR_WRITEMASK).all():
                frame.backdrop = frame.backdrop._replace(depth=None)

    def filled(self, mask: int, plainly: bool) -> None:
        state, objects = self.context.state, bool(self.context.draw_framebuffer.name)
        cause, writable = state.causes.caller(), bool(state.integer(gl.GL_DEPTH_WRITEMASK))
        if mask & gl.GL_COLOR_BUFFER_BIT and not objects:
            if wipes := self.wiped(mask, plainly):
                self.end_picture()
            self.swaps.painted(cause, wipes)
            color = state.get(gl.GL_COLOR_CLEAR_VALUE) if wipes else None
            self._frame.backdrop = self._frame.backdrop._replace(color=color)
        if mask & gl.GL_DEPTH_BUFFER_BIT and not objects:
            known = plainly and writable and not state.integer(gl.GL_SCISSOR_TEST)
            depth = state.get(gl.GL_DEPTH_CLEAR_VALUE)[0] if known else None
            self._frame.backdrop = self._frame.backdrop._replace(depth=depth)
        self._depth[objects].filled(mask, cause, writable or not plainly)

    def modern_ran(self, painted: bool) -> None:
        """moderngl may have drawn or cleared anything."""
        self._frame.visibility.shows, self._frame.backdrop = True, Backdrop()
        for buffer in self._depth:
            buffer.renew()
        if painted:
            self._drew = True
            self.swaps.painted(self.context.state.causes.caller())

    def end_picture(self) -> None:
        """The program has cleared the canvas or gone back to its event loop, with no swap."""
        if self.swaps.end_picture():
            if not self.swaps.count or self.swaps.unshown >= UNSHOWN_PICTURES:
                self._end_frame()
            self._on_picture()

    def shown(self) -> None:
        if self.swaps.count or self._drew or not self.frames:  # Or else it has just been ended as a picture.
            self._end_frame()
        if not self.swaps.count:  # What seemed to be frames were the passes of this one.
            self.frames = self._examined = 1
            self.looking = True
        self.swaps.shown()

    def _judge(self) -> Iterator[Finding | None]:
        frame = self._frame
        yield frame.visibility.finding(self._last_seen)
        yield lights_and_textures.darkness(frame.dark, self._lines) if frame.dark and not frame.has_light else None
        yield from frame.textures.values()
        yield from (buffer.finding() for buffer in self._depth)

    def _end_frame(self) -> None:
        self.frames += 1
        self._stacks.end_frame()
        now = self._now()
        if self.looking:
            self._record.update(filter(None, self._judge()), self.frames, now)
            self._examined, self._examined_at = self.frames, now
            self._last_seen = self.frames if self._frame.visibility.shows else self._last_seen
        self._frame, self._drew = _Frame(self._lines), False
        for buffer in self._depth:
            buffer.start_frame()
        following = self.frames + 1
        due = following >= self._examined * _SPACING or now - self._examined_at >= _INTERVAL
        self.looking = due or following == self._last

    def findings(self, ended: bool, failed: bool = False) -> list[Finding]:
        """A program that `failed` was cut short, so its last frame is not judged."""
        if ended and not failed and self._drew and not self.swaps.count:
            self._end_frame()
        frames = self._record.lasting(self._now(), ended)
        return [*frames, *self._stacks.findings(ended), *self.swaps.findings(ended, failed)]
