import pytest
from twins import Twins


@pytest.fixture(scope="session")
def twins():
    twins = Twins()
    yield twins
    twins.close()


@pytest.fixture
def installed(python):
    """Run a program in a new process that has the stand-in."""

    def run(source, **settings):
        return python("import immediate.pyopengl; immediate.pyopengl.install()\nif True:" + source, **settings)

    return run
