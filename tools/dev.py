#!/usr/bin/env python
"""Set up a checkout and run a task in it. Needs only Python: everything else goes into .venv."""

from __future__ import annotations

import argparse
import hashlib
import os
import sys
import venv
from pathlib import Path

import system_packages as system
from environments import PIP, ROOT, python_in, run
from installs import try_installs
from link import EXTENSIONS, linked_source

VENV = ROOT / ".venv"
HOT_PATH = [ROOT / "immediate/core", ROOT / "immediate/core/device/playback"]
VALIDATOR = "gltf-validator@2.0.0-dev.3.10"  # Khronos's, for the files that `immediate export` writes.
# These test what lies far above the hot path, mostly in processes of their own.
TESTED_ONCE = ("check", "diff", "manual", "testing", "toolkits")


def set_up(extras: str = "") -> Path:
    """Install the checkout into .venv, again whenever the hot path or the dependencies have changed."""
    inputs = [ROOT / "pyproject.toml", ROOT / "setup.py", ROOT / "immediate/native.pxd"]
    sources = [*(path.read_bytes() for path in inputs), *(linked_source(package).encode() for package in EXTENSIONS)]
    digest = hashlib.sha256(b"".join(sources)).hexdigest()
    built = all(any(folder.glob("_compiled.*")) for folder in HOT_PATH)
    wanted, stamp, python = f"{digest} {system.can_compile()} {extras}", VENV / "installed", python_in(VENV)
    if not python.exists() or not any(python.parent.glob("pip*")):
        print("Making .venv", flush=True)
        venv.create(VENV, with_pip=True, clear=True)
    if not stamp.exists() or not stamp.read_text().startswith(wanted) or (system.can_compile() and not built):
        print("Installing the dependencies and compiling the hot path, which takes a minute or two", flush=True)
        for stale in [path for folder in HOT_PATH for path in folder.glob("_compiled.*")]:
            stale.unlink()
        run(python, *PIP, "install", "--editable", f".{extras}", cwd=ROOT, **system.cached_compiler())
        stamp.write_text(wanted)
    return python


def demo(arguments: list[str]) -> None:
    """Show the gear train in a window; with no display, or given a path, write it to a PNG."""
    display = sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    window = display and not arguments
    system.ensure([system.VENV, system.GLX if window else system.EGL, system.DRIVER], [system.COMPILER])
    run(set_up(), ROOT / "examples/gears.py", *([] if window else arguments or ["demo.png"]), cwd=Path.cwd())


def test(arguments: list[str]) -> None:
    """Run the tests, compiled and then interpreted. Arguments go to pytest."""
    graphics = [system.EGL, system.DRIVER, system.GLX, system.GLU, system.FREEGLUT, system.XVFB, system.QT]
    optional = [system.COMPILER, system.REGISTRY, system.FFMPEG, system.NPM, system.GLSLANG]
    system.ensure([system.VENV, *graphics], optional)
    python = set_up("[dev]")
    if not (VENV / "pygame-ce").exists():  # It cannot stand beside pygame, whose name it takes.
        run(python, *PIP, "install", "--target", VENV / "pygame-ce", "pygame-ce")
    if system.NPM.present() and not (VENV / "node_modules/gltf-validator").exists():
        run("npm", "install", "--silent", "--no-save", "--no-audit", "--ignore-scripts", "--prefix", VENV, VALIDATOR)
    given, arguments = arguments, ["-q", "--numprocesses=auto", "--maxprocesses=4", *arguments]
    if system.can_compile():
        print("Testing the compiled path", flush=True)
        run(python, "-m", "pytest", "--require-compiled", *arguments, IMMEDIATE_INTERPRETED="0")
        if not given:
            arguments += [f"--ignore=tests/{folder}" for folder in TESTED_ONCE]
    print("Testing the interpreted path", flush=True)
    run(python, "-m", "pytest", *arguments, IMMEDIATE_INTERPRETED="1")


def lint(arguments: list[str]) -> None:
    """Run ruff on all code, and mypy on all but the tests."""
    system.ensure([system.VENV], [system.COMPILER, system.CCACHE])
    python = set_up("[dev]")
    run(python, "-m", "ruff", "check", *arguments)
    run(python, "-m", "ruff", "format", "--check")
    run(python, "-m", "mypy")


def installs(arguments: list[str]) -> None:
    """Install the last commit in each way that users do, and draw with it. Arguments name Pythons to try."""
    system.ensure([system.VENV, system.EGL, system.DRIVER, system.COMPILER, system.GIT], [system.CCACHE])
    try_installs(arguments or [sys.executable])


def main() -> None:
    tasks = {task.__name__: task for task in (demo, test, lint, installs)}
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
