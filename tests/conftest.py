import contextlib
import os
import subprocess
import sys
import textwrap
from pathlib import Path

from mesa_settings import CORE_ONLY

os.environ |= CORE_ONLY

import pytest
from comparing import Both
from desktop import Desktop, x_server
from hypothesis import settings
from oracle import SIZE, Oracle
from processes import Command
from systems import LINUX, needs_linux, skip_unless_linux

import immediate
from immediate.canvas.base import Canvas

# These call the typed modules directly. A test elsewhere asks for the interpreted run with its own mark.
TYPED = [Path(__file__).parent / name for name in ("binding", "core", "gl")]
# The folders and files whose tests all need Linux, and what for.
FOR_LINUX = {
    "diff": "`immediate diff`",
    "manual/test_snippets.py": "the manual's shell commands",
    "pyopengl/system": "EGL and GLX",
    "run/test_executable.py": "executables",
    "run/test_supervisor.py": "the process that watches a run",
    "tools/test_soak.py": "readings of memory",
    "tools/test_system_packages.py": "its package managers",
    "vendor": "the vendor library",
}

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--require-compiled", action="store_true", help="fail unless the hot path is compiled")


def pytest_configure(config):
    if config.getoption("--require-compiled") and not immediate.COMPILED:
        raise pytest.UsageError("the hot path is not compiled; `pip install -v -e .` shows why")


def pytest_itemcollected(item):
    for place, what in FOR_LINUX.items():
        if item.path.is_relative_to(Path(__file__).parent / place):
            item.add_marker(needs_linux(what))
    if any(item.path.is_relative_to(folder) for folder in TYPED):
        item.add_marker("interpreted")


@pytest.fixture(autouse=True)
def close_canvases():
    """Also fail a test in which the driver refused one of the backend's calls."""

    def release(canvas):
        if not canvas._backend.borrowed:  # A host's errors are its own.
            with canvas._backend._scope as driver:
                errors.extend(driver.take_errors())
        real(canvas)

    errors, real = [], Canvas._release
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Canvas, "_release", release)
        yield
        while immediate.current_canvas():
            immediate.current_canvas().close()
    assert not errors


@pytest.fixture
def canvas_options():
    return {"width": SIZE, "height": SIZE}


@pytest.fixture
def flagging():
    return immediate.headless(SIZE, SIZE, errors="flag")


@pytest.fixture(scope="session")
def oracle():
    oracle = Oracle()
    yield oracle
    oracle.close()


@pytest.fixture(scope="session")
def llvmpipe_oracle():
    oracle = Oracle(GALLIUM_DRIVER="llvmpipe")
    yield oracle
    oracle.close()


@pytest.fixture
def both(flagging, tmp_path, request):
    oracle = request.getfixturevalue("llvmpipe_oracle" if "llvmpipe_oracle" in request.fixturenames else "oracle")
    return Both(flagging, oracle, tmp_path)


@pytest.fixture(scope="session")
def display():
    """A private X server, which is this process's DISPLAY from its first use on. Other systems use their desktop."""
    with x_server() if LINUX else contextlib.nullcontext() as name, pytest.MonkeyPatch.context() as patch:
        if LINUX:
            patch.setenv("DISPLAY", name)
            patch.delenv("WAYLAND_DISPLAY", raising=False)
            patch.setenv("XDG_SESSION_TYPE", "x11")
        yield name
        if "glfw" in sys.modules:
            sys.modules["glfw"].terminate()


@pytest.fixture
def python(tmp_path):
    """Run a program in a new process, and return what it printed. A setting of None unsets the variable."""

    def run(source, **settings):
        environment = {name: value for name, value in (os.environ | settings).items() if value is not None}
        command = [sys.executable, "-c", textwrap.dedent(source)]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run


@pytest.fixture
def command(tmp_path):
    command = Command(tmp_path)
    yield command
    command.close()


@pytest.fixture
def desktop(display):
    skip_unless_linux("input and pictures through Xvfb")
    desktop = Desktop(display)
    yield desktop
    desktop.display.close()
