import functools
import shutil
import subprocess
from pathlib import Path

import pytest

from immediate.vendor import setup

LIBRARIES = {"counter": ["-lGL", "-lX11"], "timed": ["-lglut", "-lGL", "-pthread"], "offscreen": ["-lEGL", "-lGL"]}


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Compile one of the C programs in `programs`, and return its path."""
    if why := setup.missing(embedding=True) or ("" if shutil.which("cc") else "there is no C compiler"):
        pytest.skip(why)

    @functools.cache
    def build(name, *flags):
        source, path = Path(__file__).with_name("programs") / f"{name}.c", tmp_path_factory.mktemp("built") / name
        subprocess.run(["cc", *flags, source, "-o", path, *LIBRARIES[name]], check=True)
        return str(path)

    return build


@pytest.fixture
def script(command):
    """Write a shell script that can be run, and return its path."""

    def write(lines, name="launch"):
        path = command.folder / command.write(f"#!/bin/sh\n{lines}\n", name)
        path.chmod(0o755)
        return str(path)

    return write
