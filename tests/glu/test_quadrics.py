import itertools

import numpy as np
import pytest
from softpipe import judged_by_llvmpipe, not_on_softpipe

import immediate
from immediate.core.geometry_cache import GeometryCache
from immediate.gl import *
from immediate.glu import *
from immediate.glu import quadric_geometry
from immediate.glu.strips import cached_shape

STYLES = {"fill": GLU_FILL, "line": GLU_LINE, "silhouette": GLU_SILHOUETTE, "point": GLU_POINT}
SHAPES = [
    ("gluSphere", 0.8, 5, 4),
    ("gluSphere", 0.8, 3, 2),
    ("gluSphere", 0.8, 3, 1),
    ("gluCylinder", 0.7, 0.3, 0.8, 5, 3),
    ("gluCylinder", 0, 0.6, 0.5, 3, 1),
    ("gluCylinder", 0.6, 0.6, 0.3, 3, 2),
    ("gluDisk", 0, 0.9, 5, 3),
    ("gluDisk", 0.5, 0.5, 4, 2),
    ("gluPartialDisk", 0.2, 0.9, 4, 2, 20, -250),
    ("gluPartialDisk", 0, 0.9, 3, 1, 20, -400),
]


def draw(shape, style=GLU_FILL, normals=GLU_SMOOTH, orientation=GLU_OUTSIDE, texture=False):
    quadric = gluNewQuadric()
    gluQuadricDrawStyle(quadric, style)
    gluQuadricNormals(quadric, normals)
    gluQuadricOrientation(quadric, orientation)
    gluQuadricTexture(quadric, texture)
    globals()[shape[0]](quadric, *shape[1:])
    gluDeleteQuadric(quadric)


def fed_back(shape, settings, listed=False):
    """Return a row for each primitive, and the current attributes after them. A vertex's colour shows its normal."""
    glEnable(GL_LIGHTING)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (0, 0, 0, 1))
    glMaterialfv(GL_FRONT, GL_DIFFUSE, (1, 1, 1, 1))
    for axis, colour in enumerate(np.eye(4, dtype="f")[:3]):
        for light, sign, gain in ((GL_LIGHT0 + axis, 1, 0.5), (GL_LIGHT3 + axis, -1, -0.5)):
            glEnable(light)
            glLightfv(light, GL_POSITION, colour * sign)
            glLightfv(light, GL_DIFFUSE, colour * gain)
    glMaterialfv(GL_FRONT, GL_EMISSION, (0.5, 0.5, 0.5, 1))
    if listed:
        glNewList(1, GL_COMPILE)
        draw(shape, *settings)
        glEndList()
    glNormal3f(0.6, 0, -0.8)
    glTexCoord2f(0.25, 0.75)
    glFeedbackBuffer(200_000, GL_3D_COLOR_TEXTURE)
    glRenderMode(GL_FEEDBACK)
    glCallList(1) if listed else draw(shape, *settings)
    rows = [np.hstack([(*v.vertex, *v.color, *v.texture) for v in record[1:]]) for record in glRenderMode(GL_RENDER)]
    return np.array(rows), np.hstack([glGetFloatv(GL_CURRENT_NORMAL), glGetFloatv(GL_CURRENT_TEXTURE_COORDS)])


def assert_same_geometry(both, shape, settings, listed=False):
    (ours, our_state), (theirs, their_state) = both.run(fed_back, shape, settings, listed)
    assert ours.shape == theirs.shape and ours.size, settings
    np.testing.assert_allclose(our_state, their_state, atol=1e-5, err_msg=str(settings))
    # The two halves of a quad may come in either order.
    distances = np.stack([np.abs(ours - np.roll(theirs, step, axis=0)).max(axis=1) for step in (-1, 0, 1)])
    assert distances.min(axis=0).max() < 0.01, settings


def is_undefined(shape, style, normals):
    """libGLU takes these normals from memory that it never wrote."""
    return normals == GLU_FLAT and style in (GLU_POINT, GLU_SILHOUETTE) and "Disk" not in shape[0]


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("style", STYLES)
@judged_by_llvmpipe
def test_vertices_normals_texture_coordinates_and_what_stays_current_are_libglus(both, shape, style):
    choices = [STYLES[style]], (GLU_SMOOTH, GLU_FLAT, GLU_NONE), (GLU_OUTSIDE, GLU_INSIDE), (False, True)
    for settings in itertools.product(*choices):
        if not is_undefined(shape, *settings[:2]):
            assert_same_geometry(both, shape, settings)


