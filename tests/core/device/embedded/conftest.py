import pytest
from systems import skip_unless_linux


@pytest.fixture(autouse=True)
def on_opengl_es(monkeypatch):
    """Each canvas of these tests draws with OpenGL ES, and uses none of its extensions."""
    skip_unless_linux("OpenGL ES")
    monkeypatch.setenv("IMMEDIATE_API", "gles")
    monkeypatch.setenv("IMMEDIATE_DRIVER_EXTENSIONS", "0")
