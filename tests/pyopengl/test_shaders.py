SETUP = """
    VERTEX = "attribute vec3 p; uniform mat4 m; uniform vec3 c; void main() { gl_Position = m * vec4(p + c, 1); }"
    FRAGMENT = "void main() { gl_FragColor = vec4(1); }"
    def caught(function, *arguments):
        try:
            function(*arguments)
        except RuntimeError as error:
            return type(error).__name__, len(error.args), error.args[0].split(" (")[0]
"""


def test_shaders_are_built_and_queried_as_in_pyopengl(twins):
    twins.assert_same(
        """
        v = shaders.compileShader(VERTEX, GL_VERTEX_SHADER); f = shaders.compileShader([FRAGMENT], GL_FRAGMENT_SHADER)
        v, f, glGetShaderiv(v, GL_COMPILE_STATUS), glGetShaderInfoLog(v), glGetShaderSource(f)
        p = shaders.compileProgram(v, f); p, type(p).__name__, p.validated
        glGetProgramiv(p, GL_LINK_STATUS), glGetProgramInfoLog(p), glGetAttachedShaders(p)
        glGetActiveAttrib(p, 0), sorted(glGetActiveUniform(p, index) for index in range(2))
        glGetAttribLocation(p, b"q"), glGetUniformLocation(program=p, name="q")
        with p: inside = glGetIntegerv(GL_CURRENT_PROGRAM)
        inside, glGetIntegerv(GL_CURRENT_PROGRAM)
        glUseProgram(p); m = glGetUniformLocation(p, "m"); out = np.zeros(16, "f")
        glUniformMatrix4fv(m, 1, True, np.arange(16).reshape(4, 4)); glGetUniformfv(p, m, out); out
        glUniformMatrix4fv(m, 1, False, glm.value_ptr(kept := glm.mat4(2))); glGetUniformfv(p, m, out); out
        glUniform1f(m, 1)
        caught(shaders.compileShader, "nonsense", GL_VERTEX_SHADER)
        """,
        setup=SETUP,
    )


def test_a_failed_link_is_caught_under_either_name(twins):
    program = """
        try:
            shaders.compileProgram(shaders.compileShader("void f(); void main() { f(); }", GL_VERTEX_SHADER))
        except shaders.ShaderLinkError as error:
            result = isinstance(error, shaders.ShaderValidationError), str(error)[:12]
        result
    """
    assert twins.ours.run(program)[0][1] == ("tuple", [("int", 1), ("str", "Link failure")])


def test_assembly_programs_are_loaded_and_queried_as_in_pyopengl(twins):
    twins.assert_same(
        """
        glInitVertexProgramARB(), glInitFragmentProgramARB(), glInitGpuProgramParametersEXT()
        name = glGenProgramsARB(1); glBindProgramARB(target, name); glIsProgramARB(name), glGenProgramsARB(2).shape
        glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, len(text), text)
        glGetProgramivARB(target, GL_PROGRAM_LENGTH_ARB), glGetIntegerv(GL_PROGRAM_ERROR_POSITION_ARB)
        glProgramEnvParameters4fvEXT(target, 1, 2, np.arange(8, dtype="f")); glGetProgramEnvParameterfvARB(target, 2)
        glProgramLocalParameter4dvARB(target, 0, (1, 2, 3, 4)); glGetProgramLocalParameterdvARB(target, 0)
        glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, 3, text)
        glDeleteProgramsARB(1, [name]); glIsProgramARB(name)
        """,
        setup="""
        from OpenGL.GL.ARB.vertex_program import *
        from OpenGL.GL.ARB.fragment_program import *
        from OpenGL.GL.EXT.gpu_program_parameters import *
        target, text = GL_FRAGMENT_PROGRAM_ARB, b"!!ARBfp1.0 MOV result.color, 1; END"
        """,
    )
