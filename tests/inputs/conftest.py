import functools
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from processes import QUIET

from immediate.vendor import setup

PROGRAMS = Path(__file__).with_name("programs")


@pytest.fixture(autouse=True)
def no_display(monkeypatch):
    for name, value in QUIET.items():
        monkeypatch.setenv(name, value)
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="session")
def on(tmp_path_factory):
    """Return the program for a toolkit. Each prints its input in the same words, after the number of the frame.

    Its picture is red while `l` is held, and has the frame's number as its green.
    """

    @functools.cache
    def find(toolkit):
        if toolkit in ("freeglut", "qt") and (sys.platform != "linux" or setup.missing(embedding=True)):
            pytest.skip("it needs the vendor library and a private X display")
        if toolkit != "freeglut":
            return str(PROGRAMS / f"on_{toolkit}.py")
        if not shutil.which("cc"):
            pytest.skip("there is no C compiler")
        path = tmp_path_factory.mktemp("built") / toolkit
        subprocess.run(["cc", PROGRAMS / "on_freeglut.c", "-o", path, "-lglut", "-lGL"], check=True)
        return str(path)

    return find
