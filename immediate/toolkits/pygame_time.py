"""pygame's clock, delays and timers on the virtual clock of a headless run."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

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


@dataclass
class _Timer:
    event: Any
    interval: int
    due: int
    left: float


class _Timers:
    def __init__(self, pygame: Any) -> None:
        self._events = pygame.event
        self._nothing = pygame.NOEVENT
        self._poll = pygame.event.poll
        self._timers: dict[int, _Timer] = {}  # By type of event.

    def set(self, event: Any, millis: int, loops: int = 0) -> None:
        event = self._events.Event(event) if isinstance(event, int) else event
        self._timers.pop(event.type, None)
        if millis > 0:
            self._timers[event.type] = _Timer(event, millis, get_ticks() + millis, loops or math.inf)

    def _next(self) -> _Timer | None:
        return min(self._timers.values(), key=lambda timer: timer.due, default=None)

    def pump(self, seconds: float = 0) -> None:
        if not (launch.feed and launch.feed.deliver()):
            launch.director.pass_time(seconds)
        while (timer := self._next()) and timer.due <= get_ticks():
            self._events.post(timer.event)
            timer.due, timer.left = timer.due + timer.interval, timer.left - 1
            if not timer.left:
                del self._timers[timer.event.type]

    def wait_for_event(self, real: Function, timeout: int = 0) -> Any:
        deadline = get_ticks() + timeout if timeout > 0 else math.inf
        self.pump()
        while (event := self._poll()).type == self._nothing and get_ticks() < deadline:
            timer = self._next()
            self.pump(max(min(timer.due if timer else math.inf, deadline) - get_ticks(), 1) / 1000)
        return event


def use_virtual_clock(pygame: Any) -> None:
    timers = _Timers(pygame)
    vars(pygame.time).update(Clock=Clock, get_ticks=get_ticks, wait=wait, delay=wait, set_timer=timers.set)
    if hasattr(pygame, "Clock"):
        pygame.Clock = Clock
    wrap(pygame.event, "get poll pump peek", before(timers.pump))
    wrap(pygame.event, "wait", timers.wait_for_event)
