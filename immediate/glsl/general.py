"""A general variant serves many states of the fixed stages: it reads from a uniform what the others have as macros.

The shaders test these macros with `if`, never with `#if`, so the same source serves both kinds.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from immediate.glsl import layout
from immediate.glsl.pruning import Macros

UNIFORM = "im_Choices"

_SETTINGS = ("NORMALIZE", "RESCALE_NORMAL", "LOCAL_VIEWER", "TRACKED", "TRACKED_FACE", "FOG_MODE", "ALPHA_FUNCTION")
_ENUM = r"\b\d{3,}\b"  # The other numbers in these macros are smaller.
# The macros that it reads so, and the numbers in each.
_CHOICES = {"|".join(_SETTINGS): r"\d+", r"GENERATION\d": r"\b\d+", r"ENVIRONMENT\d|EACH_UNIT": _ENUM}


def generalise(macros: Macros, lights: Sequence[tuple[bool, bool]]) -> tuple[Macros, list[int]]:
    """Return the macros of the general variant for some others, and the values of its uniform that stand for those."""
    general, values = dict(macros), []

    def chosen(value: int) -> str:
        values.append(value)
        return f"{UNIFORM}[{len(values) - 1}]"

    for names, numbers in _CHOICES.items():
        for name in filter(re.compile(names).fullmatch, macros):
            general[name] = re.sub(numbers, lambda number: chosen(int(number[0])), macros[name])
    kinds = [chosen(sum(light[trait] << place for place, light in enumerate(lights))) for trait in range(2)]
    loop = f"for (int n = 0; n < {chosen(len(lights))}; n++)"
    general["EACH_LIGHT"] = f"(X) {loop} X(n, ({kinds[0]} >> n & 1), ({kinds[1]} >> n & 1))"
    general |= {"LIGHT_ROOM": f" {layout.LIGHTS}", "MATTE": " 0", "GENERAL": " 1", "CHOICES": f" {len(values)}"}
    if macros["READ_BACK"] == " 0":  # With a mode or function of 0, these do nothing.
        general |= dict.fromkeys(("FOG", "READS_FOG", "ALPHA_TEST"), " 1")
    return general, values
