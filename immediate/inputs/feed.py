"""Hands a run's input to the toolkit that has the program's window, whenever the program looks for events."""

from __future__ import annotations

from collections import deque
from typing import Protocol

from immediate.inputs.input_events import InputEvent

_QUIET_SECONDS = 2  # A program that looks for events for so long, and shows no frame, is waiting for input.
_FRAME_SECONDS = 1 / 60


class InputReceiver(Protocol):
    """A toolkit in this process that can be given events directly."""

    @property
    def has_window(self) -> bool: ...

    def receive(self, event: InputEvent) -> None:
        """Have the program find it among its events, and in the state that it polls."""

    def end_frame(self) -> None:
        """A frame is about to be counted."""


class InputSource(Protocol):
    """The run."""

    def seconds(self) -> float: ...

    def take_input(self) -> list[InputEvent]:
        """Return the events for the frame that is being drawn."""

    def note_input(self, event: InputEvent) -> None: ...

    def rest(self, for_good: bool) -> bool: ...


class Feed:
    def __init__(self, source: InputSource, plays: bool, records: bool, size: tuple[int, int] | None) -> None:
        self._source, self.plays, self.records = source, plays, records
        self.size = size  # For the windows that open before the first frame.
        self.receivers: list[InputReceiver] = []
        self.waiting: deque[InputEvent] = deque()  # A callback may raise, or look for events itself.
        self._has_asked = self._is_resting = False
        self._quiet_since: float | None = None

    @property
    def receiver(self) -> InputReceiver | None:
        return next((each for each in self.receivers if each.has_window), None)

    def note(self, event: InputEvent) -> None:
        if self.records:
            self._source.note_input(event)

    def begin_frame(self, is_resting: bool = False) -> None:
        """`is_resting` says that the last frame was only counted, and that the program has had no input since."""
        self.size = self._quiet_since = None
        self._has_asked, self._is_resting = False, is_resting

    def notice_look(self) -> None:
        """The program has looked for events. If it does so and never draws, have frames counted all the same."""
        now = self._source.seconds()
        if self._quiet_since is None:
            self._quiet_since = now
        elif now - self._quiet_since >= (_FRAME_SECONDS if self._is_resting else _QUIET_SECONDS):
            self._quiet_since = now
            self._source.rest(for_good=False)

    def deliver(self) -> bool:
        """The program looks for events. Give it those that are due, and say whether there were any."""
        if self.plays and self.receiver:
            self.notice_look()
            if not self._has_asked:
                self._has_asked = True
                self.waiting += self._source.take_input()
        delivered = False
        while self.waiting and (receiver := self.receiver):
            delivered, self._is_resting = True, False
            receiver.receive(self.waiting.popleft())
        return delivered
