"""Give each canvas of a run a follower, and write the page when the frame is over."""

from __future__ import annotations

import numpy as np

from immediate.canvas.base import Canvas
from immediate.canvas.panes import Pane
from immediate.core.state.context import Context
from immediate.explain.swaps import UNSHOWN_PICTURES, swap_call
from immediate.outputs import OutputFile
from immediate.run.failures import plural, say, signed
from immediate.run.one_frame import OneFrame
from immediate.run.watching import Lines
from immediate.trace import page
from immediate.trace.draw_timeline import DrawTimeline, Layer
from immediate.trace.follower import Follower
from immediate.trace.sheet import as_words

MOST_DRAWS = 50_000


class Tracer(OneFrame[Follower]):
    """Making one refuses a path that cannot be written."""

    def __init__(self, frame: int, path: str, program: str) -> None:
        super().__init__(frame, path)
        self._output, self._lines, self._program = OutputFile(path), Lines(), program
        self._timeline = DrawTimeline()
        self._failed = self._is_cut_short = self._is_over = False

    def watch(self, canvas: Canvas, context: Context) -> Follower:
        return Follower(canvas, context, self._timeline, self._lines, self)

    def has_collected(self, collector: Follower) -> bool:
        return collector.last is not None

    def check_length(self) -> None:
        """A frame that is never swapped may go on for ever."""
        draws = self._timeline.draws
        wipes = [] if self.director.frames or draws[-1].sheet.framebuffer else draws[-1].sheet.wipes
        # The last picture should be as whole as the one before it.
        endless = len(wipes) >= UNSHOWN_PICTURES and len(draws) - wipes[-1] >= wipes[-1] - wipes[-2]
        if self._is_over or not (endless or len(draws) >= MOST_DRAWS):
            return
        why = f"{len(wipes)} clears with no swap" if endless else f"{len(draws):,} draws"
        self._timeline.note(f"The trace stops after {why}.")
        self._is_cut_short = True
        self.director.stop()

    def before_closing(self, follower: Follower) -> None:
        canvas = follower.canvas
        parts = canvas.screen.parts() if isinstance(canvas, Pane) and not canvas.parent else []
        if len(parts) < 2:
            if follower.last:
                self._look_last(follower)
            return
        followers, layers = {each.canvas: each for each in self.collectors}, []
        for pane, box in parts:
            self._look_last(followers[pane])
            if (sheet := followers[pane].easel.window) and (sheet.width, sheet.height) == pane.size:
                layers.append(Layer(sheet, pane.origin, box))
        if layers and layers[0].sheet is follower.easel.window:
            self._timeline.windows.append(layers)

    def _look_last(self, follower: Follower) -> None:
        follower.take_last_look()
        canvas, sheet, call = follower.canvas, follower.easel.window, swap_call(follower.canvas)
        if self._failed or not (sheet and follower.last and follower.context.backend.framebuffer.double and call):
            return
        if isinstance(canvas, Pane) and self.director.frames:  # Another pane's swap may have ended the frame.
            unswapped = not np.array_equal(as_words(canvas.read_front()[::-1]), sheet.colors)
        else:
            unswapped = not self.director.frames
        if unswapped:
            self._timeline.note(f"What is drawn stays in the back buffer, as it is never swapped; end it with {call}.")

    def finish(self, failed: bool) -> list[str]:
        """The draws that led up to a failure are worth seeing, so that refuses only a frame with none."""
        self._failed, self._is_over = failed, True
        if failed and self._timeline.draws:
            self._timeline.note(f"The program failed before frame {self.frame} was over.")
        elif not self._is_cut_short:
            return super().finish(failed)
        for collector in self.collectors:
            collector.closing()
        return self.write()

    def write(self) -> list[str]:
        timeline = self._timeline
        if not timeline.draws:
            self.refuse(f"frame {self.frame} has no draws; choose another with --frame")
        timeline.finish()
        self._output.write(page.render(timeline, self._lines, self._program, self.frame).encode())
        for note in timeline.notes:
            say(note[0].lower() + note[1:-1])
        count, lost = len(timeline.draws), sum(draw.loss is not None for draw in timeline.draws)
        return [
            signed(f"wrote {self._output.given}: {count:,} {plural('draw', count)}, of which {lost:,} left no pixel")
        ]
