from systems import needs_linux

"""Each line runs under PyOpenGL and under the stand-in, and must give the same type, shape and value."""

IMAGES = """
    def load(data, kind=GL_UNSIGNED_BYTE, side=2):
        glTexImage2D(GL_TEXTURE_2D, 0, 4, side, side, 0, GL_RGBA, kind, data)
        return glGetTexImage(GL_TEXTURE_2D, 0, GL_RGB, GL_UNSIGNED_BYTE)
    glClearColor(1, 0, 1, 1); glClear(GL_COLOR_BUFFER_BIT)
"""


def test_names_come_back_as_from_pyopengl(twins):
    twins.assert_same("""
        glGenTextures(1), glGenTextures(3), glGenTextures(0), glGenTextures(1, None)
        glGenBuffers(1), glGenVertexArrays(2), glGenFramebuffers(1), glGenRenderbuffers(1), glGenQueries(1)
        glGenLists(1), glIsList(1), glIsTexture(1), glIsEnabled(GL_DITHER)
        names = np.zeros(2, "I"); glGenTextures(2, names), names
        names = (GLuint * 2)(); glGenTextures(2, names), names
        name = GLuint(); glGenTextures(1, name); name.value
        glGenTextures(1, ctypes.byref(name)); name.value
        glBindTexture(GL_TEXTURE_2D, name); glDeleteTextures(name); glIsTexture(name)
        glDeleteTextures(1), glDeleteTextures([2, 3]), glDeleteTextures(1, [4]), glDeleteTextures([])
        glDeleteBuffers(1, 1), glDeleteFramebuffers(1, [1]), glDeleteVertexArrays(1, (1,))
    """)


def test_a_list_or_a_number_given_for_output_is_left_alone_and_a_copy_is_returned(twins):
    twins.assert_same("""
        names = [0, 0]; glGenTextures(2, names), names
        glGenTextures(3, (0, 0, 0)), glGenTextures(1, [0]), glGenTextures(1, 0).value
        glGetIntegerv(GL_MATRIX_MODE, 0).value
        glGetFloatv(GL_MODELVIEW_MATRIX, [0] * 16)
        pixel = [9, 9, 9]; glReadPixels(0, 0, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, pixel), pixel
        glReadPixels(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, np.zeros(1))
    """)


def test_queries_have_pyopengls_types_and_shapes(twins):
    twins.assert_same("""
        glGetFloatv(GL_MODELVIEW_MATRIX), glGetDoublev(GL_PROJECTION_MATRIX), glGetIntegerv(GL_VIEWPORT)
        glGetInteger(GL_MATRIX_MODE), glGetBooleanv(GL_DEPTH_TEST), glGetBoolean(GL_COLOR_WRITEMASK)
        glGetFloat(GL_LINE_WIDTH), glGetDouble(GL_CURRENT_COLOR), glGetIntegerv(GL_POLYGON_MODE)
        glGetLightfv(GL_LIGHT0, GL_POSITION), glGetLightfv(GL_LIGHT0, GL_SPOT_CUTOFF)
        glGetMaterialfv(GL_FRONT, GL_SHININESS), glGetClipPlane(GL_CLIP_PLANE0)
        glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER), glGetTexGenfv(GL_S, GL_OBJECT_PLANE)
        glGetVertexAttribiv(1, GL_VERTEX_ATTRIB_ARRAY_SIZE), glGetVertexAttribfv(1, GL_CURRENT_VERTEX_ATTRIB)
        glGenSamplers(1), glGetIntegeri_v(GL_UNIFORM_BUFFER_BINDING, 0)
        matrix = (GLfloat * 16)(); glGetFloatv(GL_MODELVIEW_MATRIX, matrix), matrix
        type(glGetString(GL_VENDOR)).__name__, glGetError()
        gluProject(0, 0, 0), gluUnProject(1, 1, 0.5, model=np.eye(4), proj=np.eye(4), view=[0, 0, 8, 8])
    """)


