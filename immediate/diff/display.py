"""The X display that the machine's old OpenGL and freeglut need, though no window is opened on it."""

from __future__ import annotations

import contextlib
import os
import select
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator

from immediate.diff.processes import started
from immediate.diff.xlib import open_display
from immediate.run.failures import Refusal

_OPTIONS = ["-displayfd", "1", "-screen", "0", "640x480x24", "-nolisten", "tcp", "-noreset"]
_START_SECONDS = 30


@contextlib.contextmanager
def x_display(environment: dict[str, str]) -> Iterator[str]:
    """Yield the name of the user's display if it answers, and else of a private one."""
    if (name := os.environ.get("DISPLAY")) and open_display():
        yield name
        return
    if not (xvfb := shutil.which("Xvfb")):
        raise Refusal("old OpenGL needs an X display, and there is none; set DISPLAY, or `apt install xvfb`")
    with (
        tempfile.TemporaryFile() as log,
        started([xvfb, *_OPTIONS], signal.SIGTERM, env=environment, stdout=subprocess.PIPE, stderr=log) as server,
    ):
        assert server.stdout
        answered = select.select([server.stdout], [], [], _START_SECONDS)[0]
        if not (answered and (number := server.stdout.readline().strip()).isdigit()):
            log.seek(0)
            raise Refusal(f"Xvfb did not start: {' '.join(log.read(1000).decode(errors='replace').split())}")
        yield f":{number.decode()}"
