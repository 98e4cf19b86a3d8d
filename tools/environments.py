"""Run commands in virtual environments and copies of the checkout, for dev.py and the tasks that it starts."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PIP = ["-m", "pip", "--quiet", "--disable-pip-version-check"]


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run(*command: object, cwd: Path = ROOT, **environment: str) -> None:
    if code := subprocess.run([str(part) for part in command], cwd=cwd, env=os.environ | environment).returncode:
        raise SystemExit(code)


def find_conda() -> str | None:
    return shutil.which("micromamba") or shutil.which("mamba") or shutil.which("conda")


def install_from_conda_forge(folder: Path, package: str, *options: str) -> None:
    """Make the folder afresh, as an environment that holds the package."""
    if not (conda := find_conda()):
        raise SystemExit(f"{package} comes from conda-forge: install micromamba, mamba or conda, then try again")
    shutil.rmtree(folder, ignore_errors=True)
    channel = ["--override-channels", "--channel", "conda-forge"]
    run(conda, "create", "--yes", "--quiet", "--prefix", folder, *channel, *options, package)


def copy_checkout(folder: Path) -> None:
    """Copy the files that git does not ignore, and only those that differ from the folder's."""
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
        source, copy = ROOT / name, folder / name
        if source.is_file() and not (copy.exists() and copy.read_bytes() == source.read_bytes()):
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, copy)


def install_validator(folder: Path) -> None:
    """Put Khronos's validator of glTF, for the files that `immediate export` writes, in a virtual environment."""
    if shutil.which("npm") and not (folder / "node_modules/gltf-validator").exists():
        options = ["--silent", "--no-save", "--no-audit", "--ignore-scripts", "--prefix", folder]
        run("npm", "install", *options, "gltf-validator@2.0.0-dev.3.10")


def with_tests(arguments: list[str], tests: Iterable[str]) -> list[str]:
    """Add tests to pytest's arguments, unless those name some."""
    names_tests = any(word.removeprefix("./").startswith(("tests", str(ROOT))) for word in arguments)
    return arguments if names_tests else [*tests, *arguments]
