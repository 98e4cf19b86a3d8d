"""Build and test the checkout with the oldest version of each dependency that pyproject.toml allows."""

from __future__ import annotations

import ast
import re
import shutil
import subprocess
import sys

import system_packages as system
from environments import PIP, ROOT, copy_checkout, install_validator, python_in, run, with_tests

FOLDER = ROOT / "build/lowest"
LISTS = ("requires", "dependencies", "diff", "export")  # Of pyproject.toml: the build's, the library's and the extras'.
PYTHONS = ("3.10", "3.11")  # The oldest numpy has wheels for no later one.
# The tests that lean most on each dependency. Every one of them uses Cython's type names.
SELECTION = {
    "glfw": "canvas/test_window.py glut/test_events.py glut/test_windows.py toolkits/test_glfw.py",
    "moderngl": "canvas/test_attached.py",
    "numpy": "binding gl/test_arrays.py gl/test_pixels.py gl/test_textures.py",
    "pillow": "run/test_director.py testing/test_pictures.py testing/test_snapshots.py",
    "pyglm": "gl/test_transformation.py",
    "python-xlib": "inputs/test_playing.py inputs/test_recording.py",
    "shapely": "glu/test_tessellator.py glu/nurbs",
    "PyOpenGL": "diff/test_command.py",
    "pygltflib": "export",
}


def _listed(pyproject: str, name: str) -> dict[str, str]:
    """Return a list of requirements, by package. Python 3.10 has no reader of TOML."""
    (text,) = re.findall(rf"(?ms)^{name} = (\[.*?\])$", pyproject)
    return {re.split(r"[^\w.-]", requirement)[0]: requirement for requirement in ast.literal_eval(text)}


def lower_bounds(pyproject: str) -> dict[str, str]:
    """Return a requirement such as "glfw==2.8" for each dependency, by package."""
    pins = {}
    for name in LISTS:
        for package, requirement in _listed(pyproject, name).items():
            if not (bound := re.search(r">=([\d.]+)", requirement)):
                raise SystemExit(f"pyproject.toml: {requirement!r} has no lower bound; write it as name>=version")
            pins[package] = f"{package}=={bound[1]}"
    return pins


def _oldest_python() -> str:
    for version in PYTHONS:
        for python in filter(None, (shutil.which(f"python{version}"), sys.executable)):
            answer = subprocess.run([python, "--version"], capture_output=True, text=True).stdout
            if answer.startswith(f"Python {version}."):
                return python
    raise SystemExit(f"The oldest dependencies need Python {' or '.join(PYTHONS)}; put one on the PATH")


def try_lowest(arguments: list[str]) -> None:
    """Build with the oldest dependencies, and run tests on them, interpreted. Arguments go to pytest."""
    graphics = [system.EGL, system.DRIVER, system.GLX, system.GLU, system.FREEGLUT, system.XVFB, system.QT]
    # Without npm, the tests of `export` would be skipped, and with them all use of pygltflib.
    system.ensure([system.VENV, system.GIT, system.COMPILER, system.GL_HEADERS, system.NPM, *graphics], [system.FFMPEG])
    pyproject, interpreter = (ROOT / "pyproject.toml").read_text(encoding="utf-8"), _oldest_python()
    pins = lower_bounds(pyproject)
    requirements = (_listed(pyproject, "dev") | pins).values()
    venv, source = FOLDER / "venv", FOLDER / "source"
    python, record, wanted = python_in(venv), venv / "installed", " ".join([interpreter, *requirements])
    print(f"Trying {' '.join(pins.values())} on {interpreter}", flush=True)
    if not record.exists() or record.read_text() != wanted:
        run(interpreter, "-m", "venv", "--clear", venv)
        run(python, *PIP, "install", *requirements)
        record.write_text(wanted)
    install_validator(venv)
    shutil.rmtree(source, ignore_errors=True)  # What another Cython built would be kept.
    copy_checkout(source)
    settings = {"PYTHONPATH": "", "IMMEDIATE_QUICK_BUILD": "1"}
    run(python, *PIP, "install", "--no-build-isolation", "--no-deps", "--editable", ".", cwd=source, **settings)
    check = "import immediate; raise SystemExit(0 if immediate.COMPILED else 'the oldest Cython built no extension')"
    run(python, "-c", check, cwd=source, IMMEDIATE_INTERPRETED="0", **settings)
    tests = with_tests(arguments, (f"tests/{name}" for names in SELECTION.values() for name in names.split()))
    run(python, "-m", "pytest", "-q", *tests, cwd=source, IMMEDIATE_INTERPRETED="1", **settings)
