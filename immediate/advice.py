"""What an error tells the user to install, on the system that it runs on."""

from __future__ import annotations

import sys


def _here(linux: str, windows: str, macos: str) -> str:
    return {"win32": windows, "darwin": macos}.get(sys.platform, linux)


INSTALL_DRIVER = _here(
    linux="install a driver with OpenGL 3.3, such as Mesa: `apt install libgl1 libgl1-mesa-dri` on Debian or Ubuntu",
    windows="install the driver from your GPU's maker, as Windows itself has only OpenGL 1.1; with no GPU, install "
    "Mesa's software renderer (mesa-dist-win)",
    macos="OpenGL comes with macOS, but needs its window server; run the program as a user who is logged in",
)
INSTALL_FFMPEG = _here(linux="`apt install ffmpeg`", windows="`winget install ffmpeg`", macos="`brew install ffmpeg`")
