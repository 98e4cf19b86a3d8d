import moderngl
import pytest
from moderngl_scenes import green
from scenes import *

import immediate
import immediate.gl as gl


def define(name, side):
    glBindTexture(GL_TEXTURE_2D, name)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes(4 * side * side))


def old_framebuffer(colors=1):
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    for place in range(colors):
        define(place + 1, 4)
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0 + place, GL_TEXTURE_2D, place + 1, 0)
    glBindRenderbuffer(GL_RENDERBUFFER, 1)
    glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, 4, 4)
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, 1)
    glClear(GL_DEPTH_BUFFER_BIT)


def corners():
    return [tuple(bytes(glReadPixels(x, x, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE))) for x in (0, 3)]


@pytest.mark.parametrize("born_old", [True, False])
def test_a_block_draws_into_the_framebuffer_that_is_bound(canvas, ctx, born_old):
    if born_old:
        old_framebuffer()
    target = canvas.framebuffer(1) if born_old else ctx.simple_framebuffer((4, 4))
    glBindFramebuffer(GL_FRAMEBUFFER, target)
    glViewport(0, 0, 4, 4), glEnable(GL_DEPTH_TEST), glClear(GL_DEPTH_BUFFER_BIT)
    square(gl, -1, 0, z=-0.5)
    with canvas.modern():
        assert ctx.fbo is target and ctx.screen is not target
        ctx.enable(moderngl.DEPTH_TEST)
        green(ctx)()
    assert corners() == [WHITE, GREEN] and not canvas.read().any()
    glBindFramebuffer(GL_FRAMEBUFFER, ctx.screen)
    assert glGetIntegerv(GL_FRAMEBUFFER_BINDING) == 0


def test_a_block_follows_gldrawbuffer_and_leaves_it(canvas, ctx):
    old_framebuffer(colors=2)
    glDrawBuffer(GL_COLOR_ATTACHMENT1)
    with canvas.modern():
        ctx.clear(0, 0, 1, 1)
    both = canvas.framebuffer(1)
    assert [both.read((1, 1), 4, place) for place in (0, 1)] == [bytes(4), bytes(BLUE)]
    both.clear(1, 0, 0, 1)
    square(gl, -1, 1)
    assert [image.read()[:4] for image in both.color_attachments] == [bytes(RED), bytes(WHITE)]


def test_an_old_framebuffer_follows_its_images_and_outlives_its_name(canvas, ctx):
    old_framebuffer()
    target = canvas.framebuffer(1)
    define(1, 2)
    target.clear(0, 1, 0, 1)
    assert target.size == (2, 2)
    glDeleteFramebuffers([1]), glDeleteTextures([1]), glDeleteRenderbuffers([1])
    assert target.read(components=4) == bytes(GREEN) * 4


def test_a_released_framebuffer_lives_while_it_is_bound(canvas, ctx):
    image = ctx.texture((4, 4), 4)
    target = ctx.framebuffer(image, depths := ctx.depth_renderbuffer((4, 4)))
    glBindFramebuffer(GL_FRAMEBUFFER, target)
    name = glGetIntegerv(GL_FRAMEBUFFER_BINDING)
    for each in (target, image, depths):
        each.release()
    square(gl, -1, 1)
    assert corners() == [WHITE, WHITE]
    with canvas.modern():
        ctx.clear(0, 1, 0, 1)
    assert corners() == [GREEN, GREEN]
    glBindFramebuffer(GL_FRAMEBUFFER, 0)
    ctx.buffer(reserve=4).release()
    assert not glIsFramebuffer(name)


def test_a_moderngl_texture_can_be_attached_to_an_old_framebuffer(canvas, ctx):
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, image := ctx.texture((1, 1), 4), 0)
    square(gl, -1, 1)
    assert image.read() == bytes(WHITE)


def test_an_incomplete_framebuffer_is_refused_and_the_next_block_works(canvas, ctx):
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    with pytest.raises(immediate.CanvasError, match="framebuffer 1 is not complete"), canvas.modern():
        pass
    glBindFramebuffer(GL_FRAMEBUFFER, 0)
    with canvas.modern():
        green(ctx)()
    assert at(canvas) == GREEN
