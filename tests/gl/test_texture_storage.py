import numpy as np
import pytest
from modern_scenes import assert_same_errors, assert_same_output
from scenes import *

SIDES = (GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_DEPTH)


def fill(gl, level, side):
    pixels = noise(side, side, 4, seed=level)
    gl.glTexSubImage2D(GL_TEXTURE_2D, level, 0, 0, side, side, GL_RGBA, GL_UNSIGNED_BYTE, pixels)


@pytest.mark.parametrize(
    ("target", "face", "levels", "size"),
    [
        (GL_TEXTURE_1D, GL_TEXTURE_1D, 3, [9]),
        (GL_TEXTURE_2D, GL_TEXTURE_2D, 4, [9, 2]),
        (GL_TEXTURE_RECTANGLE, GL_TEXTURE_RECTANGLE, 1, [9, 2]),
        (GL_TEXTURE_1D_ARRAY, GL_TEXTURE_1D_ARRAY, 3, [4, 9]),
        (GL_TEXTURE_CUBE_MAP, GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 2, [8, 8]),
        (GL_TEXTURE_3D, GL_TEXTURE_3D, 4, [2, 4, 9]),
        (GL_TEXTURE_2D_ARRAY, GL_TEXTURE_2D_ARRAY, 2, [2, 4, 9]),
    ],
)
def test_the_levels_have_the_sizes_of_mipmaps(both, target, face, levels, size):
    both.glBindTexture(target, 1)
    assert glGetTexParameteriv(target, GL_TEXTURE_IMMUTABLE_FORMAT) == GL_FALSE
    both.pair(f"glTexStorage{len(size)}D", target, levels, GL_LUMINANCE8, *size)
    assert glGetTexParameteriv(target, GL_TEXTURE_IMMUTABLE_FORMAT) == GL_TRUE
    for level in range(levels + (levels > 1)):
        for name in SIDES:
            assert_same_output(both, "glGetTexLevelParameteriv", face, level, name)


@pytest.mark.parametrize("format", [GL_RGBA8, GL_INTENSITY16, GL_RGBA16F, GL_COMPRESSED_RED_RGTC1])
@pytest.mark.parametrize(("base", "top"), [(0, 1000), (7, 1000), (1, 0)])
def test_a_short_chain_is_complete_whatever_the_range_of_levels(both, format, base, top):
    both.glBindTexture(GL_TEXTURE_2D, 1)
    both.glTexStorage2D(GL_TEXTURE_2D, 2, format, 8, 8)
    fill(both, 0, 8), fill(both, 1, 4)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, base)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, top)
    assert_same_output(both, "glGetTexParameteriv", GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL)
    both.glEnable(GL_TEXTURE_2D)
    square(both)
    both.assert_same_picture()


def test_no_level_is_kept_or_generated_beyond_the_last(canvas):
    glBindTexture(GL_TEXTURE_2D, 1)
    glTexImage2D(GL_TEXTURE_2D, 3, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, None)
    glTexStorage2D(GL_TEXTURE_2D, 2, GL_RGBA8, 8, 8)
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 8, 8, GL_RGBA, GL_UNSIGNED_BYTE, bytes(GREEN) * 64)
    glGenerateMipmap(GL_TEXTURE_2D)
    assert [glGetTexLevelParameteriv(GL_TEXTURE_2D, level, GL_TEXTURE_WIDTH) for level in range(4)] == [8, 4, 0, 0]
    assert glGetTexImage(GL_TEXTURE_2D, 1, GL_RGBA, GL_UNSIGNED_BYTE) == bytes(GREEN) * 16


def test_an_immutable_texture_can_be_drawn_into_and_copied_into(canvas):
    glBindTexture(GL_TEXTURE_2D, 1)
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_LUMINANCE8, 4, 4)
    glRectf(-1, -1, 1, 1)
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 4, 4)
    assert glGetTexImage(GL_TEXTURE_2D, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE) == b"\xff" * 16
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    glBindTexture(GL_TEXTURE_2D, 2)
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 2, 0)
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4)
    glRectf(-1, -1, 1, 1)
    assert glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE) == bytes(WHITE) * 16


def test_a_proxy_has_all_of_its_levels_or_none(canvas):
    for side, widths in ((8, [8, 4, 0]), (1 << 20, [0, 0, 0])):
        glTexStorage2D(GL_PROXY_TEXTURE_2D, 2, GL_RGBA8, side, side)
        assert [glGetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, n, GL_TEXTURE_WIDTH) for n in range(3)] == widths


def test_errors_match_mesa(both):
    assert_same_errors(both, ("glTexStorage2D", GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4))
    for name, target in enumerate((GL_TEXTURE_2D, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_RECTANGLE), 1):
        both.glBindTexture(target, name)
    assert_same_errors(
        both,
        *(("glTexStorage2D", GL_TEXTURE_2D, 1, format, 4, 4) for format in (GL_RGBA, GL_COMPRESSED_RGB, GL_FOG)),
        *(("glTexStorage2D", GL_TEXTURE_2D, levels, GL_RGBA8, 4, 4) for levels in (0, 4)),
        *(("glTexStorage2D", GL_TEXTURE_2D, 1, GL_RGBA8, side, 4) for side in (0, 1 << 20)),
        ("glTexStorage2D", GL_TEXTURE_CUBE_MAP, 1, GL_RGBA8, 4, 2),
        ("glTexStorage2D", GL_TEXTURE_CUBE_MAP_POSITIVE_X, 1, GL_RGBA8, 4, 4),
        ("glTexStorage2D", GL_TEXTURE_RECTANGLE, 2, GL_RGBA8, 4, 4),
        ("glTexStorage1D", GL_TEXTURE_2D, 1, GL_RGBA8, 4),
        ("glTexParameteri", GL_TEXTURE_2D, GL_TEXTURE_IMMUTABLE_FORMAT, 1),
    )
    both.glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4)
    assert_same_errors(
        both,
        ("glTexStorage2D", GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4),
        ("glTexImage2D", GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise(4, 4, 4)),
        ("glCopyTexImage2D", GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, 4, 4, 0),
        ("glCompressedTexImage2D", GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 0, np.zeros(8, "u1")),
    )
