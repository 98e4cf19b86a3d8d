"""Fog (OpenGL 2.1, section 3.10)."""

from immediate.binding.annotations import GLenum, Numbers
from immediate.binding.numbers import as_enum
from immediate.core.commands.rules import command, not_negative
from immediate.core.families import Family
from immediate.core.state.context import Context
from immediate.core.state.places import place_of
from immediate.errors import invalid_enum
from immediate.generated import constants as gl

_SCALARS = (gl.GL_FOG_MODE, gl.GL_FOG_DENSITY, gl.GL_FOG_START, gl.GL_FOG_END, gl.GL_FOG_INDEX, gl.GL_FOG_COORD_SRC)
FOG = Family("a fog parameter", dict.fromkeys(_SCALARS, 1) | {gl.GL_FOG_COLOR: 4}, (gl.GL_FOG_COLOR,))


@command("glFogf glFogi glFogfv glFogiv", family=FOG)
def fog(context: Context, pname: GLenum, params: Numbers) -> None:
    """Set a parameter of the fog."""
    choice: GLenum = as_enum(params[0])
    if pname == gl.GL_FOG_MODE:
        if choice not in (gl.GL_LINEAR, gl.GL_EXP, gl.GL_EXP2):
            raise invalid_enum(choice, "GL_LINEAR, GL_EXP or GL_EXP2")
        context.state.store(pname, choice)
    elif pname == gl.GL_FOG_COORD_SRC:
        if choice not in (gl.GL_FOG_COORD, gl.GL_FRAGMENT_DEPTH):
            raise invalid_enum(choice, "GL_FOG_COORD or GL_FRAGMENT_DEPTH")
        context.state.store(pname, choice)
    elif pname == gl.GL_FOG_COLOR:
        context.state.put_color(place_of(pname), params)
    else:
        if pname == gl.GL_FOG_DENSITY:
            not_negative(params[0], "density")
        context.state.store(pname, params[0])
