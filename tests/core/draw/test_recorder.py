from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scenes import *

import immediate.gl as gl
from immediate.core.device.sink import Sink
from immediate.core.draw.batch import Batch
from immediate.core.draw.recorder import Recorder
from immediate.core.draw.streams import VERTEX_CAPACITY
from immediate.core.state.context import current
from immediate.glsl.layout import COLOR, OVERLAP_POINTS, POSITION


def record(mode, count, cuts, outlined):
    """Return each index's vertex and colour, as the backend would see them."""
    seen = []

    class Seer(Sink):
        def submit(self, vertices, draws):
            for index in vertices.indices[: vertices.index_count].tolist():
                constant = np.frombuffer(draws[0].constants, np.float32)[4 * COLOR]
                red = vertices.streams[COLOR][4 * index] if vertices.slots >> COLOR & 1 else constant
                seen.append((vertices.streams[POSITION][4 * index], red))

    recorder = Recorder(Batch(Seer()))
    recorder.batch.converter.outlined = outlined
    recorder.begin(mode)
    for number in range(count + 1):
        if number in cuts:
            recorder.flush()
        if number < count:
            recorder.streams.assign(COLOR, number // 5, 0, 0, 1)
            recorder.vertex(number, 0, 0, 1)
    recorder.end()
    recorder.flush()
    return seen


@given(st.sampled_from(MODES), st.integers(0, 30), st.sets(st.integers(0, 30)), st.booleans())
def test_flushing_inside_a_primitive_changes_nothing(mode, count, cuts, outlined):
    whole = record(mode, count, (), outlined)
    assert all(red == vertex // 5 for vertex, red in whole)
    assert record(mode, count, cuts, outlined) == whole


@pytest.mark.parametrize("shading", [GL_FLAT, GL_SMOOTH])
@pytest.mark.parametrize("mode", MODES)
def test_each_mode_draws_as_old_opengl_does(both, mode, shading):
    both.glShadeModel(shading)
    both.glEnable(GL_CULL_FACE)
    # Mesa splits a smooth quad along our diagonal only in a list, and we never split it otherwise.
    if mode == GL_QUADS:
        both.oracle.call("glNewList", 1, GL_COMPILE)
    primitive(both, mode)
    if mode == GL_QUADS:
        both.oracle.call("glEndList")
        both.oracle.call("glCallList", 1)
    both.assert_same_picture()


def test_a_leftover_vertex_does_not_join_the_next_primitive(both):
    both.glBegin(GL_TRIANGLES)
    for vertex in ((-0.9, -0.9), (-0.3, -0.9), (-0.6, -0.2), (-0.9, 0.9)):
        both.glVertex2f(*vertex)
    both.glEnd()
    square(both, 0.1, 0.8)
    both.assert_same_picture()


@pytest.mark.parametrize("listed", [False, True])
def test_an_attribute_set_halfway_leaves_the_earlier_vertices_alone(both, listed):
    texture(both)
    both.glColor3f(0.2, 1, 0.6)
    both.glTexCoord2f(0.6, 0.6)
    if listed:
        both.glNewList(1, GL_COMPILE)
    both.glRectf(-0.9, -0.9, -0.1, -0.1)
    both.glBegin(GL_TRIANGLES)
    both.glVertex2f(0, 0)
    both.glColor3f(1, 0, 0)
    both.glVertex2f(0.9, 0.1)
    both.glTexCoord2f(0.1, 0.9)
    both.glVertex2f(0.4, 0.9)
    both.glEnd()
    if listed:
        both.glEndList()
        both.glCallList(1)
    both.assert_same_picture()


@pytest.mark.parametrize("padding", [3, 4])
def test_a_batch_that_fills_inside_a_strip_carries_on_with_all_its_state(canvas, padding):
    def draw(vertices_first):
        glClear(GL_COLOR_BUFFER_BIT)
        glPushMatrix()
        glRotatef(20, 0, 0, 1)
        glBegin(GL_LINE_STRIP)
        for _ in range(vertices_first):
            glVertex2f(9, 9)
        glEnd()
        glPushMatrix()
        glScalef(0.7, 0.7, 1)
        glTexCoord2f(0.6, 0.1)
        primitive(gl, GL_TRIANGLE_STRIP)
        glPopMatrix()
        square(gl, 0.3, 0.6)
        glPopMatrix()
        return canvas.read()

    texture(gl)
    glEnable(GL_CULL_FACE)
    expected, flushes = draw(0), canvas.stats.flushes
    assert np.array_equal(draw(VERTEX_CAPACITY - padding - 1), expected)
    assert canvas.stats.flushes == flushes + 2
    assert len(np.unique(expected.reshape(-1, 4), axis=0)) > 50


@pytest.mark.parametrize("mode", [GL_POLYGON, GL_TRIANGLE_FAN])
def test_a_primitive_may_have_more_vertices_than_a_batch(canvas, mode):
    angles = np.linspace(0, 2 * np.pi, 140_000, endpoint=False)
    glBegin(mode)
    for x, y in zip(np.cos(angles).tolist(), np.sin(angles).tolist(), strict=True):
        glVertex2f(x, y)
    glEnd()
    assert (canvas.read()[..., 0] > 0).sum() == pytest.approx(np.pi * 32**2, rel=0.01)


@pytest.mark.parametrize(("software", "early"), [(True, 2), (False, 0)])
def test_only_a_software_renderer_gets_points_before_their_glend(canvas, software, early):
    current().recorder.batch.software = software
    pixel_space(gl)
    glEnable(GL_BLEND)
    glBlendFunc(GL_ONE, GL_ONE)
    glBegin(GL_POINTS)
    for step in range(3 * OVERLAP_POINTS):
        layer, place = divmod(step, OVERLAP_POINTS)
        glColor4ub(1 << layer, place % 64, place // 64, 1)
        glVertex2f(place % 64 + 0.5, place // 64 + 0.5)
    glEnd()
    assert canvas.stats.flushes == early
    rows, columns = np.indices((64, 64))
    expected = np.dstack([np.full((64, 64), 7), 3 * columns, 3 * rows, np.full((64, 64), 3)])
    np.testing.assert_array_equal(canvas.read()[::-1], expected)


def test_more_materials_in_one_primitive_than_the_palette_holds(canvas):
    glEnable(GL_LIGHTING)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (0, 0, 0, 1))
    glTranslatef(-1, 0, 0)
    glBegin(GL_QUAD_STRIP)
    for step in range(20_001):
        glMaterialfv(GL_FRONT, GL_EMISSION, (step / 20_000, 1, 0, 1))
        glVertex2f(step / 10_000, -1)
        glVertex2f(step / 10_000, 1)
    glEnd()
    row = canvas.read()[32].astype(int)
    assert canvas.stats.flushes > 2
    assert np.abs(row[:, 0] - (np.arange(64) + 0.5) * 255 / 64).max() <= 1
    assert (row[:, 1] == 255).all()


@pytest.mark.parametrize("mode", MODES)
def test_an_interrupted_flush_inside_a_primitive_leaves_the_canvas_working(canvas, monkeypatch, mode):
    def interrupt(vertices, draws):
        raise KeyboardInterrupt

    square(gl, -1, 0)
    canvas.flush()
    glBegin(mode)
    for _ in range(9):
        glVertex2f(2, 2)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(canvas._backend, "watcher", SimpleNamespace(drawn=interrupt))
        canvas.flush()
    glVertex2f(2, 2)
    glEnd()
    glColor4ubv(RED)
    square(gl, 0, 1)
    assert (at(canvas, -0.5, -0.5), at(canvas, 0.5, 0.5), at(canvas, 0.5, -0.5)) == (WHITE, RED, NOTHING)


def test_a_vertex_outside_begin_and_end_joins_nothing(both):
    both.glVertex2f(-1, -1)
    primitive(both, GL_TRIANGLES)
    both.assert_same_picture()
