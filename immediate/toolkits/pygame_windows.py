"""The OpenGL windows of pygame and pygame-ce, real or pretended: the display, and pygame-ce's Window class."""

from __future__ import annotations

import abc
import os
from typing import Any

from immediate.canvas import native
from immediate.canvas.base import current_canvas
from immediate.canvas.hosted import Measure, ToolkitCanvas, flush_current
from immediate.toolkits import sdl
from immediate.toolkits.event_loops import PYGAME_POLLS
from immediate.toolkits.patching import Function, before, wrap, wrap_methods
from immediate.toolkits.pygame_viewports import Viewport

# The methods of Window in which its size may change at once. `size` and `minimum_size` are set as attributes.
_RESIZING = "__setattr__ set_fullscreen set_windowed maximize restore show"


class PygameWindows(abc.ABC):
    real = True  # Whether SDL makes the contexts.

    def __init__(self, pygame: Any) -> None:
        self._pygame, display = pygame, pygame.display
        self._canvas: ToolkitCanvas | None = None  # The display's.
        self._newest: ToolkitCanvas | None = None  # Its context is the one that SDL holds to be current.
        self._viewport: Viewport | None = None  # The display's.
        self._windows: dict[Any, Viewport] = {}
        self._attributes = sdl.Attributes(display.gl_set_attribute)
        wrap(display, "gl_set_attribute", self._attributes.note)
        wrap(display, "set_mode", self._set_mode)
        wrap(display, "flip update", before(self._end_frame))
        wrap(display, "toggle_fullscreen", self._toggle_fullscreen)
        wrap(pygame.event, PYGAME_POLLS, self._then_follow_sizes)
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

    def _measure(self, window: Any) -> tuple[int, int]:
        """Return the size of a Window in pixels."""
        width, height = window.size
        return width, height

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
        if self._canvas is None or self._viewport is None:
            self._canvas = self._new_canvas(pygame.display.get_window_size)
            self._viewport = Viewport(self._canvas, pygame.display.get_window_size)
        scaled = flags & pygame.SCALED or "PYGAME_FORCE_SCALE" in os.environ
        self._viewport.picture = pygame.Rect((0, 0), size).size if scaled else (0, 0)
        self._viewport.follows = bool(flags & pygame.RESIZABLE)
        self._viewport.follow_window()
        return surface

    def _end_frame(self) -> None:
        if self._canvas:
            self._canvas.end_frame()

    def _toggle_fullscreen(self, real: Function) -> Any:
        if self._viewport:
            self._viewport.refit()
        return self._then_follow_sizes(real)

    def _then_follow_sizes(self, real: Function, /, *arguments: Any, **keywords: Any) -> Any:
        """To set the viewport of a window that has a new size, pygame makes its context current, and leaves it so."""
        binding = native.current_binding() if self._windows else None
        result = real(*arguments, **keywords)
        if binding in native.displaced and not binding.is_current():
            native.displaced[binding] = True
        for viewport in filter(None, (self._viewport, *self._windows.values())):
            if viewport.follow_window() and isinstance(current_canvas(), ToolkitCanvas):
                viewport.canvas.make_current()
        return result

    def _close_display(self) -> None:
        canvas, self._canvas, self._viewport = self._canvas, None, None
        if canvas:
            canvas.close()

    def _close_all(self) -> None:
        self._close_display()
        while self._windows:
            self._windows.popitem()[1].canvas.close()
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
            hooks._windows[self] = Viewport(hooks._new_canvas(lambda: hooks._measure(self)), lambda: self.size)

        def flip(self) -> None:
            if viewport := hooks._windows.get(self):
                viewport.canvas.end_frame()
            if hooks.real or not viewport:
                super().flip()

        def destroy(self) -> None:
            if viewport := hooks._windows.pop(self, None):
                viewport.canvas.close()
            super().destroy()

    wrap_methods(Window, _RESIZING, hooks._then_follow_sizes)
    Window.__doc__, Window.__module__, Window.__qualname__ = base.__doc__, base.__module__, base.__qualname__
    return Window
