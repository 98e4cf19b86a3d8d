import numpy as np
import pytest
from modern_scenes import *
from scenes import *
from softpipe import multisampled

from immediate.core.formats.texture_formats import FORMATS, RGTC
from immediate.errors import enum_name

NEWER = [name for name in FORMATS if name > 4 and (not FORMATS[name].clamps or FORMATS[name].base in (GL_RED, GL_RG))]


def nearest(gl, target):
    for name in (GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER):
        gl.glTexParameteri(target, name, GL_NEAREST)


def test_every_newer_format_holds_what_it_holds_in_mesa(both):
    for name in NEWER:
        format = FORMATS[name]
        if format.base in (GL_DEPTH_COMPONENT, GL_DEPTH_STENCIL):
            pixels, data = (GL_DEPTH_COMPONENT, GL_FLOAT), noise(4, 4).astype("f4") / 255
        elif format.integer:
            signed = format.numbers == GL_INT
            pixels, data = (GL_RGBA_INTEGER, GL_INT), noise(4, 4, 4).astype("i4") * 300 - 9000 * signed
        else:
            pixels, data = (GL_RGBA, GL_FLOAT), noise(4, 4, 4).astype("f4") / 64 - 1.5
        if name in (GL_COMPRESSED_RED, GL_COMPRESSED_RG):
            continue  # Mesa compresses these, which it need not.
        both.glTexImage2D(GL_TEXTURE_2D, 0, name, 4, 4, 0, *pixels, data)
        ours, theirs = both.pair("glGetTexImage", GL_TEXTURE_2D, 0, *pixels, np.zeros_like(data))
        np.testing.assert_allclose(ours, theirs, atol=0.01, err_msg=enum_name(name))
        for query in (GL_TEXTURE_RED_TYPE, GL_TEXTURE_ALPHA_TYPE, GL_TEXTURE_GREEN_SIZE, GL_TEXTURE_SHARED_SIZE):
            ours, theirs = both.pair("glGetTexLevelParameteriv", GL_TEXTURE_2D, 0, query, np.zeros(1, "i4"))
            assert ours == theirs, (enum_name(name), enum_name(query))
    assert both.pair("glGetError") == (0, 0)


def repack(format, type, data):
    """Use C's own functions, since PyOpenGL's wrappers do not know these types."""
    define, read = glTexImage2D, glGetTexImage
    if not glGetString(GL_VENDOR).startswith(b"immediate"):
        from OpenGL.raw.GL.VERSION import GL_1_0

        define, read = GL_1_0.glTexImage2D, GL_1_0.glGetTexImage
    define(GL_TEXTURE_2D, 0, GL_RGB32F, 4, 4, 0, format, type, data)
    floats, again = np.zeros(48, "f4"), np.zeros_like(data)
    read(GL_TEXTURE_2D, 0, GL_RGB, GL_FLOAT, floats)
    read(GL_TEXTURE_2D, 0, format, type, again)
    return floats.tolist(), again.tolist()


@pytest.mark.parametrize(
    ("format", "type", "data"),
    [
        (GL_RG, GL_HALF_FLOAT, (noise(4, 4, 2) / 99).astype("f2").view("u2")),
        (GL_RGB, GL_UNSIGNED_INT_10F_11F_11F_REV, noise(4, 4, 4).view("u4") & 0x7BDEF7BF | 0x10040080),
        (GL_RGB, GL_UNSIGNED_INT_5_9_9_9_REV, noise(4, 4, 4).view("u4") & 0x7FFFFFFF),
    ],
)
def test_small_floats_are_unpacked_and_packed(both, format, type, data):
    ours, theirs = both.run(repack, format, type, data)
    assert ours == theirs
    assert any(ours[0])


@pytest.mark.parametrize("format", RGTC, ids=enum_name)
def test_one_and_two_channel_blocks_are_decoded(both, format):
    both.glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, 8, 4, 0, noise(2 * RGTC[format].block_bytes))
    nearest(both, GL_TEXTURE_2D)
    shade(both, "uniform sampler2D image;", "abs(texture(image, at))")
    square(both)
    both.assert_same_picture()


@pytest.mark.parametrize("internal", [GL_RED, GL_RG8, GL_RGBA16F, GL_LUMINANCE_ALPHA])
def test_a_swizzle_changes_only_the_draws_after_it(both, internal):
    texture(both, internal=internal)
    square(both, -0.9, 0.1)
    both.glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_RGBA, np.array([GL_ALPHA, GL_RED, GL_ONE, GL_ONE], "i4"))
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_B, GL_GREEN)
    square(both, -0.1, 0.9)
    both.assert_same_picture()


def test_an_integer_texture_is_fetched_whole_and_has_an_integer_border(both):
    both.glTexImage2D(GL_TEXTURE_2D, 0, GL_RG32I, 4, 4, 0, GL_RG_INTEGER, GL_INT, noise(4, 4, 8).view("i4"))
    nearest(both, GL_TEXTURE_2D)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER)
    both.glTexParameterIiv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, np.array([-1, 99, 0, 0], "i4"))
    shade(both, "uniform isampler2D image;", "vec3(texture(image, at).rgb & 255) / 255, 1")
    square(both, end=2)
    both.assert_same_picture()


