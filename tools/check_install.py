"""Check the installed package against the source tree that holds this file, and do the main job with it.

`dev.py wheel` and `dev.py installs` run this after each install, and cibuildwheel on each wheel.
"""

from __future__ import annotations

import argparse
import ctypes
import importlib.metadata
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import numpy as np
import stamps
from link import EXTENSION
from mesa_settings import CORE_ONLY
from PIL import Image

import immediate
from immediate.testing.pictures import compare
from immediate.vendor import setup as vendor

SOURCE = Path(__file__).resolve().parent.parent
INSTALLED = Path(immediate.__file__).resolve().parent
COMMAND = Path(sysconfig.get_path("scripts"), "immediate")
UNSHIPPED = {".c", ".h", ".pyc", ".pxd", ".so", ".pyd"}
ON_EGL = """\
#include "surface.h"
int main(void) {
    open_surface();
    glClearColor(0, 0, 1, 1), glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(1, 0, 0), left_half();
    swap(surface);
}
"""
MISTAKES = """\
import immediate
from immediate.gl import *
from immediate.glu import *
from immediate.glut import *
immediate.headless(64, 64).save(1)
glVertex3f(1, "2", 3)
gluPerspective(40)
glutSolidTeapot("large")
"""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise SystemExit(f"check_install: {fault}")


def output_of(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    require(done.returncode == 0, f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout


def check_contents(compiled: bool) -> None:
    require(INSTALLED.parent != SOURCE, "immediate comes from the checkout, not from an install")
    found = EXTENSION in sys.modules
    require(found == compiled, f"the hot path is {'compiled' if found else 'not compiled'}")
    require(not stamps.quick_extensions(), "the hot path is not optimised; unset IMMEDIATE_QUICK_BUILD")
    for source, installed in ((SOURCE / "immediate", INSTALLED), (SOURCE / "shaders", INSTALLED / "shaders")):
        files = [path.relative_to(source) for path in source.rglob("*") if path.is_file()]
        shipped = [path for path in files if UNSHIPPED.isdisjoint(path.suffixes)]
        missing = [str(path) for path in shipped if not (installed / path).exists()]
        require(not missing, f"these files of {source.name}/ are not shipped: {', '.join(missing)}")
    require((INSTALLED.parent / "immediate_start.pth").exists(), "Python children would not get the stand-in")
    require(importlib.metadata.entry_points(group="pytest11", name="immediate"), "pytest would not find the plugin")


def check_libraries() -> None:
    """A tool that repairs wheels may have renamed or rewritten them."""
    require(not vendor.missing(), vendor.missing())
    require((INSTALLED / "vendor/libimmediate_clock.so.0").exists(), "the virtual clock for C was not built")
    for path in (INSTALLED / "vendor").glob("*.so.0"):
        ctypes.CDLL(str(path))
        ctypes.CDLL(path.name)  # Found only by its soname, as `immediate.install` has libglvnd find it.


def require_picture(name: str, expected: np.typing.NDArray[np.uint8] | None = None) -> None:
    """With nothing else expected, it must be the picture of the same name in the docs."""
    expected = np.asarray(Image.open(SOURCE / "docs/images" / name)) if expected is None else expected
    verdict = compare(expected, np.asarray(Image.open(name)), speck=16)
    require(verdict.matches, f"{name} is not the right picture: {verdict.summary}")


def check_drawing() -> None:
    output_of(sys.executable, "gears.py", "gears.png")
    require_picture("gears.png")
    output_of(COMMAND, "run", "--headless", "--frames=30", "--screenshot=teapot.png", "teapot.py")
    require_picture("teapot.png")


def check_executables(compiled: bool) -> None:
    """The knot draws through GLX, on a private Xvfb. An install with no compiler must say what it lacks."""
    output_of("cc", "knot.c", "-o", "knot", "-lglut", "-lGLU", "-lGL", "-lm")
    knot: list[str | Path] = [COMMAND, "run", "--headless", "--frames=30", "--screenshot=knot.png", "./knot"]
    if not compiled:
        done = subprocess.run(knot, capture_output=True, text=True)
        lines = done.stderr.splitlines()
        require(done.returncode and len(lines) == 1 and "C compiler" in lines[0], f"./knot gave:\n{done.stderr}")
        return
    output_of(*knot)
    require_picture("knot.png")
    Path("halves.c").write_text(ON_EGL)
    output_of("cc", "-DUSE_EGL", f"-I{SOURCE / 'tests/vendor'}", "halves.c", "-o", "halves", "-lEGL", "-lGL")
    output_of(COMMAND, "run", "--frames=1", "--screenshot=halves.png", "./halves")
    require_picture("halves.png", np.array([[(255, 0, 0)] * 16 + [(0, 0, 255)] * 16] * 32, np.uint8))


def check_types() -> None:
    """The examples must pass, and each mistake must be found, which it would not be if the names were untyped."""
    Path("mistakes.py").write_text(MISTAKES)
    programs = [path for path in Path().glob("*.py") if "import immediate" in path.read_text(encoding="utf-8")]
    command = [sys.executable, "-m", "mypy", "--strict", "--untyped-calls-exclude=moderngl", *map(str, programs)]
    command.append("--disable-error-code=import-not-found")  # The viewer's GUI is not installed here.
    report = subprocess.run(command, capture_output=True, text=True).stdout
    places = {line.partition(": error")[0] for line in report.splitlines() if ": error" in line}
    require(places == {f"mistakes.py:{line}" for line in range(5, 9)}, f"mypy misjudges a user's program:\n{report}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", choices=("compiled", "interpreted"), help="what the hot path must be")
    parser.add_argument("--types", action="store_true", help="run mypy on programs that use the package")
    parser.add_argument("--executables", action="store_true", help="run C programs; needs cc, GLUT's headers and Xvfb")
    options = parser.parse_args()
    compiled = options.path == "compiled"
    os.environ.update(CORE_ONLY)  # So only a translated program can draw.
    os.environ.pop("DISPLAY", None)
    check_contents(compiled)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(shutil.copytree(SOURCE / "examples", Path(folder, "examples")))
        try:
            require("removed from core" in output_of(COMMAND, "check", "teapot.py"), "check finds no old call")
            check_drawing()
            if compiled and sys.platform == "linux":
                check_libraries()
            if options.executables:
                check_executables(compiled)
            if options.types:
                check_types()
        finally:
            os.chdir(SOURCE)


if __name__ == "__main__":
    main()
