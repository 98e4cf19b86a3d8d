"""A full-screen window in a video mode of the program's choice."""

from __future__ import annotations

import re
from typing import Any

from immediate.glu.complaints import complain
from immediate.glut import constants as glut
from immediate.glut.monitor import possible_modes, present_mode
from immediate.glut.session import check_size, session, text, whole
from immediate.glut.wayland_limits import is_wayland, wayland_refuses
from immediate.glut.windows import destroy, open_window

_FORM = re.compile(r"(?:(\d{1,5})x(\d{1,5}))?(?::(\d{1,5}))?(?:@(\d{1,5}))?")
_WIDTH, _HEIGHT, _DEPTH, _RATE = _FIELDS = (
    glut.GLUT_GAME_MODE_WIDTH,
    glut.GLUT_GAME_MODE_HEIGHT,
    glut.GLUT_GAME_MODE_PIXEL_DEPTH,
    glut.GLUT_GAME_MODE_REFRESH_RATE,
)


def _describe(mode: Any) -> dict[int, int]:
    return dict(zip(_FIELDS, (*mode.size, sum(mode.bits), mode.refresh_rate), strict=True))


def _present_mode() -> dict[int, int]:
    return _describe(present_mode())


def _active() -> bool:
    return bool(session.game_window and session.game_window.alive)


def glutGameModeString(string: str | bytes) -> None:
    """Ask for a video mode, as in "1024x768:32@60". Any part may be left out."""
    if match := _FORM.fullmatch(text("glutGameModeString", string).strip()):
        session.game_mode = {name: int(value) for name, value in zip(_FIELDS, match.groups(), strict=True) if value}
    else:
        complain("glutGameModeString", f"{string!r} is ignored; the form is WIDTHxHEIGHT:DEPTH@RATE")


def glutEnterGameMode() -> int:
    """Open a full-screen window in the nearest video mode, make it current, and return its number."""
    wanted = session.game_mode
    size = wanted.get(_WIDTH, 0), wanted.get(_HEIGHT, 0)
    check_size("glutEnterGameMode", *size)
    glutLeaveGameMode()
    present = _present_mode()
    if any(wanted.get(field) not in (None, 0, present[field]) for field in (_WIDTH, _HEIGHT, _RATE)):
        wayland_refuses("glutEnterGameMode", "cannot change the video mode, so the window has the screen's size")
    window = session.game_window = open_window("glutEnterGameMode", "GLUT")
    window.surface.set_fullscreen(True, size if min(size) else None, wanted.get(_RATE))
    return window.number


def glutLeaveGameMode() -> None:
    """Close the game window, if there is one, and restore the video mode."""
    if session.game_window and _active():
        destroy(session.game_window)


def glutGameModeGet(query: int) -> int:
    """Describe the video mode in use, or before glutEnterGameMode the one that is asked for."""
    query = whole("glutGameModeGet", query)
    if query == glut.GLUT_GAME_MODE_ACTIVE:
        return int(_active())
    if query == glut.GLUT_GAME_MODE_DISPLAY_CHANGED:
        return int(_active() and not is_wayland())
    if query == glut.GLUT_GAME_MODE_POSSIBLE:
        wanted = _present_mode() | session.game_mode
        return int((wanted[_WIDTH], wanted[_HEIGHT]) in [tuple(mode.size) for mode in possible_modes()])
    if query in _FIELDS:
        return (_present_mode() | ({} if _active() else session.game_mode))[query]
    complain("glutGameModeGet", f"{query} is not a GLUT_GAME_MODE_ constant")
    return -1
