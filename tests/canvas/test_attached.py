import ctypes
from concurrent.futures import ThreadPoolExecutor

import moderngl
import numpy as np
import pytest
from scenes import *
from softpipe import multisampled
from systems import STANDALONE

import immediate
import immediate.gl as gl
from immediate.canvas import native
from immediate.core.device import state_rows
from immediate.core.device.driver import Driver

VERTEX = "#version 330\nin vec2 place; void main() { gl_Position = vec4(place, 0, 1); }"
FRAGMENT = """#version 330
    uniform sampler2D image; uniform Tint { vec4 tint; }; out vec4 color;
    void main() { color = tint * texture(image, vec2(0.5)); }"""


@pytest.fixture
def context():
    native.release_current()
    context = moderngl.create_context(**STANDALONE)
    yield context
    while immediate.current_canvas():
        immediate.current_canvas().close()
    context.release()


@pytest.fixture
def target(context):
    target = context.simple_framebuffer((16, 16))
    target.use()
    target.clear()
    return target


def pixels_of(target):
    return np.frombuffer(target.read(components=4), np.uint8).reshape(16, 16, 4)


def old_scene():
    texture(gl, noise(3, 3, 4), filter=GL_LINEAR)
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    square(gl)
    glDisable(GL_TEXTURE_2D)
    glDisable(GL_LIGHTING)
    primitive(gl, GL_LINE_LOOP)


def newer_scene():
    """Use the parts of OpenGL 3 that take binding points and switches of the driver."""
    vertex = """#version 330
        uniform Shift { vec4 shift; }; uniform samplerBuffer image; out vec4 a, b;
        void main() { gl_Position = a = b = shift + texelFetch(image, gl_InstanceID); }"""
    program = use_program(gl, vertex)
    glTransformFeedbackVaryings(program, 2, ["a", "b"], GL_SEPARATE_ATTRIBS)
    glLinkProgram(program)
    for index in range(2):
        glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, index, index + 1)
        glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, 64, None, GL_STATIC_READ)
    for switch in (GL_RASTERIZER_DISCARD, GL_DEPTH_CLAMP, GL_FRAMEBUFFER_SRGB, GL_SAMPLE_MASK):
        glEnable(switch)
    glEnablei(GL_BLEND, 2)
    glColorMaski(1, 1, 0, 1, 0)
    glBeginTransformFeedback(GL_POINTS)
    glDrawArraysInstanced(GL_POINTS, 0, 1, 2)
    glEndTransformFeedback()


def modern_scene(context):
    """Set much state once, and return what draws with it."""
    program = context.program(VERTEX, FRAGMENT)
    image = context.texture((1, 1), 4, bytes((200, 100, 50, 128)))
    context.sampler(texture=image, filter=(moderngl.NEAREST, moderngl.NEAREST)).use(0)
    program["Tint"].binding = 32
    context.buffer(np.array([1, 1, 0.5, 1], "f4")).bind_to_uniform_block(32)
    context.enable(moderngl.BLEND | moderngl.CULL_FACE | moderngl.PROGRAM_POINT_SIZE)
    context.front_face, context.blend_func, context.provoking_vertex = "cw", moderngl.ADDITIVE_BLENDING, 0x8E4D
    context.fbo.color_mask, context.viewport, context.scissor = (True, False, True, True), (2, 2, 12, 12), (3, 3, 9, 9)
    context.fbo.use()
    return context.vertex_array(program, context.buffer(np.array([-1, -1, -1, 3, 3, -1], "f4")), "place").render


def test_modern_state_does_not_reach_the_old_code(context, target):
    with immediate.headless(16, 16) as alone:
        old_scene()
        expected = alone.read()
    canvas = immediate.attach(context)
    modern_scene(context)
    context.wireframe = True
    old_scene()
    assert np.array_equal(canvas.read(), expected) and expected.any()


def test_old_state_does_not_reach_the_modern_code(context, target):
    def driver_state():
        tables = ("DRAWING", "VIEWPORT", "SCISSOR", "CLEARING", "BASELINE", "BINDING")
        keys = state_rows.keys_of([row for table in tables for row in getattr(state_rows, f"{table}_ROWS")])
        found = [driver.numbers(key) for key in keys if isinstance(key, int)]
        active = driver.integer(GL_ACTIVE_TEXTURE)
        for unit in range(44):
            driver.glActiveTexture(GL_TEXTURE0 + unit)
            bindings = (GL_TEXTURE_BINDING_2D, GL_TEXTURE_BINDING_1D, GL_TEXTURE_BINDING_BUFFER, GL_SAMPLER_BINDING)
            found += map(driver.integer, bindings)
        driver.glActiveTexture(active)
        for index in range(36):
            found += [driver.ask("glGetIntegeri_v", GL_UNIFORM_BUFFER_BINDING, index)]
        for index in range(4):
            found += [driver.ask("glGetIntegeri_v", GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, index)]
        for index in range(8):
            driver.glGetBooleani_v(GL_COLOR_WRITEMASK, index, mask := (ctypes.c_ubyte * 4)())
            found += [*mask, driver.glIsEnabledi(GL_BLEND, index)]
        for index in range(1, 16):
            driver.glGetVertexAttribfv(index, GL_CURRENT_VERTEX_ATTRIB, value := (ctypes.c_float * 4)())
            found += value
        return found

    driver, draw = Driver(context.mglo._context.load_opengl_function), modern_scene(context)
    before = driver_state()
    with immediate.attach(context):
        old_scene()
        glClearColor(0, 0, 0, 0)
        glClear(GL_COLOR_BUFFER_BIT)
        glColorMask(0, 0, 0, 0)
        square(gl)
        glRasterPos2f(0, 0)
        glCopyPixels(0, 0, 4, 4, GL_COLOR)
        glAccum(GL_LOAD, 1)
        glEnable(GL_LINE_STIPPLE)
        primitive(gl, GL_LINE_STRIP)
        newer_scene()
        glBindFramebuffer(GL_FRAMEBUFFER, 1)
    assert driver_state() == before
    draw()
    draw()
    assert context.error == "GL_NO_ERROR"
    assert pixels_of(target)[8, 8].tolist() == [255, 0, 50, 255]
    assert pixels_of(target).any(axis=2).sum() == 81


