"""Drivers that have no more than the specification asks, made by taking things away from this one."""

import dataclasses
import time

import numpy as np
import pytest
from scenes import *

import immediate
import immediate.gl as gl
from immediate.core.device import driver, linker
from immediate.core.device.target import Visual
from immediate.gl import *


@pytest.fixture
def limit(monkeypatch):
    def limit(**changes):
        monkeypatch.setattr(driver, "survey", lambda asked: dataclasses.replace(real(asked), **changes))

    real = driver.survey
    return limit


@pytest.fixture
def no_rgb_targets(monkeypatch):
    def allocate(self, target, samples, storage, width, height):
        real = self.__getattr__("glRenderbufferStorageMultisample")
        del self.glRenderbufferStorageMultisample
        real(target, samples, GL_RGB9_E5 if storage == GL_RGB8 else storage, width, height)

    monkeypatch.setattr(driver.Driver, "glRenderbufferStorageMultisample", allocate, raising=False)


@pytest.mark.parametrize("timers", [True, False])
def test_time_elapses_without_timestamps(limit, timers):
    limit(timestamps=False, **({} if timers else {"timers": False}))
    immediate.headless(256, 256)
    started = time.perf_counter_ns()
    glQueryCounter(1, GL_TIMESTAMP)
    glBeginQuery(GL_TIME_ELAPSED, 2)
    square(gl)
    glEndQuery(GL_TIME_ELAPSED)
    glQueryCounter(3, GL_TIMESTAMP)
    before, elapsed, after = (int(glGetQueryObjectui64v(name, GL_QUERY_RESULT)) for name in (1, 2, 3))
    assert started <= before < after <= glGetInteger64v(GL_TIMESTAMP) <= time.perf_counter_ns()
    assert 0 < elapsed <= after - before


def blend_with_the_alpha_that_is_there():
    glClearColor(0, 0, 0, 0.25)
    glClear(GL_COLOR_BUFFER_BIT)
    glEnable(GL_BLEND)
    glBlendFunc(GL_DST_ALPHA, GL_ZERO)
    glColor4f(0, 1, 0, 0.5)
    square(gl)
    return glGetIntegerv(GL_ALPHA_BITS), tuple(glReadPixels(32, 32, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE))


def test_a_renderbuffer_without_alpha_works_where_the_driver_cannot_draw_into_one(no_rgb_targets, canvas):
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    glBindRenderbuffer(GL_RENDERBUFFER, 1)
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGB8, 64, 64)
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 1)
    assert canvas._context.renderbuffer.padded
    assert blend_with_the_alpha_that_is_there() == (0, GREEN)


def test_so_does_a_window_without_alpha(no_rgb_targets, monkeypatch):
    monkeypatch.setitem(immediate.headless.__globals__, "Visual", lambda samples: Visual(alpha=False))
    assert immediate.headless(64, 64)._backend.framebuffer.padded
    assert blend_with_the_alpha_that_is_there() == (0, GREEN)


def test_the_backends_own_texture_units_fit_in_32(limit):
    limit(first_own_unit=27, image_units=27)
    canvas = immediate.headless(64, 64)
    glLineWidth(5)
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    for step in (-0.5, 1):
        glTranslatef(step, 0, 0)
        square(gl, -0.25, 0.25)
    glWindowPos2i(32, 60)
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bytes(GREEN))
    assert [at(canvas, x) for x in (-0.75, -0.5, 0.75)] == [WHITE, NOTHING, WHITE]
    assert tuple(canvas.read()[3, 32]) == GREEN
    assert glGetIntegerv(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS) == 27
    with canvas._backend._scope as asked:
        for unit in range(32, min(45, asked.integer(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS))):
            asked.glActiveTexture(GL_TEXTURE0 + unit)
            assert not asked.integer(GL_TEXTURE_BINDING_2D)


def test_no_line_or_outline_needs_a_geometry_shader(canvas, monkeypatch):
    stages, real = set(), linker._compile
    monkeypatch.setattr(linker, "_compile", lambda asked, stage, text: stages.add(stage) or real(asked, stage, text))
    glLineWidth(3)
    for switch in (GL_LINE_SMOOTH, GL_LINE_STIPPLE, GL_CULL_FACE, GL_CLIP_PLANE0):
        glEnable(switch)
        glPolygonMode(GL_FRONT, GL_LINE)
        primitive(gl, GL_LINE_LOOP)
        square(gl)
    assert np.any(canvas.read())
    assert stages == {GL_VERTEX_SHADER, GL_FRAGMENT_SHADER}
