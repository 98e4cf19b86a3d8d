"""Answer imports of `OpenGL` and its submodules."""

from __future__ import annotations

import contextlib
import functools
import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

from immediate.errors import leniency
from immediate.importing import standard_modules_first
from immediate.pyopengl import flags, no_canvas
from immediate.pyopengl.blanks import blank_result


def _submodule(package: str, name: str) -> object:
    """PyOpenGL's modules import one another, so programs reach some that they never imported themselves."""
    if package == "OpenGL" and name in ("FormatHandler", "PlatformPlugin"):
        return getattr(importlib.import_module("OpenGL.plugins"), name)
    if not name.startswith("__"):
        with contextlib.suppress(ImportError):
            return importlib.import_module(f"{package}.{name}")
    raise AttributeError(f"module {package!r} has no attribute {name!r}")


class Finder(MetaPathFinder, Loader):
    """`immediate.pyopengl.modules` is imported on first use, so a program that never imports OpenGL does not wait."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        package, _, inner = name.partition(".")
        if package != "OpenGL" and name != "OpenGL_accelerate":
            return None
        if inner:
            with standard_modules_first():
                from immediate.pyopengl.modules import REFUSED, contents_of

            if not (contents_of(inner) or inner.removeprefix("raw.") in REFUSED):
                return None
        spec = ModuleSpec(name, self, origin=__file__, is_package=True)
        spec.has_location = True
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return flags.Root(spec.name) if spec.name == "OpenGL" else None

    def exec_module(self, module: ModuleType) -> None:
        inner = module.__name__.partition(".")[2]
        vars(module)["__getattr__"] = functools.partial(_submodule, module.__name__)
        if isinstance(module, flags.Root):
            flags.set_up(module)
        elif not inner:
            vars(module).update(__version__=flags.VERSION)
        else:
            from immediate.pyopengl.modules import REFUSED, contents_of

            if not (contents := contents_of(inner)):
                reason = REFUSED[inner.removeprefix("raw.")]
                raise ImportError(f"immediate cannot offer {module.__name__}. {reason}", name=module.__name__)
            vars(module).update(contents())


def install() -> None:
    """Make `import OpenGL` give the stand-in, and let pass what PyOpenGL lets pass. Calling it again does nothing."""
    if any(isinstance(finder, Finder) for finder in sys.meta_path):
        return
    if "OpenGL" in sys.modules:
        raise ImportError("PyOpenGL is imported already; call immediate.install() before the first `import OpenGL`")
    sys.meta_path.insert(0, Finder())
    leniency.on, leniency.needs_canvas, leniency.blank_result = True, False, blank_result
    leniency.without_canvas = no_canvas.call
