"""The real time that a program's frames take, measured by the same code on both sides."""

from __future__ import annotations

import contextlib
import ctypes
from collections.abc import Iterator
from time import perf_counter  # Taken before the virtual clock replaces it.
from typing import Any

from immediate.canvas import native
from immediate.canvas.hosted import flush_current
from immediate.run.clock import seconds_waited


def _ask_driver(name: str, result: Any, *arguments: Any) -> Any:
    """Call the driver itself, past both this library and PyOpenGL. With no context the answer is None."""
    if native.current_binding() and (address := native.current_loader()(name)):
        return ctypes.CFUNCTYPE(result, *map(type, arguments))(address)(*arguments)
    return None


def driver_text(name: int) -> str:
    text: bytes = _ask_driver("glGetString", ctypes.c_char_p, ctypes.c_uint(name)) or b""
    return text.decode(errors="replace")


def _finish() -> None:
    flush_current()
    _ask_driver("glFinish", None)


def _working_time() -> float:
    return perf_counter() - seconds_waited()


class Stopwatch:
    def __init__(self) -> None:
        self._counted = 0.0
        self._since: float | None = _working_time()

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Count all that has been drawn so far, and nothing that is done within."""
        if self._since is None:
            yield
            return
        _finish()
        self._counted += _working_time() - self._since
        self._since = None
        try:
            yield
            _finish()
        finally:
            self._since = _working_time()

    def lap(self) -> float:
        """While paused, return the seconds counted since the last lap."""
        counted, self._counted = self._counted, 0.0
        return counted
