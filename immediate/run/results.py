"""What a run leaves: its count of frames, its files and its last lines. They outlive the processes that draw."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from immediate.binding.arguments import Array
from immediate.core.device.stats import Stats
from immediate.errors import Refusal
from immediate.inputs.input_events import InputEvent
from immediate.run import family
from immediate.run.controls import Controls, FollowedWindow
from immediate.run.failures import say, tell
from immediate.run.inspection import Use
from immediate.run.options import Options
from immediate.run.progress import Progress

if TYPE_CHECKING:  # It imports Pillow, which a plain run does not need.
    from immediate.run.picture_files import PictureFiles

NOT_FOLLOWED, OVER = 0, -1  # In place of a frame's number.


@dataclass
class Report:
    """What one process has to say at its end. It sends one with each frame too, in case it gets no other chance."""

    stats: Stats = field(default_factory=Stats)
    lines: list[str] = field(default_factory=list)
    refusal: str = ""

    def ask(self, question: Callable[[], list[str]]) -> None:
        try:
            self.lines = question()
        except Refusal as refusal:
            self.refusal = str(refusal)


class Results:
    """Follows the first process that shows a frame, and when that ends, the next.

    Making one refuses a file that cannot be written.
    """

    def __init__(self, options: Options) -> None:
        self._options = options
        self._files: PictureFiles | None = None
        if options.screenshots or options.films or options.screenshot_frames:
            from immediate.run import picture_files

            self._files = picture_files.PictureFiles(options, self._complain)
        self.controls = Controls(options)
        self._progress = Progress(options.limit)
        self._reports: dict[int, Report] = {}  # By process, with the latest last.
        self._picture: Array | None = None  # The latest.
        self._unswapped: Array | None = None
        self._why = ""
        self._finished = False
        self.followed = 0
        self.members: set[int] = set()  # The processes that draw, or may.
        self.frames = 0
        self.uses: Counter[Use] = Counter()  # Of what a core profile lacks, if they are counted.
        self.failed = False  # Whether a file that was asked for is missing.
        self.main_thread_ended = False  # And Python waits for the program's other threads.
        self.stopped_by = 0  # The process that ended the run, unless the program did.

    def enter(self, process: int) -> tuple[Options, int]:
        """Return what a process needs to take part: the options, and the count of frames so far."""
        self.members.add(process)
        return self._options, self.frames

    def _follows_other_than(self, process: int) -> bool:
        return self.followed not in (0, process) and family.is_alive(self.followed)

    def count_frame(self, process: int) -> int:
        """Return the number of a process's new frame, or NOT_FOLLOWED, or OVER."""
        if self.stopped_by:
            return OVER
        self.members.add(process)
        if self._follows_other_than(process):
            return NOT_FOLLOWED
        self.followed = process
        self.frames += 1
        return self.frames

    def add_frame(
        self, process: int, picture: Array | None, seconds: float, report: Report, view: FollowedWindow | None
    ) -> bool:
        """Take the frame that was just counted, and say whether the run can go on."""
        self.hand_in(process, report, None)
        if picture is not None and not self._finished:
            self._picture = picture
            if self._files:
                self._files.add(self.frames, picture, seconds)
            if not self._options.remote:
                self._progress.show(self.frames)
        return self._hand_to_controls(view) if view else not self.failed

    def _hand_to_controls(self, view: FollowedWindow) -> bool:
        try:
            return not (self.failed or self._finished) and self.controls.end_frame(self.frames, view, self._picture)
        except Refusal as refusal:
            self._complain(str(refusal))
            return False

    def rest(self, process: int, view: FollowedWindow, for_good: bool) -> tuple[int, bool]:
        """The program waits for input. Count a frame with the picture that it has, or all up to the next that matters.

        Return what `count_frame` would, which is NOT_FOLLOWED if nothing is to come, and whether input was played.
        """
        coming = (self.controls.next_frame, self._files.next_frame(self.frames) if self._files else None)
        if self.stopped_by or self._follows_other_than(process) or not any(coming):
            return OVER if self.stopped_by else NOT_FOLLOWED, False
        first, given = self.frames + 1, self.controls.given
        self.frames = min(filter(None, (*coming, self._options.limit))) if for_good else first
        if self._files:
            self._files.repeat(first, self.frames)
        return self.frames if self._hand_to_controls(view) else OVER, self.controls.given > given

    def rest_from_outside(self) -> None:
        """Do the same for a program that cannot tell."""
        if self.rest(self.followed, FollowedWindow(None, False), True)[0] in (OVER, self._options.limit):
            self.stop(os.getpid(), "")

    def fit(self, view: FollowedWindow) -> bool:
        return not self.frames and self.controls.fit(view)

    def take_input(self, process: int) -> list[InputEvent]:
        return [] if self._follows_other_than(process) else self.controls.take()

    def note_input(self, event: InputEvent) -> None:
        self.controls.note(event)

    def note_failure(self, why: str) -> None:
        self.controls.fail(why)

    def note_main_thread_ended(self) -> None:
        self.main_thread_ended = True

    def hand_in(self, process: int, report: Report, unswapped: Array | None) -> None:
        """Take a process's report, and any picture that it drew and never showed."""
        self._reports.pop(process, None)
        self._reports[process] = report
        if unswapped is not None:
            self._unswapped = unswapped

    def add_uses(self, uses: Counter[Use]) -> None:
        self.uses.update(uses)

    @property
    def unsuccessful(self) -> bool:
        """Whether the exit code is 1, though the program ended well."""
        return self.failed or bool(self.uses)

    def stop(self, process: int, why: str) -> None:
        if not self.stopped_by:
            self.stopped_by, self._why = process, why

    def _complain(self, why: str) -> None:
        self._progress.end()
        say(why)
        self.failed = True

    def _chief_report(self, failed: bool) -> Report:
        """Return that of the process that was followed, or else of the last that drew. Others only had a look."""
        drew = [report for report in self._reports.values() if report.stats.vertices]
        if report := self._reports.get(self.followed) or next(reversed(drew or self._reports.values()), None):
            return report
        report = Report()
        if inspection := self._options.inspection:
            report.ask(lambda: inspection.if_cut_short(self.frames, failed))
        return report

    def _finish_files(self, quietly: bool) -> None:
        if self._files:
            if self._picture is None and self._unswapped is not None and not quietly:
                self._files.add(1, self._unswapped, 0)
            self._files.finish(quietly)
        try:
            self.controls.finish(quietly or self.failed)
        except Refusal as refusal:
            self._complain(str(refusal))

    def finish(self, quietly: bool) -> bool:
        """Complete the files and print the last lines, once, and say whether the run was unsuccessful.

        `quietly` is for a program that has told of its own failure.
        """
        if self._finished:
            return self.unsuccessful
        self._finished = True
        self._progress.end()
        report = self._chief_report(quietly)
        for line in report.lines:
            tell(line)
        if report.refusal:
            self._complain(report.refusal)
        self._finish_files(quietly)
        if self._options.stats and (self.frames or not quietly):
            self._progress.print_stats(self.frames, sum((each.stats for each in self._reports.values()), Stats()))
        if self._why:
            say(self._why)
        for line in self._options.audit.report(self.uses, self.frames, quietly) if self._options.audit else ():
            tell(line)
        return self.unsuccessful
