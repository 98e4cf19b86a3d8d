import moderngl
import numpy as np
import pytest
from moderngl_scenes import green, solid
from scenes import *
from systems import STANDALONE

import immediate
import immediate.gl as gl
from immediate.canvas import native


def textured_scene(canvas):
    glClear(GL_COLOR_BUFFER_BIT)
    primitive(gl, GL_TRIANGLE_FAN)
    return canvas.read()


def disturb(ctx):
    solid(ctx, GREEN).use(0)
    ctx.sampler().use(0)
    ctx.buffer(reserve=4096).bind_to_uniform_block(0)
    ctx.enable(moderngl.BLEND | moderngl.RASTERIZER_DISCARD)
    ctx.wireframe = True
    ctx.simple_framebuffer((2, 2)).use()
    green(ctx)()


def found_by_loader():
    moderngl.init_context(
        type("Loader", (), {"load_opengl_function": lambda _, name: native.current_loader()(name) or 0})()
    )
    return moderngl.get_context()


@pytest.mark.parametrize("find", [moderngl.get_context, moderngl.create_context, found_by_loader])
def test_nothing_done_through_a_found_context_changes_what_the_canvas_draws(canvas, find):
    glEnable(GL_TEXTURE_2D)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes(RED))
    expected, ctx = textured_scene(canvas), find()
    disturb(ctx)
    assert np.array_equal(textured_scene(canvas), expected) and expected[..., 0].any()
    with canvas.modern() as own:
        assert own is ctx


def test_a_default_that_was_made_elsewhere_cannot_disturb_the_canvas():
    native.release_current()
    elsewhere = moderngl.create_context(**STANDALONE)
    with immediate.headless(16, 16) as canvas:
        expected = textured_scene(canvas)
        disturb(moderngl.get_context())
        assert np.array_equal(textured_scene(canvas), expected)
    elsewhere.release()


def test_each_canvas_has_a_default_of_its_own():
    first, ctx = immediate.headless(4, 4), moderngl.get_context()
    second = immediate.headless(4, 4)
    moderngl.get_context().clear(0, 1, 0, 1)
    assert (second.read() == GREEN).all() and not first.read().any()
    second.close()
    assert moderngl.get_context() is ctx


def test_attach_in_a_window_lasts_through_its_loop_and_leaves_it_open(display):
    window = immediate.window(8, 8, visible=False)
    glColor4ubv(RED)
    with immediate.attach(ctx := moderngl.create_context(), errors="flag") as canvas:
        glPopMatrix()
        for _ in window:
            assert immediate.current_canvas() is canvas and glGetError() == GL_STACK_UNDERFLOW
            ctx.clear(0, 0, 1, 1)
            square(gl, 0, 1)
            break
        (target := ctx.simple_framebuffer((1, 1))).use()
        square(gl, -1, 1)
        assert target.read(components=4) == bytes(RED)
        ctx.screen.use()
    assert canvas.closed and immediate.current_canvas() is window
    assert [at(window, x, x) for x in (-0.5, 0.5)] == [BLUE, RED]
    with pytest.raises(immediate.CanvasError, match="closed"):
        canvas.flush()


def test_objects_cross_on_an_attached_canvas_and_outlive_it():
    native.release_current()
    host = moderngl.create_context(**STANDALONE)
    (target := host.simple_framebuffer((4, 4))).use()
    image = solid(host, RED)
    with immediate.attach(host) as canvas:
        glEnable(GL_TEXTURE_2D)
        glBindTexture(GL_TEXTURE_2D, image)
        square(gl, -1, 1)
        glBindTexture(GL_TEXTURE_2D, 50)
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes(BLUE))
        made = canvas.texture(50)
        with canvas.modern() as ctx:
            assert ctx is host
    assert (target.read((1, 1), 4), image.read(), made.read()) == (bytes(RED), bytes(RED), bytes(BLUE))
    made.release()
    assert not host._guest.driver.glIsTexture(made.glo) and host.error == "GL_NO_ERROR"
    host.release()


def test_draws_that_wait_while_moderngl_makes_its_context_keep_their_state(canvas):
    glEnable(GL_BLEND)
    glBlendFunc(GL_ONE, GL_ONE)
    for color in (RED, BLUE):
        canvas.flush()
        glColor4ubv(color)
        square(gl)
    found_by_loader()
    assert at(canvas) == (255, 0, 255, 255)
