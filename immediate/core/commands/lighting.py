"""Lights, the light model and colour material (OpenGL 2.1, section 2.14). glMaterial is in core."""

from __future__ import annotations

from immediate.binding.arguments import GLenum
from immediate.core.commands.families import Parameters
from immediate.core.commands.rules import command, face_of, not_negative, one_of, setting
from immediate.core.state.context import current
from immediate.core.state.table import LIGHT_NAMES
from immediate.errors import invalid_value
from immediate.generated import constants as gl

_COLORS = (gl.GL_AMBIENT, gl.GL_DIFFUSE, gl.GL_SPECULAR)
_ATTENUATIONS = (gl.GL_CONSTANT_ATTENUATION, gl.GL_LINEAR_ATTENUATION, gl.GL_QUADRATIC_ATTENUATION)

LIGHT = Parameters(
    "a light parameter",
    dict.fromkeys((*_COLORS, gl.GL_POSITION), 4)
    | dict.fromkeys((gl.GL_SPOT_EXPONENT, gl.GL_SPOT_CUTOFF, *_ATTENUATIONS), 1)
    | {gl.GL_SPOT_DIRECTION: 3},
    _COLORS,
)
LIGHT_MODEL = Parameters(
    "a light model parameter",
    dict.fromkeys((gl.GL_LIGHT_MODEL_LOCAL_VIEWER, gl.GL_LIGHT_MODEL_TWO_SIDE, gl.GL_LIGHT_MODEL_COLOR_CONTROL), 1)
    | {gl.GL_LIGHT_MODEL_AMBIENT: 4},
    (gl.GL_LIGHT_MODEL_AMBIENT,),
)
MATERIAL = Parameters(
    "a material property",
    dict.fromkeys((*_COLORS, gl.GL_EMISSION), 4) | {gl.GL_SHININESS: 1, gl.GL_COLOR_INDEXES: 3},
    (*_COLORS, gl.GL_EMISSION),
)


def _light(light: int) -> int:
    return one_of(light, LIGHT_NAMES, "one of GL_LIGHT0 to GL_LIGHT7")


def set_light(light: int, name: int, values: list[float]) -> None:
    state = current().state
    _light(light)
    if name == gl.GL_POSITION:
        values = current().modelview.times(*values)
        state.set((light, "positional"), values[3] != 0)
    elif name == gl.GL_SPOT_DIRECTION:
        values = current().modelview.times(values[0], values[1], values[2], 0)[:3]
    elif name == gl.GL_SPOT_EXPONENT and not 0 <= values[0] <= 128:
        raise invalid_value("the spot exponent must lie between 0 and 128")
    elif name == gl.GL_SPOT_CUTOFF and not (0 <= values[0] <= 90 or values[0] == 180):
        raise invalid_value("the spot cutoff must lie between 0 and 90, or be 180")
    elif name in _ATTENUATIONS:
        not_negative(attenuation=values[0])
    state.set((light, name), *values)


def get_light(light: int, name: int) -> list[float]:
    return current().state.get((_light(light), name))


def set_light_model(name: int, values: list[float]) -> None:
    if name == gl.GL_LIGHT_MODEL_COLOR_CONTROL:
        allowed = (gl.GL_SINGLE_COLOR, gl.GL_SEPARATE_SPECULAR_COLOR)
        values = [one_of(values[0], allowed, "GL_SINGLE_COLOR or GL_SEPARATE_SPECULAR_COLOR")]
    elif name != gl.GL_LIGHT_MODEL_AMBIENT:
        values = [values[0] != 0]
    current().state.set(name, *values)


def get_material(face: int, name: int) -> list[float]:
    current().settle_material()
    return current().state.get((one_of(face, (gl.GL_FRONT, gl.GL_BACK), "GL_FRONT or GL_BACK"), name))


@command
def glColorMaterial(face: GLenum, mode: GLenum) -> None:
    """Choose the material properties that follow the current colour while GL_COLOR_MATERIAL is on."""
    face_of(face)
    one_of(mode, (*_COLORS, gl.GL_EMISSION, gl.GL_AMBIENT_AND_DIFFUSE), "a material colour")
    current().settle_material()
    current().state.set(gl.GL_COLOR_MATERIAL_FACE, face)
    current().state.set(gl.GL_COLOR_MATERIAL_PARAMETER, mode)


@setting
def glShadeModel(mode: GLenum) -> None:
    """Interpolate colours across a primitive (GL_SMOOTH), or take one vertex's (GL_FLAT)."""
    current().state.set(gl.GL_SHADE_MODEL, one_of(mode, (gl.GL_FLAT, gl.GL_SMOOTH), "GL_FLAT or GL_SMOOTH"))
