"""The viewport that pygame gives a window whose size changes. It calls the driver's glViewport, which no hook sees."""

from __future__ import annotations

import numpy as np

from immediate.canvas.hosted import Measure, ToolkitCanvas

Size = tuple[int, int]


def letterbox(picture: Size, window: Size) -> tuple[int, int, int, int]:
    """Fit a picture as pygame does: in C's floats, in the middle of a wide window and at the foot of a tall one."""
    width, height = map(np.float32, window)
    aspect = np.float32(picture[0]) / np.float32(picture[1])
    if width / height > aspect:
        narrowed = int(height * aspect)
        return (window[0] - narrowed) // 2, 0, narrowed, window[1]
    return 0, 0, window[0], int(width / aspect)


class Viewport:
    """Does to a canvas what pygame does to the driver. `measure` gives pygame's size of the window, in points."""

    def __init__(self, canvas: ToolkitCanvas, measure: Measure) -> None:
        self.canvas, self._measure = canvas, measure
        self._size = measure()
        self.follows = True  # pygame leaves the viewport of a display that is not RESIZABLE.
        self.picture = (0, 0)  # The size that a SCALED display was asked for.

    def follow_window(self) -> bool:
        """Take in a change of size, and say whether pygame has set the viewport for it."""
        if self.canvas.closed or (size := self._measure()) == self._size:
            return False
        self._size = size
        self.canvas.follow_window()
        if self.follows:
            self.canvas.fill_viewport(letterbox(self.picture, size) if all(self.picture) else (0, 0, *size))
        return self.follows

    def refit(self) -> None:
        """Have the next `follow_window` set the viewport, whatever the size. Full screen may take longer to come."""
        self._size, self.follows = (0, 0), True
