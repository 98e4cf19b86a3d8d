import ctypes
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from steps import assert_in_proportion

from immediate.gl import *
from immediate.glu import *
from immediate.glu import faces

RULES = range(GLU_TESS_WINDING_ODD, GLU_TESS_WINDING_ABS_GEQ_TWO + 1)


def ring(radius, count, step=1, start=0.3, x=0):
    angles = [start + step * math.tau * n / count for n in range(count)]
    return [(x + radius * math.cos(angle), radius * math.sin(angle), 0) for angle in angles]


def scattered(seed, *counts):
    random = np.random.default_rng(seed)
    return [[(x, y, 0) for x, y in random.uniform(-1, 1, (count, 2)).tolist()] for count in counts]


POLYGONS = {
    "triangle": [ring(1, 3)],
    "clockwise": [ring(1, 7, -1)],
    "long": [ring(1, 120)],
    "hole": [ring(1, 4), ring(0.4, 3, -1)],
    "nested": [ring(1, 5), ring(0.6, 4), ring(0.2, 3)],
    "star": [ring(1, 5, 2)],
    "overlap": [ring(0.7, 6, x=-0.2), ring(0.6, 5, -1, x=0.3)],
    "jagged": [[(x * size, y * size, 0) for (x, y, _), size in zip(ring(1, 18), [1, 0.3, 0.7] * 6, strict=True)]],
    "tangle": scattered(1, 9, 5),
    "tilted": [[(0.3 * x + 0.2 * y, x, y) for x, y, _ in contour] for contour in scattered(2, 8)],
}


def describe(tess, contours, data=None):
    gluTessBeginPolygon(tess, data)
    for contour in contours:
        gluTessBeginContour(tess)
        for vertex in contour:
            gluTessVertex(tess, vertex[:3], vertex)
        gluTessEndContour(tess)
    gluTessEndPolygon(tess)


def blend(location, vertices, weights):
    mixed = sum(weight * np.array(vertex) for vertex, weight in zip(vertices, weights, strict=True) if vertex)
    assert np.allclose(mixed[:3], location, atol=1e-5 * np.abs([vertex for vertex in vertices if vertex]).max())
    return (*location.tolist(), *mixed[3:].tolist())


def tessellated(contours, rule=GLU_TESS_WINDING_ODD, normal=(0, 0, 0), boundary=False, flags=False):
    """Return triangles or loops. Each is a list of vertices, with the edge flag of each at its end."""
    tess, primitives, flag, errors = gluNewTess(), [], [1], []
    gluTessCallback(tess, GLU_TESS_BEGIN, lambda mode: primitives.append((mode, [])))
    gluTessCallback(tess, GLU_TESS_VERTEX, lambda vertex: primitives[-1][1].append((*vertex, flag[-1])))
    gluTessCallback(tess, GLU_TESS_COMBINE, blend)
    gluTessCallback(tess, GLU_TESS_ERROR, errors.append)
    if flags:
        gluTessCallback(tess, GLU_TESS_EDGE_FLAG, flag.append)
    gluTessProperty(tess, GLU_TESS_WINDING_RULE, rule)
    gluTessProperty(tess, GLU_TESS_BOUNDARY_ONLY, boundary)
    gluTessNormal(tess, *normal)
    describe(tess, contours)
    gluDeleteTess(tess)
    assert not errors
    result = []
    for mode, points in primitives:
        assert mode == GL_TRIANGLES or boundary or not flags
        steps = range(len(points) - 2)
        result += {
            GL_LINE_LOOP: [points],
            GL_TRIANGLES: [points[n : n + 3] for n in steps[::3]],
            GL_TRIANGLE_FAN: [[points[0], *points[n + 1 : n + 3]] for n in steps],
            GL_TRIANGLE_STRIP: [[points[n + n % 2], points[n + 1 - n % 2], points[n + 2]] for n in steps],
        }[mode]
    return result


def edges_of(loops):
    rounded = [[tuple(round(value, 5) for value in vertex) for vertex in loop] for loop in loops]
    return sorted(edge for loop in rounded for edge in zip(loop, loop[1:] + loop[:1], strict=True))


def areas_of(loops):
    corners = [np.array(loop)[:, :2] for loop in loops]
    return [
        (points[:, 0] @ np.roll(points[:, 1], -1) - points[:, 1] @ np.roll(points[:, 0], -1)) / 2 for points in corners
    ]


@pytest.mark.parametrize("name", POLYGONS)
@pytest.mark.parametrize("output", ["plain", "flags", "boundary"])
def test_triangles_edge_flags_and_boundaries_are_libglus(both, name, output):
    drawn = 0
    for rule in RULES:
        for normal in ((0, 0, 0), (-1, 0.1, 0) if name == "tilted" else (0, 0, -1)):
            ours, theirs = both.run(tessellated, POLYGONS[name], rule, normal, output == "boundary", output == "flags")
            assert edges_of(ours) == edges_of(theirs), (rule, normal)
            drawn += len(ours)
    assert drawn >= 6


GRID_CONTOURS = st.lists(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.just(0)), max_size=9), max_size=3)


