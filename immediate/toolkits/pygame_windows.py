"""The OpenGL windows of pygame and pygame-ce, real or pretended: the display, and pygame-ce's Window class."""

from __future__ import annotations

import abc
from typing import Any

from immediate.canvas import native
from immediate.canvas.hosted import Measure, ToolkitCanvas, flush_current
from immediate.toolkits import sdl
from immediate.toolkits.event_loops import PYGAME_POLLS
from immediate.toolkits.patching import Function, before, wrap


class PygameWindows(abc.ABC):
    real = True  # Whether SDL makes the contexts.

    def __init__(self, pygame: Any) -> None:
        self._pygame, display = pygame, pygame.display
        self._canvas: ToolkitCanvas | None = None  # The display's.
        self._newest: ToolkitCanvas | None = None  # Its context is the one that SDL holds to be current.
        self._size = (0, 0)
        self._windows: dict[Any, ToolkitCanvas] = {}
        self._attributes = sdl.Attributes(display.gl_set_attribute)
        wrap(display, "gl_set_attribute", self._attributes.note)
        wrap(display, "set_mode", self._set_mode)
        wrap(display, "flip update", before(self._end_frame))
        wrap(display, "toggle_fullscreen", self._then_follow_size)
        wrap(pygame.event, PYGAME_POLLS, self._then_follow_size)
        for module in (pygame, display):
            wrap(module, "quit", before(self._close_all))
        if hasattr(pygame, "Window"):
            pygame.Window = pygame.window.Window = _hooked_window(pygame.Window, self)

    @abc.abstractmethod
    def _open_display(self, real: Function, size: Any, flags: int, *others: Any, **keywords: Any) -> Any:
        """Do what `set_mode` does for an OpenGL display."""

    @abc.abstractmethod
    def _open_window(self, create: Function) -> None:
        """Do what Window's constructor does for an OpenGL window. `create` takes its `opengl`."""

    @abc.abstractmethod
    def _make_canvas(self, measure: Measure, share: ToolkitCanvas | None) -> ToolkitCanvas:
        """Return a canvas for the window that has just been opened."""

    def _new_canvas(self, measure: Measure) -> ToolkitCanvas:
        shares = self._attributes.shares and self._newest and not self._newest.closed
        self._newest = self._make_canvas(measure, self._newest if shares else None)
        return self._newest

    def _set_mode(self, real: Function, size: Any = (0, 0), flags: int = 0, *others: Any, **keywords: Any) -> Any:
        pygame = self._pygame
        if not (flags & pygame.OPENGL and self._attributes.desktop):
            self._close_display()
            return real(size, flags, *others, **keywords)
        if self._canvas:
            self._canvas.flush()
            self._canvas.make_current()
        else:
            native.release_current()
        pygame.display.init()
        surface = self._open_display(real, size, flags, *others, **keywords)
        if self._canvas is None:
            self._canvas = self._new_canvas(pygame.display.get_window_size)
            self._size = self._canvas.size
        self._follow_size(fills=bool(flags & pygame.RESIZABLE))
        return surface

    def _end_frame(self) -> None:
        if self._canvas:
            self._canvas.end_frame()

    def _follow_size(self, fills: bool = True) -> None:
        """pygame sets the driver's viewport when the size changes, unless `set_mode` gives a window a fixed size."""
        if self._canvas and not self._canvas.closed and (size := self._pygame.display.get_window_size()) != self._size:
            self._size = size
            self._canvas.follow_window()
            if fills:
                self._canvas.fill_viewport()

    def _then_follow_size(self, real: Function, *arguments: Any, **keywords: Any) -> Any:
        result = real(*arguments, **keywords)
        self._follow_size()
        for canvas in () if self.real else self._windows.values():
            canvas.follow_window()
        return result

    def _close_display(self) -> None:
        canvas, self._canvas = self._canvas, None
        if canvas:
            canvas.close()

    def _close_all(self) -> None:
        self._close_display()
        while self._windows:
            self._windows.popitem()[1].close()
        self._attributes.asked.clear()


def _hooked_window(base: Any, hooks: PygameWindows) -> Any:
    class Window(base):  # type: ignore[misc]
        def __init__(self, *arguments: Any, opengl: bool = False, **keywords: Any) -> None:
            def create(opengl: bool) -> None:
                base.__init__(self, *arguments, opengl=opengl, **keywords)

            hooks._pygame.display.init()
            if not (opengl and hooks._attributes.desktop):
                create(opengl and hooks.real)
                return
            flush_current()
            native.release_current()
            hooks._open_window(create)
            hooks._windows[self] = hooks._new_canvas(lambda: self.size)

        def flip(self) -> None:
            if canvas := hooks._windows.get(self):
                canvas.end_frame()
            if hooks.real or not canvas:
                super().flip()

        def destroy(self) -> None:
            if canvas := hooks._windows.pop(self, None):
                canvas.close()
            super().destroy()

    Window.__doc__, Window.__module__, Window.__qualname__ = base.__doc__, base.__module__, base.__qualname__
    return Window
