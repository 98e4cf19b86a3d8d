"""What the off-screen contexts of WGL and CGL have in common: each is a binding that the library made."""

from __future__ import annotations

import abc
import ctypes

from immediate.canvas import native
from immediate.errors import CanvasError
from immediate.generated.constants import GL_RENDERER

_existing: set[native.Binding] = set()


def leave_thread() -> None:
    """Let go of this thread's context if it was made here, so that another thread can have it."""
    if native.current_binding() in _existing:
        native.release_current()


class BoundContext(abc.ABC):
    """Takes over a new context, and makes it current."""

    def __init__(self, display: int, binding: native.Binding) -> None:
        self.display, self._binding = display, binding
        try:
            self.activate()
        except CanvasError:
            self._destroy()
            raise
        _existing.add(binding)
        get_string = ctypes.CFUNCTYPE(ctypes.c_char_p, ctypes.c_uint)(native.current_loader()("glGetString") or 0)
        self.renderer: str = get_string(GL_RENDERER).decode(errors="replace")

    @abc.abstractmethod
    def _destroy(self) -> None:
        """Delete the context, which is not current."""

    def activate(self) -> None:
        if not self._binding.is_current():
            native.release_current()
            if not self._binding.bind():
                raise CanvasError("the canvas's context could not be made current; is another thread using it?")

    def release(self) -> None:
        if self._binding.is_current():
            native.release_current()
        _existing.discard(self._binding)
        self._destroy()
