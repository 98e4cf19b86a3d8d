"""Memory that is short, freed or changing, numbers that fit no type, and exceptions in the middle of a primitive."""

import ctypes
import gc
import math

import numpy as np
import pytest
from scenes import *

import immediate
import immediate.gl as gl

TRIANGLE = (-1, -1, 3, -1, -1, 3)
SIGNALLING_NANS = np.full(16, 0x7FA00000, np.uint32).view(np.float32)
# Each call, and the bytes that it needs.
READERS = {
    "glTexImage2D": (lambda data: glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_BYTE, data), 64),
    "glTexImage3D": (lambda data: glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA, 2, 2, 2, 0, GL_RGBA, GL_BYTE, data), 32),
    "glTexSubImage2D": (lambda data: glTexSubImage2D(GL_TEXTURE_2D, 0, 1, 1, 2, 2, GL_RGB, GL_BYTE, data), 14),
    "glCompressedTexImage2D": (
        lambda data: glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 0, 8, data),
        8,
    ),
    "glDrawPixels": (lambda data: glDrawPixels(2, 2, GL_RGBA, GL_FLOAT, data), 64),
    "glBitmap": (lambda data: glBitmap(9, 3, 0, 0, 0, 0, data), 10),
    "glPolygonStipple": (glPolygonStipple, 128),
    "glPixelMapfv": (lambda data: glPixelMapfv(GL_PIXEL_MAP_R_TO_R, 3, data), 12),
    "glLoadMatrixd": (glLoadMatrixd, 128),
    "glMultMatrixf": (glMultMatrixf, 64),
    "glColor4fv": (glColor4fv, 16),
    "glVertex3sv": (glVertex3sv, 6),
    "glClipPlane": (lambda data: glClipPlane(GL_CLIP_PLANE0, data), 32),
    "glMap1f": (lambda data: glMap1f(GL_MAP1_VERTEX_3, 0, 1, 4, 2, data), 28),
    "glReadPixels": (lambda data: glReadPixels(0, 0, 2, 2, GL_RGB, GL_BYTE, data), 14),
    "glGetTexImage": (lambda data: glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_BYTE, data), 64),
    "glGetFloatv": (lambda data: glGetFloatv(GL_MODELVIEW_MATRIX, data), 64),
    "glSelectBuffer": (lambda data: glSelectBuffer(4, data), 16),
}


def test_a_buffer_must_hold_every_byte_that_the_call_needs_and_no_more(canvas):
    square(gl, 0)
    for name, (call, size) in READERS.items():
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_BYTE, None)
        with pytest.raises(ValueError, match=f"^{name}.* holds {size - 1} bytes, but {size} are needed"):
            call(bytearray(size - 1))
        call(bytearray(size))
    assert at(canvas, 0.5, 0.5) == WHITE


def point_at(data):
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(2, GL_FLOAT, 0, data)


def by_element():
    glBegin(GL_TRIANGLES)
    try:
        for index in range(3):
            glArrayElement(index)
    finally:
        glEnd()


DRAWS = [
    lambda: glDrawArrays(GL_TRIANGLES, 0, 3),
    lambda: glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, np.arange(3, dtype=np.uint32)),
    by_element,
]


@pytest.mark.parametrize("make", [lambda: np.array(TRIANGLE, "f4"), lambda: (ctypes.c_float * 6)(*TRIANGLE)])
def test_an_array_outlives_the_programs_last_reference(canvas, make):
    point_at(make())
    gc.collect()
    for other in [make() for _ in range(50)]:  # One would take its place.
        other[:] = [0] * 6
    glDrawArrays(GL_TRIANGLES, 0, 3)
    assert at(canvas) == WHITE


@pytest.mark.parametrize("draw", DRAWS)
@pytest.mark.parametrize("rows", [0, 2, 1 << 23])  # The last is too large to grow where it is.
def test_an_array_that_is_resized_is_not_read_until_its_pointer_is_set_again(canvas, draw, rows):
    array = np.zeros((300, 2), np.float32)  # A small one may come from numpy's cache, with room after it.
    point_at(array[:])
    draw()
    array.resize((rows, 2), refcheck=False)
    with pytest.raises(ValueError, match="resized since its pointer was set"):
        draw()
    array.resize((3, 2), refcheck=False)
    array.flat = TRIANGLE
    point_at(array)
    draw()
    assert at(canvas) == WHITE


