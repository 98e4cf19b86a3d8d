"""The few things that the vendor library cannot do for a toolkit's real window, since it never hears of them."""

from __future__ import annotations

import importlib
from typing import Any

from immediate.binding import boundary
from immediate.canvas import native
from immediate.canvas.base import roster
from immediate.canvas.native import CORE_VERSION
from immediate.canvas.owned import OwnedCanvas
from immediate.canvas.surface import catching_errors
from immediate.toolkits.patching import Function, before, wrap


def make_way() -> bool:
    """Release a context of the library's own, and say whether there was one. libglvnd would refuse to replace it."""
    if is_ours := isinstance(roster.current(), OwnedCanvas) and not native.acting.for_library:
        native.release_current()
    return is_ours


def hook_glfw(glfw: Any) -> None:
    def create(real: Function, *arguments: Any) -> Any:
        """glfw closes a window whose context is older than it asked for. Old drawing needs no more than 3.3."""
        if native.acting.for_library:
            return real(*arguments)
        with catching_errors(glfw) as errors:
            if handle := real(*arguments):
                return handle
        if any(code == glfw.VERSION_UNAVAILABLE for code, _ in errors):
            glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, CORE_VERSION[0])
            glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, CORE_VERSION[1])
        return real(*arguments)

    wrap(glfw.library.glfw, "glfwCreateWindow", create)
    wrap(glfw.library.glfw, "glfwMakeContextCurrent", before(make_way))


def hook_sdl2(video: Any) -> None:
    def make_current(real: Function, window: Any, context: Any) -> Any:
        if make_way():
            real(None, None)  # Or SDL would believe that the context is current still.
        return real(window, context)

    wrap(video, "SDL_GL_MakeCurrent", make_current)


def hook_qt(gui: Any) -> None:
    """Qt swaps in its main loop. That must return before the program can be told that the run is over."""
    if gui.__name__.endswith(".QtGui"):
        core = importlib.import_module(gui.__name__.replace("Gui", "Core"))
        boundary.loop_enders.append(core.QCoreApplication.exit)
