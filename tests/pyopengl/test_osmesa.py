import ctypes
import threading

import numpy as np
import pytest

import immediate
from immediate.gl import *
from immediate.pyopengl.osmesa import *


@pytest.fixture
def create():
    def create(format=OSMESA_RGBA, share=None, depth=24, stencil=8):
        made.append(OSMesaCreateContextExt(format, depth, stencil, 0, share))
        return made[-1]

    made = []
    yield create
    for context in made:
        OSMesaDestroyContext(context)


def paint_bottom(color=(1, 0.2, 0, 0.6)):
    glColor4fv(color)
    glRectf(-1, -1, 1, 0)


@pytest.mark.parametrize(
    ("format", "expected"),
    [
        (OSMESA_RGBA, [1, 0.2, 0, 0.6]),
        (OSMESA_BGRA, [0, 0.2, 1, 0.6]),
        (OSMESA_ARGB, [0.6, 1, 0.2, 0]),
        (OSMESA_RGB, [1, 0.2, 0]),
        (OSMESA_BGR, [0, 0.2, 1]),
    ],
)
def test_a_flush_fills_the_buffer_in_each_format_and_type(create, format, expected):
    context = create(format)
    for type, dtype, top in (GL_UNSIGNED_BYTE, "u1", 255), (GL_UNSIGNED_SHORT, "u2", 65535), (GL_FLOAT, "f4", 1):
        pixels = np.ones((2, 3, len(expected)), dtype)
        assert OSMesaMakeCurrent(context, pixels, type, 3, 2)
        paint_bottom()
        glFlush()
        assert np.allclose(pixels / top, [[expected] * 3, [[0] * len(expected)] * 3])


def test_565_packs_red_highest(create):
    pixels = (ctypes.c_ushort * 2)()
    assert OSMesaMakeCurrent(create(OSMESA_RGB_565), ctypes.byref(pixels), GL_UNSIGNED_SHORT_5_6_5, 1, 2)
    paint_bottom((1, 1, 0, 1))
    glFinish()
    assert list(pixels) == [0xFFE0, 0]


def test_rows_may_be_longer_and_run_downwards(create):
    context, pixels = create(OSMESA_RGB), np.full((2, 3, 3), 7, np.uint8)
    OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, 2, 2)
    OSMesaPixelStore(OSMESA_ROW_LENGTH, 3)
    OSMesaPixelStore(OSMESA_Y_UP, 0)
    paint_bottom()
    glFinish()
    assert pixels[..., 0].tolist() == [[0, 0, 7], [255, 255, 7]]
    names = OSMESA_WIDTH, OSMESA_FORMAT, OSMESA_TYPE, OSMESA_ROW_LENGTH, OSMESA_Y_UP
    assert [OSMesaGetIntegerv(name) for name in names] == [2, OSMESA_RGB, GL_UNSIGNED_BYTE, 3, 0]
    *described, address = OSMesaGetColorBuffer(context)
    assert (*described, address.value) == (2, 2, OSMESA_RGB, pixels.ctypes.data)


def test_only_the_first_buffer_sets_the_viewport_and_a_new_context_is_not_current(create):
    assert OSMesaGetIntegerv(OSMESA_MAX_WIDTH) >= 1024
    context = create()
    assert not OSMesaGetCurrentContext()
    assert not immediate.current_canvas()
    for side in (2, 4):
        OSMesaMakeCurrent(context, bytearray(64), GL_UNSIGNED_BYTE, side, side)
    create()
    assert OSMesaGetCurrentContext() == context
    assert (glGetIntegerv(GL_VIEWPORT).tolist(), immediate.current_canvas().size) == ([0, 0, 2, 2], (4, 4))


@pytest.mark.parametrize(("depth", "stencil", "dtype", "far"), [(16, 0, "u2", 0xFFFF), (24, 8, "u4", 0x05FFFFFF)])
def test_the_depth_buffer_is_laid_out_as_mesas_and_stays_fresh(create, depth, stencil, dtype, far):
    context = create(depth=depth, stencil=stencil)
    OSMesaMakeCurrent(context, bytearray(8), GL_UNSIGNED_BYTE, 1, 2)
    width, height, size, pointer = OSMesaGetDepthBuffer(context)
    glClearStencil(5)
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    glDepthRange(0, 0)
    paint_bottom()
    glFinish()
    assert np.frombuffer(ctypes.string_at(pointer, width * height * size), dtype).tolist() == [far >> 24 << 24, far]
    assert OSMesaGetDepthBuffer(create(depth=0, stencil=0)) == (0, 0, 0, None)


def test_contexts_share_textures_and_leaving_one_flushes_it(create):
    first, pixels = create(), bytearray(8)
    OSMesaMakeCurrent(first, bytearray(4), GL_UNSIGNED_BYTE, 1, 1)
    glBindTexture(GL_TEXTURE_2D, 1)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_FLOAT, [0, 1, 0, 1])
    second = OSMesaCreateContextAttribs(
        [OSMESA_PROFILE, OSMESA_CORE_PROFILE, OSMESA_CONTEXT_MAJOR_VERSION, 3, 0], first
    )
    OSMesaDestroyContext(first)

    def draw():
        OSMesaMakeCurrent(second, pixels, GL_UNSIGNED_BYTE, 1, 2)
        glEnable(GL_TEXTURE_2D)
        glBindTexture(GL_TEXTURE_2D, 1)
        paint_bottom((1, 1, 1, 1))
        OSMesaMakeCurrent(None, None, GL_UNSIGNED_BYTE, 0, 0)

    thread = threading.Thread(target=draw)
    thread.start()
    thread.join()
    OSMesaDestroyContext(second)
    assert pixels.hex() == "00ff00ff00000000"


def test_what_cannot_be_done_is_refused_with_the_cause(create):
    with pytest.warns(RuntimeWarning, match="OSMesaCreateContextAttribs: .* 1.0 to 3.3"):
        assert not OSMesaCreateContextAttribs([OSMESA_CONTEXT_MAJOR_VERSION, 4, 0], None)
    with pytest.warns(RuntimeWarning, match="OSMesaCreateContext: the format"):
        assert not OSMesaCreateContext(OSMESA_COLOR_INDEX, None)
    with pytest.warns(RuntimeWarning, match="OSMesaMakeCurrent: GL_INT does not fit"):
        assert not OSMesaMakeCurrent(create(), bytearray(16), GL_INT, 1, 1)
    with pytest.raises(ValueError, match="OSMesaMakeCurrent: the data holds 15 bytes, but 16 are needed"):
        OSMesaMakeCurrent(create(), bytearray(15), GL_UNSIGNED_BYTE, 2, 2)
