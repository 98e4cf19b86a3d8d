"""Mesa no longer has the imaging subset, so these values are worked out from section 3.6 of OpenGL 2.1."""

import numpy as np
import pytest
from scenes import *

COLOR = (0.0, 0.3, 0.7, 1.0)  # In a table of four entries, these are entries 0 to 3.
ENTRIES = np.arange(16, dtype="f4").reshape(4, 4) / 16
RAMP = np.arange(12, dtype="f4").reshape(3, 4, 1).repeat(4, 2) / 100  # Three rows of four pixels.


def close(expected):
    return pytest.approx(np.array(expected, float), abs=1e-5)


def texels(target=GL_TEXTURE_2D):
    width, height = (glGetTexLevelParameteriv(target, 0, side) for side in (GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT))
    return glGetTexImage(target, 0, GL_RGBA, GL_FLOAT).reshape(height, width, 4)


def transferred(rows):
    """Return what becomes of an image on its way into a texture of floats, which neither clamps nor rounds."""
    rows = np.array(rows, "f4")
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, rows.shape[1], len(rows), 0, GL_RGBA, GL_FLOAT, rows)
    return texels()


def use_table(target, entries, internal=GL_RGBA):
    glColorTable(target, internal, len(entries), GL_RGBA, GL_FLOAT, np.array(entries, "f4"))
    glEnable(target)


def use_filter(weights, internal=GL_INTENSITY):
    weights = np.array(weights, "f4")
    glConvolutionFilter2D(GL_CONVOLUTION_2D, internal, *weights.shape[::-1], GL_LUMINANCE, GL_FLOAT, weights)
    glEnable(GL_CONVOLUTION_2D)


def swap_red_and_green():
    glMatrixMode(GL_COLOR)
    glLoadMatrixf(np.eye(4)[[1, 0, 2, 3]])


@pytest.mark.parametrize(
    ("internal", "expected"),
    [
        (GL_RGBA8, [0, 5 / 16, 10 / 16, 15 / 16]),
        (GL_RGB, [0, 5 / 16, 10 / 16, 1]),
        (GL_ALPHA, [0, 0.3, 0.7, 15 / 16]),
        (GL_LUMINANCE, [0, 4 / 16, 8 / 16, 1]),
        (GL_LUMINANCE_ALPHA, [0, 4 / 16, 8 / 16, 15 / 16]),
        (GL_INTENSITY4, [0, 4 / 16, 8 / 16, 12 / 16]),
    ],
)
def test_a_table_replaces_the_components_that_its_format_has(canvas, internal, expected):
    use_table(GL_COLOR_TABLE, ENTRIES, internal)
    assert transferred([[COLOR]])[0, 0] == close(expected)
    glDisable(GL_COLOR_TABLE)
    assert transferred([[COLOR]])[0, 0] == close(COLOR)


def test_entries_are_scaled_biased_and_clamped_as_they_are_given_and_not_transferred(canvas):
    glPixelTransferf(GL_RED_SCALE, 0)
    glColorTableParameterfv(GL_COLOR_TABLE, GL_COLOR_TABLE_SCALE, (2, 2, 2, 2))
    use_table(GL_COLOR_TABLE, ENTRIES, GL_RGB)
    glColorTableParameteriv(GL_COLOR_TABLE, GL_COLOR_TABLE_BIAS, (1, 0, 0, 0))
    glColorSubTable(GL_COLOR_TABLE, 1, 1, GL_RGB, GL_FLOAT, [-0.25, 0.1, -1])
    expected = [[0, 1 / 8, 2 / 8, 0], [0.5, 0.2, 0, 0], [1, 1, 1, 0], [1, 1, 1, 0]]
    assert glGetColorTable(GL_COLOR_TABLE, GL_RGBA, GL_FLOAT) == close(expected)
    assert glGetColorTable(GL_COLOR_TABLE, GL_LUMINANCE, GL_FLOAT) == close([0, 0.5, 1, 1])
    names = (GL_COLOR_TABLE_WIDTH, GL_COLOR_TABLE_FORMAT, GL_COLOR_TABLE_RED_SIZE, GL_COLOR_TABLE_ALPHA_SIZE)
    assert [glGetColorTableParameteriv(GL_COLOR_TABLE, name) for name in names] == [4, GL_RGB, 32, 0]


