"""Count the samples that pass the depth test (OpenGL 2.1, section 4.1.7)."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from immediate import constants as gl
from immediate.backend.session import Session

_MOST_PARTS = 64


class SampleCounter:
    """Each batch is counted by itself, so that what a host draws between batches is not."""

    def __init__(self, session: Session, everyone: set[SampleCounter]) -> None:
        self._session = session
        self._everyone = everyone  # Those that hold objects of the driver.
        self._parts: list[int] = []
        self._total = 0

    @contextmanager
    def counting(self) -> Iterator[None]:
        with self._session as driver:
            if len(self._parts) >= _MOST_PARTS:
                self.total()
            self._parts.append(driver.generate("Queries"))
            self._everyone.add(self)
            driver.glBeginQuery(gl.GL_SAMPLES_PASSED, self._parts[-1])
            try:
                yield
            finally:
                driver.glEndQuery(gl.GL_SAMPLES_PASSED)

    def ready(self) -> bool:
        with self._session as driver:
            return all(driver.ask("glGetQueryObjectiv", part, gl.GL_QUERY_RESULT_AVAILABLE) for part in self._parts)

    def total(self) -> int:
        """Wait for the count."""
        with self._session as driver:
            self._total += sum(driver.ask("glGetQueryObjectiv", part, gl.GL_QUERY_RESULT) for part in self._parts)
            self.release()
        return self._total

    def release(self) -> None:
        with self._session as driver:
            while self._parts:
                driver.delete("Queries", self._parts.pop())
        self._everyone.discard(self)