@pytest.mark.parametrize("shape", [("gluSphere", 0.8, 500, 3), ("gluSphere", 0.8, 2, 500), ("gluDisk", 0, 1, 240, 3)])
@judged_by_llvmpipe
def test_slices_are_cut_down_to_libglus_limit(both, shape):
    assert_same_geometry(both, shape, (GLU_FILL,))


@pytest.mark.parametrize(
    "settings", [(GLU_FILL, GLU_FLAT), (GLU_FILL, GLU_NONE), (GLU_LINE, GLU_SMOOTH, GLU_INSIDE, True)]
)
def test_a_quadric_in_a_list_inherits_and_sets_what_it_does_outside(canvas, settings):
    shape = ("gluSphere", 0.8, 20, 16)
    (direct, direct_state), (listed, listed_state) = (fed_back(shape, settings, listed) for listed in (False, True))
    np.testing.assert_allclose(np.sort(direct, axis=0), np.sort(listed, axis=0), atol=1e-5)
    assert direct_state.tolist() == listed_state.tolist()


@pytest.mark.parametrize("style", [GLU_POINT, GLU_SILHOUETTE])
@pytest.mark.parametrize("shape", [SHAPES[0], SHAPES[3]], ids=str)
def test_flat_normals_that_libglu_leaves_undefined_point_outward(canvas, shape, style):
    flat, smooth = (fed_back(shape, (style, normals))[0].reshape(-1, 11) for normals in (GLU_FLAT, GLU_SMOOTH))
    assert ((flat[:, 3:6] - 0.5) * (smooth[:, 3:6] - 0.5)).sum(axis=1).min() > 0.15


def lit_scene(settings, shading, polygon_mode, stipple):
    for capability in (GL_LIGHTING, GL_LIGHT0, GL_DEPTH_TEST, GL_CULL_FACE, *[GL_LINE_STIPPLE] * stipple):
        glEnable(capability)
    glLineStipple(1, 0x0FFF)
    glShadeModel(shading)
    glPolygonMode(GL_FRONT_AND_BACK, polygon_mode)
    glRotatef(50, 1, 0.3, 0)
    draw(("gluSphere", 0.6, 7, 5), *settings)
    draw(("gluCylinder", 0.9, 0.7, 0.3, 9, 2), *settings)


@pytest.mark.parametrize(
    "scene",
    [
        ((GLU_FILL,), GL_SMOOTH, GL_FILL, False),
        ((GLU_FILL,), GL_FLAT, GL_FILL, False),
        ((GLU_FILL, GLU_FLAT, GLU_INSIDE), GL_FLAT, GL_FILL, False),
        pytest.param(
            ((GLU_FILL,), GL_SMOOTH, GL_LINE, False),
            marks=not_on_softpipe("outlines polygons by other rules than our shaders do"),
        ),
        ((GLU_LINE,), GL_FLAT, GL_FILL, False),
        ((GLU_LINE, GLU_NONE), GL_SMOOTH, GL_FILL, True),
    ],
)
def test_pictures_match(both, scene):
    both.run(lit_scene, *scene)
    both.assert_same_picture(reach=1)


def test_the_current_edge_flag_hides_no_edge(canvas):
    pictures = []
    for flag in (True, False):
        glClear(GL_COLOR_BUFFER_BIT)
        glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
        glEdgeFlag(flag)
        draw(("gluSphere", 0.9, 6, 6))
        pictures.append(canvas.read())
    assert pictures[0].any() and (pictures[0] == pictures[1]).all()


def picked(x):
    glSelectBuffer(64)
    glRenderMode(GL_SELECT)
    glLoadIdentity()
    gluPickMatrix(x, glGetIntegerv(GL_VIEWPORT)[3] / 2, 2, 2, glGetIntegerv(GL_VIEWPORT))
    glTranslatef(-1.5, 0, 0)
    glPushName(0)
    for name in (1, 2):
        glLoadName(name)
        glTranslatef(1, 0, 0)
        draw(("gluSphere", 0.4, 8, 8))
    return [(round(near, 3), round(far, 3), list(names)) for near, far, names in glRenderMode(GL_RENDER)]


def test_a_quadric_can_be_picked(both):
    ours, theirs = both.run(picked, both.canvas.read().shape[1] * 0.75)
    assert ours == theirs == [(0.3, 0.7, [2])]


