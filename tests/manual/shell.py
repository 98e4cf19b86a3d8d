"""Try a line of shell from the manual.

The product's commands are run. One that would install something or take minutes is checked instead: its packages,
extras, paths and arguments must exist.
"""

import argparse
import functools
import json
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from unittest import mock

import pytest
import system_packages
from manual.pages import ROOT, blocks
from processes import QUIET

PLACEHOLDER = "git+https://github.com/OWNER/immediate"
# Those that dev.py installs, so that their names are put to use.
APT_PACKAGES = {
    name
    for need in vars(system_packages).values()
    if isinstance(need, system_packages.Need)
    for name in need.apt.split()
}
A_TEST = "def test_size(canvas):\n    assert canvas.size == (256, 256)\n"
_passed = set()  # Several pages show the same command, and once is enough.


class _Parsed(BaseException):
    pass


def _operands(words):
    return [word for word in words if not word.startswith("-")]


def _check_apt(words):
    verb, *packages = _operands(words)
    assert verb in ("update", "install", "source"), f"apt has no {verb}"
    known = APT_PACKAGES if verb == "install" else {re.sub(r"\d.*", "", name) for name in APT_PACKAGES}
    assert set(packages) <= known, "tools/system_packages.py does not know these packages"


@functools.cache
def _pip_help(verb):
    return subprocess.run([sys.executable, "-m", "pip", verb, "--help"], capture_output=True, text=True, check=True)


def _check_pip(words):
    verb, *words = words
    flags = {word for word in words if word.startswith("-")}
    assert not flags or flags <= set(re.findall(r"-[-\w]+", _pip_help(verb).stdout)), f"pip {verb} lacks a flag"
    assert verb in ("install", "wheel")
    extras = re.search(r"optional-dependencies]\n(.*?)\n\n", (ROOT / "pyproject.toml").read_text(), re.DOTALL)[1]
    for word in _operands(words[-1:] if verb == "wheel" else words):
        if local := re.fullmatch(r"\.(?:\[(.*)])?", word):
            assert not local[1] or set(local[1].split(",")) <= set(re.findall(r"(?m)^(\w+) =", extras)), "no such extra"
        elif word != PLACEHOLDER:
            assert word != "immediate", "immediate is not on PyPI"
            metadata.version(word)  # Raises unless the tests use that package too.


def _check_tool(path, arguments):
    """Run one of tools/ only until it has accepted its arguments."""
    source = (ROOT / path).read_text(encoding="utf-8")
    assert re.search(r"argparse|\.parse_args\(|import main\b|\.main\(", source), f"{path} would run to its end"
    method = "parse_known_args" if "parse_known_args" in source else "parse_args"
    parse = getattr(argparse.ArgumentParser, method)

    def stop(parser, *given):
        parse(parser, *given)
        raise _Parsed

    with (
        mock.patch.object(argparse.ArgumentParser, method, stop),
        mock.patch.object(sys, "argv", [path, *arguments]),
        mock.patch.dict(os.environ),
    ):
        try:
            runpy.run_path(str(ROOT / path), run_name="__main__")
        except _Parsed:
            return
        except SystemExit:
            pass
    raise AssertionError(f"{path} does not take {arguments}")


def _check_paths(words):
    paths = [word.partition("::")[0] for word in words if word.startswith(("tests", "tools"))]
    assert [path for path in paths if not (ROOT / path).exists()] == []


class Shell:
    """A folder with the examples and a page's files in it."""

    def __init__(self, folder, page, open_display):
        self.folder, self._page, self._open_display = folder, page, open_display
        self._image = None
        shutil.copytree(ROOT / "examples", folder / "examples")
        files = {block.file: block.text for block in blocks(page) if block.file}
        for name, text in (files or {"test_given.py": A_TEST}).items():
            (folder / name).write_text(text, encoding="utf-8")

    def run(self, line, status=0):
        """Return all that a line prints. A status of None allows any."""
        settings = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")} | QUIET
        settings |= {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "PYTEST_ADDOPTS": "-p no:hypothesispytest --assert=plain",  # Either would triple the time to start.
            "PYTEST_XDIST_AUTO_NUM_WORKERS": "0",
        }
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "timeout": 120}
        done = subprocess.run(["bash", "-c", line], cwd=self.folder, env=settings, **options)
        assert status in (None, done.returncode), f"{line}\n{done.stdout}"
        return done.stdout

    def try_script(self, script):
        for line in script.replace("\\\n", " ").splitlines():
            for command in line.split("&&"):
                if words := shlex.split(command, comments=True):
                    self._try(words)

    def _try(self, words):
        settings = []
        while words[0] == "sudo" or re.match(r"[A-Z_]+=", words[0]):
            settings += [words[0]] * (words[0] != "sudo")
            words = words[1:]
        match words:
            case ["apt" | "apt-get", *rest]:
                _check_apt(rest)
            case ["pip", *rest]:
                _check_pip(rest)
            case ["python" | ".venv/bin/python", path, *rest] if path.startswith("tools/"):
                _check_tool(path, rest)
                _check_paths(rest)
            case [".venv/bin/pytest", *rest] | [".venv/bin/python", "-m", "pytest", *rest]:
                _check_paths(rest)
            case ["rm", "-rf", "/var/lib/apt/lists/*"] | ["python3", "-m", "venv", _]:
                pass  # They only prepare an image.
            case ["docker", "build", "-t", image, "."]:
                self._image = image
                assert self.dockerfile()
            case ["docker", "run", *rest]:
                self._run_in_image(rest)
            case ["cc", *_]:
                if not system_packages.can_compile():
                    pytest.skip("there is no C compiler")
                self.run(shlex.join(words))  # Each time, since the page's next command needs the program.
            case ["immediate", "run", *rest] if "--headless" not in rest:
                self._open_display()
                self._run_once([*settings, "immediate", "run", "--frames=2", *rest])  # Nobody closes the window.
            case ["immediate" | "pytest" | "python", *_]:
                self._run_once([*settings, *words])
            case _:
                raise AssertionError(f"tests/manual/shell.py cannot try `{shlex.join(words)}`")

    def _run_once(self, words):
        key = (*words, *(path.name for path in sorted(self.folder.glob("*.py")) + sorted(self.folder.glob("*.c"))))
        if key not in _passed:
            self.run(shlex.join(["env", *words]))
            outputs = [word for word in words if re.fullmatch(r"\w+\.(png|gif|mp4|glb|html)", word)]
            assert [name for name in outputs if not (self.folder / name).exists()] == []
            _passed.add(key)

    def dockerfile(self):
        """Return the page's Dockerfile as pairs of an instruction and the rest of its line."""
        (text,) = (block.text for block in blocks(self._page) if block.language == "dockerfile")
        return [line.split(" ", 1) for line in text.replace("\\\n", " ").splitlines()]

    def _run_in_image(self, words):
        instructions = dict(self.dockerfile())
        assert words[words.index("-v") + 1] == f"$PWD:{instructions['WORKDIR']}", "the project is mounted elsewhere"
        self._run_once([*json.loads(instructions["ENTRYPOINT"]), *words[words.index(self._image) + 1 :]])
