import numpy as np
import pytest
from scenes import *
from softpipe import judged_by_llvmpipe, multisampled, not_on_softpipe

import immediate
import immediate.gl as gl
from immediate.core.draw.streams import VERTEX_CAPACITY


def lit_columns(canvas, row):
    return np.flatnonzero(canvas.read()[63 - row, :, 0]).tolist()


def line(mode, *points):
    glBegin(mode)
    for point in points:
        glVertex2f(*point)
    glEnd()


@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize("mode", [GL_LINES, GL_LINE_STRIP, GL_LINE_LOOP])
@judged_by_llvmpipe
def test_stippled_lines_match_old_opengl(both, mode, width):
    both.glEnable(GL_LINE_STIPPLE)
    both.glLineStipple(2, 0x1C47)
    both.glLineWidth(width)
    primitive(both, mode)
    both.assert_same_picture(reach=1)


@pytest.mark.parametrize(
    ("mode", "expected"), [(GL_LINE_STRIP, [0, 1, 2, 3, 16, 17, 18, 19]), (GL_LINES, [0, 1, 2, 3, 6, 7, 8, 9])]
)
def test_the_stipple_runs_on_along_a_strip_and_restarts_for_each_separate_line(canvas, mode, expected):
    pixel_space(gl)
    glEnable(GL_LINE_STIPPLE)
    glLineStipple(1, 0x000F)
    line(mode, (0.5, 5.5), *[(6.5, 5.5)] * (2 if mode == GL_LINES else 1), (21.5, 5.5))
    assert lit_columns(canvas, 5) == expected


@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize("mode", [GL_LINES, GL_LINE_STRIP])
def test_the_stipple_counts_only_what_is_in_view(both, mode, width):
    pixel_space(both)
    both.glEnable(GL_LINE_STIPPLE)
    both.glLineStipple(1, 0x00FF)
    both.glLineWidth(width)
    both.glBegin(mode)
    for corner in [(-1004, 10.5), (101, 10.5), (101, 30.5), (-7, 30.5)]:
        both.glVertex2f(*corner)
    both.glEnd()
    both.assert_same_picture(reach=1)


def test_a_line_drawn_leftwards_has_its_first_pixel_and_not_its_last(canvas):
    pixel_space(gl)
    glEnable(GL_LINE_STIPPLE)
    glLineStipple(1, 0xFFFD)
    line(GL_LINES, (9.5, 5.5), (4.5, 5.5))
    assert lit_columns(canvas, 5) == [5, 6, 7, 9]


def test_the_stipple_runs_on_when_a_batch_fills_inside_a_strip(canvas):
    pixel_space(gl)
    glEnable(GL_LINE_STIPPLE)
    glLineStipple(1, 0x00FF)
    line(GL_TRIANGLE_STRIP, *[(-9, -9)] * (VERTEX_CAPACITY - 5))
    line(GL_LINE_STRIP, *((0.5 + 3 * n, 5.5) for n in range(12)))
    assert lit_columns(canvas, 5) == [*range(8), *range(16, 24), 32]
    assert canvas.stats.flushes == 2


def test_the_stipple_runs_round_a_polygons_outline(canvas):
    pixel_space(gl)
    glEnable(GL_LINE_STIPPLE)
    glLineStipple(1, 0x00FF)
    corners = [(5.5, 5.5), (25.5, 5.5), (25.5, 30.5), (5.5, 30.5)]
    line(GL_LINE_LOOP, *corners)
    loop = canvas.read()
    glClear(GL_COLOR_BUFFER_BIT)
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    line(GL_QUADS, *corners)
    assert (canvas.read() == loop).all()


@pytest.mark.parametrize("width", [1, 2.5, 6])
def test_smooth_lines_match_old_opengl(both, width):
    both.glEnable(GL_LINE_SMOOTH)
    both.glEnable(GL_BLEND)
    both.glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
    both.glLineWidth(width)
    primitive(both, GL_LINE_LOOP)
    both.assert_same_picture(reach=1)


@pytest.mark.parametrize("size", [3, 8, 13.5])
def test_a_smooth_point_covers_the_area_of_its_circle(canvas, size):
    # Mesa's own smooth points have hard edges, so it is no oracle here.
    glEnable(GL_POINT_SMOOTH)
    glPointSize(size)
    line(GL_POINTS, (0.01, 0.02))
    coverage = canvas.read()[..., 3] / 255
    assert coverage.sum() == pytest.approx(np.pi * size**2 / 4, rel=0.05)
    assert ((coverage > 0) & (coverage < 1)).sum() > 2 * size


