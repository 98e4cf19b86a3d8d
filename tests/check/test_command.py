import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from immediate.check.report import check
from immediate.cli import main

ROOT = Path(__file__).parents[2]
OLD = "from OpenGL.GL import *\nglLoadIdentity()\n"


@pytest.fixture
def run(checker, capsys, monkeypatch):
    checker.write("old.py", OLD)
    checker.write("bad.py", "from OpenGL.GL import *\nglDispatchCompute(1, 1, 1)\n")

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["immediate", "check", *words])
        return main(), *capsys.readouterr()

    return run


def test_the_exit_code_tells_notes_from_errors_from_unreadable_files(run):
    note = (
        "old.py:2:1: note: glLoadIdentity was removed from core; compute matrices yourself, and pass them as uniforms\n"
    )
    assert run("old.py") == (0, note, "0 errors and 1 note in 1 file\n")
    assert run("old.py", "bad.py")[0] == 1
    missing = "gone.py: error: cannot be read: no such file or directory\n"
    assert run("gone.py", "old.py") == (2, note, f"{missing}1 error and 1 note in 1 file\n")
    with pytest.raises(SystemExit, match="2"):
        run()


def test_removed_calls_can_fail_the_run_or_be_hidden(run):
    status, printed, _ = run("--removed", "error", "old.py")
    assert (status, printed[:33]) == (1, "old.py:2:1: error: glLoadIdentity")
    assert run("--removed", "hide", "old.py") == (0, "", "0 errors and 0 notes in 1 file\n")


def test_json_holds_every_finding_and_nothing_else_is_printed(run):
    status, printed, complaints = run("--json", "bad.py", "gone.py")
    keys = ("file", "line", "column", "severity", "kind", "name", "message")
    reason = "immediate does not support glDispatchCompute. It belongs to GL_VERSION_4_3."
    rows = [
        ("bad.py", 2, 1, "error", "unsupported", "glDispatchCompute", reason),
        ("gone.py", None, None, "error", "unreadable", None, "cannot be read: no such file or directory"),
    ]
    assert (status, complaints) == (2, "")
    assert json.loads(printed) == {"files": 1, "findings": [dict(zip(keys, row, strict=True)) for row in rows]}


def test_a_closed_pipe_gets_one_line_and_keeps_the_exit_code(checker):
    reader, writer = os.pipe()
    os.close(reader)
    words = [sys.executable, "-m", "immediate", "check", checker.write("old.py", OLD)]
    done = subprocess.run(words, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, "immediate: the report was cut short: broken pipe\n")


def test_the_checker_loads_only_when_asked_and_needs_no_pyopengl_or_context(python, tmp_path):
    (tmp_path / "é.py").write_text(OLD, encoding="utf-8")
    source = """
        import sys, immediate, immediate.cli
        assert not [name for name in sys.modules if name.startswith("immediate.check")]
        sys.modules["OpenGL"], sys.argv[1:] = None, ["check", "."]
        assert immediate.cli.main() == 0 and not immediate.current_canvas()
    """
    assert python(source, PYTHONIOENCODING="ascii", DISPLAY=None).startswith("\\xe9.py:2:1: note: glLoadIdentity")


def test_the_project_s_examples_have_no_errors():
    findings = check([str(ROOT / "examples")]).findings
    assert {finding.kind for finding in findings if not finding.file.endswith(".c")} == {"removed"}


def test_the_summary_has_totals_by_function_and_the_same_exit_code(run, checker):
    checker.write("more.py", OLD + "glEnable(GL_FOG)\nglEnable(GL_LIGHTING)\nglEnable(GL_FOG)\nglBegin(GL_LINES)\n")
    status, out, err = run("--summary", "old.py", "more.py")
    assert out.splitlines() == [
        "3  glEnable        removed (2 GL_FOG, 1 GL_LIGHTING)",
        "2  glBegin         1 removed, 1 unbalanced",
        "2  glLoadIdentity  removed",
    ]
    assert (status, err) == (1, "1 error and 6 notes in 2 files\n")
    report = json.loads(run("--summary", "--json", "more.py")[1])
    constants = {"GL_FOG": 2, "GL_LIGHTING": 1}
    assert report["summary"][0] == {"function": "glEnable", "count": 3, "kinds": {"removed": 3}, "constants": constants}
    assert len(report["findings"]) == 6


def test_the_summary_still_tells_of_an_unreadable_file(run):
    status, out, err = run("--summary", "--removed", "hide", "gone.py", "old.py")
    assert (status, out) == (2, "")
    assert err.startswith("gone.py: error: cannot be read")
