"""What Wayland keeps from a program, and X11, Windows and macOS do not."""

from __future__ import annotations

from immediate.canvas.glfw_library import USE_XWAYLAND, on_wayland
from immediate.canvas.surface import start_glfw
from immediate.glu.complaints import complain
from immediate.glut.session import session

NO_PLACE = "does not tell a program where its window is"
NO_MOVING = "does not let a program place its window"


def is_wayland() -> bool:
    return on_wayland(start_glfw())


def wayland_refuses(call: str, cause: str) -> bool:
    """Say whether this is Wayland. If so, warn that the call cannot do its job, unless that has been said."""
    if (refuses := is_wayland()) and call not in session.refused:
        session.refused.add(call)
        complain(call, f"Wayland {cause}; {USE_XWAYLAND}")
    return refuses
