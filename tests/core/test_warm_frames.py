"""From the entry points to the driver, a frame that repeats earlier ones runs no Python, even if its values move."""

import ast
import re
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from assembly_scenes import load
from bench import calls
from modern_scenes import *
from scenes import *
from softpipe import SAMPLE_COUNTS

import immediate
import immediate.gl as gl
from immediate import glu, glut
from immediate.binding.arguments import DTYPES
from immediate.binding.named_entries import entries
from immediate.core.draw.streams import VERTEX_CAPACITY
from immediate.glu.reuse import PLAIN_DRAWS
from immediate.glut import GLUT_BITMAP_9_BY_15, glutBitmapCharacter, glutBitmapString
from immediate.pyopengl.forms import pyopengl_form
from immediate.pyopengl.namespaces import library_names

pytestmark = pytest.mark.skipif(not immediate.COMPILED, reason="the hot path is interpreted")
LIBRARY = str(Path(immediate.__file__).parent)
# The chapters whose bodies are plain Python: they build programs, or list their texts and variables.
PLAIN = {"shader_objects", "fragment_outputs", "shader_queries", "uniform_blocks", "assembly_objects"}
# Or they serve an extension that few frames use.
PLAIN |= {
    "embedded",
    "texture_storage",
    "debug_messages",
    "labels",
    "color_tables",
    "convolution_filters",
    "histograms",
}


def functions_entered(frame, warming=3):
    """Draw some frames with a value that moves, and name the library's Python functions that the last ones enter."""
    entered = set()

    def note(python_frame, event, argument):
        if event == "call" and python_frame.f_code.co_filename.startswith(LIBRARY):
            entered.add(python_frame.f_code.co_name)

    for number in range(warming + 3):
        sys.setprofile(note if number >= warming else None)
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


@pytest.mark.parametrize("beside_glsl", [False, True])
def test_assembly_programs_that_are_switched_and_given_parameters(canvas, beside_glsl):
    def frame(step):
        glMatrixMode(GL_MATRIX0_ARB)
        glRotatef(step, 0, 0, 1)
        for name in (1, 2):
            glBindProgramARB(GL_VERTEX_PROGRAM_ARB, name)
            glProgramEnvParameter4fARB(GL_VERTEX_PROGRAM_ARB, 0, step, name, 0, 1)
            glProgramLocalParameter4fvARB(GL_FRAGMENT_PROGRAM_ARB, 0, (step, name, 0, 1))
            glProgramLocalParameters4fvEXT(GL_VERTEX_PROGRAM_ARB, 0, 2, np.full(8, step, np.float32))
            glGetProgramEnvParameterfvARB(GL_VERTEX_PROGRAM_ARB, 0)
            for switch in (glDisable, glEnable):
                switch(GL_FRAGMENT_PROGRAM_ARB)
                triangle()

    texture(gl)
    if beside_glsl:
        use_program(gl, "uniform float scale; void main() { gl_Position = gl_Vertex * scale; }")
    for name, added in ((1, "program.local[1]"), (2, "state.matrix.program[0].row[0]")):
        load(
            gl,
            GL_VERTEX_PROGRAM_ARB,
            f"MOV result.position, vertex.position; ADD result.color, program.env[0], {added};",
            name,
        )
    load(gl, GL_FRAGMENT_PROGRAM_ARB, "TEX result.color, program.local[0], texture, 2D;")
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


@pytest.mark.parametrize(
    ("internal", "format", "kind"),
    [
        (GL_RGBA, GL_BGRA, GL_UNSIGNED_BYTE),
        (GL_RGB8, GL_BGR, GL_UNSIGNED_SHORT),
        (GL_LUMINANCE, GL_LUMINANCE, GL_FLOAT),
        (GL_ALPHA, GL_ALPHA, GL_UNSIGNED_BYTE),
        (GL_ALPHA, GL_RGBA, GL_UNSIGNED_BYTE),
        (GL_RGB, GL_LUMINANCE, GL_FLOAT),
        (GL_LUMINANCE_ALPHA, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE),
        (GL_DEPTH_COMPONENT, GL_DEPTH_COMPONENT, GL_FLOAT),
    ],
)
def test_textures_that_are_made_filled_and_deleted(canvas, internal, format, kind):
    def frame(step):
        image = np.full(4096, 100 * step).astype(DTYPES[kind])
        names = [glGenTextures(1), *glGenTextures(2)]
        for name, data in zip(names, (image, image.tobytes(), None), strict=True):
            glBindTexture(GL_TEXTURE_2D, name)
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR)
            glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_LOD_BIAS, step)
            glTexImage2D(GL_TEXTURE_2D, 0, internal, 5, 3 + int(20 * step), 0, format, kind, data)
            triangle()
            glTexSubImage2D(GL_TEXTURE_2D, 0, 1, 1, 3, 2, format, kind, image)
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, int(10 * step))
            glGenerateMipmap(GL_TEXTURE_2D)
            triangle()
            glDrawPixels(3, 2, format, kind, image)
        glDeleteTextures(1, [names[0]])
        glDeleteTextures(np.array(names[1:]))

    glEnable(GL_TEXTURE_2D)
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 7)
    assert functions_entered(frame) == set()


