import threading

import moderngl
import numpy as np
import pytest
from moderngl_scenes import green, sampled, sheet, solid
from pyglm import glm
from scenes import *
from softpipe import multisampled
from systems import STANDALONE, needs_linux

import immediate
import immediate.gl as gl
from immediate.canvas import native


@pytest.fixture(params=["headless", "window", "attached", pytest.param("samples", marks=multisampled)])
def any_canvas(request):
    if request.param == "attached":
        native.release_current()
        host = moderngl.create_context(**STANDALONE)
        host.simple_framebuffer((16, 16)).use()
        with immediate.attach(host) as canvas:
            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
            yield canvas
        host.release()
    elif request.param == "window":
        request.getfixturevalue("display")
        yield immediate.window(16, 16, visible=False)
    else:
        yield immediate.headless(16, 16, samples=4 * (request.param == "samples"))


def paint(color, low=-1, high=1, z=0):
    glColor4ubv(color)
    square(gl, low, high, z)


def test_old_and_new_draws_share_depth(any_canvas):
    glEnable(GL_DEPTH_TEST)
    paint(RED, -1, -0.5, z=-0.5)
    with any_canvas.modern() as ctx:
        ctx.enable(moderngl.DEPTH_TEST)
        green(ctx)(0)
    paint(BLUE, z=0.5)
    paint(WHITE, 0.5, 1, z=-0.5)
    assert [at(any_canvas, x, x) for x in (-0.75, 0, 0.75)] == [RED, GREEN, WHITE]


def test_draws_keep_their_order_inside_a_block_and_outside(any_canvas):
    with any_canvas.modern() as ctx:
        draw = green(ctx)
        paint(RED)
        draw()
        paint(BLUE, 0, 1)
    assert [at(any_canvas, x, x) for x in (-0.5, 0.5)] == [GREEN, BLUE]
    paint(RED)
    draw()
    assert (any_canvas.read() == GREEN).all()


def test_the_screen_is_the_canvas(any_canvas):
    with any_canvas.modern() as ctx:
        assert isinstance(ctx, moderngl.Context) and moderngl.get_context() is ctx
        assert ctx.fbo is ctx.screen is any_canvas.framebuffer(0)
        assert ctx.screen.size == any_canvas.size and ctx.viewport == (0, 0, *any_canvas.size)
        other = ctx.simple_framebuffer((4, 4))
        other.use()
        ctx.clear(1, 0, 0, 1)
        paint(WHITE)
        assert other.read(components=4) == bytes(RED) * 16 and set(ctx.screen.read(components=4)) == {255}
        ctx.screen.use()
        ctx.clear(0, 0, 1, 1)
        other.use()
    assert (any_canvas.read() == BLUE).all()
    with any_canvas.modern() as again:
        assert again is ctx and ctx.fbo is ctx.screen and ctx.error == "GL_NO_ERROR"


def test_a_block_that_raises_leaves_the_canvas_as_it_was(any_canvas):
    def scene():
        glClear(GL_COLOR_BUFFER_BIT)
        primitive(gl, GL_TRIANGLE_FAN)
        return any_canvas.read()

    expected = scene()
    with pytest.raises(KeyError), any_canvas.modern() as ctx:
        ctx.enable(moderngl.BLEND | moderngl.CULL_FACE | moderngl.RASTERIZER_DISCARD)
        ctx.wireframe, ctx.scissor, ctx.viewport, ctx.fbo.depth_mask = True, (0, 0, 1, 1), (0, 0, 2, 2), False
        ctx.simple_framebuffer((4, 4)).use()
        raise KeyError
    assert np.array_equal(scene(), expected) and expected.any()


def test_the_first_block_has_none_of_the_old_state(canvas):
    glBindTexture(GL_TEXTURE_2D, 1)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes(RED))
    for switch in (GL_TEXTURE_2D, GL_BLEND, GL_CULL_FACE, GL_DEPTH_TEST, GL_SCISSOR_TEST, GL_STENCIL_TEST):
        glEnable(switch)
    glBlendFunc(GL_ZERO, GL_ONE), glCullFace(GL_FRONT), glDepthFunc(GL_NEVER), glScissor(0, 0, 1, 1)
    glStencilFunc(GL_NEVER, 0, 0), glColorMask(0, 0, 0, 0)
    square(gl)
    with canvas.modern() as ctx:
        image = ctx.texture((2, 1), 4, bytes(BLUE + GREEN))
        image.filter = moderngl.NEAREST, moderngl.NEAREST
        image.use(0)
        sampled(ctx)()
    assert at(canvas, -0.1) == BLUE and at(canvas, 0.1) == GREEN


def test_moderngls_state_lasts_from_block_to_block(canvas):
    with canvas.modern() as ctx:
        ctx.enable(moderngl.BLEND)
        ctx.blend_func = moderngl.ADDITIVE_BLENDING
        solid(ctx, GREEN).use(0)
        draw, other = sampled(ctx), solid(ctx, BLUE)
    glEnable(GL_TEXTURE_2D)
    glBindTexture(GL_TEXTURE_2D, other)
    square(gl)
    with canvas.modern():
        draw()
    assert at(canvas) == (0, 255, 255, 255)


def test_a_block_starts_with_the_old_viewport(canvas):
    glViewport(0, 0, 8, 4)
    with canvas.modern() as ctx:
        assert ctx.viewport == (0, 0, 8, 4)
        green(ctx)()
    assert canvas.read().any(axis=2).sum() == 32


