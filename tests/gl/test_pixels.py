import ctypes

import numpy as np
import pytest
from scenes import *

import immediate.gl as gl

FORMATS = [GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA, GL_RGB, GL_BGR, GL_RGBA, GL_BGRA, GL_LUMINANCE, GL_LUMINANCE_ALPHA]
PLAIN = {GL_UNSIGNED_BYTE: "u1", GL_BYTE: "i1", GL_UNSIGNED_SHORT: "u2", GL_SHORT: "i2", GL_UNSIGNED_INT: "u4"}
PLAIN |= {GL_INT: "i4", GL_FLOAT: "f4"}
PACKED = [
    *((GL_RGB, type, "u1") for type in (GL_UNSIGNED_BYTE_3_3_2, GL_UNSIGNED_BYTE_2_3_3_REV)),
    *((GL_RGB, type, "u2") for type in (GL_UNSIGNED_SHORT_5_6_5, GL_UNSIGNED_SHORT_5_6_5_REV)),
    *((GL_RGBA, type, "u2") for type in (GL_UNSIGNED_SHORT_4_4_4_4, GL_UNSIGNED_SHORT_5_5_5_1)),
    *((GL_BGRA, type, "u2") for type in (GL_UNSIGNED_SHORT_4_4_4_4_REV, GL_UNSIGNED_SHORT_1_5_5_5_REV)),
    *((GL_RGBA, type, "u4") for type in (GL_UNSIGNED_INT_8_8_8_8, GL_UNSIGNED_INT_10_10_10_2)),
    *((GL_BGRA, type, "u4") for type in (GL_UNSIGNED_INT_8_8_8_8_REV, GL_UNSIGNED_INT_2_10_10_10_REV)),
]
LAYOUTS = [*((format, type, dtype) for format in FORMATS for type, dtype in PLAIN.items()), *PACKED]


def test_every_format_and_type_unpacks_as_in_old_opengl(both):
    for format, type, dtype in LAYOUTS:
        data = noise(64).astype("f4") / 255 if dtype == "f4" else noise(256).view(dtype)
        both.glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, format, type, data)
        both.assert_same("glGetTexImage", GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, tolerance=1)


def test_every_format_and_type_packs_as_in_old_opengl(both):
    texture(both, noise(8, 8, 4) // 17 * 17)
    square(both, -1, 1)
    for format, type, dtype in LAYOUTS:
        if format in (GL_LUMINANCE, GL_LUMINANCE_ALPHA) and dtype in ("u4", "i4"):
            continue  # Mesa overflows at full brightness.
        exact = (format, type, dtype) in PACKED
        step = 0 if exact else 1 / 255 if dtype == "f4" else np.iinfo(dtype).max / 127
        both.assert_same("glReadPixels", 4, 4, 24, 12, format, type, tolerance=step)


@pytest.mark.parametrize(
    "store",
    [
        {GL_UNPACK_ROW_LENGTH: 7, GL_UNPACK_SKIP_ROWS: 2, GL_UNPACK_SKIP_PIXELS: 1, GL_UNPACK_ALIGNMENT: 8},
        {GL_UNPACK_SWAP_BYTES: 1},
    ],
)
def test_the_unpack_store_finds_the_image(both, store):
    for name, value in store.items():
        both.glPixelStorei(name, value)
    both.glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 3, 3, 0, GL_RGB, GL_UNSIGNED_SHORT, noise(400).view("u2"))
    both.assert_same("glGetTexImage", GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, tolerance=1)


def test_the_pack_store_places_the_image_and_pixels_outside_the_canvas_stay(canvas):
    glColor4ubv(RED)
    square(gl, -1, 1)
    for name, value in {GL_PACK_ROW_LENGTH: 4, GL_PACK_SKIP_ROWS: 1, GL_PACK_SKIP_PIXELS: 1}.items():
        glPixelStoref(name, value)
    output = (ctypes.c_ubyte * 12)(*[7] * 12)
    glReadPixels(62, -1, 3, 2, GL_RED, GL_UNSIGNED_BYTE, output)
    assert list(output) == [7] * 9 + [255, 255, 7]
    assert glReadPixels(70, 70, 2, 1, GL_RED, GL_UNSIGNED_BYTE) == bytes(2)


def test_too_little_data_is_refused_and_padding_is_explained(canvas):
    with pytest.raises(ValueError, match=r"glTexImage2D.*holds 8 bytes, but 16 are needed"):
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes(8))
    with pytest.raises(ValueError, match=r"glPixelStorei\(GL_UNPACK_ALIGNMENT, 1\)"):
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 3, 3, 0, GL_RGB, GL_UNSIGNED_BYTE, bytes(27))
    with pytest.raises(ValueError, match=r"glReadPixels.*holds 4 bytes"):
        glReadPixels(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, np.zeros(4, np.uint8))


def test_pyopengls_typed_image_forms(both):
    both.glTexImage2Dub(GL_TEXTURE_2D, 0, GL_RGBA, 0, GL_RGBA, noise(4, 2, 4))
    both.glTexSubImage2Df(GL_TEXTURE_2D, 0, 1, 0, GL_RGBA, np.ones((2, 1, 4), "f4"))
    both.assert_same("glGetTexImagef", GL_TEXTURE_2D, 0, GL_RGBA)
    both.assert_same("glReadPixelsub", 0, 0, 3, 2, GL_RGB)
