"""Open a context for each implementation that the benchmark compares. Imports wait until they can be timed."""

from __future__ import annotations

import ctypes
import importlib
from typing import Any

SIDE = 512
_alive: list[Any] = []


def open_pbuffer(side: int) -> tuple[Any, Any, Any]:
    """Return an EGL display, configuration and surface for PyOpenGL, whose error checks must have been chosen."""
    errors = vars(importlib.import_module("OpenGL.raw.EGL._errors"))
    errors.setdefault("_error_checker", None)  # With checks off, PyOpenGL 3 forgets to define this.
    from OpenGL import EGL

    def listed(*values: int) -> Any:
        return (EGL.EGLint * (len(values) + 1))(*values, EGL.EGL_NONE)

    display, config = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY), EGL.EGLConfig()
    EGL.eglInitialize(display, None, None)
    EGL.eglBindAPI(EGL.EGL_OPENGL_API)
    bits = (EGL.EGL_RED_SIZE, 8, EGL.EGL_ALPHA_SIZE, 8, EGL.EGL_DEPTH_SIZE, 24, EGL.EGL_STENCIL_SIZE, 8)
    wanted = listed(EGL.EGL_SURFACE_TYPE, EGL.EGL_PBUFFER_BIT, EGL.EGL_RENDERABLE_TYPE, EGL.EGL_OPENGL_BIT, *bits)
    EGL.eglChooseConfig(display, wanted, ctypes.pointer(config), 1, ctypes.pointer(EGL.EGLint()))
    surface = EGL.eglCreatePbufferSurface(display, config, listed(EGL.EGL_WIDTH, side, EGL.EGL_HEIGHT, side))
    return display, config, surface


def _pyopengl(window: bool) -> dict[str, Any]:
    import OpenGL

    OpenGL.ERROR_CHECKING = OpenGL.__version__.startswith("3")  # Version 3 as it comes, and version 4 at its fastest.
    if window:
        import glfw

        glfw.init()
        glfw.make_context_current(glfw.create_window(SIDE, SIDE, "PyOpenGL", None, None))
    else:
        display, config, surface = open_pbuffer(SIDE)
        from OpenGL import EGL

        EGL.eglMakeCurrent(display, surface, surface, EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, None))
    from OpenGL import GL

    return dict(vars(GL))


def open_context(implementation: str, window: bool) -> dict[str, Any]:
    """Return the functions and constants of "immediate", of "limit", or of the PyOpenGL that is first on the path."""
    if implementation not in ("immediate", "limit"):
        return _pyopengl(window)
    import immediate
    from immediate import gl

    if implementation == "limit":
        idle = importlib.import_module("idle").idle
        return {name: idle if name.startswith("gl") else value for name, value in vars(gl).items()}
    _alive.append(immediate.window(SIDE, SIDE, "immediate") if window else immediate.headless(SIDE, SIDE))
    return vars(gl)
