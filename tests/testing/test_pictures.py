import numpy as np
import pytest

from immediate.testing.neighborhoods import groups, highest, total
from immediate.testing.pictures import compare

BLACK = np.zeros((20, 30, 3), np.uint8)
RED, YELLOW = (220, 0, 0), (255, 225, 130)


def test_the_summary_and_the_image_say_where_the_fault_is():
    actual = BLACK.copy()
    actual[5, 10:22] = 200
    found = compare(BLACK, actual)
    assert not found
    assert found.summary == (
        "12 of 600 pixels are wrong, by up to 200/255; the largest patch is 12x1, at x=10, y=5 from the top left."
    )
    image = found.image()
    assert (image.dtype, image.shape) == (np.uint8, (20, 30, 3))
    assert np.array_equal((image == RED).all(axis=2), actual.any(axis=2))
    assert (tuple(image[7, 10]), tuple(image[19, 0])) == (YELLOW, (175, 175, 175))


def test_a_match_gives_its_figures_too():
    assert compare(BLACK, BLACK).summary == "The pictures are identical."
    summary = compare(BLACK, BLACK + 2).summary
    assert summary == "The pictures match: 600 of 600 pixels differ, by up to 2/255, which is within the tolerance."


def test_another_size_never_matches_and_the_image_holds_both():
    found = compare(BLACK, np.zeros((25, 10, 4), np.uint8))
    assert (found.matches, found.summary) == (False, "The picture is 10x25, but 30x20 was expected.")
    red = (found.image() == RED).all(axis=2)
    assert red.shape == (25, 30) and red.sum() == 25 * 30 - 20 * 10


def test_alpha_counts_only_when_asked_and_is_opaque_where_absent():
    clear, opaque = (np.dstack([BLACK, np.full((20, 30), alpha, np.uint8)]) for alpha in (0, 255))
    assert compare(clear, opaque).matches
    assert not compare(clear, opaque, alpha=True).matches
    assert compare(BLACK, opaque, alpha=True).matches


@pytest.mark.parametrize("bad", [BLACK / 1, BLACK[..., 0], BLACK[..., :2], BLACK[:0], BLACK[None], BLACK.tolist()])
def test_what_is_no_picture_is_refused(bad):
    with pytest.raises((TypeError, ValueError), match="the actual picture must be a"):
        compare(BLACK, bad)


@pytest.mark.parametrize("option", [{"level": -1}, {"reach": 0.5}, {"speck": "3"}, {"scatter": float("nan")}])
def test_a_bad_tolerance_is_refused_even_for_identical_pictures(option):
    with pytest.raises(ValueError, match=f"{next(iter(option))} must be"):
        compare(BLACK, BLACK, **option)


def test_neighbourhoods_agree_with_the_slow_way():
    random = np.random.default_rng(0)
    for _ in range(40):
        plane = random.integers(0, 99, random.integers(1, 20, 2))
        windows = np.lib.stride_tricks.sliding_window_view(np.pad(plane, 2), (5, 5))
        assert np.array_equal(highest(plane, 2), windows.max(axis=(2, 3)))
        assert np.array_equal(total(plane, 2), windows.sum(axis=(2, 3)))
        places = np.argwhere(plane < 15)
        joined = np.abs(places[:, None] - places).max(axis=2) <= 2
        for _ in range(7):
            joined = joined @ joined
        numbers = groups(plane < 15)
        assert np.array_equal(numbers[:, None] == numbers, joined)


def test_pictures_can_be_compared_without_pytest(python):
    assert python("import sys, immediate.testing.pictures; print('pytest' in sys.modules)") == "False"
