import numpy as np
import pytest
from scenes import *
from softpipe import ON_SOFTPIPE

import immediate
import immediate.gl as gl

FACES = range(GL_TEXTURE_CUBE_MAP_POSITIVE_X, GL_TEXTURE_CUBE_MAP_NEGATIVE_Z + 1)
BYTES = (GL_RGBA, GL_UNSIGNED_BYTE)


def finish(gl, target, filter=GL_NEAREST):
    gl.glTexParameteri(target, GL_TEXTURE_MIN_FILTER, filter)
    gl.glTexParameteri(target, GL_TEXTURE_MAG_FILTER, filter)
    gl.glEnable(target)


def slanted(gl, low=-0.2, high=1.2):
    gl.glBegin(GL_TRIANGLE_STRIP)
    for x, y in ((0, 0), (1, 0), (0, 1), (1, 1)):
        gl.glTexCoord3f((low, high)[x], (low, high)[y], 0.1 + 0.5 * x + 0.3 * y)
        gl.glVertex2f(1.5 * x - 0.75, 1.5 * y - 0.75)
    gl.glEnd()


def define(gl, target, internal=GL_RGBA):
    if target == GL_TEXTURE_1D:
        gl.glTexImage1D(target, 0, internal, 4, 0, *BYTES, noise(4, 4))
        gl.glTexSubImage1D(target, 0, 1, 2, *BYTES, noise(2, 4, seed=2))
    elif target == GL_TEXTURE_3D:
        gl.glTexImage3D(target, 0, internal, 4, 4, 2, 0, *BYTES, noise(2, 4, 4, 4))
        gl.glTexSubImage3D(target, 0, 1, 2, 1, 2, 1, 1, *BYTES, noise(1, 1, 2, 4, seed=2))
    else:
        for face in FACES if target == GL_TEXTURE_CUBE_MAP else [target]:
            gl.glTexImage2D(face, 0, internal, 4, 4, 0, *BYTES, noise(4, 4, 4, seed=face))


TARGETS = [GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_RECTANGLE]


@pytest.mark.parametrize("wrap", [GL_CLAMP, GL_CLAMP_TO_BORDER])
@pytest.mark.parametrize("target", TARGETS)
def test_each_target_is_sampled_as_in_old_opengl(both, target, wrap):
    if ON_SOFTPIPE and (target, wrap) == (GL_TEXTURE_RECTANGLE, GL_CLAMP):
        pytest.skip("softpipe does not blend the edges of a rectangle texture with its border")
    define(both, target, GL_LUMINANCE_ALPHA)
    finish(both, target, GL_LINEAR)
    for name in (GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R):
        both.glTexParameteri(target, name, wrap)
    both.glTexParameterfv(target, GL_TEXTURE_BORDER_COLOR, (0.9, 0.1, 0.4, 0.6))
    slanted(both, -0.7, 4.7 if target == GL_TEXTURE_RECTANGLE else 1.2)
    both.assert_same_picture(reach=1)


def test_clamp_blends_under_the_linear_filter_alone(both):
    texture(both, noise(2, 2, 4))
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP)
    slanted(both)
    both.assert_same_picture()


def test_the_highest_enabled_target_counts_and_turns_the_unit_off_if_incomplete(canvas):
    texture(gl, [[RED]])
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 1, 0, *BYTES, bytes(GREEN))
    glEnable(GL_TEXTURE_1D)
    square(gl)
    assert at(canvas) == RED
    glEnable(GL_TEXTURE_CUBE_MAP)
    square(gl)
    assert at(canvas) == WHITE


@pytest.mark.parametrize(
    ("internal", "border", "color"), [(GL_RGBA, 0, RED), (GL_RGBA8, 0, WHITE), (4, 0, WHITE), (GL_RGBA, 1, WHITE)]
)
def test_mipmaps_must_be_given_with_one_internal_format_and_one_border(canvas, internal, border, color):
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, *BYTES, bytes(RED) * 4)
    glTexImage2D(GL_TEXTURE_2D, 1, internal, 1 + 2 * border, 1 + 2 * border, border, *BYTES, bytes(RED) * 9)
    glEnable(GL_TEXTURE_2D)
    square(gl)
    assert at(canvas) == color


def test_a_name_keeps_its_first_target(canvas):
    glBindTexture(GL_TEXTURE_3D, 4)
    with pytest.raises(immediate.GLError, match="texture 4 was first bound to GL_TEXTURE_3D"):
        glBindTexture(GL_TEXTURE_2D, 4)


@pytest.mark.parametrize("compare", [GL_NONE, GL_COMPARE_R_TO_TEXTURE])
@pytest.mark.parametrize("mode", [GL_LUMINANCE, GL_INTENSITY, GL_ALPHA])
def test_depth_textures_are_read_or_compared(both, mode, compare):
    depths = np.linspace(0, 1, 16, dtype="f4")
    both.glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, 4, 4, 0, GL_DEPTH_COMPONENT, GL_FLOAT, depths)
    both.glTexParameteri(GL_TEXTURE_2D, GL_DEPTH_TEXTURE_MODE, mode)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, compare)
    finish(both, GL_TEXTURE_2D)
    slanted(both)
    both.assert_same_picture(reach=1)
    assert glGetTexImage(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, GL_FLOAT).ravel() == pytest.approx(depths, abs=1e-6)


def test_the_depth_buffer_is_copied_into_a_texture(canvas):
    glClearDepth(0.25)
    glClear(GL_DEPTH_BUFFER_BIT)
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT16, 0, 0, 2, 2, 0)
    assert glGetTexImage(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, GL_FLOAT) == pytest.approx(0.25, abs=1e-4)


