"""Find the system packages that a task lacks, and install them or say how."""

from __future__ import annotations

import ctypes
import ctypes.util
import glob
import importlib.util
import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Need(NamedTuple):
    present: Callable[[], object]
    apt: str
    dnf: str
    pacman: str


def _loads(*libraries: str) -> bool:
    try:
        for library in libraries:
            ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_driver() -> bool:
    """Mesa's software renderer, or another vendor's EGL."""
    vendors = [Path(path).name for path in glob.glob("/usr/share/glvnd/egl_vendor.d/*.json")]
    software = glob.glob("/usr/lib*/**/dri/swrast_dri.so") + glob.glob("/usr/lib*/dri/swrast_dri.so")
    return any("mesa" not in name for name in vendors) or bool(vendors and software)


def _compiler() -> str:
    return os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc"


def can_compile() -> bool:
    return bool(shutil.which(_compiler().split()[0])) and Path(sysconfig.get_path("include"), "Python.h").exists()


def cached_compiler() -> dict[str, str]:
    """Return the environment in which builds of the same C share one compilation, where ccache allows that."""
    wanted = sys.platform == "linux" and CCACHE.present() and "ccache" not in _compiler()
    return {"CC": f"ccache {_compiler()}"} if wanted else {}


def find_browser() -> str | None:
    return next(filter(None, map(shutil.which, ("chromium", "google-chrome", "chromium-browser"))), None)


VENV = Need(lambda: importlib.util.find_spec("ensurepip"), "python3-venv", "python3", "python")
EGL = Need(lambda: _loads("libEGL.so.1"), "libegl1", "libglvnd-egl", "libglvnd")
DRIVER = Need(_has_driver, "libegl-mesa0 libgl1-mesa-dri", "mesa-libEGL mesa-dri-drivers", "mesa")
GLX = Need(lambda: _loads("libGL.so.1"), "libgl1", "mesa-libGL", "libglvnd")
GLES = Need(lambda: _loads("libGLESv2.so.2"), "libgles2", "libglvnd-gles", "libglvnd")
COMPILER = Need(can_compile, "gcc libc6-dev python3-dev", "gcc python3-devel", "gcc")
CCACHE = Need(lambda: shutil.which("ccache"), "ccache", "ccache", "ccache")
XVFB = Need(lambda: shutil.which("Xvfb"), "xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb")
GLU = Need(
    lambda: _loads("libGLU.so.1", "libOpenGL.so.0"), "libglu1-mesa libopengl0", "mesa-libGLU libglvnd-opengl", "glu"
)
FREEGLUT = Need(lambda: ctypes.util.find_library("glut"), "freeglut3-dev", "freeglut-devel", "freeglut")
FFMPEG = Need(lambda: shutil.which("ffmpeg"), "ffmpeg", "ffmpeg-free", "ffmpeg")
# What Qt's wheels need on X11: each library, and Debian's package of it.
_QT_LIBRARIES = {
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xinerama.so.0": "libxcb-xinerama0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
QT = Need(
    lambda: _loads(*_QT_LIBRARIES),
    " ".join(_QT_LIBRARIES.values()),
    "qt6-qtbase-gui",
    "qt6-base",
)
_HEADERS = ("GL/glx.h", "GL/glu.h", "GL/glut.h", "EGL/egl.h", "X11/Xlib.h")
GL_HEADERS = Need(
    lambda: all(Path("/usr/include", name).exists() for name in _HEADERS),
    "libgl-dev libglu1-mesa-dev freeglut3-dev libegl-dev libx11-dev",
    "libglvnd-devel mesa-libGLU-devel freeglut-devel libX11-devel",
    "libglvnd glu freeglut libx11",
)
REGISTRY = Need(Path("/usr/share/khronos-api/gl.xml").exists, "khronos-api", "", "")
NPM = Need(lambda: shutil.which("node") and shutil.which("npm"), "nodejs npm", "nodejs npm", "nodejs npm")
GLSLANG = Need(lambda: shutil.which("glslangValidator"), "glslang-tools", "glslang", "glslang")
XAUTH = Need(lambda: shutil.which("xauth"), "xauth", "xorg-x11-xauth", "xorg-xauth")
WINE = Need(lambda: shutil.which("wine"), "wine wine64", "wine", "wine")
MINGW_GCC = "x86_64-w64-mingw32-gcc"
MINGW = Need(lambda: shutil.which(MINGW_GCC), "gcc-mingw-w64-x86-64-win32", "mingw64-gcc", "mingw-w64-gcc")
BROWSER = Need(find_browser, "chromium", "chromium", "chromium")
GIT = Need(lambda: shutil.which("git"), "git", "git", "git")


def _root_prefix() -> list[str] | None:
    """Return what makes a command run as root without a password, if anything does."""
    if os.geteuid() == 0:
        return []
    allowed = shutil.which("sudo") and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0
    return ["sudo", "-n"] if allowed else None


def install_line(needs: list[Need]) -> str:
    if shutil.which("dnf"):
        return " ".join(["sudo dnf install", *(need.dnf for need in needs if need.dnf)])
    if shutil.which("pacman"):
        return " ".join(["sudo pacman -S", *(need.pacman for need in needs if need.pacman)])
    return " ".join(["sudo apt-get update && sudo apt-get install", *(need.apt for need in needs)])


def ensure(required: list[Need], optional: list[Need]) -> None:
    """Install what is missing where apt and the rights are there. Elsewhere, stop for a required package."""
    missing = [need for need in (*required, *optional) if sys.platform == "linux" and not need.present()]
    if not missing:
        return
    if shutil.which("apt-get") and (prefix := _root_prefix()) is not None:
        packages = [package for need in missing for package in need.apt.split()]
        print(f"Installing system packages with apt-get: {' '.join(packages)}", flush=True)
        apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        subprocess.run([*apt, "update"])
        if subprocess.run([*apt, "install", "-y", "--no-install-recommends", *packages]).returncode == 0:
            return
    if any(need in required for need in missing):
        raise SystemExit(f"Some system packages are missing. Install them, then try again:\n{install_line(missing)}")
    if any(need.dnf for need in missing) or shutil.which("apt-get"):
        print(f"Going on without some optional packages. To add them:\n{install_line(missing)}", flush=True)
