"""Counts a run's frames, hands them to its recordings, and ends it."""

from __future__ import annotations

import contextlib
import math
import os
import sys
import threading
import weakref
from os import _exit
from typing import TYPE_CHECKING, NoReturn

from immediate.canvas.base import Canvas, current_canvas, on_open
from immediate.canvas.launch import Director, Shown
from immediate.core.state.context import Context
from immediate.errors import CanvasError
from immediate.run.clock import SECOND, VirtualClock
from immediate.run.failures import Refusal, say
from immediate.run.progress import Progress

if TYPE_CHECKING:  # It imports Pillow, which a plain run does not need.
    from immediate.run.recordings import Recording

DEFAULT_FRAMES = 600  # Of a headless run that writes a file, since nobody can close its window.
STILL_SECONDS = 60


class Inspection:
    """A tool that looks into the frames of a run."""

    director: RunDirector

    def opened(self, canvas: Canvas, context: Context) -> None:
        """The program has a new canvas."""

    def end_frame(self, window: Shown) -> None:
        """Any window has a new frame. The director has counted it, if it follows that window."""

    def turn(self) -> None:
        """The program's event loop has come round."""

    def unshown_seconds(self) -> float:
        """Return how long the tool has waited for the swap of something that was drawn."""
        return 0

    def finish(self, failed: bool) -> None:
        """The run is over. Raises Refusal if the tool cannot do what it was asked."""


class RunDirector(Director):
    """Follows the first window that shows a frame, and when that closes, the next."""

    def __init__(self, limit: int | None, recordings: list[Recording], stats: bool, clock: VirtualClock | None) -> None:
        self._asked = limit
        self._limit = limit or (DEFAULT_FRAMES if clock and recordings else None)
        self._recordings, self._stats, self._clock = recordings, stats, clock
        self._progress = Progress(self._limit)
        self._inspection = Inspection()
        self._window: weakref.ref[Shown] | None = None
        self._process = os.getpid()
        self._finished = False
        self.frames = 0
        self.failed = False  # Whether a file that was asked for is missing.
        self.stopped = False  # Whether the run was ended here, rather than by the program.

    @property
    def limit(self) -> int | None:
        return self._limit

    def admit(self, inspection: Inspection) -> None:
        self._inspection, inspection.director = inspection, self
        self._limit = self._limit or (DEFAULT_FRAMES if self._clock else None)
        on_open.append(inspection.opened)

    def seconds(self) -> float:
        """Return the time without moving the virtual clock, so that the frames do not depend on who looks on."""
        return self._clock.now / SECOND if self._clock else self.now()

    def turn(self) -> None:
        if not self._finished:
            self._inspection.turn()
            if self._limit and not self.frames and self._inspection.unshown_seconds() > STILL_SECONDS:
                self.stop(f"stopped, as the program showed no frame for {STILL_SECONDS} s")

    def now(self) -> float:
        return self._clock.read() / SECOND if self._clock else super().now()

    def end_frame(self, window: Shown) -> None:
        if self.stopped:
            self.leave()
        followed = self._window() if self._window else None
        if followed is None or followed.closed:
            self._window = weakref.ref(window)
        elif window is not followed:
            self._inspection.end_frame(window)
            return
        self.frames += 1
        if self._clock:
            self._clock.end_frame()
        self._inspection.end_frame(window)
        if self._recordings and not self._finished:
            self._record(window)
            self._progress.show(self.frames)
        if self.failed:
            self.stop()
        if self.frames == self._limit:
            self.stop("" if self._asked else f"stopped after {self.frames} frames; --frames sets the number")

    def pass_time(self, seconds: float) -> None:
        assert self._clock
        self.turn()
        if seconds == math.inf:
            self.stop("stopped, as the program waits for input and a headless run has none")
        self._clock.wait(seconds)
        if self._limit and self.frames and self._clock.now - self._clock.last_frame > STILL_SECONDS * SECOND:
            self.stop(f"stopped, as the program drew nothing for {STILL_SECONDS} s after frame {self.frames}")

    def _record(self, window: Shown) -> None:
        from PIL import Image

        seconds = self.seconds()
        picture = Image.fromarray(window.read()[..., :3])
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

    def finish(self, quietly: bool = False) -> None:
        """Complete the files and print the counters, once. `quietly` is for a program that has told of its failure."""
        if self._finished or os.getpid() != self._process:  # A forked child must leave its parent's files alone.
            return
        self._finished = True
        self._progress.end()
        try:
            self._inspection.finish(quietly)
        except Refusal as refusal:
            say(str(refusal))
            self.failed = True
        drawn = self.frames > 0
        if self._recordings and not (drawn or quietly) and (canvas := current_canvas()):  # It drew, and never swapped.
            with contextlib.suppress(CanvasError):
                self._record(canvas)
                drawn = True
        for recording in self._recordings[:]:
            if not drawn:
                if not quietly:
                    self._give_up(recording, f"{recording.output.given!r} is not written: the program showed no frame")
                continue
            try:
                recording.finish()
                recording.output.keep()
            except (OSError, ValueError) as error:
                self._give_up(recording, str(recording.output.failure(OSError(*error.args))))
        if self._stats and (drawn or not quietly):
            self._progress.print_stats(self.frames)

    def stop(self, why: str = "") -> NoReturn:
        if self.stopped:
            self.leave()
        self.stopped = True
        self.finish()
        if why:
            say(why)
        if threading.current_thread() is not threading.main_thread():
            self.leave()
        raise SystemExit(int(self.failed))

    def leave(self) -> NoReturn:
        """End the process where SystemExit cannot: on another thread, or after the program has swallowed it."""
        for stream in (sys.stdout, sys.stderr):
            with contextlib.suppress(AttributeError, OSError, ValueError):
                stream.flush()
        _exit(int(self.failed))
