"""gl_PrimitiveID counts the program's own primitives, from each glBegin or array draw on."""

import numpy as np
import pytest
from scenes import *
from softpipe import not_on_softpipe

import immediate.gl as gl
from immediate.core.draw.streams import VERTEX_CAPACITY

pytestmark = not_on_softpipe("draws nothing under a fragment shader that reads gl_PrimitiveID")
FRAGMENT = """#version 150 compatibility
    void main() { gl_FragColor = vec4(gl_PrimitiveID % 256, gl_PrimitiveID / 256, 255, 255) / 255.0; }"""
COLUMNS = [[(x, 0), (x + 16, 0), (x + 16, 32), (x, 32)] for x in range(0, 64, 16)]
SHAPES = {
    GL_QUADS: ([corner for column in COLUMNS for corner in column], [0, 1, 2, 3]),
    GL_QUAD_STRIP: ([(x, y) for x in range(0, 65, 16) for y in (32, 0)], [0, 1, 2, 3]),
    GL_POLYGON: ([(0, 0), (32, 0), (64, 0), (64, 32), (32, 32), (0, 32)], [0, 0, 0, 0]),
}


def numbers_in_columns(canvas):
    picture = canvas.read().astype(int)
    columns = np.hsplit(picture, 4)
    return [np.unique((each[..., 0] + 256 * each[..., 1])[each[..., 2] > 0]).tolist() for each in columns]


def by_begin(mode, vertices):
    glBegin(mode)
    for vertex in vertices:
        glVertex2f(*vertex)
    glEnd()


def by_arrays(mode, vertices):
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(2, GL_FLOAT, 0, np.array(vertices, np.float32))
    glDrawArrays(mode, 0, len(vertices))


@pytest.mark.parametrize("mode", SHAPES)
@pytest.mark.parametrize("way", [by_begin, by_arrays])
@pytest.mark.parametrize("listed", [False, True])
def test_a_quad_or_a_polygon_has_one_number_and_each_draw_starts_again(canvas, mode, way, listed):
    def scene():
        for _ in range(20):  # Enough for a list to be worth static buffers.
            way(mode, vertices)

    vertices, numbers = SHAPES[mode]
    pixel_space(gl)
    if listed:
        glNewList(1, GL_COMPILE)
        scene()
        glEndList()
    use_program(gl, fragment=FRAGMENT)
    for _ in range(3):
        glCallList(1) if listed else scene()
    assert numbers_in_columns(canvas) == [[number] for number in numbers]


def test_an_outline_has_the_number_of_its_quad(canvas):
    pixel_space(gl)
    use_program(gl, fragment=FRAGMENT)
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    by_begin(GL_QUADS, [(x + dx, y) for x in range(0, 64, 16) for dx, y in ((4, 4), (12, 4), (12, 30), (4, 30))])
    assert numbers_in_columns(canvas) == [[0], [1], [2], [3]]


def test_the_count_runs_on_when_the_batch_fills(canvas):
    unseen = VERTEX_CAPACITY // 4 - 1
    pixel_space(gl)
    use_program(gl, fragment=FRAGMENT)
    glBegin(GL_QUADS)
    glVertices(np.zeros((4 * unseen, 2), np.float32))
    glVertices(np.array(SHAPES[GL_QUADS][0], np.float32))
    glEnd()
    assert numbers_in_columns(canvas) == [[unseen + number] for number in range(4)]
