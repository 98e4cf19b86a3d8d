"""Install the implementations to compare, and start a worker for each."""

from __future__ import annotations

import json
import os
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


class Process:
    """`ask` calls a method of bench.worker.Worker. Unless it `rasterises`, Mesa's driver does nothing."""

    def __init__(self, implementation: str, rasterises: bool, window: bool) -> None:
        self._name = implementation
        folders = [TOOLS, STORE, *([STORE / PEERS[implementation]] if implementation in PEERS else [])]
        settings = {"PYTHONPATH": os.pathsep.join(map(str, folders)), "GALLIUM_NOOP": str(int(not rasterises))}
        settings["PYTHONDONTWRITEBYTECODE"] = ""  # An installed package has its bytecode, so a checkout must too.
        if implementation in PEERS and not window:
            settings["PYOPENGL_PLATFORM"] = "egl"
            settings["EGL_PLATFORM"] = os.environ.get("EGL_PLATFORM", "surfaceless")
        command = [sys.executable, "-m", "bench.worker", implementation, *["--window"] * window]
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, env=os.environ | settings, stdin=pipe, stdout=pipe, text=True)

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
