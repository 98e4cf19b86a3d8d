"""Lights, materials and the light model (OpenGL 2.1, section 2.14)."""

import cython

from immediate.binding.annotations import GLenum, Numbers, Single
from immediate.binding.answers import Answer
from immediate.binding.numbers import as_enum
from immediate.core.commands.rules import check_face, command, not_negative
from immediate.core.draw.causes import BATCH_FULL
from immediate.core.families import Family
from immediate.core.state.context import Context
from immediate.core.state.materials import set_material
from immediate.core.state.places import FACE_PLACES, LIGHT_PLACES, place_of
from immediate.errors import invalid_enum, invalid_value
from immediate.generated import constants as gl
from immediate.glsl import layout

_COLORS = (gl.GL_AMBIENT, gl.GL_DIFFUSE, gl.GL_SPECULAR)
_ATTENUATIONS = (gl.GL_CONSTANT_ATTENUATION, gl.GL_LINEAR_ATTENUATION, gl.GL_QUADRATIC_ATTENUATION)
LIGHT = Family(
    "a light parameter",
    dict.fromkeys((gl.GL_POSITION, *_COLORS), 4)
    | dict.fromkeys((gl.GL_SPOT_EXPONENT, gl.GL_SPOT_CUTOFF, *_ATTENUATIONS), 1)
    | {gl.GL_SPOT_DIRECTION: 3},
    _COLORS,
)
LIGHT_MODEL = Family(
    "a light model parameter",
    dict.fromkeys((gl.GL_LIGHT_MODEL_LOCAL_VIEWER, gl.GL_LIGHT_MODEL_TWO_SIDE, gl.GL_LIGHT_MODEL_COLOR_CONTROL), 1)
    | {gl.GL_LIGHT_MODEL_AMBIENT: 4},
    (gl.GL_LIGHT_MODEL_AMBIENT,),
)
_PAINTS = (gl.GL_AMBIENT_AND_DIFFUSE, *_COLORS, gl.GL_EMISSION)
_OTHERS = {gl.GL_SHININESS: 1, gl.GL_COLOR_INDEXES: 3}
MATERIAL_SET = Family("a material property", dict.fromkeys(_PAINTS, 4) | _OTHERS, _PAINTS)
MATERIAL_ASKED = Family("a material property", dict.fromkeys(_PAINTS[1:], 4) | _OTHERS, _PAINTS)


@cython.cfunc
def _light_place(light: GLenum, pname: GLenum) -> cython.int:
    if not gl.GL_LIGHT0 <= light < gl.GL_LIGHT0 + layout.LIGHTS:
        raise invalid_enum(light, "one of GL_LIGHT0 to GL_LIGHT7")
    return LIGHT_PLACES.find(pname, light - gl.GL_LIGHT0)


@command("glLightf glLighti glLightfv glLightiv glLight", family=LIGHT)
def set_light(context: Context, light: GLenum, pname: GLenum, params: Numbers) -> None:
    """Set a parameter of a light."""
    place: cython.int = _light_place(light, pname)
    if pname == gl.GL_POSITION:
        params = context.modelview.times(params[0], params[1], params[2], params[3])
        context.state.put(place + 4, params[3] != 0)  # The variable "positional" follows the position.
    elif pname == gl.GL_SPOT_DIRECTION:
        params = context.modelview.times(params[0], params[1], params[2], 0)
    elif pname == gl.GL_SPOT_EXPONENT and not 0 <= params[0] <= 128:
        raise invalid_value("the spot exponent must lie between 0 and 128")
    elif pname == gl.GL_SPOT_CUTOFF and not (0 <= params[0] <= 90 or params[0] == 180):
        raise invalid_value("the spot cutoff must lie between 0 and 90, or be 180")
    elif gl.GL_CONSTANT_ATTENUATION <= pname <= gl.GL_QUADRATIC_ATTENUATION:
        not_negative(params[0], "attenuation")
    context.state.put_all(place, params)


@command("glGetLightfv glGetLightiv", listed=False, family=LIGHT)
def get_light(context: Context, light: GLenum, pname: GLenum) -> Answer:
    """Return a parameter of a light."""
    return context.state_at(_light_place(light, pname))


@command("glLightModelf glLightModeli glLightModelfv glLightModeliv", family=LIGHT_MODEL)
def light_model(context: Context, pname: GLenum, params: Numbers) -> None:
    """Set a parameter of the light model."""
    if pname == gl.GL_LIGHT_MODEL_AMBIENT:
        context.state.put_all(place_of(pname), params)
    elif pname == gl.GL_LIGHT_MODEL_COLOR_CONTROL:
        choice: GLenum = as_enum(params[0])
        if choice not in (gl.GL_SINGLE_COLOR, gl.GL_SEPARATE_SPECULAR_COLOR):
            raise invalid_enum(choice, "GL_SINGLE_COLOR or GL_SEPARATE_SPECULAR_COLOR")
        context.state.store(pname, choice)
    else:
        context.state.store(pname, params[0] != 0)


@command("glMaterialf glMateriali glMaterialfv glMaterialiv glMaterial", anywhere=True, family=MATERIAL_SET)
def material(context: Context, face: GLenum, pname: GLenum, x: Single, y: Single, z: Single, w: Single) -> None:
    """Set a material property."""
    check_face(face)
    if pname == gl.GL_SHININESS and not 0 <= x <= 128:
        raise invalid_value("the shininess must lie between 0 and 128")
    set_material(context.state, face, pname, x, y, z, w)
    if context.recorder.inside:
        if context.palette.full():
            context.recorder.submit(BATCH_FULL)
        context.prepare_material()


@command("glGetMaterialfv glGetMaterialiv", listed=False, family=MATERIAL_ASKED)
def get_material(context: Context, face: GLenum, pname: GLenum) -> Answer:
    """Return a material property."""
    if face not in (gl.GL_FRONT, gl.GL_BACK):
        raise invalid_enum(face, "GL_FRONT or GL_BACK")
    context.settle_material()
    return context.state_at(FACE_PLACES.find(pname, face == gl.GL_BACK))


@command()
def glColorMaterial(context: Context, face: GLenum, mode: GLenum) -> None:
    """Choose the material properties that follow the current colour while GL_COLOR_MATERIAL is on."""
    check_face(face)
    if mode not in (gl.GL_AMBIENT, gl.GL_DIFFUSE, gl.GL_SPECULAR, gl.GL_EMISSION, gl.GL_AMBIENT_AND_DIFFUSE):
        raise invalid_enum(mode, "a material colour, such as GL_AMBIENT_AND_DIFFUSE")
    context.settle_material()
    context.state.store(gl.GL_COLOR_MATERIAL_FACE, face)
    context.state.store(gl.GL_COLOR_MATERIAL_PARAMETER, mode)


@command()
def glShadeModel(context: Context, mode: GLenum) -> None:
    """Interpolate colours across a primitive (GL_SMOOTH), or take one vertex's (GL_FLAT)."""
    if mode not in (gl.GL_FLAT, gl.GL_SMOOTH):
        raise invalid_enum(mode, "GL_FLAT or GL_SMOOTH")
    context.state.store(gl.GL_SHADE_MODEL, mode)
