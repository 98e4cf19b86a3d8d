"""The command's side of input: what is still to be played, what has been recorded, and when a test has its turn."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING, NamedTuple

from immediate.binding.arguments import Array
from immediate.errors import Refusal
from immediate.inputs import input_file
from immediate.inputs.input_events import InputEvent
from immediate.inputs.timeline import InputTimeline
from immediate.inputs.transcript import Transcript
from immediate.outputs import OutputFile
from immediate.run.failures import say
from immediate.run.options import Options
from immediate.run.remote import Order, Remote, RunStatus

if TYPE_CHECKING:  # These import python-xlib, which only Linux has.
    from immediate.run.x11.program_windows import ProgramWindows

NEEDS_HEADLESS = "this program can be given input only on a private X display; add --headless"
_NO_WINDOW = "the program has no GLUT, pygame, glfw or X11 window"
_LAST_EVENT_SECONDS = 0.1  # The program may have heard of the key that ended it before the listener has.
_MOST_UNFIT_FRAMES = 8
_MOST_DEAF_FRAMES = 600


class FollowedWindow(NamedTuple):
    """What the process that draws knows of the window that the run follows."""

    size: tuple[int, int] | None  # None says nothing new.
    has_receiver: bool  # Whether its toolkit is given input directly. If not, the X server gives it.


class Controls:
    """Making one refuses a file that cannot be written. The methods raise Refusal for input that cannot arrive."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._outputs = [OutputFile(path) for path in options.transcripts]
        self._timeline, self._transcript = InputTimeline(), Transcript()
        for frame, action in options.input or ():
            self._timeline.add(frame, action)
        self._remote: Remote | None = None
        self._order, self._pause_at = Order((), 1), 1
        self._display = ""  # The private one, once its server runs.
        self._windows: ProgramWindows | None = None
        self._has_window = False  # On an X server.
        self._unfit_frames = 0
        self._frame = self._taken_at = 0
        self._size: tuple[int, int] | None = None  # Of the latest frame.
        self.goes_through_x = False
        self.given = 0  # The count of events that have been played.

    def connect(self) -> None:
        """Do this in the process that keeps the results, so that the program does not inherit the connection."""
        self._remote = Remote(self._options.remote) if self._options.remote else None

    def use_display(self, name: str) -> None:
        self._display = name

    def _x_windows(self) -> ProgramWindows | None:
        if self._windows is None and sys.platform == "linux" and (self._display or not self._options.headless):
            from immediate.run.x11.program_windows import open_display

            self._windows = open_display(self._display)
        return self._windows

    @property
    def seconds_alone(self) -> float:
        return self._remote.seconds_alone if self._remote else 0

    def fit(self, view: FollowedWindow) -> bool:
        """Before the first frame, give an X window the size that was asked for. Say whether to wait for that."""
        wanted = self._options.size
        if wanted is None or wanted == view.size or view.has_receiver or self._unfit_frames == _MOST_UNFIT_FRAMES:
            return False
        self._unfit_frames += 1
        return bool((windows := self._x_windows()) and windows.fit(view.size, wanted))

    def take(self) -> list[InputEvent]:
        self._taken_at = self._frame
        events = self._timeline.take(self._frame + 1)
        self.given += len(events)
        return events

    def note(self, event: InputEvent) -> None:
        if self._outputs and event.kind != "resize":  # The frames tell of that.
            self._transcript.note(self._frame + 1, event)

    def fail(self, why: str) -> None:
        if self._remote:
            self._remote.tell(RunStatus(self._frame, failure=why))

    @property
    def next_frame(self) -> int | None:
        """The next that matters: the one before an action, or the one at which the test has its turn."""
        if (due := self._timeline.next_frame) is not None:
            return max(due - 1, self._frame + 1)
        return max(self._pause_at, self._frame + 1) if self._remote else None

    def _notice_size(self, size: tuple[int, int]) -> None:
        if self._size and size != self._size and self._outputs:
            self._transcript.note(self._frame + 1, InputEvent("resize", "", *size))
        elif not self._size and self._options.size not in (None, size):
            say(f"--size had no effect: the program's first frame is {size[0]}x{size[1]}")
        self._size = size

    def _let_test_act(self, remote: Remote, picture: Array | None) -> bool:
        timeline = self._timeline
        is_done = timeline.next_frame is None if self._order.to_the_end else timeline.is_done
        if self._frame < self._pause_at or not is_done:
            if self._frame - max(self._pause_at, self._taken_at) > _MOST_DEAF_FRAMES:
                raise Refusal(f"the program has not read its events for {_MOST_DEAF_FRAMES} frames")
            remote.tell(RunStatus(self._frame))
            return not remote.seconds_alone
        if not (order := remote.pause(self._frame, picture)):
            return False
        self._order, self._pause_at = order, self._frame + order.frames
        for action in order.actions:
            timeline.add(self._frame + 1, action)
        return True

    def _play_on_x(self, events: list[InputEvent]) -> None:
        """The first call, which may have no events, gives the window the focus."""
        if (windows := self._x_windows()) and windows.follow(self._size):
            from immediate.run.x11 import playing

            self._has_window = True
            played = playing.play(windows, events)
            self._timeline.put_back(events[played:])
            for event in events[:played]:
                self.note(event)
        elif events:
            raise Refusal(f"input cannot be played: {_NO_WINDOW}")

    def _listen_on_x(self) -> None:
        if not ((windows := self._x_windows()) and windows.follow(self._size)):
            raise Refusal(f"input cannot be recorded: {_NO_WINDOW}")
        from immediate.run.x11 import listening

        self._has_window = True
        listening.start(windows, self.note)

    def _serve_x(self) -> None:
        events = self.take()
        if self._options.headless:
            if events or (self._options.plays_input and not self._has_window):
                self._play_on_x(events)
        elif events:
            raise Refusal(NEEDS_HEADLESS)
        elif self._outputs and not self._has_window:
            self._listen_on_x()

    def end_frame(self, frame: int, view: FollowedWindow, picture: Array | None) -> bool:
        """Say whether the run is to go on. A test may keep it waiting here for any time."""
        if view.size:
            self._notice_size(view.size)
        self._frame, self.goes_through_x = frame, not view.has_receiver
        if self._remote and not self._let_test_act(self._remote, picture):
            return False
        if self.goes_through_x and frame != self._options.limit:
            self._serve_x()
        return True

    def finish(self, quietly: bool) -> None:
        """Raises Refusal for a file that cannot be written."""
        if self._has_window and not self._options.headless:
            time.sleep(_LAST_EVENT_SECONDS)
        if self._frame or self._transcript.lines:  # Or an older file stays.
            for output in self._outputs:
                output.write(input_file.write(self._transcript.lines))
        elif self._outputs and not quietly:
            raise Refusal(f"{self._outputs[0].given!r} is not written: the program showed no frame")
        if self._options.size and not (self._size or quietly):
            say("--size may have had no effect: the program showed no frame in a window")
        if not (quietly or self._remote or self._timeline.is_done):
            say(f"the run ended at frame {self._frame}, with input left from frame {self._timeline.next_frame} on")
