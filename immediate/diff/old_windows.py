"""The reference side's pretended windows. Each has the machine's old context where this library's has a canvas."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from contextlib import ExitStack
from types import ModuleType

from immediate.binding.arguments import Array
from immediate.canvas.base import Canvas
from immediate.canvas.hosted import Measure, ToolkitCanvas
from immediate.canvas.panes import Pane, Screen
from immediate.canvas.surface import Surface, start_glfw
from immediate.core.device.target import Visual
from immediate.diff.frames import CountedScreen, CountedStage
from immediate.diff.glx import OldContext, driver
from immediate.generated import constants as gl
from immediate.glut.session import session
from immediate.toolkits.patching import Function, wrap


class _Old(Canvas):
    """Takes a canvas's place. It has no backend, and is never the current canvas, so `immediate.gl` cannot reach it."""

    old: OldContext

    def __init__(self, size: tuple[int, int], visual: Visual, share: Canvas | None = None) -> None:
        self.visual, self.old = visual, OldContext(size, visual, share.old if isinstance(share, _Old) else None)
        self._closed = False

    @property
    def size(self) -> tuple[int, int]:
        return self.old.size

    @property
    def closed(self) -> bool:
        return self._closed

    def make_current(self) -> None:
        self.old.activate()

    def flush(self) -> None:
        """Nothing is held back from the driver."""

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self.old.release()


class OldCanvas(_Old, ToolkitCanvas):
    """Behind a window of pygame, glfw or PySDL2."""

    def __init__(self, measure: Measure, visual: Visual, share: Canvas | None = None) -> None:
        super().__init__(measure(), visual, share)
        self._measure = measure

    def follow_window(self) -> None:
        if self._measure() != self.size:
            self.old.resize(self._measure())

    def fill_viewport(self, part: tuple[int, int, int, int] | None = None) -> None:
        driver.glViewport(*(part or (0, 0, *self.size)))

    def read(self) -> Array:
        return self.old.read(front=driver.glGetIntegerv(gl.GL_DRAW_BUFFER) == gl.GL_FRONT)


class OldPane(_Old, Pane):
    def __init__(self, screen: Screen, parent: Pane | None, size: tuple[int, int], visual: Visual) -> None:
        super().__init__(size, visual)
        self.screen, self.parent, self.children = screen, parent, []
        self.x, self.y, self.visible = 0, 0, True
        if parent:
            parent.children.append(self)

    def resize(self, width: int, height: int) -> None:
        self.old.resize((width, height))

    def swap(self) -> None:
        self.old.swap()
        if self.visual.double:
            self.screen.end_frame()

    def read_front(self) -> Array:
        return self.old.read(front=True)

    def show_front(self) -> None:
        """A pbuffer is shown nowhere."""

    def close(self) -> None:
        for child in self.children[::-1]:
            child.close()
        if self.parent and not self.closed:
            self.parent.children.remove(self)
        super().close()


class _BareSurface(Surface):
    """The pretended window that gives GLUT its size and place, without a core context."""

    def __init__(self, undo: ExitStack, width: int, height: int, title: str, hints: Mapping[int, int]) -> None:
        self.glfw = start_glfw()
        self.handle = self._create(width, height, title, hints)
        undo.callback(self.glfw.destroy_window, self.handle)


class OldScreen(CountedScreen):
    def __init__(self, size: tuple[int, int], title: str, hints: Mapping[int, int], visual: Visual) -> None:
        self._holding = self._stale = self._unreported = False
        self._thread, self._undo = threading.get_ident(), ExitStack()
        self.surface = _BareSurface(self._undo, *size, title, hints)
        self.root = OldPane(self, None, self.surface.size, visual)
        self._undo.callback(self.root.close)


def _clear(real: Function, mask: int) -> None:
    """A clear ends a single buffer's frame, as it does in this library's panes."""
    pane = session.window and session.window.pane
    if pane and not pane.visual.double and mask & gl.GL_COLOR_BUFFER_BIT:
        compiling = driver.glGetIntegerv(gl.GL_LIST_INDEX) and driver.glGetIntegerv(gl.GL_LIST_MODE) == gl.GL_COMPILE
        if not (compiling or driver.glGetIntegerv(gl.GL_DRAW_FRAMEBUFFER_BINDING)):
            pane.screen.end_frame()
    real(mask)


class OldStage(CountedStage):
    gl = driver
    screen = OldScreen
    pane = OldPane

    def hook(self, module: ModuleType) -> None:
        super().hook(module)
        wrap(module, "glClear", _clear)
