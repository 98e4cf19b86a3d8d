"""The names of keys and mouse buttons, for events and for the input of a run."""

from __future__ import annotations

import difflib
import string

KEYS: tuple[str, ...] = (
    *string.ascii_lowercase,
    *string.digits,
    *"space apostrophe comma minus period slash semicolon equal left_bracket backslash right_bracket".split(),
    *"grave_accent world_1 world_2 escape enter tab backspace insert delete right left down up".split(),
    *"page_up page_down home end caps_lock scroll_lock num_lock print_screen pause menu".split(),
    *(f"f{number}" for number in range(1, 26)),
    *(f"kp_{key}" for key in (*string.digits, *"decimal divide multiply subtract add enter equal".split())),
    *(f"{side}_{key}" for side in ("left", "right") for key in ("shift", "control", "alt", "super")),
    "unknown",
)
"""glfw's names in lower case. Each is the key at that place on a US keyboard."""
BUTTONS: tuple[str, ...] = ("left", "right", "middle", *(f"button{number}" for number in range(4, 9)))
MODIFIERS: tuple[str, ...] = ("shift", "control", "alt", "super")

# What other toolkits, and keyboards, call them.
_OTHER_WORDS = {"return": "enter", "esc": "escape", "ctrl": "left_control", "del": "delete", " ": "space"}
_OTHER_WORDS |= {modifier: f"left_{modifier}" for modifier in MODIFIERS}


def not_a_key(name: object) -> str:
    """Return what to tell somebody who took `name` for a key's."""
    word = str(name).lower()
    near = [_OTHER_WORDS[word]] if word in _OTHER_WORDS else difflib.get_close_matches(word, KEYS, 1)
    return f"{name!r} is not a key; {f'did you mean {near[0]!r}? ' if near else ''}immediate.KEYS lists the names"
