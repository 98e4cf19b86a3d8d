import ctypes
import dataclasses

import numpy as np
import pytest
from modern_scenes import *
from scenes import *

import immediate.gl as gl
from immediate.binding.arguments import DTYPES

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


def with_restart():
    glEnable(GL_PRIMITIVE_RESTART)
    glPrimitiveRestartIndex(6)
    glDrawElements(GL_TRIANGLES, 5, GL_UNSIGNED_BYTE, None)


@pytest.mark.parametrize(
    ("indices", "second"),
    [
        ([0, 0, 0, 0, 1, 2], lambda: glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_BYTE, None)),
        ([0, 0, 0, 0, 1, 2, 0, 0], lambda: glDrawElements(GL_TRIANGLES, 5, GL_UNSIGNED_BYTE, ctypes.c_void_p(3))),
        ([0, 0, 1, 0, 2, 0, 0, 0, 0, 0], lambda: glDrawElements(GL_TRIANGLES, 5, GL_UNSIGNED_SHORT, None)),
        ([3, 4, 5, 3, 3], lambda: glDrawElementsBaseVertex(GL_TRIANGLES, 5, GL_UNSIGNED_BYTE, None, -3)),
        ([0, 6, 0, 1, 2], with_restart),
    ],
    ids=["count", "start", "type", "base", "restart"],
)
def test_two_draws_from_one_index_buffer_may_differ_in_a_single_argument(canvas, indices, second):
    attribute(gl, 0, CORNERS + [(0, 0)] * 4)
    attribute(gl, 1, [(1, 0, 0)] * 7)
    use_program(gl, VERTEX, FRAGMENT)
    buffer(gl, GL_ELEMENT_ARRAY_BUFFER, np.array(indices, "u1"))
    glDrawElements(GL_TRIANGLES, 5, GL_UNSIGNED_BYTE, None)
    assert at(canvas) == NOTHING
    second()
    assert at(canvas) == RED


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


def test_a_repeated_draw_takes_the_state_of_each_call(both):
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


def buffers_in_driver(canvas):
    return sum(kind == "Buffers" for kind, _ in canvas._backend._scope.driver.owned)


def test_the_drivers_copy_of_a_buffer_goes_with_it_after_its_last_draw(canvas):
    _, count = cover(200)
    canvas.flush()
    before = buffers_in_driver(canvas)
    for color in ((1, 0, 0), (0, 0, 1), (0, 1, 0)):
        name = attribute(gl, 1, [color] * count)
        glDrawArrays(GL_TRIANGLES, 0, count)
        glDeleteBuffers([name])
    assert buffers_in_driver(canvas) == before + 4 and canvas.stats.flushes == 0
    assert at(canvas) == GREEN and buffers_in_driver(canvas) == before + 1


SIDE = 24
GRID = np.indices((SIDE, SIDE)).transpose(1, 2, 0).reshape(-1, 2)
CELLS = (np.arange(SIDE - 1)[:, None] * SIDE + np.arange(SIDE - 1)).ravel()
QUADS = (CELLS[:, None] + [0, SIDE, SIDE + 1, 1]).ravel().astype("u2")
TRIANGLES = QUADS.reshape(-1, 4)[:, [0, 1, 3, 1, 2, 3]].ravel()
STRIP = (np.arange(SIDE)[:, None] + [0, SIDE]).ravel()


def given(gl, target, data, in_buffer):
    return None if in_buffer and buffer(gl, target, data) else data


def grid(gl, in_buffers=True, kind=GL_FLOAT, color_kind=GL_UNSIGNED_BYTE):
    """Point at a coloured grid. Return its positions, whose buffer is left bound."""
    gl.glOrtho(-0.7, SIDE - 0.1, -0.7, SIDE - 0.1, -1, 1)
    colors = (np.column_stack([GRID, GRID.sum(1) % 2 * SIDE]) * 5).astype(DTYPES[color_kind])
    gl.glColorPointer(3, color_kind, 0, given(gl, GL_ARRAY_BUFFER, colors, in_buffers))
    positions = GRID.astype(DTYPES[kind])
    gl.glVertexPointer(2, kind, 0, given(gl, GL_ARRAY_BUFFER, positions, in_buffers))
    gl.glEnableClientState(GL_VERTEX_ARRAY)
    gl.glEnableClientState(GL_COLOR_ARRAY)
    return positions


def cost_of(canvas, draw):
    canvas.flush()
    before = dataclasses.replace(canvas.stats)
    draw()
    canvas.flush()
    return canvas.stats - before


