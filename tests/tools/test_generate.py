import re
from xml.etree import ElementTree

import generate
import pytest
from fuzzing.differential.player import Out, play

import immediate
import immediate.gl as gl
from immediate.core.commands import coverage
from immediate.errors import enum_name

pytestmark = pytest.mark.skipif(not generate.REGISTRY.exists(), reason="needs gl.xml, from Debian's khronos-api")


@pytest.fixture(scope="module")
def registry():
    return ElementTree.parse(generate.REGISTRY).getroot()


@pytest.fixture(scope="module")
def table():
    """The status of each name in the coverage table."""
    sections = (generate.ROOT / "docs" / "coverage.md").read_text(encoding="utf-8").split("\n## ")[1:]
    return {
        name: section.split()[0].lower()
        for section in sections
        for cell in re.findall(r"\| ([^|]*) \|$", section, re.MULTILINE)
        for name in re.findall(r"`(gl\w+)`", cell)
    }


def names_in(parts, tag):
    required = (each for part in parts for each in part.findall("require") if each.get("api") in (None, "gl"))
    return {item.get("name") for each in required for item in each.findall(tag)}


def versions(registry):
    return [f for f in registry.iter("feature") if f.get("api") == "gl" and float(f.get("number")) <= 2.1]


def test_generated_files_are_fresh():
    stale = [path.name for path, text in generate.generate().items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run tools/generate.py"


def test_the_table_has_all_of_opengl_2_1_and_of_each_reported_extension(canvas, registry, table):
    reported = gl.glGetString(gl.GL_EXTENSIONS).decode().split()
    extensions = [extension for extension in registry.iter("extension") if extension.get("name") in reported]
    assert len(extensions) == len(reported) > 60
    commands = names_in(versions(registry) + extensions, "command")
    assert len(commands) > 750
    assert {table.get(name) for name in commands} == {"exact", "approximate"}
    assert commands | names_in(versions(registry) + extensions, "enum") <= set(gl.__all__)


def test_a_function_refuses_exactly_if_the_table_calls_it_unsupported(flagging, table):
    def refuses(name):
        with pytest.raises((TypeError, immediate.UnsupportedError)) as caught:
            getattr(gl, name)(*range(20))
        return caught.type is immediate.UnsupportedError

    assert [name for name, status in table.items() if refuses(name) != (status == "unsupported")] == []


def test_each_note_on_an_approximation_belongs_to_a_function(table):
    assert [pattern for pattern in coverage.APPROXIMATE if not any(re.fullmatch(pattern, n) for n in table)] == []


def test_glget_takes_the_same_names_of_opengl_2_1_as_the_oracle(flagging, oracle, registry):
    values = sorted({getattr(gl, name) for name in names_in(versions(registry), "enum")})
    calls = [("glGetFloatv", value, Out("f4", (64,))) for value in values]
    errors = zip(values, play(vars(gl), calls), oracle.call("play", calls), strict=True)
    known = {enum_name(value): (not ours, not theirs) for value, (ours, _), (theirs, _) in errors}
    assert list(known.values()).count((True, True)) > 330
    assert [name for name, (ours, theirs) in known.items() if theirs and not ours] == []