def test_a_flush_goes_to_the_framebuffer_in_use(context, target):
    other = context.simple_framebuffer((16, 16))
    canvas = immediate.attach(context)
    for framebuffer, color in ((target, RED), (other, GREEN)):
        framebuffer.use()
        glColor4ubv(color)
        square(gl, -1, 1)
        canvas.flush()
    assert (pixels_of(target) == RED).all() and (pixels_of(other) == GREEN).all()


def test_framebuffer_0_is_the_hosts_and_an_object_stays_ours_across_flushes(context, target):
    canvas = immediate.attach(context)
    glBindTexture(GL_TEXTURE_2D, 1)
    texture(gl, [[RED]])
    glDisable(GL_TEXTURE_2D)
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0)
    canvas.flush()
    target.clear(0, 0, 1, 1)
    glColor4ubv(GREEN)
    square(gl, -1, 1)
    glBindFramebuffer(GL_FRAMEBUFFER, 0)
    assert (canvas.read() == BLUE).all()
    glColor4ubv(WHITE)
    glEnable(GL_TEXTURE_2D)
    glDrawBuffer(GL_FRONT)
    square(gl, -1, 1)
    glDrawBuffer(GL_NONE)
    glClear(GL_COLOR_BUFFER_BIT)
    assert (pixels_of(target) == GREEN).all()


def test_closing_flushes_and_deletes_only_its_own_objects(context, target):
    def objects():
        names = []
        for kind in ("Buffer", "Texture", "Program", "Shader", "VertexArray", "Sampler", "Framebuffer", "Query"):
            exists = ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.c_uint)(load(f"glIs{kind}"))
            names += [(kind, name) for name in range(100) if exists(name)]
        return names

    load = context.mglo._context.load_opengl_function
    modern_scene(context)
    before = objects()
    with immediate.attach(context):
        glNewList(1, GL_COMPILE_AND_EXECUTE)
        ball(gl, 40)
        glEndList()
        glCallList(1)
        old_scene()
        glBeginQuery(GL_SAMPLES_PASSED, 1)
        glAccum(GL_LOAD, 1)
        glFlush()
        assert len(objects()) > len(before)
        glColor4ubv(BLUE)
        square(gl, -1, 1)
    assert objects() == before
    assert (pixels_of(target) == BLUE).all()


def test_the_host_gets_its_context_back_after_another_canvas(context, target):
    immediate.attach(context)
    with immediate.headless(4, 4):
        assert moderngl.get_context() is context
    target.clear(0, 1, 0, 1)
    assert (pixels_of(target) == GREEN).all()


@multisampled
def test_a_multisampled_host_can_be_read(context):
    context.simple_framebuffer((16, 16), samples=4).use()
    canvas = immediate.attach(context)
    square(gl, -1, 1)
    assert (canvas.read() == WHITE).all()


def test_a_context_that_cannot_be_drawn_on_is_refused(context):
    with pytest.raises(TypeError, match=r"expected a moderngl\.Context"):
        immediate.attach(None)
    with pytest.raises(immediate.CanvasError, match=r"no framebuffer.*use\(\)"):
        immediate.attach(context)


def test_a_released_host_is_reported_and_the_canvas_still_closes(context, target):
    canvas = immediate.attach(context)
    square(gl)
    context.release()
    with pytest.raises(immediate.CanvasError, match="has been released"):
        canvas.flush()
    canvas.close()
    assert immediate.current_canvas() is None


@pytest.mark.parametrize("attached", [False, True])
def test_the_host_keeps_its_context_through_a_search_for_devices_and_a_failed_canvas(context, target, attached):
    if attached:
        immediate.attach(context)
    assert immediate.devices()
    target.clear(0, 1, 0, 1)
    assert (pixels_of(target) == GREEN).all()
    with pytest.raises(immediate.CanvasError):
        immediate.headless(1 << 20, 4)
    target.clear(0, 0, 1, 1)
    assert (pixels_of(target) == BLUE).all()


def test_another_thread_gets_an_error_and_the_host_keeps_its_context(context, target):
    canvas = immediate.attach(context)
    square(gl, -1, 1)
    with ThreadPoolExecutor() as pool, pytest.raises(immediate.CanvasError, match="another thread"):
        pool.submit(canvas.flush).result()
    assert (canvas.read() == WHITE).all()


def test_a_closed_canvas_leaves_no_record_of_its_host(context, target):
    first, second = immediate.attach(context), immediate.attach(context)
    binding = native.current_binding()
    first.close()
    assert binding in native.displaced
    second.close()
    assert binding not in native.displaced
