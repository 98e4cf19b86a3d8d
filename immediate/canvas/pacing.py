"""Keep a program that flushes after every point from spending its time on copying the window."""

from __future__ import annotations

import functools
import sys
import weakref
from collections.abc import Callable

from immediate.canvas.launch import Director

monotonic = Director.now  # The real clock, even in a headless run: reading the virtual one would move it.
_SHARE = 0.2  # Of the time, that showing may take in the long run.
_BURST = 0.02  # Seconds that it may take at a stretch.


class Pacer:
    """Calls `show` when asked, unless that has taken too much time of late. Then it is owed."""

    def __init__(self, show: Callable[[], None]) -> None:
        self._show = show
        self._credit, self._counted = _BURST, monotonic()

    def ask(self) -> None:
        now = monotonic()
        self._credit, self._counted = min(self._credit + (now - self._counted) * _SHARE, _BURST), now
        if self._credit > 0:
            self._show()
            self._credit -= monotonic() - now
        else:
            _owing.add(self)
            _watch_for_input()


_owing: weakref.WeakSet[Pacer] = weakref.WeakSet()


def _pay(event: str, arguments: object) -> None:
    while event == "builtins.input" and _owing:
        _owing.pop()._show()


@functools.cache
def _watch_for_input() -> None:
    """Course work draws, flushes and then calls input(), with no turn of the main loop between."""
    sys.addaudithook(_pay)
