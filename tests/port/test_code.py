import ast
import re
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from systems import LINUX

CAR = """
def draw_wheel():
    glutSolidTorus(0.1, 0.2, 6, 8)

def face(*corners):
    glBegin(GL_POLYGON)
    for corner in corners:
        glVertex2f(*corner)
    glEnd()

def drawBody():
    face((-1, 0), (1, 0), (1, 0.4))
    face((-1, 0), (0, 0.8), (-1, 0.4))

def make_road():
    glNewList(5, GL_COMPILE)
    glRectf(-2, -0.5, 2, -0.4)
    glEndList()

make_road()
glMatrixMode(GL_PROJECTION)
gluPerspective(50, 1, 1, 20)
glMatrixMode(GL_MODELVIEW)
gluLookAt(1, 2, 5, 0, 0, 0, 0, 1, 0)
drawBody()
glCallList(5)
for x, color in (-0.6, (1, 0, 0)), (0.6, (0, 0, 1)):
    glPushMatrix()
    glTranslatef(x, 0, 0.5)
    glRotatef(30, 0, 1, 0)
    glColor3fv(color)
    draw_wheel()
    glPopMatrix()
glutWireCube(2)
"""


def test_each_object_has_a_function_named_after_the_old_one_and_each_mesh_is_stored_once(ported):
    project = ported(CAR).check()
    assert project.functions == ["draw_body", "draw_road", "draw_wheel", "draw_wire_cube", "draw_frame"]
    assert project.names("meshes") == ["body.npz", "road.npz", "torus.npz", "wire_cube.npz"]
    with np.load(project.folder / "meshes/torus.npz") as torus:
        assert len(torus["position"]) == 48 and np.isclose(abs(torus["position"]).max(), 0.3)
    code = " ".join(project.code.split())
    assert "PROJECTION = glm.perspective(glm.radians(50), 1, 1, 20)" in code
    assert "VIEW = glm.lookAt((1, 2, 5), (0, 0, 0), (0, 1, 0))" in code
    assert "VIEW * glm.translate((0.6, 0, 0.5)) * glm.rotate(glm.radians(30), (0, 1, 0)), color=(0, 0, 1, 1)" in code


def test_the_shaders_hold_only_what_is_in_use(ported):
    project = ported("glEnable(GL_LIGHTING); glEnable(GL_LIGHT0); glutSolidTeapot(0.5)").check()
    assert project.names("shaders") == ["lit.frag", "lit.vert"]
    text = project.text("shaders/lit.vert") + project.text("shaders/lit.frag")
    assert re.findall("#.*", text) == ["#version 330 core"] * 2 and text.count("\n") < 40
    assert not re.search("specular|fog|texture|emission|im_|palette", text)
    assert "texture" not in project.text("assets.py") and not (project.folder / "raw_gl.py").exists()


def test_an_object_and_its_shadow_have_one_mesh(ported):
    project = ported("""
        glEnable(GL_LIGHTING), glutSolidSphere(0.3, 8, 8)
        glDisable(GL_LIGHTING), glTranslatef(0.5, 0, 0), glScalef(1, 1, 0), glutSolidSphere(0.3, 8, 8)
    """).check()
    assert project.names("meshes") == ["sphere.npz"]


def test_a_texture_is_an_upright_png(ported):
    project = ported("""
        def draw_flag():
            glBegin(GL_TRIANGLES)
            for corner in (0, 0), (1, 0), (0, 1):
                glTexCoord2fv(corner), glVertex2fv(corner)
            glEnd()
        gluBuild2DMipmaps(GL_TEXTURE_2D, GL_RGB, 1, 2, GL_RGB, GL_FLOAT, (1, 0, 0, 0, 0, 1))
        glEnable(GL_TEXTURE_2D), draw_flag()
    """).check()
    assert project.names("textures") == ["flag.png"]
    with Image.open(project.folder / "textures/flag.png") as image:
        assert np.asarray(image).tolist() == [[[0, 0, 255]], [[255, 0, 0]]]


@pytest.mark.parametrize("stack", ["GL_MODELVIEW", "GL_PROJECTION"])
@pytest.mark.parametrize("kinds", [1, 2])
def test_a_crowd_becomes_a_loop_and_the_code_is_clean(ported, kinds, stack):
    project = ported(f"""
        def draw_star(): glRectf(0, 0, 0.1, 0.1)
        def draw_moon(): glutSolidSphere(0.05, 6, 6)
        dice = np.random.default_rng(1)
        glMatrixMode({stack}), gluPerspective(60, 1, 1, 9), glTranslatef(0, 0, -2)
        for _ in range(200):
            glPushMatrix()
            glTranslatef(*dice.uniform(-1, 1, 2), 0), glColor3fv(dice.random(3))
            glBlendFunc(GL_ONE, dice.choice([GL_ONE, GL_ZERO])), glEnable(GL_BLEND)
            [draw_star, draw_moon][dice.integers({kinds})]()
            glPopMatrix()
    """).check()
    assert len(project.code.splitlines()) < 90 and project.text("placements.py").count("glm.translate") >= 199
    if LINUX:  # Wine has no ruff.
        subprocess.run(
            [sys.executable, "-m", "ruff", "check", "-q", "--isolated", "--select=F", project.folder], check=True
        )


def test_names_from_the_program_stay_text(ported):
    name = 'a"""\\\n\udcff\';import os#.py'
    project = ported(
        f"""
        def draw(): glRectf(0, 0, 1, 1)
        for n, word in enumerate([{name!r}, "../../x", "class", "frame", "größe", "齿轮", "2", "CON", "con"]):
            draw.__code__ = draw.__code__.replace(co_name=word, co_filename={name!r})
            glTranslatef(-0.1, 0, 0), glColor3f(1, n / 9, 0), glScalef(1, 0.9, 1), draw()
        glNewList(1, GL_COMPILE), glutSolidCube(0.2), glEndList()
        glObjectLabel(GL_DISPLAY_LIST, 1, -1, b'"); exit("'), glCallList(1)
        """,
        name=name,
    ).check()
    imports = [node for node in ast.walk(ast.parse(project.code)) if isinstance(node, ast.Import)]
    assert [node.names[0].name for node in imports] == ["viewer"]
    assert len(set(project.functions)) == len(project.functions) > 5 and "draw_exit" in project.functions
    assert all(re.fullmatch(r"[a-z0-9_]+\.npz", each) for each in project.names("meshes"))
