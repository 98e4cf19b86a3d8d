import numpy as np
import pytest
from fuzz_bad_input import Fuzzer
from systems import needs_linux

from immediate import gl

PLANTED = """
import os, signal, warnings
from fuzzing.bad_input import trials
from immediate import gl

def wipe():
    gl.glDisable(gl.GL_SCISSOR_TEST)
    gl.glClear(gl.GL_COLOR_BUFFER_BIT)

gl.glPointSize = lambda size: [][0]
gl.glLineWidth = lambda width: warnings.warn("overflow")
gl.glClearDepth = lambda depth: float("unnamed")
gl.glClearIndex = lambda index: bytearray(2**33)
gl.glFinish = wipe
gl.glHint = lambda target, mode: os.kill(os.getpid(), signal.SIGKILL)
names = "glPointSize glLineWidth glClearDepth glClearIndex glFinish glHint".split()
trials.plan = lambda seed, depth: [[name] for name in names]
"""


@pytest.mark.skipif(np.__version__.startswith("1."), reason="numpy 1 warns where numpy 2 raises OverflowError")
def test_no_bad_argument_harms_the_process_or_the_canvas():
    fuzzer = Fuzzer("trials", depth=0)
    assert list(fuzzer.findings(range(1))) == []
    assert {getattr(gl, name) for name in fuzzer.called} == {
        getattr(gl, name) for name in gl.__all__ if name[:2] == "gl"
    }


@needs_linux("limits of memory")
def test_each_kind_of_planted_fault_is_found():
    found = {
        finding.call.partition("(")[0]: finding.fault
        for finding in Fuzzer("trials", 1, prelude=PLANTED).findings(range(1))
    }
    assert {call: fault.split()[0] for call, fault in found.items()} == {
        "glPointSize": "IndexError",
        "glLineWidth": "UserWarning",
        "glClearDepth": "ValueError",
        "glClearIndex": "MemoryError",
        "glFinish": "Wrong",
        "glHint": "the",
    }
    assert "lost" in found["glFinish"] and "crashed" in found["glHint"]
