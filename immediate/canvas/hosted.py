"""The canvas behind a window that a program opened with a toolkit of its own."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable
from contextlib import ExitStack

from immediate.canvas import native, offscreen
from immediate.canvas.attached import HostGone
from immediate.canvas.base import Canvas, current_canvas
from immediate.canvas.headless import open_device
from immediate.canvas.launch import end_frame, launch
from immediate.canvas.owned import OwnedCanvas
from immediate.core.device.backend import Backend
from immediate.core.device.driver import Driver
from immediate.core.device.target import Visual
from immediate.core.objects.share_group import ShareGroup
from immediate.errors import CanvasError
from immediate.generated.constants import GL_DOUBLEBUFFER, GL_VIEWPORT

Measure = Callable[[], tuple[int, int]]


def flush_current() -> None:
    """Submit what is pending on the current canvas, before a toolkit draws, swaps or changes context."""
    if canvas := current_canvas():
        with contextlib.suppress(HostGone):
            canvas.flush()


class ToolkitCanvas(Canvas):
    _follows_host = True

    def end_frame(self) -> None:
        """Submit the frame, before the toolkit swaps."""
        if not self.closed:
            self.flush()
        flush_current()  # It may be one that the program has attached to the same context.
        if not self.closed:
            end_frame(self)

    def follow_window(self) -> None:
        """Take note that the window may have a new size."""

    def fill_viewport(self, part: tuple[int, int, int, int] | None = None) -> None:
        """Do what a toolkit does that calls the driver's glViewport itself, for the whole window or a part."""
        self._live().state.set(GL_VIEWPORT, *(part or (0, 0, *self.size)))


class Hosted(ToolkitCanvas):
    """Draws straight into the toolkit's core context, which must be current.

    `enter` is the toolkit's way to make it current. A `borrowed` context also serves the toolkit's own drawing.
    The toolkit must have made it share with the contexts of the `group`.
    """

    def __init__(
        self,
        measure: Measure,
        enter: Callable[[], object] = lambda: None,
        borrowed: bool = False,
        group: ShareGroup | None = None,
    ) -> None:
        self._measure, self._enter = measure, enter
        self._gone = False
        load = native.current_loader()
        self._driver = Driver(load)
        self._mark = self._driver.generate("Samplers")
        self._note_binding()
        backend = Backend(load, self._activate, borrowed)
        if not borrowed:
            backend.framebuffer.in_window = True
            backend.framebuffer.double = bool(backend.query(GL_DOUBLEBUFFER)[0])
        super().__init__(backend, *self.size, launch.errors, group)
        self._recognize()

    def _recognize(self) -> None:
        self._backend.recognize_by(*((0, 0) if self._gone else self._binding.probe()))

    def _note_binding(self) -> None:
        self._thread = threading.get_ident()
        self._binding = native.required_binding()
        self._handle = self._binding.context
        native.displaced[self._binding] = False

    def _forget_binding(self) -> None:
        native.displaced.pop(self._binding, None)

    def _activate(self) -> None:
        if self._gone:
            raise HostGone("the window has been closed")
        if self._binding.is_current():
            return
        if threading.get_ident() != self._thread:  # GLX would end the process.
            raise CanvasError("a window can be drawn on only by the thread on which its context is current")
        native.release_current()
        self._enter()
        if not self._binding.is_current() and native.displaced.get(self._binding):
            self._binding.bind()  # SDL believes that its context is still current, and does nothing.
        native.displaced[self._binding] = False
        if not self._binding.is_current():
            raise HostGone("the window has been closed, or its context is not current")

    @property
    def size(self) -> tuple[int, int]:
        width, height = self._size if self._gone else self._measure()
        return max(width, 1), max(height, 1)

    def take_over(self) -> None:
        """Become current, after the toolkit has made this context current, perhaps on another thread."""
        self._forget_binding()
        self._note_binding()
        self._recognize()
        self.make_current()

    def follow_window(self) -> None:
        self._activate()
        self._backend.disturbed()

    def survived(self) -> bool:
        """Say whether the current context is still ours. A new one may have the address of the old."""
        return self._binding.is_current() and bool(self._driver.glIsSampler(self._mark))

    def lose_window(self) -> None:
        """The window is about to be destroyed, so the context must not be bound to it again."""
        with contextlib.suppress(HostGone):
            self.flush()
        self._forget_binding()

    def abandon(self) -> None:
        """Close a canvas whose context has been destroyed."""
        self._gone = True
        self._recognize()
        self._forget_binding()
        if self._backend.watcher and not self.closed:
            with contextlib.suppress(HostGone):
                self._backend.watcher.closing()
        self._abandon()

    def _release(self) -> None:
        try:
            with contextlib.suppress(CanvasError):
                super()._release()
        finally:
            self._gone = True
            self._recognize()
            self._forget_binding()


class Unseen(ToolkitCanvas, OwnedCanvas):
    """Stands in for the context of a toolkit's window in a headless run."""

    _settles_for_fewer_samples = True
    _native: offscreen.OffscreenContext

    def __init__(self, measure: Measure, visual: Visual, share: Canvas | None = None) -> None:
        assert share is None or isinstance(share, Unseen)
        self._measure, group = measure, share._group if share else None
        with ExitStack() as undo:
            context = self._native = open_device(share=share._native if share else None)
            undo.callback(context.release)
            load = offscreen.kind.load_function
            super().__init__(undo, load, context.activate, measure(), launch.errors, visual, group)

    def follow_window(self) -> None:
        if self._measure() != self._size:
            self._resize(*self._measure())

    def _release(self) -> None:
        with contextlib.suppress(CanvasError):  # Another thread holds the context, and its objects go with it.
            super()._release()
