"""A window that shows a tree of canvases: GLUT's windows, subwindows and menus.

The canvases share the window's native context. Each draws into a target of its own, so its pixels outlast swaps
and being covered, and the window is put together from their front buffers.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager

import numpy as np

from immediate.binding.arguments import Array
from immediate.canvas.launch import end_frame, launch
from immediate.canvas.owned import OwnedCanvas
from immediate.canvas.pacing import Pacer
from immediate.canvas.surface import Surface
from immediate.core.device.target import Visual

Box = tuple[int, int, int, int]  # Left, top, right and bottom, in the window's pixels.


class Pane(OwnedCanvas):
    """A rectangle of a screen, at `x` and `y` from its parent's top left. Later children cover earlier ones."""

    _settles_for_fewer_samples = _has_loop = True

    def __init__(self, screen: Screen, parent: Pane | None, size: tuple[int, int], visual: Visual) -> None:
        self.screen, self.parent = screen, parent
        self.children: list[Pane] = []
        self.x = self.y = 0
        self.visible = True
        self._take_context()
        super().__init__(ExitStack(), screen.surface.load, self._activate, size, launch.errors, visual)
        screen.surface.lend_to(self)
        framebuffer = self._backend.framebuffer
        framebuffer.add_front()
        framebuffer.show = screen.note_change if visual.double else screen.note_flush
        if not visual.double:
            framebuffer.at_finish = screen.catch_up
            framebuffer.before_clear = screen.end_frame  # A single buffer has no swap to end its frames.
        if parent:
            parent.children.append(self)

    def _activate(self) -> None:
        self.screen.surface.activate()
        if self.screen.user is not self:
            self._take_context()
            self._backend.recognize_by(*self._probe)
            self._backend.disturbed()

    def _take_context(self) -> None:
        """The panes have one native context, so its being current says nothing to any but its last user."""
        earlier, self.screen.user = self.screen.user, self
        if earlier and hasattr(earlier, "_backend"):  # It has none if it could not be made.
            earlier._backend.recognize_by(0, 0)

    @property
    def origin(self) -> tuple[int, int]:
        """The top left corner, in the window's pixels."""
        left, top = self.parent.origin if self.parent else (0, 0)
        return left + self.x, top + self.y

    def _shown_in(self) -> Screen:
        return self.screen

    def resize(self, width: int, height: int) -> None:
        self._resize(width, height)

    def swap(self) -> None:
        """Show what has been drawn."""
        if self._backend.diverted:  # A display callback has been given to `capture`, and has drawn nothing.
            return
        self.flush()
        self._backend.framebuffer.swap()
        if self.visual.double:
            self.screen.end_frame()

    def show_front(self) -> None:
        """Show what has been drawn into the front buffer, as a real one would without being asked."""
        if not self._live().recorder.inside:
            self.flush()
            self._backend.framebuffer.present()

    def read_front(self) -> Array:
        """Return what the pane shows, with the top row first."""
        return self._backend.framebuffer.picture(*self.size, shown=True)[::-1]

    def shown_parts(self, within: Box) -> Iterator[tuple[Pane, Box]]:
        """Yield this pane and those in it from back to front, each with the part that its parents leave of it."""
        (left, top), (width, height) = self.origin, self.size
        box = max(left, within[0]), max(top, within[1]), min(left + width, within[2]), min(top + height, within[3])
        if self.visible and box[0] < box[2] and box[1] < box[3]:
            yield self, box
            for child in self.children:
                yield from child.shown_parts(box)

    def _release(self) -> None:
        for child in self.children[::-1]:
            child.close()
        if self.parent:
            self.parent.children.remove(self)
        super()._release()


class Screen:
    """A top-level window, which its `root` pane fills."""

    def __init__(self, size: tuple[int, int], title: str, hints: Mapping[int, int], visual: Visual) -> None:
        self.user: Pane | None = None  # The pane that last used the context.
        self._holding = self._stale = self._unreported = False
        self._pacer = Pacer(self.catch_up)
        self._thread = threading.get_ident()
        with ExitStack() as undo:
            self.surface = Surface(undo, *size, title, hints)
            self.surface.set_vsync(visual.double)  # A single buffer may be flushed many times in a frame.
            width, height = self.surface.size
            self.root = Pane(self, None, (max(width, 1), max(height, 1)), visual)
            undo.callback(self.root.close)
            self._undo = undo.pop_all()

    @property
    def closed(self) -> bool:
        return self.root.closed

    @property
    def size(self) -> tuple[int, int]:
        return self.root.size

    def close(self) -> None:
        self._undo.close()

    def parts(self) -> list[tuple[Pane, Box]]:
        return list(self.root.shown_parts((0, 0, *self.root.size)))

    def note_change(self) -> None:
        self._stale = self._unreported = True
        self.catch_up()

    def note_flush(self) -> None:
        self._stale = self._unreported = True
        self._pacer.ask()

    def catch_up(self) -> None:
        # The pacer may call at any input(), even one on another thread.
        if self._stale and not (self._holding or self.closed) and threading.get_ident() == self._thread:
            self.repaint()

    def repaint(self) -> None:
        self._stale = False
        if launch.headless:
            return
        height = self.root.size[1]
        for pane, (left, top, right, bottom) in self.parts():
            x, y = pane.origin[0], pane.origin[1] + pane.size[1]
            source = (left - x, y - bottom, right - x, y - top)
            pane._backend.framebuffer.copy_to_window(source, (left, height - bottom, right, height - top))
        with self.root._backend.framebuffer.window_bound():
            self.surface.swap()

    def end_frame(self) -> None:
        self.catch_up()
        if self._unreported and not self._holding:
            self._unreported = False
            end_frame(self)

    @contextmanager
    def one_frame(self) -> Iterator[None]:
        """Let several panes draw and swap, and show them together."""
        held, self._holding = self._holding, bool(self.root.children)
        try:
            yield
        finally:
            self._holding = held

    def settle(self) -> None:
        """Show all that is waiting to be shown, which ends the frame."""
        for pane, _ in self.parts():
            if not pane.visual.double:
                pane.show_front()
        self.end_frame()
        launch.director.turn()

    def read(self) -> Array:
        """Return what the window shows, with the top row first."""
        pixels = np.zeros((*self.root.size[::-1], 4), np.uint8)
        for pane, (left, top, right, bottom) in self.parts():
            x, y = pane.origin
            pixels[top:bottom, left:right] = pane.read_front()[top - y : bottom - y, left - x : right - x]
        return pixels
