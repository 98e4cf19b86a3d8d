"""Gives each context of PySDL2's a core profile and a canvas.

`sdl2.video` is hooked before `sdl2` and `sdl2.ext` take their functions from it.
"""

from __future__ import annotations

import ctypes
import sys
from dataclasses import dataclass
from typing import Any

from immediate.canvas import native
from immediate.canvas.hosted import Hosted, flush_current
from immediate.toolkits import sdl
from immediate.toolkits.patching import Function, before, wrap

_HOOKED = "SDL_GL_SetAttribute SDL_GL_CreateContext SDL_GL_MakeCurrent SDL_GL_SwapWindow"
_HOOKED += " SDL_GL_DeleteContext SDL_DestroyWindow"


def address_of(value: Any) -> int:
    """PySDL2 takes a window as a pointer or as the structure, and a context as a number or a pointer."""
    if isinstance(value, ctypes.Structure | ctypes.c_void_p) and type(value) is not ctypes.c_void_p:
        return ctypes.addressof(value)
    return ctypes.cast(value, ctypes.c_void_p).value or 0


@dataclass
class _Context:
    window: Any  # The one that it draws in now, or None once that is destroyed.
    canvas: Hosted | None = None


_contexts: dict[int, _Context] = {}


class _Hooks:
    def __init__(self, video: Any) -> None:
        self._video = video
        self._attributes = sdl.Attributes(video.SDL_GL_SetAttribute)
        self._enter = video.SDL_GL_MakeCurrent
        wrappers: list[Function] = [self._attributes.note, self._create_context]
        wrappers += [self._make_current, self._swap, self._delete_context, self._destroy_window]
        for name, wrapper in zip(_HOOKED.split(), wrappers, strict=True):
            wrap(video, name, wrapper)

    def _create_context(self, real: Function, window: Any) -> Any:
        if not self._attributes.desktop:
            return real(window)
        partner = _contexts.get(address_of(self._video.SDL_GL_GetCurrentContext()))
        group = partner.canvas._group if self._attributes.shares and partner and partner.canvas else None
        flush_current()
        native.release_current()
        if handle := self._attributes.with_core(lambda: real(window)):
            context = _contexts[address_of(handle)] = _Context(window)

            def measure() -> tuple[int, int]:
                width, height = ctypes.c_int(), ctypes.c_int()
                self._video.SDL_GL_GetDrawableSize(context.window, width, height)
                return width.value, height.value

            context.canvas = Hosted(
                measure, lambda: context.window and self._enter(context.window, handle), group=group
            )
        return handle

    def _make_current(self, real: Function, window: Any, context: Any) -> int:
        flush_current()
        native.release_current()
        real(None, None)  # Or SDL would believe that the context is current still.
        result: int = real(window, context)
        if result == 0 and (known := _contexts.get(address_of(context))) and known.canvas:
            known.window = window
            known.canvas.take_over()
        return result

    def _drawing_in(self, window: Any) -> list[_Context]:
        return [context for context in _contexts.values() if address_of(context.window) == address_of(window)]

    def _swap(self, real: Function, window: Any) -> None:
        for context in self._drawing_in(window):
            if context.canvas:
                context.canvas.end_frame()
        real(window)

    def _delete_context(self, real: Function, context: Any) -> None:
        _close(address_of(context))
        real(context)

    def _destroy_window(self, real: Function, window: Any) -> None:
        for context in self._drawing_in(window):
            if context.canvas:
                context.canvas.lose_window()
            context.window = None
        real(window)


def _close(address: int) -> None:
    if (context := _contexts.pop(address, None)) and context.canvas:
        context.canvas.close()


def _close_all() -> None:
    for address in list(_contexts):
        _close(address)


def hook_video(video: Any) -> None:
    _Hooks(video)


def hook_quit(sdl2: Any) -> None:
    wrap(sdl2, "SDL_Quit", before(_close_all))
    # In case the package was imported before the hooks were installed.
    vars(sdl2).update({name: getattr(sys.modules["sdl2.video"], name) for name in _HOOKED.split()})