@pytest.mark.parametrize("arrays_in_buffers", [False, True])
@pytest.mark.parametrize("indices_in_buffer", [False, True])
@pytest.mark.parametrize(("kind", "color_kind"), [(GL_SHORT, GL_UNSIGNED_BYTE), (GL_DOUBLE, GL_BYTE)])
@pytest.mark.parametrize("mode", [GL_TRIANGLES, GL_QUADS])
def test_a_large_mesh_draws_alike_wherever_it_lies(both, mode, kind, color_kind, indices_in_buffer, arrays_in_buffers):
    grid(both, arrays_in_buffers, kind, color_kind)
    both.glShadeModel(GL_FLAT)
    indices = (QUADS if mode == GL_QUADS else TRIANGLES)[120:] - 7
    pointer = given(both, GL_ELEMENT_ARRAY_BUFFER, indices, indices_in_buffer)
    both.glDrawElementsBaseVertex(mode, len(indices), GL_UNSIGNED_SHORT, pointer, 7)
    both.assert_same_picture()


@pytest.mark.parametrize("outlined", [False, True])
@pytest.mark.parametrize("provoking", [GL_FIRST_VERTEX_CONVENTION, GL_LAST_VERTEX_CONVENTION])
@pytest.mark.parametrize("mode", MODES)
def test_a_long_primitive_in_a_buffer_has_the_pixels_of_its_calls(canvas, mode, provoking, outlined):
    positions, colors = np.random.default_rng(1).uniform(-1, 1, (141, 2)).astype("f4"), noise(141, 4)
    glShadeModel(GL_FLAT)
    glProvokingVertex(provoking)
    glPolygonMode(GL_FRONT, GL_LINE if outlined else GL_FILL)
    glBegin(mode)
    glVertices(positions[2:], colors[2:])
    glEnd()
    expected = canvas.read()
    glClear(GL_COLOR_BUFFER_BIT)
    glColorPointer(4, GL_UNSIGNED_BYTE, 0, given(gl, GL_ARRAY_BUFFER, colors, True))
    glVertexPointer(2, GL_FLOAT, 0, given(gl, GL_ARRAY_BUFFER, positions, True))
    glEnableClientState(GL_VERTEX_ARRAY)
    glEnableClientState(GL_COLOR_ARRAY)
    glDrawArrays(mode, 2, 139)
    assert expected.any() and (canvas.read() == expected).all()


@pytest.mark.parametrize("kind", [GL_FLOAT, GL_DOUBLE])
@pytest.mark.parametrize("mode", [GL_TRIANGLES, GL_QUADS])
def test_a_static_mesh_is_uploaded_once_and_an_edit_by_itself(canvas, mode, kind):
    def draw():
        glDrawElements(mode, len(indices), GL_UNSIGNED_SHORT, None)
        glDrawArrays(GL_QUADS, 4, 400)

    def edit_and_draw():
        for vertex in (1, SIDE * SIDE - 2):
            glBufferSubData(GL_ARRAY_BUFFER, vertex * positions[0].nbytes, positions[vertex] - 3)
        draw()

    positions, indices = grid(gl, kind=kind), QUADS if mode == GL_QUADS else TRIANGLES
    buffer(gl, GL_ELEMENT_ARRAY_BUFFER, indices)
    assert cost_of(canvas, draw).bytes_uploaded > GRID.size * 4
    assert cost_of(canvas, draw).bytes_uploaded == 0
    glClear(GL_COLOR_BUFFER_BIT)
    assert cost_of(canvas, edit_and_draw).bytes_uploaded == (16 if kind == GL_FLOAT else 32)
    patched = canvas.read()
    glBufferData(GL_ARRAY_BUFFER, glGetBufferSubData(GL_ARRAY_BUFFER, 0, positions.nbytes), GL_STATIC_DRAW)
    glClear(GL_COLOR_BUFFER_BIT)
    draw()
    assert (canvas.read() == patched).all()


def test_many_meshes_in_one_buffer_are_converted_in_linear_time(canvas):
    def draw():
        for mesh in (*range(100, 200), *range(100, -1, -1)):
            glVertexPointer(2, GL_DOUBLE, 0, ctypes.c_void_p(16 * 150 * mesh))
            glDrawArrays(GL_TRIANGLES, 0, 150)

    corners = np.full((200, 150, 2), 9.0)
    corners[0, :3] = CORNERS
    buffer(gl, GL_ARRAY_BUFFER, corners)
    glEnableClientState(GL_VERTEX_ARRAY)
    assert cost_of(canvas, draw).bytes_uploaded < 4 * corners.nbytes
    assert cost_of(canvas, draw).bytes_uploaded == 0 and at(canvas) == WHITE


def test_interleaved_arrays_in_the_programs_memory_are_sent_once(canvas):
    records = np.zeros((3000, 6), "f4")
    records[:3, 3:5], records[:, 1] = CORNERS, 1
    glInterleavedArrays(GL_C3F_V3F, 0, records)
    glDrawArrays(GL_TRIANGLES, 0, 3000)
    assert cost_of(canvas, lambda: glDrawArrays(GL_TRIANGLES, 0, 3000)).bytes_uploaded < records.nbytes + 16
    assert at(canvas) == GREEN


