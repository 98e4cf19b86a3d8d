"""Fog (OpenGL 2.1, section 3.10)."""

from __future__ import annotations

from immediate.binding.arguments import clamp
from immediate.core.commands.families import Parameters
from immediate.core.commands.rules import not_negative, one_of
from immediate.core.state.context import current
from immediate.generated import constants as gl

_SCALARS = (gl.GL_FOG_MODE, gl.GL_FOG_DENSITY, gl.GL_FOG_START, gl.GL_FOG_END, gl.GL_FOG_INDEX, gl.GL_FOG_COORD_SRC)
FOG = Parameters("a fog parameter", dict.fromkeys(_SCALARS, 1) | {gl.GL_FOG_COLOR: 4}, (gl.GL_FOG_COLOR,))


def set_fog(name: int, values: list[float]) -> None:
    if name == gl.GL_FOG_MODE:
        values = [one_of(values[0], (gl.GL_LINEAR, gl.GL_EXP, gl.GL_EXP2), "GL_LINEAR, GL_EXP or GL_EXP2")]
    elif name == gl.GL_FOG_COORD_SRC:
        values = [one_of(values[0], (gl.GL_FOG_COORD, gl.GL_FRAGMENT_DEPTH), "GL_FOG_COORD or GL_FRAGMENT_DEPTH")]
    elif name == gl.GL_FOG_COLOR:
        values = [clamp(value) for value in values]
    elif name == gl.GL_FOG_DENSITY:
        not_negative(density=values[0])
    current().state.set(name, *values)
