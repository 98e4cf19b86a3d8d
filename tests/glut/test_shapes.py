import ctypes
import gc
import math
import weakref

import numpy as np
import pytest
from freeglut_scenes import *
from softpipe import not_on_softpipe

import immediate
from immediate.core.geometry_cache import GeometryCache
from immediate.gl import *
from immediate.glu.reuse import PLAIN_DRAWS
from immediate.glut.shapes import *
from immediate.glut.shapes import drawing
from immediate.glut.shapes.revolved import sphere

SHAPES = [
    "Cube(1.1)",
    "Sphere(0.9, 13, 7)",
    "Sphere(0.9, 24, 16)",
    "Cone(0.7, 0.9, 11, 3)",
    "Cylinder(0.5, 0.7, 9, 2)",
    "Torus(0.25, 0.6, 7, 12)",
    "Tetrahedron()",
    "Octahedron()",
    "Dodecahedron()",
    "Icosahedron()",
    "RhombicDodecahedron()",
    "SierpinskiSponge(2, [0.1, -0.1, 0.05], 0.9)",
    "Teapot(0.6)",
    "Teacup(1.3)",
    "Teaspoon(1.2)",
]
ODD_SHAPES = [
    "Cube(-0.5)",
    "Sphere(-0.5, 3, 2)",
    "Sphere(0.5, 1, 3)",
    "Cone(0.5, -0.5, 4, 1)",
    "Cone(0.5, 0, 5, 2)",
    "Cylinder(-0.5, -0.3, 2, 1)",
    "Torus(0.5, 0.2, 2, 2)",
    "SierpinskiSponge(0, (0, 0, 0), 1)",
    "Teapot(-0.3)",
]
VIEW = "glEnable(GL_DEPTH_TEST); glRotatef(52, 1, 0.6, 0.3); glScalef(0.9, 0.9, 0.9)\n"
LIT = "glEnable(GL_LIGHTING); glEnable(GL_LIGHT0); glLightfv(GL_LIGHT0, GL_POSITION, (0.4, 0.5, -0.8, 0))\n"
# Two faces draw the edge between them, each in its own light. Under a depth test, rounding picks the winner.
NO_DEPTH = "glDisable(GL_DEPTH_TEST)\n"
TEXTURED = """
texels = np.random.default_rng(1).integers(60, 256, (4, 4, 3), np.uint8)
glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 4, 4, 0, GL_RGB, GL_UNSIGNED_BYTE, texels)
glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR); glEnable(GL_TEXTURE_2D); glTexCoord2f(0.3, 0.6)
"""
NORMALS_AS_COORDINATES = """
for coordinate, switch in ((GL_S, GL_TEXTURE_GEN_S), (GL_T, GL_TEXTURE_GEN_T), (GL_R, GL_TEXTURE_GEN_R)):
    glTexGeni(coordinate, GL_TEXTURE_GEN_MODE, GL_NORMAL_MAP); glEnable(switch)
"""
FEEDBACK = """
glScalef(0.5, 0.5, 0.5)
values = np.zeros(200_000, np.float32)
glFeedbackBuffer(len(values), GL_3D_COLOR_TEXTURE, values); glRenderMode(GL_FEEDBACK)
{}
glRenderMode(GL_RENDER)
result = np.trim_zeros(values, "b")
"""


def calls(style, shapes=SHAPES):
    return [f"glut{style}{shape}" for shape in shapes]


def reuse(draw):
    """Draw often enough that the next draw is a prepared one."""
    for _ in range(PLAIN_DRAWS):
        draw()


def picture(canvas, draw):
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    draw()
    return canvas.read()


@pytest.mark.parametrize("style", ["Solid", "Wire"])
def test_vertices_normals_and_their_order_are_freegluts(freeglut, style):
    for call in calls(style, SHAPES + ODD_SHAPES):
        ours, theirs = freeglut.results(TEXTURED + NORMALS_AS_COORDINATES + FEEDBACK.format(call))
        assert_same_feedback(ours, theirs, call)


def test_the_tea_set_has_freegluts_texture_coordinates(freeglut):
    for call in calls("Solid", SHAPES[-3:]):
        assert_same_feedback(*freeglut.results(TEXTURED + FEEDBACK.format(call)), call)


