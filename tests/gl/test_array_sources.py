import ctypes
import re

import numpy as np
import pytest
from modern_scenes import *
from scenes import *
from softpipe import not_on_softpipe
from systems import needs_linux

import immediate.gl as gl

INSTANCED = f"""{CORE}{INPUTS} layout(location = 2) in vec2 shift; out vec3 tint;
    void main() {{ gl_Position = vec4(place * 0.3 + shift, 0, 1); tint = hue * (1.0 - 0.2 * gl_InstanceID); }}"""
SHIFTS = [(-0.5, -0.5), (-0.2, -0.2), (0.1, 0.1), (0.4, 0.4)]
ORDER = np.array([0, 2, 4, 1, 3, 5], np.uint16)


@pytest.mark.parametrize("vertex_array", [False, True])
def test_core_draws_and_begin_end_keep_their_order(both, vertex_array):
    if vertex_array:
        both.glBindVertexArray(both.glGenVertexArrays(1))
    ring(both)
    buffer(both, GL_ELEMENT_ARRAY_BUFFER, ORDER)
    use_program(both, VERTEX, FRAGMENT)
    old_square(both, -0.9, 0.2)
    both.glDrawArrays(GL_TRIANGLE_FAN, 0, 9)
    old_square(both, -0.3, 0.5, (0, 1, 1))
    both.glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, None)
    old_square(both, 0.1, 0.3)
    assert both.canvas.stats.flushes == 0
    both.assert_same_picture()


@pytest.mark.parametrize(
    "call",
    [
        ("glDrawArraysInstanced", GL_TRIANGLE_FAN, 1, 7, 4),
        ("glDrawArraysInstanced", GL_TRIANGLE_STRIP, 0, 8, 3),
        ("glDrawArrays", GL_POLYGON, 0, 9),
        ("glDrawElementsInstanced", GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, None, 4),
        ("glDrawElementsInstancedBaseVertex", GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, None, 4, 3),
        ("glDrawElementsBaseVertex", GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, None, 2),
        ("glDrawRangeElementsBaseVertex", GL_TRIANGLES, 0, 5, 6, GL_UNSIGNED_SHORT, None, 1),
    ],
    ids=lambda call: call[0],
)
def test_instances_advance_their_arrays_by_the_divisor(both, call):
    ring(both)
    attribute(both, 2, SHIFTS)
    buffer(both, GL_ELEMENT_ARRAY_BUFFER, ORDER)
    use_program(both, INSTANCED, FRAGMENT)
    old_square(both, -0.9, -0.5)
    for divisor in (1, 2):
        both.glVertexAttribDivisor(2, divisor)
        both.pair(*call)
        old_square(both, -0.2 * divisor, -0.15 * divisor)
        both.glViewport(10, 0, 64, 64)
    assert_same_output(both, "glGetVertexAttribiv", 2, GL_VERTEX_ATTRIB_ARRAY_DIVISOR)
    both.assert_same_picture()


def test_a_divisor_outlasts_a_new_pointer_and_comes_back_with_the_client_attributes(both):
    both.glVertexAttribDivisor(2, 3)
    attribute(both, 2, SHIFTS)
    both.glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT)
    both.glVertexAttribDivisor(2, 5)
    both.glVertexAttribDivisor(1, 7)
    both.glPopClientAttrib()
    found = [assert_same_output(both, "glGetVertexAttribiv", n, GL_VERTEX_ATTRIB_ARRAY_DIVISOR)[0] for n in (1, 2)]
    assert found == [0, 3]


def test_a_matrix_for_each_instance_can_be_outlined(both):
    body = "void main() { gl_Position = model * vec4(place, 0, 1); tint = vec3(1); }"
    use_program(both, f"{CORE}{INPUTS} layout(location = 3) in mat4 model; out vec3 tint; {body}", FRAGMENT)
    ring(both)
    models = np.array([np.diag([size, size, 1, 1]) for size in (0.3, 0.6, 0.9)])
    for column in range(4):
        attribute(both, 3 + column, models[:, column])
        both.glVertexAttribDivisor(3 + column, 1)
    both.glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    both.glDrawArraysInstanced(GL_POLYGON, 0, 9, 3)
    both.assert_same_picture(reach=1)