def test_tables_and_filters_can_be_copied_from_the_framebuffer(canvas):
    glClearColor(1, 0, 0.2, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    swap_red_and_green()
    glCopyColorTable(GL_COLOR_TABLE, GL_RGB, 0, 0, 2)
    glCopyConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGB, 0, 0, 3, 2)
    glRectf(-1, -1, 1, 1)
    glCopyColorSubTable(GL_COLOR_TABLE, 1, 0, 0, 1)
    glCopyConvolutionFilter1D(GL_CONVOLUTION_1D, GL_ALPHA, 0, 0, 2)
    assert glGetColorTable(GL_COLOR_TABLE, GL_RGB, GL_UNSIGNED_BYTE) == bytes([255, 0, 51, 255, 255, 255])
    assert glGetConvolutionFilter(GL_CONVOLUTION_2D, GL_BLUE, GL_UNSIGNED_BYTE) == bytes([51] * 6)
    assert glGetConvolutionFilter(GL_CONVOLUTION_1D, GL_LUMINANCE_ALPHA, GL_FLOAT) == close([[0, 1]] * 2)


def test_a_proxy_says_whether_a_table_fits_even_while_a_list_is_compiled(canvas):
    glNewList(1, GL_COMPILE)
    for width, expected in ((256, 256), (1 << 20, 0)):
        glColorTable(GL_PROXY_COLOR_TABLE, GL_RGB, width, GL_RGB, GL_FLOAT, None)
        glHistogram(GL_PROXY_HISTOGRAM, width, GL_RGB, False)
        assert glGetColorTableParameteriv(GL_PROXY_COLOR_TABLE, GL_COLOR_TABLE_WIDTH) == expected
        assert glGetHistogramParameteriv(GL_PROXY_HISTOGRAM, GL_HISTOGRAM_WIDTH) == expected
    assert glGetColorTableParameteriv(GL_COLOR_TABLE, GL_COLOR_TABLE_WIDTH) == 0


def test_reducing_takes_each_weight_from_its_own_offset(canvas):
    use_filter([[1, 0, 0], [0, 0, -10]])
    assert transferred(RAMP)[..., 0] * 100 == pytest.approx(np.array([[-60, -69], [-96, -105]]), abs=1e-3)
    assert glGetConvolutionFilter(GL_CONVOLUTION_2D, GL_LUMINANCE, GL_FLOAT).ravel().tolist() == [1, 0, 0, 0, 0, -10]


@pytest.mark.parametrize(
    ("mode", "bottom_row"),
    [(GL_CONSTANT_BORDER, [0.51, 0.52, 0.53, 1]), (GL_REPLICATE_BORDER, [0.01, 0.02, 0.04, 0.05])],
)
def test_a_border_keeps_the_size_and_centres_the_filter(canvas, mode, bottom_row):
    use_filter([[1, 0, 0], [0, 0, 1]])  # The pixel below and to the left, and that to the right.
    glConvolutionParameteri(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_MODE, mode)
    glConvolutionParameterfv(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_COLOR, [0.5] * 4)
    result = transferred(RAMP)[..., 0]
    assert result.shape == (3, 4) and result[0] == close(bottom_row) and result[1, 1] == close(0.06)


def test_a_component_that_the_filter_lacks_passes_through_and_all_are_scaled_after_it(canvas):
    glPixelTransferf(GL_POST_CONVOLUTION_ALPHA_BIAS, 0.5)
    assert transferred(RAMP) == close(RAMP)
    glConvolutionParameterfv(GL_CONVOLUTION_2D, GL_CONVOLUTION_FILTER_SCALE, [2] * 4)
    use_filter([[1, 1, 1]], GL_LUMINANCE)
    assert transferred(RAMP)[0, 0] == close([0.06, 0.06, 0.06, 0.51])


