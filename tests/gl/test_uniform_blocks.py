import ctypes

import numpy as np
import pytest
from modern_scenes import *
from scenes import *

import immediate.gl as gl

BLOCKS = """layout(std140) uniform Lights { vec4 shade; layout(row_major) mat3 turn; float steps[2]; };
    layout(std140) uniform Scene { vec4 added; } scene; uniform uint plain;"""
COLOR = "shade + scene.added + vec4(turn[1] * steps[1], plain)"


def test_a_block_shows_its_buffer_as_it_was_at_each_draw(both):
    program = shade(both, BLOCKS, COLOR)
    for name, binding in (("Lights", 3), ("Scene", 30)):
        ours, theirs = both.pair("glGetUniformBlockIndex", program, name)
        both.oracle.call("glUniformBlockBinding", program, theirs, binding)
        glUniformBlockBinding(program, ours, binding)
    name = buffer(both, GL_UNIFORM_BUFFER, noise(512).astype("f4") / 600)
    both.glBindBufferBase(GL_UNIFORM_BUFFER, 3, name)
    both.glBindBufferRange(GL_UNIFORM_BUFFER, 30, name, 256, 16)
    square(both, -0.9, 0.3)
    settle_mesa(both)
    both.glBufferSubData(GL_UNIFORM_BUFFER, 0, 16, np.array([0.6, 0, 0, 1], "f4"))
    square(both, -0.5, 0.5)
    old_square(both, -0.1, 0.6)
    both.glBindBufferRange(GL_UNIFORM_BUFFER, 30, name, 512, 16)
    square(both, 0.2, 0.9)
    settle_mesa(both)
    both.glCopyBufferSubData(GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER, 1024, 0, 96)
    square(both, 0.6, 0.8)
    assert both.canvas.stats.flushes == 0
    both.assert_same_picture()
    for field in (GL_UNIFORM_BUFFER_BINDING, GL_UNIFORM_BUFFER_START, GL_UNIFORM_BUFFER_SIZE):
        assert_same_output(both, "glGetIntegeri_v", field, 30)
        assert_same_output(both, "glGetInteger64i_v", field, 3, dtype="i8")


def describe_blocks(program):
    """Leave out the indices, which need not agree."""
    found, block = {}, glGetUniformBlockIndex(program, "Lights")
    for name in (
        *(GL_UNIFORM_BLOCK_BINDING, GL_UNIFORM_BLOCK_DATA_SIZE, GL_UNIFORM_BLOCK_NAME_LENGTH),
        *(GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS, GL_UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER),
        GL_UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER,
    ):
        glGetActiveUniformBlockiv(program, block, name, value := np.zeros(1, "i4"))
        found[int(name)] = value.tolist()
    text, length = ctypes.create_string_buffer(64), ctypes.c_int()
    glGetActiveUniformBlockName(program, block, 64, length, text)
    found["block"] = text.value, length.value, glGetUniformBlockIndex(program, "Absent")
    names = (ctypes.c_char_p * 5)(b"shade", b"turn", b"steps", b"Scene.added", b"plain")
    indices = np.zeros(5, "u4")
    glGetUniformIndices(program, 5, ctypes.cast(names, ctypes.POINTER(ctypes.POINTER(ctypes.c_char))), indices)
    for name in range(GL_UNIFORM_TYPE, GL_UNIFORM_IS_ROW_MAJOR + 1):
        glGetActiveUniformsiv(program, 5, indices, name, values := np.zeros(5, "i4"))
        found[int(name)] = (values == block if name == GL_UNIFORM_BLOCK_INDEX else values).tolist()
    glGetActiveUniformName(program, indices[2], 64, length, text)
    glGetActiveUniformBlockiv(program, block, GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES, members := np.zeros(3, "i4"))
    return found, text.value, sorted(members) == sorted(indices[:3]), glGetUniformLocation(program, "shade")


def test_blocks_and_their_members_are_described_as_mesa_does(both):
    program = shade(both, BLOCKS, COLOR)
    ours, theirs = both.run(describe_blocks, program)
    assert ours == theirs
    for name in (GL_ACTIVE_UNIFORM_BLOCKS, GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH, GL_ACTIVE_UNIFORMS):
        assert_same_output(both, "glGetProgramiv", program, name)


def test_a_block_with_no_buffer_reads_zeros(canvas):
    shade(gl, BLOCKS, f"{COLOR} + vec4(0, 1, 0, 1)")
    square(gl)
    assert at(canvas) == GREEN


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_unsigned_uniforms_hold_all_32_bits(both, size):
    kind = f"uvec{size}" if size > 1 else "uint"
    program = shade(both, f"uniform {kind} one, many[2];", "uint(one) >> 24, uint(many[1]), 0, 255) / vec4(255")
    both.set_uniform(program, "one", f"glUniform{size}ui", *[0xF0000001, 2, 3, 4][:size])
    both.set_uniform(program, "many", f"glUniform{size}uiv", 2, np.arange(2 * size, dtype="u4") * 50)
    square(both)
    both.assert_same_picture()
    assert np.ravel(glGetUniformuiv(program, glGetUniformLocation(program, "one")))[0] == 0xF0000001


@pytest.mark.parametrize("form", [int, np.int64, ctypes.c_void_p, ctypes.c_ssize_t])
def test_the_offset_and_size_of_a_range_may_need_more_than_32_bits(canvas, form):
    glBindBufferRange(GL_UNIFORM_BUFFER, 1, 1, form(1 << 40), form((1 << 33) + 16))
    for field, expected in ((GL_UNIFORM_BUFFER_START, 1 << 40), (GL_UNIFORM_BUFFER_SIZE, (1 << 33) + 16)):
        glGetInteger64i_v(field, 1, found := np.zeros(1, "i8"))
        assert found[0] == expected


def test_bad_bindings_get_mesas_errors(both):
    program, name = shade(both, BLOCKS, COLOR), buffer(both, GL_UNIFORM_BUFFER, np.zeros(64, "u1"))
    assert_same_errors(
        both,
        ("glUniformBlockBinding", program, 2, 0),
        ("glUniformBlockBinding", program, 0, 9999),
        ("glBindBufferBase", GL_ARRAY_BUFFER, 0, name),
        ("glBindBufferBase", GL_UNIFORM_BUFFER, 9999, name),
        ("glBindBufferRange", GL_UNIFORM_BUFFER, 0, name, 3, 16),
        ("glBindBufferRange", GL_UNIFORM_BUFFER, 0, name, 0, 0),
        ("glGetActiveUniformBlockiv", program, 7, GL_UNIFORM_BLOCK_BINDING, np.zeros(4, "i4")),
        ("glGetIntegeri_v", GL_UNIFORM_BUFFER_BINDING, 9999, np.zeros(4, "i4")),
        ("glCopyBufferSubData", GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER, 0, 8, 16),
        ("glCopyBufferSubData", GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER, 0, 60, 16),
        ("glCopyBufferSubData", GL_COPY_READ_BUFFER, GL_UNIFORM_BUFFER, 0, 0, 4),
    )
