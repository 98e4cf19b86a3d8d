"""What a run leaves: its count of frames, its files and its last lines. They outlive the processes that draw."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from immediate.binding.arguments import Array
from immediate.core.device.stats import Stats
from immediate.errors import Refusal
from immediate.run import family
from immediate.run.failures import say, tell
from immediate.run.inspection import Use
from immediate.run.options import Options
from immediate.run.progress import Progress

if TYPE_CHECKING:  # It imports Pillow, which a plain run does not need.
    from immediate.recordings import Recording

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


def _recordings(options: Options) -> list[Recording]:
    if not options.wants_pictures:
        return []
    from immediate import recordings

    makers = (recordings.screenshot, options.screenshot), (recordings.film, options.record)
    wanted = [make(path) for make, path in makers if path is not None]
    if len({recording.output.path for recording in wanted}) < len(wanted):
        raise Refusal("the screenshot and the recording need different names")
    return wanted


class Results:
    """Follows the first process that shows a frame, and when that ends, the next.

    Making one refuses a file that cannot be written.
    """

    def __init__(self, options: Options) -> None:
        self._options, self._recordings = options, _recordings(options)
        self._progress = Progress(options.limit)
        self._reports: dict[int, Report] = {}  # By process, with the latest last.
        self._followed = 0
        self._unswapped: Array | None = None
        self._why = ""
        self._has_picture = self._finished = False
        self.members: set[int] = set()  # The processes that draw, or may.
        self.frames = 0
        self.uses: Counter[Use] = Counter()  # Of what a core profile lacks, if they are counted.
        self.failed = False  # Whether a file that was asked for is missing.
        self.stopped_by = 0  # The process that ended the run, unless the program did.

    def enter(self, process: int) -> tuple[Options, int]:
        """Return what a process needs to take part: the options, and the count of frames so far."""
        self.members.add(process)
        return self._options, self.frames

    def count_frame(self, process: int) -> int:
        """Return the number of a process's new frame, or NOT_FOLLOWED, or OVER."""
        if self.stopped_by:
            return OVER
        self.members.add(process)
        if self._followed not in (0, process) and family.is_alive(self._followed):
            return NOT_FOLLOWED
        self._followed = process
        self.frames += 1
        return self.frames

    def add_frame(self, process: int, picture: Array | None, seconds: float, report: Report) -> bool:
        """Take the frame that was just counted, and say whether the run can go on."""
        self.hand_in(process, report, None)
        if picture is not None and not self._finished:
            self._record(picture, seconds)
            self._progress.show(self.frames)
        return not self.failed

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

    def _record(self, pixels: Array, seconds: float) -> None:
        from PIL import Image

        picture, self._has_picture = Image.fromarray(pixels[..., :3]), True
        for recording in self._recordings[:]:
            try:
                recording.add(picture, seconds)
            except OSError as error:
                self._give_up(recording, str(recording.output.failure(error)))

    def _give_up(self, recording: Recording, why: str) -> None:
        self._progress.end()
        say(why)
        recording.abandon()
        self._recordings.remove(recording)
        self.failed = True

    def _chief_report(self, failed: bool) -> Report:
        """Return that of the process that was followed, or else of the last that drew. Others only had a look."""
        drew = [report for report in self._reports.values() if report.stats.vertices]
        if report := self._reports.get(self._followed) or next(reversed(drew or self._reports.values()), None):
            return report
        report = Report()
        if inspection := self._options.inspection:
            report.ask(lambda: inspection.if_cut_short(self.frames, failed))
        return report

    def _finish_files(self, quietly: bool) -> None:
        for recording in self._recordings[:]:
            if not self._has_picture:
                if not quietly:
                    self._give_up(recording, f"{recording.output.given!r} is not written: the program showed no frame")
                continue
            try:
                recording.finish()
                recording.output.keep()
            except (OSError, ValueError) as error:
                self._give_up(recording, str(recording.output.failure(OSError(*error.args))))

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
            say(report.refusal)
            self.failed = True
        if not (self._has_picture or quietly) and self._unswapped is not None:
            self._record(self._unswapped, 0)
        self._finish_files(quietly)
        if self._options.stats and (self.frames or not quietly):
            self._progress.print_stats(self.frames, sum((each.stats for each in self._reports.values()), Stats()))
        if self._why:
            say(self._why)
        for line in self._options.audit.report(self.uses, self.frames, quietly) if self._options.audit else ():
            tell(line)
        return self.unsuccessful
