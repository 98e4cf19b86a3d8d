import math

import numpy as np
import pytest
from oracle import wrong_pixels

import immediate
from immediate.export.scenes import Part
from immediate.gl import *
from immediate.glu import *

SCENE = """
glEnable(GL_DEPTH_TEST); glEnable(GL_CULL_FACE)
glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
def shapes(move):
    for n, draw in enumerate([glutSolidTetrahedron, lambda: glutSolidCube(1), lambda: glutWireCube(1.2)]):
        glPushMatrix(); glTranslatef(n * move - move, 0, -n / 2); glRotatef(30 * n, 1, 2, 0); glScalef(1, .8, 1)
        glColor3f(n == 0, n == 1, n == 2); draw()
        glPopMatrix()
"""
LENS, MODEL = "glMatrixMode(GL_PROJECTION); ", "; glMatrixMode(GL_MODELVIEW); "
PERSPECTIVE, LOOK = "gluPerspective(50, 1.5, 1, 20)", "gluLookAt(2, 3, 4, 0, 0, 0, 0, 1, 0)"
SHADER = """
program, stage = glCreateProgram(), glCreateShader(GL_VERTEX_SHADER)
glShaderSource(stage, '''void main() {
    gl_Position = gl_ModelViewProjectionMatrix * (gl_Vertex * vec4(1, 2, 1, 1)); gl_FrontColor = gl_Color; }''')
glCompileShader(stage); glAttachShader(program, stage); glLinkProgram(program); glUseProgram(program)
"""
VIEWS = {
    "the usual way": LENS + PERSPECTIVE + MODEL + LOOK,
    "all on the projection stack": f"{LENS}{PERSPECTIVE}; {LOOK}",
    "the view on the projection stack": f"{LENS}{PERSPECTIVE}; {LOOK}{MODEL}pass",
    "all on the modelview stack": f"{PERSPECTIVE}; {LOOK}",
    "a scaled view": f"{LENS}{PERSPECTIVE}{MODEL}{LOOK}; glScalef(.5, 1, 2)",
    "a mirror": f"{LENS}{PERSPECTIVE}{MODEL}{LOOK}; glScalef(-1, 1, 1); glFrontFace(GL_CW)",
    "front faces culled": f"{LENS}{PERSPECTIVE}{MODEL}{LOOK}; glCullFace(GL_FRONT)",
    "a near plane that is very near": f"{LENS}gluPerspective(50, 1.5, .01, 1e5){MODEL}{LOOK}",
    "orthographic": f"{LENS}glOrtho(-2, 4, -2, 2, -9, 20){MODEL}{LOOK}",
    "y downwards": f"{LENS}glOrtho(-3, 3, 2, -2, -9, 9){MODEL}pass",
    "no projection": "glScalef(.3, .4, .2)",
    "a vertex shader": LENS + PERSPECTIVE + MODEL + LOOK + SHADER,
    "a flattened shadow": f"{LENS}{PERSPECTIVE}{MODEL}{LOOK}; glDisable(GL_DEPTH_TEST); glPushMatrix()\n"
    "glMultMatrixf([1, 0, 0, 0, 0, 0, 0, -.2, 0, 0, 1, 0, 0, 0, 0, 1]); glRectf(0, 0, 1, 1); glPopMatrix()\n"
    "glEnable(GL_DEPTH_TEST)",
}


def redraw(model):
    """Draw plain colours as glTF says."""
    canvas = immediate.headless(96, 64)
    camera, pose = model.camera()
    glMatrixMode(GL_PROJECTION)
    if lens := camera.perspective:
        gluPerspective(math.degrees(lens.yfov), lens.aspectRatio, lens.znear, lens.zfar or 1e6)
    else:
        box = camera.orthographic
        glOrtho(-box.xmag, box.xmag, -box.ymag, box.ymag, box.znear, box.zfar)
    glMultMatrixd(np.linalg.inv(pose).T.copy())
    glEnable(GL_DEPTH_TEST)
    for primitive in model.primitives():
        material = model.root.materials[primitive.material]
        (glDisable if material.doubleSided else glEnable)(GL_CULL_FACE)
        positions, colors = model.corners(primitive, "POSITION"), material.pbrMetallicRoughness.baseColorFactor
        if primitive.attributes.COLOR_0 is not None:
            colors = model.corners(primitive, "COLOR_0")
        glBegin(primitive.mode)
        for position, color in zip(positions, np.broadcast_to(colors, (len(positions), 4)), strict=True):
            glColor4fv(color)
            glVertex3fv(position)
        glEnd()
    return canvas.read()[..., :3]


