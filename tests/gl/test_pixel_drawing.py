import ctypes

import numpy as np
import pytest
from scenes import *

import immediate
import immediate.gl as gl

GLYPH = bytes([0xFF, 0x81, 0xBD, 0xA5, 0x01, 0x03, 0x07, 0x0F])
RASTER = (
    GL_CURRENT_RASTER_POSITION,
    GL_CURRENT_RASTER_COLOR,
    GL_CURRENT_RASTER_TEXTURE_COORDS,
    GL_CURRENT_RASTER_DISTANCE,
)


@pytest.mark.parametrize("switch", [GL_BLEND, GL_LIGHTING, GL_TEXTURE_GEN_S])
def test_the_raster_position_passes_the_vertex_stage(both, switch):
    camera(both)
    both.glEnable(switch)
    both.glEnable(GL_LIGHT0)
    both.glColor4f(0.2, 0.9, 0.4, 0.5)
    both.glTexCoord2f(0.3, 0.6)
    both.glRasterPos3f(0.3, -0.2, 0.5)
    for name in RASTER:
        both.assert_same("glGetFloatv", name, tolerance=1e-4)


def test_a_clipped_raster_position_draws_nothing_and_stays_put(canvas):
    glClipPlane(GL_CLIP_PLANE0, (1, 0, 0, 0))
    glEnable(GL_CLIP_PLANE0)
    for place in ((1.5, 0), (-0.5, 0)):
        glRasterPos(place)
        glBitmap(8, 2, 0, 0, 9, 0, GLYPH)
        glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bytes(RED))
        assert not glGetBooleanv(GL_CURRENT_RASTER_POSITION_VALID)
    assert not canvas.read().any()


def test_bitmaps_take_the_raster_colour_and_move_it(both):
    both.glPixelStorei(GL_UNPACK_ALIGNMENT, 1)
    both.glColor3f(1, 0.5, 0)
    both.glRasterPos2f(-0.7, 0.1)
    both.glColor3f(0, 0, 1)
    for _ in range(4):
        both.glBitmap(8, 8, 1.5, 2, 9.25, -3, GLYPH)
    both.glPixelStorei(GL_UNPACK_LSB_FIRST, 1)
    both.glPixelStorei(GL_UNPACK_SKIP_PIXELS, 3)
    both.glBitmap(5, 8, 0, 0, 0, 0, GLYPH)
    both.assert_same_picture()
    both.assert_same("glGetFloatv", GL_CURRENT_RASTER_POSITION, tolerance=1e-4)
    both.assert_same("glGetFloatv", GL_CURRENT_COLOR)


def test_a_page_of_text_in_many_colours_is_one_draw_call(canvas):
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1)
    for letter in range(4):
        glNewList(ord("a") + letter, GL_COMPILE)
        glBitmap(8, 8, 0, 0, 8, 0, GLYPH[letter:] + GLYPH[:letter])
        glEndList()
    for row in range(200):
        glColor3f(1, row / 200, 0)
        glRasterPos2f(-1, row / 100 - 1)
        glCallLists(b"abcdabcd")
    assert canvas.read().any()
    assert (canvas.stats.draw_calls, canvas.stats.flushes) == (1, 1)


def test_a_bitmap_larger_than_the_palette_is_drawn_whole():
    canvas, bits = immediate.headless(2304, 2048), noise(2048, 2304 // 8)
    glWindowPos2i(0, 0)
    glBitmap(2304, 2048, 0, 0, 0, 0, bits)
    assert (canvas.read()[::-1, :, 0] == 255 * np.unpackbits(bits, axis=1)).all()


def test_images_are_not_polygons_and_ignore_the_viewport(canvas):
    glViewport(0, 0, 4, 4)
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    glCullFace(GL_FRONT_AND_BACK)
    glEnable(GL_CULL_FACE)
    glWindowPos2i(30, 30)
    glDrawPixels(4, 4, GL_RGBA, GL_UNSIGNED_BYTE, bytes(RED) * 16)
    assert (canvas.read()[30:34, 30:34] == RED).all()


def test_images_are_textured_and_fogged_by_the_raster_position(canvas):
    texture(gl, [[RED, (255, 255, 0, 255)]])
    glEnable(GL_FOG)
    glFogi(GL_FOG_MODE, GL_LINEAR)
    glTexCoord2f(0.75, 0)
    glRasterPos3f(0, 0, 0.5)
    glTexCoord2f(0.25, 0)
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bytes(WHITE))
    assert canvas.read()[31, 32].tolist() == pytest.approx([128, 128, 0, 255], abs=1)


