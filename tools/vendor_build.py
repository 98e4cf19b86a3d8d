"""Build the plain C libraries of immediate/vendor, which the system's loader opens and Python does not import."""

from __future__ import annotations

import sys
import threading
from pathlib import Path
from typing import Any

import stamps
from setuptools import Extension

ROOT = Path(__file__).resolve().parent.parent
_VENDOR = (
    "vendor/dispatch.c",
    "vendor/interpreter.c",
    "vendor/x_server.c",
    "vendor/vendor.h",
    "generated/vendor_entries.h",
)
# Each library's name, and its files below immediate/. One copy of the vendor library serves one real vendor.
LIBRARIES: dict[str, tuple[str, ...]]
LIBRARIES = dict.fromkeys(("libGLX_immediate", "libEGL_immediate_0", "libEGL_immediate_1"), _VENDOR)
LIBRARIES["libimmediate_clock"] = ("run/clock.c",)
SUFFIX = ".so.0"  # libglvnd insists on it.
# An entry must end in a jump, so that the stack shows who called it. The rest of -O2 would only slow the build.
FLAGS = ["-O1", "-foptimize-sibling-calls", "-g0", "-fvisibility=hidden"]

_lock = threading.Lock()
_objects: dict[str, list[str]] = {}  # By digest.


class PlainLibrary(Extension):  # type: ignore[misc]
    """It is optional: without it, only calls from Python are translated."""

    def __init__(self, name: str) -> None:
        paths = [f"immediate/{file}" for file in LIBRARIES[name]]
        texts = ((ROOT / path).read_text(encoding="utf-8") for path in (*paths, __file__))
        self.digest = stamps.digest(*texts, sys.implementation.cache_tag)  # Its name does not say which Python it fits.
        super().__init__(f"immediate.vendor.{name}", [path for path in paths if path.endswith(".c")], optional=True)

    def build(self, command: Any) -> None:
        output, compiler = Path(command.get_ext_fullpath(self.name)), command.compiler
        with _lock:  # The copies share one compilation.
            if self.digest not in _objects:
                stamp = Path(command.build_temp, f"stamp_{self.digest[:8]}.c")
                stamp.write_text(f'__attribute__((used)) static const char stamp[] = "{stamps.stamp(self.digest)}";\n')
                sources = [*self.sources, str(stamp)]
                _objects[self.digest] = compiler.compile(sources, command.build_temp, extra_postargs=FLAGS)
        # libglvnd closes its vendors at exit, while the program's threads may still be in them.
        options = [f"-Wl,-soname,{output.name}", "-Wl,-z,nodelete"]
        compiler.link_shared_object(
            _objects[self.digest], str(output), libraries=["dl", "pthread"], extra_postargs=options
        )
