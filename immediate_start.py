"""Give a Python child of `immediate run` the stand-in for PyOpenGL. `immediate_start.pth` calls `watch`.

This lies outside the package, since importing that loads numpy, which a child that never draws must not wait for.
"""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.machinery import ModuleSpec
    from types import ModuleType

# A toolkit may open its window before the program imports OpenGL. That needs the hooks if there is no
# vendor library, or if the run has an option such as --headless, and so a link to the command.
_TOOLKITS = "glfw pygame sdl2 PySide6.QtGui PyQt6.QtGui PySide2.QtGui PyQt5.QtGui".split()
_OTHERS = "pyglet wx tkinter gi".split()  # These have no hooks, but their timers need a headless run's clock.
_COMMANDS = ("immediate.cli", "immediate.diff")  # These decide for themselves.


def _install() -> None:
    import importlib.util

    package = importlib.util.find_spec("immediate")
    if not (package and package.origin):
        return
    # The program's folder is on the path by now, and a module in it may have the name of a standard one.
    file = os.path.join(os.path.dirname(package.origin), "importing.py")
    if (name := "immediate.importing") not in sys.modules:
        spec = importlib.util.spec_from_file_location(name, file)
        assert spec and spec.loader
        sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
    with sys.modules[name].standard_modules_first():
        importlib.import_module("immediate").install()


class Trigger:
    """Installs the stand-in at the first import that needs it."""

    def __init__(self, names: list[str]) -> None:
        self._names = names

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in self._names:
            return None
        self._names = []  # It stays on the list of finders, which Python is going through.
        if any(command in sys.modules for command in _COMMANDS):
            return None
        _install()
        specs = (finder.find_spec(name, path, target) for finder in sys.meta_path[:])
        return next(filter(None, specs), None)


def watch() -> None:
    in_c_program = sys.flags.isolated and not any(sys.orig_argv)  # The vendor library has started this Python.
    on_old_side = os.environ.get("IMMEDIATE_TRANSLATE") == "0"  # Of `immediate diff`.
    watching = any(isinstance(finder, Trigger) for finder in sys.meta_path)  # A venv reads its .pth files twice.
    if not (in_c_program or on_old_side or watching):
        translated = os.environ.get("__GLX_VENDOR_LIBRARY_NAME") == "immediate"
        toolkits = [] if translated and "IMMEDIATE_LINK" not in os.environ else _TOOLKITS
        timed = _OTHERS if "IMMEDIATE_CLOCK" in os.environ else []
        sys.meta_path.insert(0, Trigger(["OpenGL", "OpenGL_accelerate", *toolkits, *timed]))