@pytest.mark.parametrize("zoom", [(1, 1), (3, 2), (-2, 3), (2, -1)])
def test_pixels_are_zoomed_scaled_and_biased(both, zoom):
    both.glPixelZoom(*zoom)
    both.glPixelTransferf(GL_RED_SCALE, 0.5)
    both.glPixelTransferf(GL_BLUE_BIAS, 0.25)
    both.glWindowPos2i(30, 25)
    both.glDrawPixels(8, 8, GL_RGBA, GL_UNSIGNED_BYTE, noise(8, 8, 4))
    both.glCopyPixels(24, 24, 10, 6, GL_COLOR)
    both.glPixelTransferf(GL_RED_SCALE, 1)
    both.glPixelTransferf(GL_BLUE_BIAS, 0)
    both.assert_same_picture()


def test_colours_are_mapped_to_the_nearest_entry(canvas):
    glPixelMapfv(GL_PIXEL_MAP_R_TO_R, 3, [1, 0.2, 0.6])
    glPixelTransferi(GL_MAP_COLOR, 1)
    glDrawPixels(4, 1, GL_LUMINANCE, GL_UNSIGNED_BYTE, bytes([60, 70, 190, 200]))
    assert canvas.read()[63, :4].tolist() == [[red, 0, 0, 0] for red in (255, 51, 51, 153)]


def test_colour_indexes_are_shifted_and_looked_up(canvas):
    glPixelMapusv(GL_PIXEL_MAP_I_TO_G, 4, [0, 0, 0, 65535])
    glPixelTransferi(GL_INDEX_SHIFT, 1)
    glPixelTransferi(GL_INDEX_OFFSET, 1)
    glDrawPixels(2, 1, GL_COLOR_INDEX, GL_BITMAP, bytes([0x40]))
    assert canvas.read()[63, :2, 1].tolist() == [0, 255]
    assert glGetPixelMapfv(GL_PIXEL_MAP_I_TO_G).tolist() == [0, 0, 0, 1]


def test_a_list_unpacks_when_compiled_and_transfers_when_called(canvas):
    glNewList(1, GL_COMPILE)
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bytes(WHITE))
    glEndList()
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 9)
    glPixelTransferf(GL_GREEN_SCALE, 0)
    glCallList(1)
    assert canvas.read()[63, 0].tolist() == [255, 0, 255, 255]


def test_depths_are_drawn_through_the_depth_test(canvas):
    glClearDepth(0.5)
    glClear(GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    glDrawPixels(2, 1, GL_DEPTH_COMPONENT, GL_FLOAT, [0.25, 0.75])
    assert glReadPixels(0, 0, 2, 1, GL_DEPTH_COMPONENT, GL_FLOAT).ravel() == pytest.approx([0.25, 0.5], abs=1e-6)
    assert canvas.read()[63, :2, 0].tolist() == [255, 0]


def test_stencil_values_are_drawn_and_copied_within_the_write_mask(canvas):
    values = noise(4, 4)
    glClearStencil(0xFF)
    glClear(GL_STENCIL_BUFFER_BIT)
    glStencilMask(0x7E)
    glDrawPixels(4, 4, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, values)
    glWindowPos2i(9, 9)
    glCopyPixels(0, 0, 4, 4, GL_STENCIL)
    assert glReadPixels(9, 9, 4, 4, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE) == (values | 0x81).tobytes()
    assert not canvas.read().any()


def test_packed_depth_and_stencil_go_in_and_come_out(canvas):
    values = np.array([0x80000012, 0x200000FE], "u4")
    glDrawPixels(2, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, values)
    read = glReadPixels(0, 0, 2, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8).ravel()
    assert (read & 0xFF).tolist() == [0x12, 0xFE]
    assert (read >> 8).tolist() == pytest.approx((values >> 8).tolist(), abs=2)


def test_pixel_buffers_stand_in_for_memory(canvas):
    glClearColor(0, 0, 1, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 1)
    glBufferData(GL_PIXEL_PACK_BUFFER, 8, None, GL_STREAM_READ)
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, ctypes.c_void_p(4))
    assert glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, 8).tobytes() == bytes(NOTHING + BLUE)
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0)
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 1)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, None)
    assert glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE) == bytes(NOTHING + BLUE)
    with pytest.raises(immediate.GLError, match="buffer 1 holds 8 bytes, but 12 are needed"):
        glDrawPixels(2, 1, GL_RGBA, GL_UNSIGNED_BYTE, ctypes.c_void_p(4))