def test_array_textures_are_written_copied_and_filtered_layer_by_layer(both):
    target = GL_TEXTURE_2D_ARRAY
    both.glTexImage3D(target, 0, GL_RGBA8, 8, 8, 3, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise(3, 8, 8, 4))
    both.glTexSubImage3D(target, 0, 2, 2, 1, 4, 4, 1, GL_RGBA, GL_UNSIGNED_BYTE, noise(4, 4, 4, seed=2))
    both.glTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_RGBA8, 4, 3, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise(3, 4, 4))
    old_square(both, -0.9, -0.8)
    both.glCopyTexSubImage3D(target, 0, 0, 0, 2, 0, 0, 8, 4)
    both.glCopyTexSubImage2D(GL_TEXTURE_1D_ARRAY, 0, 0, 1, 2, 4, 4, 1)
    for each in (target, GL_TEXTURE_1D_ARRAY):
        both.glGenerateMipmap(each)
        for side in (GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_DEPTH):
            assert_same_output(both, "glGetTexLevelParameteriv", each, 2, side)
    shade(both, "uniform sampler2DArray image;", "textureLod(image, vec3(at, at.x * 2), at.y)")
    square(both, -0.7, 0.3)
    shade(both, "uniform sampler1DArray image;", "texture(image, at * vec2(1, 2))")
    square(both, 0.2, 0.9)
    both.assert_same_picture()


def test_a_buffer_texture_shows_its_buffer_as_it_was_at_each_draw(both):
    both.glBindTexture(GL_TEXTURE_BUFFER, both.glGenTextures(1))
    both.glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA8, buffer(both, GL_TEXTURE_BUFFER, noise(8, 4)))
    assert_same_output(both, "glGetIntegerv", GL_TEXTURE_BUFFER_FORMAT_EXT)
    shade(both, "uniform samplerBuffer image;", "texelFetch(image, int(at.x * textureSize(image)))")
    square(both, -0.9, 0.1)
    settle_mesa(both)
    both.glBufferSubData(GL_TEXTURE_BUFFER, 0, 16, noise(16, seed=2))
    square(both, -0.3, 0.5)
    old_square(both, 0.2, 0.6)
    both.glBufferData(GL_TEXTURE_BUFFER, 12, noise(12, seed=3), GL_STATIC_DRAW)
    square(both, 0.4, 0.9)
    both.assert_same_picture()


@pytest.mark.parametrize("layered", [False, True])
@multisampled
def test_old_drawing_goes_into_a_multisample_texture_through_the_sample_mask(both, layered):
    target = GL_TEXTURE_2D_MULTISAMPLE_ARRAY if layered else GL_TEXTURE_2D_MULTISAMPLE
    both.glBindTexture(target, name := both.glGenTextures(1))
    both.glBindFramebuffer(GL_FRAMEBUFFER, both.glGenFramebuffers(1))
    if layered:
        both.glTexImage3DMultisample(target, 4, GL_RGBA8, 64, 64, 2, True)
        both.glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, name, 0, 1)
    else:
        both.glTexImage2DMultisample(target, 4, GL_RGBA8, 64, 64, True)
        both.glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, target, name, 0)
    assert_same_output(both, "glGetTexLevelParameteriv", target, 0, GL_TEXTURE_SAMPLES)
    assert_same_output(both, "glGetMultisamplefv", GL_SAMPLE_POSITION, 2, dtype="f4")
    both.glClear(GL_COLOR_BUFFER_BIT)
    primitive(both, GL_TRIANGLE_FAN)
    both.glEnable(GL_SAMPLE_MASK)
    both.glSampleMaski(0, 0b0101)
    old_square(both, -0.4, 0.4)
    assert_same_output(both, "glGetIntegeri_v", GL_SAMPLE_MASK_VALUE, 0)
    both.glDisable(GL_SAMPLE_MASK)
    both.glBindFramebuffer(GL_FRAMEBUFFER, 0)
    sampler, place = ("sampler2DMSArray", "ivec3(at * 64, 1)") if layered else ("sampler2DMS", "ivec2(at * 64)")
    shade(both, f"uniform {sampler} image;", f"texelFetch(image, {place}, int(at.x * 4))")
    square(both, -1, 1)
    both.assert_same_picture()


def test_bad_newer_textures_get_mesas_errors(both):
    both.glBindTexture(GL_TEXTURE_2D_MULTISAMPLE, 1)
    assert_same_errors(
        both,
        ("glTexImage2D", GL_TEXTURE_2D, 0, GL_RGBA8UI, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, None),
        ("glTexImage2D", GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA_INTEGER, GL_UNSIGNED_BYTE, None),
        ("glTexImage2D", GL_TEXTURE_2D_MULTISAMPLE, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, None),
        ("glTexImage2DMultisample", GL_TEXTURE_2D_MULTISAMPLE, 4, GL_COMPRESSED_RGB, 4, 4, True),
        ("glTexImage2DMultisample", GL_TEXTURE_2D_MULTISAMPLE, 999, GL_RGBA8, 4, 4, True),
        ("glTexImage2DMultisample", GL_TEXTURE_2D_MULTISAMPLE, 0, GL_RGBA8, 4, 4, True),
        ("glTexParameteri", GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_MIN_FILTER, GL_LINEAR),
        ("glTexParameteri", GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_R, GL_RGB),
        ("glTexBuffer", GL_TEXTURE_BUFFER, GL_RGBA8, 55),
        ("glTexBuffer", GL_TEXTURE_BUFFER, GL_RGB8, 0),
        ("glGetMultisamplefv", GL_SAMPLE_POSITION, 9, np.zeros(2, "f4")),
        ("glSampleMaski", 1, 0),
        ("glEnable", GL_TEXTURE_2D_ARRAY),
    )