@pytest.mark.parametrize("draw", DRAWS)
def test_a_ctypes_array_that_is_resized_is_not_read(canvas, draw):
    point_at(array := (ctypes.c_float * 6)())
    draw()
    ctypes.resize(array, 1 << 23)
    with pytest.raises(ValueError, match="resized since its pointer was set"):
        draw()


def test_a_bytearray_cannot_be_resized_while_it_is_pointed_at(canvas):
    point_at(array := bytearray(24))
    with pytest.raises(BufferError):
        array.clear()
    point_at(None)
    array.clear()


def test_a_selection_buffer_that_is_resized_has_no_room(flagging):
    buffer = glSelectBuffer(64)
    glRenderMode(GL_SELECT)
    buffer.resize(1, refcheck=False)
    glPushName(1)
    square(gl)
    assert (glRenderMode(GL_RENDER), buffer.tolist()) == (-1, [0])


@pytest.mark.parametrize(
    "end",
    [
        lambda: glUnmapBuffer(GL_ARRAY_BUFFER),
        lambda: glDeleteBuffers([1]),
        lambda: glBufferData(GL_ARRAY_BUFFER, 4, None, GL_STATIC_DRAW),
    ],
)
def test_the_last_mapping_stays_the_programs_own_after_it_ends(canvas, end):
    glBindBuffer(GL_ARRAY_BUFFER, 1)
    glBufferData(GL_ARRAY_BUFFER, b"\1" * 512, GL_STATIC_DRAW)
    address = glMapBuffer(GL_ARRAY_BUFFER, GL_READ_WRITE)
    end()
    gc.collect()
    others = [np.zeros(512, np.uint8) for _ in range(50)]
    assert ctypes.string_at(address, 512) == b"\1" * 512
    ctypes.memset(address, 2, 512)
    assert not np.any(others)


@pytest.mark.parametrize("number", [1 << 62, -1])
@pytest.mark.parametrize("table_of", [lambda n: np.array([n], np.intp), lambda n: (ctypes.c_ssize_t * 1)(n)])
def test_integers_pass_for_addresses_only_if_memory_is_there(canvas, table_of, number):
    point_at(TRIANGLE)
    with pytest.raises(ValueError, match="not the address of any data"):
        glMultiDrawElements(GL_TRIANGLES, [3], GL_UNSIGNED_BYTE, table_of(number), 1)
    with pytest.raises(ValueError, match="not the address of any data"):
        glShaderSource(glCreateShader(GL_VERTEX_SHADER), 1, table_of(number))
    indices = np.arange(3, dtype=np.uint8)
    glMultiDrawElements(GL_TRIANGLES, [3], GL_UNSIGNED_BYTE, table_of(indices.ctypes.data), 1)
    assert at(canvas) == WHITE


@pytest.mark.parametrize("table", [b"\xff" * 8, np.array([1e9]), (ctypes.c_char * 8)(*b"no index"), 1 << 30])
def test_only_pointers_pass_for_a_table_of_addresses(canvas, table):
    point_at(TRIANGLE)
    with pytest.raises(TypeError, match="array of pointers"):
        glMultiDrawElements(GL_TRIANGLES, [3], GL_UNSIGNED_BYTE, table, 1)
    indices = (ctypes.c_ubyte * 3)(0, 1, 2)
    glMultiDrawElements(GL_TRIANGLES, [3], GL_UNSIGNED_BYTE, (ctypes.c_void_p * 1)(ctypes.addressof(indices)), 1)
    assert at(canvas) == WHITE


def self_emptying(*rest):
    class Half:
        def __float__(self):
            numbers.clear()
            return 0.5

    numbers = [Half(), *rest]
    return numbers


def test_a_vector_is_read_as_it_was_given_even_if_reading_changes_it(canvas):
    glVertexAttrib4fv(1, self_emptying(1, 0, 1))
    glMaterialfv(GL_FRONT, GL_DIFFUSE, self_emptying(1, 0, 1))
    glColor4fv(self_emptying(1, 0, 1))
    found = glGetVertexAttribfv(1, GL_CURRENT_VERTEX_ATTRIB), glGetMaterialfv(GL_FRONT, GL_DIFFUSE)
    assert np.array([*found, glGetFloatv(GL_CURRENT_COLOR)]).tolist() == [[0.5, 1, 0, 1]] * 3


@pytest.mark.skipif(np.__version__.startswith("1."), reason="numpy 1 itself crashes on such a list")
def test_an_array_that_reading_changes_is_refused(canvas):
    with pytest.raises(ValueError, match=r"^glVertexPointerf.*: expected numbers, in rows of equal length"):
        glVertexPointerf([self_emptying(1, 0), [0, 0, 0]])


