import numpy as np
import pytest
from glu.nurbs.programs import *
from systems import needs_glu_1_3

from immediate.glu.nurbs import sampling

FIGURES = {
    "hill": [HILL_MAP, COLORS, DOMAIN],
    "bumps": [bumps(1, 6, 5, 4, 3)],
    "rational": [tube()],
    "curve": [ARCH, RAINBOW],
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("figure", FIGURES)
@needs_glu_1_3
def test_vertices_normals_colours_and_texture_coordinates_are_libglus(both, figure, method):
    ours, theirs = both.run(tessellated, FIGURES[figure], [], METHODS[method], True)
    assert {mode for mode, _ in ours} == {mode for mode, _ in theirs}
    assert_same_places(ours, theirs)


def test_a_spheres_normals_point_outward_even_at_its_poles(canvas):
    normals, positions = np.hsplit(places_of(tessellated([sphere()], [], METHODS["domain distance"], True)), 2)
    assert np.abs(positions[:, 2]).max() == 3
    np.testing.assert_allclose(3 * normals, positions, atol=0.02)


def test_a_rational_curves_vertices_are_divided_by_their_weights(canvas):
    """libGLU hands them over undivided, against section 7.2."""
    np.testing.assert_allclose(np.linalg.norm(places_of(tessellated([ROUND], [], {})), axis=1), 3, rtol=1e-6)


def sampled_by_given_matrices(curve, scale):
    nurb, places = gluNewNurbsRenderer(), set()
    gluNurbsProperty(nurb, GLU_NURBS_MODE, GLU_NURBS_TESSELLATOR)
    gluNurbsProperty(nurb, GLU_AUTO_LOAD_MATRIX, False)
    gluLoadSamplingMatrices(nurb, np.diag([scale, scale, scale, 1]).astype("f"), np.eye(4, dtype="f"), (0, 0, 99, 99))
    gluNurbsCallback(nurb, GLU_NURBS_VERTEX, lambda position: places.add(tuple(position.round(3))))
    gluBeginCurve(nurb)
    gluNurbsCurve(nurb, *curve)
    gluEndCurve(nurb)
    return len(places)


@needs_glu_1_3
def test_the_programs_matrices_decide_the_steps(both):
    small, large = (both.run(sampled_by_given_matrices, ARCH, scale) for scale in (0.3, 2))
    assert small[0] == small[1] < large[0] == large[1]


@needs_glu_1_3
def test_culling_drops_the_spans_that_are_out_of_view(both):
    curve = [0, 0, 1, 2, 3, 3], [(0, 0, 0), (1, 0, 0), (30, 0, 0), (40, 0, 0)], GL_MAP1_VERTEX_3
    for culling, reach in ((True, 30), (False, 40)):
        ours, theirs = both.run(tessellated, [curve], [], METHODS["domain distance"] | {GLU_CULLING: culling})
        assert_same_places(ours, theirs)
        assert places_of(ours).max() == reach


@pytest.mark.parametrize("tolerance", [1e-9, 0, -1, float("nan")])
def test_no_tolerance_asks_for_endless_work(canvas, tolerance):
    settings = {GLU_SAMPLING_TOLERANCE: tolerance, GLU_U_STEP: 1e30}
    assert 2 <= len(places_of(tessellated([ARCH], [], settings))) <= sampling.MOST_STEPS + 2
