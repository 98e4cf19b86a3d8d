"""Marks for a run under GALLIUM_DRIVER=softpipe. Otherwise they change nothing."""

import os

import pytest

ON_SOFTPIPE = os.environ.get("GALLIUM_DRIVER") == "softpipe"


def not_on_softpipe(reason):
    return pytest.mark.skipif(ON_SOFTPIPE, reason=f"softpipe {reason}")


multisampled = not_on_softpipe("has no multisampling")
reads_front_buffer = not_on_softpipe("cannot read a front buffer on X, even in its own old OpenGL")
SAMPLE_COUNTS = [0, pytest.param(4, marks=multisampled)]
# softpipe's own old OpenGL crashes in feedback mode, and places points and lines by other rules than our shaders do.
judged_by_llvmpipe = pytest.mark.usefixtures("llvmpipe_oracle" if ON_SOFTPIPE else "oracle")