@pytest.mark.parametrize(
    ("matrix", "kind"),
    [([2] * 15 + [10**400], OverflowError), (np.ones(16, "f4,f4"), TypeError), ([[1], 2], ValueError)],
)
def test_a_vector_that_cannot_be_converted_is_refused_before_a_list_stores_it(canvas, matrix, kind):
    glNewList(1, GL_COMPILE)
    with pytest.raises(kind, match=r"^glLoadMatrixd"):
        glLoadMatrixd(matrix)
    square(gl)
    glEndList()
    glCallList(1)
    assert at(canvas) == WHITE


def test_a_value_that_does_not_fit_its_type_converts_with_no_warning(canvas):
    glEnableClientState(GL_FOG_COORD_ARRAY)
    for type, data in ((GL_DOUBLE, np.array([1e300])), (GL_FLOAT, [1e300])):
        glFogCoordPointer(type, 0, data)
        glArrayElement(0)
        assert glGetFloatv(GL_CURRENT_FOG_COORD) == math.inf
    glLineWidth(1e30)
    assert glGetFloatv(GL_LINE_WIDTH, np.zeros(1, np.float16)) == math.inf
    glPixelMapfv(GL_PIXEL_MAP_I_TO_I, 1, [1e30])
    assert glGetPixelMapuiv(GL_PIXEL_MAP_I_TO_I) == 2**32 - 1
    glEnable(GL_DEPTH_TEST)
    for format in (GL_DEPTH_COMPONENT, GL_COLOR_INDEX, GL_STENCIL_INDEX):
        glDrawPixels(1, 1, format, GL_FLOAT, SIGNALLING_NANS)
    assert glReadPixels(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT) == 0


@pytest.mark.parametrize("value", [math.nan, -math.inf])
def test_a_count_that_is_no_number_is_an_invalid_value(flagging, value):
    for call in (
        lambda: glPixelStoref(GL_PACK_SKIP_ROWS, value),
        lambda: glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, value),
    ):
        call()
        assert glGetError() == GL_INVALID_VALUE


def test_a_base_level_far_past_the_last_leaves_the_texture_incomplete(canvas):
    glEnable(GL_TEXTURE_2D)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, None)
    for level, color in ((2**30, WHITE), (0, RED)):
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, level)
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes(RED))
        square(gl)
        assert (at(canvas), glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL)) == (color, level)


def test_a_border_that_has_no_integer_does_not_lose_the_batch(canvas):
    square(gl, 0)
    glEnable(GL_TEXTURE_2D)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32I, 1, 1, 0, GL_RGBA_INTEGER, GL_INT, None)
    glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, [math.nan, math.inf, 0, 0])
    square(gl, high=0)
    assert at(canvas, 0.5, 0.5) == WHITE


def interrupted():
    glColor4ubv(RED)
    glRectf(-1, -1, 0, 1)
    glColor4ubv(GREEN)
    glBegin(GL_TRIANGLES)
    for corner in ((0, -1), (1, -1), (1, 0), (0, 0), (1, 1), ("x", 1)):
        glVertex2f(*map(float, corner))
    glEnd()


def test_after_an_exception_inside_a_primitive_the_canvas_shows_what_was_drawn_and_draws_on(canvas):
    with pytest.raises(ValueError, match="could not convert"):
        interrupted()
    assert (at(canvas, -0.5), at(canvas, 0.9, -0.9), at(canvas, 0.1, 0.9)) == (RED, GREEN, NOTHING)
    glEnd()
    glColor4ubv(BLUE)
    square(gl, 0, 1)
    assert (at(canvas, -0.5), at(canvas, 0.9, -0.9), at(canvas, 0.1, 0.9)) == (RED, GREEN, BLUE)


def test_an_exception_inside_a_primitive_closes_its_canvas_and_leaves_others_alone(canvas):
    with pytest.raises(ValueError, match="could not convert"), immediate.headless(8, 8) as inner:
        interrupted()
    square(gl)
    assert inner.closed and at(canvas) == WHITE


def test_a_cached_function_names_itself_when_an_argument_cannot_be_compared(canvas):
    @immediate.cached
    def shape(data):
        square(gl)

    endless = []
    endless.append(endless)
    for data in (memoryview(bytearray(4)), endless):
        with pytest.raises(TypeError, match=r"^shape: a cached function must be able to compare"):
            shape(data)
