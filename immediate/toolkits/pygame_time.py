"""pygame's clock, delays and timers on the virtual clock of a headless run."""

from __future__ import annotations

import bisect
import itertools
import math
from typing import Any, NamedTuple

from immediate.canvas.launch import launch
from immediate.toolkits.patching import Function, before, wrap

_FRAMES_IN_RATE = 10  # pygame averages the frame rate over this many ticks.


def get_ticks() -> int:
    return int(launch.director.now() * 1000)


def wait(milliseconds: int) -> int:
    delay = max(int(milliseconds), 0)
    launch.director.pass_time(delay / 1000)
    return delay


class Clock:
    def __init__(self) -> None:
        self._ticks = [get_ticks()]
        self._time = self._raw_time = 0

    def tick(self, framerate: float = 0) -> int:
        self._raw_time = get_ticks() - self._ticks[-1]
        if framerate > 0 and (early := int(1000 / framerate) - self._raw_time) > 0:
            wait(early)
        self._ticks = [*self._ticks[-_FRAMES_IN_RATE:], get_ticks()]
        self._time = self._ticks[-1] - self._ticks[-2]
        return self._time

    tick_busy_loop = tick

    def get_time(self) -> int:
        return self._time

    def get_rawtime(self) -> int:
        return self._raw_time

    def get_fps(self) -> float:
        span = self._ticks[-1] - self._ticks[0]
        return 1000 * _FRAMES_IN_RATE / span if span and len(self._ticks) > _FRAMES_IN_RATE else 0.0


class _Timer(NamedTuple):
    due: int
    order: int  # Of setting. No two timers have the same, so no later field is ever compared.
    event: Any
    interval: int
    left: float


class _Timers:
    def __init__(self, pygame: Any) -> None:
        self._events = pygame.event
        self._nothing = pygame.NOEVENT
        self._poll = pygame.event.poll
        self._timers: dict[int, _Timer] = {}  # By type of event.
        self._queue: list[_Timer] = []  # The same timers, the earliest first.
        self._order = itertools.count()

    def _start(self, timer: _Timer) -> None:
        self._timers[timer.event.type] = timer
        bisect.insort(self._queue, timer)

    def _stop(self, type: int) -> None:
        if timer := self._timers.pop(type, None):
            del self._queue[bisect.bisect_left(self._queue, timer)]

    def set(self, event: Any, millis: int, loops: int = 0) -> None:
        event = self._events.Event(event) if isinstance(event, int) else event
        self._stop(event.type)
        if millis > 0:
            self._start(_Timer(get_ticks() + millis, next(self._order), event, millis, loops or math.inf))

    def pump(self, seconds: float = 0) -> None:
        if not (launch.feed and launch.feed.deliver()):
            launch.director.pass_time(seconds)
        while self._queue and (timer := self._queue[0]).due <= get_ticks():
            self._events.post(timer.event)
            self._stop(timer.event.type)
            if timer.left != 1:
                self._start(timer._replace(due=timer.due + timer.interval, left=timer.left - 1))

    def wait_for_event(self, real: Function, timeout: int = 0) -> Any:
        deadline = get_ticks() + timeout if timeout > 0 else math.inf
        self.pump()
        while (event := self._poll()).type == self._nothing and get_ticks() < deadline:
            due = self._queue[0].due if self._queue else math.inf
            self.pump(max(min(due, deadline) - get_ticks(), 1) / 1000)
        return event


def use_virtual_clock(pygame: Any) -> None:
    timers = _Timers(pygame)
    vars(pygame.time).update(Clock=Clock, get_ticks=get_ticks, wait=wait, delay=wait, set_timer=timers.set)
    if hasattr(pygame, "Clock"):
        pygame.Clock = Clock
    wrap(pygame.event, "get poll pump peek", before(timers.pump))
    wrap(pygame.event, "wait", timers.wait_for_event)
