import pytest
from scenes import *

import immediate.gl as gl

SPOT = [
    ("glLightfv", GL_LIGHT0, GL_POSITION, (0.3, 0.5, 3, 1)),
    ("glLightfv", GL_LIGHT0, GL_SPOT_DIRECTION, (0, -0.2, -2)),
    ("glLightf", GL_LIGHT0, GL_SPOT_CUTOFF, 15),
    ("glLighti", GL_LIGHT0, GL_SPOT_EXPONENT, 20),
]
PERSPECTIVE = [
    ("glMatrixMode", GL_PROJECTION),
    ("glLoadIdentity",),
    ("glMatrixMode", GL_MODELVIEW),
    ("glLoadIdentity",),
    ("glFrustum", -0.45, 0.45, -0.45, 0.45, 1, 10),
    ("glTranslatef", 0.1, 0.2, -3),
    ("glRotatef", 31, 1, 0.4, 0.2),
]
CASES = {
    "directional": [("glLightfv", GL_LIGHT0, GL_POSITION, (1, 2, 3, 0))],
    "attenuated": [
        ("glLightfv", GL_LIGHT0, GL_POSITION, (2, 2, 4, 2)),
        ("glLightf", GL_LIGHT0, GL_CONSTANT_ATTENUATION, 0.3),
        ("glLightf", GL_LIGHT0, GL_LINEAR_ATTENUATION, 0.2),
        ("glLightf", GL_LIGHT0, GL_QUADRATIC_ATTENUATION, 0.3),
    ],
    "spot": SPOT,
    "local viewer": [("glLightModeli", GL_LIGHT_MODEL_LOCAL_VIEWER, 1)],
    "no shininess": [("glMaterialf", GL_FRONT, GL_SHININESS, 0)],
    "emission": [("glMaterialfv", GL_FRONT, GL_EMISSION, (0.3, 0, 0.2, 0))],
    "flat": [("glShadeModel", GL_FLAT)],
    "scaled normals": [("glScalef", 0.6, 1.1, 0.8)],
    "mirrored": [("glScalef", -1, 1, 1)],
    "normalize": [("glScalef", 0.6, 1.1, 0.8), ("glEnable", GL_NORMALIZE)],
    "rescale": [("glScalef", 0.6, 0.6, 0.6), ("glEnable", GL_RESCALE_NORMAL)],
    "a perspective in the modelview": [*PERSPECTIVE, ("glLightfv", GL_LIGHT0, GL_POSITION, (1, 2, 3, 0))],
    "a perspective and a lamp": [*PERSPECTIVE, ("glLightfv", GL_LIGHT0, GL_POSITION, (1, 2, -3, 1))],
    "two sides": [
        ("glLightModeli", GL_LIGHT_MODEL_TWO_SIDE, 1),
        ("glMaterialfv", GL_BACK, GL_DIFFUSE, (0, 1, 0, 1)),
        ("glClipPlane", GL_CLIP_PLANE0, (0, 0, -1, 0.6)),
        ("glEnable", GL_CLIP_PLANE0),
    ],
    "eight lights": [
        call
        for n in range(8)
        for call in (
            ("glEnable", GL_LIGHT0 + n),
            ("glLightfv", GL_LIGHT0 + n, GL_POSITION, (3 * RING[n][0], 3 * RING[n][1], 1, n % 2)),
            ("glLightfv", GL_LIGHT0 + n, GL_DIFFUSE, (*(0.4 * value for value in HUES[n]), 1)),
            ("glLightfv", GL_LIGHT0 + n, GL_AMBIENT, (0.03, 0.05, 0.02, 1)),
        )
    ],
}


def light(both):
    camera(both)
    both.glEnable(GL_LIGHTING)
    both.glEnable(GL_LIGHT0)
    both.glMaterialfv(GL_FRONT, GL_DIFFUSE, (0.8, 0.4, 0.2, 0.7))
    both.glMaterialfv(GL_FRONT, GL_SPECULAR, (0.3, 0.6, 0.9, 1))
    both.glMaterialf(GL_FRONT, GL_SHININESS, 12)


@pytest.mark.parametrize("case", CASES)
def test_lighting_matches_old_opengl(both, case):
    light(both)
    for call in CASES[case]:
        both.pair(*call)
    ball(both)
    both.assert_same_picture()


@pytest.mark.parametrize("control", [GL_SINGLE_COLOR, GL_SEPARATE_SPECULAR_COLOR])
def test_a_separate_highlight_survives_the_texture(both, control):
    light(both)
    texture(both, [[(60, 20, 90, 255)]])
    both.glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, control)
    ball(both)
    both.assert_same_picture()


@pytest.mark.parametrize("face", [GL_FRONT, GL_BACK])
@pytest.mark.parametrize("mode", [GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_EMISSION, GL_AMBIENT_AND_DIFFUSE])
def test_colour_material_follows_each_vertex_and_keeps_the_last(both, face, mode):
    light(both)
    both.glColorMaterial(face, mode)
    both.glEnable(GL_COLOR_MATERIAL)
    ball(both, colored=True)
    both.glDisable(GL_COLOR_MATERIAL)
    both.glColor3f(1, 1, 1)
    both.glTranslatef(0.6, 0, 0.4)
    ball(both)
    for name in (GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_EMISSION):
        both.assert_same("glGetMaterialfv", face, name)
    both.assert_same_picture()


def test_a_material_may_change_at_each_vertex(both):
    light(both)
    both.glBegin(GL_TRIANGLE_FAN)
    for color, vertex in zip(HUES, RING, strict=True):
        both.glMaterialfv(GL_FRONT, GL_DIFFUSE, (*color, 1))
        both.glVertex2f(*vertex)
    both.glEnd()
    both.assert_same_picture()


def test_a_light_is_stored_in_eye_coordinates(both):
    camera(both)
    for call in SPOT:
        both.pair(*call)
        both.assert_same("glGetLightfv", *call[1:3])
    both.assert_same("glGetLightiv", GL_LIGHT0, GL_SPOT_CUTOFF)


@pytest.mark.parametrize("source", ["front", "back", "tracked", "carried"])
def test_a_highlight_shows_after_matte_draws_in_the_same_state(canvas, source):
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, 1)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (0, 0, 0, 1))
    glMaterialfv(GL_FRONT_AND_BACK, GL_DIFFUSE, (0, 0, 0, 1))
    square(gl)
    assert at(canvas) == (0, 0, 0, 255)
    if source == "tracked":
        glColorMaterial(GL_FRONT, GL_SPECULAR)
        glColor3f(0, 0, 0)
        glEnable(GL_COLOR_MATERIAL)
        glColor3f(1, 0, 0)
    else:
        glMaterialfv(GL_BACK if source == "back" else GL_FRONT, GL_SPECULAR, (1, 0, 0, 1))
    if source == "back":
        glFrontFace(GL_CW)
        glNormal3f(0, 0, -1)
    glBegin(GL_TRIANGLES)
    for _ in range(65_535 if source == "carried" else 0):
        glVertex2f(0, 0)
    for corner in [(-1, -1), (3, -1), (-1, 3)]:
        glVertex2fv(corner)
    glEnd()
    assert at(canvas) == RED