def several_draws():
    glVertexPointer(2, GL_FLOAT, 0, places := np.random.default_rng(3).uniform(-1, 1, (9, 2)).astype("f4"))
    glEnableClientState(GL_VERTEX_ARRAY)
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, glGenBuffers(1))
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, np.array([0, 1, 2, 2, 4, 5], "u1"), GL_STATIC_DRAW)
    glMultiDrawElementsBaseVertex(GL_TRIANGLES, [3, 3], GL_UNSIGNED_BYTE, (ctypes.c_void_p * 2)(0, 3), 2, [1, 3])
    return places


def test_each_of_several_draws_has_its_own_base_vertex(both):
    both.run(several_draws)
    both.assert_same_picture()


@pytest.mark.parametrize("mode", [GL_LINE_LOOP, GL_TRIANGLES, GL_TRIANGLE_STRIP, GL_TRIANGLE_FAN, GL_POLYGON])
@pytest.mark.parametrize("listed", [False, True])
def test_the_restart_index_starts_a_new_primitive(both, mode, listed):
    both.glVertexPointer(2, GL_FLOAT, 0, np.array(RING, np.float32))
    both.glEnableClientState(GL_VERTEX_ARRAY)
    both.glEnable(GL_PRIMITIVE_RESTART)
    both.glPrimitiveRestartIndex(200)
    if listed:
        both.glNewList(1, GL_COMPILE)
    both.glDrawElements(mode, 12, GL_UNSIGNED_BYTE, np.array([200, 0, 1, 2, 200, 200, 3, 4, 5, 6, 7, 8], np.uint8))
    if listed:
        both.glEndList()
        both.glCallList(1)
    old_square(both, 0.3, 0.7)
    both.assert_same_picture(reach=mode == GL_LINE_LOOP)


def test_array_element_restarts_a_primitive_too(both):
    both.glVertexPointer(2, GL_FLOAT, 0, np.array(RING, np.float32))
    both.glEnableClientState(GL_VERTEX_ARRAY)
    both.glEnable(GL_PRIMITIVE_RESTART)
    both.glPrimitiveRestartIndex(4)
    both.glBegin(GL_TRIANGLE_FAN)
    for element in range(9):
        both.glArrayElement(element)
    both.glEnd()
    both.assert_same_picture()


def test_a_mesh_larger_than_a_batch_sends_each_shared_vertex_once(both):
    side = 130
    grid = np.stack(np.meshgrid(*[np.linspace(-0.9, 0.9, side)] * 2), -1).reshape(-1, 2)
    corners = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    indices = (corners + np.array((0, 1, side, 1, side + 1, side))).astype(np.uint32)
    attribute(both, 0, grid)
    attribute(both, 1, np.abs(grid[:, [0, 1, 0]]))
    buffer(both, GL_ELEMENT_ARRAY_BUFFER, indices)
    use_program(both, VERTEX, FRAGMENT)
    both.glDrawElements(GL_TRIANGLES, indices.size, GL_UNSIGNED_INT, None)
    both.canvas.flush()
    assert both.canvas.stats.vertices == side * side
    old_square(both, -0.2, 0.2)
    both.assert_same_picture()


@not_on_softpipe("draws nothing under a fragment shader that reads gl_PrimitiveID")
def test_vertex_and_primitive_numbers_count_from_each_draw(both):
    vertex = (
        f"{CORE}{INPUTS} out vec3 tint; void main() {{ gl_Position = vec4(place, 0, 1); tint = vec3(gl_VertexID); }}"
    )
    use_program(both, vertex, FRAGMENT.replace("tint, 1", "tint.xy / 9, gl_PrimitiveID / 2.0, 1"))
    ring(both)
    both.glDrawArrays(GL_TRIANGLES, 3, 6)
    both.glDrawElementsBaseVertex(GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, ORDER, 1)
    both.assert_same_picture()


