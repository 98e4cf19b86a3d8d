import shutil

import public_api
import pytest
from api import record
from api.survey import survey

import immediate
from immediate import gl
from immediate.cli import run


@pytest.fixture(scope="module")
def parts():
    return survey()


@pytest.mark.parametrize("part", sorted(path.stem for path in public_api.FOLDER.glob("*.txt")))
def test_the_api_is_as_recorded(parts, part):
    recorded, present = public_api.recorded(part), parts[part]
    broken = record.breaks(recorded, present)
    assert not broken, "\n".join(["These changes break programs that work today:", *broken])
    added = [name for name in present if present[name] != recorded.get(name)]
    assert not added, f"New in the API: {' '.join(added)}. If that is meant, run `python tools/public_api.py`."


@pytest.mark.parametrize(
    ("old", "new", "compatible"),
    [
        ("(x, y=0)", "(x, y=0, z=1, *, w=2)", True),
        ("(x, /, *, y)", "(x=1, y=2)", True),
        ("(*arguments, **keywords)", "(target, mode)", True),
        ("read-only", "attribute", True),
        ("(x, y)", "(y, x)", False),
        ("(x)", "(place)", False),
        ("(x)", "(x, y)", False),
        ("(x)", "(x, *, y)", False),
        ("(x)", "(x, /)", False),
        ("(x, y=0)", "(x, *, y=0)", False),
        ("(x=0)", "(x)", False),
        ("(x=0)", "(x=1)", False),
        ("(x, *rest)", "(x)", False),
        ("(x, *rest)", "(x, y=0, *rest)", False),
        ("(x, **rest)", "(x)", False),
        ("()", "read-only", False),
        ("attribute", "read-only", False),
    ],
)
def test_a_change_is_a_break_if_a_call_that_worked_may_not(old, new, compatible):
    assert bool(record.breaks({"name": old}, {"name": new})) != compatible


@pytest.fixture
def copy_of_the_record(monkeypatch, tmp_path):
    monkeypatch.setattr(public_api, "FOLDER", shutil.copytree(public_api.FOLDER, tmp_path / "api"))


def test_breaks_are_named_and_not_recorded(monkeypatch, copy_of_the_record):
    monkeypatch.delattr(immediate.Window, "mouse")
    monkeypatch.setattr(gl, "GL_QUADS", 8)
    monkeypatch.setattr(gl, "glEnd", lambda mode: None)
    monkeypatch.setattr(run, "add_module_flag", lambda parser: None)
    with pytest.raises(SystemExit) as refusal:
        public_api.update()
    assert sorted(str(refusal.value).splitlines()[1:]) == [
        "  command: immediate/run/-m is gone",
        "  gl: GL_QUADS was 7, and is now 8",
        "  gl: glEnd was (), and is now (mode)",
        "  immediate: Window.mouse is gone",
    ]
    assert public_api.recorded("gl")["GL_QUADS"] == "7"


def test_an_addition_is_recorded(monkeypatch, copy_of_the_record):
    monkeypatch.setattr(immediate.Canvas, "resize", lambda self, width, height=1: None, raising=False)
    public_api.update()
    assert public_api.recorded("immediate")["Canvas.resize"] == "(width, height=1)"
