"""SDL's numbers for keys, modifiers and buttons."""

from __future__ import annotations

import string

from immediate.inputs.input_events import CHARACTERS, CONTROL_CHARACTERS, MOUSE
from immediate.keys import BUTTONS, KEYS

_NOT_A_CHARACTER = 1 << 30
# Scancodes are USB's usage numbers. These are runs of them, by the first of each.
_RUNS = {
    4: (*string.ascii_lowercase, *"1234567890"),
    40: "enter escape backspace tab space minus equal left_bracket right_bracket backslash world_2".split(),
    51: "semicolon apostrophe grave_accent comma period slash caps_lock".split(),
    58: [f"f{number}" for number in range(1, 13)],
    70: "print_screen scroll_lock pause insert home page_up delete end page_down right left down up num_lock".split(),
    84: [f"kp_{key}" for key in ("divide", "multiply", "subtract", "add", "enter", *"1234567890", "decimal")],
    100: ("world_1", "menu"),
    103: ("kp_equal", *(f"f{number}" for number in range(13, 26))),
    224: [f"{side}_{key}" for side in ("left", "right") for key in ("control", "shift", "alt", "super")],
}
SCANCODES = {key: code for first, keys in _RUNS.items() for code, key in enumerate(keys, first)}
_CHARACTERS = CONTROL_CHARACTERS | {key: plain for key, (plain, _) in CHARACTERS.items() if not key.startswith("kp_")}
KEYCODES = {
    key: ord(_CHARACTERS[key]) if key in _CHARACTERS else SCANCODES[key] | _NOT_A_CHARACTER
    for key in KEYS
    if key in SCANCODES
}
MODIFIER_BITS = {
    f"{side}_{key}": bit << (side == "right")
    for key, bit in {"shift": 0x1, "control": 0x40, "alt": 0x100, "super": 0x400}.items()
    for side in ("left", "right")
}
# As pygame numbers them: 4 and 5 are the wheel's.
BUTTON_NUMBERS = {MOUSE + name: number for name, number in zip(BUTTONS, (1, 3, 2, *range(6, 11)), strict=True)}
POLLED_BUTTONS = sorted(BUTTON_NUMBERS, key=BUTTON_NUMBERS.__getitem__)  # In the order of `mouse.get_pressed`.
