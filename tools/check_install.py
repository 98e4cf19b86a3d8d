"""Check the installed package against the source tree that holds this file, and do the main job with it.

`dev.py wheel` and `dev.py installs` run this after each install, and cibuildwheel on each wheel.
"""

from __future__ import annotations

import argparse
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
from link import EXTENSIONS
from PIL import Image

import immediate
from immediate.testing.pictures import compare

SOURCE = Path(__file__).resolve().parent.parent
INSTALLED = Path(immediate.__file__).resolve().parent
COMMAND = Path(sysconfig.get_path("scripts"), "immediate")
UNSHIPPED = (".pyc", ".pxd", ".so", ".pyd")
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
    for package in EXTENSIONS:
        found = f"{package}._compiled" in sys.modules
        require(found == compiled, f"{package} is {'compiled' if found else 'not compiled'}")
    require(not stamps.quick_extensions(), "the hot path is not optimised; unset IMMEDIATE_QUICK_BUILD")
    for source, installed in ((SOURCE / "immediate", INSTALLED), (SOURCE / "shaders", INSTALLED / "shaders")):
        files = [path.relative_to(source) for path in source.rglob("*") if path.is_file()]
        missing = [str(path) for path in files if path.suffix not in UNSHIPPED and not (installed / path).exists()]
        require(not missing, f"these files of {source.name}/ are not shipped: {', '.join(missing)}")
    require((INSTALLED.parent / "immediate_start.pth").exists(), "Python children would not get the stand-in")
    require(importlib.metadata.entry_points(group="pytest11", name="immediate"), "pytest would not find the plugin")


def check_drawing() -> None:
    output_of(sys.executable, "gears.py", "gears.png")
    output_of(COMMAND, "run", "--headless", "--frames=30", "--screenshot=teapot.png", "teapot.py")
    for name in ("gears.png", "teapot.png"):
        expected, actual = (np.asarray(Image.open(path)) for path in (SOURCE / "docs/images" / name, name))
        verdict = compare(expected, actual, speck=16)
        require(verdict.matches, f"{name} is not the picture in the docs: {verdict.summary}")


def check_types() -> None:
    """The examples must pass, and each mistake must be found, which it would not be if the names were untyped."""
    Path("mistakes.py").write_text(MISTAKES)
    programs = [path for path in Path().glob("*.py") if "import immediate" in path.read_text(encoding="utf-8")]
    command = [sys.executable, "-m", "mypy", "--strict", "--untyped-calls-exclude=moderngl", *map(str, programs)]
    report = subprocess.run(command, capture_output=True, text=True).stdout
    places = {line.partition(": error")[0] for line in report.splitlines() if ": error" in line}
    require(places == {f"mistakes.py:{line}" for line in range(5, 9)}, f"mypy misjudges a user's program:\n{report}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", choices=("compiled", "interpreted"), help="what the hot path must be")
    parser.add_argument("--types", action="store_true", help="run mypy on programs that use the package")
    options = parser.parse_args()
    check_contents(options.path == "compiled")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(shutil.copytree(SOURCE / "examples", Path(folder, "examples")))
        try:
            require("removed from core" in output_of(COMMAND, "check", "teapot.py"), "check finds no old call")
            if sys.platform == "linux":  # Elsewhere there is no EGL.
                check_drawing()
            if options.types:
                check_types()
        finally:
            os.chdir(SOURCE)


if __name__ == "__main__":
    main()
