#!/usr/bin/env python
"""Set up a checkout and run a task in it. Needs only Python: everything else goes into .venv."""

from __future__ import annotations

import argparse
import os
import shutil
import sys
import venv
from pathlib import Path

import stamps
import system_packages as system
from angle import angle_library
from environments import PIP, ROOT, find_conda, install_from_conda_forge, install_validator, python_in, run, with_tests
from installs import try_every_install, try_wheel
from lowest import try_lowest
from wayland import run_on_wayland

VENV = ROOT / ".venv"
INSTALLED_FROM = ("pyproject.toml", "setup.py", "immediate_start.pth")
NO_TEST_SELECTED = 5  # pytest's exit code.
GRAPHICS = [system.EGL, system.DRIVER, system.GLX, system.GLU, system.FREEGLUT, system.XVFB]
DRAWING_TESTS = (
    *("tests/gl", "tests/glsl", "tests/core/device", "tests/core/draw", "tests/core/objects"),
    *("tests/canvas/captions", "tests/test_texture_loading.py"),
)
FOR_INSTALLS = [system.VENV, *GRAPHICS, system.COMPILER, system.GL_HEADERS, system.GIT]


def set_up(extras: str = "", quick: bool = False) -> Path:
    """Install the checkout into .venv if the dependencies have changed, and compile what is stale."""
    python, record = python_in(VENV), VENV / "installed"
    settings = {"IMMEDIATE_QUICK_BUILD": str(int(quick)), **system.cached_compiler()}
    inputs = ((ROOT / name).read_text(encoding="utf-8") for name in INSTALLED_FROM)
    wanted = f"{stamps.digest(str(ROOT), *inputs)} {extras}"
    if not python.exists() or not any(python.parent.glob("pip*")):
        print("Making .venv", flush=True)
        venv.create(VENV, with_pip=True, clear=True)
    if not record.exists() or not record.read_text().startswith(wanted):
        print("Installing the dependencies and compiling what is stale, which takes a minute or two", flush=True)
        run(python, *PIP, "install", "setuptools>=77", "--editable", f".{extras}", cwd=ROOT, **settings)
        record.write_text(wanted)
    run(python, "setup.py", "--quiet", "build_ext", "--inplace", cwd=ROOT, **settings)
    return python


def demo(arguments: list[str]) -> None:
    """Show the gear train in a window; with no display, or given a path, write it to a PNG."""
    display = sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    window = display and not arguments
    system.ensure([system.VENV, system.GLX if window else system.EGL, system.DRIVER], [system.COMPILER])
    run(set_up(), ROOT / "examples/gears.py", *([] if window else arguments or ["demo.png"]), cwd=Path.cwd())


def build(arguments: list[str]) -> None:
    """Compile what has changed, with optimisation. Do this before timing anything."""
    system.ensure([system.VENV, system.COMPILER], [])
    check = "import immediate; raise SystemExit(0 if immediate.COMPILED else 'the hot path did not compile')"
    run(set_up(), "-c", check, IMMEDIATE_INTERPRETED="0")


def _pytest(arguments: list[str]) -> list[object]:
    """Install all that the tests need, and return the command that runs them."""
    optional = [system.COMPILER, system.GL_HEADERS, system.REGISTRY, system.FFMPEG, system.NPM, system.GLSLANG]
    system.ensure([system.VENV, *GRAPHICS, system.GLES, system.QT], optional)
    python = set_up("[dev]", quick=bool(arguments))
    if not (VENV / "pygame-ce").exists():  # It cannot stand beside pygame, whose name it takes.
        run(python, *PIP, "install", "--target", VENV / "pygame-ce", "pygame-ce")
    install_validator(VENV)
    # Under PYTHONDONTWRITEBYTECODE, each of the tests' processes would otherwise spend a third of its time on this.
    run(python, "-m", "compileall", "-q", "immediate", "tools")
    pytest: list[object] = [python, "-m", "pytest", "-q"]
    if not any("::" in word for word in arguments):  # Workers take longer to start than one test takes to run.
        pytest += ["--numprocesses=auto", "--maxprocesses=4"]
    return pytest


