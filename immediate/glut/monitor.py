"""The primary monitor's video modes, in the units of GLUT's windows."""

from __future__ import annotations

from typing import Any

from immediate.canvas.surface import start_glfw
from immediate.glut.wayland_limits import is_wayland


def present_mode() -> Any:
    """On Wayland, glfw gives the mode in the screen's own pixels, and each of a window's covers several of those."""
    glfw = start_glfw()
    monitor = glfw.get_primary_monitor()
    mode = glfw.get_video_mode(monitor)
    if not is_wayland():
        return mode
    scales = glfw.get_monitor_content_scale(monitor)
    return mode._replace(size=tuple(round(side / scale) for side, scale in zip(mode.size, scales, strict=True)))


def possible_modes() -> list[Any]:
    """A program cannot change the mode on Wayland."""
    glfw = start_glfw()
    return [present_mode()] if is_wayland() else list(glfw.get_video_modes(glfw.get_primary_monitor()))
