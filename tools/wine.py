"""Run the tests on Windows' Python under Wine: interpreted, and with an extension that mingw-w64 builds.

Everything that is downloaded or built stays in build/wine, and the tests run in a copy of the checkout there.
"""

from __future__ import annotations

import os
import platform
import shutil
import subprocess
import sys

import hot_path
import msvc
import stamps
import system_packages as system
from environments import PIP, ROOT, copy_checkout, install_from_conda_forge, run
from link import EXTENSION, link

FOLDER = ROOT / "build/wine"
PYTHON, CHECKOUT = FOLDER / "python", FOLDER / "checkout"
SITE = PYTHON / "Lib/site-packages"
VERSION = "3.11"
# Qt 6.8 aborts as it starts under Wine 8, and 6.4, which needs numpy 1, does not. pip chooses dependencies by
# the system that it runs on, so it would leave out pytest's colorama.
PACKAGES = """cython glfw moderngl numpy<2 pillow pyglm shapely colorama hypothesis pygame pygltflib PyOpenGL==3.1.10
PyQt5==5.15.11 PySDL2 pysdl2-dll PySide6-Essentials==6.4.* pytest pytest-xdist python-xlib PyYAML setuptools""".split()
_OVERRIDES = [
    "ucrtbase=n,b",  # numpy needs Microsoft's C library, which comes with Python.
    "mscoree,mshtml=",  # Wine would offer to download these.
    "winedbg.exe=",  # It would wait for a click after a crash.
    "xinput1_4,xinput1_3,xinput1_2,xinput1_1,xinput9_1_0=",  # Wine 8's may crash when SDL or glfw unloads it.
]
SETTINGS = {
    "WINEPREFIX": str(FOLDER / "prefix"),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": ";".join(_OVERRIDES),
    "WINEPATH": f"Z:{PYTHON / 'Library/bin'}",
    "PYTHONPATH": "",
    "PYTHONDONTWRITEBYTECODE": "",
}
# Wine's own processes for this prefix would outlive their display.
_THEN_END_WINE = ["sh", "-c", 'wine "$@"; code=$?; wineserver --kill; exit $code', "sh"]
# The first process to ask for the desktop starts it. A test's child would leave its pipes open there, and so never end.
_PYTEST = "import ctypes, pytest; ctypes.windll.user32.GetDesktopWindow(); raise SystemExit(pytest.main())"


def _in_wine(*command: object, **settings: str) -> int:
    """Python does not start under Wine if a standard stream is closed or is a file, so it gets pipes."""
    words = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1280x1024x24", *_THEN_END_WINE]
    words += map(str, command)
    environment = os.environ | SETTINGS | settings
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(words, cwd=CHECKOUT, env=environment, **streams) as process:  # type: ignore[call-overload]
        process.stdin.close()
        while text := process.stdout.read1():
            sys.stdout.buffer.write(text)
            sys.stdout.buffer.flush()
    return int(process.returncode)


def _install_python() -> None:
    record, wanted = PYTHON / "installed", stamps.digest(VERSION, *PACKAGES)
    if record.exists() and record.read_text() == wanted:
        return
    print(f"Installing Python {VERSION} for Windows, and the packages that the tests need", flush=True)
    install_from_conda_forge(PYTHON, f"python={VERSION}", "--platform", "win-64")
    wheels = ["--platform", "win_amd64", "--python-version", VERSION, "--only-binary", ":all:", "--no-compile"]
    run(sys.executable, *PIP, "install", "--target", SITE, *wheels, *PACKAGES)
    run(sys.executable, *PIP, "install", "--target", PYTHON / "pygame-ce", *wheels, "pygame-ce")
    record.write_text(wanted)


def _install_checkout() -> None:
    """Do what an editable install does. The files that git ignores stay, so that the extension is kept."""
    copy_checkout(CHECKOUT)
    for copy in CHECKOUT.rglob("*.py"):
        if not (ROOT / copy.relative_to(CHECKOUT)).exists():
            copy.unlink()
    (SITE / "checkout.pth").write_text(f"Z:{CHECKOUT}\n")
    shutil.copy(ROOT / "immediate_start.pth", SITE)
    metadata = SITE / "immediate-0.dist-info"
    metadata.mkdir(exist_ok=True)
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: immediate\nVersion: 0\n")
    (metadata / "entry_points.txt").write_text("[pytest11]\nimmediate = immediate.testing.plugin\n")
    if not (FOLDER / "prefix").exists() and _in_wine("winecfg", "-v", "win10"):
        raise SystemExit("Wine could not make its prefix")


def _build_extension() -> None:
    linked, built = FOLDER / "linked/_compiled.py", CHECKOUT.joinpath(*EXTENSION.split(".")).with_suffix(".pyd")
    if stamps.is_current(built, link(linked)):
        return
    print(f"Compiling {EXTENSION} with mingw-w64{' without optimisation' * stamps.QUICK}", flush=True)
    built.unlink(missing_ok=True)
    source = hot_path.translate(linked)
    if lacking := msvc.lacking(source.read_text(encoding="utf-8"), VERSION, system.MINGW_GCC):
        raise SystemExit(f"{source} has what MSVC lacks: {', '.join(sorted(lacking))}")
    library = PYTHON / f"python{VERSION.replace('.', '')}.dll"
    options = [*hot_path.flags("mingw32", "win32"), "-DNDEBUG", "-shared", "-static", f"-I{PYTHON / 'include'}"]
    run(system.MINGW_GCC, *options, *msvc.REFUSALS, source, library, "-o", built)


def run_under_wine(arguments: list[str]) -> None:
    """Run the tests compiled, and then interpreted. Arguments go to pytest. It needs Cython in this Python."""
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        raise SystemExit("This task needs Linux on x86-64. On Windows itself, run pytest")
    system.ensure([system.WINE, system.MINGW, system.XVFB, system.XAUTH, system.GLX, system.DRIVER, system.GIT], [])
    _install_python()
    _install_checkout()
    _build_extension()
    pytest = [PYTHON / "python.exe", "-c", _PYTEST, "-q", *arguments]
    print("Testing the compiled path under Wine", flush=True)
    compiled = _in_wine(*pytest, "--require-compiled", IMMEDIATE_INTERPRETED="0")
    print("Testing the interpreted path under Wine", flush=True)
    if code := _in_wine(*pytest, IMMEDIATE_INTERPRETED="1") or compiled:
        raise SystemExit(code)


if __name__ == "__main__":
    run_under_wine(sys.argv[1:])
