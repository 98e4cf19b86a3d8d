import os

import pytest
from systems import needs_linux

from immediate.check.report import check
from immediate.check.sources import LARGEST

PROGRAM = "from OpenGL.GL import *\nname = 'été'; glLoadIdentity()\n"


def lines(*paths):
    return [str(finding) for finding in check(paths).findings]


@pytest.mark.parametrize(
    "data",
    [
        f"\n{PROGRAM}".encode(),
        f"\n{PROGRAM}".encode("utf-8-sig"),
        f"\n{PROGRAM}".replace("\n", "\r\n").encode(),
        f"\n{PROGRAM}".replace("\n", "\r").encode(),
        f"# coding: latin-1\n{PROGRAM}".encode("latin-1"),
        f"# coding: shift_jis\n{PROGRAM}".replace("été", "日本語").encode("shift_jis"),
        f"'\\d \f \u2028'\n{PROGRAM}".replace("é", "😀").encode(),
    ],
)
def test_a_column_counts_characters_in_any_source_that_python_reads(checker, data):
    assert [(each.line, each.column) for each in check([checker.write("a.py", data)]).findings] == [(3, 15)]


UNREADABLE = {
    "python 2": (b"x = 1\nprint 'hello'\n", ":2:1: error: is Python 2; convert it to Python 3 first, as with 2to3"),
    "python 2 with tabs": (b"if x:\n        y\n\tz\nprint 'hello'\n", ":4:1: error: is Python 2"),
    "python 2 in latin-1": (b"# \xe9\nprint 'hello'\n", ":2:1: error: is Python 2"),
    "tabs": (b"if x:\n        y\n\tz\n", ":3:1: error: is not valid Python: inconsistent use of tabs"),
    "syntax": (b"x = 1\ny = (\n", ":2:5: error: is not valid Python: '(' was never closed"),
    "null": (b"x = 1\0", ": error: has null bytes, so it is not Python source"),
    "utf-16": (PROGRAM.encode("utf-16"), ": error: is UTF-16 or UTF-32, which Python does not read; save it as UTF-8"),
    "latin-1": (b"\n\nx = '\xe9'", ":3:6: error: is not valid utf-8; save it as UTF-8, or declare its encoding"),
    "latin-1 early": (b"\n# \xe9", ":2:3: error: is not valid utf-8"),
    "no such encoding": (b"# coding: klingon", ": error: cannot be decoded: unknown encoding: klingon"),
    "no text encoding": (b"# coding: hex", ": error: cannot be decoded"),
    "huge": (b"#" * (LARGEST + 1), ": error: is too large to check, at over 4 MB"),
    "deep": (b"x = " + b"1 + " * 100_000 + b"1", ": error: is nested too deeply to check"),
    "deep signs": (b"x = " + b"-" * 100_000 + b"1", ": error: is nested too deeply to check"),
}


@pytest.mark.parametrize("case", UNREADABLE)
def test_a_file_that_cannot_be_read_gets_one_line_and_stops_no_other(checker, case):
    data, message = UNREADABLE[case]
    first, second = lines(checker.write("a.py", data), checker.write("b.py", f"import a; {PROGRAM}"))
    assert first.startswith(f"a.py{message}")
    assert second.startswith("b.py:2:15: note: glLoadIdentity")


def test_a_missing_path_and_a_folder_with_no_python_are_reported(checker):
    checker.write("empty/notes.txt", "")
    assert lines("gone.py", "empty") == [
        "gone.py: error: cannot be read: no such file or directory",
        "empty: error: the folder has no Python files",
    ]


@needs_linux("named pipes")
def test_a_walk_skips_environments_and_hidden_folders_and_reads_each_file_once(checker):
    for name in ("b.py", "a.pyw", "sub/c.py", ".git/d.py", "env/lib/e.py", "env/pyvenv.cfg", "script", "f.txt"):
        checker.write(name, PROGRAM)
    os.symlink(checker.folder, "sub/loop")
    os.mkfifo("pipe.py")
    report = check([".", "sub/../b.py", "script", ".git"])
    assert [finding.file for finding in report.findings] == ["a.pyw", "b.py", "sub/c.py", "script", ".git/d.py"]
    assert report.files == 5


@needs_linux("symbolic links")
def test_a_walk_reads_scripts_and_linked_folders_and_reports_what_it_cannot_check(checker):
    checker.write("src/tool", f"#!/usr/bin/env python3\n{PROGRAM}")
    checker.write("elsewhere/a.py", PROGRAM)
    checker.write("src/gears.c", "void draw(void) { glEnd(); }")
    checker.write("src/sort.c", "void sort(void) {}")
    os.symlink("../elsewhere", "src/linked")
    os.symlink("..", "src/up")
    os.symlink("gone.py", "src/broken.py")
    assert [(each.file, each.kind) for each in check(["src"]).findings] == [
        ("src/broken.py", "unreadable"),
        ("src/gears.c", "skipped"),
        ("src/tool", "removed"),
        ("src/linked/a.py", "removed"),
    ]


def test_a_folder_of_c_is_an_error_and_says_what_to_do(checker):
    checker.write("src/gears.c", "void draw(void) { glEnd(); }")
    assert lines("src") == [
        "src/gears.c: note: is C source, not Python; compile it, then use `immediate run ./prog`",
        "src: error: the folder has no Python files",
    ]


def test_data_that_happens_to_be_valid_python_does_not_pass(checker):
    report = check([checker.write("scene.json", '{"draw": "glBegin"}')])
    assert (report.files, [each.kind for each in report.findings]) == (0, ["unreadable"])


@pytest.mark.parametrize(("source", "severity"), [("import near", "error"), ("if x: import near", "note")])
def test_an_imported_module_in_python_2_is_reported_at_the_import(checker, source, severity):
    checker.write("near.py", "import far")
    checker.write("far.py", "\nprint 'hello'")
    (line,) = lines(checker.write("a.py", source))
    assert line.startswith(
        f"a.py:1:{source.index('import') + 1}: {severity}: the imported file far.py, line 2, is Python 2"
    )


@pytest.mark.parametrize("deep", ["x" + ".y" * 900, "x" + "()" * 900, "not " * 900 + "x", "1 if x() else " * 900 + "0"])
def test_a_deep_expression_that_python_takes_stops_nothing(checker, deep):
    assert checker.errors(f"\ndef deep():\n  if ({deep}): pass\nglEnd()") == ["4: glEnd has no earlier glBegin"]
