import pytest

from immediate.inputs import input_file
from immediate.inputs.input_events import InputEvent
from immediate.inputs.timeline import InputTimeline
from immediate.inputs.transcript import Transcript


def play(text, frames=8):
    timeline = InputTimeline()
    for frame, action in input_file.read(text.encode()):
        timeline.add(frame, action)
    return {frame: events for frame in range(1, frames + 1) if (events := timeline.take(frame))}


@pytest.mark.parametrize(
    ("text", "frames"),
    [
        ("2 press a", {2: "down a", 3: "up a"}),
        ("2 press a\n3 press b", {2: "down a", 3: "up a, down b", 4: "up b"}),
        ("2 press a\n2 press a", {2: "down a", 3: "up a", 4: "down a", 5: "up a"}),
        ("2 down a\n2 down b\n2 down a\n2 up c", {2: "down a, down b, repeat a"}),
        ("1 drag 1 1 2 2\n2 move 3 3", {1: "move", 2: "down mouse_left", 3: "move", 4: "up mouse_left", 5: "move"}),
        ("1 move 1 1\n1 click 1 1", {1: "move, down mouse_left", 2: "up mouse_left"}),
        ("1 down shift\n2 press shift+a", {1: "down left_shift", 2: "down a", 3: "up a"}),
        ("1 type aé", {1: "down a, up a, text"}),
    ],
)
def test_a_program_that_polls_once_a_frame_sees_each_action(text, frames):
    played = {frame: ", ".join(f"{e.kind} {e.name}".strip() for e in events) for frame, events in play(text).items()}
    assert played == frames


def test_modifiers_change_what_a_key_types():
    events = [event for each in play("1 press 1\n1 press shift+1\n1 press control+a").values() for event in each]
    assert [event.text for event in events if event.kind == "down"] == ["1", "", "!", "", ""]


def test_a_transcript_keeps_what_another_layout_types():
    transcript = Transcript()
    for event in (("down", "q"), ("text", "", 0, 0, "a"), ("up", "q"), ("down", "w"), ("text", "", 0, 0, "w")):
        transcript.note(2, InputEvent(*event))
    transcript.note(3, InputEvent("text", text="日本"))
    transcript.note(3, InputEvent("up", "enter"))  # It started the program.
    assert [str(action) for _, action in transcript.lines] == ['down q "a"', "up q", "down w", 'type "日本"']
