import io

import numpy as np
import pytest
from PIL import Image
from scenes import *

import immediate
import immediate.gl as gl
from immediate import load_texture

COLORS = noise(3, 5, 4)


def texels(name, level=0):
    """With the top row first."""
    glBindTexture(GL_TEXTURE_2D, name)
    size = [int(glGetTexLevelParameteriv(GL_TEXTURE_2D, level, side)) for side in (GL_TEXTURE_HEIGHT, GL_TEXTURE_WIDTH)]
    data = glGetTexImage(GL_TEXTURE_2D, level, GL_RGBA, GL_UNSIGNED_BYTE)
    return np.frombuffer(data, np.uint8).reshape(*size, 4)[::-1]


def test_a_picture_is_drawn_the_right_way_up(canvas):
    picture = noise(64, 64, 3)
    glBindTexture(GL_TEXTURE_2D, load_texture(picture))
    glEnable(GL_TEXTURE_2D)
    square(gl, -1, 1)
    assert np.allclose(canvas.read()[..., :3], picture, atol=1)


def test_every_kind_of_source_gives_the_same_texels(canvas, tmp_path):
    Image.fromarray(COLORS).save(path := tmp_path / "a.png")
    files = path, str(path), io.BytesIO(path.read_bytes()), Image.fromarray(COLORS)
    for source in (*files, COLORS, COLORS.tolist(), COLORS / 255, COLORS * np.uint16(257), np.asfortranarray(COLORS)):
        assert np.array_equal(texels(load_texture(source)), COLORS)


def test_a_small_drawing_takes_the_mean_from_the_mipmaps(canvas):
    glBindTexture(GL_TEXTURE_2D, load_texture(np.arange(1001 * 700).reshape(700, 1001) % 7 == 0))
    glEnable(GL_TEXTURE_2D)
    square(gl, -0.25, 0.25)
    assert np.allclose(canvas.read()[26:38, 26:38, 0], 255 / 7, atol=12)


@pytest.mark.parametrize("mode", "1 L LA La P PA RGB RGBA RGBa RGBX CMYK YCbCr HSV LAB I F".split())
def test_every_mode_keeps_its_colour(canvas, mode):
    color = (255,) * 3 if mode == "1" else (102,) * 3 if mode in ("L", "LA", "La", "I", "F") else (204, 102, 51)
    image = Image.new("RGB", (3, 2), color).convert({"La": "LA", "RGBa": "RGBA", "PA": "P"}.get(mode, mode))
    assert np.allclose(texels(load_texture(image.convert(mode))), (*color, 255), atol=3)


@pytest.mark.parametrize(("dtype", "grey"), [("<u2", 0x6600), (">u2", 0x6600), ("i4", 0x6600), ("f4", 0.4)])
def test_deep_grey_is_scaled_and_not_clipped(canvas, dtype, grey):
    assert (texels(load_texture(Image.fromarray(np.full((2, 3), grey, dtype)))) == (102, 102, 102, 255)).all()


@pytest.mark.parametrize("mode", ["P", "L", "I;16"])
def test_a_transparent_value_becomes_alpha(canvas, mode):
    image = Image.new(mode, (2, 1))
    image.putpixel((1, 0), 1)
    if mode == "P":
        image.putpalette([9] * 6)
    image.info["transparency"] = 1
    assert texels(load_texture(image))[0, :, 3].tolist() == [255, 0]


@pytest.mark.parametrize(("orientation", "turned"), [(2, COLORS[:, ::-1]), (6, np.rot90(COLORS, -1))])
def test_exif_turns_a_file_or_an_image(canvas, tmp_path, orientation, turned):
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.fromarray(COLORS).save(path := tmp_path / "a.png", exif=exif)
    with Image.open(path) as image:
        for source in (path, image, image):
            assert np.array_equal(texels(load_texture(source)), turned)


def test_a_side_that_is_too_long_is_scaled_down(canvas):
    longest = glGetIntegerv(GL_MAX_TEXTURE_SIZE)
    loaded = texels(load_texture(np.linspace(0, 1, longest + 99)[None].repeat(2, axis=0)))
    assert loaded.shape == (2, longest, 4) and loaded[0, [0, -1], 0].tolist() == [0, 255]


def test_no_state_reaches_the_texture_and_none_is_changed(canvas):
    glBindTexture(GL_TEXTURE_2D, 7)
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 2)
    glPixelStorei(GL_UNPACK_ALIGNMENT, 8)
    glPixelTransferf(GL_RED_BIAS, 0.5)
    glPixelTransferi(GL_MAP_COLOR, 1)
    glMatrixMode(GL_COLOR)
    glScalef(0, 0, 0)
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer := glGenBuffers(1))
    glNewList(1, GL_COMPILE)
    before = canvas._context.state.array.copy()
    name = load_texture(COLORS)
    assert np.array_equal(canvas._context.state.array, before)
    glEndList()
    glCallList(1)
    assert (glGetIntegerv(GL_TEXTURE_BINDING_2D), glGetIntegerv(GL_PIXEL_UNPACK_BUFFER_BINDING)) == (7, buffer)
    glLoadIdentity()
    glPixelTransferf(GL_RED_BIAS, 0)
    glPixelTransferi(GL_MAP_COLOR, 0)
    assert np.array_equal(texels(name), COLORS)


@pytest.mark.parametrize(
    ("source", "error", "words"),
    [
        ("nowhere.png", FileNotFoundError, "cannot read 'nowhere.png'"),
        (__file__, ValueError, ".* is not in a format that Pillow reads"),
        (io.StringIO(), TypeError, "the file is open for text"),
        (None, TypeError, "expected a path"),
        (np.zeros((2, 2, 5)), ValueError, r"expected a \(height, width\)"),
        (np.full((2, 2), 300), ValueError, "int.. values must lie from 0 to 255"),
        (Image.new("RGB", (0, 3)), ValueError, "the image has no pixels"),
    ],
)
def test_a_bad_source_is_named_and_takes_no_name(canvas, source, error, words):
    with pytest.raises(error, match=f"load_texture: {words}"):
        load_texture(source)
    assert glGenTextures(1) == 1


def test_it_needs_a_canvas():
    with pytest.raises(immediate.CanvasError, match="load_texture: no canvas is current"):
        load_texture(COLORS)
