import numpy as np
import pytest
from systems import needs_glu_1_3

import immediate
from immediate.gl import *
from immediate.glu import *

TYPES = {
    GL_UNSIGNED_BYTE: "u1",
    GL_BYTE: "i1",
    GL_UNSIGNED_SHORT: "u2",
    GL_SHORT: "i2",
    GL_UNSIGNED_INT: "u4",
    GL_INT: "i4",
    GL_FLOAT: "f4",
}
PACKED = [
    (GL_RGB, GL_UNSIGNED_BYTE_3_3_2, "u1", 3),
    (GL_RGB, GL_UNSIGNED_SHORT_5_6_5_REV, "u2", 31),
    (GL_BGRA, GL_UNSIGNED_SHORT_4_4_4_4, "u2", 15),
    (GL_RGBA, GL_UNSIGNED_INT_8_8_8_8_REV, "u4", 255),
]


def noise(dtype, *shape):
    """Return random texels with zeros behind them: libGLU reads past the end of an image that it enlarges."""
    values = np.random.default_rng(1).random(shape)
    image = np.zeros((3, *shape), dtype)[0]
    image[...] = values if dtype == "f4" else values * np.iinfo(dtype).max
    return image


def built(size, format, type, data, chosen=(), store=()):
    """Return the call's result, the levels that it loaded, and the pixel store after it."""
    target = (GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_3D)[len(size) - 1]
    glBindTexture(target, glGenTextures(1))
    for name, value in store:
        glPixelStorei(name, value)
    build = globals()[f"gluBuild{len(size)}DMipmap{'Levels' if chosen else 's'}"]
    result = build(target, GL_RGBA16, *size, format, type, *chosen, data)
    after, levels = [int(glGetIntegerv(name)) for name, _ in store], {}
    for level in range(8):
        names = (GL_TEXTURE_DEPTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_WIDTH)
        shape = [int(glGetTexLevelParameteriv(target, level, name)) for name in names]
        if shape[2]:
            levels[level] = np.zeros((*shape, 4), "f4")
            glGetTexImage(target, level, GL_RGBA, GL_FLOAT, levels[level])
    return result, levels, after


def assert_same_levels(both, *arguments, tolerance=1.01 / 255):
    (result, ours, store), (expected, theirs, their_store) = both.run(built, *arguments)
    assert (result, list(ours), store) == (expected, list(theirs), their_store)
    assert ours and result == 0
    for level in theirs:
        np.testing.assert_allclose(ours[level], theirs[level], atol=tolerance, err_msg=f"level {level}")


@pytest.mark.parametrize(
    "size", [(16,), (11,), (13,), (16, 4), (2, 8), (1, 1), (23, 11), (12, 6), (11, 25), (8, 7)], ids=str
)
@pytest.mark.parametrize("type", TYPES)
def test_sizes_and_texels_are_libglus(both, size, type):
    assert_same_levels(both, size, GL_RGBA, type, noise(TYPES[type], *size, 4))


@pytest.mark.parametrize("size", [(8, 4, 2), (4, 4, 4), (5, 7, 3)], ids=str)
@pytest.mark.parametrize("type", [GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_FLOAT])
@needs_glu_1_3
def test_volumes_are_libglus(both, size, type):
    assert_same_levels(both, size, GL_RGBA, type, noise(TYPES[type], *size, 4))


def test_halving_bytes_rounds_exactly_as_libglu_does(both):
    assert_same_levels(both, (64, 8), GL_RGBA, GL_UNSIGNED_BYTE, noise("u1", 64, 8, 4), tolerance=0)


@pytest.mark.parametrize("format", [GL_RGB, GL_BGR, GL_BGRA, GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_ALPHA, GL_GREEN])
@pytest.mark.parametrize("size", [(8, 8), (7, 10)], ids=str)
def test_each_format_is_read_with_padded_rows(both, size, format):
    assert_same_levels(both, size, format, GL_UNSIGNED_BYTE, noise("u1", 400).tobytes())


@pytest.mark.parametrize(("format", "type", "dtype", "steps"), PACKED)
@pytest.mark.parametrize("size", [(8, 1), (8, 4), (12, 11)], ids=str)
def test_packed_types_are_filtered_field_by_field(both, size, format, type, dtype, steps):
    """libGLU rounds a mean that lies halfway between two steps either way, and that adds up over the levels."""
    assert_same_levels(both, size, format, type, noise(dtype, *size), tolerance=2.01 / steps)