def test_numbers_and_vectors_come_in_any_form(twins):
    twins.assert_same(
        """
        glColor(255, 0, 0); color()
        glColor(np.array([1, 0, 1])); color()
        glColor3fv(np.matrix([0, 1, 0])); color()
        glColor3fv([[1], [0], [0]]); color()
        glColor3ub(300, -1, 0); color()
        glColor3ubv(b"abc"); color()
        glColor3f(True, fractions.Fraction(1, 2), np.float16(1)); color()
        glLoadMatrixf(np.arange(16).reshape(4, 4).T); glGetFloatv(GL_MODELVIEW_MATRIX)
        glLoadMatrixd(np.arange(32.0)[::2]); glGetFloatv(GL_MODELVIEW_MATRIX)
        glCallLists(b"abc"), glCallLists("abc"), glCallLists(lists=[1, 2]), glCallLists(1)
        glClearDepthf(0.5); glDepthRangef(0, 0.5); glGetFloatv(GL_DEPTH_CLEAR_VALUE), glGetFloatv(GL_DEPTH_RANGE)
        glLineWidth(70); glGetFloatv(GL_LINE_WIDTH)
        glLineWidth(0.1); glGetFloatv(GL_LINE_WIDTH)
        glLineWidth(0)
        """,
        setup="color = lambda: glGetFloatv(GL_CURRENT_COLOR)",
    )


@needs_linux("a PyOpenGL that ignores surplus arguments")
def test_lights_and_materials_take_short_vectors_and_bare_numbers(twins):
    twins.assert_same("""
        glLightfv(GL_LIGHT0, GL_POSITION, [1, 2, 3]); glGetLightfv(GL_LIGHT0, GL_POSITION)[:3]
        glLight(GL_LIGHT0, GL_DIFFUSE, GLfloat_3(1, 0.5, 0)); glGetLightfv(GL_LIGHT0, GL_DIFFUSE)[:3]
        glLightfv(GL_LIGHT0, GL_SPOT_CUTOFF, 30); glGetLightfv(GL_LIGHT0, GL_SPOT_CUTOFF)
        glMaterialfv(GL_FRONT, GL_SHININESS, 50); glGetMaterialfv(GL_FRONT, GL_SHININESS)
        glMaterialfv(GL_FRONT, GL_SHININESS, GLfloat(30)); glGetMaterialfv(GL_FRONT, GL_SHININESS)
        glMaterial(GL_FRONT, GL_SHININESS, 20); glGetMaterialfv(GL_FRONT, GL_SHININESS)
        glMaterial(GL_FRONT, GL_DIFFUSE, (1, 0, 0, 1)); glGetMaterialfv(GL_FRONT, GL_DIFFUSE)
        glMaterial(GL_FRONT, GL_DIFFUSE, 0.5, 0, 0, 1); glGetMaterialfv(GL_FRONT, GL_DIFFUSE)[0]
        glTexParameter(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, parameter=GL_LINEAR)
    """)


def test_images_come_in_any_form(twins):
    twins.assert_same(
        """
        load(np.arange(16).reshape(2, 2, 4))
        load(np.full((2, 2, 4), 200.7))
        load(np.arange(16, dtype="B").reshape(2, 2, 4)[::-1])
        load(np.ones(16, "B"), GL_FLOAT)
        load([(1, 2, 3, 4)] * 4), load([300] * 16)
        load("a" * 16), load(bytearray(range(16))), load(ctypes.c_char_p(b"b" * 16))
        load(memoryview(bytes(range(16))), side=2.0)
        glGetIntegerv(GL_UNPACK_ALIGNMENT), glGetIntegerv(GL_PACK_ALIGNMENT)
        glDrawPixels(2, 2, GL_RGB, GL_UNSIGNED_BYTE, np.full((4, 4, 3), 200)); picture()
        glDrawPixelsf(GL_RGB, np.ones((4, 4, 3))); picture()
        """,
        setup=IMAGES,
    )


