import numpy as np
import pytest

import immediate
from immediate.gl import *
from immediate.glu import *
from immediate.glut import GLUT_BITMAP_9_BY_15, glutBitmapCharacter, glutSolidCube, glutSolidTeapot, glutWireCube

pytestmark = pytest.mark.interpreted
SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]


def square(color=(1, 0, 0)):
    glColor3f(*color)
    glBegin(GL_QUADS)
    for x, y, z in SQUARE:
        glTexCoord2f(x, y / 2)
        glVertex3f(x, y, z)
    glEnd()


def corners(mesh):
    return mesh.positions[mesh.indices]


def test_a_quad_becomes_four_vertices_and_two_triangles(canvas):
    (mesh,) = immediate.capture(square, color=(0, 1, 0))
    assert mesh.mode == GL_TRIANGLES and mesh.texture == 0
    assert corners(mesh).tolist() == [list(SQUARE[n]) for n in (0, 1, 3, 1, 2, 3)]
    assert mesh.colors.tolist() == [[0, 1, 0, 1]] * 4 and mesh.normals.tolist() == [[0, 0, 1]] * 4
    assert (mesh.texcoords == mesh.positions[:, :2] * (1, 0.5)).all()
    arrays = mesh.positions, mesh.normals, mesh.colors, mesh.texcoords, mesh.indices
    assert [(each.dtype.str[1:], each.flags.c_contiguous) for each in arrays] == [("f4", True)] * 4 + [("u4", True)]


def test_nothing_is_drawn_or_cleared_and_the_draws_around_it_stay(canvas):
    def scene():
        glClearColor(0, 0, 1, 1)
        glClear(GL_COLOR_BUFFER_BIT)
        glRectf(-1, -1, 1, 1)
        glRasterPos2f(0, 0)
        glutBitmapCharacter(GLUT_BITMAP_9_BY_15, 65)
        glFinish()

    square()
    assert len(immediate.capture(scene)) == 1
    glTranslatef(-1, -1, 0)
    square((0, 1, 0))
    assert {tuple(pixel) for pixel in canvas.read()[..., :3].reshape(-1, 3)} == {(0, 0, 0), (255, 0, 0), (0, 255, 0)}


@pytest.mark.parametrize("flatten", [1, 0])
def test_vertices_are_in_the_space_where_the_call_began(canvas, flatten):
    def moved():
        glTranslatef(5, 0, 0)
        glRotatef(90, 1, 0, 0)
        glScalef(2, 2, 2)
        square()

    gluLookAt(3, 4, 5, 0, 0, 0, 0, 1, 0)
    glScalef(1, flatten, 1)
    (mesh,) = immediate.capture(moved)
    assert np.allclose(mesh.positions, [(5, 0, 0), (7, 0, 0), (5, 0, 2), (7, 0, 2)], atol=1e-5)
    assert np.allclose(mesh.normals, (0, -1, 0), atol=1e-5)


