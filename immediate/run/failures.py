"""How the command reports what went wrong, with itself or with the program."""

from __future__ import annotations

import contextlib
import os
import sys
from types import TracebackType

from immediate.run.python_2 import CONVERT, missing_name
from immediate.valid_text import print_line


def tell(line: str, end: str = "\n") -> None:
    with contextlib.suppress(OSError, ValueError):  # The terminal or the pipe is closed, and files are still to finish.
        print_line(line, sys.__stderr__, end)


def signed(message: str) -> str:
    return f"immediate: {message}"


def say(message: str) -> None:
    tell(signed(message))


def plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"


def _own_frames(trace: TracebackType | None) -> TracebackType | None:
    kept = []
    while trace:
        if trace.tb_frame.f_globals.get("__name__", "").partition(".")[0] != "immediate":
            kept.append(trace)
        trace = trace.tb_next
    for frame in reversed(kept):
        trace = TracebackType(trace, frame.tb_frame, frame.tb_lasti, frame.tb_lineno)
    return trace


def report(error: BaseException) -> None:
    """Print an exception that ended the program, as `python` would, with the program's own lines."""
    link: BaseException | None = error
    seen = set()
    while link and id(link) not in seen and not os.environ.get("IMMEDIATE_TRACEBACK"):
        seen.add(id(link))
        link.__traceback__ = _own_frames(link.__traceback__)
        link = link.__cause__ or link.__context__
    sys.excepthook(type(error), error, error.__traceback__)
    if name := missing_name(error):
        say(f"only Python 2 has {name}, so this code seems to be Python 2; {CONVERT}")
