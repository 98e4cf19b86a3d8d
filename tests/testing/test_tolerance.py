import numpy as np
import pytest
from softpipe import multisampled, not_on_softpipe
from systems import needs_linux, skip_unless_linux
from testing import varied_scenes
from testing.renderings import drawn, drawn_elsewhere
from testing.seeded_faults import FAULTS, spoiled

from immediate.gl import *
from immediate.testing.pictures import compare


@pytest.fixture(scope="module")
def plain():
    return drawn()


@pytest.fixture(scope="module")
def softpipe():
    skip_unless_linux("Mesa's settings")
    return drawn_elsewhere("softpipe")


def ground(color=(0, 0, 0), side=48):
    return np.full((side, side, 3), color, np.uint8)


def painted(picture, place, color):
    picture = picture.copy()
    picture[place] = color
    return picture


def assert_all_match(expected, actual, differing):
    found = {name: compare(expected[name], actual[name]) for name in expected}
    assert {name: each.summary for name, each in found.items() if not each.matches} == {}
    assert sum("identical" not in each.summary for each in found.values()) >= differing


@not_on_softpipe("would be compared with itself")
def test_softpipe_matches_llvmpipe(plain, softpipe):
    assert_all_match(plain, softpipe, differing=5)


@needs_linux("EGL")
def test_mesas_own_old_opengl_matches(plain):
    assert_all_match(plain, drawn_elsewhere("old"), differing=2)


@pytest.mark.parametrize("change", [{"nudge": 1 / 16}, {"mirrored": True}], ids=str)
def test_other_rounding_of_vertices_and_edges_matches(plain, change):
    assert_all_match(plain, drawn(**change), differing=3)


@multisampled
def test_another_sample_pattern_matches():
    assert_all_match(drawn(samples=4), drawn(samples=4, mirrored=True), differing=6)


def test_a_few_levels_of_colour_match(plain):
    random = np.random.default_rng(0)
    for change in (4, -4, random.integers(-4, 5, (128, 128, 4))):
        changed = {name: (each.astype(int) + change).clip(0, 255).astype(np.uint8) for name, each in plain.items()}
        assert_all_match(plain, changed, differing=10)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_seeded_fault_is_caught_across_drivers(plain, softpipe, fault):
    trials = enumerate([*plain] * 3)
    missed = [name for seed, name in trials if compare(*spoiled(fault, plain[name], softpipe[name], seed)).matches]
    # The two drivers put many of the wireframe's lines a pixel apart, which can explain a line that runs among them.
    in_wireframe = missed.count("wireframe")
    assert in_wireframe <= (2 if "of 8" in fault else "line" in fault)
    assert len(missed) - in_wireframe <= ("of 8" in fault)


@pytest.mark.canvas(128, 128)
@pytest.mark.parametrize("name", ["confetti", "gravel", "mosaic"])
@pytest.mark.parametrize("length", [12, 100])
def test_a_missing_thin_line_is_caught_in_a_picture_with_no_plain_ground(canvas, softpipe, name, length):
    glPushAttrib(GL_ENABLE_BIT)
    varied_scenes.SCENES[name]()
    glPopAttrib()
    for matrix in (GL_PROJECTION, GL_MODELVIEW):
        glMatrixMode(matrix)
        glLoadIdentity()
    glColor3f(1, 1, 1)
    varied_scenes.draw(GL_LINES, [(-0.8, -0.3), (-0.8 + length / 64, -0.3 + length / 200)])
    assert not compare(canvas.read(), softpipe[name]).matches
    assert not compare(softpipe[name], canvas.read()).matches


def test_edges_may_move_by_the_reach_and_no_further():
    def square(at):
        return painted(ground(), np.s_[at : at + 20, at : at + 20], (255, 128, 0))

    assert compare(square(10), square(11)).matches
    assert not compare(square(10), square(12)).matches
    assert compare(square(10), square(12), reach=2).matches


def test_a_line_may_be_spread_over_two_rows_but_not_dimmed():
    sharp = painted(ground(), np.s_[20, 4:44], 254)
    assert compare(sharp, painted(ground(), np.s_[20:22, 4:44], 127)).matches
    assert not compare(sharp, painted(ground(), np.s_[20, 4:44], 127)).matches


def test_an_edge_may_be_a_blend_of_its_sides_but_not_a_third_colour():
    halves = painted(ground((255, 0, 0)), np.s_[24:], (0, 255, 0))
    assert compare(halves, painted(halves, np.s_[24], (100, 155, 0))).matches
    assert not compare(halves, painted(halves, np.s_[24], (255, 255, 0))).matches
    assert not compare(halves, painted(halves, np.s_[24], (0, 0, 0))).matches


def test_four_pixels_on_plain_ground_are_a_fault_and_three_a_speck():
    frame = painted(ground(), np.s_[2:46, 2:46], 90)
    assert compare(frame, painted(frame, np.s_[20, 20:23], 255)).matches
    assert not compare(frame, painted(frame, np.s_[20, 20:24], 255)).matches
    assert compare(frame, painted(frame, np.s_[20, 20:24], 255), speck=8).matches


def test_a_missing_dotted_line_is_one_group():
    frame = painted(ground(), np.s_[2:46, 2:46], 90)
    assert not compare(frame, painted(frame, np.s_[20, 20:30:2], 255)).matches


def test_missing_points_are_caught_where_they_are_much_of_the_picture():
    sky = painted(ground(), np.s_[4::8, 4::8], 255)
    found = compare(sky, painted(sky, np.s_[24:], 0))
    assert found.summary.startswith("18 of 2,304 pixels are wrong, by up to 255/255, in specks")
    assert compare(sky, painted(sky, np.s_[24:], 0), scatter=0.1).matches
    assert not compare(ground(), painted(ground(), (5, 5), 255)).matches


@pytest.mark.parametrize("side", [1, 5, 48])
def test_an_area_may_be_off_by_half_the_level(side):
    grey = ground((100, 100, 100), side)
    assert compare(grey, ground((100, 104, 100), side)).matches
    assert not compare(grey, ground((100, 105, 100), side)).matches
    assert compare(grey, ground((100, 105, 100), side), level=10).matches


def test_a_steep_gradient_that_moves_is_not_a_tint():
    ramp = np.broadcast_to((np.arange(41) * 6).astype(np.uint8)[:, None], (40, 41, 3))
    assert compare(ramp[:, 1:], ramp[:, :-1]).matches


def test_another_fine_texture_is_caught():
    assert not compare(*np.random.default_rng(0).integers(0, 256, (2, 64, 64, 3), np.uint8)).matches


def test_with_no_tolerance_one_level_of_one_pixel_is_caught(plain):
    changed = plain["gravel"].copy()
    changed[60, 60, 1] ^= 1
    assert not compare(plain["gravel"], changed, level=0, reach=0, speck=0).matches
