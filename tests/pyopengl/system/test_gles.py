import pytest

DRAWING = r"""
    make_current(EGL_OPENGL_ES_API, EGL_CONTEXT_CLIENT_VERSION, 3)
    from OpenGL.{module} import *
    from OpenGL.GLES2 import shaders
    print(glGetString(GL_VERSION)[:9], glGetIntegerv(GL_VIEWPORT), glGetFloatv(GL_DEPTH_RANGE), glGetIntegerv(GL_BLEND))
    vertex = shaders.compileShader("attribute vec4 place; void main() {{ gl_Position = place; }}", GL_VERTEX_SHADER)
    fragment = glCreateShader(GL_FRAGMENT_SHADER)
    glShaderSource(fragment, "uniform lowp vec4 color; void main() {{ gl_FragColor = color; }}")
    glCompileShader(fragment)
    print(glGetShaderiv(fragment, GL_COMPILE_STATUS), len(glGetShaderInfoLog(fragment)))
    program = shaders.compileProgram(vertex, fragment)
    glUseProgram(program)
    glUniform4fv(glGetUniformLocation(program, "color"), 1, [0, 1, 0, 1])
    place, corners = glGetAttribLocation(program, "place"), np.array([0, -3, 0, 3, 3, 0], "f")
    glEnableVertexAttribArray(place)
    glClearDepthf(1)
    glClear(GL_COLOR_BUFFER_BIT)
    glVertexAttribPointer(place, 2, GL_FLOAT, False, 0, -corners)
    glDrawArrays(GL_TRIANGLES, 0, 3)
    first, second = glGenBuffers(2)
    glBindBuffer(GL_ARRAY_BUFFER, second)
    glBufferData(GL_ARRAY_BUFFER, corners.nbytes, corners, GL_STATIC_DRAW)
    glVertexAttribPointer(place, 2, GL_FLOAT, False, 0, None)
    glUniform4f(glGetUniformLocation(program, "color"), 0, 0, 1, 1)
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, np.array([0, 1, 2], "H"))
    pixels = bytearray(8)
    glReadPixels(0, 0, 2, 1, GL_RGBA, GL_UNSIGNED_BYTE, (ctypes.c_ubyte * 8).from_buffer(pixels))
    print(pixels.hex(), failure(glEnable, 7).err)
"""


@pytest.mark.parametrize(("module", "vendor"), [("GLES3", "1"), ("GL", "1"), ("GLES2", "0")])
def test_a_program_draws_with_the_drivers_opengl_es(on_egl, module, vendor):
    printed = on_egl(DRAWING.format(module=module), IMMEDIATE_VENDOR=vendor).splitlines()
    assert printed == ["b'OpenGL ES' [0 0 2 1] [0. 1.] 0", "1 0", "00ff00ff0000ffff 1280"]


def test_sizes_and_outputs_may_be_left_out_and_short_data_is_refused(on_egl):
    printed = on_egl("""
        make_current(EGL_OPENGL_ES_API, EGL_CONTEXT_CLIENT_VERSION, 3)
        from OpenGL import GL
        from OpenGL.GLES3 import *
        from OpenGL.arrays import vbo
        vbo.VBO(np.zeros(3, "f")).bind()
        assert glGetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_SIZE) == 12
        glBufferData(GL_ARRAY_BUFFER, np.zeros(5, "f"), GL_STATIC_DRAW)
        assert glGetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_SIZE) == 20
        texture = glGenTextures(1)
        glBindTexture(GL_TEXTURE_2D, texture)
        GL.glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 1, 1)
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, [1, 2, 3, 4])
        glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1))
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0)
        for read in (glReadPixels, GL.glReadPixels):
            assert read(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE).hex() == "01020304"
        glDeleteTextures([texture])
        assert not glIsTexture(texture) and GL.glInvalidateFramebuffer and not GL.glTextureView
        assert isinstance(failure(glBufferData, GL_ARRAY_BUFFER, 99, b"few", GL_STATIC_DRAW), ValueError)
        print(failure(glUniform4fv, 0, 2, [0] * 4))
        with warnings.catch_warnings(record=True) as caught:
            GL.glBegin(GL_POINTS)
        print(caught[0].message)
    """)
    assert printed.splitlines() == [
        "glUniform4fv: value: the data holds 16 bytes, but 32 are needed",
        "glBegin: the current context is an OpenGL ES context, which lacks this function; the call is ignored",
    ]
