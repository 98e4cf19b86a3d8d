import numpy as np
import pytest
from scenes import *

import immediate.gl as gl

BASES = [GL_ALPHA, GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_INTENSITY, GL_RGB, GL_RGBA]
RGBA = (GL_RGBA, GL_UNSIGNED_BYTE)


@pytest.mark.parametrize("internal", [*BASES, 1, 2, 3, 4, GL_RGB8])
@pytest.mark.parametrize("function", [GL_REPLACE, GL_MODULATE, GL_BLEND, GL_ADD, GL_DECAL])
def test_each_texture_function_on_each_format(both, function, internal):
    texture(both, internal=internal)
    both.glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, function)
    both.glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, (0.1, 0.9, 0.4, 0.2))
    both.glColor4f(0.7, 0.4, 0.9, 0.6)
    square(both)
    both.assert_same_picture()


@pytest.mark.parametrize("filter", [GL_NEAREST, GL_LINEAR])
@pytest.mark.parametrize("wrap", [GL_REPEAT, GL_CLAMP, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER, GL_MIRRORED_REPEAT])
def test_wrapping_and_filtering(both, wrap, filter):
    texture(both, filter=filter, internal=GL_RGB)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wrap)
    both.glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wrap)
    both.glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, (1, 0, 0.5, 0.2))
    square(both, start=-1, end=2)
    both.assert_same_picture()


@pytest.mark.parametrize("levels", [1, 6, 7])
def test_a_mipmapped_texture_shows_only_when_it_is_complete(both, levels):
    both.glEnable(GL_TEXTURE_2D)
    for level in range(levels):
        size = 64 >> level
        both.glTexImage2D(GL_TEXTURE_2D, level, GL_RGB, size, size, 0, GL_RGB, GL_FLOAT, np.tile(HUES[level], size**2))
    square(both, start=0, end=2)
    both.assert_same_picture()
    assert (at(both.canvas) == WHITE) == (levels < 7)


def test_mipmaps_are_generated_on_request(canvas):
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, True)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, *RGBA, np.zeros((2, 2, 4), np.uint8))
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 1, *RGBA, np.full((1, 2, 4), 200, np.uint8))
    glEnable(GL_TEXTURE_2D)
    square(gl, end=100)
    assert at(canvas) == (100,) * 4


@pytest.mark.parametrize(
    "change",
    [
        lambda: texture(gl, [[GREEN]]),
        lambda: glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, *RGBA, bytes(GREEN)),
        lambda: glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 1),
        lambda: glDeleteTextures([1]),
        lambda: glBindTexture(GL_TEXTURE_2D, 2),
    ],
)
def test_changing_a_texture_leaves_pending_draws_with_the_old_one(canvas, change):
    glBindTexture(GL_TEXTURE_2D, 1)
    texture(gl, [[RED]])
    square(gl, -1, 0)
    change()
    square(gl, 0, 1)
    assert at(canvas, -0.5, -0.5) == RED
    assert at(canvas, 0.5, 0.5) in (GREEN, WHITE)


def test_repeating_a_parameter_does_not_flush(canvas):
    texture(gl)
    square(gl)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    assert canvas.stats.flushes == 0


def test_names_are_the_programs_own(canvas):
    glBindTexture(GL_TEXTURE_2D, 2)
    first, more = glGenTextures(1), glGenTextures(2)
    assert (first, type(first), more.tolist()) == (1, np.uint32, [3, 4])
    assert [glIsTexture(name) for name in range(4)] == [0, 0, 1, 0]
    glDeleteTextures(1, [2])
    assert (glIsTexture(2), glGetIntegerv(GL_TEXTURE_BINDING_2D)) == (0, 0)


def test_all_eight_units_apply_in_order_with_their_own_matrices(both):
    for unit in range(8):
        both.glActiveTexture(GL_TEXTURE0 + unit)
        both.glBindTexture(GL_TEXTURE_2D, unit + 1)
        texture(both, noise(4, 4, 4, seed=unit) // (4 if unit % 2 else 1) | (0 if unit % 2 else 160))
        both.glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD if unit % 2 else GL_MODULATE)
        both.glMatrixMode(GL_TEXTURE)
        both.glTranslatef(unit / 4, 0, 0)
    both.glBegin(GL_QUADS)
    for x, y in ((0, 0), (1, 0), (1, 1), (0, 1)):
        for unit in range(8):
            both.glMultiTexCoord2f(GL_TEXTURE0 + unit, x * (1 + unit % 3), y)
        both.glVertex2f(1.5 * x - 0.75, 1.5 * y - 0.75)
    both.glEnd()
    both.assert_same_picture()


