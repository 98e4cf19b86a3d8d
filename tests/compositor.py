"""A private Wayland compositor with a scale of 2. It shows in an X window, through which tests look and act."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest
from desktop import Desktop, wait_for, x_server
from Xlib import X

SCALE = 2
SCREEN = (600, 480)  # In points.
_SETTINGS = """
[shell]
panel-position=none
background-color=0xff808080
startup-animation=none
close-animation=none
[input-method]
path=
"""


class Compositor:
    """Places are in the screen's pixels. `settings` is the environment of a program that can reach only Wayland."""

    def __init__(self, x_display, folder):
        self.settings = {"WAYLAND_DISPLAY": "wl", "XDG_RUNTIME_DIR": folder, "DISPLAY": None, "XDG_SESSION_TYPE": None}
        self.settings |= {"SDL_VIDEODRIVER": "wayland", "QT_QPA_PLATFORM": "wayland"}
        # Qt's own frames show nothing while Mesa is forced to a forward-compatible context, with or without a canvas.
        self.settings["QT_WAYLAND_DISABLE_WINDOWDECORATION"] = "1"
        self._desktop = Desktop(x_display)
        (self._output,) = wait_for(self._desktop.windows)
        wait_for(lambda: self.box((128, 128, 128)))  # The shell is ready.
        self._output.set_input_focus(X.RevertToParent, X.CurrentTime)
        # Weston takes the pointer's place as it enters, and after that only adds up its motion.
        self.point(SCREEN[0] * SCALE + 10, 0)
        self.point(2, 2)

    def box(self, colour):
        """Return the left, top, width and height of all that has a colour, or None. Scaling blurs edges a little."""
        found = (abs(self._desktop.picture(self._output) - np.int16(colour)) <= 70).all(axis=2)
        rows, columns = np.flatnonzero(found.any(axis=1)).tolist(), np.flatnonzero(found.any(axis=0)).tolist()
        return (columns[0], rows[0], columns[-1] - columns[0] + 1, rows[-1] - rows[0] + 1) if rows else None

    def wait_for(self, colour, size):
        """Wait until a colour spans a size, and return its top left corner."""
        return wait_for(lambda: (box := self.box(colour)) and box[2:] == size and box[:2])

    def point(self, x, y):
        self._desktop.point(self._output, x, y)

    def click(self, x, y):
        self._desktop.click(self._output, x, y)

    def tap(self, *names):
        self._desktop.tap(self._output, *names)

    def close(self):
        self._desktop.display.close()


def weston():
    """Make a fixture of this. Weston's headless back end has no keyboard or pointer, and toolkits crash there."""
    if not shutil.which("weston"):
        pytest.skip("weston is not installed; `python tools/dev.py wayland` installs it")
    with x_server() as x_display, tempfile.TemporaryDirectory() as folder:  # A socket's path must be short.
        Path(folder, "weston.ini").write_text(_SETTINGS)
        command = ["weston", "--backend=x11-backend.so", "--use-pixman", "--socket=wl", "--idle-time=0"]
        command += [f"--config={folder}/weston.ini", f"--log={folder}/log", f"--scale={SCALE}"]
        command += [f"--width={SCREEN[0]}", f"--height={SCREEN[1]}"]
        environment = os.environ | {"DISPLAY": x_display, "XDG_RUNTIME_DIR": folder}
        with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as server:
            try:
                wait_for(lambda: Path(folder, "wl").exists() or server.poll() is not None)
                assert server.poll() is None, Path(folder, "log").read_text()
                with contextlib.closing(Compositor(x_display, folder)) as compositor:
                    yield compositor
            finally:
                server.terminate()
