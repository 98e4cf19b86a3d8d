"""The fixed vertex stage on the CPU gives what old OpenGL gives, and waits for no read-back."""

import numpy as np
import pytest
from scenes import *
from softpipe import judged_by_llvmpipe

import immediate.gl as gl
from immediate.core.draw.streams import VERTEX_CAPACITY
from immediate.core.state.context import current

PASS_THROUGH = "void main() { gl_Position = ftransform(); gl_FrontColor = gl_Color; }"


def lights(gl):
    for switch in (GL_LIGHTING, GL_LIGHT0, GL_LIGHT3):
        gl.glEnable(switch)
    gl.glLightfv(GL_LIGHT0, GL_POSITION, (0.3, 0.5, 1, 0))
    gl.glLightfv(GL_LIGHT0, GL_DIFFUSE, (0.4, 0.3, 0.2, 1))
    gl.glLightfv(GL_LIGHT0, GL_SPECULAR, (0.2, 0.3, 0.4, 1))
    gl.glLightfv(GL_LIGHT3, GL_POSITION, (0.5, -0.5, 2, 1))
    for name in (GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR):
        gl.glLightfv(GL_LIGHT3, name, (0.2, 0.4, 0.3, 1))
    gl.glMaterialfv(GL_FRONT_AND_BACK, GL_SPECULAR, (0.7, 0.6, 0.5, 1))
    gl.glMaterialfv(GL_FRONT, GL_EMISSION, (0.1, 0, 0.05, 1))
    gl.glMaterialf(GL_FRONT_AND_BACK, GL_SHININESS, 3)


def spot(gl):
    gl.glLightfv(GL_LIGHT3, GL_SPOT_DIRECTION, (0, 0.5, -2))
    gl.glLightf(GL_LIGHT3, GL_SPOT_CUTOFF, 70)
    gl.glLightf(GL_LIGHT3, GL_SPOT_EXPONENT, 4)
    gl.glLightf(GL_LIGHT3, GL_LINEAR_ATTENUATION, 0.2)
    gl.glLightf(GL_LIGHT3, GL_QUADRATIC_ATTENUATION, 0.1)


def generated(*modes):
    def setting(gl):
        for number, mode in enumerate(modes):
            gl.glTexGeni(GL_S + number, GL_TEXTURE_GEN_MODE, mode)
            gl.glTexGenfv(GL_S + number, GL_OBJECT_PLANE, (1, 2, number, 0.5))
            gl.glTexGenfv(GL_S + number, GL_EYE_PLANE, (number, 1, 2, 0.25))
            gl.glEnable(GL_TEXTURE_GEN_S + number)

    return setting


SETTINGS = {
    "plain": lambda gl: None,
    "unlit": lambda gl: gl.glDisable(GL_LIGHTING),
    "spot": spot,
    "local viewer": lambda gl: gl.glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, 1),
    "separate specular": lambda gl: gl.glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SEPARATE_SPECULAR_COLOR),
    "colour material": lambda gl: gl.glEnable(GL_COLOR_MATERIAL),
    "normalize": lambda gl: (gl.glScalef(0.5, 0.9, 0.7), gl.glEnable(GL_NORMALIZE)),
    "rescale": lambda gl: (gl.glScalef(0.5, 0.5, 0.5), gl.glEnable(GL_RESCALE_NORMAL)),
    "linear": generated(GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_OBJECT_LINEAR, GL_EYE_LINEAR),
    "sphere": generated(GL_SPHERE_MAP, GL_SPHERE_MAP),
    "reflection": generated(GL_REFLECTION_MAP, GL_NORMAL_MAP, GL_REFLECTION_MAP),
}


def scene(gl, setting):
    camera(gl)
    lights(gl)
    texture(gl)
    gl.glMatrixMode(GL_TEXTURE)
    gl.glRotatef(20, 1, 1, 1)
    gl.glMatrixMode(GL_MODELVIEW)
    SETTINGS[setting](gl)
    gl.glColor4f(0.9, 0.5, 0.2, 0.6)
    gl.glNormal3f(0, 0.6, 0.8)
    gl.glTexCoord2f(0.25, 0.5)


def flattened(records):
    return [(token, np.concatenate([np.concatenate(vertex) for vertex in rest])) for token, *rest in records]


@pytest.mark.parametrize("setting", SETTINGS)
@judged_by_llvmpipe
def test_the_raster_position_is_what_old_opengl_makes_of_a_vertex(both, setting):
    """Mesa's own raster position is lit otherwise than its vertices are."""
    scene(both, setting)
    both.glRasterPos3f(0.3, -0.2, 0.4)
    both.glFeedbackBuffer(20, GL_3D_COLOR_TEXTURE)
    both.glRenderMode(GL_FEEDBACK)
    both.glBegin(GL_POINTS)
    both.glVertex3f(0.3, -0.2, 0.4)
    both.glEnd()
    [(_, theirs)] = both.pair("glRenderMode", GL_RENDER)[1]
    assert glGetFloatv(GL_CURRENT_RASTER_POSITION)[:3] == pytest.approx(theirs.vertex, abs=2e-3)
    assert glGetFloatv(GL_CURRENT_RASTER_COLOR) == pytest.approx(theirs.color, abs=2e-3)
    assert glGetFloatv(GL_CURRENT_RASTER_TEXTURE_COORDS) == pytest.approx(theirs.texture, abs=2e-3)