@pytest.mark.parametrize("size", [(7,), (11, 6)], ids=str)
def test_the_pixel_store_is_obeyed_and_kept(both, size):
    store = [(GL_UNPACK_ROW_LENGTH, 15), (GL_UNPACK_SKIP_PIXELS, 2), (GL_UNPACK_SKIP_ROWS, 3), (GL_UNPACK_ALIGNMENT, 8)]
    assert_same_levels(both, size, GL_RGB, GL_UNSIGNED_BYTE, noise("u1", 1000), (), store)


def assert_equal_levels(one, other, count):
    assert len(one) == len(other) == count
    for level in one:
        np.testing.assert_allclose(one[level], other[level], atol=1.01 / 255)


def test_swapped_bytes_and_long_rows_give_the_same_levels(canvas):
    """libGLU loses its place when it halves an image that is narrower than its rows."""
    image = noise("u2", 8, 11, 4)
    plain = built((8, 8), GL_RGBA, GL_UNSIGNED_SHORT, image[:, :8])[1]
    store = [(GL_UNPACK_SWAP_BYTES, 1), (GL_UNPACK_ROW_LENGTH, 11)]
    assert_equal_levels(plain, built((8, 8), GL_RGBA, GL_UNSIGNED_SHORT, image.byteswap(), (), store)[1], 4)


def test_a_row_of_packed_pixels_gives_the_levels_of_its_bytes(canvas):
    """libGLU scrambles all but the first."""
    row = noise("u1", 8, 4)
    packed = built((8,), GL_RGBA, GL_UNSIGNED_INT_8_8_8_8_REV, row.view("<u4"))[1]
    assert_equal_levels(packed, built((8,), GL_RGBA, GL_UNSIGNED_BYTE, row)[1], 4)


def test_a_bitmap_of_indexes_goes_through_the_pixel_maps(both):
    both.glPixelMapfv(GL_PIXEL_MAP_I_TO_G, 2, np.array([0.25, 1], "f4"))
    assert_same_levels(both, (16, 4), GL_COLOR_INDEX, GL_BITMAP, noise("u1", 16))


@pytest.mark.parametrize(("size", "chosen"), [((16,), (0, 1, 3)), ((16, 4), (1, 2, 4)), ((4, 4, 4), (2, 2, 3))])
@needs_glu_1_3
def test_only_the_chosen_levels_are_loaded(both, size, chosen):
    assert_same_levels(both, size, GL_RGBA, GL_UNSIGNED_BYTE, noise("u1", *size, 4), chosen)


def test_the_last_row_is_kept_when_only_the_width_changes(canvas):
    """libGLU makes it black."""
    levels = built((5, 4), GL_RGBA, GL_UNSIGNED_BYTE, np.full((4, 5, 4), 51, "u1"))[1]
    assert [np.unique(np.rint(level * 255)).tolist() for level in levels.values()] == [[51]] * 3


def test_an_image_past_the_limit_is_halved_until_it_fits(canvas):
    limit = int(glGetInteger(GL_MAX_TEXTURE_SIZE))
    levels = built((2 * limit, 4), GL_LUMINANCE, GL_UNSIGNED_BYTE, bytes(8 * limit))[1]
    assert levels[0].shape == (1, 2, limit, 4)


@pytest.mark.parametrize(
    "call",
    [
        ((0, 4), GL_RGBA, GL_UNSIGNED_BYTE, ()),
        ((4, 4), GL_RGBA8, GL_UNSIGNED_BYTE, ()),
        ((4, 4), GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, ()),
        ((4,), GL_RGBA, GL_DOUBLE, ()),
        ((4, 4), GL_RGBA, GL_UNSIGNED_SHORT_5_6_5, ()),
        ((2, 2, 2), GL_COLOR_INDEX, GL_BITMAP, ()),
        ((4, 4), GL_RGBA, GL_UNSIGNED_BYTE, (1, 0, 2)),
        ((4, 4), GL_RGBA, GL_UNSIGNED_BYTE, (0, 2, 1)),
        ((4, 4), GL_RGBA, GL_UNSIGNED_BYTE, (0, 0, 3)),
        ((5, 5), GL_RGBA, GL_UNSIGNED_BYTE, (0, 0, 1)),
    ],
)
@needs_glu_1_3
def test_a_faulty_call_returns_libglus_code_and_loads_nothing(both, call):
    ours, theirs = both.run(built, *call[:3], bytes(256), call[3])
    assert ours == theirs and ours[0] >= GLU_INVALID_ENUM


