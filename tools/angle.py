"""Fetch ANGLE, which is OpenGL ES on Vulkan here. It draws with SwiftShader, so it needs no GPU."""

from __future__ import annotations

import ctypes.util
import os
import tempfile
from pathlib import Path

import system_packages as system
from environments import ROOT, run

PACKAGE = "chromium-common=150.0.7871.100-1~deb12u1"  # Debian 12's. In later versions the libraries are stubs.
FOLDER = ROOT / "build/angle"
_NEEDED = system.Need(lambda: ctypes.util.find_library("XNVCtrl"), "libxnvctrl0", "libXNVCtrl", "libxnvctrl")


def angle_library() -> str:
    """Return the path of its libEGL: the one that IMMEDIATE_EGL_LIBRARY names, or else one from Debian."""
    if chosen := os.environ.get("IMMEDIATE_EGL_LIBRARY"):
        return chosen
    system.ensure([_NEEDED], [])
    library = FOLDER / "usr/lib/chromium/libEGL.so"
    if not library.exists():
        with tempfile.TemporaryDirectory() as folder:
            run("apt-get", "download", PACKAGE, cwd=Path(folder))
            FOLDER.mkdir(parents=True, exist_ok=True)
            run("dpkg", "--extract", *Path(folder).glob("*.deb"), FOLDER)
    return str(library)
