"""What a name suggests, where the code itself cannot be seen. A role only ever keeps the checker silent."""

from __future__ import annotations

import re

# By whether the function opens a pair.
_PLAIN = {
    True: {*"begin start push enter save pre before".split()},
    False: {*"end finish pop exit leave restore post after unset".split()},
}
_POSSIBLE = {
    True: _PLAIN[True] | {*"open setup set enable activate bind prepare apply use new switch attach".split()},
    False: _PLAIN[False]
    | {*"close stop done teardown disable deactivate unbind unapply release reset restart next flush".split()}
    | {*"cleanup revert undo detach unwind".split()},
}
_DRAWING = ("draw", "render", "paint", "display", "show")


def _words(name: str) -> set[str]:
    words = [word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)]
    # draw_begin may open something, but draw_start_screen only draws.
    return set(words[-1:] if words and words[0] in _DRAWING else words)


def suggests(name: str, opens: bool) -> bool:
    """Say whether a function that cannot be seen is likely to open a pair, or to close one."""
    return bool(_words(name) & _PLAIN[opens])


def explains(name: str, opens: bool) -> bool:
    """Say whether a function that opens a pair, or closes one, is named as if it meant to."""
    return bool(_words(name) & _POSSIBLE[opens])
