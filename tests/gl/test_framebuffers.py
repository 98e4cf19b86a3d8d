import numpy as np
import pytest
from scenes import *
from softpipe import SAMPLE_COUNTS, multisampled

import immediate
import immediate.gl as gl

BYTES = (GL_RGBA, GL_UNSIGNED_BYTE)


def fill(color):
    glColor4ubv(color)
    square(gl, -1, 1)


def first_pixel():
    return tuple(glReadPixels(0, 0, 1, 1, *BYTES))


def renderbuffer(gl, name, point, format, samples=0):
    gl.glBindRenderbuffer(GL_RENDERBUFFER, name)
    gl.glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, 64, 64)
    gl.glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, name)


@pytest.mark.parametrize("internal", [GL_RGBA, GL_RGB, GL_LUMINANCE_ALPHA, GL_INTENSITY, GL_ALPHA])
def test_what_is_drawn_into_a_texture_can_be_drawn_with(both, internal):
    both.glBindTexture(GL_TEXTURE_2D, 1)
    texture(both, np.zeros((64, 64, 4)), internal)
    both.glDisable(GL_TEXTURE_2D)
    both.glBindFramebuffer(GL_FRAMEBUFFER, both.glGenFramebuffers(1))
    both.glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0)
    renderbuffer(both, 1, GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8)
    both.assert_same("glCheckFramebufferStatus", GL_FRAMEBUFFER)
    both.glClear(GL_DEPTH_BUFFER_BIT)
    both.glEnable(GL_DEPTH_TEST)
    ball(both, colored=True)
    both.glBindFramebuffer(GL_FRAMEBUFFER, 0)
    both.glEnable(GL_TEXTURE_2D)
    both.glColor4f(1, 1, 1, 1)
    square(both, -1, 1)
    both.assert_same_picture()


def test_an_incomplete_framebuffer_refuses_drawing_and_reading_until_it_has_an_image(flagging):
    glBindFramebufferEXT(GL_FRAMEBUFFER_EXT, 7)
    assert glCheckFramebufferStatusEXT(GL_FRAMEBUFFER_EXT) == GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT
    glBindTexture(GL_TEXTURE_2D, 1)
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0)
    for call in (
        lambda: glRectf(0, 0, 1, 1),
        lambda: glRasterPos2i(0, 0),
        lambda: glClear(GL_COLOR_BUFFER_BIT),
        lambda: glReadPixels(0, 0, 1, 1, *BYTES),
    ):
        call()
        assert glGetError() == GL_INVALID_FRAMEBUFFER_OPERATION
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, *BYTES, None)
    fill(RED)
    assert (first_pixel(), glGetError(), at(flagging)) == (RED, GL_NO_ERROR, NOTHING)
    glDeleteTextures([1])
    assert glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT
    glDeleteFramebuffers(1, [7])
    fill(GREEN)
    assert at(flagging) == GREEN


@pytest.mark.parametrize(
    ("fragment", "expected"),
    [
        (None, [WHITE, WHITE]),
        ("void main() { gl_FragColor = vec4(0, 0, 1, 1); }", [BLUE, BLUE]),
        ("void main() { gl_FragData[0] = vec4(1, 0, 0, 1); gl_FragData[1] = vec4(0, 1, 0, 1); }", [GREEN, RED]),
    ],
)
def test_several_draw_buffers_get_one_colour_or_one_each(canvas, fragment, expected):
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    for number in range(2):
        renderbuffer(gl, number + 1, GL_COLOR_ATTACHMENT0 + number, GL_RGBA8)
    glDrawBuffers([GL_COLOR_ATTACHMENT1, GL_COLOR_ATTACHMENT0])
    use_program(gl, fragment=fragment)
    square(gl, -1, 1)
    for number, color in enumerate(expected):
        glReadBuffer(GL_COLOR_ATTACHMENT0 + number)
        assert first_pixel() == color


@multisampled
def test_a_multisampled_framebuffer_is_resolved_by_a_blit(canvas):
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    renderbuffer(gl, 1, GL_COLOR_ATTACHMENT0, GL_RGBA8, samples=4)
    assert glGetIntegerv(GL_SAMPLES) == glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_SAMPLES) == 4
    glClear(GL_COLOR_BUFFER_BIT)
    glRectf(-1, -1, 1 / 64, 1)
    with pytest.raises(immediate.GLError, match="resolve it with glBlitFramebuffer"):
        first_pixel()
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0)
    glBlitFramebuffer(0, 0, 64, 64, 0, 0, 64, 64, GL_COLOR_BUFFER_BIT, GL_NEAREST)
    assert canvas.read()[9, 31:34, 0].tolist() == pytest.approx([255, 128, 0], abs=1)


