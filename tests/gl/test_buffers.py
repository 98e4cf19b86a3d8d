import ctypes

import numpy as np
import pytest
from scenes import *

import immediate
import immediate.gl as gl

CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)], "f4")


def positions_in_buffer(name=1, corners=CORNERS):
    glBindBuffer(GL_ARRAY_BUFFER, name)
    glBufferData(GL_ARRAY_BUFFER, corners, GL_STATIC_DRAW)
    glVertexPointer(2, GL_FLOAT, 0, None)
    glEnableClientState(GL_VERTEX_ARRAY)


def test_interleaved_records_and_indices_come_from_buffers(both):
    records = np.hstack([HUES, RING, np.zeros((9, 1))]).astype("f4")
    both.glBindBuffer(GL_ARRAY_BUFFER, both.glGenBuffers(1))
    both.glBufferData(GL_ARRAY_BUFFER, records.nbytes, records, GL_STATIC_DRAW)
    both.glInterleavedArrays(GL_C3F_V3F, 0, None)
    both.glBindBuffer(GL_ARRAY_BUFFER, 0)
    both.glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 2)
    both.glBufferData(GL_ELEMENT_ARRAY_BUFFER, np.array([0, 2, 4, 6, 8], "u2"), GL_STATIC_DRAW)
    both.glDrawElements(GL_POLYGON, 5, GL_UNSIGNED_SHORT, None)
    both.assert_same_picture()
    both.assert_same("glGetIntegerv", GL_VERTEX_ARRAY_BUFFER_BINDING)
    both.assert_same("glGetBufferSubData", GL_ELEMENT_ARRAY_BUFFER, 2, 6)


def test_a_draw_keeps_what_the_buffer_held_and_needs_no_flush(canvas):
    positions_in_buffer(corners=CORNERS / 2 - 0.5)
    glDrawArrays(GL_QUADS, 0, 4)
    glBufferSubData(GL_ARRAY_BUFFER, 0, CORNERS / 2 + 0.5)
    glDrawArrays(GL_QUADS, 0, 4)
    assert [at(canvas, -0.5, -0.5), at(canvas, 0.5, 0.5), at(canvas, 0.5, -0.5)] == [WHITE, WHITE, NOTHING]
    assert canvas.stats.draw_calls == 1


def test_a_mapped_buffer_is_written_in_place_and_cannot_be_drawn_from(canvas):
    positions_in_buffer(corners=CORNERS * 0)
    address = glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY)
    assert glGetBufferPointerv(GL_ARRAY_BUFFER, GL_BUFFER_MAP_POINTER) == address
    ctypes.memmove(address, CORNERS.ctypes.data, CORNERS.nbytes)
    with pytest.raises(immediate.GLError, match="buffer 1 is mapped"):
        glDrawArrays(GL_QUADS, 0, 4)
    assert glUnmapBuffer(GL_ARRAY_BUFFER)
    glDrawArrays(GL_QUADS, 0, 4)
    assert at(canvas) == WHITE


def test_reading_past_the_end_of_a_buffer_is_an_error(canvas):
    positions_in_buffer()
    with pytest.raises(immediate.GLError, match="buffer 1 holds 32 bytes, but 40 are needed"):
        glDrawArrays(GL_QUADS, 1, 4)


@pytest.mark.parametrize("indexed", [False, True])
def test_a_multiple_draw_is_its_single_draws(canvas, indexed):
    positions_in_buffer(corners=np.vstack([CORNERS / 2 - 0.5, CORNERS / 2 + 0.5]))
    if indexed:
        glMultiDrawElements(GL_POLYGON, [4, 4], GL_UNSIGNED_BYTE, [[0, 1, 2, 3], bytes([4, 5, 6, 7])], 2)
    else:
        glMultiDrawArraysEXT(GL_POLYGON, [0, 4], [4, 4], 2)
    assert [at(canvas, -0.5, -0.5), at(canvas, 0.5, 0.5), at(canvas, 0.5, -0.5)] == [WHITE, WHITE, NOTHING]


def test_a_vertex_array_object_holds_its_own_arrays_and_outlives_a_buffers_name(canvas):
    name = glGenVertexArrays(1)
    assert not glIsVertexArray(name)
    glBindVertexArray(name)
    positions_in_buffer()
    glBindVertexArray(0)
    assert glIsVertexArray(name) and not glIsEnabled(GL_VERTEX_ARRAY)
    glDeleteBuffers(1, [1])
    glBindVertexArray(name)
    glDrawArrays(GL_QUADS, 0, 4)
    assert at(canvas) == WHITE
    glDeleteVertexArrays(1, [name])
    assert glGetIntegerv(GL_VERTEX_ARRAY_BINDING) == 0
    with pytest.raises(immediate.GLError, match="not a name from glGenVertexArrays"):
        glBindVertexArray(name)


def test_generic_array_0_replaces_the_positions_and_unused_arrays_are_not_read(canvas):
    glVertexAttribPointer(0, 2, GL_BYTE, True, 0, CORNERS * 127)
    glEnableVertexAttribArray(0)
    glEnableVertexAttribArray(5)
    glDrawArrays(GL_QUADS, 0, 4)
    assert at(canvas, 0.9, 0.9) == WHITE
    assert glGetVertexAttribiv(0, GL_VERTEX_ATTRIB_ARRAY_NORMALIZED) == 1


def test_extensions_spell_the_same_commands(canvas):
    assert gl.glBindBufferARB is glBindBuffer and gl.glMultiTexCoord2fARB is glMultiTexCoord2f
    glVertexPointerEXT(2, GL_FLOAT, 0, 4, CORNERS)
    glEnable(GL_VERTEX_ARRAY_EXT)
    glLockArraysEXT(0, 4)
    glDrawArraysEXT(GL_QUADS, 0, 4)
    glUnlockArraysEXT()
    glPolygonOffsetEXT(1, 0.5)
    assert (at(canvas), glGetFloatv(GL_POLYGON_OFFSET_BIAS_EXT)) == (WHITE, 0.5)
