"""Hears of the frames that one process shows, hands them to the run's results, and ends the process."""

from __future__ import annotations

import contextlib
import faulthandler
import math
import os
import threading
import weakref
from typing import NoReturn

from immediate.canvas.base import Canvas, current_canvas, on_open, roster, total_stats
from immediate.canvas.launch import Director, Shown
from immediate.core.state.context import Context
from immediate.ending import ProcessExit, end_now, signals_postponed
from immediate.errors import CanvasError
from immediate.inputs.feed import Feed
from immediate.inputs.input_events import InputEvent
from immediate.run.clock import SECOND, VirtualClock
from immediate.run.controls import FollowedWindow
from immediate.run.inspection import Inspection
from immediate.run.link import Link
from immediate.run.options import Options
from immediate.run.results import NOT_FOLLOWED, OVER, Report, Results
from immediate.vendor.vendor_canvas import VendorCanvas

STILL_SECONDS = 60
AT_REST = "stopped, as the program waits for input and a headless run has none"


class RunDirector(Director):
    """Follows the first window that shows a frame, and when that closes, the next."""

    def __init__(self, options: Options, results: Results | Link, frames: int = 0) -> None:
        self._options, self._results = options, results
        self._inspection = options.inspection or Inspection()
        self._inspection.director = self
        self._window: weakref.ref[Shown] | None = None
        self._process = os.getpid()
        self._finished = False
        self._signal = 0
        self._still_since: int | None = None
        self.clock = VirtualClock() if options.headless else None
        self.limit = options.limit
        self.frames = frames  # Of the whole run.
        self.has_shown = False  # Whether one of them was this process's.
        self.failed = False  # Whether a file that was asked for is known to be missing.
        self.stopped = False  # Whether the run was ended here, rather than by the program.
        self.feed = Feed(self, options.plays_input, bool(options.transcripts), options.size)
        if not options.plain:
            on_open.append(self._opened)
        if options.audit:
            options.audit.start(self.hand_in_uses)

    def hand_in_uses(self) -> None:
        if self._options.audit and (uses := self._options.audit.take()):
            self._results.add_uses(uses)

    def _opened(self, canvas: Canvas, context: Context) -> None:
        self._process = os.getpid()  # A forked child takes part once it has a canvas of its own.
        self._inspection.opened(canvas, context)
        if self.feed.size and isinstance(canvas, VendorCanvas):
            self._results.fit(self._view(canvas.size))

    def _view(self, size: tuple[int, int] | None) -> FollowedWindow:
        return FollowedWindow(size, self.feed.receiver is not None)

    def take_input(self) -> list[InputEvent]:
        return self._results.take_input(os.getpid())

    def note_input(self, event: InputEvent) -> None:
        self._results.note_input(event)

    def note_failure(self, why: str) -> None:
        self._results.note_failure(why)

    def note_main_thread_ended(self) -> None:
        self._results.note_main_thread_ended()

    def seconds(self) -> float:
        """Return the time without moving the virtual clock, so that the frames do not depend on who looks on."""
        return self.clock.now / SECOND if self.clock else self.now()

    def turn(self) -> None:
        if not self._finished:
            self._inspection.turn()

    def now(self) -> float:
        return self.clock.read() / SECOND if self.clock else super().now()

    def _count(self, window: Shown) -> int:
        followed = self._window() if self._window else None
        if followed is None or followed.closed:
            self._window = weakref.ref(window)
        elif window is not followed:
            return NOT_FOLLOWED
        if self.feed.size and self._results.fit(self._view(window.size)):
            return NOT_FOLLOWED
        if receiver := self.feed.receiver:
            receiver.end_frame()
        if self.clock:
            self.clock.end_frame()
        return self._results.count_frame(os.getpid())

    def end_frame(self, window: Shown) -> None:
        self.hand_in_uses()
        if self.stopped or self._signal or (number := self._count(window)) == OVER:
            self.leave()
        if number == NOT_FOLLOWED:
            self._inspection.end_frame(window)
            return
        self.frames, self.has_shown = number, True
        self._inspection.end_frame(window)
        if not (self._finished or self._add_frame(window)):
            self.failed = True
            self.stop()
        self._begin_frame()

    def _begin_frame(self, is_resting: bool = False) -> None:
        self.feed.begin_frame(is_resting)
        if self.clock and self.feed.plays:
            self.clock.hurry(True)
        if self.frames == self.limit:
            self.stop("" if self._options.frames else f"stopped after {self.frames} frames; --frames sets the number")

    def _add_frame(self, window: Shown) -> bool:
        picture = window.read() if self._options.wants_pictures else None
        report = Report(total_stats()) if self._options.stats else Report()
        report.ask(lambda: self._inspection.if_cut_short(self.frames, failed=False))
        view = self._view(window.size) if self._options.controls_window else None
        return self._results.add_frame(os.getpid(), picture, self.seconds(), report, view)

    def rest(self, for_good: bool = True) -> bool:
        if self._finished or not self._options.controls_window:
            return False
        number, had_input = self._results.rest(os.getpid(), self._view(None), for_good)
        if number == OVER:
            self.stop()
        if number != NOT_FOLLOWED:
            if self.clock:
                self.clock.end_frame(number - self.frames)
            self.frames = number
            self._begin_frame(is_resting=not had_input)
        return number != NOT_FOLLOWED

    def pass_time(self, seconds: float) -> None:
        assert self.clock
        self.turn()
        if seconds == math.inf:
            if self.rest() or self.clock.hurry(False):
                return
            self.stop(AT_REST)
        if self.feed.plays and self.has_shown and not self.feed.receiver and self.clock.has_looked():
            self.feed.notice_look()
        self.clock.wait(seconds)
        self._stop_if_still()

    def _stop_if_still(self) -> None:
        """The time counts from the last frame, or else from the first draw: a program may wait long for its data."""
        assert self.clock
        if self._finished or not (self.limit or self._options.remote):
            return
        if self.has_shown:
            self._still_since = self.clock.last_frame
        elif self._still_since is None and not self.frames and any(canvas._has_drawn for canvas in roster.open[:]):
            self._still_since = self.clock.now
        if self._still_since is not None and self.clock.now - self._still_since > STILL_SECONDS * SECOND:
            if self._options.remote:
                faulthandler.dump_traceback(2)
                self.note_failure(f"seems to hang: it drew nothing for {STILL_SECONDS} s on the virtual clock")
            still = f"drew nothing for {STILL_SECONDS} s after frame {self.frames}"
            self.stop(f"stopped, as the program {still if self.frames else f'showed no frame for {STILL_SECONDS} s'}")

    def _hand_in(self, quietly: bool) -> bool:
        """Say whether it was done now. A forked child must leave its parent's part alone."""
        self.hand_in_uses()
        if self._finished or os.getpid() != self._process:
            return False
        self._finished = True
        report, unswapped = Report(), None
        report.ask(lambda: self._inspection.finish(quietly))
        if self._options.wants_pictures and not (self.frames or quietly) and (canvas := current_canvas()):
            with contextlib.suppress(CanvasError):
                unswapped = canvas.read()
        report.stats = total_stats()
        self._results.hand_in(os.getpid(), report, unswapped)
        return True

    def finish(self, quietly: bool = False) -> None:
        """End this process's part in the run, once. `quietly` is for a program that has told of its failure."""
        with signals_postponed():
            if self._hand_in(quietly):
                self.failed |= self._results.finish(quietly)

    def stop(self, why: str = "") -> NoReturn:
        if self.stopped:
            self.leave()
        self.stopped = True
        with signals_postponed():
            self._hand_in(quietly=False)
            self._results.stop(os.getpid(), why)
            self.failed |= self._results.finish(False)
        if threading.current_thread() is not threading.main_thread():
            self.leave()
        raise ProcessExit(int(self.failed))

    def terminate(self, number: int, frame: object) -> NoReturn:
        """Handle SIGTERM. If the exception is lost, as in a `__del__`, the next frame ends the process."""
        self._signal = number
        raise ProcessExit(128 + number)

    def leave(self) -> NoReturn:
        """End the process where SystemExit cannot: in C, on another thread, or after the program has swallowed it."""
        if self._signal:
            self.finish(quietly=True)
        end_now(128 + self._signal if self._signal else int(self.failed))