def test_a_separable_filter_is_the_product_of_its_parts_and_yields_to_a_whole_one(canvas):
    glSeparableFilter2D(GL_SEPARABLE_2D, GL_INTENSITY, 3, 2, GL_RED, GL_FLOAT, [1, 2, 3], [1, -2])
    glEnable(GL_SEPARABLE_2D)
    separately = transferred(RAMP)
    assert [part.tolist() for part in glGetSeparableFilter(GL_SEPARABLE_2D, GL_RED, GL_FLOAT)] == [[1, 2, 3], [1, -2]]
    use_filter([[1, 2, 3], [-2, -4, -6]])
    assert separately == close(transferred(RAMP))


def test_the_dimensions_of_a_texture_choose_its_filter(canvas):
    use_filter([[0]])
    glConvolutionFilter1D(GL_CONVOLUTION_1D, GL_INTENSITY, 2, GL_RED, GL_FLOAT, [1, 1])
    glEnable(GL_CONVOLUTION_1D)
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA32F, 4, 0, GL_RGBA, GL_FLOAT, RAMP[0])
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA32F, 4, 3, 1, 0, GL_RGBA, GL_FLOAT, RAMP)
    assert texels(GL_TEXTURE_1D)[0, :, 0] == close([0.01, 0.03, 0.05]) and texels(GL_TEXTURE_3D) == close(RAMP)


def test_every_way_of_an_image_is_reduced(canvas):
    glRectf(-1, -1, 1, 1)
    use_filter([[0.1, 0.1], [0.1, 0.1]])
    assert glReadPixels(0, 0, 3, 4, GL_RED, GL_UNSIGNED_BYTE) == bytes([102] * 6)
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 0, 0, 4, 2, 0)
    glTexSubImage2D(GL_TEXTURE_2D, 0, 2, 0, 2, 2, GL_RED, GL_FLOAT, [0.5] * 4)
    glClear(GL_COLOR_BUFFER_BIT)
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 2, 2)
    assert texels()[..., 0] == close([[0, 0.4, 0.2]])
    glWindowPos2i(0, 0)
    glDrawPixels(3, 2, GL_RED, GL_FLOAT, [2.5] * 6)
    glWindowPos2i(0, 1)
    glCopyPixels(0, 0, 2, 2, GL_COLOR)
    assert canvas.read()[:-3:-1, :3, 0].tolist() == [[255, 255, 0], [51, 0, 0]]


def test_an_image_that_is_smaller_than_the_filter_comes_to_nothing(canvas):
    use_filter(np.ones((5, 5)))
    glDrawPixels(4, 3, GL_RGBA, GL_FLOAT, RAMP)
    assert transferred(RAMP).size == 0 and not canvas.read().any()


def test_a_list_keeps_its_images_and_takes_the_filter_when_it_runs(canvas):
    weights = np.ones(2, "f4")
    glNewList(1, GL_COMPILE)
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_INTENSITY, 2, 1, GL_RED, GL_FLOAT, weights)
    glConvolutionParameterf(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_MODE, GL_REDUCE)
    glEnable(GL_CONVOLUTION_2D)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, 4, 3, 0, GL_RGBA, GL_FLOAT, RAMP)
    glEndList()
    weights[:] = 0
    assert glGetConvolutionParameteriv(GL_CONVOLUTION_2D, GL_CONVOLUTION_WIDTH) == 0
    glCallList(1)
    assert texels()[0, :, 0] == close([0.01, 0.03, 0.05])


def test_the_colour_matrix_has_a_stack_and_acts_on_columns(canvas):
    glMatrixMode(GL_COLOR)
    glPushMatrix()
    glTranslatef(0.25, 0, 0)
    glPixelTransferf(GL_POST_COLOR_MATRIX_GREEN_SCALE, 2)
    assert transferred([[COLOR]])[0, 0] == close([0.25, 0.6, 0.7, 1])
    assert (glGetIntegerv(GL_COLOR_MATRIX_STACK_DEPTH), glGetFloatv(GL_TRANSPOSE_COLOR_MATRIX)[0, 3]) == (2, 0.25)
    glPopMatrix()
    assert transferred([[COLOR]])[0, 0] == close([0, 0.6, 0.7, 1])


