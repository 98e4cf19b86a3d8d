SETUP = """
    glEnableClientState(GL_VERTEX_ARRAY)
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], "f")
    def shown(draw=lambda: glDrawArrays(GL_QUADS, 0, 4)):
        glClear(GL_COLOR_BUFFER_BIT)
        draw()
        return picture()
"""


def test_a_vbo_stands_for_a_pointer_and_uploads_its_changes_when_bound(twins):
    twins.assert_same(
        """
        v = vbo.VBO(corners); v.bind(); glVertexPointer(2, GL_FLOAT, 0, v); shown()
        len(v), v.size, int(v), v.shape, v.target, v.usage, v.copied
        v[0:2] = np.array([[0, -1], [1, -1]], "f"); shown()
        v.bind(); glVertexPointerf(v); shown()
        v.set_array(np.vstack([corners, corners - 1])); v.bind(); glVertexPointer(2, GL_FLOAT, 0, v + 32); shown()
        i = vbo.VBO(np.arange(4, dtype="I"), "GL_STATIC_DRAW", GL_ELEMENT_ARRAY_BUFFER)
        with i: result = shown(lambda: glDrawElements(GL_QUADS, 4, GL_UNSIGNED_INT, i))
        result, glGetIntegerv(GL_ELEMENT_ARRAY_BUFFER_BINDING)
        name = int(v); v.delete(); glIsBuffer(name)
        """,
        setup=SETUP,
    )


def test_buffers_take_their_size_from_the_data(twins):
    twins.assert_same(
        """
        glBufferData(GL_ARRAY_BUFFER, corners, GL_STATIC_DRAW); glGetBufferSubData(GL_ARRAY_BUFFER, 0, 32)
        glBufferSubData(GL_ARRAY_BUFFER, 4, np.ones(2, "f")); glGetBufferSubData(GL_ARRAY_BUFFER, 0, 32)
        glBufferData(GL_ARRAY_BUFFER, (GLfloat * 6)(), GL_STATIC_DRAW); size()
        glBufferData(GL_ARRAY_BUFFER, size=12, data=None, usage=GL_STATIC_DRAW); size()
        glBufferData(GL_ARRAY_BUFFER, np.zeros(2, [("position", "f", 2)]), GL_STATIC_DRAW); size()
        glBufferData(GL_ARRAY_BUFFER, sys.getsizeof(corners), corners, GL_STATIC_DRAW); size()
        glBufferData(GL_ARRAY_BUFFER, 32, ArrayDatatype.voidDataPointer(corners), GL_STATIC_DRAW); size()
        """,
        setup=SETUP
        + """
    glBindBuffer(GL_ARRAY_BUFFER, glGenBuffers(1))
    size = lambda: glGetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_SIZE)
""",
    )


def test_arrays_are_measured_and_converted(twins):
    twins.assert_same(
        """
        ArrayDatatype.arrayByteCount(corners), ArrayDatatype.arraySize(corners), ArrayDatatype.dimensions(corners)
        ArrayDatatype.arrayToGLType(corners), ArrayDatatype.unitSize(corners), ArrayDatatype.arrayByteCount(b"abc")
        ArrayDatatype.asArray(corners) is corners, ArrayDatatype.dataPointer(corners) == corners.ctypes.data
        arrays.GLfloatArray.asArray([1, 2]), arrays.GLubyteArray.asArray(corners), arrays.GLintArray.zeros((2, 3))
        """,
        setup=SETUP,
    )


def test_the_buffer_of_a_collected_vbo_is_deleted(twins):
    program = "v = vbo.VBO(corners); v.bind(); name = int(v); w = vbo.VBO(corners); int(w); del v; w.bind()"
    assert twins.ours.run(program, "bool(glIsBuffer(name))", setup=SETUP)[1][:2] == ("ran", ("int", 0))
