import pickle
import re
from pathlib import Path

import pytest
from desktop import events_until
from Xlib import X

import immediate
from immediate import Event
from immediate.canvas.glfw_library import load_glfw


def test_the_key_names_are_glfws():
    names = {name[4:].lower() for name in vars(load_glfw()) if name.startswith("KEY_")} - {"last"}
    assert sorted(immediate.KEYS) == sorted(names)


def test_the_manual_lists_the_key_names():
    page = (Path(__file__).parents[2] / "docs/canvases.md").read_text(encoding="utf-8")
    table = "".join(re.findall(r"(?m)^\|.*", page.split("### Key names")[1].split("\n#")[0]))
    keys, listed = immediate.KEYS, []
    for first, last in re.findall(r"`(\w+)`(?: to `(\w+)`)?", table):
        listed += keys[keys.index(first) : keys.index(last or first) + 1]
    assert sorted(listed) == sorted(keys)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda window: "esc" in window.keys, "'esc' is not a key; did you mean 'escape'"),
        (lambda window: "W" not in window.keys, "did you mean 'w'"),
        (lambda window: 256 in window.keys, "immediate.KEYS"),
        (lambda window: window.keys & {"a", "shift"}, "'left_shift'"),
        (lambda window: window.keys >= {"ctrl", "s"}, "'left_control'"),
        (lambda window: window.keys.isdisjoint(["return"]), "'enter'"),
        (lambda window: window.keys.intersection(["pageup"]), "'page_up'"),
        (lambda window: window.buttons.issuperset(["a"]), "'a' is not a mouse button; use one of 'left', 'right'"),
        (lambda window: "lmb" in window.buttons, "not a mouse button"),
        (lambda window: "ctrl" in Event("move").modifiers, "not a modifier; use one of 'shift', 'control'"),
        (lambda window: Event("key_down", "esc"), "'escape'"),
        (lambda window: Event("button_up", "a"), "not a mouse button"),
        (lambda window: Event("key_down", "a", modifiers={"cmd"}), "not a modifier"),
        (lambda window: Event("keydown", "a"), "not a kind of event; use one of 'key_down'"),
    ],
)
def test_a_name_that_could_never_match_is_refused(display, ask, message):
    with pytest.raises(ValueError, match=message):
        ask(immediate.window(8, 8))


def test_what_is_held_is_a_frozenset(desktop):
    window = immediate.window(80, 60)
    desktop.key(desktop.windows()[0], "a", X.KeyPress)
    events_until(window, "key_down")
    desktop.key(desktop.windows()[0], "a", X.KeyRelease)
    keys = window.keys
    assert isinstance(keys, frozenset) and repr(keys) == "frozenset({'a'})" and {keys: 1}[frozenset("a")]
    assert "a" in keys and "b" not in keys and keys & {"a", "b"} == {"a"} == keys.intersection(iter("ab"))
    assert keys >= {"a"} and keys.issuperset("a") and keys.isdisjoint("b") and not keys.isdisjoint(iter("a"))


def test_events_compare_by_modifiers_only_if_both_have_them():
    real = Event("move", "", 3, 4, dx=1, dy=2, modifiers={"shift"})
    assert real == Event("move", "", 3, 4) == real and real in {Event("move", "", 3, 4)}
    assert real == Event("move", "", 3, 4, modifiers="shift") != Event("move", "", 3, 4, modifiers=())
    assert real != Event("move", "", 3, 5) and real != ("move", "", 3, 4)
    assert pickle.loads(pickle.dumps(Event("move", "", 3, 4))) == real


def test_every_event_has_the_modifiers_that_were_held(desktop):
    window = immediate.window(80, 60)
    (shown,) = desktop.windows()
    desktop.point(shown, 1, 1)
    desktop.key(shown, "Shift_R", X.KeyPress)
    desktop.tap(shown, "a")
    desktop.click(shown, 30, 10)
    desktop.key(shown, "Control_L", X.KeyPress)
    desktop.key(shown, "Shift_R", X.KeyRelease)
    desktop.key(shown, "Control_L", X.KeyRelease)
    desktop.click(shown, 30, 10, button=4)
    events = events_until(window, "scroll")
    held = {(event.kind, event.name): event.modifiers for event in events}
    shifted = [("key_down", "right_shift"), ("key_down", "a"), ("text", "A"), ("button_down", "left")]
    assert all(held[each] == {"shift"} for each in shifted) and Event("move", "", 30, 10, modifiers="shift") in events
    assert held["key_down", "left_control"] == {"shift", "control"} and held["key_up", "right_shift"] == {"control"}
    assert held["key_up", "left_control"] == held["scroll", ""] == set()


def test_a_move_and_a_scroll_say_how_far(desktop):
    window = immediate.window(80, 60)
    (shown,) = desktop.windows()
    desktop.point(shown, 31, 11)
    desktop.click(shown, 20, 15, button=5)
    distances = [(event.kind, event.dx, event.dy) for event in events_until(window, "scroll")]
    assert ("move", -11, 4) in distances and distances[-1] == ("scroll", 0, -1)