def test(arguments: list[str]) -> None:
    """Run the tests compiled, then some interpreted. Arguments go to pytest, and make the build a quick one."""
    pytest = _pytest(arguments)
    system.ensure([], [system.BROWSER])  # By itself, since apt installs nothing of a list if one package is a stub.
    if not system.can_compile():
        print("Testing the interpreted path, as there is no compiler", flush=True)
        run(*pytest, *arguments, IMMEDIATE_INTERPRETED="1")
        return
    print("Testing the compiled path", flush=True)
    run(*pytest, "--require-compiled", *arguments, IMMEDIATE_INTERPRETED="0")
    print("Testing the interpreted path", flush=True)
    try:
        run(*pytest, "-m", "interpreted", *arguments, IMMEDIATE_INTERPRETED="1")
    except SystemExit as stop:
        if not (arguments and stop.code == NO_TEST_SELECTED):
            raise


def gles(arguments: list[str]) -> None:
    """Run the drawing tests on Mesa's OpenGL ES 3.0, with no extensions. Arguments are as for `test`."""
    run(*_pytest(arguments), "-p", "on_embedded", *with_tests(arguments, DRAWING_TESTS))


def angle(arguments: list[str]) -> None:
    """The same on ANGLE."""
    tests = with_tests(arguments, DRAWING_TESTS)
    run(*_pytest(arguments), "-p", "on_embedded", *tests, IMMEDIATE_EGL_LIBRARY=angle_library())


def wayland(arguments: list[str]) -> None:
    """Run the tests of windows on a private Wayland compositor. Arguments are as for `test`."""
    _pytest(arguments)
    run_on_wayland(arguments)


def lowest(arguments: list[str]) -> None:
    """Run some of the tests with the lowest version of every dependency. Arguments go to pytest."""
    try_lowest(arguments)


def _find_actionlint() -> str | None:
    """It comes from conda-forge, since the package on PyPI has no wheel and downloads it while it is built."""
    folder = VENV / "actionlint"
    path = os.pathsep.join([os.environ.get("PATH", ""), str(folder / "bin"), str(folder / "Library/bin")])
    if not shutil.which("actionlint", path=path) and find_conda():
        install_from_conda_forge(folder, "actionlint")
    return shutil.which("actionlint", path=path)


def lint(arguments: list[str]) -> None:
    """Run ruff on all code, mypy on all but the tests, and actionlint on the workflows."""
    system.ensure([system.VENV], [system.COMPILER])
    python = set_up("[dev]", quick=True)
    run(python, "-m", "ruff", "check", *arguments)
    run(python, "-m", "ruff", "format", "--check")
    run(python, "-m", "mypy")
    if actionlint := _find_actionlint():
        run(actionlint, *ROOT.glob(".github/workflows/*.yml"))
    else:
        print("Leaving the workflows unchecked: install actionlint, or micromamba to fetch it", flush=True)


def wine(arguments: list[str]) -> None:
    """Run the tests under Wine, compiled by mingw-w64 and then interpreted. Arguments are as for `test`."""
    system.ensure([system.VENV], [system.COMPILER])
    run(set_up(quick=True), ROOT / "tools/wine.py", *arguments, IMMEDIATE_QUICK_BUILD=str(int(bool(arguments))))


def wheel(arguments: list[str]) -> None:
    """Build and check a wheel, and an install with no compiler. Other tasks then use the wheel's compiled files."""
    system.ensure(FOR_INSTALLS, [])
    try_wheel()


def installs(arguments: list[str]) -> None:
    """Install the checkout in each way that users do, and draw with it. Arguments name Pythons to try."""
    system.ensure(FOR_INSTALLS, [system.CCACHE])
    try_every_install(arguments or [sys.executable])


def main() -> None:
    tasks = {
        task.__name__: task for task in (demo, build, test, lint, wheel, installs, gles, angle, wayland, wine, lowest)
    }
    listing = "\n".join(f"  {name:10}{task.__doc__}" for name, task in tasks.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"tasks:\n{listing}", formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("task", choices=tasks)
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    tasks[options.task](options.arguments)


if __name__ == "__main__":
    main()