@pytest.mark.parametrize("samples", SAMPLE_COUNTS)
@pytest.mark.parametrize("stand_in", [False, True])
def test_pixels_that_are_read_copied_and_drawn(samples, stand_in):
    def frame(step):
        x = int(10 * step) - 5
        triangle()
        read(x, 0, 9, 9, GL_RGB, GL_UNSIGNED_BYTE)
        read(x, 0, 9, 9, GL_DEPTH_COMPONENT, GL_FLOAT)
        read(x, 0, 9, 9, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, output)
        glReadPixelsf(x, 0, 1, 1, GL_RGBA)
        draw(2.0, 2, GL_RGB, GL_UNSIGNED_BYTE, bytes([5 + x] * 16))
        glPolygonStipple(bytes([5 + x] * 128))
        glCopyPixels(x, 0, 9, 9, GL_COLOR)
        glCopyPixels(x, 0, 9, 9, GL_DEPTH)
        for internal in (GL_RGB, GL_ALPHA, GL_DEPTH_COMPONENT):
            glCopyTexImage2D(GL_TEXTURE_2D, 0, internal, x, 0, 16, 16, 0)
            glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 1, 1, x, 0, 8, 8)

    immediate.headless(32, 32, samples=samples)
    read, draw = (
        pyopengl_form(name, getattr(gl, name)) if stand_in else getattr(gl, name)
        for name in ("glReadPixels", "glDrawPixels")
    )
    output = np.zeros(200, np.uint8)
    assert functions_entered(frame) == set()


def test_drawing_into_textures(canvas):
    def frame(step):
        name, framebuffer, depths = glGenTextures(1), glGenFramebuffers(1), glGenRenderbuffers(1)
        glBindTexture(GL_TEXTURE_2D, name)
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, None)
        glBindRenderbuffer(GL_RENDERBUFFER, depths)
        glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, 8, 8)
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer)
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, name, 0)
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, depths)
        assert glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE
        glDrawBuffer(GL_NONE)
        glDrawBuffers([GL_COLOR_ATTACHMENT0])
        glClear(GL_COLOR_BUFFER_BIT)
        triangle()
        glReadPixels(0, 0, 8, 8, GL_RGBA, GL_FLOAT)
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0)
        glBlitFramebuffer(0, 0, 8, 8, 0, 0, 16, 16, GL_COLOR_BUFFER_BIT, GL_LINEAR)
        glSamplerParameterf(sampler, GL_TEXTURE_MAX_LOD, step)
        triangle()
        glDeleteFramebuffers(1, [framebuffer])
        glDeleteRenderbuffers(1, [depths])
        glDeleteTextures([name])

    glEnable(GL_TEXTURE_2D)
    glBindSampler(0, sampler := glGenSamplers(1))
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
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


def test_buffers_that_are_made_edited_mapped_and_deleted(canvas):
    def frame(step):
        array, name = glGenVertexArrays(1), glGenBuffers(1)
        glBindVertexArray(array)
        glBindBuffer(GL_ARRAY_BUFFER, name)
        glBufferData(GL_ARRAY_BUFFER, positions, GL_DYNAMIC_DRAW)
        glEnableClientState(GL_VERTEX_ARRAY)
        for kind in (GL_FLOAT, GL_DOUBLE):
            glVertexPointer(2, kind, 0, None)
            glDrawArrays(GL_TRIANGLES, 0, 300)
            glBufferSubData(GL_ARRAY_BUFFER, 8, positions[0] + step)
            glDrawArrays(GL_QUADS, 0, 300)
            glMapBufferRange(GL_ARRAY_BUFFER, 0, 16, GL_MAP_WRITE_BIT)
            glUnmapBuffer(GL_ARRAY_BUFFER)
            glMultiDrawArrays(GL_LINE_STRIP, np.arange(200, dtype="i4"), np.full(200, 6 + int(10 * step), "i4"), 200)
        glDeleteVertexArrays(1, [array])
        glDeleteBuffers(1, [name])

    positions = np.zeros((600, 2), np.float32)
    assert functions_entered(frame) == set()


