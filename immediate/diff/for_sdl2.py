"""PySDL2 with pretended windows and the virtual clock, for both sides."""

from __future__ import annotations

import ctypes
import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NoReturn

from immediate.canvas import native
from immediate.canvas.hosted import ToolkitCanvas, flush_current
from immediate.canvas.launch import launch
from immediate.generated import constants as gl
from immediate.toolkits import sdl
from immediate.toolkits.hosted_sdl2 import address_of
from immediate.toolkits.patching import Function, before, wrap
from immediate.toolkits.pretence import pretence
from immediate.toolkits.pygame_time import get_ticks, wait

_COUNTS_IN_A_SECOND = 10**9


@dataclass
class _Context:
    window: Any
    canvas: ToolkitCanvas


class _Hooks:
    def __init__(self, sdl2: Any, refuse: Callable[[str], NoReturn]) -> None:
        self._sdl2, self._refuse = sdl2, refuse
        self._attributes = sdl.Attributes(sdl2.SDL_GL_SetAttribute)
        self._contexts: dict[int, _Context] = {}
        self._made = self._current = 0
        self._poll = sdl2.SDL_PollEvent
        self._wrap(
            sdl2.video,
            SDL_GL_SetAttribute=self._attributes.note,
            SDL_GL_GetAttribute=self._get_attribute,
            SDL_CreateWindow=self._create_window,
            SDL_DestroyWindow=self._destroy_window,
            SDL_SetWindowSize=self._resize,
            SDL_SetWindowFullscreen=self._resize,
            SDL_GL_CreateContext=self._create_context,
            SDL_GL_MakeCurrent=self._make_current,
            SDL_GL_GetCurrentContext=lambda real: self._current or None,
            SDL_GL_GetCurrentWindow=self._current_window,
            SDL_GL_DeleteContext=lambda real, context: self._close(address_of(context)),
            SDL_GL_SwapWindow=self._swap,
            SDL_GL_SetSwapInterval=lambda real, interval: 0,
            SDL_GL_ExtensionSupported=lambda real, name: name in pretence.gl.glGetString(gl.GL_EXTENSIONS).split(),
        )
        self._wrap(
            sdl2.timer,
            SDL_GetTicks=lambda real: get_ticks(),
            SDL_GetTicks64=lambda real: get_ticks(),
            SDL_GetPerformanceCounter=lambda real: round(launch.director.now() * _COUNTS_IN_A_SECOND),
            SDL_GetPerformanceFrequency=lambda real: _COUNTS_IN_A_SECOND,
            SDL_Delay=lambda real, milliseconds: wait(milliseconds),
            SDL_AddTimer=lambda *arguments: refuse(
                "diff does not support SDL_AddTimer, whose thread cannot follow the virtual clock"
            ),
        )
        polling = before(lambda: launch.director.pass_time(0))
        self._wrap(sdl2.events, SDL_PollEvent=polling, SDL_PumpEvents=polling)
        self._wrap(sdl2.events, SDL_WaitEvent=self._wait, SDL_WaitEventTimeout=self._wait)
        wrap(sdl2, "SDL_Quit", before(self._close_all))

    def _wrap(self, module: Any, **wrappers: Function) -> None:
        for name, wrapper in wrappers.items():
            wrap(module, name, wrapper)
            setattr(self._sdl2, name, getattr(module, name))

    def _get_attribute(self, real: Function, attribute: int, value: Any) -> int:
        pointer = ctypes.byref(value) if isinstance(value, ctypes.c_int) else value
        ctypes.cast(pointer, ctypes.POINTER(ctypes.c_int))[0] = self._attributes.asked.get(attribute, 0)
        return 0

    def _create_window(self, real: Function, title: bytes, x: int, y: int, w: int, h: int, flags: int) -> Any:
        return real(title, x, y, w, h, flags & ~self._sdl2.SDL_WINDOW_OPENGL)  # The dummy driver has no OpenGL.

    def _create_context(self, real: Function, window: Any) -> int:
        if not self._attributes.desktop:
            self._refuse("the program asks for OpenGL ES, and diff compares desktop OpenGL")

        def measure() -> tuple[int, int]:
            width, height = ctypes.c_int(), ctypes.c_int()
            self._sdl2.SDL_GetWindowSize(window, width, height)
            return width.value, height.value

        flush_current()
        partner = self._contexts.get(self._current) if self._attributes.shares else None
        share = partner.canvas if partner else None
        self._made = self._current = self._made + 1
        self._contexts[self._made] = _Context(window, pretence.canvas(measure, self._attributes.visual(), share))
        return self._made

    def _make_current(self, real: Function, window: Any, context: Any) -> int:
        self._current = address_of(context)
        if known := self._contexts.get(self._current):
            if address_of(window) != address_of(known.window):
                self._refuse("diff does not support using one SDL context in several windows")
            known.canvas.make_current()
        else:
            flush_current()
            native.release_current()
        return 0

    def _current_window(self, real: Function) -> Any:
        return self._contexts[self._current].window if self._current in self._contexts else real()

    def _in(self, window: Any) -> dict[int, ToolkitCanvas]:
        contexts = self._contexts.items()
        return {number: each.canvas for number, each in contexts if address_of(each.window) == address_of(window)}

    def _swap(self, real: Function, window: Any) -> None:
        for canvas in self._in(window).values():
            canvas.end_frame()

    def _resize(self, real: Function, window: Any, *arguments: Any) -> Any:
        result = real(window, *arguments)
        for canvas in self._in(window).values():
            canvas.follow_window()
        return result

    def _wait(self, real: Function, event: Any, milliseconds: int = -1) -> int:
        if not (found := int(self._poll(event))):
            launch.director.pass_time(math.inf if milliseconds < 0 else milliseconds / 1000)
        return found

    def _close(self, number: int) -> None:
        if context := self._contexts.pop(number, None):
            context.canvas.close()

    def _close_all(self) -> None:
        for number in list(self._contexts):
            self._close(number)

    def _destroy_window(self, real: Function, window: Any) -> None:
        for number in self._in(window):
            self._close(number)
        real(window)


def hook(refuse: Callable[[str], NoReturn], sdl2: Any) -> None:
    os.environ["SDL_VIDEODRIVER"] = "dummy"
    _Hooks(sdl2, refuse)
