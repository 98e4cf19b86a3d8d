"""What the backend does by itself on OpenGL ES. `pytest -p on_embedded` runs the other drawing tests there."""

import numpy as np
import pytest
from scenes import *
from softpipe import multisampled

import immediate
import immediate.gl as gl
from immediate.gl import *

OPERATIONS = [each for each in range(GL_CLEAR, GL_SET + 1) if each not in (GL_NAND, GL_OR_REVERSE)]


def framebuffer(gl, formats):
    name = gl.glGenFramebuffers(1)
    gl.glBindFramebuffer(GL_FRAMEBUFFER, name)
    for point, format in formats.items():
        gl.glBindRenderbuffer(GL_RENDERBUFFER, buffer := gl.glGenRenderbuffers(1))
        gl.glRenderbufferStorage(GL_RENDERBUFFER, format, 64, 64)
        gl.glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, buffer)
    return name


def test_the_program_sees_opengl_2_1_and_only_the_extensions_that_work(canvas):
    assert canvas.driver_version.startswith("OpenGL ES 3.")
    assert glGetString(GL_VERSION).startswith(b"2.1 immediate")
    assert glGetString(GL_SHADING_LANGUAGE_VERSION) == b"1.20"
    listed = glGetString(GL_EXTENSIONS).decode().split()
    assert {"GL_ARB_framebuffer_object", "GL_ARB_vertex_program", "GL_ARB_texture_rectangle"} <= set(listed)
    assert {"GL_ARB_depth_clamp", "GL_ARB_texture_float", "GL_ARB_texture_multisample"}.isdisjoint(listed)
    assert glGetIntegerv(GL_NUM_EXTENSIONS) == len(listed)
    assert glGetQueryiv(GL_SAMPLES_PASSED, GL_QUERY_COUNTER_BITS) == 1


@pytest.mark.parametrize(
    "call",
    [
        "glCreateShader(GL_GEOMETRY_SHADER)",
        "glEnable(GL_DEPTH_CLAMP)",
        "glEnable(GL_FRAMEBUFFER_SRGB)",
        "glEnablei(GL_BLEND, 1)",
        "glLogicOp(GL_NAND)",
        "glBlendFunc(GL_SRC1_ALPHA, GL_ONE)",
        "glBeginQuery(GL_PRIMITIVES_GENERATED, 1)",
        "glBeginTransformFeedback(GL_POINTS)",
        "glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA8, 0)",
        "glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 1, GL_RGBA8, 4, 4, True)",
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 0, GL_RED, GL_UNSIGNED_BYTE, None)",
    ],
)
def test_what_it_lacks_is_refused_by_name_and_the_canvas_draws_on(canvas, call):
    with pytest.raises(immediate.UnsupportedError, match=f"{call.partition('(')[0]}.*OpenGL ES"):
        eval(call)
    square(gl)
    assert at(canvas) == WHITE


@pytest.mark.parametrize("operation", OPERATIONS)
def test_a_logical_operation_is_exact_where_either_side_is_full_or_empty(both, operation):
    both.glClearColor(0.4, 0.6, 1, 0)
    both.glClear(GL_COLOR_BUFFER_BIT)
    both.glEnable(GL_COLOR_LOGIC_OP)
    both.glLogicOp(operation)
    both.glColor4ub(255, 0, 77, 200)
    square(both)
    both.assert_same("glReadPixels", 32, 32, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, tolerance=0)


@pytest.mark.parametrize("filter", [GL_NEAREST, GL_LINEAR])
@pytest.mark.parametrize("internal", [GL_RGBA, GL_LUMINANCE_ALPHA])
@pytest.mark.parametrize("extensions", "01")
def test_a_border_shows_with_and_without_the_extension(request, monkeypatch, extensions, internal, filter):
    monkeypatch.setenv("IMMEDIATE_DRIVER_EXTENSIONS", extensions)
    both = request.getfixturevalue("both")
    texture(both, noise(4, 4, 4), internal, filter)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP)
    both.glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, [0.9, 0.5, 0.1, 0.3])
    square(both, start=-0.5, end=1.5)
    both.assert_same_picture()