def test_lists_that_are_made_and_deleted_in_a_query_with_a_fence(canvas):
    def frame(step):
        name, query = glGenLists(1), glGenQueries(1)
        glNewList(name, GL_COMPILE)
        glRotatef(step, 0, 0, 1)
        ball(gl, 20)
        glEndList()
        glBeginQuery(GL_SAMPLES_PASSED, query)
        glCallList(name)
        glEndQuery(GL_SAMPLES_PASSED)
        fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0)
        glClientWaitSync(fence, 0, 0)
        glDeleteSync(fence)
        assert glGetQueryObjectuiv(query, GL_QUERY_RESULT) > 0
        glDeleteQueries(1, [query])
        glDeleteLists(name, 1)

    assert functions_entered(frame) == set()


@pytest.mark.parametrize("stand_in", [False, True])
def test_glus_cameras_and_projections(canvas, stand_in):
    def frame(step):
        glMatrixMode(GL_PROJECTION)
        glLoadIdentity()
        kit.gluPickMatrix(step, 9, 5, 5, glGetIntegerv(GL_VIEWPORT))
        kit.gluOrtho2D(0, step, 0, 1)
        kit.gluPerspective(fovy=50 + step, aspect=1, zNear=1, zFar=9)
        glMatrixMode(GL_MODELVIEW)
        kit.gluLookAt(step, 0, np.float32(3), 0, 0, 0, 0, 1, 0)
        kit.gluUnProject(*kit.gluProject(step, 0, 0), glGetDoublev(GL_MODELVIEW_MATRIX), view=(0, 0, 9, 9))
        kit.gluUnProject4(1, 1, step, 1)
        triangle()

    kit = SimpleNamespace(**library_names("glu")) if stand_in else glu
    assert functions_entered(frame) == set()


@pytest.mark.parametrize("stand_in", [False, True])
def test_quadrics_and_shapes_of_sizes_that_stay(canvas, stand_in):
    def frame(step):
        glRotatef(step, 0, 0, 1)
        quadric = kit.gluNewQuadric()
        kit.gluQuadricNormals(quadric, kit.GLU_FLAT)
        kit.gluQuadricTexture(quadric, GL_TRUE)
        kit.gluSphere(quadric, 0.5, 12, 12)
        kit.gluQuadricDrawStyle(quadric, kit.GLU_LINE)
        kit.gluQuadricOrientation(quadric, kit.GLU_INSIDE)
        kit.gluCylinder(quadric, 0.5, 0, 1, 4, 1)
        kit.gluDisk(quadric, 0, np.float32(0.5), 8, 1)
        kit.gluPartialDisk(quadric, 0.1, 0.5, 8, 1, 0, 90)
        kit.gluDeleteQuadric(quadric)
        kit.glutSolidTeapot(0.3)
        kit.glutWireCube(1)
        kit.glutSolidIcosahedron()
        glCallList(1)

    kit = SimpleNamespace(**library_names("glu") | library_names("glut") if stand_in else vars(glu) | vars(glut))
    glNewList(1, GL_COMPILE)
    glut.glutSolidTorus(0.1, 0.5, 8, 8)
    glEndList()
    assert functions_entered(frame, PLAIN_DRAWS + 3) == set()


def test_accumulation(canvas):
    def frame(step):
        glClearAccum(step, 0, 0, 0)
        glClear(GL_ACCUM_BUFFER_BIT)
        for operation in (GL_LOAD, GL_ACCUM, GL_ADD, GL_MULT, GL_RETURN):
            triangle()
            glAccum(operation, step)

    assert functions_entered(frame) == set()


def test_compressed_and_multisample_textures_and_the_queries_of_images(canvas):
    def frame(step):
        blocks, format = bytes([int(100 * step)] * 32), GL_COMPRESSED_RED_RGTC1
        glBindTexture(GL_TEXTURE_2D, 2)
        glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, 8, 8, 0, blocks)
        triangle()
        glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 4, 4, 4, 4, format, 8, np.frombuffer(blocks, np.uint8))
        glGetCompressedTexImage(GL_TEXTURE_2D, 0)
        glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 1, GL_RGBA8, 4, 4, True)
        for name in (2, 1):
            glBindTexture(GL_TEXTURE_2D, name)
            glGetTexImage(GL_TEXTURE_2D, 0, GL_RGB, GL_UNSIGNED_BYTE)
            for parameter in (GL_TEXTURE_WIDTH, GL_TEXTURE_RED_SIZE, GL_TEXTURE_RED_TYPE, GL_TEXTURE_INTERNAL_FORMAT):
                glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, parameter)
        for parameter in (GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE):
            glGetFramebufferAttachmentParameteriv(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, parameter)
            glGetFramebufferAttachmentParameteriv(GL_DRAW_FRAMEBUFFER, GL_BACK_LEFT, parameter)

    glBindTexture(GL_TEXTURE_2D, 1)
    texture(gl)
    glBindFramebuffer(GL_READ_FRAMEBUFFER, glGenFramebuffers(1))
    glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0)
    assert functions_entered(frame) == set()


