"""What the two runs come to."""

from __future__ import annotations

from dataclasses import dataclass

from immediate.diff.sides import Side
from immediate.testing.pictures import Comparison, compare

OUTCOMES = ("same", "different", "trouble")  # In the order of the exit codes.


@dataclass
class Verdict:
    outcome: str
    reasons: list[str]
    comparison: Comparison | None
    speed: str


def _speed(old: Side, new: Side, two_programs: bool) -> str:
    if not (old.milliseconds and new.milliseconds and old.account.renderer and new.account.renderer):
        return ""
    ratio = old.milliseconds / new.milliseconds
    factor = f"{max(ratio, 1 / ratio):.1f}"
    pace = "as fast" if factor == "1.0" else f"{factor} times {'as fast' if ratio > 1 else 'as slow'}"
    lows, highs = zip(old.middle_half, new.middle_half, strict=True)
    if factor != "1.0" and max(lows) <= min(highs):
        pace += ", which is within the variation between frames"
    first, second = (f"in {old.name}", f"in {new.name}") if two_programs else ("on old OpenGL", "on immediate")
    speed = f"A frame takes {old.milliseconds:.2f} ms {first} and {new.milliseconds:.2f} ms {second}: {pace}."
    if old.account.renderer != new.account.renderer:
        speed += (
            " The renderers differ, so this compares devices too; "
            "set IMMEDIATE_DEVICE to choose the one that immediate uses."
        )
    return speed


def judge(old: Side, new: Side, two_programs: bool = False) -> Verdict:
    """Two programs may end at different frames: a still one comes to rest at its first, and its port draws on."""
    speed = _speed(old, new, two_programs)
    expected, actual = old.account.picture, new.account.picture
    comparison = None if expected is None or actual is None else compare(expected, actual)
    if troubles := [f"{side.name}: {side.trouble}" for side in (old, new) if side.trouble]:
        return Verdict("trouble", troubles, comparison, speed)
    assert comparison is not None
    frames = old.account.frame, new.account.frame
    summary = f"{comparison.summary[0].lower()}{comparison.summary[1:]}"
    if in_step := two_programs or frames[0] == frames[1]:
        what = f"{old.moment} of {old.name} against {new.moment} of {new.name}" if two_programs else new.moment
        reasons = [f"{what[0].upper()}{what[1:]}: {summary}"]
    else:
        reasons = [f"The last frame is {frames[0]} on old OpenGL, but {frames[1]} on immediate.", comparison.summary]
    return Verdict("same" if comparison.matches and in_step else "different", reasons, comparison, speed)