def test_draws_from_the_programs_memory_keep_their_vertices_when_the_ring_comes_round(canvas):
    pixel_space(gl)
    points = np.zeros((2000, 2), "f4")
    glVertexPointer(2, GL_FLOAT, 0, points)
    glEnableClientState(GL_VERTEX_ARRAY)
    for x in range(64):
        points[:] = x + 0.5
        glDrawArrays(GL_POINTS, 0, len(points))
    assert (canvas.read()[::-1, :, 0] == 255 * np.eye(64)).all() and 1 < canvas.stats.flushes < 16


@pytest.mark.parametrize("indexed", [False, True])
def test_many_short_ranges_are_one_draw_that_is_uploaded_once(both, flagging, indexed):
    def draw():
        if indexed:
            starts = np.arange(SIDE - 1, dtype=np.uintp) * 4 * len(STRIP)
            both.glMultiDrawElements(GL_TRIANGLE_STRIP, counts, GL_UNSIGNED_INT, starts, SIDE - 1)
        else:
            both.glMultiDrawArrays(GL_TRIANGLE_STRIP, np.arange(SIDE - 1, dtype="i4") * len(STRIP), counts, SIDE - 1)

    rows, counts = (np.arange(SIDE - 1)[:, None] * SIDE + STRIP).astype("u4"), np.full(SIDE - 1, len(STRIP) - 1, "i4")
    positions = grid(both)
    if indexed:
        buffer(both, GL_ELEMENT_ARRAY_BUFFER, rows)
    else:
        both.glDisableClientState(GL_COLOR_ARRAY)
        both.glBufferData(GL_ARRAY_BUFFER, 8 * rows.size, positions[rows], GL_STATIC_DRAW)
    for _ in range(2):
        draw()
    both.glClear(GL_COLOR_BUFFER_BIT)
    cost = cost_of(flagging, draw)
    assert (cost.draw_calls, cost.bytes_uploaded) == (1, 0)
    both.assert_same_picture()


@pytest.mark.parametrize("index", [SIDE * SIDE, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF])
def test_an_index_past_the_end_is_refused_after_the_draw_has_been_seen(flagging, index):
    grid(gl)
    buffer(gl, GL_ELEMENT_ARRAY_BUFFER, TRIANGLES.astype("u4"))
    glDrawElements(GL_TRIANGLES, len(TRIANGLES), GL_UNSIGNED_INT, None)
    glBufferSubData(GL_ELEMENT_ARRAY_BUFFER, 400, np.array([index], "u4"))
    glDrawElements(GL_TRIANGLES, len(TRIANGLES), GL_UNSIGNED_INT, None)
    assert glGetError() == GL_INVALID_OPERATION


def test_a_buffer_that_has_shrunk_is_refused_after_the_draw_has_been_seen(flagging):
    positions = grid(gl)
    glDrawArrays(GL_POINTS, 0, len(positions))
    glBufferData(GL_ARRAY_BUFFER, positions[:-1], GL_STATIC_DRAW)
    glDrawArrays(GL_POINTS, 0, len(positions))
    assert glGetError() == GL_INVALID_OPERATION


def test_small_draws_are_bound_only_where_they_could_not_merge(canvas):
    def draw(step):
        for number in range(20):
            glUniform1f(location, number * step)
            glDrawArrays(GL_TRIANGLES, 0, 3)

    attribute(gl, 0, CORNERS)
    vertex = (
        CORE + INPUTS + "uniform float x; out vec3 tint; void main() { gl_Position = vec4(place, x, 1); tint = hue; }"
    )
    location = glGetUniformLocation(use_program(gl, vertex, FRAGMENT), "x")
    assert cost_of(canvas, lambda: draw(0)).draw_calls == 1
    cost = cost_of(canvas, lambda: draw(0.01))
    assert cost.draw_calls == 20 and cost.vertices == 60 and cost.bytes_uploaded < 200


def test_a_draw_from_a_huge_buffer_sends_only_what_it_names(canvas):
    glBindBuffer(GL_ARRAY_BUFFER, 1)
    glBufferData(GL_ARRAY_BUFFER, 3 << 29, None, GL_STATIC_DRAW)
    glBufferSubData(GL_ARRAY_BUFFER, 1 << 30, np.array(CORNERS, "f4"))
    glVertexPointer(2, GL_FLOAT, 0, ctypes.c_void_p(1 << 30))
    glEnableClientState(GL_VERTEX_ARRAY)
    assert cost_of(canvas, lambda: glDrawArrays(GL_TRIANGLES, 0, 3000)).bytes_uploaded < 30_000
    assert at(canvas) == WHITE