@pytest.mark.parametrize("fails", [False, True])
def test_the_state_is_afterwards_as_it_was(canvas, fails):
    def untidy():
        glPushMatrix()
        glTranslatef(1, 2, 3)
        glEnable(GL_LIGHTING)
        glMatrixMode(GL_PROJECTION)
        glScalef(2, 2, 2)
        square()
        if fails:
            glBegin(GL_TRIANGLES)
            raise KeyError

    try:
        immediate.capture(untidy)
    except KeyError:
        assert fails
    assert glGetIntegerv(GL_MODELVIEW_STACK_DEPTH) == 1 and not glIsEnabled(GL_LIGHTING)
    glRectf(-1, -1, 0, 1)
    white = (canvas.read()[..., :3] == 255).all(axis=2)
    assert white[:, : white.shape[1] // 2].all() and white.mean() == 0.5


def test_a_list_in_static_buffers_gives_its_vertices(canvas):
    (direct,) = immediate.capture(glutSolidTeapot, 1)
    quadric = gluNewQuadric()
    glNewList(1, GL_COMPILE)
    gluSphere(quadric, 2, 16, 16)
    glEndList()
    for _ in range(20):
        glCallList(1)
        glutSolidTeapot(1)
    (sphere,) = immediate.capture(glCallList, 1)
    assert np.allclose(np.linalg.norm(sphere.positions, axis=1), 2) and np.allclose(
        sphere.positions, 2 * sphere.normals
    )
    assert len(sphere.positions) < len(sphere.indices) / 4
    assert np.allclose(corners(immediate.capture(glutSolidTeapot, 1)[0]), corners(direct))


@pytest.mark.parametrize("instances", [1, 2])
def test_a_large_draw_from_a_buffer_gives_its_vertices(canvas, instances):
    points = np.random.default_rng(1).random((70_002, 3), np.float32)
    glBindBuffer(GL_ARRAY_BUFFER, glGenBuffers(1))
    glBufferData(GL_ARRAY_BUFFER, points, GL_STATIC_DRAW)
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(3, GL_FLOAT, 0, None)
    (mesh,) = immediate.capture(glDrawArraysInstanced, GL_TRIANGLES, 0, len(points), instances)
    assert (corners(mesh) == np.tile(points, (instances, 1))).all()


def test_each_kind_of_primitive_and_each_texture_starts_a_mesh(canvas):
    def scene():
        glutSolidCube(1)
        square()
        glutWireCube(1)
        glBindTexture(GL_TEXTURE_2D, 7)
        gluBuild2DMipmaps(GL_TEXTURE_2D, GL_RGB, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, bytes(4))
        glEnable(GL_TEXTURE_2D)
        square()

    found = [(mesh.mode, mesh.texture, len(mesh.indices)) for mesh in immediate.capture(scene)]
    assert found == [(GL_TRIANGLES, 0, 42), (GL_LINES, 0, 48), (GL_TRIANGLES, 7, 6)]


def test_colours_are_the_materials_under_lighting_and_the_last_vertexs_if_flat(canvas):
    def triangle():
        glBegin(GL_TRIANGLES)
        for color in [(1, 0, 0, 1), (0, 1, 0, 1), (0, 0, 1, 1)]:
            glMaterialfv(GL_FRONT, GL_DIFFUSE, color)
            glVertex3fv(color[:3])
        glEnd()

    glEnable(GL_LIGHTING)
    assert (immediate.capture(triangle)[0].colors[:, :3] == np.eye(3)).all()
    glShadeModel(GL_FLAT)
    assert immediate.capture(triangle)[0].colors.tolist() == [[0, 0, 1, 1]] * 3


def test_it_adds_nothing_to_an_open_list_or_an_outer_capture(canvas):
    glNewList(1, GL_COMPILE)
    assert len(immediate.capture(square)) == 1
    glEndList()
    assert immediate.capture(glCallList, 1) == []
    assert immediate.capture(immediate.capture, square) == []


def test_it_needs_no_canvas():
    (cube,) = immediate.capture(glutSolidCube, 2)
    assert cube.positions.shape == (24, 3) and (abs(cube.positions) == 1).all()
    assert immediate.current_canvas() is None


def test_misuse_names_the_way_out(canvas):
    with pytest.raises(TypeError, match=r"capture\(glCallList, name\), not 3"):
        immediate.capture(3)
    with pytest.raises(immediate.CanvasError, match="left a glBegin open"):
        immediate.capture(glBegin, GL_POINTS)
    with pytest.raises(immediate.CanvasError, match="capture only the old code"):
        immediate.capture(canvas.modern().__enter__)
    glBegin(GL_POINTS)
    with pytest.raises(immediate.CanvasError, match="between glBegin and glEnd"):
        immediate.capture(square)
    glEnd()


def test_a_display_callback_shows_no_frame(command):
    source = """
        import immediate
        from immediate.gl import *
        from immediate.glut import *

        def display():
            glRectf(-1, -1, 1, 1)
            glutSwapBuffers()

        glutInit(), glutInitDisplayMode(GLUT_DOUBLE), glutCreateWindow("demo"), glClear(GL_COLOR_BUFFER_BIT)
        print(len(immediate.capture(display)))
        glutDisplayFunc(display), glutMainLoop()
    """
    assert command.headless(source, "--frames=1", "--screenshot=out.png").stdout == "1\n"
    assert command.picture().min() == 255
