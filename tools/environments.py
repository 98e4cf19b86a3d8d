"""Run commands in virtual environments, for dev.py and the tasks that it starts."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PIP = ["-m", "pip", "--quiet", "--disable-pip-version-check"]


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run(*command: object, cwd: Path = ROOT, **environment: str) -> None:
    if code := subprocess.run([str(part) for part in command], cwd=cwd, env=os.environ | environment).returncode:
        raise SystemExit(code)