def assert_covered(contours, rule):
    probes = np.random.default_rng(0).uniform(-1, 6, (400, 2)) @ (1, 1j)

    def windings(loops):
        corners = [np.array(loop)[:, :2] @ (1, 1j) - probes[:, None] for loop in loops if loop]
        turns = sum((np.angle(np.roll(points, -1, 1) / points).sum(1) for points in corners), np.zeros(len(probes)))
        return np.rint(turns / math.tau)

    count = windings(contours)
    inside = [count % 2 == 1, count != 0, count > 0, count < 0, abs(count) >= 2][rule - RULES[0]]
    triangles = tessellated(contours, rule, (0, 0, 1))
    assert min(areas_of(triangles), default=0) > -1e-9
    assert (windings(triangles) == inside).all()
    assert (windings(tessellated(contours, rule, (0, 0, 1), boundary=True)) == inside).all()


@settings(max_examples=80)
@given(GRID_CONTOURS, st.sampled_from(RULES))
def test_contours_that_touch_overlap_and_repeat_cover_what_they_wind_round(contours, rule):
    assert_covered(contours, rule)


def nearly_on_a_grid(seed):
    random = np.random.default_rng(seed)
    points = (random.integers(0, 4, (2, 8, 2)) @ (1.1, 1.1j) * np.exp(1j * [0.3, math.pi / 2][seed % 2])) + 3
    return [[(point.real, point.imag, 0) for point in contour] for contour in points.tolist()]


@pytest.mark.parametrize(
    "seed", [2357, 4], ids=["edges still cross after rounding", "a spike runs through a face's middle"]
)
def test_edges_that_all_but_overlap_lose_no_face(seed):
    assert_covered(nearly_on_a_grid(seed), GLU_TESS_WINDING_ODD)


def test_a_contour_that_goes_round_twice_is_not_drawn_as_a_fan():
    assert_covered([[(0, 0, 0), (4, 0, 0), (2, 4, 0)] * 2], GLU_TESS_WINDING_NONZERO)


@pytest.mark.parametrize("scale", [1e-300, 1e-20, 1e149])
def test_the_size_of_the_coordinates_does_not_matter(scale):
    for name, triangles in (("star", 5), ("clockwise", 5), ("hole", 7)):
        assert len(tessellated([[tuple(scale * value for value in v) for v in c] for c in POLYGONS[name]])) == triangles


def coloured(contours, rule):
    tess = gluNewTess()
    gluTessCallback(tess, GLU_TESS_BEGIN, glBegin)
    gluTessCallback(tess, GLU_TESS_VERTEX, lambda vertex: (glColor3dv(vertex[3:]), glVertex3dv(vertex[:3])))
    gluTessCallback(tess, GLU_TESS_END, glEnd)
    gluTessCallback(tess, GLU_TESS_COMBINE, blend)
    gluTessProperty(tess, GLU_TESS_WINDING_RULE, rule)
    describe(tess, [[(*vertex, n % 2, n % 3 / 2, n % 5 / 4) for n, vertex in enumerate(c)] for c in contours])


@pytest.mark.parametrize("name", ["star", "jagged", "tangle"])
def test_blended_colours_match(both, name):
    both.run(coloured, POLYGONS[name], GLU_TESS_WINDING_NONZERO)
    both.assert_same_picture()


def outlined_the_old_way(contours):
    tess = gluNewTess()
    for which, function in (
        (GLU_BEGIN, glBegin),
        (GLU_VERTEX, glVertex3dv),
        (GLU_END, glEnd),
        (GLU_EDGE_FLAG, glEdgeFlag),
    ):
        gluTessCallback(tess, which, function)
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    glNewList(1, GL_COMPILE)
    gluBeginPolygon(tess)
    for contour in contours:
        gluNextContour(tess, GLU_UNKNOWN)
        for vertex in np.array(contour):
            gluTessVertex(tess, vertex, vertex)
    gluEndPolygon(tess)
    glEndList()
    glCallList(1)


def test_the_old_calls_draw_with_opengls_functions_as_callbacks(both):
    both.run(outlined_the_old_way, POLYGONS["nested"])
    both.assert_same_picture(reach=1)


def with_data(contours):
    """Return the types of the arguments that each callback got."""
    tess, seen, data = gluNewTess(), set(), {"polygon": 1}

    def noting(which):
        def note(*arguments):
            kinds = [(type(value).__name__, str(getattr(value, "dtype", ""))) for value in arguments]
            seen.add((which, *kinds, bool(arguments) and arguments[-1] is data))
            return (0, 0, 0)

        return note

    for which in range(GLU_TESS_BEGIN, GLU_TESS_COMBINE_DATA + 1):
        gluTessCallback(tess, which, noting(which))
    describe(tess, contours, data)
    gluTessBeginPolygon(tess, data)
    gluTessEndContour(tess)
    return seen


def test_the_data_callbacks_take_precedence_and_get_pyopengls_types(both):
    ours, theirs = both.run(with_data, POLYGONS["star"])
    assert ours == theirs and len(ours) == 6