@pytest.mark.parametrize(
    "state",
    [
        "",
        "glShadeModel(GL_FLAT)",
        TEXTURED,
        NO_DEPTH + "glEnable(GL_CULL_FACE); glCullFace(GL_FRONT)",
        NO_DEPTH + "glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)",
    ],
    ids=["lit", "flat", "textured", "culled", "outlined"],
)
def test_solids_look_like_freegluts(freeglut, state):
    for call in calls("Solid"):
        freeglut.assert_same_picture(f"{LIT}{VIEW}{state}\n{call}", reach=int("glPolygonMode" in state))


@pytest.mark.parametrize(
    "state",
    [
        pytest.param(NO_DEPTH + LIT, marks=not_on_softpipe("draws thin lines unlike llvmpipe, which freeglut gets")),
        "glLineWidth(3)",
        "glEnable(GL_LINE_STIPPLE); glLineStipple(3, 0x0F0F)",
    ],
    ids=["lit", "wide", "stippled"],
)
def test_wires_look_like_freegluts(freeglut, state):
    for call in calls("Wire"):
        # The dodecahedron must fit the view, since the stipple of a clipped line is left open.
        freeglut.assert_same_picture(f"{VIEW}glScalef(0.6, 0.6, 0.6)\n{state}\n{call}", reach=1)


def test_picking_gives_freegluts_hits(freeglut):
    scene = f"""
        glSelectBuffer(256); glRenderMode(GL_SELECT); glInitNames(); glPushName(0)
        for name, call in enumerate({calls("Solid") + calls("Wire")}):
            glLoadName(name); glLoadIdentity(); glTranslatef(9 * (name % 7 == 3), 0, 0); glScalef(0.4, 0.4, 0.4)
            eval(call)
        result = [(near, far, *names) for near, far, names in glRenderMode(GL_RENDER)]
    """
    ours, theirs = freeglut.results(scene)
    assert len(ours) == 26
    np.testing.assert_allclose(ours, theirs, atol=1e-5)


def test_too_few_divisions_draw_nothing_as_in_freeglut(freeglut):
    shapes = ["Sphere(1, 0, 5)", "Sphere(1, 5, 1)", "Cone(1, 1, 5, 0)", "Cylinder(1, 1, 5, -1)", "Torus(1, 1, 1, 5)"]
    shapes += ["Torus(1, 1, 5, -2)", "SierpinskiSponge(-1, (0, 0, 0), 1)"]
    results = freeglut.results(FEEDBACK.format("; ".join(calls("Solid", shapes) + calls("Wire", shapes))))
    assert [len(result) for result in results] == [0, 0]


@pytest.mark.parametrize("style", ["Solid", "Wire"])
def test_a_shape_is_the_same_at_first_when_reused_and_from_a_list(canvas, style):
    exec(LIT + VIEW + "glShadeModel(GL_FLAT)")
    for call in calls(style):
        draw = eval(f"lambda: {call}")
        drawing.shapes.clear()
        first = picture(canvas, draw)
        reuse(draw)
        assert first.any() and (picture(canvas, draw) == first).all(), call
        glNewList(1, GL_COMPILE)
        draw()
        glEndList()
        assert (picture(canvas, lambda: glCallList(1)) == first).all(), call


def test_a_shape_that_is_prepared_while_a_list_is_compiled_stays_out_of_it(canvas):
    glNewList(1, GL_COMPILE_AND_EXECUTE)
    reuse(lambda: glutSolidCube(0.123))
    glutSolidCube(0.123)
    glEndList()
    canvas.flush()
    executed = canvas.stats.vertices
    glCallList(1)
    canvas.flush()
    assert canvas.stats.vertices == 2 * executed == 2 * 36 * (PLAIN_DRAWS + 1)


def test_shapes_ignore_and_keep_the_programs_state(canvas):
    exec(LIT + VIEW)

    def draw():
        glutSolidCube(0.81)
        glutSolidTeapot(0.61)

    expected = picture(canvas, draw)
    glBindBuffer(GL_ARRAY_BUFFER, 5)
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 6)
    glVertexPointer(2, GL_SHORT, 12, None)
    glEnableClientState(GL_VERTEX_ARRAY)
    glEnableClientState(GL_COLOR_ARRAY)
    glNormal3f(1, 2, 3)
    glTexCoord2f(4, 5)
    names = [GL_CURRENT_NORMAL, GL_CURRENT_TEXTURE_COORDS, GL_MODELVIEW_MATRIX, GL_VERTEX_ARRAY, GL_NORMAL_ARRAY]
    names += [GL_ARRAY_BUFFER_BINDING, GL_ELEMENT_ARRAY_BUFFER_BINDING, GL_VERTEX_ARRAY_STRIDE]
    before = [glGetFloatv(name).tolist() for name in names]
    for _ in range(PLAIN_DRAWS + 1):
        assert (picture(canvas, draw) == expected).all()
        assert [glGetFloatv(name).tolist() for name in names] == before
    assert glGenLists(1) == 1


