"""A canvas that has a native context to itself, and draws into a target of its own."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import moderngl

from immediate.backend.backend import Backend
from immediate.backend.target import Visual
from immediate.canvas.base import Canvas, ErrorMode
from immediate.canvas.threads import roster


class _Loader:
    """What moderngl needs to adopt a context that it did not make."""

    def __init__(self, load: Callable[[str], int | None]) -> None:
        self.load_opengl_function = self.load = lambda name: load(name) or 0

    def release(self) -> None:
        """The context's maker destroys it."""


def adopt_current_context(load: Callable[[str], int | None]) -> moderngl.Context:
    """Wrap the current context for moderngl, without making it what moderngl.get_context() returns."""
    library: Any = moderngl
    with roster.lock:
        default = library._store.default_context
        try:
            context: moderngl.Context = library.create_context(standalone=True, context=_Loader(load))
        finally:
            library._store.default_context = default
    return context


class OwnedCanvas(Canvas):
    """`undo` holds what destroys the native context, which must be current. The canvas takes it over on success."""

    _settles_for_fewer_samples = False

    def __init__(
        self,
        undo: ExitStack,
        load: Callable[[str], int | None],
        activate: Callable[[], None],
        size: tuple[int, int],
        errors: ErrorMode,
        visual: Visual,
    ) -> None:
        wrapper = adopt_current_context(load)
        undo.callback(wrapper.release)
        backend = Backend(wrapper, activate)
        if self._settles_for_fewer_samples:
            visual = visual._replace(samples=min(visual.samples, wrapper.max_samples))
        backend.framebuffer.double = visual.double
        backend.framebuffer.allocate(*size, visual)
        self.visual = visual
        super().__init__(backend, *size, errors)
        self._undo = undo.pop_all()

    def _resize(self, width: int, height: int) -> None:
        self.flush()
        self._backend.framebuffer.allocate(width, height, self.visual)
        self._size = (width, height)

    def _release(self) -> None:
        with self._undo:
            super()._release()
