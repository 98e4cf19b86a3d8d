"""Turn the joined source of the typed modules into C, and say how each compiler is to compile that."""

from __future__ import annotations

import re
import subprocess
import sys
from pathlib import Path

import stamps
from link import EXTENSION, PACKAGE

# Our own inline functions, and Cython's for the items of a list or a tuple. All of its would double the build's time.
FORCED_INLINE = rb"(?m)^static CYTHON_INLINE (?=[^(\n]*(__pyx_f_|GetItemInt_(List|Tuple)_Fast|SetItemInt_Fast))"
# What only plain Python and the garbage collector call: the getters and setters of attributes, and `tp_clear`.
NOT_OPTIMISED = rb"(?m)^static (?=[^(\n=]*\b__pyx_((getprop|setprop|tp_clear)_\w+|p[fw]_\w+__(get|set|del)__)\()"
DIRECTIVES = "language_level=3,binding=False,auto_pickle=False,embedsignature=True,embedsignature.format=clinic"


def flags(compiler: str, platform: str) -> list[str]:
    """`compiler` is setuptools' name for its type: any but "msvc" takes gcc's options. `platform` is a sys.platform."""
    if compiler == "msvc":
        return ["/DOUR_INLINE=__forceinline", "/DCYTHON_SMALL_CODE="]
    common = [
        *("-g0", "-Wno-misleading-indentation"),
        "-ffp-contract=off",  # Fused multiply-adds would round unlike the interpreted path, and so move pixels.
        *(["-DMS_WIN64"] if platform == "win32" else []),  # Before 3.12, Python's headers define it only for MSVC.
    ]
    if stamps.QUICK:  # NOT_OPTIMISED uses CYTHON_SMALL_CODE before Cython has defined it.
        return [*common, "-O0", "-w", "-DOUR_INLINE=inline", "-DCYTHON_SMALL_CODE="]
    return [
        *common,
        *("-O2", "-ftree-vectorize", "-fno-math-errno"),
        "-fno-strict-aliasing",  # Records and streams are read as floats, doubles and words.
        "-DOUR_INLINE=inline __attribute__((always_inline))",  # An entry point's constants then remove most of it.
        '-DCYTHON_SMALL_CODE=__attribute__((optimize("O0")))',  # What runs once, on import, is the slowest to optimise.
        *(["-fno-plt", "-fno-semantic-interposition"] if platform == "linux" else []),
    ]


def translate(linked: Path) -> Path:
    """Return the C file. Cython cannot run on two threads, so it gets a process."""
    output = linked.with_suffix(".c")
    if not output.exists() or output.stat().st_mtime <= linked.stat().st_mtime:
        options = ["--module-name", EXTENSION, "--include-dir", str(PACKAGE.parent), "--directive", DIRECTIVES]
        if subprocess.run([sys.executable, "-m", "cython", *options, linked]).returncode:
            raise SystemExit(f"Cython cannot compile {linked}, which is joined from the typed modules")
        code = re.sub(FORCED_INLINE, b"static OUR_INLINE ", output.read_bytes())
        output.write_bytes(re.sub(NOT_OPTIMISED, b"static CYTHON_SMALL_CODE ", code))
    return output
