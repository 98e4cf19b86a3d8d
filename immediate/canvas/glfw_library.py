"""Load the build of glfw that suits the display, and say what its version lacks."""

from __future__ import annotations

import os
import sys
from typing import Any

from immediate.errors import CanvasError
from immediate.importing import standard_modules_first

USE_XWAYLAND = "to run on XWayland instead, set XDG_SESSION_TYPE=x11"
_BUILD = "PYGLFW_LIBRARY_VARIANT"


def _only_display() -> str | None:
    """Return "wayland" or "x11" if the environment names a display of that kind and none of the other."""
    wayland, x11 = os.environ.get("WAYLAND_DISPLAY") or os.environ.get("WAYLAND_SOCKET"), os.environ.get("DISPLAY")
    return None if bool(wayland) == bool(x11) else "wayland" if wayland else "x11"


def load_glfw() -> Any:
    """Its wheel has a build for X11 and one for Wayland, and by itself chooses by XDG_SESSION_TYPE alone."""
    build = None if "glfw" in sys.modules or _BUILD in os.environ else _only_display()
    try:
        if build:
            os.environ[_BUILD] = build
        with standard_modules_first():
            import glfw  # Loads a native library, which programs with no window should not need.
    except ImportError as error:
        raise CanvasError(f"glfw could not be loaded ({error}); install it with `apt install libglfw3`") from None
    finally:
        if build:
            del os.environ[_BUILD]  # A child process may be given another display.
    return glfw


def is_current_version(glfw: Any) -> bool:
    """Say whether this is GLFW 3.4 or later. With no wheel, the package loads the system's, which may be older."""
    return tuple(glfw.get_version()) >= (3, 4) and hasattr(glfw, "PLATFORM_NULL")


def ask_for_no_display(glfw: Any) -> None:
    """Have `glfw.init` start the platform whose windows are only pretended."""
    if not is_current_version(glfw):
        raise CanvasError(
            f"--headless needs GLFW 3.4 to simulate a window, but the glfw package {glfw.__version__} has loaded GLFW "
            f"{'.'.join(map(str, glfw.get_version()))}; run `pip install --upgrade glfw`, "
            "or name a newer library in PYGLFW_LIBRARY"
        )
    glfw.init_hint(glfw.PLATFORM, glfw.PLATFORM_NULL)


def wrong_build(glfw: Any) -> str | None:
    """Say what to do if the loaded build cannot speak to the only display that there is."""
    kind = _only_display() if sys.platform == "linux" else None
    if kind is None or kind in glfw.get_version_string().decode().lower().split():
        return None
    if library := os.environ.get("PYGLFW_LIBRARY"):  # imgui-bundle sets it, to a build that has only X11.
        return f"{library}, the GLFW that PYGLFW_LIBRARY names, cannot use {kind}, the only display here"
    return f"this build of GLFW cannot use {kind}, the only display here; set {_BUILD}={kind} before glfw is imported"


def on_wayland(glfw: Any) -> bool:
    """glfw must have been started. Before 3.4, a build has only one platform."""
    if is_current_version(glfw):
        return bool(glfw.get_platform() == glfw.PLATFORM_WAYLAND)
    return b"Wayland" in glfw.get_version_string()