def test_the_stages_come_in_order_with_no_clamp_between_them(canvas):
    glPixelTransferf(GL_RED_BIAS, 1)  # Red is 1.
    use_table(GL_COLOR_TABLE, [[0] * 4, [0.25, 0, 0, 0]])  # 0.25
    use_filter([[2]])  # 0.5
    use_table(GL_POST_CONVOLUTION_COLOR_TABLE, [[0] * 4, [0.75, 0, 0, 0]])  # 0.75
    swap_red_and_green()
    glScalef(4, 1, 1)  # Green is 3.
    glPixelTransferf(GL_POST_COLOR_MATRIX_GREEN_BIAS, -2.3)  # 0.7
    use_table(GL_POST_COLOR_MATRIX_COLOR_TABLE, ENTRIES)
    assert transferred([[[0] * 4]])[0, 0] == close([0, 9 / 16, 2 / 16, 3 / 16])


def test_colour_indexes_are_changed_and_depths_are_not(canvas):
    use_table(GL_COLOR_TABLE, [[0, 1, 0, 1]])
    use_filter([[1, 0]])
    glDrawPixels(2, 1, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, b"\0\0")
    assert tuple(canvas.read()[-1, 0]) == GREEN
    assert glReadPixels(0, 0, 2, 1, GL_DEPTH_COMPONENT, GL_FLOAT).ravel().tolist() == [1, 1]


def test_the_histogram_counts_each_component_until_it_is_reset(canvas):
    glHistogram(GL_HISTOGRAM, 4, GL_LUMINANCE_ALPHA, False)
    glEnable(GL_HISTOGRAM)
    glDrawPixels(300, 1, GL_RGBA, GL_FLOAT, [(0.3, 0, 0, 7)] * 299 + [(-1, 0, 0, 0.6)])
    counts = glGetHistogram(GL_HISTOGRAM, False, GL_RGBA, GL_UNSIGNED_INT)
    assert counts.T.tolist() == [[1, 299, 0, 0], [0] * 4, [0] * 4, [0, 0, 1, 299]]
    assert glGetHistogram(GL_HISTOGRAM, False, GL_RGB, GL_UNSIGNED_SHORT_5_6_5).tolist() == [1 << 11, 31 << 11, 0, 0]
    assert glGetHistogram(GL_HISTOGRAM, True, GL_LUMINANCE, GL_UNSIGNED_BYTE) == bytes([1, 255, 0, 0])
    glReadPixels(0, 0, 1, 1, GL_RGB, GL_FLOAT)
    assert glGetHistogram(GL_HISTOGRAM, False, GL_ALPHA, GL_FLOAT).tolist() == [0, 0, 0, 1]
    glResetHistogram(GL_HISTOGRAM)
    assert not glGetHistogram(GL_HISTOGRAM, False, GL_RGBA, GL_INT).any()


def test_minmax_keeps_the_extremes_before_the_clamp(canvas):
    glEnable(GL_MINMAX)
    for color in ((0.5, -1, 0, 1), (0.25, 2, 0, 1)):
        glDrawPixels(1, 1, GL_RGBA, GL_FLOAT, color)
    assert glGetMinmax(GL_MINMAX, True, GL_RGB, GL_FLOAT).tolist() == [[0.25, -1, 0], [0.5, 2, 0]]
    assert glGetMinmax(GL_MINMAX, False, GL_RED, GL_UNSIGNED_BYTE) == bytes([255, 0])


@pytest.mark.parametrize("sink", [GL_HISTOGRAM, GL_MINMAX])
def test_a_sink_lets_nothing_be_drawn_read_or_put_into_a_texture(canvas, sink):
    transferred(RAMP)
    glHistogram(GL_HISTOGRAM, 1, GL_RGB, sink == GL_HISTOGRAM)
    glMinmax(GL_MINMAX, GL_RGB, sink == GL_MINMAX)
    glEnable(GL_HISTOGRAM), glEnable(GL_MINMAX)
    glDrawPixels(1, 1, GL_RGB, GL_FLOAT, (1, 1, 1))
    assert glReadPixels(0, 0, 1, 1, GL_RED, GL_FLOAT, np.full(1, 7, "f4")) == [7]
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 1, 1, 0, 0, 1, 1)
    assert transferred([[COLOR]]) == close(RAMP) and not canvas.read().any()
    assert glGetHistogram(GL_HISTOGRAM, False, GL_RED, GL_INT).tolist() == [4]
    assert (glGetMinmax(GL_MINMAX, False, GL_RED, GL_FLOAT)[1] == 1) == (sink == GL_MINMAX)
    assert glGetMinmaxParameteriv(GL_MINMAX, GL_MINMAX_SINK) == (sink == GL_MINMAX)


