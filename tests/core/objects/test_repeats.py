import ctypes
import dataclasses

import numpy as np
import pytest
from modern_scenes import *
from scenes import *

import immediate.gl as gl
from immediate.core.state.context import current

CORNERS = [(-1, -1), (3, -1), (-1, 3)]


def cover(copies, color=(1, 0, 0)):
    """Prepare triangles that each cover the canvas. Return the program and the number of vertices."""
    attribute(gl, 0, CORNERS * copies)
    attribute(gl, 1, [color] * 3 * copies)
    return use_program(gl, VERTEX, FRAGMENT), 3 * copies


def by_copy(data):
    buffer(gl, GL_COPY_READ_BUFFER, data)
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_ARRAY_BUFFER, 0, 0, data.nbytes)


def by_mapping(data):
    ctypes.memmove(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY), data.ctypes.data, data.nbytes)
    glUnmapBuffer(GL_ARRAY_BUFFER)


def by_reading_pixels(data):
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB32F, len(data), 1, 0, GL_RGB, GL_FLOAT, data)
    glBindBuffer(GL_PIXEL_PACK_BUFFER, glGetIntegerv(GL_ARRAY_BUFFER_BINDING))
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGB, GL_FLOAT, 0)


def by_feedback(data):
    program, output = glGetIntegerv(GL_CURRENT_PROGRAM), glGetIntegerv(GL_ARRAY_BUFFER_BINDING)
    glTransformFeedbackVaryings(program, 1, ["tint"], GL_INTERLEAVED_ATTRIBS)
    glLinkProgram(program)
    attribute(gl, 1, data)
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, output)
    glBeginTransformFeedback(GL_POINTS)
    glDrawArrays(GL_POINTS, 0, len(data))
    glEndTransformFeedback()
    glBindBuffer(GL_ARRAY_BUFFER, output)
    glVertexAttribPointer(1, 3, GL_FLOAT, False, 0, None)


CHANGES = {
    "data": lambda data: glBufferData(GL_ARRAY_BUFFER, data, GL_STATIC_DRAW),
    "part": lambda data: glBufferSubData(GL_ARRAY_BUFFER, 0, data),
    "pointer": lambda data: attribute(gl, 1, data),
    **{change.__name__: change for change in (by_copy, by_mapping, by_reading_pixels, by_feedback)},
}


@pytest.mark.parametrize("copies", [1, 200])
@pytest.mark.parametrize("change", CHANGES)
def test_a_repeated_draw_follows_every_change_to_its_buffers(canvas, change, copies):
    _, count = cover(copies)
    for _ in range(3):
        glDrawArrays(GL_TRIANGLES, 0, count)
    CHANGES[change](np.array([(0, 1, 0)] * count, "f4"))
    glViewport(32, 0, 16, 64)
    glDrawArrays(GL_TRIANGLES, 0, count)
    assert [at(canvas, -0.5), at(canvas, 0.25)] == [RED, GREEN]


def test_a_repeated_draw_follows_its_indices_and_is_refused_while_they_are_mapped(flagging):
    cover(1)
    buffer(gl, GL_ELEMENT_ARRAY_BUFFER, np.zeros(3, "u1"))
    for _ in range(3):
        glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, None)
    ctypes.memmove(glMapBuffer(GL_ELEMENT_ARRAY_BUFFER, GL_WRITE_ONLY), b"\0\1\2", 3)
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, None)
    assert (glGetError(), at(flagging)) == (GL_INVALID_OPERATION, NOTHING)
    glUnmapBuffer(GL_ELEMENT_ARRAY_BUFFER)
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, None)
    assert at(flagging) == RED


def test_a_large_repeated_draw_is_not_uploaded_again_and_needs_no_flush(canvas):
    _, count = cover(1000)
    glViewport(0, 0, 1, 1)
    for _ in range(2):
        glDrawArrays(GL_TRIANGLES, 0, count)
    canvas.flush()
    before = dataclasses.replace(canvas.stats)
    for _ in range(5):
        glDrawArrays(GL_TRIANGLES, 0, count)
    canvas.flush()
    assert ((canvas.stats - before).flushes, (canvas.stats - before).draw_calls) == (1, 5)
    assert (canvas.stats - before).bytes_uploaded < count


def test_a_cached_draw_takes_the_state_of_each_call(both):
    places = np.array(RING * 60, "f4")
    buffer(both, GL_ARRAY_BUFFER, places)
    both.glVertexPointer(2, GL_FLOAT, 0, None)
    both.glEnableClientState(GL_VERTEX_ARRAY)
    both.glScalef(0.3, 0.3, 1)
    both.glTranslatef(-2, -2, 0)
    for step, mode in enumerate((GL_FILL, GL_FILL, GL_LINE, GL_FILL, GL_POINT)):
        both.glPolygonMode(GL_FRONT_AND_BACK, mode)
        both.glColor3f(*HUES[step])
        both.glDrawArrays(GL_TRIANGLES, 0, len(places))
        both.glTranslatef(1, 1, 0)
    both.assert_same_picture(reach=1)


def test_a_buffer_that_is_new_for_each_draw_is_never_cached(canvas):
    _, count = cover(200)
    for _ in range(6):
        attribute(gl, 1, [(0, 1, 0)] * count)
        glDrawArrays(GL_TRIANGLES, 0, count)
        assert not canvas._backend._static
        glDeleteBuffers([glGetIntegerv(GL_ARRAY_BUFFER_BINDING)])
    assert at(canvas) == GREEN


def test_cached_draws_are_bounded_and_go_with_their_buffer(canvas):
    current().repeats.capacity = 40_000
    _, count = cover(200)
    glViewport(32, 31, 1, 1)
    for first in range(0, 30, 3):
        for _ in range(2):
            glDrawArrays(GL_TRIANGLES, first, count - first)
    assert len(canvas._backend._static) == 2
    glDeleteBuffers([glGetIntegerv(GL_ARRAY_BUFFER_BINDING)])
    assert not canvas._backend._static
    assert at(canvas) == RED
