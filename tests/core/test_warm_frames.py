"""From the entry points to the driver, a frame that repeats earlier ones runs no Python, even if its values move."""

import ast
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from bench import calls
from modern_scenes import *
from scenes import *

import immediate
import immediate.gl as gl
from immediate.binding.arguments import DTYPES
from immediate.binding.public_functions import entries
from immediate.core.draw.streams import VERTEX_CAPACITY
from immediate.glut import GLUT_BITMAP_9_BY_15, glutBitmapCharacter, glutBitmapString
from immediate.pyopengl.forms import pyopengl_form

pytestmark = pytest.mark.skipif(not immediate.COMPILED, reason="the hot path is interpreted")
LIBRARY = str(Path(immediate.__file__).parent)
OBJECTS_AND_PIXELS = {
    *("buffers", "buffer_mappings", "display_lists", "fragment_outputs", "framebuffer_objects", "query_objects"),
    *("renderbuffers", "sampler_objects", "shader_objects", "shader_queries", "sync_objects", "texture_names"),
    *("texture_stores", "transform_feedback", "uniform_blocks", "vertex_array_objects", "accumulation", "pixels"),
    *("image_forms", "pixel_drawing", "pixel_transfer", "polygon_stipple", "texture_images", "texture_queries"),
}


def functions_entered(frame):
    """Draw some frames with a value that moves, and name the library's Python functions that the last ones enter."""
    entered = set()

    def note(python_frame, event, argument):
        if event == "call" and python_frame.f_code.co_filename.startswith(LIBRARY):
            entered.add(python_frame.f_code.co_name)

    for number in range(6):
        sys.setprofile(note if number >= 3 else None)
        try:
            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
            frame(0.1 * number + 0.1)
            glFinish()
        finally:
            sys.setprofile(None)
    return entered


def triangle(mode=GL_TRIANGLES):
    glBegin(mode)
    for corner in ((0, 0), (1, 0), (0, 1)):
        glVertex2f(*corner)
    glEnd()


def test_fixed_state_that_moves(canvas):
    def frame(step):
        glClearColor(step, 0, 0, 1)
        glClearBufferfv(GL_COLOR, 0, (step, 0, 0, 1))
        glViewport(0, 0, int(60 * step), 40)
        glScissor(0, int(10 * step), 50, 50)
        glLightfv(GL_LIGHT0, GL_POSITION, (step, 1, 1, 1))
        glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 50 * step)
        glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, (1, step, 0))
        glFogf(GL_FOG_DENSITY, step)
        glAlphaFunc(GL_GREATER, step)
        glBlendColor(step, step, step, 1)
        glPolygonOffset(step, 1)
        glLineWidth(2 + step)
        for mode in (GL_TRIANGLES, GL_LINE_LOOP, GL_POINTS) * 8:
            glRotatef(step, 0, 0, 1)
            triangle(mode)

    texture(gl)
    for switch in (GL_LIGHTING, GL_LIGHT0, GL_FOG, GL_ALPHA_TEST, GL_SCISSOR_TEST, GL_BLEND):
        glEnable(switch)
    assert functions_entered(frame) == set()


def test_a_programs_built_in_uniforms_and_samplers(canvas):
    def frame(step):
        glRotatef(step, 0, 0, 1)
        glLightfv(GL_LIGHT0, GL_POSITION, (step, 1, 1, 1))
        glFogf(GL_FOG_DENSITY, step)
        glUniform1f(scale, step)
        for unit in range(2):
            glUniform1i(image, unit)
            triangle()

    texture(gl)
    vertex = """uniform float scale; void main() {
        gl_Position = ftransform() * scale;
        gl_FrontColor = gl_ModelViewMatrixInverse * gl_LightSource[0].position * gl_Fog.density; }"""
    fragment = "uniform sampler2D image; void main() { gl_FragColor = gl_Color * texture2D(image, vec2(0)); }"
    program = use_program(gl, vertex, fragment)
    scale, image = (glGetUniformLocation(program, name) for name in ("scale", "image"))
    assert functions_entered(frame) == set()


def test_a_primitive_that_outgrows_its_batch_in_a_query(canvas):
    def frame(step):
        glBegin(GL_TRIANGLE_FAN)
        for _ in range(VERTEX_CAPACITY + 10):
            glVertex2f(step, 0)
        glEnd()

    glEnable(GL_LIGHTING)
    glProvokingVertex(GL_FIRST_VERTEX_CONVENTION)
    glBeginQuery(GL_SAMPLES_PASSED, 1)
    assert functions_entered(frame) == set()


def test_selection_and_feedback(canvas):
    def frame(step):
        glSelectBuffer(64)
        glRenderMode(GL_SELECT)
        glInitNames()
        glPushName(0)
        for name in range(3):
            glLoadName(name)
            glRotatef(step, 0, 0, 1)
            glCallList(1)
        glPopName()
        assert len(glRenderMode(GL_RENDER)) == 3
        glFeedbackBuffer(1000, GL_3D_COLOR_TEXTURE)
        glRenderMode(GL_FEEDBACK)
        glPassThrough(step)
        triangle()
        glRasterPos2f(0, step)
        glBitmap(0, 0, 0, 0, 1, 0, None)
        assert len(glRenderMode(GL_RENDER)) == 3

    glNewList(1, GL_COMPILE)
    ball(gl, 20)
    glEndList()
    glEnable(GL_LIGHTING)
    assert functions_entered(frame) == set()


