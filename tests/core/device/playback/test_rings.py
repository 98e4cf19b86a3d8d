"""Vertices, indices and uniform blocks are appended to rings, and drawing stays right when those start again."""

import numpy as np
from scenes import *

import immediate.gl as gl
from immediate.core.device.playback.buffers import SMALL_WRITES, SMALLEST_RING
from immediate.core.state.context import current


def vertex_ring(canvas):
    return canvas._backend._player.stream.vertex_buffer


def scatter(count):
    glBegin(GL_QUADS)
    glVertices(np.full((count, 4), 2.0), colors=np.full((count, 4), 0.5))
    glColor4ubv(WHITE)
    glEnd()


def test_a_flush_writes_after_the_one_before(canvas):
    starts = []
    for _ in range(3):
        square(gl)
        canvas.flush()
        starts.append(vertex_ring(canvas).start)
    assert starts == [0, 32, 64]


def test_every_draw_is_right_over_several_laps(canvas):
    glEnable(GL_FOG)
    glFogi(GL_FOG_MODE, GL_LINEAR)
    glFogf(GL_FOG_START, -2)
    glFogf(GL_FOG_END, -1)
    for step in range(3000):
        glFogfv(GL_FOG_COLOR, (step % 251 / 255, step // 251 / 255, 0, 1))
        scatter(4 * (step % 50))
        square(gl)
        assert at(canvas) == (step % 251, step // 251, 0, 255)
    assert canvas._backend._player.bindings.blocks.lap > 2
    assert vertex_ring(canvas).size == SMALLEST_RING


def test_a_ring_grows_for_a_large_batch_and_shrinks_after_many_small_ones(canvas):
    scatter(60_000)
    canvas.flush()
    assert vertex_ring(canvas).size > SMALLEST_RING
    for _ in range(SMALL_WRITES + 1):
        square(gl)
        canvas.flush()
    assert vertex_ring(canvas).size == SMALLEST_RING and at(canvas) == WHITE


def test_a_viewport_needs_no_pipeline_and_no_uniform_block(canvas):
    glPointSize(2)
    square(gl)
    canvas.flush()
    glClear(GL_COLOR_BUFFER_BIT)
    pipeline, before = current().pipelines.current, canvas.stats
    for left, side in ((0, 16), (32, 32)):
        glViewport(left, 0, side, side)
        glScissor(left, 0, 1, 1)
        glBegin(GL_POINTS)
        glVertex2f(0, 0)
        glEnd()
    assert np.argwhere(canvas.read()[::-1, :, 3])[::4].tolist() == [[7, 7], [15, 47]]
    assert current().pipelines.current is pipeline
    spent = canvas.stats - before
    assert (spent.draw_calls, spent.flushes, spent.bytes_uploaded) == (2, 1, 16)