def test_the_raster_coordinates_follow_each_change_of_the_matrix_and_of_generation(canvas):
    def coordinate():
        glRasterPos2f(0.5, 0)
        return glGetFloatv(GL_CURRENT_RASTER_TEXTURE_COORDS)[0]

    glTexCoord2f(3, 0)
    glMatrixMode(GL_TEXTURE)
    found = [coordinate()]
    for change in (
        lambda: (glPushMatrix(), glScalef(2, 1, 1)),
        glPopMatrix,
        lambda: (glPushAttrib(GL_ENABLE_BIT), glEnable(GL_TEXTURE_GEN_S)),
        glPopAttrib,
    ):
        change()
        found.append(coordinate())
    assert found == [3, 6, 3, 0.5, 3]


@pytest.mark.parametrize("setting", SETTINGS)
def test_feedback_is_what_the_shaders_would_give(canvas, setting):
    def feed_back(read_back):
        glRenderMode(GL_FEEDBACK)
        if read_back:  # What follows a draw that must be read back is read back with it.
            use_program(gl, "void main() { gl_Position = vec4(9.0, 0.0, 0.0, 1.0); }")
            glRectf(0, 0, 1, 1)
            glUseProgram(0)
        ball(gl, colored=True)
        glBegin(GL_LINES)
        for shine in (0.0, 1.0):
            glMaterialfv(GL_FRONT, GL_SPECULAR, (shine, shine, shine, 1))
            glVertex2f(shine, 0)
        glEnd()
        return flattened(glRenderMode(GL_RENDER))

    scene(gl, setting)
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, 1)
    glClipPlane(GL_CLIP_PLANE2, (1, 0.3, 0, 0.41))
    glEnable(GL_CLIP_PLANE2)
    glMaterialfv(GL_FRONT, GL_SPECULAR, (1, 1, 1, 1))
    glFeedbackBuffer(20_000, GL_4D_COLOR_TEXTURE)
    on_cpu = feed_back(False)
    assert canvas.stats.flushes == 0
    on_gpu = feed_back(True)
    assert canvas.stats.flushes == 1
    # The 20 triangles at the poles have no area, so rounding chooses their face.
    alike = [a[0] == b[0] and np.allclose(a[1], b[1], atol=2e-3) for a, b in zip(on_cpu, on_gpu, strict=True)]
    assert len(alike) > 80 and sum(alike) >= len(alike) - 20 and alike[-1]


def test_picking_and_lit_labels_reach_the_driver_with_nothing(canvas):
    glNewList(1, GL_COMPILE)
    ball(gl, 40)
    glEndList()
    scene(gl, "spot")
    glSelectBuffer(64)
    glRenderMode(GL_SELECT)
    glPushName(0)
    for name in range(3):
        glLoadName(name)
        glCallList(1)
    assert [hit.names for hit in glRenderMode(GL_RENDER)] == [[0], [1], [2]]
    glRasterPos2f(0, 0)
    assert canvas.stats.flushes == 0


def test_a_strip_that_outgrows_its_batch_resets_the_stipple_once(canvas):
    points = np.full((VERTEX_CAPACITY + 3, 2), 5.0)
    points[:2], points[-6:] = 0, 0
    glFeedbackBuffer(200, GL_2D)
    glRenderMode(GL_FEEDBACK)
    glBegin(GL_LINE_STRIP)
    glVertices(points)
    glEnd()
    assert [record[0] for record in glRenderMode(GL_RENDER)] == [GL_LINE_RESET_TOKEN] + [GL_LINE_TOKEN] * 7


def test_a_depth_clamp_keeps_what_lies_beyond_the_far_plane(canvas):
    glEnable(GL_DEPTH_CLAMP)
    glSelectBuffer(8)
    glRenderMode(GL_SELECT)
    square(gl, z=3)
    assert [tuple(hit) for hit in glRenderMode(GL_RENDER)] == [(1, 1, [])]


@pytest.mark.parametrize("value", [float("nan"), float("inf")])
def test_a_position_that_is_not_finite_is_never_in_view(canvas, value):
    glSelectBuffer(8)
    glRenderMode(GL_SELECT)
    glRasterPos4f(0, 0, 0, value)
    glRectf(0, 0, value, value)
    assert glRenderMode(GL_RENDER) == [] and not glGetBooleanv(GL_CURRENT_RASTER_POSITION_VALID)


def dashed_loops():
    for number in range(40):
        glPushMatrix()
        glTranslatef(number % 8 * 0.24 - 0.85, number // 8 * 0.36 - 0.7, 0)
        glScalef(0.08, 0.1, 1)
        glRectf(-0.3, -0.3, 0.3, 0.3)
        glEnable(GL_LINE_STIPPLE)
        primitive(gl, GL_LINE_LOOP)
        glDisable(GL_LINE_STIPPLE)
        glPopMatrix()


def test_the_stipple_runs_on_as_it_does_under_a_vertex_shader(canvas):
    pictures = []
    glLineStipple(1, 0x3333)
    for vertex in (None, PASS_THROUGH):
        if vertex:
            use_program(gl, vertex)
        else:
            reader, current().backend._player.strokes.stipple.read_back = (
                current().backend._player.strokes.stipple.read_back,
                None,
            )
        glClear(GL_COLOR_BUFFER_BIT)
        dashed_loops()
        pictures.append(canvas.read())
        current().backend._player.strokes.stipple.read_back = reader
    assert pictures[0].any() and (pictures[0] != pictures[1]).any(axis=2).sum() < 10