def test_the_parameters_belong_to_the_pixel_group(canvas):
    glPushAttrib(GL_PIXEL_MODE_BIT)
    use_table(GL_COLOR_TABLE, ENTRIES)
    glConvolutionParameteriv(GL_SEPARABLE_2D, GL_CONVOLUTION_BORDER_COLOR, [2**31 - 1, 0, -(2**31), 0])
    assert glGetConvolutionParameterfv(GL_SEPARABLE_2D, GL_CONVOLUTION_BORDER_COLOR) == close([1, 0, 0, 0])
    assert glGetConvolutionParameteriv(GL_SEPARABLE_2D, GL_CONVOLUTION_BORDER_COLOR)[0] == 2**31 - 1
    glPopAttrib()
    assert not glGetConvolutionParameterfv(GL_SEPARABLE_2D, GL_CONVOLUTION_BORDER_COLOR).any()
    assert not glIsEnabled(GL_COLOR_TABLE) and glGetColorTableParameteriv(GL_COLOR_TABLE, GL_COLOR_TABLE_WIDTH) == 4


@pytest.mark.parametrize(
    ("call", "error"),
    [
        ("glColorTable(GL_COLOR_TABLE, GL_RGB, 3, GL_RGB, GL_FLOAT, ENTRIES)", GL_INVALID_VALUE),
        ("glColorTable(GL_COLOR_TABLE, GL_RGB, 1 << 20, GL_RGB, GL_FLOAT, None)", GL_TABLE_TOO_LARGE),
        ("glColorTable(GL_COLOR_TABLE, 3, 4, GL_RGB, GL_FLOAT, ENTRIES)", GL_INVALID_ENUM),
        ("glColorTable(GL_COLOR_TABLE, GL_RGB, 4, GL_COLOR_INDEX, GL_FLOAT, ENTRIES)", GL_INVALID_ENUM),
        ("glColorSubTable(GL_COLOR_TABLE, 0, 1, GL_RGB, GL_FLOAT, ENTRIES)", GL_INVALID_VALUE),
        ("glGetColorTable(GL_PROXY_COLOR_TABLE, GL_RGB, GL_FLOAT)", GL_INVALID_ENUM),
        ("glGetColorTableParameterfv(GL_PROXY_COLOR_TABLE, GL_COLOR_TABLE_BIAS)", GL_INVALID_ENUM),
        ("glConvolutionFilter1D(GL_CONVOLUTION_2D, GL_RGB, 1, GL_RGB, GL_FLOAT, ENTRIES)", GL_INVALID_ENUM),
        ("glCopyConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGB, 0, 0, 1, 65)", GL_INVALID_VALUE),
        ("glConvolutionParameteri(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_MODE, GL_CLAMP)", GL_INVALID_ENUM),
        ("glConvolutionParameterf(GL_CONVOLUTION_2D, GL_CONVOLUTION_FILTER_BIAS, 1)", GL_INVALID_ENUM),
        ("glHistogram(GL_HISTOGRAM, 4, GL_INTENSITY8, False)", GL_INVALID_ENUM),
        ("glHistogram(GL_HISTOGRAM, -4, GL_RGB, False)", GL_INVALID_VALUE),
        ("glGetMinmax(GL_MINMAX, False, GL_RGBA, GL_UNSIGNED_SHORT_5_6_5)", GL_INVALID_OPERATION),
        ("glResetMinmax(GL_HISTOGRAM)", GL_INVALID_ENUM),
    ],
)
def test_errors(flagging, call, error):
    eval(call)
    assert glGetError() == error
