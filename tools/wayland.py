"""Run the tests of windows on a private Wayland compositor with a scale of 2."""

from __future__ import annotations

import glob
import shutil

import system_packages as system
from environments import ROOT, python_in, run, with_tests

WESTON = system.Need(lambda: shutil.which("weston"), "weston", "weston", "weston")
# Draws the frames of windows. Without it, libdecor complains on every program's standard error.
FRAMES = system.Need(
    lambda: glob.glob("/usr/lib*/**/libdecor/plugins-1/*.so") + glob.glob("/usr/lib*/libdecor/plugins-1/*.so"),
    "libdecor-0-plugin-1-cairo",
    "libdecor",
    "libdecor",
)
FOLDERS = ("tests/canvas", "tests/glut", "tests/toolkits")


def run_on_wayland(arguments: list[str]) -> None:
    """Run the Wayland tests, and the window tests that need no X server, on weston. Arguments go to pytest.

    `.venv` must be set up as for `dev.py test`.
    """
    system.ensure([system.EGL, system.DRIVER, system.XVFB, system.QT, WESTON, FRAMES], [])
    run(python_in(ROOT / ".venv"), "-m", "pytest", "-q", "-p", "on_wayland", *with_tests(arguments, FOLDERS))
