import pytest


@pytest.fixture
def ctx(canvas):
    with canvas.modern() as ctx:
        pass
    yield ctx
    assert canvas.closed or ctx.error == "GL_NO_ERROR"


@pytest.fixture
def driver(ctx):
    return ctx._guest.driver
