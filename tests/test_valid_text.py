import json

import pytest
from systems import needs_linux

from immediate.valid_text import valid_json, valid_text

NAME, SHOWN = "caf\udce9.py", r"caf\xe9.py"
PROGRAM = """
from OpenGL.GL import *
from OpenGL.GLUT import *
glutCreateWindow("demo")
glRectf(0, 0, 1, 1)
glutSwapBuffers()
"""


def test_only_a_lone_surrogate_is_spelled_out():
    given = ["é 😀\u3000", NAME, "\ud83d", "😀\udce9", r"\udce9", "\\\udce9"]
    expected = ["é 😀\u3000", SHOWN, r"\ud83d", r"😀\xe9", r"\udce9", r"\\xe9"]
    assert list(map(valid_text, given)) == json.loads(valid_json(json.dumps(given))) == expected


@needs_linux("file names that are not UTF-8")
@pytest.mark.parametrize(
    ("words", "file"),
    [
        (["check", NAME], None),
        (["check", "--json", NAME], None),
        (["run", "--headless", "--strict-core", "--stats", NAME], None),
        (["export", NAME, "out.glb"], "out.glb"),
        (["trace", NAME, "out.html"], "out.html"),
        (["port", NAME, "out"], "out/main.py"),
        (["diff", NAME, "--against", NAME, "--frames=1"], None),
    ],
    ids=lambda value: value and ascii(value),
)
def test_a_latin_1_file_name_is_shown_by_its_bytes(command, words, file):
    command.write(PROGRAM, NAME)
    done = command.python("-m", "immediate", *words, PYTHONIOENCODING="utf-8:strict")
    text = (command.folder / file).read_text("latin-1") if file else done.stdout + done.stderr
    assert SHOWN in text.replace("\\\\", "\\")
    assert "udce9" not in text
