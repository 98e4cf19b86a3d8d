import numpy as np
import pytest

from immediate.diff.logbook import Account
from immediate.diff.page import render
from immediate.diff.processes import Ending
from immediate.diff.sides import Request, Side
from immediate.diff.verdict import judge

MARKUP = """</pre></title>"'><script>alert(1)</script><!-- part: gap -->&amp; $runs ${name}"""


def side(name="immediate", status=0, text="", **facts):
    picture = np.full((6, 8, 3), 200, np.uint8) if facts.get("frame", 1) else None
    account = Account(**{"frame": 1, "renderer": "soft", "title": text, "picture": picture, **facts})
    return Side(name, account, Ending(status, text, text), 1.5)


@pytest.fixture
def page(read_page):
    def make(text="demo.py", **facts):
        sides = side("Old OpenGL", text=text, **facts), side(text=text, **facts)
        source = render(Request([text, text], False, 1, 1.5), sides, judge(*sides))
        return read_page(source.encode().decode())

    return make


def test_a_programs_text_stays_text(page):
    hostile = page(MARKUP, renderer=MARKUP)
    assert hostile.elements == page().elements
    for label in ("stdout", "stderr", "Window title", "Renderer"):
        assert hostile.runs[1][label] == MARKUP
    assert f"Same: {MARKUP}" in hostile.text


def test_what_a_browser_would_hide_or_obey_is_spelled_out(page):
    assert page("é\0\x1b[1m\u202e\udcff\ud800\t\r\n").runs[0]["stdout"] == "é\\x00\\x1b[1m\\u202e\\xff\\ud800\t\n"


def test_the_page_needs_nothing_outside_itself_and_describes_its_pictures(page):
    made = page()
    assert made.source.startswith("<!DOCTYPE html>")
    assert any(meta.get("content", "").startswith("default-src 'none';") for meta in made.all("meta"))
    assert not [word for word in ("://", "url(", "<script", "<link") if word in made.source]
    alts = [image["alt"] for image in made.all("img")]
    assert alts[:2] == ["Frame 1, as Old OpenGL drew it", "Frame 1, as immediate drew it"]
    assert [picture.shape for picture in made.pictures] == [(6, 8, 3)] * 3


def test_speed_is_the_median_frame(page):
    text = page(laps=[0.001, 0.002, 0.003, 0.004, 9]).text
    assert "3.00 ms a frame" in text
    assert "Frames timed: 5. The middle half took 2.00 to 4.00 ms." in text
    assert "Not timed" in page().text


@pytest.mark.parametrize(
    ("lap", "pace"), [(0.001, "4.0 times as fast"), (0.004, "as fast"), (0.01, "2.5 times as slow")]
)
def test_the_verdict_says_which_side_is_faster(lap, pace):
    assert judge(side(laps=[0.004]), side(laps=[lap])).speed.endswith(f" on immediate: {pace}.")


def test_a_gap_that_is_smaller_than_the_scatter_is_called_so():
    assert "within the variation" in judge(side(laps=[1, 4, 7]), side(laps=[2, 5, 8])).speed


def test_speeds_on_two_renderers_carry_a_warning():
    assert "The renderers differ" in judge(side(laps=[1]), side(laps=[1], renderer="hard")).speed


@pytest.mark.parametrize(
    ("facts", "outcome", "reason"),
    [
        ({"frame": 2}, "different", "The last frame is 1 on old OpenGL, but 2 on immediate."),
        ({"picture": np.zeros((6, 8, 3), np.uint8)}, "different", "Frame 1"),
        ({"picture": np.zeros((3, 3, 3), np.uint8)}, "different", "3x3"),
        ({"frame": 0}, "trouble", "ended without showing a frame"),
        ({"status": None}, "trouble", "stopped after frame 1, as it had run for 1.5 s"),
        ({"status": 3}, "trouble", "exit code 3 after frame 1"),
        ({"renderer": ""}, "trouble", "without OpenGL"),
        ({"status": 1, "redrawn": True}, "same", "Frame 1"),
    ],
)
def test_only_two_sound_runs_to_the_same_frame_are_the_same(facts, outcome, reason):
    verdict = judge(side("Old OpenGL"), side(**facts))
    assert verdict.outcome == outcome
    assert reason in verdict.reasons[0]