def test_the_programs_arrays_buffers_and_names_are_neither_used_nor_changed(canvas):
    glBindBuffer(GL_ARRAY_BUFFER, 3)
    glColorPointer(3, GL_FLOAT, 0, None)
    glEnableClientState(GL_COLOR_ARRAY)
    glClientActiveTexture(GL_TEXTURE2)
    for _ in range(glGetInteger(GL_MAX_CLIENT_ATTRIB_STACK_DEPTH)):
        glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS)
    glColor3f(0, 1, 0)
    draw(("gluSphere", 2, 30, 30), GLU_FILL, GLU_SMOOTH, GLU_OUTSIDE, True)
    assert canvas.read()[0, 0].tolist() == [0, 0, 0, 0]  # Clipped: the sphere is deeper than the view.
    draw(("gluDisk", 0, 2, 30, 30), GLU_FILL, GLU_SMOOTH, GLU_OUTSIDE, True)
    assert (canvas.read() == (0, 255, 0, 255)).all()
    assert (glGetInteger(GL_ARRAY_BUFFER_BINDING), glGetInteger(GL_CLIENT_ACTIVE_TEXTURE)) == (3, GL_TEXTURE2)
    assert (glIsEnabled(GL_COLOR_ARRAY), glIsEnabled(GL_VERTEX_ARRAY), glGenLists(1)) == (True, False, 1)


def test_many_quadrics_are_one_draw_call(canvas):
    for step in range(30):
        glTranslatef(0.01, 0, 0)
        gluSphere(gluNewQuadric(), 0.1 + step / 100, 12, 12)
    canvas.flush()
    assert canvas.stats.draw_calls == 1


def test_the_cache_keeps_recent_shapes_within_its_bytes(monkeypatch):
    cache, style = GeometryCache(200_000), quadric_geometry.Style()
    monkeypatch.setattr("immediate.glu.strips.shapes", cache)
    kept, dropped = (cached_shape(quadric_geometry.sphere, style, radius, 8, 8) for radius in (-1, -2))
    for radius in range(40):
        cached_shape(quadric_geometry.sphere, style, radius, 8, 8)
        assert cached_shape(quadric_geometry.sphere, style, -1, 8, 8) is kept
    assert cached_shape(quadric_geometry.sphere, style, 1, 200, 200).size > 200_000 >= cache.size > 100_000
    assert cached_shape(quadric_geometry.sphere, style, -2, 8, 8) is not dropped


@pytest.mark.parametrize(
    ("call", "error"),
    [
        ((gluSphere, -1, 8, 8), GLU_INVALID_VALUE),
        ((gluSphere, float("nan"), 8, 8), GLU_INVALID_VALUE),
        ((gluSphere, 1e300, 8, 8), GLU_INVALID_VALUE),
        ((gluSphere, 1, 1, 8), GLU_INVALID_VALUE),
        ((gluCylinder, 1, 1, 0, 8, 1), GLU_INVALID_VALUE),
        ((gluCylinder, 1, 1, 1, 8, 0), GLU_INVALID_VALUE),
        ((gluCylinder, 1, 1, 1, 8, 2**31), GLU_OUT_OF_MEMORY),
        ((gluDisk, 2, 1, 8, 1), GLU_INVALID_VALUE),
        ((gluPartialDisk, 0, 0, 8, 1, 0, 90), GLU_INVALID_VALUE),
        ((gluQuadricDrawStyle, GL_LINE), GLU_INVALID_ENUM),
        ((gluQuadricNormals, GL_SMOOTH), GLU_INVALID_ENUM),
        ((gluQuadricOrientation, 0), GLU_INVALID_ENUM),
    ],
)
def test_an_error_goes_to_the_callback_and_changes_nothing(canvas, call, error):
    quadric, errors = gluNewQuadric(), []
    call[0](quadric, *call[1:])
    gluQuadricCallback(quadric, GLU_ERROR, errors.append)
    call[0](quadric, *call[1:])
    assert (errors, quadric.style, canvas.read().any()) == ([error], gluNewQuadric().style, False)


def test_a_quadric_that_cannot_be_drawn_gives_the_error_of_glbegin(flagging):
    glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1))
    gluSphere(gluNewQuadric(), 1, 8, 8)
    assert glGetError() == GL_INVALID_FRAMEBUFFER_OPERATION
    glBindFramebuffer(GL_FRAMEBUFFER, 0)
    glBegin(GL_POINTS)
    gluSphere(gluNewQuadric(), 1, 8, 8)
    assert glGetError() == GL_INVALID_OPERATION


def test_misuse_names_the_call():
    with pytest.raises(TypeError, match=r"gluSphere: expected the result of gluNewQuadric\(\), not NoneType"):
        gluSphere(None, 1, 8, 8)
    with pytest.raises(TypeError, match="gluDisk: expected a number, not str"):
        gluDisk(gluNewQuadric(), "0", 1, 8, 8)
    with pytest.raises(immediate.CanvasError, match="gluSphere: no canvas"):
        gluSphere(quad=gluNewQuadric(), radius=1, slices=8, stacks=8)