@pytest.mark.parametrize("mode", [GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_SPHERE_MAP, GL_REFLECTION_MAP, GL_NORMAL_MAP])
def test_generated_coordinates(both, mode):
    camera(both)
    texture(both, filter=GL_LINEAR)
    for coordinate, switch in ((GL_S, GL_TEXTURE_GEN_S), (GL_T, GL_TEXTURE_GEN_T)):
        both.glTexGeni(coordinate, GL_TEXTURE_GEN_MODE, mode)
        both.glEnable(switch)
    both.glTexGenfv(GL_S, GL_OBJECT_PLANE, (0.4, 0.2, 0.1, 0.3))
    both.glTexGendv(GL_T, GL_EYE_PLANE, (0.1, 0.5, 0.3, 0.2))
    both.glRotatef(40, 0, 0, 1)
    ball(both)
    both.assert_same("glGetTexGenfv", GL_T, GL_EYE_PLANE)
    both.assert_same_picture()


def test_the_framebuffer_can_be_copied_into_a_texture(both):
    primitive(both, GL_POLYGON)
    texture(both)
    both.glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 8, 8, 24, 24, 0)
    both.glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 2, 3, 40, 40, 8, 8)
    both.glColor3f(1, 1, 1)
    square(both)
    both.assert_same_picture()


@pytest.mark.parametrize("internal", BASES)
def test_an_image_reads_back_by_its_base_format(both, internal):
    texture(both, noise(2, 4, 4), internal)
    both.assert_same("glGetTexImage", GL_TEXTURE_2D, 0, *RGBA)
    for name in (GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_INTERNAL_FORMAT, GL_TEXTURE_ALPHA_SIZE):
        both.assert_same("glGetTexLevelParameteriv", GL_TEXTURE_2D, 0, name)


def test_a_proxy_says_whether_an_image_would_fit(canvas):
    for size, expected in ((256, 256), (1 << 20, 0)):
        glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA, size, size, 0, *RGBA, None)
        assert glGetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH) == expected


def test_anisotropic_filtering_keeps_a_squeezed_texture_sharp(both):
    texture(both, noise(64, 64, 4), filter=GL_LINEAR)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR)
    both.glGenerateMipmap(GL_TEXTURE_2D)
    both.glScalef(1, 0.2, 1)
    square(gl)
    plain = glReadPixels(0, 0, 64, 64, *RGBA)
    both.glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, 1000)
    both.assert_same("glGetTexParameterfv", GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT)
    both.assert_same("glGetFloatv", GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT)
    square(both)
    both.assert_same_picture()
    assert glReadPixels(0, 0, 64, 64, *RGBA) != plain
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, 0.5)
    assert glGetError() == GL_INVALID_VALUE


@pytest.mark.parametrize("kind", ["S3TC_DXT1", "ALPHA_S3TC_DXT1", "ALPHA_S3TC_DXT3", "ALPHA_S3TC_DXT5"])
def test_compressed_srgb_blocks_are_decoded_as_in_mesa(both, kind):
    format, blocks = globals()[f"GL_COMPRESSED_SRGB_{kind}_EXT"], noise(32 if kind.endswith("1") else 64).tobytes()
    texture(both)
    both.glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, 8, 8, 0, blocks)
    assert glGetCompressedTexImage(GL_TEXTURE_2D, 0).tobytes() == blocks
    square(both)
    both.assert_same_picture()


@pytest.mark.parametrize(
    "stem", "RED RG RGB RGBA ALPHA LUMINANCE8 INTENSITY16 LUMINANCE_ALPHA LUMINANCE16_ALPHA16".split()
)
def test_a_signed_format_keeps_negative_values_as_in_mesa(both, stem):
    texture(both)
    pixels = noise(4, 4, 4).astype("f4") / 128 - 1
    both.glTexImage2D(GL_TEXTURE_2D, 0, globals()[f"GL_{stem}_SNORM"], 4, 4, 0, GL_RGBA, GL_FLOAT, pixels)
    both.assert_same("glGetTexImage", GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, tolerance=0.01)
    square(both)
    both.assert_same_picture()
