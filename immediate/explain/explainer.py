"""Give each canvas of a run an examiner, and print what they find."""

from __future__ import annotations

from collections.abc import Hashable

from immediate.canvas.attached import Attached
from immediate.canvas.base import Canvas
from immediate.canvas.launch import Shown, launch
from immediate.canvas.panes import Screen
from immediate.core.state.context import Context
from immediate.explain.examiner import Examiner
from immediate.explain.swaps import UNSHOWN_PICTURES
from immediate.run.failures import plural, signed, tell
from immediate.run.inspection import Inspection
from immediate.run.watching import Lines


class Explainer(Inspection):
    """A headless run is explained at its end. Somebody is watching any other, and is told as soon as it is certain."""

    def __init__(self) -> None:
        self._lines = Lines()
        self._examiners: dict[Canvas, Examiner] = {}
        self._told: set[tuple[Hashable, str]] = set()
        self._frames = 0  # Of the canvases that are closed.
        self._pictures = 0  # That any canvas has had since a window last showed a frame.

    def opened(self, canvas: Canvas, context: Context) -> None:
        for closed in [each for each, examiner in self._examiners.items() if examiner.closed]:
            self._retire(closed, failed=False)
        self._examiners[canvas] = Examiner(canvas, context, self._lines, self.director, self._count_picture)

    def end_frame(self, window: Shown) -> None:
        shown: list[object] = [pane for pane, _ in window.parts()] if isinstance(window, Screen) else [window]
        for canvas, examiner in self._examiners.items():
            if not examiner.closed and (canvas in shown or isinstance(canvas, Attached)):  # It has no swap of its own.
                examiner.shown()
        self._pictures = 0
        self._look_in()

    def turn(self) -> None:
        for examiner in self._examiners.values():
            if examiner.swaps.needed and not examiner.closed:
                examiner.catch_up()
                examiner.end_picture()
        self._look_in()

    def _look_in(self) -> None:
        if not launch.headless:
            for examiner in self._examiners.values():
                self._tell(examiner, ended=False)

    def _count_picture(self) -> None:
        """Frames that are never shown are never counted, so a run with a limit would go on for ever."""
        self._pictures += 1
        self._look_in()
        unshown = max(examiner.swaps.unshown for examiner in self._examiners.values())
        if self.director.limit and min(self._pictures, unshown) >= UNSHOWN_PICTURES:
            self.director.stop()

    def _untold(self, examiner: Examiner, ended: bool, failed: bool) -> dict[tuple[Hashable, str], str]:
        named = {(each.key, self._lines.name(each.cause)): each.message for each in examiner.findings(ended, failed)}
        return {key: f"{key[1]}: {message}" for key, message in named.items() if key not in self._told}

    def _tell(self, examiner: Examiner, ended: bool, failed: bool = False) -> None:
        for key, line in self._untold(examiner, ended, failed).items():
            self._told.add(key)
            tell(line)

    def _retire(self, canvas: Canvas, failed: bool) -> None:
        examiner = self._examiners.pop(canvas)
        examiner.closing()
        self._tell(examiner, ended=True, failed=failed)
        self._frames = max(self._frames, examiner.frames)

    def finish(self, failed: bool) -> list[str]:
        for canvas in list(self._examiners):
            self._retire(canvas, failed)
        return self.if_cut_short(self._frames, failed)

    def if_cut_short(self, frames: int, failed: bool) -> list[str]:
        untold: dict[tuple[Hashable, str], str] = {}
        for examiner in self._examiners.values():
            untold |= self._untold(examiner, ended=True, failed=True)
        if untold or self._told or failed:
            return list(untold.values())
        count = f"{frames} {plural('frame', frames)}"
        return [signed(f"found nothing wrong in {count}" if frames else "the program drew no frame to explain")]
