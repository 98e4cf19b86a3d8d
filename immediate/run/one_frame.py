"""What the tools that write one frame of a run to a file have in common."""

from __future__ import annotations

from typing import Generic, NoReturn, TypeVar

from immediate.canvas.base import Canvas
from immediate.canvas.launch import Shown
from immediate.core.state.context import Context
from immediate.errors import Refusal
from immediate.run.failures import plural
from immediate.run.inspection import Inspection
from immediate.run.watching import Watch

Collector = TypeVar("Collector", bound=Watch)


class OneFrame(Inspection, Generic[Collector]):
    """Gives each canvas a watch, which starts looking when the frame before the chosen one has been shown."""

    def __init__(self, frame: int, path: str) -> None:
        self.frame, self._path = frame, path
        self.collectors: list[Collector] = []

    def watch(self, canvas: Canvas, context: Context) -> Collector:
        raise NotImplementedError

    def has_collected(self, collector: Collector) -> bool:
        raise NotImplementedError

    def write(self) -> list[str]:
        """The frame is over. Return the last lines to print."""
        raise NotImplementedError

    def refuse(self, cause: str) -> NoReturn:
        raise Refusal(f"{self._path!r} is not written: {cause}")

    def opened(self, canvas: Canvas, context: Context) -> None:
        self.collectors = [each for each in self.collectors if self.has_collected(each) or not each.closed]
        self.collectors.append(self.watch(canvas, context))
        self.collectors[-1].looking = self.director.frames == self.frame - 1

    def end_frame(self, window: Shown) -> None:
        for collector in self.collectors if self.director.frames == self.frame - 1 else ():
            if not collector.looking:
                collector.catch_up()
                collector.looking = True

    def if_cut_short(self, frames: int, failed: bool) -> NoReturn:
        shown = f"showed only {frames} {plural('frame', frames)}" if frames else "showed no frame"
        self.refuse(f"the program {f'failed before frame {self.frame} was over' if failed else shown}")

    def finish(self, failed: bool) -> list[str]:
        shown = self.director.frames
        if failed:
            self.if_cut_short(shown, failed)
        for collector in self.collectors:
            collector.closing()
        # A picture that is never swapped is a frame only in a program that has no other.
        if shown < self.frame and (shown or self.frame > 1):
            self.if_cut_short(shown, failed)
        return self.write()