def misused(calls):
    tess, heard = gluNewTess(), []
    gluTessCallback(tess, GLU_TESS_ERROR, heard.append)
    gluTessCallback(tess, GLU_TESS_END, lambda: heard.append("drawn"))
    return [globals()[name](tess, *arguments) for name, *arguments in calls], heard


def vertices(points):
    return [("gluTessVertex", point, point) for point in points]


@pytest.mark.parametrize(
    "calls",
    [
        [*vertices(ring(1, 4)), ("gluTessEndPolygon",)],
        [("gluBeginPolygon",), *vertices(ring(1, 4)), ("gluTessBeginPolygon", None), ("gluTessEndPolygon",)],
        [("gluTessEndPolygon",), ("gluTessEndContour",), ("gluTessBeginContour",), ("gluDeleteTess",)],
        [("gluBeginPolygon",), *vertices(ring(1, 5, 2)), ("gluEndPolygon",)],
        [("gluBeginPolygon",), *vertices([(0, 0, 0), (1e200, 0, 0), (0, 1, 0)]), ("gluEndPolygon",)],
        [("gluTessProperty", GLU_TESS_TOLERANCE, value) for value in (0.5, 2)]
        + [("gluGetTessProperty", GLU_TESS_TOLERANCE)],
        [("gluTessProperty", 7, 1), ("gluGetTessProperty", 7), ("gluGetTessProperty", GLU_TESS_WINDING_RULE)],
    ],
)
def test_errors_and_the_recovery_from_them_are_libglus(both, calls):
    ours, theirs = both.run(misused, calls)
    assert ours == theirs and ours[1]


def test_a_bad_rule_or_a_nan_is_reported():
    calls = [("gluTessProperty", GLU_TESS_WINDING_RULE, 3), ("gluBeginPolygon",)]
    calls += [*vertices([(math.nan, 0, 0), (1, 0, 0), (0, 1, 0)]), ("gluEndPolygon",)]
    assert misused(calls)[1] == [GLU_INVALID_VALUE, GLU_TESS_COORD_TOO_LARGE, "drawn"]


def test_a_repeated_vertex_needs_no_combine_callback_but_is_offered_to_one():
    contour = [*POLYGONS["jagged"][0], POLYGONS["jagged"][0][0]]
    assert misused([("gluBeginPolygon",), *vertices(contour), ("gluEndPolygon",)])[1] == ["drawn"]
    tess, offers = gluNewTess(), []
    gluTessCallback(tess, GLU_TESS_COMBINE, lambda location, data, weights: offers.append((data, weights.tolist())))
    describe(tess, [contour])
    assert offers == [([contour[0]] * 4, [0.5, 0.5, 0, 0])]


def test_a_callbacks_exception_reaches_the_program_and_leaves_the_tessellator_ready():
    tess, heard = gluNewTess(), []
    gluTessCallback(tess, GLU_TESS_ERROR, heard.append)
    gluTessCallback(tess, GLU_TESS_BEGIN, lambda mode: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        describe(tess, POLYGONS["hole"])
    gluTessCallback(tess, GLU_TESS_BEGIN, None)
    gluTessCallback(tess, GLU_TESS_VERTEX, heard.append)
    describe(tess, POLYGONS["triangle"])
    assert heard == POLYGONS["triangle"][0]


def test_a_property_can_be_written_into_c_memory():
    value = ctypes.c_double()
    gluGetTessProperty(gluNewTess(), GLU_TESS_WINDING_RULE, value)
    assert value.value == GLU_TESS_WINDING_ODD


def test_misuse_names_the_call():
    with pytest.raises(ValueError, match="gluTessVertex: expected 3 numbers, but got 2"):
        gluTessVertex(gluNewTess(), (1, 2))
    with pytest.raises(TypeError, match="gluTessCallback: expected a function or None, not int"):
        gluTessCallback(gluNewTess(), GLU_TESS_END, 3)
    with pytest.raises(TypeError, match=r"gluEndPolygon: expected the result of gluNewTess\(\), not GLUquadric"):
        gluEndPolygon(gluNewQuadric())


def test_importing_glu_does_not_import_shapely(python):
    assert python("import sys, immediate.glu; print('shapely' in sys.modules)") == "False"


def zigzag(count):
    """A line runs back through all its teeth, which makes a row of small faces."""
    return [*((place, place % 2, 0) for place in range(count)), (count, 0.5, 0), (-1, 0.5, 0)]


def test_a_column_of_crossings_costs_in_proportion_to_its_length():
    assert_in_proportion(
        lambda count: lambda: tessellated([[(y, x, 0) for x, y, _ in zigzag(count)]], normal=(0, 0, 1)), 40
    )


def test_a_row_of_faces_is_not_compared_with_every_edge_of_the_row(monkeypatch):
    compared, real = [], faces.cross
    monkeypatch.setattr(faces, "cross", lambda one, other: compared.append(len(one)) or real(one, other))
    assert len(tessellated([zigzag(400)])) == 400
    assert sum(compared) < 10 * 400
