import moderngl
import pytest
from systems import STANDALONE

import immediate
from immediate.canvas import native


@pytest.fixture
def host():
    """A program's own context, with a framebuffer in use."""
    native.release_current()
    context = moderngl.create_context(**STANDALONE)
    context.simple_framebuffer((8, 8)).use()
    yield context
    while immediate.current_canvas():
        immediate.current_canvas().close()
    context.release()
