"""Hold a window to a number of frames a second."""

from __future__ import annotations

import time


class FrameLimit:
    """It uses the `time` module, which in a headless run has the virtual clock."""

    def __init__(self, fps: float) -> None:
        self.fps = fps
        self._due = time.perf_counter()

    def wait(self) -> None:
        """Return when the next frame is due. That is counted from when this one was, so oversleeping never adds up."""
        period, now = 1 / self.fps, time.perf_counter()
        self._due += period
        if now < self._due:
            time.sleep(self._due - now)
        elif now > self._due + period:  # Making up for a stall would be a burst of frames.
            self._due = now