def test_copies_reach_1d_and_3d_textures(canvas):
    glClearColor(0, 1, 0, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGB, 0, 0, 2, 0)
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA, 1, 1, 2, 0, *BYTES, None)
    glCopyTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 1, 5, 5, 1, 1)
    assert glGetTexImage(GL_TEXTURE_1D, 0, *BYTES) == bytes(GREEN * 2)
    assert glGetTexImage(GL_TEXTURE_3D, 0, *BYTES) == bytes(NOTHING + GREEN)


def test_deep_formats_keep_their_bits(canvas):
    values = np.array([1, 258, 40001, 65535], "u2")
    glTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE16, 4, 1, 0, GL_LUMINANCE, GL_UNSIGNED_SHORT, values)
    assert glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_LUMINANCE_SIZE) == 16
    assert glGetTexImage(GL_TEXTURE_2D, 0, GL_LUMINANCE, GL_UNSIGNED_SHORT).ravel().tolist() == values.tolist()


def test_srgb_texels_are_decoded_for_lookups_but_not_for_read_back(canvas):
    texture(gl, [[(128, 128, 128, 128)]], GL_SRGB8_ALPHA8)
    square(gl)
    assert at(canvas) == pytest.approx((55, 55, 55, 128), abs=1)
    assert glGetTexImage(GL_TEXTURE_2D, 0, *BYTES) == bytes([128] * 4)


def test_border_texels_are_read_back(canvas):
    image = noise(4, 4, 4)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 1, *BYTES, image)
    glTexSubImage2D(GL_TEXTURE_2D, 0, -1, 0, 2, 1, *BYTES, bytes(RED + BLUE))
    image[1, :2] = RED, BLUE
    assert glGetTexImage(GL_TEXTURE_2D, 0, *BYTES) == image.tobytes()


@pytest.mark.parametrize("format", range(GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT + 1))
def test_s3tc_blocks_are_drawn_replaced_and_read_back(both, format):
    size = 8 if format < GL_COMPRESSED_RGBA_S3TC_DXT3_EXT else 16
    blocks, patch = noise(4 * size), noise(size, seed=3)
    both.glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, 8, 8, 0, blocks)
    both.glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 4, 4, 4, 4, format, patch)
    finish(both, GL_TEXTURE_2D)
    square(both)
    both.assert_same_picture()
    assert glGetCompressedTexImage(GL_TEXTURE_2D, 0).tolist() == [*blocks[:-size], *patch]
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 1, 0, 4, 4, format, size, patch)
    assert glGetError() == GL_INVALID_OPERATION


def test_the_bias_of_the_unit_and_of_the_texture_add_up(canvas):
    for level, color in enumerate((RED, GREEN, BLUE)):
        glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA, 4 >> level, 4 >> level, 0, *BYTES, bytes(color) * 16)
    glEnable(GL_TEXTURE_2D)
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_LOD_BIAS, 1)
    square(gl, -1, 1, end=16)
    assert at(canvas) == GREEN
    glTexEnvf(GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS, 1)
    square(gl, -1, 1, end=16)
    assert at(canvas) == BLUE


def test_changing_a_filter_needs_no_flush_and_spares_earlier_draws(canvas):
    texture(gl, [[RED, BLUE]])
    square(gl, -1, 0)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR)
    square(gl, 0, 1)
    assert at(canvas, -0.55, -0.5) == RED and at(canvas, 0.45, 0.5) not in (RED, BLUE)
    assert canvas.stats.flushes == 1


@pytest.mark.parametrize(
    "function", [GL_REPLACE, GL_MODULATE, GL_ADD, GL_ADD_SIGNED, GL_INTERPOLATE, GL_SUBTRACT, GL_DOT3_RGB, GL_DOT3_RGBA]
)
def test_combiners_with_a_crossbar_match_old_opengl(both, function):
    for unit in (0, 7):
        both.glActiveTexture(GL_TEXTURE0 + unit)
        both.glBindTexture(GL_TEXTURE_2D, unit + 1)
        texture(both, noise(4, 4, 4, seed=unit))
    settings = {GL_TEXTURE_ENV_MODE: GL_COMBINE, GL_COMBINE_RGB: function, GL_COMBINE_ALPHA: GL_SUBTRACT}
    settings |= {GL_SRC0_RGB: GL_TEXTURE0, GL_SRC1_RGB: GL_PRIMARY_COLOR, GL_OPERAND1_RGB: GL_ONE_MINUS_SRC_COLOR}
    for name, value in (settings | {GL_ALPHA_SCALE: 2}).items():
        both.glTexEnvi(GL_TEXTURE_ENV, name, value)
    both.glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, (0.2, 0.4, 0.6, 0.3))
    both.glColor4f(0.9, 0.3, 0.6, 0.2)
    square(both)
    both.assert_same_picture()


def test_units_beyond_the_fixed_ones_serve_only_shaders(flagging):
    glActiveTexture(GL_TEXTURE0 + 20)
    glBindTexture(GL_TEXTURE_2D, 1)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, *BYTES, bytes(GREEN))
    assert glGetError() == GL_NO_ERROR
    glEnable(GL_TEXTURE_2D)
    assert glGetError() == GL_INVALID_OPERATION
    program = use_program(gl, fragment="uniform sampler2D s; void main() { gl_FragColor = texture2D(s, vec2(0.5)); }")
    glUniform1i(glGetUniformLocation(program, "s"), 20)
    square(gl)
    assert at(flagging) == GREEN


def test_priorities_are_recorded_and_textures_are_resident(canvas):
    glBindTexture(GL_TEXTURE_2D, 3)
    glPrioritizeTextures(1, [3], [0.25])
    assert glGetTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_PRIORITY) == 0.25
    assert glAreTexturesResident([3]).tolist() == [1]
