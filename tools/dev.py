#!/usr/bin/env python
"""Set up a checkout and run a task in it. Needs only Python: everything else goes into .venv."""

from __future__ import annotations

import argparse
import hashlib
import os
import subprocess
import sys
import tempfile
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import system_packages as system

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
HOT_PATH = [ROOT / "immediate/core", ROOT / "immediate/backend/playback"]
VALIDATOR = "gltf-validator@2.0.0-dev.3.10"  # Khronos's, for the files that `immediate export` writes.
PIP = ["-m", "pip", "--quiet", "--disable-pip-version-check"]


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run(*command: object, cwd: Path = ROOT, **environment: str) -> None:
    if code := subprocess.run([str(part) for part in command], cwd=cwd, env=os.environ | environment).returncode:
        raise SystemExit(code)


def set_up(extras: str = "") -> Path:
    """Install the checkout into .venv, again whenever the hot path or the dependencies have changed."""
    inputs = [ROOT / "pyproject.toml", ROOT / "setup.py", ROOT / "tools/link.py", ROOT / "immediate/backend/layout.py"]
    inputs += [ROOT / "immediate/memory.py", ROOT / "immediate/native.pxd"]
    inputs += sorted(path for folder in HOT_PATH for path in folder.glob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in inputs)).hexdigest()
    built = all(any(folder.glob("_compiled.*")) for folder in HOT_PATH)
    wanted, stamp, python = f"{digest} {system.can_compile()} {extras}", VENV / "installed", python_in(VENV)
    if not python.exists() or not any(python.parent.glob("pip*")):
        print("Making .venv", flush=True)
        venv.create(VENV, with_pip=True, clear=True)
    if not stamp.exists() or not stamp.read_text().startswith(wanted) or (system.can_compile() and not built):
        print("Installing the dependencies and compiling the hot path, which takes a minute or two", flush=True)
        for stale in [path for folder in HOT_PATH for path in folder.glob("_compiled.*")]:
            stale.unlink()
        run(python, *PIP, "install", "--editable", f".{extras}")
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
    system.ensure([system.VENV, *graphics], [system.COMPILER, system.REGISTRY, system.FFMPEG, system.NPM])
    python = set_up("[dev]")
    if not (VENV / "pygame-ce").exists():  # It cannot stand beside pygame, whose name it takes.
        run(python, *PIP, "install", "--target", VENV / "pygame-ce", "pygame-ce")
    if system.NPM.present() and not (VENV / "node_modules/gltf-validator").exists():
        run("npm", "install", "--silent", "--no-save", "--no-audit", "--ignore-scripts", "--prefix", VENV, VALIDATOR)
    arguments = ["-q", "--numprocesses=auto", "--maxprocesses=4", *arguments]
    if system.can_compile():
        print("Testing the compiled path", flush=True)
        run(python, "-m", "pytest", "--require-compiled", *arguments, IMMEDIATE_INTERPRETED="0")
    print("Testing the interpreted path", flush=True)
    run(python, "-m", "pytest", *arguments, IMMEDIATE_INTERPRETED="1")


def lint(arguments: list[str]) -> None:
    """Run ruff on all code, and mypy on all but the tests."""
    system.ensure([system.VENV], [system.COMPILER])
    python = set_up("[dev]")
    run(python, "-m", "ruff", "check", *arguments)
    run(python, "-m", "ruff", "format", "--check")
    run(python, "-m", "mypy")


def installs(arguments: list[str]) -> None:
    """Install the last commit as users do, and draw from outside the checkout. Arguments name Pythons to try."""
    system.ensure([system.VENV, system.EGL, system.DRIVER, system.COMPILER, system.GIT], [])
    ways = ("wheel", "git", "git with no compiler")
    with ThreadPoolExecutor(len(ways)) as pool:  # Most of the time goes to compiling, on one core each.
        jobs = [pool.submit(_install, python, way) for python in arguments or [sys.executable] for way in ways]
    for job in jobs:
        job.result()


def _install(interpreter: str, way: str) -> None:
    source = f"git+{ROOT.as_uri()}"
    with tempfile.TemporaryDirectory() as name:
        folder, compiled = Path(name), way != "git with no compiler"
        run(interpreter, "-m", "venv", folder / "venv")
        python = python_in(folder / "venv")
        pip = [python, *PIP]
        if way == "wheel":
            run(*pip, "wheel", "--no-deps", "--wheel-dir", folder, source)
            run(*pip, "install", *folder.glob("*.whl"))
        elif compiled:
            run(*pip, "install", source)
        else:
            run(*pip, "install", source, CC="no-such-compiler")
        (folder / "gears.py").write_bytes((ROOT / "examples/gears.py").read_bytes())
        run(python, "gears.py", "gears.png", cwd=folder)
        (folder / "teapot.py").write_bytes((ROOT / "examples/teapot.py").read_bytes())
        command = python.with_name("immediate")
        run(command, "run", "--headless", "--frames=2", "--screenshot=teapot.png", "teapot.py", cwd=folder)
        run(command, "check", "--removed=hide", "teapot.py", cwd=folder)
        run(python, "-c", _VERDICT.format(compiled=compiled), cwd=folder, IMMEDIATE_INTERPRETED="0")
        print(f"ok: {way}, on {interpreter}", flush=True)


_VERDICT = """
import importlib.metadata, importlib.resources, immediate, PIL.Image
assert "site-packages" in immediate.__file__, immediate.__file__
assert immediate.COMPILED is {compiled}, "COMPILED is not {compiled}"
assert hasattr(immediate.backend.playback, "_compiled") is {compiled}, "the backend's extension differs from core's"
assert (importlib.resources.files("immediate.diff") / "page.html").is_file(), "the template of diff's page is missing"
assert importlib.metadata.entry_points(group="pytest11", name="immediate"), "pytest would not find the plugin"
for name in ("gears.png", "teapot.png"):
    assert len(PIL.Image.open(name).getcolors(1 << 24)) > 100, name + " is blank"
"""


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
