"""The enums and values that a core profile does not let its own commands take (OpenGL 3.3 core, appendix E)."""

from __future__ import annotations

import functools
import re

from immediate.check.replacements import instead_of_constant
from immediate.errors import MODE_NAMES, enum_name
from immediate.generated import constants as gl
from immediate.generated.facts import REMOVED_CONSTANTS
from immediate.generated.registry import MODULES

_TAKING_A_CAPABILITY = re.compile(r"gl(Enable|Disable|IsEnabled|Get(Boolean|Integer(64)?|Float|Double)v?)")
_TARGETS = (gl.GL_TEXTURE_1D, gl.GL_TEXTURE_2D, gl.GL_TEXTURE_3D, gl.GL_TEXTURE_CUBE_MAP, gl.GL_TEXTURE_RECTANGLE)


@functools.cache
def _lacking() -> dict[int, str]:
    """Return the name of each value that no version of the core profile has. Bits have values of other enums."""
    versions = (entries for module, entries in MODULES.items() if module.startswith("VERSION."))
    named = (each for entries in versions for each in re.findall(r"(GL_\w+)=(\w+)", entries))
    kept = {int(value, 16) for name, value in named if name not in REMOVED_CONSTANTS and not name.endswith("_BIT")}
    ours = {name: value for name, value in vars(gl).items() if name.startswith("GL_") and not name.endswith("_BIT")}
    # Core drivers have S3TC too, as an extension.
    lacking = {value: name for name, value in ours.items() if value not in kept and "S3TC" not in name}
    return {value: enum_name(value) for value in lacking if value >= 0x100}


def _not_in_core(name: str, function: str) -> str:
    advice = instead_of_constant(name, function)
    return f"{name} is not in core ({advice})" if advice else f"{name} belongs to an extension that core lacks"


def mode_fault(mode: int) -> str:
    return _not_in_core(MODE_NAMES[mode], "") if gl.GL_QUADS <= mode <= gl.GL_POLYGON else ""


@functools.lru_cache(maxsize=4096)
def enum_fault(function: str, parameter: str, value: int) -> str:
    """Say why core would refuse an enum as this argument, if it would."""
    if parameter == "internalformat" and 1 <= value <= 4:
        return f"the internal format {value} is not in core (use an enum, such as GL_RGBA8)"
    if parameter in ("format", "internalformat") and value == gl.GL_ALPHA:
        return "GL_ALPHA is not a format in core (use GL_RED, and a swizzle)"
    if _TAKING_A_CAPABILITY.fullmatch(function) and value in _TARGETS:
        return f"{enum_name(value)} is not a capability in core ({instead_of_constant('GL_TEXTURE_2D', 'glEnable')})"
    if function == "glGetString" and value == gl.GL_EXTENSIONS:
        return "GL_EXTENSIONS is not one string in core (use glGetStringi)"
    if function == "glPolygonMode" and value in (gl.GL_FRONT, gl.GL_BACK):
        return f"{enum_name(value)} alone is not in core (use GL_FRONT_AND_BACK)"
    if function.startswith("glRenderbufferStorage") and value in (gl.GL_SRGB, gl.GL_SRGB_ALPHA):
        return f"a core driver may refuse {enum_name(value)} for a renderbuffer (use GL_SRGB8_ALPHA8)"
    if value == gl.GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION:  # The registry keeps it, though quads are gone.
        return f"{enum_name(value)} is not in core (draw triangles)"
    if function in ("glObjectLabel", "glGetObjectLabel"):
        return _not_in_core("GL_DISPLAY_LIST", function) if value == gl.GL_DISPLAY_LIST else ""
    if value == gl.GL_VERTEX_ARRAY:  # Core has it only as the kind of an object to label.
        return _not_in_core("GL_VERTEX_ARRAY", function)
    return _not_in_core(_lacking()[value], function) if value in _lacking() else ""
