import moderngl
import pytest

import immediate
from immediate.canvas import native


@pytest.fixture
def host():
    """A program's own context, with a framebuffer in use."""
    native.release_current()
    context = moderngl.create_context(standalone=True, backend="egl", libgl="libGL.so.1", libegl="libEGL.so.1")
    context.simple_framebuffer((8, 8)).use()
    yield context
    while immediate.current_canvas():
        immediate.current_canvas().close()
    context.release()
