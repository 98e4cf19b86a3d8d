from xml.etree import ElementTree

import generate
import pytest

import immediate.gl

pytestmark = pytest.mark.skipif(not generate.REGISTRY.exists(), reason="needs gl.xml, from Debian's khronos-api")


def test_generated_files_are_fresh():
    stale = [path.name for path, text in generate.generate().items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run tools/generate.py"


def test_every_command_of_opengl_2_1_has_a_name():
    commands = generate.read_commands(ElementTree.parse(generate.REGISTRY).getroot())
    assert len(commands) > 500
    assert all(getattr(immediate.gl, name).__name__ == name for name in commands)
