"""glutInit, and the options that new windows take (GLUT 3, chapter 2)."""

from __future__ import annotations

import os
import re
from typing import Any

import numpy as np

from immediate.core.device.target import Visual
from immediate.errors import UnsupportedError
from immediate.glu.complaints import complain
from immediate.glu.parameters import names_itself
from immediate.glut import constants as glut
from immediate.glut.session import session, text, whole

_GEOMETRY = re.compile(r"=?(?:(\d{1,9})[xX](\d{1,9}))?(?:\+(\d{1,9})\+(\d{1,9}))?")
_PLACE_AND_SIZE = (
    glut.GLUT_INIT_WINDOW_WIDTH,
    glut.GLUT_INIT_WINDOW_HEIGHT,
    glut.GLUT_INIT_WINDOW_X,
    glut.GLUT_INIT_WINDOW_Y,
)
_SWITCHES = ("-iconic", "-direct", "-indirect", "-gldebug", "-sync")
_IMPOSSIBLE_MODES = {glut.GLUT_INDEX: "colour-index windows", glut.GLUT_STEREO: "stereo windows"}
_MODE_WORDS = {
    **dict.fromkeys(("rgba", "alpha"), glut.GLUT_ALPHA),
    **dict.fromkeys(("acc", "acca"), glut.GLUT_ACCUM),
    "depth": glut.GLUT_DEPTH,
    "double": glut.GLUT_DOUBLE,
    "index": glut.GLUT_INDEX,
    "samples": glut.GLUT_MULTISAMPLE,
    "stencil": glut.GLUT_STENCIL,
    "stereo": glut.GLUT_STEREO,
    "borderless": glut.GLUT_BORDERLESS,
    **dict.fromkeys("rgb red green blue buffer single conformant slow luminance num aux".split(), 0),
}
_ONLY_OFF = {
    glut.GLUT_RENDERING_CONTEXT: "one OpenGL state for several windows",
    glut.GLUT_GEOMETRY_VISUALIZE_NORMALS: "drawing the normals of shapes",
    glut.GLUT_STROKE_FONT_DRAW_JOIN_DOTS: "dots at the joins of stroke fonts",
}


def lacking(mode: int) -> str:
    """Name what a display mode asks for that no window has."""
    return " or ".join(what for bit, what in _IMPOSSIBLE_MODES.items() if mode & bit)


def wanted_visual(call: str) -> Visual:
    mode = session.options[glut.GLUT_INIT_DISPLAY_MODE]
    if what := lacking(mode):
        raise UnsupportedError(f"{call}: immediate does not support {what}, which the display mode asks for")
    samples = max(session.options[glut.GLUT_MULTISAMPLE], 0) if mode & glut.GLUT_MULTISAMPLE else 0
    bits = (glut.GLUT_DOUBLE, glut.GLUT_DEPTH, glut.GLUT_STENCIL, glut.GLUT_ALPHA)
    return Visual(samples, *(bool(mode & bit) for bit in bits))


def _take(option: str, value: str) -> None:
    if option == "-display":
        os.environ["DISPLAY"] = value
        os.environ.pop("WAYLAND_DISPLAY", None)  # Or the windows would open there.
    elif match := _GEOMETRY.fullmatch(value):
        session.options |= {name: int(n) for name, n in zip(_PLACE_AND_SIZE, match.groups(), strict=True) if n}
    else:
        complain("glutInit", f"-geometry {value} is ignored; the form is WIDTHxHEIGHT+X+Y")


@names_itself
def glutInit(*args: Any) -> list[bytes]:
    """Start GLUT's clock, take its options out of a command line, and return the rest."""
    given = args[1:] if args and isinstance(args[0], int) else args
    if len(given) == 1 and not isinstance(given[0], str | bytes):
        given = tuple(given[0] if isinstance(given[0], np.ndarray) else given[0] or ())
    words = [os.fsdecode(word) if isinstance(word, bytes) else str(word) for word in given]
    rest, words = words[:1], words[:0:-1]
    while words:
        word = words.pop()
        if word in ("-display", "-geometry") and words:
            _take(word, words.pop())
        elif word in _SWITCHES:
            session.iconic |= word == "-iconic"
        else:
            rest.append(word)
    session.options[glut.GLUT_INIT_STATE] = 1
    session.elapsed()
    return [os.fsencode(word) for word in rest]


def _set(call: str, values: dict[int, object]) -> None:
    session.options |= {name: whole(call, value) for name, value in values.items()}


def glutInitWindowPosition(x: int, y: int) -> None:
    """Say where new windows open. A negative place leaves that to the window system."""
    _set("glutInitWindowPosition", {glut.GLUT_INIT_WINDOW_X: x, glut.GLUT_INIT_WINDOW_Y: y})


def glutInitWindowSize(width: int, height: int) -> None:
    """Give the size of new windows."""
    _set("glutInitWindowSize", {glut.GLUT_INIT_WINDOW_WIDTH: width, glut.GLUT_INIT_WINDOW_HEIGHT: height})


def glutInitDisplayMode(displayMode: int) -> None:
    """Choose the buffers of new windows."""
    _set("glutInitDisplayMode", {glut.GLUT_INIT_DISPLAY_MODE: displayMode})


def glutInitDisplayString(displayMode: str | bytes) -> None:
    """Choose the buffers of new windows in words, such as "rgb double depth>=16 samples=4"."""
    mode = 0
    for word in text("glutInitDisplayString", displayMode).split():
        match = re.fullmatch(r"([a-z]+)(?:(=|!=|<=|>=|<|>|~)(\d{1,9}))?", word)
        if not match or match[1] not in _MODE_WORDS:
            complain("glutInitDisplayString", f"{word!r} is ignored, as it is not a known display capability")
        elif match[3] != "0" or match[2] in (">", "!=", ">="):
            mode |= _MODE_WORDS[match[1]]
            if match[1] == "samples" and match[2] in ("=", ">=") and int(match[3]):
                session.options[glut.GLUT_MULTISAMPLE] = int(match[3])
    glutInitDisplayMode(mode)


def glutInitContextVersion(majorVersion: int, minorVersion: int) -> None:
    """Record a version for glutGet. Every window has the old functions and those of OpenGL 3.3."""
    version = {glut.GLUT_INIT_MAJOR_VERSION: majorVersion, glut.GLUT_INIT_MINOR_VERSION: minorVersion}
    _set("glutInitContextVersion", dict(version))


def glutInitContextFlags(flags: int) -> None:
    """Record the flags for glutGet. GLUT_DEBUG makes debug contexts, and no flag takes a function away."""
    _set("glutInitContextFlags", {glut.GLUT_INIT_FLAGS: flags})


def glutInitContextProfile(profile: int) -> None:
    """Record a profile for glutGet. Old drawing works in either."""
    _set("glutInitContextProfile", {glut.GLUT_INIT_PROFILE: profile})


def glutSetOption(option_flag: int, value: int) -> None:
    """Set one of freeglut's options, such as GLUT_ACTION_ON_WINDOW_CLOSE."""
    option_flag = whole("glutSetOption", option_flag)
    if option_flag in _ONLY_OFF and whole("glutSetOption", value):
        raise UnsupportedError(f"glutSetOption: immediate does not support {_ONLY_OFF[option_flag]}")
    if option_flag in session.options:
        _set("glutSetOption", {option_flag: value})
    else:
        complain("glutSetOption", f"{option_flag} is ignored, as it is not an option")
