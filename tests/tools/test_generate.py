import pickle
import re
from xml.etree import ElementTree

import generate
import pytest
from fuzzing.differential.player import Out, play
from generation.bodies import find_bodies
from generation.layouts import lay_out
from generation.registry import Khronos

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


def body(row, parameters="", doc='"Doc."', context="context: Context"):
    return f"@command{row}\ndef body({context}, {parameters}) -> None:\n    {doc}\n"


FAULTY_ROWS = {
    "body needs @command(), with the parentheses": body(""),
    "trial.body serves body, which is no command": body("()"),
    "trial.body needs a docstring": body('("glEnd")', doc="pass"),
    "and the context first": body('("glEnable")', context="cap: GLenum"),
    "trial.body has the mark listd, which is no Given parameter or listed,": body('("glEnd", listd=False)'),
    "no value for the Given parameter on": body('("glEnable")', "cap: GLenum, on: Given"),
    "glFogf has two rows: at core.commands.trial.body and": body('("glFog{i,f}")') + body('("glFogf")'),
    "glEnable has no FirstDigit for its body's parameter size": body('("glEnable")', "cap: GLenum, size: FirstDigit"),
    "glEnable has no Suffix for its body's parameter kind": body('("glEnable")', "cap: GLenum, kind: Suffix"),
    "does not fit the limits in": body('("glOurs")', ", ".join(f"x{n}: Number" for n in range(21))),
}


@pytest.fixture(scope="module")
def khronos():
    return Khronos(generate.REGISTRY)


@pytest.mark.parametrize("message", FAULTY_ROWS)
def test_a_faulty_row_is_refused_by_name(tmp_path, khronos, message):
    (tmp_path / "core/commands").mkdir(parents=True)
    (tmp_path / "core/commands/trial.py").write_text(FAULTY_ROWS[message])
    with pytest.raises(SystemExit, match=re.escape(message)):
        for name, found, marks in list(find_bodies(tmp_path, [], vars(gl))):
            lay_out(0, 0, name, found, marks, khronos, vars(gl))


def test_a_command_that_is_claimed_must_be_written(monkeypatch):
    monkeypatch.setattr(generate, "find_bodies", lambda *given: (r for r in find_bodies(*given) if r[0] != "glHint"))
    with pytest.raises(SystemExit, match=r"claimed, but not written: glHint$"):
        generate.generate()


@pytest.mark.interpreted
def test_every_function_pickles_as_itself():
    functions = {name: getattr(gl, name) for name in gl.__all__ if name.startswith("gl")}
    assert len(functions) > 1000
    assert [name for name, each in functions.items() if pickle.loads(pickle.dumps(each)) is not each] == []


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
