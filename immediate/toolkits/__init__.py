"""Hooks on the window toolkits, for what the vendor library cannot do or where there is none."""

from __future__ import annotations

import functools
import importlib
import os
from types import ModuleType
from typing import NamedTuple

from immediate.canvas.launch import launch
from immediate.importing import standard_modules_first
from immediate.toolkits.patching import when_imported
from immediate.vendor import setup as vendor


class _Hooks(NamedTuple):
    """Functions of this package that take the toolkit's module. Each is imported only when it is needed."""

    always: str = ""
    pretended: str = ""  # Windows with no display, for a headless run.
    hosted: str = ""  # A core context and a canvas for a real window, where no vendor library gives them.
    translated: str = ""  # For a real window, where it does.
    input: str = ""  # For a run that plays or records input, or sets the window's size.
    mark: str = ""  # An attribute of the real module, if old programs bring one of their own with the same name.


_HOOKS = {
    "glfw": _Hooks(
        "event_loops.hook_glfw",
        "pretended_glfw.hook",
        "hosted_glfw.hook",
        "beside_vendor.hook_glfw",
        "glfw_input.hook",
        mark="library",
    ),
    "pygame": _Hooks(
        "event_loops.hook_pygame", "pretended_pygame.hook", "hosted_pygame.hook", input="pygame_input.hook"
    ),
    "sdl2.video": _Hooks(hosted="hosted_sdl2.hook_video", translated="beside_vendor.hook_sdl2"),
    "sdl2": _Hooks(hosted="hosted_sdl2.hook_quit"),
    **{
        f"{binding}.{module}": _Hooks(hosted="qt.hook", translated="beside_vendor.hook_qt")
        for binding in ("PySide6", "PyQt6", "PySide2", "PyQt5")
        for module in ("QtGui", "QtWidgets", "QtOpenGL", "QtOpenGLWidgets")
    },
}


def _run_hooks(hooks: _Hooks, toolkit: ModuleType) -> None:
    if hooks.mark and not hasattr(toolkit, hooks.mark):
        return
    windows = (launch.headless and hooks.pretended) or (hooks.translated if vendor.active() else hooks.hosted)
    for name in filter(None, (windows, hooks.always, hooks.input if launch.feed else "")):
        module, function = name.split(".")
        with standard_modules_first():
            ours = importlib.import_module(f"{__name__}.{module}")
        getattr(ours, function)(toolkit)


@functools.cache
def install() -> None:
    """Hook the toolkits that are imported, and the others when they are. Calling it again does nothing."""
    if launch.headless:
        os.environ.setdefault("SDL_AUDIODRIVER", "dummy")
    for toolkit, hooks in _HOOKS.items():
        when_imported(toolkit, functools.partial(_run_hooks, hooks))