def test_each_canvas_keeps_its_own_static_buffers_until_it_closes():
    pictures, backends = [], []
    for _ in range(2):
        with immediate.headless(32, 32) as canvas:
            reuse(lambda: glutSolidTeapot(0.52))
            pictures.append(picture(canvas, lambda: glutSolidTeapot(0.52)))
            uploaded = canvas.stats.bytes_uploaded
            picture(canvas, lambda: glutSolidTeapot(0.52))
            assert canvas.stats.bytes_uploaded - uploaded < 1000
            backends.append(weakref.ref(canvas._backend))
    del canvas
    gc.collect()
    gc.collect()  # The first collection drops the key, and so frees the meshes for the second.
    assert pictures[0].any() and (pictures[0] == pictures[1]).all()
    assert [backend() for backend in backends] == [None, None]


def test_the_caches_are_bounded_and_keep_what_is_in_use(canvas, monkeypatch):
    monkeypatch.setattr(drawing, "shapes", GeometryCache(2000))
    monkeypatch.setattr("immediate.glu.reuse.LISTED_VERTICES", 2500)
    steady = drawing.drawing(1, sphere, True, 16, 16).plainly.func.__self__
    surfaces = weakref.WeakSet()
    for slices in range(17, 30):
        assert drawing.drawing(slices / 30, sphere, True, 16, 16).plainly.func.__self__ is steady
        draw = drawing.drawing(1, sphere, True, slices, 16)
        surfaces.add(draw.plainly.func.__self__.surface)
        reuse(draw)
        draw()
        assert 0 < len(canvas._backend._static) <= 4
    gc.collect()
    assert len(surfaces) <= 4


def test_the_edge_flag_does_not_hide_a_spheres_outline(canvas):
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    glEdgeFlag(False)
    assert picture(canvas, lambda: glutSolidSphere(0.777, 6, 4))[..., 0].any()


def test_a_shape_may_have_more_vertices_than_a_batch(canvas):
    covered = picture(canvas, lambda: glutSolidSphere(1, 300, 120))[..., 0] > 0
    assert covered.mean() == pytest.approx(math.pi / 4, abs=0.01)


def test_arguments_may_be_named_or_of_any_numeric_type(canvas):
    expected = picture(canvas, lambda: glutWireTorus(0.25, 0.5, 5, 6))
    for draw in (
        lambda: glutWireTorus(innerRadius=0.25, outerRadius=0.5, sides=5, rings=6),
        lambda: glutWireTorus(ctypes.c_double(0.25), np.float32(0.5), ctypes.c_int(5), 6.0),
    ):
        assert (picture(canvas, draw) == expected).all()


def test_bad_calls_are_named_and_lose_nothing(canvas):
    glutSolidCube(1)
    with pytest.raises(TypeError, match=r"glutSolidCube.*expected a number"):
        glutSolidCube("big")
    with pytest.raises(ValueError, match=r"glutWireSierpinskiSponge.*3 numbers"):
        glutWireSierpinskiSponge(1, (0, 0), 1)
    with pytest.raises(immediate.GLError, match=r"glutSolidCone.*slices must not be negative"):
        glutSolidCone(1, 1, -3, 3)
    for call in calls("Solid", ["Sphere(1, 10**9, 10**9)", "SierpinskiSponge(10**9, (0, 0, 0), 1)"]):
        with pytest.raises(ValueError, match=r"glutSolid.*too finely"):
            eval(call)
    glBegin(GL_POINTS)
    with pytest.raises(immediate.GLError, match="glutWireCube is not allowed between"):
        glutWireCube(1)
    glEnd()
    for size in (math.nan, math.inf, 1e300, 0):
        glutSolidCube(size)
        glutSolidCone(size, size, 4, 4)
        glutWireTorus(size, size, 4, 4)
    assert canvas.read()[32, 32, 0] == 255
    canvas.close()
    with pytest.raises(immediate.CanvasError, match="glutSolidTeapot"):
        glutSolidTeapot(1)
