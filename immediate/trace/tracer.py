"""Give each canvas of a run a follower, and write the page when the frame is over."""

from __future__ import annotations

from immediate.canvas.base import Canvas
from immediate.canvas.panes import Pane
from immediate.core.state.context import Context
from immediate.explain.swaps import UNSHOWN_PICTURES, swap_call
from immediate.run.failures import plural, say, signed
from immediate.run.one_frame import OneFrame
from immediate.run.outputs import Output
from immediate.run.watching import Lines
from immediate.trace import page
from immediate.trace.follower import Follower
from immediate.trace.sheet import as_words
from immediate.trace.timeline import Layer, Timeline

MOST_DRAWS = 50_000


class _Ending(Follower):
    """Also hands its last picture to the tracer, while the canvas is still there."""

    tracer: Tracer

    def closing(self) -> None:
        if not self.closed and self.looking:
            self.tracer.look_last_at(self)
        super().closing()


class Tracer(OneFrame[Follower]):
    """Making one refuses a path that cannot be written."""

    def __init__(self, frame: int, path: str, program: str) -> None:
        super().__init__(frame, path)
        self._output, self._lines, self._program = Output(path), Lines(), program
        self._timeline = Timeline()

    def watch(self, canvas: Canvas, context: Context) -> Follower:
        follower = _Ending(canvas, context, self._timeline, self._lines, self._check_length)
        follower.tracer = self
        return follower

    def has_collected(self, collector: Follower) -> bool:
        return collector.last is not None

    def _check_length(self) -> None:
        """A frame that is never swapped may go on for ever."""
        timeline, why = self._timeline, ""
        if len(timeline.draws) >= MOST_DRAWS:
            why = f"the frame has over {MOST_DRAWS:,} draws"
        elif not self.director.frames and timeline.draws and not (sheet := timeline.draws[-1].sheet).framebuffer:
            why = f"the window was cleared {UNSHOWN_PICTURES} times with no swap" * (
                len(sheet.wipes) >= UNSHOWN_PICTURES
            )
        if why and not self.director.stopped:
            timeline.notes.append(f"The trace stops early, as {why}.")
            self.director.stop()

    def look_last_at(self, follower: Follower) -> None:
        canvas = follower.canvas
        parts = canvas.screen.parts() if isinstance(canvas, Pane) and not canvas.parent else []
        if len(parts) < 2:
            if follower.last:
                follower.take_last_look()
                self._check_swap(follower)
            return
        followers, layers = {each.canvas: each for each in self.collectors}, []
        for pane, box in parts:
            followers[pane].take_last_look()
            self._check_swap(followers[pane])
            if (sheet := followers[pane].window) and (sheet.width, sheet.height) == pane.size:
                layers.append(Layer(sheet, pane.origin, box))
        if layers and layers[0].sheet is follower.window:
            self._timeline.windows.append(layers)

    def _check_swap(self, follower: Follower) -> None:
        canvas, sheet = follower.canvas, follower.window
        if not (sheet and follower.last and follower.context.backend.framebuffer.double and swap_call(canvas)):
            return
        if isinstance(canvas, Pane) and self.director.frames:  # Another pane's swap may have ended the frame.
            shown = as_words(canvas.read_front()[::-1])
            unswapped = shown.shape == sheet.colors.shape and bool((shown != sheet.colors).any())
        else:
            unswapped = self.director.frames < self.frame
        note = (
            f"What is drawn stays in the back buffer, as it is never swapped; end the frame with {swap_call(canvas)}."
        )
        if unswapped and not self._timeline.notes.count(note) and not self._failed:
            self._timeline.notes.append(note)

    _failed = False

    def finish(self, failed: bool) -> list[str]:
        """The draws that led up to a failure are worth seeing, so that refuses only a frame with none."""
        self._failed = failed
        if failed and self._timeline.draws:
            self._timeline.notes.append(f"The program failed before frame {self.frame} was over.")
        if not self._timeline.notes:
            return super().finish(failed)
        for collector in self.collectors:
            collector.closing()
        return self.write()

    def write(self) -> list[str]:
        timeline = self._timeline
        if not timeline.draws:
            self.refuse(f"frame {self.frame} has no draws; --frame chooses another")
        timeline.finish()
        self._output.write(page.render(timeline, self._lines, self._program, self.frame).encode())
        for note in timeline.notes:
            say(note[0].lower() + note[1:-1])
        count, lost = len(timeline.draws), sum(draw.loss is not None for draw in timeline.draws)
        return [
            signed(f"wrote {self._output.given}: {count:,} {plural('draw', count)}, of which {lost:,} left no pixel")
        ]