@pytest.mark.parametrize(("largest", "side"), [(64, 10), (4, 4)])
def test_a_point_shrinks_with_its_distance_within_its_limits(canvas, largest, side):
    glPointSize(20)
    glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, (0, 0, 16))
    glPointParameterf(GL_POINT_SIZE_MAX, largest)
    line(GL_POINTS, (0.3, 0.4))
    assert canvas.read()[..., 0].astype(bool).sum() == side * side


@multisampled
def test_a_multisampled_point_below_the_threshold_fades():
    canvas = immediate.headless(64, 64, samples=4)
    glPointSize(4)
    glPointParameterf(GL_POINT_FADE_THRESHOLD_SIZE, 8)
    line(GL_POINTS, (0, 0))
    assert canvas.read()[..., 0].astype(bool).sum() == 64
    assert at(canvas) == (255, 255, 255, 64)


@pytest.mark.parametrize("origin", [GL_UPPER_LEFT, GL_LOWER_LEFT])
@pytest.mark.parametrize("mode", [GL_POINTS, GL_POLYGON])
def test_a_sprite_shows_the_texture(both, origin, mode):
    texture(both)
    both.glEnable(GL_POINT_SPRITE)
    both.glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, GL_TRUE)
    both.glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, origin)
    both.glPolygonMode(GL_FRONT_AND_BACK, GL_POINT)
    both.glPointSize(8)
    primitive(both, mode)
    both.assert_same_picture(reach=1)


def test_the_polygon_stipple_is_fixed_to_the_window_and_spares_lines(both):
    mask = noise(128).tobytes()
    both.glPolygonStipple(mask)
    both.glEnable(GL_POLYGON_STIPPLE)
    primitive(both, GL_TRIANGLE_FAN)
    primitive(both, GL_LINE_LOOP)
    both.assert_same_picture()
    assert glGetPolygonStipple() == mask


@pytest.mark.parametrize("front", [GL_CW, GL_CCW])
def test_a_wide_line_faces_front_whichever_way_it_runs(canvas, front):
    glFrontFace(front)
    glLineWidth(4)
    glEnable(GL_STENCIL_TEST)
    glStencilFuncSeparate(GL_FRONT, GL_NEVER, 0, 0)
    primitive(gl, GL_LINE_LOOP)
    assert not canvas.read().any()


@pytest.mark.parametrize("mode", [GL_TRIANGLE_STRIP, GL_QUADS, GL_POLYGON])
def test_outlines_that_need_nothing_of_their_polygons_are_drawn_as_lines(both, mode):
    both.glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    primitive(both, mode)
    both.assert_same_picture()
    primitive(gl, GL_LINES)
    both.canvas.flush()
    assert len(both.canvas._backend._player.choices.programs._cache) == 1


@pytest.mark.parametrize(("culled", "mode"), [(GL_FRONT, GL_LINE), (GL_BACK, GL_LINE), (GL_BACK, GL_POINT)])
@not_on_softpipe("places points by other rules in its old OpenGL")
def test_culled_outlines_have_the_pixels_of_the_drivers_own_lines_and_points(both, culled, mode):
    camera(both)
    both.glPolygonMode(GL_FRONT_AND_BACK, mode)
    both.glPolygonMode(culled, GL_FILL)
    both.glPointSize(3)
    both.glEnable(GL_CULL_FACE)
    both.glCullFace(culled)
    ball(both, colored=True)
    both.assert_same_picture()


def test_the_outline_of_a_back_face_takes_the_back_stencil_test(canvas):
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    glEnable(GL_STENCIL_TEST)
    glStencilFuncSeparate(GL_BACK, GL_NEVER, 0, 0)
    corners = [(-0.5, -0.5), (0, 0.5), (0.5, -0.5)]
    line(GL_TRIANGLES, *corners)
    assert not canvas.read().any()
    line(GL_TRIANGLES, *corners[::-1])
    assert canvas.read().any()


def test_a_wide_line_whose_middle_is_out_of_view_is_clipped_away(canvas):
    pixel_space(gl)
    glLineWidth(9)
    line(GL_LINES, (5, -1), (50, -1))
    assert not canvas.read().any()


def test_a_draw_does_not_take_the_stipple_counters_of_the_one_before(canvas):
    glEnable(GL_LINE_STIPPLE)
    glLineStipple(1, 0x00FF)
    for mode in (GL_LINES, GL_LINES, GL_LINE_STRIP, GL_LINES):
        glClear(GL_COLOR_BUFFER_BIT)
        line(mode, (-1, 0.01), (-0.875, 0.01), (-0.875, 0.01), (-0.5, 0.01))
        assert lit_columns(canvas, 32) == list(range(8 if mode == GL_LINE_STRIP else 12))


