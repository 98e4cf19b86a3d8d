"""A private X display, whose server is started only when a program first connects to it."""

from __future__ import annotations

import contextlib
import itertools
import os
import select
import shutil
import signal
import socket
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from immediate.errors import Refusal
from immediate.run import family
from immediate.vendor import setup

FORCING_A_PROFILE = ("MESA_GL_VERSION_OVERRIDE", "MESA_GLSL_VERSION_OVERRIDE")
NO_XVFB = "the program needs an X display, and a private one needs the program Xvfb; install it: `apt install xvfb`"
_OPTIONS = ["-displayfd", "1", "-screen", "0", "1280x1024x24", "-nolisten", "tcp", "-nolisten", "unix", "-noreset"]
# systemd's way to hand over a socket that is listening: as file 3, with the number of the process that is to take it.
_HANDING_OVER = ["/bin/sh", "-c", 'LISTEN_PID=$$ LISTEN_FDS=1 exec "$0" "$@" 3<&0 </dev/null']
_FIRST_NUMBER = 1000  # Above those that other servers choose.
_START_SECONDS = 30
_PLATFORMS = {"XDG_SESSION_TYPE": "x11", "GDK_BACKEND": "x11", "SDL_VIDEODRIVER": "x11", "QT_QPA_PLATFORM": "xcb"}
_NEEDING_NO_DISPLAY = ("offscreen", "dummy", "minimal", "surfaceless", "device")


def _reserve() -> tuple[str, socket.socket]:
    listener = socket.socket(socket.AF_UNIX)
    for number in itertools.count(_FIRST_NUMBER):
        if not os.path.exists(path := f"/tmp/.X11-unix/X{number}"):
            with contextlib.suppress(OSError):
                listener.bind(f"\0{path}")  # Clients try this abstract name first, and it leaves no file.
                break
        if number > 10 * _FIRST_NUMBER:
            raise Refusal("no X display number is free; end some X servers")
    listener.listen()
    return f":{number}", listener


class PrivateDisplay:
    """When `listener` has a client waiting, call `start`."""

    def __init__(self) -> None:
        self.xvfb = shutil.which("Xvfb")
        self._server: subprocess.Popen[bytes] | None = None
        self.name, self.listener = _reserve()
        # An Xvfb that was built without systemd's library cannot take the socket over, so it cannot wait.
        if self.xvfb and b"sd_listen_fds" not in Path(self.xvfb).read_bytes():
            self.listener.close()
            self._launch([self.xvfb], subprocess.DEVNULL)

    @property
    def process(self) -> int:
        """The server's, or 0 until it is started."""
        return self._server.pid if self._server else 0

    def environment(self, base: Mapping[str, str]) -> dict[str, str]:
        """Return one in which toolkits take this display, and none of the user's."""
        settings = {name: value for name, value in base.items() if name not in ("WAYLAND_DISPLAY", "WAYLAND_SOCKET")}
        platforms = _PLATFORMS | {"EGL_PLATFORM": "x11"} if "EGL_PLATFORM" in base else dict(_PLATFORMS)
        if not self.xvfb:  # Then EGL's default display still works.
            platforms["EGL_PLATFORM"] = "surfaceless"
        settings |= {name: value for name, value in platforms.items() if base.get(name) not in _NEEDING_NO_DISPLAY}
        # Xvfb's OpenGL is Mesa's. Unless it is told, the vendor library asks the server as soon as libGL is loaded.
        return {"__GLX_VENDOR_LIBRARY_NAME": "mesa"} | settings | {"DISPLAY": self.name}

    def start(self) -> None:
        if not self.xvfb:
            raise Refusal(NO_XVFB)
        self._launch([*_HANDING_OVER, self.xvfb], self.listener.fileno())
        self.listener.close()

    def turn_away(self) -> None:
        """Let the client find that there is no display."""
        self.listener.accept()[0].close()

    def _launch(self, command: list[str], stdin: int) -> None:
        settings = {name: value for name, value in setup.without(os.environ).items() if name not in FORCING_A_PROFILE}
        with tempfile.TemporaryFile() as log:
            server = self._server = subprocess.Popen(
                [*command, self.name, *_OPTIONS],
                stdin=stdin,
                stdout=subprocess.PIPE,
                stderr=log,
                env=settings,
                start_new_session=True,  # Keeps Ctrl-C from it.
                preexec_fn=family.tied_to_parent(signal.SIGTERM),
            )
            assert server.stdout
            if not (select.select([server.stdout], [], [], _START_SECONDS)[0] and server.stdout.readline()):
                log.seek(0)
                raise Refusal(f"Xvfb did not start: {' '.join(log.read(1000).decode(errors='replace').split())}")

    def close(self) -> None:
        self.listener.close()
        if self._server:
            with self._server as server:
                server.terminate()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    server.wait(family.GRACE_SECONDS)
                server.kill()
