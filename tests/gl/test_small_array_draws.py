import numpy as np
import pytest
from scenes import *

import immediate

RECORDS = np.zeros(9, [("pad", "u1", 3), ("color", "u1", 3), ("position", "f8", 2)])
RECORDS["color"], RECORDS["position"] = 255 * np.array(HUES), RING
ORDER = [8, 2, 5, 0, 1, 7]


def point_at_records():
    glEnableClientState(GL_VERTEX_ARRAY)
    glEnableClientState(GL_COLOR_ARRAY)
    raw = RECORDS.view(np.uint8)
    glColorPointer(3, GL_UNSIGNED_BYTE, RECORDS.itemsize, raw[3:])
    glVertexPointer(2, GL_DOUBLE, RECORDS.itemsize, memoryview(raw[6:]))


def one_by_one(order):
    glBegin(GL_TRIANGLES)
    for record in RECORDS[order]:
        glColor3ubv(record["color"])
        glVertex2dv(record["position"])
    glEnd()


def by_elements():
    glBegin(GL_TRIANGLES)
    for index in ORDER:
        glArrayElement(index)
    glEnd()


@pytest.mark.parametrize(
    ("draw", "order"),
    [
        (lambda: glDrawArrays(GL_TRIANGLES, 3, 6), range(3, 9)),
        (lambda: glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_BYTE, np.array(ORDER, np.uint8)), ORDER),
        (lambda: glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, np.array(ORDER, np.uint16)), ORDER),
        (lambda: glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_INT, np.array(ORDER[::-1], np.uint32)[::-1]), ORDER),
        (by_elements, ORDER),
    ],
)
def test_a_small_array_draw_gives_the_pixels_of_its_calls(canvas, draw, order):
    one_by_one(list(order))
    expected = canvas.read()
    glClear(GL_COLOR_BUFFER_BIT)
    point_at_records()
    draw()
    assert expected.any()
    np.testing.assert_array_equal(canvas.read(), expected)


@pytest.mark.parametrize(
    "draw",
    [
        lambda: glDrawArrays(GL_POINTS, 8, 2),
        lambda: glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, np.array([9], np.uint32)),
        lambda: glDrawElements(GL_POINTS, 2, GL_UNSIGNED_INT, np.array([0], np.uint32)),
    ],
)
def test_a_small_array_draw_does_not_read_past_the_end(canvas, draw):
    point_at_records()
    with pytest.raises(ValueError, match="the data holds"):
        draw()


def test_a_small_array_draw_sees_its_buffer_change_and_go(canvas):
    glBindBuffer(GL_ARRAY_BUFFER, 1)
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(2, GL_FLOAT, 0, None)
    for side in (-1, 1):
        glBufferData(GL_ARRAY_BUFFER, np.array([(0, -3), (0, 3), (3 * side, 0)], np.float32), GL_STATIC_DRAW)
        glClear(GL_COLOR_BUFFER_BIT)
        glDrawArrays(GL_TRIANGLES, 0, 3)
        assert (at(canvas, side / 2), at(canvas, -side / 2)) == (WHITE, NOTHING)
    with pytest.raises(immediate.GLError, match="holds 24 bytes"):
        glDrawArrays(GL_TRIANGLES, 1, 3)
    glDeleteBuffers([1])
    with pytest.raises(ValueError, match="null"):
        glDrawArrays(GL_TRIANGLES, 0, 3)
