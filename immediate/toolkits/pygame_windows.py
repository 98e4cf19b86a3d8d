"""pygame and pygame-ce: the display, and pygame-ce's Window class."""

from __future__ import annotations

import os
from typing import Any

from immediate.binding.arguments import Array
from immediate.canvas import native
from immediate.canvas.hosted import Hosted, Measure, ToolkitCanvas
from immediate.canvas.launch import launch
from immediate.toolkits import sdl
from immediate.toolkits.patching import Function, before, wrap
from immediate.toolkits.pretence import pretence
from immediate.toolkits.pygame_time import use_virtual_clock


class _PlainDisplay:
    """A display without OpenGL, whose frames count too."""

    def __init__(self, pygame: Any) -> None:
        self._pygame = pygame

    @property
    def closed(self) -> bool:
        surface = self._pygame.display.get_surface()
        return surface is None or _hooks.canvas is not None

    def read(self) -> Array:
        pixels: Array = self._pygame.surfarray.array3d(self._pygame.display.get_surface())
        return pixels.swapaxes(0, 1)


class _Hooks:
    canvas: ToolkitCanvas | None = None  # The display's.

    def install(self, pygame: Any) -> None:
        self._pygame, display = pygame, pygame.display
        self._plain = _PlainDisplay(pygame)
        self._size = (0, 0)
        self.windows: dict[Any, ToolkitCanvas] = {}
        self.attributes = sdl.Attributes(display.gl_set_attribute)
        wrap(display, "gl_set_attribute", self._set_attribute)
        wrap(display, "set_mode", self._set_mode)
        wrap(display, "flip update", self._flip)
        wrap(display, "toggle_fullscreen", self._then_follow_size)
        wrap(pygame.event, "get poll wait pump peek clear", self._then_follow_size)
        for module in (pygame, display):
            wrap(module, "quit", before(self._close_all))
        if launch.headless:
            wrap(display, "gl_get_attribute", lambda real, attribute: self.attributes.asked.get(attribute, 0))

    def _set_attribute(self, real: Function, attribute: int, value: int) -> None:
        self.attributes.note(real, attribute, value)

    def prepare(self) -> None:
        """Get ready for SDL to make a context."""
        self._pygame.display.init()
        if not launch.headless:
            self.attributes.ask_for_core()

    def new_canvas(self, measure: Measure) -> ToolkitCanvas:
        return pretence.canvas(measure, self.attributes.visual()) if launch.headless else Hosted(measure)

    def _set_mode(self, real: Function, size: Any = (0, 0), flags: int = 0, *others: Any, **keywords: Any) -> Any:
        pygame = self._pygame
        if not (flags & pygame.OPENGL and self.attributes.desktop):
            self._close()
            pygame.display.init()
            if pygame.display.get_driver() == "x11":  # Or SDL shows a plain surface with old OpenGL of its own.
                os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
            return real(size, flags, *others, **keywords)
        if self.canvas:
            self.canvas.flush()
            self.canvas.make_current()
        else:
            native.release_current()
        self.prepare()
        if launch.headless:  # The dummy driver has no OpenGL and no vertical retrace.
            flags, others = flags & ~(pygame.OPENGL | pygame.SCALED), others[:2]
            keywords.pop("vsync", None)
        try:
            surface = real(size, flags, *others, **keywords)
        finally:
            if isinstance(self.canvas, Hosted) and not self.canvas.survived():
                self.canvas.abandon()
                self.canvas = None
        if self.canvas is None:
            self.canvas = self.new_canvas(pygame.display.get_window_size)
            self._size = self.canvas.size
        self._follow_size()
        return surface

    def _follow_size(self) -> None:
        """pygame sets the driver's viewport when the window's size changes."""
        if self.canvas and not self.canvas.closed and (size := self._pygame.display.get_window_size()) != self._size:
            self._size = size
            self.canvas.follow_window()
            self.canvas.fill_viewport()

    def _then_follow_size(self, real: Function, *arguments: Any, **keywords: Any) -> Any:
        result = real(*arguments, **keywords)
        launch.director.turn()
        self._follow_size()
        for canvas in self.windows.values() if launch.headless else ():
            canvas.follow_window()
        return result

    def _flip(self, real: Function, *arguments: Any, **keywords: Any) -> None:
        if self.canvas:
            self.canvas.end_frame()
        elif not self._plain.closed:
            launch.director.end_frame(self._plain)
        real(*arguments, **keywords)

    def _close(self) -> None:
        canvas, self.canvas = self.canvas, None
        if canvas:
            canvas.close()

    def _close_all(self) -> None:
        self._close()
        while self.windows:
            self.windows.popitem()[1].close()
        self.attributes.asked.clear()


_hooks = _Hooks()


def _hooked_window(base: Any) -> Any:
    class Window(base):  # type: ignore[misc]
        def __init__(self, *arguments: Any, opengl: bool = False, **keywords: Any) -> None:
            hosted = opengl and _hooks.attributes.desktop
            if hosted:
                native.release_current()
                _hooks.prepare()
            super().__init__(*arguments, opengl=opengl and not launch.headless, **keywords)
            if hosted:
                _hooks.windows[self] = _hooks.new_canvas(lambda: self.size)

        def flip(self) -> None:
            if canvas := _hooks.windows.get(self):
                canvas.end_frame()
            if not (canvas and launch.headless):
                super().flip()

        def destroy(self) -> None:
            if canvas := _hooks.windows.pop(self, None):
                canvas.close()
            super().destroy()

    Window.__doc__, Window.__module__, Window.__qualname__ = base.__doc__, base.__module__, base.__qualname__
    return Window


def hook(pygame: Any) -> None:
    if launch.headless:
        use_virtual_clock(pygame)
    _hooks.install(pygame)
    if hasattr(pygame, "Window"):
        pygame.Window = pygame.window.Window = _hooked_window(pygame.Window)
