import numpy as np
import pytest
from scenes import *
from spying import spies_on_driver


def stencil_at_middle():
    return int(np.asarray(glReadPixels(32, 32, 1, 1, GL_STENCIL_INDEX, GL_UNSIGNED_INT)).ravel()[0])


def by_drawing():
    glEnable(GL_STENCIL_TEST)
    glStencilFunc(GL_ALWAYS, 5, 255)
    glStencilOp(GL_REPLACE, GL_REPLACE, GL_REPLACE)
    glRectf(-1, -1, 1, 1)
    glDisable(GL_STENCIL_TEST)


def by_clearing():
    glClearStencil(5)
    glClear(GL_STENCIL_BUFFER_BIT)
    glClearStencil(0)


def by_clearing_one_buffer():
    glClearBufferiv(GL_STENCIL, 0, [5])


def by_pixels():
    glWindowPos2i(32, 32)
    glDrawPixels(1, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, bytes([5]))


def storage_with_stencil(value):
    glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1))
    glBindTexture(GL_TEXTURE_2D, name := glGenTextures(1))
    texels = np.full((64, 64), value, np.uint32)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH24_STENCIL8, 64, 64, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, texels)
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_TEXTURE_2D, name, 0)
    glDrawBuffer(GL_NONE)
    glReadBuffer(GL_NONE)


def by_a_texture():
    storage_with_stencil(5)


def by_copying():
    storage_with_stencil(5)
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0)
    glBlitFramebuffer(0, 0, 64, 64, 0, 0, 64, 64, GL_STENCIL_BUFFER_BIT, GL_NEAREST)
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0)


@pytest.mark.parametrize(
    "write", [by_drawing, by_clearing, by_clearing_one_buffer, by_pixels, by_a_texture, by_copying]
)
def test_clearing_the_depths_keeps_the_stencil_values(canvas, write):
    glClear(GL_DEPTH_BUFFER_BIT)
    write()
    glClear(GL_DEPTH_BUFFER_BIT)
    assert stencil_at_middle() == 5


def test_clearing_the_depths_does_not_write_the_stencil_clear_value(canvas):
    glClearStencil(5)
    glClear(GL_DEPTH_BUFFER_BIT)
    assert stencil_at_middle() == 0


@spies_on_driver
def test_an_unused_stencil_buffer_is_cleared_with_the_depths(canvas, monkeypatch):
    masks = []
    monkeypatch.setattr(canvas._backend.framebuffer.scope.driver, "glClear", masks.append)
    glClear(GL_DEPTH_BUFFER_BIT)
    by_drawing()
    glFinish()
    glClear(GL_DEPTH_BUFFER_BIT)
    assert masks == [GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT, GL_DEPTH_BUFFER_BIT]