def test_pixels_come_back_as_bytes_or_as_an_array_that_starts_with_the_width(twins):
    twins.assert_same(
        """
        glReadPixels(0, 0, 3, 2, GL_RGB, GL_UNSIGNED_BYTE), glReadPixels(0.0, 0.0, 3, 2, GL_RGB, GL_FLOAT)
        glReadPixels(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT), glReadPixelsf(0, 0, 3, 2, GL_DEPTH_COMPONENT)
        glReadPixels(0, 0, 3, 2, GL_RGB, GL_UNSIGNED_BYTE, None, None)
        glReadPixels(0, 0, 3, 2, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8)
        glReadPixelsub(0, 0, 3, 2, GL_RGB), glReadPixelsub(0, 0, 3, 2, GL_RGB, outputType=None)
        out = np.zeros((2, 3, 3), "B"); glReadPixels(0, 0, 3, 2, GL_RGB, GL_UNSIGNED_BYTE, array=out), out
        depth = GLfloat(); glReadPixels(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, depth); depth.value
        load(bytes(16)); glGetTexImagef(GL_TEXTURE_2D, 0, GL_RGB)
        """,
        setup=IMAGES,
    )


def test_vertex_arrays_are_converted_to_the_type_that_the_call_names(twins):
    twins.assert_same(
        """
        glVertexPointer(2, GL_FLOAT, 0, corners), glDrawArrays(GL_QUADS, 0, 4), shown()
        glVertexPointerd(np.array(corners)), glDrawElementsui(GL_QUADS, [[0, 1, 2, 3]]), shown()
        glVertexPointer(2, GL_SHORT, 0, np.array(corners)), glDrawArrays(GL_QUADS, 0, 4), shown()
        glDrawElements(GL_QUADS, 4, GL_UNSIGNED_SHORT, np.arange(4)); shown()
        glDrawElements(GL_QUADS, 4, GL_UNSIGNED_BYTE, bytes(range(4))); shown()
        glDrawRangeElements(GL_QUADS, 0, 3, 4, GL_UNSIGNED_INT, [0, 1, 2, 3]); shown()
        """,
        setup="""
        glEnableClientState(GL_VERTEX_ARRAY)
        corners = [[0, 0], [1, 0], [1, 1], [0, 1]]
        shown = lambda: (picture(), glClear(GL_COLOR_BUFFER_BIT))
        """,
    )


def test_selection_and_feedback_give_records(twins):
    twins.assert_same(
        """
        [(float(hit.near), float(hit.far), [*map(int, hit.names)]) for hit in pick(64)]
        [[*map(int, names)] for near, far, names in pick(64)], int(pick(64)[0]["names"][0])
        len(glSelectBuffer(8, [0] * 8)), isinstance(pick(64), list), pick(64, names=()) == []
        buffer = np.zeros(64, "I"); pick(64, buffer); buffer[[0, 3, 4]]
        glSelectBuffer(4), glRenderMode(GL_RENDER)
        pick(2)
        glFeedbackBuffer(64, GL_3D_COLOR); glRenderMode(GL_FEEDBACK); glPassThrough(2)
        glBegin(GL_POINTS); glVertex2f(0, 0); glEnd(); marker, (token, point) = glRenderMode(newMode=GL_RENDER)
        marker, repr(token), point.vertex, point.color, point.texture
        """,
        setup="""
        def pick(*buffer, names=(7, 8)):
            glSelectBuffer(*buffer); glRenderMode(GL_SELECT); glInitNames()
            for name in names:
                glPushName(name); glRectf(0, 0, 1, 1)
            return glRenderMode(GL_RENDER)
        """,
    )


def test_a_bad_argument_names_the_call(twins):
    calls = {
        "glReadPixels": "glReadPixels(0, 0, float('nan'), 1, GL_RGB, GL_FLOAT)",
        "glDrawPixels": "glDrawPixels(float('inf'), 1, GL_RGB, GL_FLOAT, bytes(12))",
        "glVertexPointer": "glVertexPointer(2, GL_FLOAT, 0, [[1], [2, 3]])",
        "VBO": "vbo.VBO(bytes(4), 'static').bind()",
        "zeros": "arrays.GLfloatArray.zeros([float('nan')])",
        "mapVBO": "vbo.mapVBO(None)",
        "hasExtension": "extensions.hasExtension(None)",
        "compileShader": "from OpenGL.GL import shaders; shaders.compileShader(None, GL_VERTEX_SHADER)",
    }
    for name, (kind, message, *_) in zip(calls, twins.ours.run(*calls.values()), strict=True):
        assert kind in ("TypeError", "ValueError", "OverflowError") and message.startswith(name)
