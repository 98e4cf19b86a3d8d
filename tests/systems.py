"""What differs between the systems that the tests run on, and marks for the tests that need Linux."""

import sys

import pytest

LINUX, WINDOWS = sys.platform == "linux", sys.platform == "win32"
# For moderngl.create_context: a context that needs no display.
STANDALONE = {"standalone": True}
if LINUX:
    STANDALONE |= {"backend": "egl", "libgl": "libGL.so.1", "libegl": "libEGL.so.1"}


def needs_linux(what):
    return pytest.mark.skipif(not LINUX, reason=f"needs Linux, for {what}")


def skip_unless_linux(what):
    if not LINUX:
        pytest.skip(f"needs Linux, for {what}")


needs_glu_1_3 = needs_linux("GLU 1.3 with NURBS, as the oracle")