def test_a_face_or_a_slice_is_attached_and_described(canvas):
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    glBindTexture(GL_TEXTURE_3D, 5)
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGB, 1, 1, 3, 0, *BYTES, None)
    glFramebufferTexture3D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_3D, 5, 0, 2)
    fill(BLUE)
    assert glGetTexImage(GL_TEXTURE_3D, 0, *BYTES) == bytes((0, 0, 0, 255) * 2 + BLUE)
    names = "OBJECT_TYPE OBJECT_NAME TEXTURE_LAYER RED_SIZE ALPHA_SIZE".split()
    enums = [getattr(gl, f"GL_FRAMEBUFFER_ATTACHMENT_{name}") for name in names]
    found = [glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, enum) for enum in enums]
    assert found == [GL_TEXTURE, 5, 2, 8, 0]


@pytest.mark.parametrize("samples", SAMPLE_COUNTS)
def test_the_front_and_back_buffers_are_drawn_and_read_apart(samples):
    canvas = immediate.headless(8, 8, samples=samples)

    def front_and_back():
        return [(glReadBuffer(buffer), first_pixel())[1] for buffer in (GL_FRONT, GL_BACK)]

    fill(RED)
    glPushAttrib(GL_COLOR_BUFFER_BIT)
    for buffer, color, expected in [(GL_FRONT, GREEN, [GREEN, RED]), (GL_NONE, WHITE, [GREEN, RED])]:
        glDrawBuffer(buffer)
        fill(color)
        assert front_and_back() == expected
    glDrawBuffer(GL_FRONT)
    assert at(canvas) == GREEN
    glDrawBuffer(GL_FRONT_AND_BACK)
    fill(BLUE)
    glPopAttrib()
    assert (front_and_back(), glGetIntegerv(GL_DRAW_BUFFER)) == ([BLUE, BLUE], GL_BACK)


@pytest.mark.parametrize("samples", SAMPLE_COUNTS)
def test_the_accumulation_buffer_averages_scales_and_biases(samples):
    canvas = immediate.headless(8, 8, samples=samples)
    glClearAccum(-0.25, 0, 0, 0)
    glClear(GL_ACCUM_BUFFER_BIT)
    for color in (RED, GREEN, RED, BLUE):
        fill(color)
        glAccum(GL_ACCUM, 0.25)
    glEnable(GL_BLEND)
    glBlendFunc(GL_ZERO, GL_ZERO)
    glAccum(GL_RETURN, 1)
    assert at(canvas) == pytest.approx((64, 64, 64, 255), abs=1)
    glAccum(GL_MULT, -1)
    glAccum(GL_ADD, 0.5)
    glColorMask(1, 1, 0, 1)
    glScissor(0, 0, 4, 8)
    glEnable(GL_SCISSOR_TEST)
    glAccum(GL_RETURN, 2)
    assert at(canvas, -0.5) == pytest.approx((128, 128, 64, 0), abs=1)
    assert at(canvas, 0.5) == pytest.approx((64, 64, 64, 255), abs=1)
    glAccum(GL_LOAD, 0.5)
    glAccum(GL_RETURN, 1)
    assert at(canvas, -0.5) == pytest.approx((64, 64, 64, 0), abs=1)


def test_a_query_counts_the_samples_that_pass_between_its_begin_and_end(canvas):
    name = glGenQueries(1)
    glEnable(GL_DEPTH_TEST)
    square(gl, -1, 0, z=-0.5)
    glBeginQuery(GL_SAMPLES_PASSED, name)
    assert glGetQueryiv(GL_SAMPLES_PASSED, GL_CURRENT_QUERY) == name
    glDepthMask(False)
    for _ in range(100):
        square(gl, -1, 1)
        glFlush()
    glAccum(GL_RETURN, 1)
    glDrawPixels(1, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, b"1")
    glEndQuery(GL_SAMPLES_PASSED)
    square(gl, -1, 1)
    assert glGetQueryObjectuiv(name, GL_QUERY_RESULT) == 100 * 3 * 32 * 32
    assert glGetQueryObjectiv(name, GL_QUERY_RESULT_AVAILABLE) and glIsQuery(name)