@pytest.mark.parametrize("type", [GL_BYTE, GL_UNSIGNED_SHORT, GL_INT, GL_UNSIGNED_INT])
def test_integer_arrays_keep_every_bit(both, type):
    dtype = {GL_BYTE: "i1", GL_UNSIGNED_SHORT: "u2", GL_INT: "i4", GL_UNSIGNED_INT: "u4"}[type]
    vector = "ivec4" if dtype[0] == "i" else "uvec4"
    vertex = f"""{CORE}{INPUTS} layout(location = 2) in {vector} bits; out vec3 tint;
        void main() {{ gl_Position = vec4(place, 0, 1); tint = vec3(bits.x & 255{"u" * (dtype[0] == "u")},
            int(bits.y >> 22) & 255, int(bits.w) * 200 + int(bits.z)) / 255.0; }}"""
    use_program(both, vertex, FRAGMENT)
    ring(both)
    values = noise(9, 2 * int(dtype[1])).view(dtype)
    values[0] = np.array(0x7F800001).astype(dtype)  # As a float, a signalling NaN.
    buffer(both, GL_ARRAY_BUFFER, values)
    both.glVertexAttribIPointer(2, 2, type, 0, None)
    both.glEnableVertexAttribArray(2)
    both.glDrawArrays(GL_TRIANGLE_FAN, 0, 9)
    assert_same_output(both, "glGetVertexAttribIiv", 2, GL_VERTEX_ATTRIB_ARRAY_INTEGER)
    both.assert_same_picture()


def test_every_form_of_an_integer_attribute_reaches_begin_end_and_the_queries(both):
    vertex = """#version 130\nin ivec4 bits; out vec3 tint;
        void main() { gl_Position = gl_Vertex; tint = vec3(bits.xyz & 15) / 15.0 + float(bits.w) / 20.0; }"""
    use_program(both, vertex, FRAGMENT, {3: "bits"})
    names = [name for name in gl.__all__ if name.startswith("glVertexAttribI") and name[-1] in "iv"]
    assert len(names) == 20
    for place, name in enumerate(names):
        values = [place, 9, 100, 3][: int(name[15])]
        values[0] *= 1 if "u" in name[15:] else -1
        both.pair(name, 3, *([values] if name.endswith("v") else values))
        square(both, place / 11 - 0.95, 0.95)
        if "u" in name[15:]:
            assert_same_output(both, "glGetVertexAttribIuiv", 3, GL_CURRENT_VERTEX_ATTRIB, dtype="u4")
        else:
            assert_same_output(both, "glGetVertexAttribIiv", 3, GL_CURRENT_VERTEX_ATTRIB)
    both.assert_same_picture()


@pytest.mark.parametrize(
    ("size", "type", "data"),
    [
        (4, GL_INT_2_10_10_10_REV, noise(9, 4).view("u4")),
        (GL_BGRA, GL_UNSIGNED_INT_2_10_10_10_REV, noise(9, 4).view("u4")),
        (GL_BGRA, GL_UNSIGNED_BYTE, noise(9, 4)),
        (3, GL_HALF_FLOAT, np.array(HUES, "f2").view("u2")),
    ],
)
def test_arrays_may_be_packed_reversed_or_half_floats(both, size, type, data):
    use_program(both, VERTEX, FRAGMENT)
    ring(both)
    buffer(both, GL_ARRAY_BUFFER, data)
    both.glVertexAttribPointer(1, size, type, True, 0, None)
    both.glDrawArrays(GL_TRIANGLE_FAN, 0, 9)
    both.assert_same_picture()