def test_blocks_nest_on_one_canvas_and_on_two(canvas):
    other = immediate.headless(4, 4)
    canvas.make_current()
    with canvas.modern() as ctx:
        target = ctx.simple_framebuffer((2, 2))
        target.use()
        with canvas.modern():
            ctx.clear(1, 0, 0, 1)
        with other.modern() as second:
            assert second is not ctx
            paint(BLUE)
            green(ctx)()
        assert immediate.current_canvas() is canvas
        assert target.read(components=4) == bytes(GREEN) * 4
    assert (canvas.read() == RED).all() and (other.read() == BLUE).all()


def test_an_object_finds_its_own_canvas_while_another_is_current(canvas):
    with canvas.modern() as ctx:
        images = [solid(ctx, RED) for _ in range(4)]
    other = immediate.headless(4, 4)
    glEnable(GL_TEXTURE_2D)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes(BLUE))
    for image in images:
        assert image.read() == bytes(RED)
        image.release()
    paint(WHITE)
    assert immediate.current_canvas() is other and (other.read() == BLUE).all()


def test_a_program_that_is_released_after_a_draw_leaves_no_error(canvas):
    with canvas.modern() as ctx:
        draw = green(ctx)
        draw()
        draw.array.program.release()
    paint(RED)
    assert at(canvas) == RED and ctx.error == "GL_NO_ERROR"


def test_the_screen_and_its_scopes_follow_a_resize(canvas):
    with canvas.modern() as ctx:
        screen, draw = ctx.screen, green(ctx)
        draw.array.scope = ctx.scope(screen)
    canvas._resize(100, 90)
    glViewport(0, 0, 100, 90)
    with canvas.modern():
        assert ctx.screen is screen and screen.size == (100, 90)
        draw()
    assert (canvas.read() == GREEN).all() and ctx.error == "GL_NO_ERROR"


def test_a_block_draws_into_the_chosen_buffer_alone(display):
    window = immediate.window(8, 8, visible=False)
    with window.modern() as ctx:
        ctx.clear(1, 0, 0, 1)
    glDrawBuffer(GL_FRONT)
    assert not window.read().any()
    with window.modern():
        green(ctx)()
    assert (window.read() == GREEN).all()
    glDrawBuffer(GL_BACK)
    assert (window.read() == RED).all()


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        (lambda: glBegin(GL_POINTS), "between glBegin and glEnd"),
        (lambda: glNewList(1, GL_COMPILE), "display list"),
        (lambda: (glSelectBuffer(8), glRenderMode(GL_SELECT)), "selection and feedback"),
        (lambda: immediate.current_canvas().close(), "is closed"),
    ],
)
def test_a_block_is_refused_where_it_cannot_work(canvas, start, cause):
    start()
    with pytest.raises(immediate.CanvasError, match=f"modern: .*{cause}"), canvas.modern():
        pass


def test_a_list_cannot_record_a_modern_draw(canvas):
    with canvas.modern() as ctx:
        draw = green(ctx)
        glNewList(1, GL_COMPILE)
        with pytest.raises(immediate.CanvasError, match=r"VertexArray\.render: a display list"):
            draw()


def test_the_objects_of_a_closed_canvas_say_so_and_can_be_released(canvas):
    with canvas.modern() as ctx:
        draw, image = sheet(ctx, "vec4(1)"), solid(ctx, RED)
        canvas.close()
    for call in (draw, image.read, ctx.clear):
        with pytest.raises(immediate.CanvasError, match="its canvas is closed"):
            call()
    image.release()
    ctx.release()


def test_a_released_context_is_replaced(canvas):
    with canvas.modern() as first:
        first.enable(moderngl.RASTERIZER_DISCARD)
        first.release()
    with canvas.modern() as ctx:
        green(ctx)()
    assert ctx is not first and at(canvas) == GREEN


def test_another_thread_gets_an_error_and_its_release_waits(canvas):
    def work():
        with pytest.raises(immediate.CanvasError, match="another thread"):
            image.read()
        image.release()
        done.append(True)

    with canvas.modern() as ctx:
        image, done = solid(ctx, RED), []
    (thread := threading.Thread(target=work)).start()
    thread.join()
    assert done and ctx._guest.driver.glIsTexture(image.glo)
    glFlush()
    assert not ctx._guest.driver.glIsTexture(image.glo)


@needs_linux("OpenGL ES")
def test_opengl_es_is_refused(monkeypatch):
    monkeypatch.setenv("IMMEDIATE_API", "gles")
    with pytest.raises(immediate.UnsupportedError, match="needs desktop OpenGL"), immediate.headless(4, 4).modern():
        pass


def test_the_matrices_are_copies_in_glms_form(canvas):
    glTranslatef(1, 2, 3)
    glMatrixMode(GL_PROJECTION)
    glFrustum(-1, 1, -1, 1, 1, 3)
    canvas.modelview[3, 0] = 9
    assert canvas.modelview == glm.translate((1, 2, 3)) and canvas.projection == glm.frustum(-1, 1, -1, 1, 1, 3)
    assert canvas.mvp * glm.vec4(0, 0, -5, 1) == glm.vec4(1, 2, 1, 2)


def test_pixels_are_copied_to_and_from_the_screen(any_canvas):
    glEnable(GL_DEPTH_TEST)
    paint(RED, z=-0.5)
    with any_canvas.modern() as ctx:
        assert np.allclose(np.frombuffer(ctx.screen.read(components=1, attachment=-1, dtype="f4"), "f4"), 0.25)
        ctx.copy_framebuffer(copy := ctx.simple_framebuffer((16, 16)), ctx.screen)
        assert copy.read(components=4) == bytes(RED) * 256
        source = ctx.simple_framebuffer(any_canvas.size, samples=ctx.screen.samples)
        source.clear(0, 0, 1, 1)
        ctx.copy_framebuffer(ctx.screen, source)
        assert ctx.error == "GL_NO_ERROR"
    assert (any_canvas.read() == BLUE).all()