def test_evaluators(canvas):
    def frame(step):
        points = np.full((3, 4, 3), step, np.float32)
        glMap1f(GL_MAP1_VERTEX_3, 0, 1, points[0].tolist())
        glMap2f(GL_MAP2_VERTEX_3, 0, 1, 12, 3, 0, 1, 3, 4, points)
        glMapGrid1f(4, 0, step)
        glMapGrid2f(4, 0, step, 4, 0, 1)
        glEvalMesh1(GL_LINE, 0, 4)
        glEvalMesh2(GL_FILL, 0, 4, 0, 4)
        glBegin(GL_POINTS)
        glEvalCoord1f(step)
        glEvalPoint2(1, 2)
        glEnd()

    for switch in (GL_MAP1_VERTEX_3, GL_MAP2_VERTEX_3, GL_MAP2_COLOR_4, GL_AUTO_NORMAL):
        glEnable(switch)
    assert functions_entered(frame) == set()


def test_lit_labels_and_dashed_lines(canvas):
    def frame(step):
        glRasterPos2f(0, step)
        glBitmap(8, 2, 0, 0, 9, 0, bytes([int(100 * step)] * 8))
        glCallLists(b"\1\1")
        glWindowPos2f(step, 30)
        glutBitmapString(GLUT_BITMAP_9_BY_15, f"{step}\nis the step")
        glutBitmapCharacter(GLUT_BITMAP_9_BY_15, 65 + int(10 * step))
        glRotatef(step, 0, 0, 1)
        triangle(GL_LINE_LOOP)
        triangle()

    glNewList(1, GL_COMPILE)
    glBitmap(8, 2, 0, 0, 9, 0, np.ones(8, np.uint8))
    glEndList()
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    for switch in (GL_LIGHTING, GL_LIGHT0, GL_LINE_STIPPLE):
        glEnable(switch)
    assert functions_entered(frame) == set()


@pytest.mark.parametrize("stand_in", [False, True])
@pytest.mark.parametrize("chapter", calls.SAMPLES)
def test_state_commands_and_queries(canvas, chapter, stand_in):
    functions = {name: getattr(gl, name) for name in gl.__all__}
    if stand_in:
        used = set(re.findall(r"gl[A-Z]\w+", str(calls.SAMPLES[chapter])))
        functions |= {name: pyopengl_form(name, functions[name]) for name in used}
    names = calls.with_objects(functions)
    for sample in calls.SAMPLES[chapter]:
        repeat = calls.repeater(sample, names)

        def frame(step, repeat=repeat):
            repeat(1)
            triangle()

        assert functions_entered(frame) == set(), sample


@pytest.mark.parametrize("in_buffers", [False, True])
@pytest.mark.parametrize("count", [6, 300, 3000])
@pytest.mark.parametrize("kind", [GL_SHORT, GL_INT, GL_FLOAT, GL_DOUBLE])
def test_array_draws(canvas, kind, count, in_buffers):
    def frame(step):
        glRotatef(step, 0, 0, 1)
        glVertexPointer(2, kind, 0, None if in_buffers else positions)
        for mode in (GL_TRIANGLES, GL_QUADS, GL_LINE_STRIP):
            glDrawArrays(mode, 0, count)
            glDrawElements(mode, count, GL_UNSIGNED_SHORT, None if in_buffers else indices)
        glMultiDrawArrays(GL_TRIANGLES, (0, 3), (3, 3), 2)
        glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 2)
        glBegin(GL_POINTS)
        glArrayElement(1)
        glVertices(positions)
        glEnd()

    positions, indices = np.zeros((count, 2), DTYPES[kind]), np.arange(count, dtype=np.uint16)
    for target, data in ((GL_ARRAY_BUFFER, positions), (GL_ELEMENT_ARRAY_BUFFER, indices)) if in_buffers else ():
        glBindBuffer(target, glGenBuffers(1))
        glBufferData(target, data, GL_STATIC_DRAW)
    glEnableClientState(GL_VERTEX_ARRAY)
    assert functions_entered(frame) == set()


def test_a_list_that_holds_every_sample(canvas):
    names = calls.with_objects(dict(vars(gl)))
    glNewList(1, GL_COMPILE)
    for samples in calls.SAMPLES.values():
        for sample in samples:
            if "glTexParameter" not in sample:
                calls.repeater(sample, names)(1)
    glUseProgram(0)
    glRectf(0, 0, 1, 1)
    glEndList()
    assert functions_entered(lambda step: glCallList(1)) == set()


def test_the_frames_here_use_every_chapter_but_for_objects_and_pixels():
    nodes = ast.walk(ast.parse(Path(__file__).read_text(encoding="utf-8")))
    frames = [ast.unparse(node) for node in nodes if getattr(node, "name", "") in ("frame", "functions_entered")]
    called = set(re.findall(r"gl[A-Z]\w+", str([frames, calls.SAMPLES])))
    chapters = {name: entry.row.body.split(".")[-2] for name, entry in entries.items()}
    assert set(chapters.values()) - {chapters[name] for name in called} == OBJECTS_AND_PIXELS