@pytest.mark.parametrize("name", VIEWS)
def test_the_camera_shows_the_frame_again(export, name):
    model = export(f"{SCENE}{VIEWS[name]}\nshapes(1.5)")
    expected = immediate.current_canvas().read()[..., :3]
    assert len(model.root.scenes) == 1
    assert expected.any(axis=2).sum() > 300
    assert wrong_pixels(redraw(model), expected, 1) <= 3


@pytest.mark.parametrize("name", list(VIEWS)[:4])
def test_the_world_is_the_one_that_the_program_looked_at(export, name):
    model = export(f"{SCENE}{VIEWS[name]}\nglRectf(1, 2, 3, 4)\nshapes(1.5)")
    camera, pose = model.camera()
    lens = camera.perspective
    assert (math.degrees(lens.yfov), lens.aspectRatio, lens.znear, lens.zfar) == pytest.approx((50, 1.5, 1, 20), 1e-4)
    assert pose[:3, 3] == pytest.approx((2, 3, 4), abs=1e-4)
    rectangle = model.array(model.primitives()[0].attributes.POSITION)
    assert sorted(rectangle.round(4).tolist()) == [[1, 2, 0], [1, 4, 0], [3, 2, 0], [3, 4, 0]]


def test_an_off_centre_view_is_widened_and_the_model_is_not_sheared(export):
    model = export(f"{LENS}glFrustum(0, 2, -1, 1, 1, 9){MODEL}glTranslatef(0, 0, -3); glutSolidCube(2)")
    lens = model.camera()[0].perspective
    assert (lens.aspectRatio, lens.yfov) == pytest.approx((2, math.pi / 2))
    assert np.abs(model.array(model.primitives()[0].attributes.POSITION)) == pytest.approx(1)


def test_an_overlay_and_another_viewport_get_scenes_after_the_model(export):
    model = export(
        f"glutSolidSphere(1, 30, 30)\n{LENS}{PERSPECTIVE}{MODEL}{LOOK}; glutSolidCube(1)\n"
        "glViewport(0, 0, 9, 9); glRectf(0, 0, 1, 1)"
    )
    assert [model.camera(scene)[0].type for scene in range(3)] == ["perspective", "perspective", "orthographic"]
    assert [len(model.corners(*model.primitives(scene), "POSITION")) for scene in range(2)] == [36, 6]


def test_a_draw_under_a_broken_matrix_costs_only_itself(export):
    broken = ["glLoadMatrixf([0] * 16)", "glTranslatef(float('nan'), 0, 0)"]
    draws = [
        f"glMatrixMode({mode}); {call}; glutSolidCube(1); glLoadIdentity()" for mode in (5888, 5889) for call in broken
    ]
    model = export("\n".join([*draws, "glRectf(0, 0, 1, 1)"]))
    assert [len(model.corners(each, "POSITION")) for each in model.primitives()] == [6]


def test_many_viewports_cost_in_proportion_and_come_by_size_and_then_by_order(export, monkeypatch):
    looks, real = [], Part.optics
    monkeypatch.setattr(Part, "optics", lambda part: looks.append(1) or real(part))
    model = export("""
for view in range(50):
    glViewport(view, 0, 8, 8); glColor3f(view == 1, view == 0, 0)
    for _ in range(1 + (view == 1)): glRectf(0, 0, 1, 1)
""")
    assert len(model.root.scenes) == 50 <= len(looks) < 4 * 50
    materials = [model.root.materials[model.primitives(scene)[0].material] for scene in range(3)]
    assert [each.pbrMetallicRoughness.baseColorFactor[:2] for each in materials] == [[1, 0], [0, 1], [0, 0]]
