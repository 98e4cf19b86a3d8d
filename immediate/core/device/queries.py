"""Counters and timers in the driver (OpenGL 3.3, sections 2.14, 2.16, 4.1.6 and 5.1)."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager

from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl

_MOST_PARTS = 64


class Query:
    """A sum of parts. Each batch is counted by itself, so that what a host draws between batches is not."""

    def __init__(self, scope: DriverScope, target: int) -> None:
        self._scope = scope
        self.target = target
        self._parts: list[tuple[int, int]] = []  # The driver's query, and its sign.
        self._total = 0

    def _new_part(self, sign: int) -> int:
        self._parts.append((self._scope.driver.generate("Queries"), sign))
        return self._parts[-1][0]

    @contextmanager
    def counting(self) -> Iterator[None]:
        with self._scope as driver:
            if len(self._parts) >= _MOST_PARTS:
                self.total()
            driver.glBeginQuery(self.target, self._new_part(1))
            try:
                yield
            finally:
                driver.glEndQuery(self.target)

    def add(self, count: int) -> None:
        self._total += count

    def add_time(self, sign: int) -> None:
        """Add or subtract the time at which the GPU gets here."""
        with self._scope as driver:
            driver.glQueryCounter(self._new_part(sign), gl.GL_TIMESTAMP)

    def ready(self) -> bool:
        with self._scope as driver:
            return all(driver.ask("glGetQueryObjectiv", part, gl.GL_QUERY_RESULT_AVAILABLE) for part, _ in self._parts)

    def total(self) -> int:
        """Wait for the result."""
        value = ctypes.c_uint64()
        with self._scope as driver:
            for part, sign in self._parts:
                driver.glGetQueryObjectui64v(part, gl.GL_QUERY_RESULT, ctypes.byref(value))
                self._total += sign * value.value
            self.release()
        return int(self._total > 0) if self.target == gl.GL_ANY_SAMPLES_PASSED else max(self._total, 0)

    def release(self) -> None:
        with self._scope as driver:
            while self._parts:
                driver.delete("Queries", self._parts.pop()[0])
