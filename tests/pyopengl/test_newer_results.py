SETUP = r"""
    VERTEX = "#version 330 core\nuniform B { vec4 a; }; out vec4 o; void main() { gl_Position = o = a; }"
    FRAGMENT = "#version 330 core\nin vec4 o; out vec4 r; void main() { r = o; }"
    program = shaders.compileProgram(
        shaders.compileShader(VERTEX, GL_VERTEX_SHADER), shaders.compileShader(FRAGMENT, GL_FRAGMENT_SHADER)
    )
    def strings(*texts):
        return ctypes.cast((ctypes.c_char_p * len(texts))(*texts), ctypes.POINTER(ctypes.POINTER(ctypes.c_char)))
"""


def test_the_queries_of_opengl_3_return_what_pyopengls_do(twins):
    twins.assert_same(
        """
        glGenVertexArrays(1), glGenVertexArrays(2), glGenSamplers(1), glGenSamplers(2), glIsSampler(1)
        glGetSamplerParameteriv(1, GL_TEXTURE_MIN_FILTER), glGetSamplerParameterIiv(1, GL_TEXTURE_BORDER_COLOR)
        glGetUniformBlockIndex(program, 'B'), glGetUniformBlockIndex(program, b'absent')
        glGetActiveUniformBlockName(program, 0, 2), glGetActiveUniformName(program, 0, 2)
        glGetUniformIndices(program, 1, strings(b'a')), glGetUniformIndices(program, 1, strings(b'absent'))
        glGetFragDataLocation(program, 'r'), glGetFragDataIndex(program, 'absent'), glGetProgramInfoLog(program)
        glGetIntegeri_v(GL_UNIFORM_BUFFER_BINDING, 0), glGetBooleani_v(GL_COLOR_WRITEMASK, 0)
        glIsEnabledi(GL_BLEND, 0), glGetVertexAttribIiv(1, GL_VERTEX_ATTRIB_ARRAY_SIZE)
        sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0); glFinish(); glClientWaitSync(sync, 0, 0)
        glGetSynciv(sync, GL_SYNC_STATUS, 1), glIsSync(sync), glDeleteSync(sync)
        glTransformFeedbackVaryings(program, 1, strings(b'o'), GL_INTERLEAVED_ATTRIBS); glLinkProgram(program)
        glGetTransformFeedbackVarying(program, 0, 2)
        glClearBufferfv(GL_DEPTH, 0, 1.0), glDeleteVertexArrays(1, 3), glDeleteSamplers(1, [1])
        """,
        setup=SETUP,
    )