def test_a_list_keeps_the_levels_and_a_pixel_buffer_is_passed_by(canvas):
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 2)
    glNewList(1, GL_COMPILE)
    gluBuild2DMipmaps(GL_TEXTURE_2D, 3, 2, 2, GL_RGB, GL_UNSIGNED_BYTE, bytes([10, 20, 30, 10, 20, 30, 0, 0] * 2))
    glEndList()
    assert (
        glGetInteger(GL_PIXEL_UNPACK_BUFFER_BINDING),
        glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH),
    ) == (2, 0)
    glCallList(1)
    assert glGetTexImage(GL_TEXTURE_2D, 1, GL_RGB, GL_UNSIGNED_BYTE) == bytes([10, 20, 30])


def test_after_an_exception_the_pixel_store_is_as_it_was(canvas):
    with pytest.raises(ValueError, match=r"gluBuild2DMipmaps: the data holds 10 bytes"):
        gluBuild2DMipmaps(GL_TEXTURE_2D, 4, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, bytes(10))
    with pytest.raises(immediate.GLError):
        gluBuild2DMipmaps(GL_TEXTURE_2D, 99, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, bytes(64))
    assert glGetInteger(GL_UNPACK_ALIGNMENT) == 4


def scaled(format, size, type, data, new_size, new_type, output, store=()):
    for name, value in store:
        glPixelStorei(name, value)
    output = output.copy()
    return gluScaleImage(format, *size, type, data, *new_size, new_type, output), output


@pytest.mark.parametrize("new_size", [(4, 3), (8, 6), (19, 13), (3, 17), (1, 1)], ids=str)
@pytest.mark.parametrize(
    ("type", "new_type"), [*zip(TYPES, TYPES, strict=True), (GL_FLOAT, GL_UNSIGNED_BYTE), (GL_BYTE, GL_INT)]
)
def test_scaled_images_are_libglus(both, new_size, type, new_type):
    output = np.zeros((*new_size, 4), TYPES[new_type])
    ours, theirs = both.run(scaled, GL_RGBA, (8, 6), type, noise(TYPES[type], 6, 8, 4), new_size, new_type, output)
    assert ours[0] == theirs[0] == 0
    np.testing.assert_allclose(
        ours[1].astype(float), theirs[1], atol=max(theirs[1].max() / 10_000, output.itemsize == 1)
    )


@pytest.mark.parametrize(
    ("format", "type", "dtype"),
    [(GL_RGB, GL_UNSIGNED_BYTE, "u1"), (GL_STENCIL_INDEX, GL_BITMAP, "u1"), (GL_COLOR_INDEX, GL_SHORT, "i2")]
    + [packed[:3] for packed in PACKED],
)
def test_scaling_moves_pixels_by_both_pixel_stores(both, format, type, dtype):
    store = [(GL_UNPACK_ROW_LENGTH, 9), (GL_UNPACK_SKIP_ROWS, 1), (GL_PACK_SKIP_PIXELS, 3), (GL_PACK_ROW_LENGTH, 13)]
    ours, theirs = both.run(scaled, format, (5, 4), type, noise(dtype, 300), (5, 4), type, np.ones(300, dtype), store)
    assert ours[1].tolist() == theirs[1].tolist() != [1] * 300


@pytest.mark.parametrize(
    ("size", "type", "code"),
    [
        ((0, 4), 0, 0),
        ((-1, 4), GL_BYTE, GLU_INVALID_VALUE),
        ((4, 4), 0, GLU_INVALID_ENUM),
        ((4, 4), GL_UNSIGNED_BYTE_3_3_2, GLU_INVALID_OPERATION),
    ],
)
@needs_glu_1_3
def test_scaling_returns_libglus_codes(both, size, type, code):
    ours, theirs = both.run(scaled, GL_RGBA, (4, 4), GL_BYTE, bytes(64), size, type, np.ones(64, "u1"))
    assert ours[0] == theirs[0] == code and ours[1].all()


@pytest.mark.parametrize(("output", "cause"), [(None, "no memory"), (bytes(4), "read-only"), (bytearray(4), "4 bytes")])
def test_scaling_checks_the_output_before_any_work(canvas, output, cause):
    with pytest.raises((TypeError, ValueError), match=f"gluScaleImage: .*{cause}"):
        gluScaleImage(GL_RGBA, 1, 1, GL_BYTE, bytes(4), 2**14, 2**14, GL_BYTE, output)
