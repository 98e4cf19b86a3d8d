"""Gives each real OpenGL window of pygame's a core context and a canvas."""

from __future__ import annotations

import ctypes
import functools
import sys
from typing import Any

from immediate.canvas.hosted import Hosted, Measure, ToolkitCanvas
from immediate.toolkits.patching import Function
from immediate.toolkits.pygame_windows import PygameWindows


class _HostedWindows(PygameWindows):
    def _open_display(self, real: Function, size: Any, flags: int, *others: Any, **keywords: Any) -> Any:
        try:
            return self._attributes.with_core(lambda: real(size, flags, *others, **keywords), self._pygame.error)
        finally:
            if isinstance(self._canvas, Hosted) and not self._canvas.survived():
                self._canvas.abandon()
                self._canvas = None

    def _open_window(self, create: Function) -> None:
        self._attributes.with_core(lambda: create(True) or True, self._pygame.error)

    @functools.cached_property
    def _sdl(self) -> ctypes.CDLL:
        """pygame's own copy. Except on Windows, a library's handle also finds the functions of those that it needs."""
        library = ctypes.CDLL("SDL2.dll" if sys.platform == "win32" else self._pygame.window.__file__)
        library.SDL_GetWindowFromID.restype = ctypes.c_void_p
        return library

    def _measure(self, window: Any) -> tuple[int, int]:
        """With `allow_high_dpi`, a Window has more pixels than its `size` on Wayland and macOS. Only SDL knows."""
        if self._pygame.get_sdl_version()[0] != 2:
            return super()._measure(window)
        handle, width, height = self._sdl.SDL_GetWindowFromID(window.id), ctypes.c_int(), ctypes.c_int()
        self._sdl.SDL_GL_GetDrawableSize(ctypes.c_void_p(handle), ctypes.byref(width), ctypes.byref(height))
        return width.value, height.value

    def _make_canvas(self, measure: Measure, share: ToolkitCanvas | None) -> ToolkitCanvas:
        return Hosted(measure, group=share._group if share else None)


def hook(pygame: Any) -> None:
    _HostedWindows(pygame)
