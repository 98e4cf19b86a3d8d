"""Install the last commit from a wheel, an sdist and a git URL, with and without a C compiler, and check each."""

from __future__ import annotations

import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import system_packages as system
from environments import PIP, ROOT, python_in, run

NO_COMPILER = {"CC": "no-such-compiler"}


class _Environment:
    """A virtual environment outside the checkout. It starts empty, so its first install proves the dependencies."""

    def __init__(self, interpreter: str, scratch: Path, has_compiler: bool) -> None:
        self.folder = Path(tempfile.mkdtemp(dir=scratch))
        self._python, self._clone = python_in(self.folder / "venv"), scratch / "clone"
        self._name = f"{'with' if has_compiler else 'without'} a compiler, on {interpreter}"
        self._has_compiler = has_compiler
        run(interpreter, "-m", "venv", self.folder / "venv", cwd=Path.cwd())

    def python(self, *words: object) -> None:
        settings = system.cached_compiler() if self._has_compiler else NO_COMPILER
        run(self._python, *words, cwd=self.folder, PYTHONPATH="", IMMEDIATE_INTERPRETED="0", **settings)

    def try_install(self, kind: str, source: object, *checks: str) -> None:
        path = "compiled" if self._has_compiler or kind == "wheel" else "interpreted"
        if kind == "sdist":  # pip would reuse the wheel that it last built from the same path, compiled or not.
            source = shutil.copy(str(source), self.folder)
        try:
            self.python(*PIP, "install", source)
            self.python(self._clone / "tools/check_install.py", path, *checks)
            self.python(*PIP, "uninstall", "--yes", "immediate")
        except SystemExit:
            raise SystemExit(f"failed: {kind}, {self._name}") from None
        print(f"ok: {kind}, {self._name}", flush=True)


def _try_python(interpreter: str, scratch: Path, sdist: Path) -> None:
    url = f"git+{(scratch / 'clone').as_uri()}"  # Not the checkout's, where a commit may come during the run.

    def build_wheel() -> tuple[_Environment, Path]:
        builder = _Environment(interpreter, scratch, has_compiler=True)
        builder.python(*PIP, "wheel", "--no-deps", sdist)
        return builder, next(builder.folder.glob("*.whl"))

    def with_compiler() -> None:
        environment, wheel = built.result()
        for kind, source in (("wheel", wheel), ("sdist", sdist), ("git URL", url)):
            environment.try_install(kind, source)

    with ThreadPoolExecutor(1) as beside:  # The wheel's compilation fills ccache for the two after it.
        built, rest = beside.submit(build_wheel), beside.submit(with_compiler)
        bare = _Environment(interpreter, scratch, has_compiler=False)
        bare.try_install("sdist", sdist)
        bare.try_install("git URL", url)
        bare.python(*PIP, "install", "mypy")
        bare.try_install("wheel", built.result()[1], "--types")
        rest.result()


def try_installs(interpreters: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        run("git", "-c", "advice.detachedHead=false", "clone", "--quiet", ROOT, scratch / "clone")
        packer = _Environment(interpreters[0], scratch, has_compiler=False)
        packer.python(*PIP, "install", "build")
        packer.python("-m", "build", "--quiet", "--quiet", "--sdist", "--outdir", scratch, scratch / "clone")
        (sdist,) = scratch.glob("*.tar.gz")
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda interpreter: _try_python(interpreter, scratch, sdist), interpreters))
