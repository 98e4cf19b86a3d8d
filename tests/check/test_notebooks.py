import json

import pytest

from immediate.check.report import check
from immediate.check.sources import LARGEST

IMPORT = "from OpenGL.GL import *"
LONE = "error: glEnd has no earlier glBegin"


def notebook(*sources, **metadata):
    cells = [each if isinstance(each, dict) else {"cell_type": "code", "source": each} for each in sources]
    return {"cells": cells, "metadata": metadata, "nbformat": 4}


@pytest.fixture
def lines(checker):
    def lines(content, name="a.ipynb", path=None):
        checker.write(name, content if isinstance(content, bytes) else json.dumps(content).encode())
        return [str(each).removeprefix(f"{name}:") for each in check([path or name]).findings if each.kind != "removed"]

    return lines


def test_cells_are_one_program_and_each_place_names_its_cell(lines):
    prose = {"cell_type": "markdown", "source": "glEnd()"}
    content = notebook(IMPORT, prose, ["x = 1\n", "glBegin(GL_QUADS)"], "\r\nglFlush()\r\nglEnd()")
    (line,) = lines(content, path=".")
    assert line.startswith("cell 4:2:1: error: glFlush is not allowed between glBegin (cell 3, line 2) and glEnd")
    last = check(["a.ipynb"]).findings[-1].as_json()
    assert (last["file"], last["cell"], last["line"]) == ("a.ipynb", 4, 3)


@pytest.mark.parametrize(
    ("cell", "place"),
    [
        ("%matplotlib inline\n!echo it's (\nglEnd()", "3:1"),
        ("files = !ls\na, b = %sx ls \\\n  -l\nglEnd()", "4:1"),
        ("glEnd?\n??glEnd\nnp.*load*?\nglEnd()", "4:1"),
        ("for x in y:\n    !echo {x}\n    z?\nglEnd()", "4:1"),
        ("x = (1\n% 2\n!= 3)\ny = '''\n!a\n'''; glEnd()", "6:6"),
        ("print('x=%d' % 1); glEnd()", "1:20"),
        ("x = 5 % 2; y = x != 1; glEnd()  # why?", "1:24"),
        ("\n%%time\nglEnd()", "3:1"),
        ("%%capture out\n%%timeit -n 1\nglEnd()", "3:1"),
        ("%time glEnd()", "1:7"),
        ("t = %timeit -o -n 10 glEnd()", "1:22"),
        ("await f()\nasync with g(): glEnd()", "2:17"),
        ("  x = 1\n  glEnd()", "2:3"),
        (">>> if x:\n...     pass\n>>> glEnd()", "3:5"),
        (f"%%writefile demo.py\n{IMPORT}\nglEnd()", "3:1"),
    ],
)
def test_ipython_s_syntax_hides_no_call_and_moves_none(lines, cell, place):
    assert lines(notebook(IMPORT, "pip install numpy", "", cell)) == [f"cell 4:{place}: {LONE}"]


def test_a_cell_in_another_language_gets_a_note_if_it_mentions_opengl(lines):
    note = "cell 3: note: mentions OpenGL but is not checked, as a %%cython cell may not be Python"
    assert lines(notebook(IMPORT, "%%bash\necho $(date)", "%%cython\ncdef f(): glEnd()")) == [note]


def test_a_broken_cell_is_reported_and_hides_no_other(lines):
    assert lines(notebook(f"{IMPORT}\nx = (", "print 'a'", "raise SystemExit", "glEnd()")) == [
        "cell 1:2:5: error: is not valid Python: '(' was never closed",
        "cell 2:1:1: error: is Python 2; convert it to Python 3 first, as with 2to3",
        f"cell 4:1:1: {LONE}",
    ]


def test_a_comment_silences_only_its_own_cell_s_line(lines):
    assert lines(notebook(IMPORT, "glPopName()  # immediate: ignore", "glEnd()")) == [f"cell 3:1:1: {LONE}"]


@pytest.mark.parametrize("given", [f"{IMPORT}\nglEnd()", [f"{IMPORT}\n", "glEnd()"], [IMPORT, "glEnd()"]])
def test_nbformat_3_is_read(lines, given):
    content = {"worksheets": [{"cells": [{"cell_type": "code", "input": given}]}], "nbformat": 3}
    assert lines(content) == [f"cell 1:2:1: {LONE}"]


def test_a_notebook_is_known_under_any_name_and_its_pictures_may_be_large(lines):
    cell = {"cell_type": "code", "source": "glEnd()", "outputs": ["x" * LARGEST]}
    assert lines(notebook(IMPORT, cell), "a.json") == [f"cell 2:1:1: {LONE}"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "it is empty"),
        (b'{"cells": [', "its JSON is invalid"),
        (b"\xe9", "its JSON is invalid"),
        ([], "lacks the cells"),
        ({"cells": None}, "lacks the cells"),
        (notebook([1]), "lacks the cells"),
        (notebook("x <- 1", kernelspec={"language": "R"}), "is a notebook in 'R'"),
    ],
)
def test_a_notebook_that_cannot_be_read_is_an_error(lines, content, cause):
    (line,) = lines(content)
    assert line.startswith(" error: ")
    assert cause in line


def test_a_walk_skips_checkpoints_and_only_notes_another_kernel(lines, checker):
    checker.write(".ipynb_checkpoints/a.ipynb", json.dumps(notebook(IMPORT, "glEnd()")))
    note = " note: is a notebook in 'julia', and `immediate check` reads only Python"
    other = notebook(language_info={"name": "julia"})
    assert lines(other, path=".") == [note, ".: error: the folder has no Python files"]
    checker.write("b.py", "")
    assert lines(other, path=".") == [note]
