"""One implementation in a process of its own. It reads a request from each line, and answers on a line, in JSON."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable
from time import perf_counter
from types import SimpleNamespace
from typing import Any

from bench.contexts import SIDE, open_context

BURST_SECONDS = 0.04
CALL_PAIRS = 250


class Worker:
    def __init__(self, implementation: str, window: bool) -> None:
        self._started = perf_counter()
        self._gl = open_context(implementation, window)
        self._draw: Callable[[], None] = lambda: None
        self._names: dict[str, Any] = {}

    def _frame(self) -> float:
        gl = self._gl
        start = perf_counter()
        gl["glClear"](gl["GL_COLOR_BUFFER_BIT"] | gl["GL_DEPTH_BUFFER_BIT"])
        self._draw()
        gl["glFinish"]()
        return perf_counter() - start

    def first_frame(self) -> list[float]:
        """Draw a triangle and read it back. Return the seconds from before the imports to the end of each."""
        gl = self._gl
        gl["glClear"](gl["GL_COLOR_BUFFER_BIT"])
        gl["glBegin"](gl["GL_TRIANGLES"])
        for x, y in ((-1, -1), (1, -1), (0, 1)):
            gl["glColor3f"](x, y, 1)
            gl["glVertex2f"](x, y)
        gl["glEnd"]()
        gl["glFinish"]()
        drawn = perf_counter()
        gl["glReadPixels"](0, 0, SIDE, SIDE, gl["GL_RGBA"], gl["GL_UNSIGNED_BYTE"])
        return [drawn - self._started, perf_counter() - self._started]

    def uncached_frame(self, scene: str, *arguments: int) -> float:
        """Draw one of bench.first_frames.FIRST_FRAMES, and return the seconds that it took."""
        from bench.first_frames import FIRST_FRAMES

        self._draw = FIRST_FRAMES[scene](SimpleNamespace(**self._gl), *arguments)
        return self._frame()

    def renderer(self) -> str:
        return str(self._gl["glGetString"](self._gl["GL_RENDERER"]).decode())

    def choose(self, scene: str, size: int) -> None:
        from bench import catalogue

        for module in catalogue.MODULES:
            vars(module).update({name: value for name, value in self._gl.items() if name.startswith("gl")})
        self._draw = {**catalogue.SCENES, **catalogue.EXTRAS}[scene](size)

    def once(self) -> float:
        """Return the seconds that the next frame takes."""
        return self._frame()

    def burst(self) -> float:
        """Draw a few frames, and return the seconds that the best took."""
        times = [self._frame(), self._frame()]
        while sum(times) < BURST_SECONDS:
            times.append(self._frame())
        return min(times)

    def call(self, sample: str) -> float:
        """Return the seconds that one of bench.calls.SAMPLES takes."""
        from bench import calls

        self._names = self._names or calls.with_objects(self._gl)
        repeat, times = calls.repeater(sample, self._names), []
        for _ in range(3):
            start = perf_counter()
            repeat(CALL_PAIRS)
            times.append(perf_counter() - start)
        return min(times) / (2 * CALL_PAIRS)

    def frames(self, count: int) -> None:
        for _ in range(count):
            self._frame()

    def counts(self) -> dict[str, int]:
        import immediate

        canvas = immediate.current_canvas()
        assert canvas
        before = canvas.stats
        self._frame()
        return vars(canvas.stats - before)

    def save_picture(self, path: str) -> None:
        import numpy as np

        pixels = np.zeros((SIDE, SIDE, 4), np.uint8)
        self._gl["glReadPixels"](0, 0, SIDE, SIDE, self._gl["GL_RGBA"], self._gl["GL_UNSIGNED_BYTE"], pixels)
        np.save(path, pixels[..., :3])

    def megabytes(self) -> dict[str, float]:
        """Return the resident memory, now and at its peak. Only Linux tells."""
        with open("/proc/self/status") as status:
            fields = dict(line.split(":", 1) for line in status)
        return {name: int(fields[key].split()[0]) / 1024 for name, key in (("now", "VmRSS"), ("peak", "VmHWM"))}


def main() -> None:
    worker = Worker(sys.argv[1], "--window" in sys.argv)
    for line in sys.stdin:
        request: list[Any] = json.loads(line)
        print(json.dumps(getattr(worker, request[0])(*request[1:])), flush=True)


if __name__ == "__main__":
    main()
