"""The running totals behind a canvas's stats."""

import cython

from immediate.core.device.stats import Stats


@cython.final
@cython.cclass
class Counters:
    draw_calls: cython.longlong
    vertices: cython.longlong
    flushes: cython.longlong
    bytes_uploaded: cython.longlong

    def __init__(self) -> None:
        self.draw_calls = self.vertices = self.flushes = self.bytes_uploaded = 0

    def reading(self) -> Stats:
        return Stats(self.draw_calls, self.vertices, self.flushes, self.bytes_uploaded)
