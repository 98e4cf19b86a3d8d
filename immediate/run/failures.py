"""How the command reports what went wrong, with itself or with the program."""

from __future__ import annotations

import contextlib
import os
import re
import sys
from types import TracebackType

# What Python 3 says of Python 2, and else how such a line looks.
_PYTHON_2_MESSAGES = re.compile(
    "Missing parentheses in call|exception types must be parenthesized|leading zeros|parameters cannot be parenthesized"
)
_PYTHON_2_LINES = re.compile(
    r"(^|:)\s*(print|exec)\s+[^\s(=.,]|^\s*(except|raise)\s+[\w.]+\s*,|<>|`.+`|\b(\d+|0x[\da-fA-F]+)[lL]\b|\bur'"
)
_STRINGS_AND_COMMENTS = re.compile(r"""(['"]).*?\1|#.*""")


def tell(line: str, end: str = "\n") -> None:
    with contextlib.suppress(OSError, ValueError):  # The terminal or the pipe is closed, and files are still to finish.
        print(line, end=end, file=sys.__stderr__, flush=True)


def signed(message: str) -> str:
    return f"immediate: {message}"


def say(message: str) -> None:
    tell(signed(message))


def plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"


def is_python_2(error: BaseException) -> bool:
    if not isinstance(error, SyntaxError) or isinstance(error, IndentationError):
        return False
    code = _STRINGS_AND_COMMENTS.sub("''", error.text or "")
    return bool(_PYTHON_2_MESSAGES.search(error.msg or "") or _PYTHON_2_LINES.search(code))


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
    if isinstance(error, SyntaxError) and is_python_2(error):
        say(f"{error.filename}, line {error.lineno}, is Python 2; convert the program to Python 3 first, as with 2to3")
        return
    link: BaseException | None = error
    seen = set()
    while link and id(link) not in seen and not os.environ.get("IMMEDIATE_TRACEBACK"):
        seen.add(id(link))
        link.__traceback__ = _own_frames(link.__traceback__)
        link = link.__cause__ or link.__context__
    sys.excepthook(type(error), error, error.__traceback__)
