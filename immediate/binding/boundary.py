"""What becomes of an exception that reaches a caller in C, which cannot take one."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any, NoReturn

from immediate.ending import end_now, say_directly
from immediate.errors import CanvasError, UnsupportedError

_GRACE_SECONDS = 1.0
_BEHIND_C = ("immediate.vendor.", "immediate.binding.")
_told: set[str] = set()
loop_enders: list[Callable[[], object]] = []  # Each makes a toolkit's main loop return.


def say_once(topic: str, message: str) -> None:
    if topic not in _told:
        _told.add(topic)
        say_directly(" ".join(message.split()))


def _end_process(ending: SystemExit) -> NoReturn:
    end_now(ending.code if isinstance(ending.code, int) else int(ending.code is not None))


def _raise_after_the_call(error: BaseException) -> None:
    """Raise in the Python code that called C, as soon as that goes on.

    There may be none, or it may be waiting for a toolkit's main loop. Then an exit ends the process where it is.
    """
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith(_BEHIND_C):
        frame = frame.f_back
    timer = threading.Timer(_GRACE_SECONDS, _end_process, [error])
    if isinstance(error, SystemExit):
        if not frame:
            _end_process(error)
        timer.start()
        for end_loop in loop_enders:
            end_loop()

    def go_on(*event: Any) -> NoReturn:
        timer.cancel()
        raise error.with_traceback(None)

    if frame:
        frame.f_trace, frame.f_trace_opcodes = go_on, True
        sys.settrace(lambda *event: None)


def stop_exception(name: str, error: BaseException) -> None:
    """Deal with an exception from the call of a function. Each function's trouble is reported once."""
    if not isinstance(error, Exception):
        _raise_after_the_call(error)
        return
    cause = str(error) if isinstance(error, UnsupportedError | CanvasError | ValueError) else repr(error)
    say_once(name, cause if cause.startswith(name) else f"{name}: {cause}")
