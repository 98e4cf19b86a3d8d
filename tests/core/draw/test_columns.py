import pytest

import immediate

# Transform feedback gives back the very floats that the arrays became.
PROGRAM = """
    import hashlib, numpy as np, immediate
    from immediate.gl import *

    TYPES = [GL_BYTE, GL_UNSIGNED_BYTE, GL_SHORT, GL_UNSIGNED_SHORT, GL_INT, GL_UNSIGNED_INT, GL_HALF_FLOAT, GL_FLOAT]
    TYPES += [GL_DOUBLE]
    PACKED = [GL_INT_2_10_10_10_REV, GL_UNSIGNED_INT_2_10_10_10_REV]
    forms = [(kind, size, normalized) for kind in TYPES for size in (1, 2, 3, 4) for normalized in (False, True)]
    forms += [(kind, 4, normalized) for kind in PACKED for normalized in (False, True)]
    forms += [(kind, GL_BGRA, True) for kind in (GL_UNSIGNED_BYTE, *PACKED)]
    with immediate.headless(4, 4):
        shader, program = glCreateShader(GL_VERTEX_SHADER), glCreateProgram()
        glShaderSource(shader, "attribute vec4 a; varying vec4 b; void main() { b = a; gl_Position = vec4(0); }")
        glCompileShader(shader)
        glAttachShader(program, shader)
        glBindAttribLocation(program, 0, "a")
        glTransformFeedbackVaryings(program, 1, ["b"], GL_INTERLEAVED_ATTRIBS)
        glLinkProgram(program)
        glUseProgram(program)
        glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, glGenBuffers(1))
        glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, 16 * 32, None, GL_STREAM_READ)
        glEnableVertexAttribArray(0)
        memory = np.random.default_rng(1).integers(0, 256, 40 * 16, np.uint8)
        for kind, size, normalized in forms:
            for stride in (0, 40):
                glVertexAttribPointer(0, size, kind, normalized, stride, memory.tobytes())
                glBeginTransformFeedback(GL_POINTS)
                glDrawArrays(GL_POINTS, 0, 16)
                glDrawElements(GL_POINTS, 16, GL_UNSIGNED_BYTE, bytes(range(15, -1, -1)))
                glEndTransformFeedback()
                floats = np.frombuffer(glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 16 * 32), np.float32)
                assert floats.any()
                print(kind, size, normalized, stride, hashlib.md5(np.nan_to_num(floats).tobytes()).hexdigest())
"""


@pytest.mark.skipif(not immediate.COMPILED, reason="the hot path is interpreted")
def test_the_kernels_and_their_numpy_twin_read_every_type_alike(python):
    compiled, interpreted = (python(PROGRAM, IMMEDIATE_INTERPRETED=setting).splitlines() for setting in "01")
    assert len(compiled) == 2 * (9 * 8 + 4 + 3)
    assert compiled == interpreted
