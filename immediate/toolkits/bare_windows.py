"""Hand a pretended window to modern code, which calls the driver itself and draws into framebuffer 0.

A pretended window's canvas has a context to itself, and no such framebuffer. So when moderngl looks for the current
context, or the program asks glfw for a function's address, the window gets a new context with a pbuffer.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from immediate.binding.arguments import Array
from immediate.canvas import offscreen
from immediate.canvas.base import current_canvas
from immediate.canvas.hosted import Hosted, Measure, ToolkitCanvas, Unseen
from immediate.canvas.pbuffer import Pbuffer
from immediate.core.device.target import Visual
from immediate.toolkits.patching import Function, when_imported, wrap
from immediate.vendor.driver_picture import driver_picture


class Bare(Hosted):
    """Old calls only borrow its context, as they do on a canvas from `attach`."""

    def __init__(self, display: int, measure: Measure, visual: Visual, forward: bool) -> None:
        self._pbuffer = Pbuffer(display, measure(), visual, forward)
        super().__init__(measure, self._pbuffer.activate, borrowed=True)

    def _activate(self) -> None:
        """No toolkit moves this context to another thread, so it is done here. The driver refuses if it is held."""
        if not (self._gone or self._binding.is_current()):
            self._pbuffer.activate()
        super()._activate()

    def follow_window(self) -> None:
        if self.size != self._pbuffer.size:
            self.flush()
            self._pbuffer.resize(self.size)
            self._forget_binding()
            self._note_binding()

    def fill_viewport(self, part: tuple[int, int, int, int] | None = None) -> None:
        super().fill_viewport(part)
        self._activate()
        self._driver.glViewport(*(part or (0, 0, *self.size)))

    def read(self) -> Array:
        self.flush()
        self._activate()
        return driver_picture(self._driver, *self._pbuffer.size)

    def _release(self) -> None:
        try:
            super()._release()
        finally:
            self._pbuffer.release()


class Handover:
    """`replace` gives a window its new canvas in place of the old one. `forward` is as the program asked."""

    def __init__(self, canvas: Unseen, forward: bool, replace: Callable[[ToolkitCanvas], None]) -> None:
        self._canvas, self._forward, self._replace = canvas, forward, replace
        self._first_state = canvas._live().state.array.tobytes()

    def carry_out(self) -> None:
        """A window that old calls have used stays as it is, since what they did would be lost."""
        old = self._canvas
        old.flush()
        untouched = old._live().state.array.tobytes() == self._first_state and not old.stats.vertices
        if untouched and old._private and old._share_group.is_empty():
            settings = old._native.display, old._measure, old.visual, self._forward
            old.close()
            self._replace(Bare(*settings))


_offers: dict[object, Handover] = {}  # By canvas.


def offer(canvas: ToolkitCanvas, forward: bool, replace: Callable[[ToolkitCanvas], None]) -> None:
    """Let modern code have a new window, if it asks. Only EGL has the pbuffers."""
    if isinstance(canvas, Unseen) and offscreen.kind.name == "EGL":
        _watch_moderngl()
        for closed in [each for each, handover in _offers.items() if handover._canvas.closed]:
            del _offers[closed]
        _offers[canvas] = Handover(canvas, forward, replace)


def hand_over() -> None:
    if handover := _offers.pop(current_canvas(), None):
        handover.carry_out()


def _init_context(real: Function, loader: Any = None) -> Any:
    if loader is None:
        hand_over()
    return real(loader)


def _create_context(moderngl: Any, real: Function, require: int | None = None, *others: Any, **settings: Any) -> Any:
    """Only at its first call does moderngl look for an EGL context. Later ones look for GLX's."""
    if not (any(others) or any(settings.values())):
        hand_over()
        if isinstance(current_canvas(), Bare):
            moderngl._store.default_context = None
    return real(require, *others, **settings)


@functools.cache
def _watch_moderngl() -> None:
    def hook(moderngl: Any) -> None:
        wrap(moderngl, "init_context", _init_context)
        wrap(moderngl, "create_context", functools.partial(_create_context, moderngl))

    when_imported("moderngl", hook)