@pytest.mark.parametrize("mapped", [False, True])
@pytest.mark.parametrize("kind", [GL_UNSIGNED_BYTE, GL_FLOAT])
@pytest.mark.parametrize("format", [GL_BGRA, GL_RGB, GL_LUMINANCE])
def test_colours_under_the_transfer_modes(canvas, format, kind, mapped):
    def frame(step):
        image = np.full(256, 100 * step).astype(DTYPES[kind])
        glPixelTransferf(GL_RED_SCALE, step)
        glPixelTransferf(GL_ALPHA_BIAS, step)
        glPixelMapfv(GL_PIXEL_MAP_R_TO_R, 2, (step, 1))
        glPixelMapusv(GL_PIXEL_MAP_G_TO_G, 3, np.arange(3, dtype=np.uint16))
        glGetPixelMapfv(GL_PIXEL_MAP_R_TO_R)
        glDrawPixels(4, 4, format, kind, image)
        glCopyPixels(0, 0, 9, 9, GL_COLOR)
        glReadPixels(-1, 0, 4, 4, format, kind)
        for internal in (GL_RGBA, GL_LUMINANCE_ALPHA, GL_RGBA16):
            glTexImage2D(GL_TEXTURE_2D, 0, internal, 4, 4, 0, format, kind, image)
            glTexSubImage2D(GL_TEXTURE_2D, 0, 1, 1, 2, 2, format, kind, image)

    glPixelTransferi(GL_MAP_COLOR, mapped)
    assert functions_entered(frame) == set()


def test_a_program_that_is_asked_about_and_records_its_vertices(canvas):
    def frame(step):
        glValidateProgram(program)
        assert glIsProgram(program) and not glIsShader(program) and glGetHandleARB(GL_PROGRAM_OBJECT_ARB) == program
        for parameter in (GL_VALIDATE_STATUS, GL_ACTIVE_UNIFORMS, GL_ACTIVE_ATTRIBUTE_MAX_LENGTH):
            assert glGetProgramiv(program, parameter) == glGetObjectParameterfvARB(program, parameter) > 0
        assert glGetShaderiv(shader, GL_COMPILE_STATUS)
        for binding in range(2):
            glUniformBlockBinding(program, glGetUniformBlockIndex(program, "Lift"), binding)
            glTexBuffer(GL_TEXTURE_BUFFER, GL_R32F, 1 + binding)
            glBeginQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, 1)
            glBeginTransformFeedback(GL_TRIANGLES)
            triangle()
            glEndTransformFeedback()
            glEndQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN)
            assert glGetQueryObjectuiv(1, GL_QUERY_RESULT) == 1

    vertex = """#version 140
        uniform Lift { vec4 lift; }; uniform samplerBuffer heights; in vec4 place;
        void main() { gl_Position = place + lift + texelFetch(heights, 0); }"""
    program, shader = glCreateProgram(), glCreateShader(GL_VERTEX_SHADER)
    glShaderSource(shader, vertex)
    glCompileShader(shader)
    glAttachShader(program, shader)
    glTransformFeedbackVaryings(program, 1, ["gl_Position"], GL_INTERLEAVED_ATTRIBS)
    glLinkProgram(program)
    glUseProgram(program)
    for name, point in enumerate(
        [(GL_UNIFORM_BUFFER, 0), (GL_UNIFORM_BUFFER, 1), (GL_TRANSFORM_FEEDBACK_BUFFER, 0)], 1
    ):
        glBindBufferBase(*point, name)
        glBufferData(point[0], bytes(256), GL_DYNAMIC_DRAW)
    assert functions_entered(frame) == set()


def test_a_list_that_holds_every_sample(canvas):
    names = calls.with_objects(dict(vars(gl)))
    glNewList(1, GL_COMPILE)
    for samples in calls.SAMPLES.values():
        for sample in samples:
            calls.repeater(sample, names)(1)
    glUseProgram(0)
    glRectf(0, 0, 1, 1)
    glEndList()
    assert functions_entered(lambda step: glCallList(1)) == set()


def test_the_frames_here_use_every_chapter_that_is_compiled():
    nodes = ast.walk(ast.parse(Path(__file__).read_text(encoding="utf-8")))
    frames = [ast.unparse(node) for node in nodes if getattr(node, "name", "") in ("frame", "functions_entered")]
    called = set(re.findall(r"gl[A-Z]\w+", str([frames, calls.SAMPLES])))
    chapters = {name: entry.row.body.split(".")[-2] for name, entry in entries.items()}
    assert set(chapters.values()) - {chapters[name] for name in called} == PLAIN
