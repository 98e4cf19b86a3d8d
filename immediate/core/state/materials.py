"""Material properties and colour material (OpenGL 2.1, sections 2.14.2 and 2.14.3)."""

import cython

from immediate.core.state.table import offset
from immediate.core.state.values import State
from immediate.generated.constants import (
    GL_AMBIENT,
    GL_AMBIENT_AND_DIFFUSE,
    GL_BACK,
    GL_COLOR_INDEXES,
    GL_COLOR_MATERIAL,
    GL_COLOR_MATERIAL_FACE,
    GL_COLOR_MATERIAL_PARAMETER,
    GL_DIFFUSE,
    GL_EMISSION,
    GL_FRONT,
    GL_SHININESS,
    GL_SPECULAR,
)
from immediate.glsl.layout import COLOR

FRONT_MATERIAL = cython.declare(cython.int, offset((GL_FRONT, GL_AMBIENT)))
BACK_MATERIAL = cython.declare(cython.int, offset((GL_BACK, GL_AMBIENT)))
TRACKING_OFFSET = cython.declare(cython.int, offset(GL_COLOR_MATERIAL))
TRACKED_FACE_OFFSET = cython.declare(cython.int, offset(GL_COLOR_MATERIAL_FACE))
TRACKED_OFFSET = cython.declare(cython.int, offset(GL_COLOR_MATERIAL_PARAMETER))
# Offsets within a face. The four colours come first.
EMISSION_ALPHA = 15
SHININESS = 16
COLOR_INDEXES = 17

MATERIAL_KEYS = [
    (face, name)
    for face in (GL_FRONT, GL_BACK)
    for name in (GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_EMISSION, GL_SHININESS)
]


@cython.cfunc
@cython.inline
def _set_for_face(
    state: State,
    place: cython.int,
    name: cython.longlong,
    a: cython.double,
    b: cython.double,
    c: cython.double,
    d: cython.double,
) -> None:
    if name == GL_AMBIENT_AND_DIFFUSE:
        state.put_four(place, a, b, c, d)
        state.put_four(place + 4, a, b, c, d)
    elif name == GL_SHININESS:
        state.put(place + SHININESS, a)
    elif name == GL_COLOR_INDEXES:
        state.put(place + COLOR_INDEXES, a)
        state.put(place + COLOR_INDEXES + 1, b)
        state.put(place + COLOR_INDEXES + 2, c)
    else:
        state.put_four(place + (12 if name == GL_EMISSION else 4 * (name - GL_AMBIENT)), a, b, c, d)


@cython.cfunc
def set_material(
    state: State,
    face: cython.longlong,
    name: cython.longlong,
    a: cython.double,
    b: cython.double,
    c: cython.double,
    d: cython.double,
) -> None:
    if face != GL_BACK:
        _set_for_face(state, FRONT_MATERIAL, name, a, b, c, d)
    if face != GL_FRONT:
        _set_for_face(state, BACK_MATERIAL, name, a, b, c, d)


@cython.cfunc
def track_color(state: State, current: cython.p_float) -> None:
    """Copy the current colour into the properties that follow it.

    The shader does this for each vertex, so the state catches up only when it is read or tracking changes.
    """
    if state.values[TRACKING_OFFSET]:
        face: cython.int = cython.cast(cython.int, state.values[TRACKED_FACE_OFFSET])
        name: cython.int = cython.cast(cython.int, state.values[TRACKED_OFFSET])
        at: cython.int = 4 * COLOR
        set_material(state, face, name, current[at], current[at + 1], current[at + 2], current[at + 3])
