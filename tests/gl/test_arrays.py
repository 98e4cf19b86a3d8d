import ctypes

import numpy as np
import pytest
from pyglm import glm
from scenes import *

import immediate.gl as gl

TRIANGLE = [(-1, -1), (3, -1), (-1, 3)]


def colored_ring(both):
    both.glEnableClientState(GL_VERTEX_ARRAY)
    both.glEnableClientState(GL_COLOR_ARRAY)
    both.glVertexPointer(2, GL_DOUBLE, 0, np.array(RING))
    both.glColorPointer(3, GL_FLOAT, 0, HUES)


@pytest.mark.parametrize("mode", MODES)
def test_arrays_draw_in_every_mode(both, mode):
    both.glShadeModel(GL_FLAT)
    colored_ring(both)
    both.glDrawArrays(mode, 1, 7)
    both.assert_same_picture()


@pytest.mark.parametrize("type", [GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT])
def test_elements_of_each_type(both, type):
    colored_ring(both)
    both.glDrawElements(GL_TRIANGLES, 6, type, [0, 2, 4, 8, 5, 7])
    both.glDrawRangeElements(GL_LINES, 1, 6, 2, type, np.array([1, 6], {1: "u1", 3: "u2", 5: "u4"}[type & 7]))
    both.assert_same_picture()


@pytest.mark.parametrize(
    ("type", "dtype"), [(GL_BYTE, "i1"), (GL_UNSIGNED_BYTE, "u1"), (GL_SHORT, "i2"), (GL_UNSIGNED_INT, "u4")]
)
def test_integer_colours_are_scaled_and_positions_are_not(both, type, dtype):
    colored_ring(both)
    both.glColorPointer(4, type, 0, noise(256).view(dtype))
    both.glVertexPointer(2, GL_SHORT, 8, np.pad(np.array(RING) * 100, [(0, 0), (0, 2)]).astype("i2"))
    both.glScalef(0.01, 0.01, 1)
    both.glDrawArrays(GL_TRIANGLE_FAN, 0, 9)
    both.assert_same_picture()


@pytest.mark.parametrize("format", range(GL_V2F, GL_T4F_C4F_N3F_V4F + 1))
def test_interleaved_formats(both, format):
    texture(both, filter=GL_LINEAR)
    for capability in (GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL):
        both.glEnable(capability)
    both.glInterleavedArrays(format, 0, np.random.default_rng(format).uniform(0.2, 1, 200).astype("f4"))
    both.glTranslatef(-0.6, -0.6, -0.6)
    both.glDrawArrays(GL_TRIANGLES, 0, 12)
    both.assert_same_picture()


def test_array_elements_mix_with_other_vertices(both):
    colored_ring(both)
    both.glBegin(GL_TRIANGLES)
    both.glArrayElement(1)
    both.glArrayElement(4)
    both.glVertex2f(0.1, -0.9)
    both.glEnd()
    both.assert_same_picture()


@pytest.mark.parametrize(
    "data",
    [
        TRIANGLE,
        np.array(TRIANGLE, np.int64),
        np.asfortranarray(np.array(TRIANGLE, "f4")),
        np.array(TRIANGLE, "f4").tobytes(),
        np.array(TRIANGLE, [("x", "f4"), ("y", "f4")]),
        ((ctypes.c_float * 2) * 3)(*TRIANGLE),
        ctypes.cast((ctypes.c_float * 6)(-1, -1, 3, -1, -1, 3), ctypes.c_void_p),
        glm.array(*map(glm.vec2, TRIANGLE)),
        list(map(glm.vec2, TRIANGLE)),
    ],
    ids=lambda data: type(data).__name__,
)
def test_an_array_may_come_in_any_form(canvas, data):
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(2, GL_FLOAT, 0, data)
    glDrawArrays(GL_TRIANGLES, 0, 3)
    assert (canvas.read() == WHITE).all()


def test_an_array_is_read_at_the_draw_and_leaves_the_current_colour(canvas):
    colors = np.zeros((3, 4), np.uint8)
    glEnable(GL_VERTEX_ARRAY)  # Drivers allow this in place of glEnableClientState.
    glEnableClientState(GL_COLOR_ARRAY)
    glVertexPointerf(TRIANGLE)
    glColorPointerub(colors)
    colors[:] = RED
    glDrawElementsui(GL_TRIANGLES, [0, 1, 2])
    colors[:] = GREEN
    square(gl, 0, 1)
    assert [at(canvas, -0.5, -0.5), at(canvas, 0.5, 0.5)] == [RED, WHITE]
    assert glGetPointerv(GL_COLOR_ARRAY_POINTER) == colors.ctypes.data


def test_an_array_may_be_longer_than_a_batch(canvas):
    count = 150_001
    x = np.linspace(-1, 1, count).repeat(2)
    glEnableClientState(GL_VERTEX_ARRAY)
    glEnableClientState(GL_COLOR_ARRAY)
    glVertexPointer(2, GL_DOUBLE, 0, np.column_stack([x, np.tile([1, -1], count)]))
    glColorPointer(3, GL_DOUBLE, 0, np.column_stack([x < 0, x >= 0, 0 * x]))
    glEnable(GL_CULL_FACE)
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 2 * count)
    pixels = canvas.read()
    assert (pixels[:, :32] == RED).all() and (pixels[:, 32:] == GREEN).all()


@pytest.mark.parametrize(
    ("pointer", "draw", "message"),
    [
        (TRIANGLE, lambda: glDrawArrays(GL_TRIANGLES, 1, 3), "holds 24 bytes, but 32 are needed"),
        (TRIANGLE, lambda: glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, [2**32 - 1]), "holds 24 bytes"),
        (TRIANGLE, lambda: glDrawElements(GL_POINTS, 2, GL_UNSIGNED_BYTE, b"\0"), "holds 1 bytes"),
        (None, lambda: glDrawArrays(GL_POINTS, 0, 1), "null"),
        (ctypes.c_void_p(12), lambda: glDrawArrays(GL_POINTS, 0, 1), "not the address of any data"),
    ],
)
def test_reading_past_an_array_is_refused(canvas, pointer, draw, message):
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(2, GL_FLOAT, 0, pointer)
    with pytest.raises(ValueError, match=f"^glDraw.*{message}"):
        draw()
    square(gl)
    assert at(canvas) == WHITE
