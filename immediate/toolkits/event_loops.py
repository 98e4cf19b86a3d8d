"""What no vendor library can know: that an event loop has come round, and the frames of pygame without OpenGL."""

from __future__ import annotations

import os
from typing import Any

from immediate.binding.arguments import Array
from immediate.canvas.launch import launch
from immediate.toolkits.patching import Function, before, wrap

PYGAME_POLLS = "get poll wait pump peek clear"
GLFW_POLLS = "glfwPollEvents glfwWaitEvents glfwWaitEventsTimeout"


def _turn() -> None:
    launch.director.turn()


class _PlainDisplay:
    """pygame's display while it has no OpenGL, as in a game's menu."""

    def __init__(self, pygame: Any) -> None:
        self._pygame, self._opengl = pygame, False
        wrap(pygame.display, "set_mode", self._set_mode)
        wrap(pygame.display, "flip update", before(self._end_frame))

    def _set_mode(self, real: Function, size: Any = (0, 0), flags: int = 0, *others: Any, **keywords: Any) -> Any:
        display, self._opengl = self._pygame.display, bool(flags & self._pygame.OPENGL)
        if not self._opengl:
            display.init()
            if display.get_driver() == "x11":  # Or SDL shows a plain surface with old OpenGL of its own.
                os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
        return real(size, flags, *others, **keywords)

    def _end_frame(self) -> None:
        if not self.closed:
            launch.director.end_frame(self)

    @property
    def closed(self) -> bool:
        return self._opengl or self._pygame.display.get_surface() is None

    def read(self) -> Array:
        pixels: Array = self._pygame.surfarray.array3d(self._pygame.display.get_surface())
        return pixels.swapaxes(0, 1)


def hook_pygame(pygame: Any) -> None:
    _PlainDisplay(pygame)
    wrap(pygame.event, PYGAME_POLLS, before(_turn))


def hook_glfw(glfw: Any) -> None:
    # Old programs bring a module of their own with this name. In a headless run, passing time is a turn.
    if hasattr(glfw, "library") and not launch.headless:
        wrap(glfw.library.glfw, GLFW_POLLS, before(_turn))
