"""The sampler types: which of them OpenGL ES has, and what stands in for the others."""

from __future__ import annotations

import re
from typing import NamedTuple

from immediate.generated import constants as gl


class Sampler(NamedTuple):
    prefix: str  # "", "i" or "u".
    target: str
    shadow: bool


DIMENSIONS = {"1D": 1, "2D": 2, "2DRect": 2, "2DArray": 2, "3D": 3, "Cube": 3}
_ENUM_TARGETS = {"1D": "1D", "2DRect": "2D_RECT"}  # Of those that become 2D.
_ENUM_PREFIXES = {"": "", "i": "INT_", "u": "UNSIGNED_INT_"}
_LACKING_TARGETS = {
    "Buffer": "buffer textures",
    "2DMS": "multisample textures",
    "2DMSArray": "multisample textures",
    "1DArray": "1D array textures",
    "1DArrayShadow": "1D array textures",
}

SAMPLERS = {
    f"{prefix}sampler{target}": Sampler(prefix, target, False) for prefix in _ENUM_PREFIXES for target in DIMENSIONS
}
SAMPLERS |= {f"sampler{target}Shadow": Sampler("", target, True) for target in DIMENSIONS if target != "3D"}
STAND_INS = {name: name.replace(each.target, "2D") for name, each in SAMPLERS.items() if each.target in _ENUM_TARGETS}
LACKING = {
    f"{prefix}sampler{target}": f"{feature} ({prefix}sampler{target})"
    for prefix in _ENUM_PREFIXES
    for target, feature in _LACKING_TARGETS.items()
}


def spelled(type: str) -> str:
    """Return a type as GLSL ES has it."""
    return re.sub(r"^\w+", lambda name: STAND_INS.get(name[0], name[0]), type) if "sampler" in type else type


def enum(type: str) -> int:
    """Return the enum of a type that has a stand-in."""
    prefix, target, shadow = SAMPLERS[type]
    return int(getattr(gl, f"GL_{_ENUM_PREFIXES[prefix]}SAMPLER_{_ENUM_TARGETS[target]}{'_SHADOW' * shadow}"))
