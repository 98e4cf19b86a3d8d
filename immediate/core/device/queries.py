"""Counters and timers in the driver (OpenGL 3.3, sections 2.14, 2.16, 4.1.6 and 5.1)."""

import time
from typing import Any

import cython

from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl

MOST_QUERY_PARTS = 64


@cython.final
@cython.cclass
class Query:
    """A sum of parts. Each batch is counted by itself, so that what a host draws between batches is not."""

    scope: DriverScope
    target: cython.uint
    counted: cython.uint  # The driver's target.
    parts: list[Any]  # The driver's query, and its sign.
    sum: Any

    def __init__(self, scope: DriverScope, target: cython.uint) -> None:
        self.scope = scope
        self.target = target
        # OpenGL ES does not count samples.
        self.counted = gl.GL_ANY_SAMPLES_PASSED if scope.embedded and target == gl.GL_SAMPLES_PASSED else target
        self.parts = []
        self.sum = 0

    @cython.cfunc
    def new_part(self, sign: cython.int) -> cython.uint:
        name = self.scope.objects.generate("Queries")
        self.parts.append((name, sign))
        return name

    @cython.cfunc
    def resume(self) -> None:
        """Count what is drawn until `pause`. Both belong within one use of the scope."""
        if len(self.parts) >= MOST_QUERY_PARTS:
            self.total()
        self.scope.functions.glBeginQuery(self.counted, self.new_part(1))

    @cython.cfunc
    def pause(self) -> None:
        self.scope.functions.glEndQuery(self.counted)

    @cython.cfunc
    def take_place(self) -> None:
        """Have a query that counted no batch become ready only after those before it."""
        if not self.parts:
            with self.scope:
                self.resume()
                self.pause()

    def add(self, count: int) -> None:
        self.sum += count

    def add_time(self, sign: cython.int) -> None:
        """Add or subtract the time at which the GPU gets here.

        Timestamps come first, since a host may be timing too. The last resort is to wait for the GPU.
        """
        with self.scope:
            if self.scope.capabilities.timestamps:
                self.scope.functions.glQueryCounter(self.new_part(sign), gl.GL_TIMESTAMP)
            elif self.target != gl.GL_TIME_ELAPSED or not self.scope.capabilities.timers or self.scope.host is not None:
                self.scope.functions.glFinish()
                self.sum += sign * time.perf_counter_ns()
            elif sign < 0:
                self.resume()
            else:
                self.pause()

    def ready(self) -> bool:
        with self.scope:
            for part, _ in self.parts:
                if not self.scope.answers.is_available(part):
                    return False
        return True

    def total(self) -> int:
        """Wait for the result."""
        with self.scope:
            for part, sign in self.parts:
                self.sum += sign * self.scope.answers.result(part)
            self.release()
        return int(self.sum > 0) if self.counted == gl.GL_ANY_SAMPLES_PASSED else max(self.sum, 0)

    def release(self) -> None:
        with self.scope:
            while self.parts:
                self.scope.objects.delete("Queries", self.parts.pop()[0])
