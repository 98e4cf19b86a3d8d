import numpy as np
import pytest
from modern_scenes import assert_same_errors, assert_same_output, buffer, draw_into
from scenes import *

import immediate.gl as gl

VERTEX = "attribute vec2 place; void main() { gl_Position = vec4(place, 0, 1); gl_FrontColor = gl_Color; }"


@pytest.mark.parametrize("copies", [1, 200], ids=["in the batch", "bound"])
@pytest.mark.parametrize("normalized", [False, True])
def test_a_fixed_point_array_has_sixteen_bits_of_fraction(both, copies, normalized):
    use_program(both, VERTEX, attributes={0: "place"})
    buffer(both, GL_ARRAY_BUFFER, (np.array(RING * copies) * 65536).astype("i4"))
    both.glVertexAttribPointer(0, 2, GL_FIXED, normalized, 0, None)
    both.glEnableVertexAttribArray(0)
    both.glDrawArrays(GL_TRIANGLES, 0, 9 * copies)
    both.assert_same_picture()


def test_depths_can_be_given_as_floats(both):
    both.glClearDepthf(0.25)
    both.glDepthRangef(-1, 0.5)
    both.assert_same("glGetFloatv", GL_DEPTH_CLEAR_VALUE)
    both.assert_same("glGetFloatv", GL_DEPTH_RANGE)


def test_the_limits_in_vectors_are_a_quarter_of_those_in_components(canvas):
    assert 4 * glGetIntegerv(GL_MAX_VERTEX_UNIFORM_VECTORS) == glGetIntegerv(GL_MAX_VERTEX_UNIFORM_COMPONENTS)
    assert 4 * glGetIntegerv(GL_MAX_FRAGMENT_UNIFORM_VECTORS) == glGetIntegerv(GL_MAX_FRAGMENT_UNIFORM_COMPONENTS)
    assert 4 * glGetIntegerv(GL_MAX_VARYING_VECTORS) == glGetIntegerv(GL_MAX_VARYING_FLOATS)


@pytest.mark.parametrize("name", ["VertexUniform", "FragmentUniform", "Varying"])
def test_a_shader_sees_the_same_limits_in_vectors(canvas, name):
    limit = glGetIntegerv(getattr(gl, f"GL_MAX_{name.replace('Uniform', '_uniform').upper()}_VECTORS"))
    main = f"void main() {{ gl_FragColor = vec4(gl_Max{name}Vectors == {limit}); }}"
    use_program(gl, fragment=f"#version 100\nprecision mediump float;\n{main}")
    glRectf(-1, -1, 1, 1)
    assert at(canvas) == WHITE


def test_there_is_a_compiler_and_no_binary_format(both):
    both.glReleaseShaderCompiler()
    for name in (GL_SHADER_COMPILER, GL_NUM_SHADER_BINARY_FORMATS):
        assert_same_output(both, "glGetIntegerv", name)
    assert len(glGetIntegerv(GL_SHADER_BINARY_FORMATS)) == 0
    glShaderBinary(1, [glCreateShader(GL_VERTEX_SHADER)], 1, b"code", 4)
    assert glGetError() == GL_INVALID_ENUM


def test_every_precision_has_32_bits(both):
    for kind, expected in ((GL_LOW_FLOAT, [127, 127, 23]), (GL_HIGH_INT, [31, 30, 0])):
        assert np.hstack(glGetShaderPrecisionFormat(GL_FRAGMENT_SHADER, kind)).tolist() == expected
    outputs = np.zeros(2, "i4"), np.zeros(1, "i4")
    assert_same_errors(
        both,
        ("glGetShaderPrecisionFormat", GL_GEOMETRY_SHADER, GL_LOW_INT, *outputs),
        ("glGetShaderPrecisionFormat", GL_VERTEX_SHADER, GL_FLOAT, *outputs),
    )


@pytest.mark.parametrize(
    ("format", "best"),
    [
        (GL_RGB565, (GL_RGBA, GL_UNSIGNED_BYTE)),
        (GL_RGBA16F, (GL_RGBA, GL_FLOAT)),
        (GL_RGBA8I, (GL_RGBA_INTEGER, GL_INT)),
    ],
)
def test_the_best_way_to_read_follows_the_read_buffer(flagging, format, best):
    draw_into(gl, format)
    assert tuple(map(glGetIntegerv, (GL_IMPLEMENTATION_COLOR_READ_FORMAT, GL_IMPLEMENTATION_COLOR_READ_TYPE))) == best
    glReadPixels(0, 0, 1, 1, *best)
    assert glGetError() == GL_NO_ERROR
    glReadBuffer(GL_NONE)
    glGetIntegerv(GL_IMPLEMENTATION_COLOR_READ_TYPE)
    assert glGetError() == GL_INVALID_OPERATION
