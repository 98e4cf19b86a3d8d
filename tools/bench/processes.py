"""Install the implementations to compare, and start a worker for each."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

TOOLS = Path(__file__).resolve().parent.parent
STORE = TOOLS.parent / "build" / "benchmark" / sys.implementation.cache_tag
PEERS = {"PyOpenGL 3": "3.1.10", "PyOpenGL 4": "4.0.0a8"}
_BUILD_IDLE = "from setuptools import Extension, setup; setup(name='idle', ext_modules=[Extension('idle', ['idle.c'])])"


class WorkerError(Exception):
    pass


def _succeeds(what: str, *command: str | Path) -> bool:
    done = subprocess.run([sys.executable, *command], cwd=STORE, capture_output=True, text=True)
    if done.returncode:
        print(f"{what} is left out: {done.stderr.strip().splitlines()[-1]}", file=sys.stderr)
    return not done.returncode


def implementations() -> list[str]:
    """Install the peers and build the limit, once. Return the names of all that this machine can have."""
    STORE.mkdir(parents=True, exist_ok=True)
    names = ["immediate"]
    for name, version in PEERS.items():
        packages = (f"PyOpenGL=={version}", f"PyOpenGL-accelerate=={version}")
        if (STORE / version).exists() or _succeeds(name, "-m", "pip", "install", "--no-deps", "-t", version, *packages):
            names.append(name)
    (STORE / "idle.c").write_bytes((TOOLS / "bench" / "idle.c").read_bytes())
    if any(STORE.glob("idle.*.*")) or _succeeds("limit", "-c", _BUILD_IDLE, "build_ext", "--inplace"):
        names.append("limit")
    return names


def c_program() -> Path | None:
    """Compile orrery.c, if this machine can."""
    STORE.mkdir(parents=True, exist_ok=True)
    command = ["cc", "-O2", str(TOOLS / "bench" / "orrery.c"), "-o", str(STORE / "orrery"), "-lEGL", "-lOpenGL", "-lm"]
    if sys.platform == "linux" and shutil.which("cc") and not subprocess.run(command).returncode:
        return STORE / "orrery"
    print("The C program is left out: it needs Linux, a compiler, and the headers of EGL and OpenGL", file=sys.stderr)
    return None


class Process:
    """`ask` sends a line and reads the answer. Unless it `rasterises`, Mesa's driver does nothing."""

    def __init__(self, name: str, command: list[str], rasterises: bool, settings: dict[str, str]) -> None:
        self._name = name
        environment = os.environ | settings | {"GALLIUM_NOOP": str(int(not rasterises))}
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, env=environment, stdin=pipe, stdout=pipe, text=True)

    def ask(self, *request: object) -> Any:
        assert self._process.stdin and self._process.stdout
        print(json.dumps(request), file=self._process.stdin, flush=True)
        if not (answer := self._process.stdout.readline()):
            raise WorkerError(f"{self._name} failed in {request[0]}; its traceback is above")
        return json.loads(answer)

    def __enter__(self) -> Process:
        return self

    def __exit__(self, *exception: object) -> None:
        self._process.communicate()


def _without_display() -> dict[str, str]:
    return {"EGL_PLATFORM": os.environ.get("EGL_PLATFORM", "surfaceless")}


def start_worker(implementation: str, rasterises: bool, window: bool) -> Process:
    """What it is asked calls a method of bench.worker.Worker."""
    folders = [TOOLS, STORE, *([STORE / PEERS[implementation]] if implementation in PEERS else [])]
    settings = {"PYTHONPATH": os.pathsep.join(map(str, folders))}
    settings["PYTHONDONTWRITEBYTECODE"] = ""  # An installed package has its bytecode, so a checkout must too.
    if implementation in PEERS and not window:
        settings |= {"PYOPENGL_PLATFORM": "egl", **_without_display()}
    command = [sys.executable, "-m", "bench.worker", implementation, *["--window"] * window]
    return Process(implementation, command, rasterises, settings)


def start_c_program(program: Path, translated: bool, rasterises: bool) -> Process:
    command = [*[sys.executable, "-m", "immediate", "run"] * translated, str(program)]
    return Process(program.name, command, rasterises, _without_display())
