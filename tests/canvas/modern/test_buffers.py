import moderngl
import numpy as np
import pytest
from moderngl_scenes import CORNERS, green
from scenes import *

import immediate

LEFT = CORNERS * np.tile(np.array([0.5, 1], "f4"), 4) - np.tile(np.array([0.5, 0], "f4"), 4)


def old_buffer(data):
    glBindBuffer(GL_ARRAY_BUFFER, name := glGenBuffers(1))
    glBufferData(GL_ARRAY_BUFFER, data, GL_STATIC_DRAW)
    return name


def point_at(buffer):
    glBindBuffer(GL_ARRAY_BUFFER, buffer)
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(2, GL_FLOAT, 0, None)


def covered(canvas, draw):
    glClear(GL_COLOR_BUFFER_BIT)
    draw()
    return canvas.read().any(axis=2).mean()


def strip(count=4):
    return lambda: glDrawArrays(GL_TRIANGLE_STRIP, 0, count)


# The larger count is drawn from the driver's buffer, and the smaller from the bytes in memory.
@pytest.mark.parametrize("repeats", [1, 64])
@pytest.mark.parametrize("born_old", [True, False])
def test_each_side_draws_what_the_other_wrote(canvas, ctx, born_old, repeats):
    whole, left = np.tile(CORNERS, repeats), np.tile(LEFT, repeats)
    buffer = canvas.buffer(old_buffer(whole)) if born_old else ctx.buffer(whole)
    point_at(buffer)
    old, modern = strip(4 * repeats), green(ctx, buffer)
    assert covered(canvas, old) == covered(canvas, modern) == 1
    buffer.write(left)
    assert covered(canvas, old) == 0.5
    glBufferSubData(GL_ARRAY_BUFFER, 0, whole)
    assert covered(canvas, modern) == covered(canvas, old) == 1


def test_a_large_draw_from_a_moderngl_buffer_uploads_none_of_it(canvas, ctx):
    point_at(ctx.buffer(np.zeros(1 << 16, "f4")))
    before = canvas.stats
    glDrawArrays(GL_POINTS, 0, 1 << 15)
    canvas.flush()
    assert (canvas.stats - before).bytes_uploaded < 4096


def transform(ctx, buffer):
    program = ctx.program("#version 330\nout uint ones; void main() { ones = 0x01010101u; }", varyings=["ones"])
    ctx.vertex_array(program, []).transform(buffer, moderngl.POINTS, vertices=1)


@pytest.mark.parametrize(
    "edit",
    [
        lambda ctx, buffer: buffer.write(b"\1\1", offset=2),
        lambda ctx, buffer: buffer.clear(chunk=b"\1"),
        lambda ctx, buffer: buffer.write_chunks(b"\1\1", 0, 2, 2),
        lambda ctx, buffer: (buffer.orphan(8), buffer.write(b"\1" * 8)),
        lambda ctx, buffer: ctx.copy_buffer(src=ctx.buffer(b"\1" * 4), dst=buffer),
        lambda ctx, buffer: ctx.texture((1, 1), 4, b"\1" * 4).read_into(buffer),
        lambda ctx, buffer: ctx.framebuffer(ctx.texture((1, 1), 4, b"\1" * 4)).read_into(buffer, components=4),
        transform,
    ],
)
def test_every_way_that_moderngl_writes_reaches_the_old_side(canvas, ctx, edit):
    buffer = canvas.buffer(old_buffer(bytes(4)))
    edit(ctx, buffer)
    assert glGetBufferSubData(GL_ARRAY_BUFFER, 0, buffer.size).tobytes() == buffer.read() != bytes(4)


def test_a_new_size_reaches_moderngl(canvas, ctx):
    glBindBuffer(GL_ARRAY_BUFFER, buffer := ctx.buffer(b"abcd"))
    glBufferData(GL_ARRAY_BUFFER, b"efghij", GL_STATIC_DRAW)
    assert (buffer.size, buffer.read()) == (6, b"efghij")


def test_old_draws_stay_within_what_moderngl_has_left_in_the_buffers(canvas, ctx):
    vertices, indices = ctx.buffer(np.tile(CORNERS, 64)), ctx.buffer(np.arange(256, dtype="u4"))
    point_at(vertices)
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices)
    glDrawElements(GL_POINTS, 256, GL_UNSIGNED_INT, None)
    indices.write(np.array([256], "u4"), 40)
    with pytest.raises(immediate.GLError, match="GL_INVALID_OPERATION"):
        glDrawElements(GL_POINTS, 256, GL_UNSIGNED_INT, None)
    vertices.orphan(32)
    with pytest.raises(immediate.GLError, match="holds 32 bytes"):
        glDrawArrays(GL_POINTS, 0, 256)


def test_an_old_buffer_lives_until_both_sides_let_go(canvas, ctx, driver):
    buffer = canvas.buffer(name := old_buffer(CORNERS))
    glBufferSubData(GL_ARRAY_BUFFER, 0, LEFT)
    glDeleteBuffers([name])
    assert covered(canvas, green(ctx, buffer)) == 0.5
    buffer.release()
    assert not driver.glIsBuffer(buffer.glo)


def test_a_released_buffer_lives_while_an_old_array_points_into_it(canvas, ctx, driver):
    point_at(buffer := ctx.buffer(np.tile(LEFT, 64)))
    glBindBuffer(GL_ARRAY_BUFFER, 0)
    buffer.release()
    assert covered(canvas, strip(256)) == 0.5
    glVertexPointer(2, GL_FLOAT, 0, CORNERS)
    assert covered(canvas, strip()) == 1
    glFlush()
    assert not driver.glIsBuffer(buffer.glo)


def test_an_empty_buffer_is_refused(canvas):
    glBindBuffer(GL_ARRAY_BUFFER, 1)
    with pytest.raises(immediate.CanvasError, match="holds 0 bytes"):
        canvas.buffer(1)