def test_draw_buffers_may_come_in_any_order(canvas):
    first, second = GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1
    framebuffer(gl, {first: GL_RGBA8, second: GL_RGBA8})
    glDrawBuffers([second, first])
    use_program(gl, fragment="void main() { gl_FragData[0] = vec4(1, 0, 0, 1); gl_FragData[1] = vec4(0, 1, 0, 1); }")
    glClearBufferfv(GL_COLOR, 0, [0, 0, 1, 1])
    square(gl)
    found = []
    for attachment, place in ((first, 32), (second, 32), (second, 0)):
        glReadBuffer(attachment)
        found.append(tuple(glReadPixels(place, place, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE)))
    assert found == [GREEN, RED, BLUE]


def test_depths_are_copied_between_formats_turned_over_and_within_the_scissor(canvas):
    source = framebuffer(gl, {GL_COLOR_ATTACHMENT0: GL_RGBA8, GL_DEPTH_ATTACHMENT: GL_DEPTH_COMPONENT16})
    glClear(GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    square(gl, -1, 0, z=-0.5)
    glBindFramebuffer(GL_FRAMEBUFFER, 0)
    glBindFramebuffer(GL_READ_FRAMEBUFFER, source)
    glEnable(GL_SCISSOR_TEST)
    glScissor(0, 0, 48, 64)
    glBlitFramebuffer(0, 0, 64, 64, 64, 64, 0, 0, GL_DEPTH_BUFFER_BIT, GL_NEAREST)
    glBindFramebuffer(GL_FRAMEBUFFER, 0)
    expected = np.ones((64, 64))
    expected[32:, 32:48] = 0.25
    np.testing.assert_allclose(glReadPixels(0, 0, 64, 64, GL_DEPTH_COMPONENT, GL_FLOAT), expected, atol=1e-4)


@multisampled
def test_a_multisampled_back_buffer_reaches_the_front():
    canvas = immediate.headless(64, 64, samples=4)
    canvas._backend.framebuffer.add_front()
    square(gl)
    canvas.flush()
    canvas._backend.framebuffer.swap()
    glClear(GL_COLOR_BUFFER_BIT)
    glReadBuffer(GL_FRONT)
    assert tuple(glReadPixels(32, 32, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE)) == WHITE


def test_a_uniform_has_its_initial_value_and_a_sampler_its_own_type(canvas):
    source = """uniform mat2 turn = mat2(cos(0.0), 2, 3, 4); uniform sampler1D ramp;
        void main() { gl_FragColor = texture1D(ramp, turn[1].x); }"""
    program = use_program(gl, fragment=source)
    assert glGetUniformfv(program, glGetUniformLocation(program, "turn")).ravel().tolist() == [1, 2, 3, 4]
    assert {glGetActiveUniform(program, n)[2] for n in range(2)} == {GL_FLOAT_MAT2, GL_SAMPLER_1D}


def test_an_array_of_varyings_passes_through_a_wide_line(canvas):
    shared = "const int COUNT = 2; varying float parts[COUNT];"
    vertex = shared + "void main() { gl_Position = gl_Vertex; parts[0] = 0.0; parts[1] = 1.0; }"
    use_program(gl, vertex, shared + "void main() { gl_FragColor = vec4(parts[0], parts[1], 0, 1); }")
    glLineWidth(9)
    glBegin(GL_LINES)
    glVertex2f(-1, 0)
    glVertex2f(1, 0)
    glEnd()
    assert at(canvas, 0, 0.1) == GREEN


def test_the_last_texture_unit_that_is_reported_leaves_the_palette_alone(canvas):
    last = glGetIntegerv(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS) - 1
    glActiveTexture(GL_TEXTURE0 + last)
    glBindTexture(GL_TEXTURE_2D, 1)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes(GREEN))
    program = use_program(gl, fragment="uniform sampler2D s; void main() { gl_FragColor = texture2D(s, vec2(0)); }")
    glUniform1i(glGetUniformLocation(program, "s"), last)
    for step in (-0.5, 1):
        glTranslatef(step, 0, 0)
        square(gl, -0.25, 0.25)
    assert [at(canvas, x) for x in (-0.5, 0, 0.5)] == [GREEN, NOTHING, GREEN]
