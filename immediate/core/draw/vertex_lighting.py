"""Light one vertex on the CPU, as shaders/lighting.glsl does (OpenGL 2.1, sections 2.14.1 and 2.14.3)."""

import cython

from immediate.binding.arguments import clamp
from immediate.core.state.materials import EMISSION_ALPHA
from immediate.core.state.matrices import RADIANS_PER_DEGREE
from immediate.core.state.places import LIGHT_PLACES, place_of
from immediate.core.state.values import State
from immediate.generated import constants as gl
from immediate.glsl.layout import LIGHTS
from immediate.memory import copy_floats, doubles_from, floats_from, local_doubles, local_floats, quotient

if cython.compiled:
    from cython.cimports.libc.math import cos, pow, sqrt
else:
    from math import cos, pow, sqrt

# Places in one face of a palette's material, and in the light that a vertex receives.
_AMBIENT = 0
_DIFFUSE = 4
_SPECULAR = 8
_EMISSION = 12
_LARGEST_BASE = 200.0  # To the power of 128, the largest exponent, it is still finite.


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def dot_product(a: cython.p_double, b: cython.p_double) -> cython.double:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@cython.cfunc
@cython.exceptval(check=False)
def write_direction(target: cython.p_double, x: cython.double, y: cython.double, z: cython.double) -> cython.double:
    """Write a unit vector, or zeros for a zero vector, and return the length that it had."""
    length: cython.double = sqrt(x * x + y * y + z * z)
    scale: cython.double = quotient(1, length or 1)
    target[0], target[1], target[2] = x * scale, y * scale, z * scale
    return length


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _power(base: cython.double, exponent: cython.double) -> cython.double:
    return pow(clamp(base, 0, _LARGEST_BASE), exponent) if exponent else 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _of_light(state: State, light: cython.int, name: cython.int) -> cython.p_double:
    return doubles_from(state.values, LIGHT_PLACES.find(name, light))


@cython.cfunc
@cython.exceptval(check=False)
def _strength(state: State, light: cython.int, position: cython.p_double, toward: cython.p_double) -> cython.double:
    """Return the share of a light that reaches a position, and write the direction from there to the light."""
    place: cython.p_double = _of_light(state, light, gl.GL_POSITION)
    strength: cython.double = 1
    if place[3]:
        scale: cython.double = quotient(1, place[3])
        x, y, z = place[0] * scale - position[0], place[1] * scale - position[1], place[2] * scale - position[2]
        distance: cython.double = write_direction(toward, x, y, z)
        factors: cython.p_double = _of_light(state, light, gl.GL_CONSTANT_ATTENUATION)  # The other two follow it.
        strength = quotient(1, factors[0] + (factors[1] + factors[2] * distance) * distance)
    else:
        write_direction(toward, place[0], place[1], place[2])
    cutoff: cython.double = _of_light(state, light, gl.GL_SPOT_CUTOFF)[0]
    if cutoff == 180:
        return strength
    aim = local_doubles(3)
    given: cython.p_double = _of_light(state, light, gl.GL_SPOT_DIRECTION)
    write_direction(aim, given[0], given[1], given[2])
    alignment: cython.double = -dot_product(toward, aim)
    if not alignment >= cos(cutoff * RADIANS_PER_DEGREE):
        return 0
    return strength * _power(alignment, _of_light(state, light, gl.GL_SPOT_EXPONENT)[0])


@cython.cfunc
@cython.exceptval(check=False)
def _gather(
    state: State, position: cython.p_double, normal: cython.p_double, shininess: cython.double, total: cython.p_double
) -> cython.void:
    """Write the light that reaches a vertex, in the parts that the material's colours then multiply."""
    toward = local_doubles(3)
    viewer = local_doubles(3)
    light: cython.int
    i: cython.int
    scene: cython.p_double = doubles_from(state.values, place_of(gl.GL_LIGHT_MODEL_AMBIENT))
    for i in range(3):
        total[_AMBIENT + i], total[_DIFFUSE + i], total[_SPECULAR + i], viewer[i] = scene[i], 0, 0, i == 2
    if state.number(gl.GL_LIGHT_MODEL_LOCAL_VIEWER):
        write_direction(viewer, -position[0], -position[1], -position[2])
    for light in range(LIGHTS):
        if not state.number(gl.GL_LIGHT0 + light):
            continue
        strength: cython.double = _strength(state, light, position, toward)
        facing: cython.double = dot_product(normal, toward)
        diffuse: cython.double = 0
        specular: cython.double = 0
        if facing > 0:
            write_direction(toward, toward[0] + viewer[0], toward[1] + viewer[1], toward[2] + viewer[2])
            diffuse, specular = strength * facing, strength * _power(dot_product(normal, toward), shininess)
        for i in range(3):
            total[_AMBIENT + i] += strength * _of_light(state, light, gl.GL_AMBIENT)[i]
            total[_DIFFUSE + i] += diffuse * _of_light(state, light, gl.GL_DIFFUSE)[i]
            total[_SPECULAR + i] += specular * _of_light(state, light, gl.GL_SPECULAR)[i]


@cython.cfunc
@cython.exceptval(check=False)
def _track(state: State, face: cython.int, material: cython.p_float, color: cython.p_float) -> cython.void:
    if not state.number(gl.GL_COLOR_MATERIAL):
        return
    if state.number(gl.GL_COLOR_MATERIAL_FACE) not in (face, gl.GL_FRONT_AND_BACK):
        return
    tracked: cython.double = state.number(gl.GL_COLOR_MATERIAL_PARAMETER)
    if tracked in (gl.GL_AMBIENT, gl.GL_AMBIENT_AND_DIFFUSE):
        copy_floats(floats_from(material, _AMBIENT), color, 4)
    if tracked in (gl.GL_DIFFUSE, gl.GL_AMBIENT_AND_DIFFUSE):
        copy_floats(floats_from(material, _DIFFUSE), color, 4)
    if tracked == gl.GL_SPECULAR:
        copy_floats(floats_from(material, _SPECULAR), color, 4)
    if tracked == gl.GL_EMISSION:
        copy_floats(floats_from(material, _EMISSION), color, 3)


@cython.cfunc
@cython.exceptval(check=False)
def light_face(
    state: State,
    face: cython.int,
    entry: cython.p_float,
    color: cython.p_float,
    position: cython.p_double,
    normal: cython.p_double,
    primary: cython.p_float,
    secondary: cython.p_float,
) -> cython.void:
    """Write the two clamped colours of one face. `entry` is the vertex's material in the palette."""
    material = local_floats(16)
    total = local_doubles(12)
    i: cython.int
    copy_floats(material, floats_from(entry, 0 if face == gl.GL_FRONT else 16), 16)
    _track(state, face, material, color)
    _gather(state, position, normal, material[EMISSION_ALPHA], total)
    separate: cython.bint = state.number(gl.GL_LIGHT_MODEL_COLOR_CONTROL) == gl.GL_SEPARATE_SPECULAR_COLOR
    for i in range(3):
        lit: cython.double = material[_AMBIENT + i] * total[_AMBIENT + i] + material[_DIFFUSE + i] * total[_DIFFUSE + i]
        shine: cython.double = material[_SPECULAR + i] * total[_SPECULAR + i]
        primary[i] = clamp(material[_EMISSION + i] + lit + (0 if separate else shine))
        secondary[i] = clamp(shine) if separate else 0
    primary[3], secondary[3] = clamp(material[_DIFFUSE + 3]), 1