@pytest.mark.parametrize("type", [GL_INT_2_10_10_10_REV, GL_UNSIGNED_INT_2_10_10_10_REV])
@needs_linux("an oracle held to OpenGL 3.3, whose signed values differ from 4.2's")
def test_every_packed_attribute_sets_its_current_value(both, type):
    currents = {"Color": GL_CURRENT_COLOR, "SecondaryColor": GL_CURRENT_SECONDARY_COLOR, "Normal": GL_CURRENT_NORMAL}
    names = [name for name in gl.__all__ if re.fullmatch(r"gl\w+P\duiv?", name)]
    assert len(names) == 38
    for number, name in enumerate(names):
        stem, word = name[2 : name.rindex("P")], int(noise(4, seed=number).view("u4")[0])
        value = np.array([word], "u4") if name.endswith("v") else word
        if stem == "Vertex":
            both.glBegin(GL_POINTS)
            both.pair(name, type, value & 0 | 1 << 30 | number % 2)
            both.glEnd()
        elif stem == "VertexAttrib":
            both.pair(name, 2, type, number % 2, value)
            assert_same_output(both, "glGetVertexAttribfv", 2, GL_CURRENT_VERTEX_ATTRIB, dtype="f4", tolerance=1e-6)
        else:
            both.pair(name, *[GL_TEXTURE0] * (stem == "MultiTexCoord"), type, value)
            current = currents.get(stem, GL_CURRENT_TEXTURE_COORDS)
            assert_same_output(both, "glGetFloatv", current, dtype="f4", tolerance=1e-6)
    both.glColor3f(1, 1, 1)
    both.glScalef(0.1, 0.1, 0.1)
    both.glBegin(GL_TRIANGLES)
    for word in (1, 9, 9 << 10):
        both.glVertexP2ui(type, word)
    both.glEnd()
    both.assert_same_picture(reach=1)


@pytest.mark.parametrize("mode", range(GL_LINES, GL_QUADS))
def test_the_first_vertex_can_give_the_flat_colour(both, mode):
    both.glShadeModel(GL_FLAT)
    both.glLineWidth(3)
    for convention, shift in ((GL_FIRST_VERTEX_CONVENTION, 0), (GL_LAST_VERTEX_CONVENTION, 32)):
        both.glViewport(shift, 0, 32, 64)
        both.glProvokingVertex(convention)
        primitive(both, mode)
    both.assert_same_picture(reach=1)


@pytest.mark.parametrize("mode", range(GL_LINES_ADJACENCY, GL_TRIANGLE_STRIP_ADJACENCY + 1))
def test_neighbours_are_dropped_when_no_geometry_shader_sees_them(both, mode):
    ring(both)
    use_program(both, VERTEX, FRAGMENT)
    both.glDrawArrays(mode, 0, 9)
    both.assert_same_picture(reach=1)


def test_bad_draws_and_arrays_get_mesas_errors(both):
    ring(both)
    assert_same_errors(
        both,
        ("glDrawArraysInstanced", GL_TRIANGLES, 0, 3, -1),
        ("glDrawArraysInstanced", 99, 0, 3, 1),
        ("glDrawElementsInstanced", GL_TRIANGLES, 3, GL_FLOAT, ORDER, 1),
        ("glDrawRangeElementsBaseVertex", GL_TRIANGLES, 5, 0, 3, GL_UNSIGNED_SHORT, ORDER, 0),
        ("glVertexAttribDivisor", 99, 1),
        ("glVertexAttribIPointer", 1, 2, GL_FLOAT, 0, None),
        ("glVertexAttribIPointer", 1, 5, GL_INT, 0, None),
        ("glVertexAttribPointer", 1, GL_BGRA, GL_UNSIGNED_BYTE, False, 0, None),
        ("glVertexAttribPointer", 1, 3, GL_INT_2_10_10_10_REV, False, 0, None),
        ("glVertexAttribI1i", 99, 1),
        ("glColorP3ui", GL_FLOAT, 1),
        ("glProvokingVertex", GL_FLAT),
    )


def test_an_instance_past_the_end_of_its_buffer_is_refused(flagging):
    ring(gl)
    attribute(gl, 2, SHIFTS)
    glVertexAttribDivisor(2, 1)
    use_program(gl, INSTANCED, FRAGMENT)
    glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 5)
    assert glGetError() == GL_INVALID_OPERATION
    assert not flagging.read().any()
