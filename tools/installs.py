"""Install the checkout from a wheel, an sdist and a git URL, with and without a C compiler, and check each."""

from __future__ import annotations

import shutil
import sys
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import system_packages as system
from environments import PIP, ROOT, copy_checkout, python_in, run

AS_A_USER = {"PYTHONPATH": "", "IMMEDIATE_INTERPRETED": "0", "IMMEDIATE_QUICK_BUILD": "0"}
NO_COMPILER = {"CC": "no-such-compiler"}


class _Environment:
    """A virtual environment outside the checkout. It starts empty, so its first install proves the dependencies."""

    def __init__(self, interpreter: str, scratch: Path, has_compiler: bool) -> None:
        self.folder = Path(tempfile.mkdtemp(dir=scratch))
        self._python, self._source = python_in(self.folder / "venv"), scratch / "source"
        self._name = f"{'with' if has_compiler else 'without'} a compiler, on {interpreter}"
        self._has_compiler = has_compiler
        run(interpreter, "-m", "venv", self.folder / "venv", cwd=Path.cwd())

    def python(self, *words: object) -> None:
        settings = system.cached_compiler() if self._has_compiler else NO_COMPILER
        run(self._python, *words, cwd=self.folder, **AS_A_USER, **settings)

    def try_install(self, kind: str, source: object, *checks: str) -> None:
        path = "compiled" if self._has_compiler or kind == "wheel" else "interpreted"
        if kind == "sdist":  # pip would reuse the wheel that it last built from the same path, compiled or not.
            source = shutil.copy(str(source), self.folder)
        try:
            self.python(*PIP, "install", source)
            self.python(self._source / "tools/check_install.py", path, "--executables", *checks)
            self.python(*PIP, "uninstall", "--yes", "immediate")
        except SystemExit:
            raise SystemExit(f"failed: {kind}, {self._name}") from None
        print(f"ok: {kind}, {self._name}", flush=True)


def _build_sdist(interpreter: str, scratch: Path) -> Path:
    """Build from a copy, since setuptools would add to the sdist whatever an old egg-info in the checkout lists."""
    copy_checkout(scratch / "source")
    packer = _Environment(interpreter, scratch, has_compiler=False)
    packer.python(*PIP, "install", "build")
    packer.python("-m", "build", "--quiet", "--quiet", "--sdist", "--outdir", scratch, scratch / "source")
    (sdist,) = scratch.glob("*.tar.gz")
    return sdist


def _try_python(interpreter: str, scratch: Path, sdist: Path, url: str | None = None) -> Path:
    """Try the wheel, and the sdist with no compiler; given a git URL, try every other way too. Return the wheel."""

    def build_wheel() -> tuple[_Environment, Path]:
        builder = _Environment(interpreter, scratch, has_compiler=True)
        builder.python(*PIP, "wheel", "--no-deps", sdist)
        return builder, next(builder.folder.glob("*.whl"))

    def with_compiler() -> None:
        environment, wheel = built.result()
        for kind, source in (("wheel", wheel), ("sdist", sdist), ("git URL", url)) if url else ():
            environment.try_install(kind, source)

    with ThreadPoolExecutor(1) as beside:  # The wheel's compilation fills ccache for the two after it.
        built, rest = beside.submit(build_wheel), beside.submit(with_compiler)
        bare = _Environment(interpreter, scratch, has_compiler=False)
        bare.try_install("sdist", sdist)
        if url:
            bare.try_install("git URL", url)
        bare.python(*PIP, "install", "mypy")
        bare.try_install("wheel", built.result()[1], "--types")
        rest.result()
    return built.result()[1]


def take_built_files(wheel: Path, checkout: Path) -> None:
    """Put a wheel's compiled files where a build in place would. Their stamps tell that build to keep them."""
    with zipfile.ZipFile(wheel) as archive:
        for name in archive.namelist():
            if ".so" in Path(name).suffixes:
                (checkout / name).unlink(missing_ok=True)  # A running process may have the old file mapped.
                archive.extract(name, checkout)


def try_wheel() -> None:
    with tempfile.TemporaryDirectory() as name:
        sdist = _build_sdist(sys.executable, Path(name))
        take_built_files(_try_python(sys.executable, Path(name), sdist), ROOT)


def try_every_install(interpreters: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        sdist = _build_sdist(interpreters[0], scratch)
        git = ["git", "-c", "user.name=nobody", "-c", "user.email=nobody@example.com", "-c", "commit.gpgsign=false"]
        for words in (["init", "--quiet"], ["add", "--all"], ["commit", "--quiet", "--message=The checkout"]):
            run(*git, *words, cwd=scratch / "source")
        url = f"git+{(scratch / 'source').as_uri()}"
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda interpreter: _try_python(interpreter, scratch, sdist, url), interpreters))
