import numpy as np
import pytest
from glu.nurbs.programs import *
from hypothesis import example, given, settings
from hypothesis import strategies as st
from systems import needs_glu_1_3

PROBES = np.random.default_rng(0).uniform(0, 1, (200, 2)) @ (1, 1j)


def windings(polygons):
    corners = [np.array(polygon)[:, :2] @ (1, 1j) - PROBES[:, None] for polygon in polygons]
    turns = sum((np.angle(np.roll(points, -1, 1) / points).sum(1) for points in corners), np.zeros(len(PROBES)))
    return np.rint(turns / (2 * np.pi))


@pytest.mark.parametrize("name", LOOPS)
@pytest.mark.parametrize("surface", [HILL_MAP, bumps(1, 6, 5, 4, 3)], ids=["one patch", "nine patches"])
@needs_glu_1_3
def test_a_trimmed_surface_has_libglus_vertices_and_covers_the_same(both, surface, name):
    ours, theirs = both.run(tessellated, [surface, DOMAIN], LOOPS[name], {}, True)
    assert_same_places(ours, theirs)
    covered = windings(triangles_of(ours))
    assert set(covered) == {0, 1} and (covered == windings(triangles_of(theirs))).all()


@pytest.mark.parametrize("name", LOOPS)
@needs_glu_1_3
def test_trimmed_pictures_match(both, name):
    both.run(picture, [HILL_MAP], LOOPS[name], FINE)
    both.assert_same_picture()


@needs_glu_1_3
def test_a_loop_with_a_gap_is_reported_and_closed_as_libglu_closes_it(both):
    hole = [(0.5 + np.cos(angle) / 4, 0.5 - np.sin(angle) / 4) for angle in np.linspace(0, 6.2, 9)]
    with pytest.warns(RuntimeWarning, match="gluEndSurface: .* do not join"):
        both.run(picture, [HILL_MAP], [[box(0, 1)], [hole]], FINE)
    both.assert_same_picture()


CORNERS = st.lists(st.tuples(st.integers(-1, 5), st.integers(-1, 5)), min_size=2, max_size=6, unique=True)


@pytest.mark.filterwarnings("ignore:.*run the wrong way")
@settings(max_examples=60)
@given(st.lists(CORNERS, min_size=1, max_size=3))
@example([[(0, 0), (4, 0), (4, 4), (0, 4)], [(1, 4), (4, 0)]])  # A slit with no width.
@example([[(0, 0), (4, 0), (4, 4), (0, 4)], [(1, 1), (3, 2), (2, 3)]])  # A hole that runs the wrong way.
def test_loops_that_touch_cross_and_overlap_keep_what_they_wind_round(polygons):
    polygons = [np.array([*corners, corners[0]]) / 4 for corners in polygons]
    nurb, primitives = renderer(METHODS["domain distance"] | {GLU_NURBS_MODE: GLU_NURBS_TESSELLATOR}), []
    gluNurbsCallback(nurb, GLU_NURBS_BEGIN, lambda mode: primitives.append((mode, [])))
    gluNurbsCallback(nurb, GLU_NURBS_TEXTURE_COORD, lambda pointer: primitives[-1][1].append(pointer[:2]))
    give(nurb, [bumps(2, 5, 5, 4, 3), DOMAIN], [[polygon] for polygon in polygons])
    triangles = triangles_of([(mode, np.array(rows)) for mode, rows in primitives])
    assert (windings(triangles) == (windings(polygons) > 0)).all()