def test_more_strokes_than_one_group_holds_keep_their_places_and_their_order(canvas):
    """The first draw fills a group by itself, and takes many calls. A plain square lies between it and the next."""
    pixel_space(gl)
    ends = np.zeros((140_000, 2), np.float32)
    ends[-4:] = (0, 8), (64, 8), (0, 32), (64, 32)
    glLineWidth(4)
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(2, GL_FLOAT, 0, ends)
    glColor3f(1, 0, 0)
    glDrawArrays(GL_LINES, 0, len(ends))
    glColor3f(0, 1, 0)
    glRectf(16, 16, 48, 48)
    glColor3f(0, 0, 1)
    line(GL_LINES, (32, 0), (32, 64))
    picture = canvas.read()[::-1]
    assert [tuple(picture[place]) for place in ((8, 8), (32, 8), (32, 20), (32, 32))] == [RED, RED, GREEN, BLUE]


@pytest.mark.parametrize("listed", [False, True])
def test_a_static_mesh_of_wide_lines_is_uploaded_once(canvas, listed):
    ends = np.float32([(x, y) for x in np.linspace(-0.5, 0.5, 600) for y in (-0.25, 0.25)])
    glBindBuffer(GL_ARRAY_BUFFER, 1)
    glBufferData(GL_ARRAY_BUFFER, ends, GL_STATIC_DRAW)
    glVertexPointer(2, GL_FLOAT, 0, None)
    glEnableClientState(GL_VERTEX_ARRAY)
    glNewList(1, GL_COMPILE)
    glDrawArrays(GL_LINES, 0, len(ends))
    glEndList()
    glLineWidth(3)
    for _ in range(20):
        before = canvas.stats
        glClear(GL_COLOR_BUFFER_BIT)
        glCallList(1) if listed else glDrawArrays(GL_LINES, 0, len(ends))
        glFinish()
    assert (canvas.stats - before).bytes_uploaded == 0
    assert [at(canvas, x) for x in (-0.75, -0.45, 0.45)] == [NOTHING, WHITE, WHITE]


def test_each_instance_of_a_long_draw_has_strokes_of_its_own(canvas):
    use_program(
        gl,
        "#version 140\nin vec4 place; void main() { gl_Position = place + vec4(0, gl_InstanceID, 0, 0); }",
        "void main() { gl_FragColor = vec4(1); }",
        attributes={0: "place"},
    )
    glVertexAttribPointer(0, 2, GL_FLOAT, False, 0, np.float32([(x, -0.5) for x in np.linspace(-1, 1, 20_000)]))
    glEnableVertexAttribArray(0)
    glLineWidth(5)
    glDrawArraysInstanced(GL_LINE_STRIP, 0, 20_000, 2)
    assert [at(canvas, 0.9, y) for y in (-0.5, 0, 0.5)] == [WHITE, NOTHING, WHITE]


def test_as_many_varyings_as_the_driver_has_pass_through_a_wide_line(canvas):
    last = glGetIntegerv(GL_MAX_VARYING_FLOATS) // 4 - 3
    shared = f"varying vec4 parts[{last + 1}];"
    writes = "".join(f"parts[{n}] = gl_Color * {n}.0;" for n in range(last + 1))
    total = "+".join(f"parts[{n}]" for n in range(last + 1))
    reading = f"void main() {{ gl_FragColor = ({total}) / {last * (last + 1)}.0; }}"
    use_program(gl, f"{shared} void main() {{ gl_Position = gl_Vertex; {writes} }}", shared + reading)
    glLineWidth(9)
    glColor4f(0.4, 0.8, 0, 0)
    line(GL_LINES, (-1, 0), (1, 0))
    assert at(canvas, 0, 0.1) == (51, 102, 0, 0)


@pytest.mark.parametrize("mode", [GL_LINE_LOOP, GL_POLYGON])
def test_merged_strokes_leap_over_the_vertices_between_them(both, mode):
    pixel_space(both)
    both.glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    both.glLineWidth(2)
    for x, y in ((x, y) for x in range(2, 64, 16) for y in range(2, 64, 16)):
        both.glColor3f(x / 64, y / 64, 1)
        both.glBegin(mode)
        for right, up in ((0, 0), (6, 0), (6, 6), (0, 6)):
            both.glVertex2f(x + right, y + up)
        both.glEnd()
        both.glBegin(GL_POINTS)
        for _ in range(70):
            both.glVertex2f(x + 11.5, y + 11.5)
        both.glEnd()
    both.assert_same_picture(reach=1)
