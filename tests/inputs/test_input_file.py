import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from immediate.inputs import input_file
from immediate.inputs.actions import InputAction
from immediate.inputs.timeline import InputTimeline

# Format 1. A file that a release has read must keep its meaning, so these lines are never changed.
STORED = r"""0 press l
3 press control+shift+s
4 down mouse_right
4 down q "a"
5 up q
6 type hello C#
6 type " \"é\" # \n"
7 move 1.5 -2
8 click
8 click 1 2 middle
9 drag 10 10 60 20
10 scroll -1
10 scroll 2 0.5
11 resize 640 480
12 press +
13 press "#"
999 close
"""
MEANT = [
    (0, InputAction("press", ("l",))),
    (3, InputAction("press", ("left_control", "left_shift", "s"))),
    (4, InputAction("down", ("mouse_right",))),
    (4, InputAction("down", ("q",), text="a")),
    (5, InputAction("up", ("q",))),
    (6, InputAction("type", text="hello C#")),
    (6, InputAction("type", text=' "é" # \n')),
    (7, InputAction("move", numbers=(1.5, -2))),
    (8, InputAction("click", ("mouse_left",))),
    (8, InputAction("click", ("mouse_middle",), (1, 2))),
    (9, InputAction("drag", ("mouse_left",), (10, 10, 60, 20))),
    (10, InputAction("scroll", numbers=(0, -1))),
    (10, InputAction("scroll", numbers=(2, 0.5))),
    (11, InputAction("resize", numbers=(640, 480))),
    (12, InputAction("press", ("left_shift", "equal"))),
    (13, InputAction("press", ("left_shift", "3"))),
    (999, InputAction("close")),
]
PLAIN = "3 press l\n5 drag 10 10 60 20 right\n6 type two words\n7 close\n"


def test_format_1_keeps_its_meaning():
    assert input_file.read(STORED.encode()) == MEANT


def test_what_is_written_reads_back():
    assert input_file.read(input_file.write(MEANT)) == MEANT


@pytest.mark.parametrize(
    "typed",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.replace("\n", "\r\n").encode(),
        PLAIN.replace("\n", "\r").encode(),
        PLAIN.replace(" ", "\t").encode(),
        PLAIN.replace(" ", " \xa0 ").encode(),
        PLAIN.upper().replace("TWO WORDS", "two words").encode(),
        PLAIN.replace("\n", " # it's a \"note\n\n  \t\n# 1 press x\n  ").encode(),
        PLAIN.replace("l\n", "l#light\n").encode(),
        PLAIN.replace("\n", " # caf\xe9\n").encode("latin-1"),
        PLAIN.rstrip().encode(),
    ],
)
def test_the_way_it_is_typed_changes_nothing(typed):
    assert input_file.read(typed) == input_file.read(PLAIN.encode())


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (b"press l", "not a frame's number"),
        (b"-1 press l", "not a frame's number"),
        (b"1.5 press l", "not a frame's number"),
        (b"9" * 5000 + b" press l", "not a frame's number"),
        (b"3", "needs an action"),
        (b"3 pres l", "did you mean 'press'"),
        (b"3 press", "takes a key"),
        (b"3 press a b", "takes a key"),
        (b"3 press esc", "did you mean 'escape'"),
        (b"3 press #", "put quotes round"),
        ("3 press é".encode(), "use `type`"),
        (b"3 type caf\xe9", "not UTF-8"),
        (b'3 type "open', "not closed"),
        (rb'3 type "\q"', "backslash"),
        (rb'3 type "\ud800"', "cannot be typed"),
        (b"3 move 1", "takes x and y"),
        (b"3 move nan 1", "takes x and y"),
        (b"3 move 1 99999", "from -30000 to 30000"),
        (b"3 click 1", "takes x, y"),
        (b"3 click 1 2 thumb", "not a button"),
        (b"3 drag 1 2 3", "takes a start x and y"),
        (b"3 resize 0 5", "whole numbers from 1"),
        (b"3 close now", "takes nothing"),
    ],
)
def test_a_faulty_line_is_named(line, words):
    with pytest.raises(ValueError, match=f"^line 4: .*{words}"):
        input_file.read(b"# A form feed\x0c ends no line.\r\n\r\n1 press a\r\n" + line)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from([*STORED.split(), *'\n\n\n"\\+#']) | st.text(max_size=2), max_size=6))
def test_any_file_is_played_or_refused(words):
    try:
        lines = input_file.read(f"1 {' '.join(words)}".encode())
    except ValueError as error:
        assert str(error).startswith("line ")
        return
    timeline = InputTimeline()
    for frame, action in lines:
        timeline.add(frame, action)
    assert input_file.read(input_file.write(lines)) == lines


@pytest.mark.parametrize("line", [b'1 type "#\xe9"', b"1 type C#\xe9"])
def test_latin_1_after_a_hash_in_typed_text_is_not_typed_as_something_else(line):
    with pytest.raises(ValueError, match="line 1: it is not UTF-8"):
        input_file.read(line)
