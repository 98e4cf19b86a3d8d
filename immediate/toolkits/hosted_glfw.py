"""Gives each real window of glfw's a context of ours and a canvas."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from immediate.canvas import native
from immediate.canvas.base import roster
from immediate.canvas.hosted import Hosted, ToolkitCanvas
from immediate.canvas.owned import OwnedCanvas
from immediate.canvas.surface import catching_errors, context_hints
from immediate.toolkits.glfw_windows import GlfwWindow, GlfwWindows


class _HostedWindows(GlfwWindows):
    def _open(self, create: Callable[[Any], Any], share: Any) -> Any:
        glfw, asked = self._glfw, self._hints.get
        version = asked(glfw.CONTEXT_VERSION_MAJOR, 1), asked(glfw.CONTEXT_VERSION_MINOR, 0)
        if native.is_newer_core(version, asked(glfw.OPENGL_PROFILE) == glfw.OPENGL_CORE_PROFILE):
            with catching_errors(glfw):
                if handle := create(share):
                    return handle
        *first, last = context_hints(glfw)
        for hints in first:
            with catching_errors(glfw):
                if handle := self._with_hints(hints, lambda: create(share)):
                    return handle
        return self._with_hints(last, lambda: create(share))

    def _enter(self, window: GlfwWindow, share: ToolkitCanvas | None = None) -> None:
        enter = functools.partial(self._real_make_current, window.handle)
        if window is self._current and not isinstance(roster.current(), OwnedCanvas | None):
            enter()  # A canvas that the program attached to this context stays current.
            return
        native.release_current()
        enter()
        if isinstance(window.canvas, Hosted):
            window.canvas.take_over()
        else:
            measure = functools.partial(self._measure, window)
            window.canvas = Hosted(measure, enter, group=share._group if share else None)


def hook(glfw: Any) -> None:
    _HostedWindows(glfw)
