import ctypes
import weakref

import numpy as np
import pytest
from glu.nurbs.programs import *
from systems import needs_glu_1_3

import immediate

BEGIN_SURFACE, END_SURFACE, BEGIN_TRIM, END_TRIM, BEGIN_CURVE, END_CURVE = (
    (f"glu{edge}{figure}",) for figure in ("Surface", "Trim", "Curve") for edge in ("Begin", "End")
)
SURFACE, CURVE = ("gluNurbsSurface", *HILL_MAP), ("gluNurbsCurve", *ARCH)
WHOLE = "gluPwlCurve", box(0, 1), GLU_MAP1_TRIM_2
PROPERTIES = [GLU_AUTO_LOAD_MATRIX, GLU_CULLING, GLU_DISPLAY_MODE, GLU_NURBS_MODE, GLU_SAMPLING_METHOD]
PROPERTIES += [GLU_PARAMETRIC_TOLERANCE, GLU_SAMPLING_TOLERANCE, GLU_U_STEP, GLU_V_STEP]


def curve(knots, points=HILL[1], kind=GL_MAP1_VERTEX_3):
    return [BEGIN_CURVE, ("gluNurbsCurve", knots, points, kind), END_CURVE]


def trimmed(*polygons):
    loops = [call for each in polygons for call in (BEGIN_TRIM, ("gluPwlCurve", each, GLU_MAP1_TRIM_2), END_TRIM)]
    return [BEGIN_SURFACE, SURFACE, *loops, END_SURFACE]


def heard(calls):
    nurb, events = gluNewNurbsRenderer(), []
    gluNurbsProperty(nurb, GLU_NURBS_MODE, GLU_NURBS_TESSELLATOR)
    gluNurbsCallback(nurb, GLU_NURBS_ERROR, events.append)
    gluNurbsCallback(nurb, GLU_NURBS_END, lambda: events[-1:] == ["drawn"] or events.append("drawn"))
    for name, *arguments in calls:
        globals()[name](nurb, *arguments)
    return events


MISUSES = {
    "ends alone": [END_SURFACE, END_CURVE, END_TRIM],
    "maps alone": [SURFACE, END_CURVE, CURVE],
    "surface begun twice": [BEGIN_SURFACE, SURFACE, BEGIN_SURFACE, END_SURFACE],
    "curve begun twice": [BEGIN_CURVE, CURVE, BEGIN_CURVE, END_CURVE],
    "loop with no surface": [BEGIN_TRIM, WHOLE, END_TRIM],
    "loop left open": [BEGIN_SURFACE, SURFACE, BEGIN_TRIM, WHOLE, END_SURFACE],
    "polyline with no loop": [BEGIN_SURFACE, SURFACE, WHOLE, END_SURFACE],
    "empty loop": [BEGIN_SURFACE, SURFACE, BEGIN_TRIM, END_TRIM, END_SURFACE],
    "empty domain": curve([0] * 8),
    "repeated knot": curve([0, 0, 0.5, 0.5, 0.5, 1, 1], [*HILL[1], (0, 0, 0)]),
    "unknown type": curve(BEZIER, kind=7),
    "unknown property": [("gluNurbsProperty", 7, 1)],
    "unknown values": [("gluNurbsProperty", name, GL_FILL) for name in PROPERTIES[2:5]],
}


@pytest.mark.parametrize("name", MISUSES)
@needs_glu_1_3
def test_errors_and_the_recovery_from_them_are_libglus(both, name):
    ours, theirs = both.run(heard, MISUSES[name])
    assert ours == theirs and set(ours) - {"drawn"}


@pytest.mark.parametrize(
    ("calls", "events"),
    [
        (trimmed(box(0, 1)[:-1]), [GLU_NURBS_ERROR31, "drawn"]),
        (trimmed(box(0, 1), box(0.3, 0.6)), [GLU_NURBS_ERROR28, "drawn"]),
        (trimmed(box(0.3, 0.6)[::-1]), [GLU_NURBS_ERROR28]),
        (trimmed(box(0, float("nan"))), [GLU_NURBS_ERROR18]),
        (trimmed([(0.5, 0.5)] * 3), [GLU_NURBS_ERROR18]),
        ([BEGIN_SURFACE, ("gluNurbsSurface", *COLORS), END_SURFACE], [GLU_NURBS_ERROR8]),
        ([BEGIN_CURVE, CURVE, ("gluNurbsCurve", [2, 2, 3, 3], *RAINBOW[1:]), END_CURVE], [GLU_NURBS_ERROR10]),
        (curve(*CONE[0], GLU_MAP1_TRIM_2), [GLU_NURBS_ERROR22]),
        (curve(BEZIER, kind=GL_MAP2_VERTEX_3), [GLU_NURBS_ERROR35]),
        ([("gluNurbsCurve", 8, BEZIER, 3, HILL[1], 0, GL_MAP1_VERTEX_3)], [GLU_NURBS_ERROR1]),
        ([("gluNurbsCurve", 8, BEZIER, -3, HILL[1], 4, GL_MAP1_VERTEX_3)], [GLU_NURBS_ERROR34]),
        ([("gluNurbsCurve", 8, BEZIER, 3, None, 4, GL_MAP1_VERTEX_3)], [GLU_NURBS_ERROR36]),
    ],
)
def test_a_faulty_figure_is_reported_and_the_next_is_drawn(canvas, calls, events):
    assert heard([*calls, END_TRIM, SURFACE]) == [*events, GLU_NURBS_ERROR17, "drawn"]


def test_with_no_callback_an_error_is_a_warning_at_the_programs_line():
    with pytest.warns(RuntimeWarning, match=r"gluEndCurve: GLU error 100257: gluBeginCurve\(\) is missing") as caught:
        gluEndCurve(gluNewNurbsRenderer())
    assert caught[0].filename == __file__


def properties(names, settings):
    nurb = gluNewNurbsRenderer()
    for name, value in settings.items():
        gluNurbsProperty(nurb, name, value)
    values = np.zeros((len(names), 1), "f")
    for name, value in zip(names, values, strict=True):
        gluGetNurbsProperty(nurb, name, value)
    return values.ravel().tolist()


@pytest.mark.parametrize("settings", [*METHODS.values(), {GLU_CULLING: True, GLU_DISPLAY_MODE: GLU_OUTLINE_PATCH}])
@needs_glu_1_3
def test_properties_read_back_as_libglus(both, settings):
    ours, theirs = both.run(properties, PROPERTIES, settings)
    assert ours == theirs == [gluGetNurbsProperty(renderer(settings), name) for name in PROPERTIES]


def argument_types(surface, colors, callbacks):
    nurb, seen = gluNewNurbsRenderer(), set()
    gluNurbsProperty(nurb, GLU_NURBS_MODE, GLU_NURBS_TESSELLATOR)

    def noting(which):
        return lambda *values: seen.add((which, *[(type(each).__name__, np.shape(each)) for each in values]))

    for which in callbacks:
        gluNurbsCallback(nurb, which, noting(which))
    gluBeginSurface(nurb)
    gluNurbsSurface(nurb, *surface)
    gluNurbsSurface(nurb, *colors)
    gluEndSurface(nurb)
    return seen


@needs_glu_1_3
def test_callbacks_get_pyopengls_types(both):
    ours, theirs = both.run(argument_types, HILL_MAP, COLORS, range(GLU_NURBS_BEGIN, GLU_NURBS_END + 1))
    assert ours == theirs and len(ours) == 5


def test_the_data_callbacks_take_precedence(canvas):
    seen = argument_types(HILL_MAP, COLORS, range(GLU_NURBS_BEGIN, GLU_NURBS_END_DATA + 1))
    assert len(seen) == 5 and min(seen)[0] == GLU_NURBS_BEGIN_DATA


def test_cs_forms_and_keywords_give_what_the_short_forms_do():
    def vertices(function, *arguments, **keywords):
        nurb, found = renderer(METHODS["domain distance"] | {GLU_NURBS_MODE: GLU_NURBS_TESSELLATOR}), []
        gluNurbsCallbackData(nurb, found)
        gluNurbsCallback(nurb, GLU_NURBS_VERTEX_DATA, lambda position, data: data.append(position.tolist()))
        function(nurb, *arguments, **keywords)
        return found

    knots, padded = (ctypes.c_float * 8)(*BEZIER), np.pad(np.array(HILL, "f"), [(0, 0), (0, 0), (0, 2)])
    pointer = padded.ctypes.data_as(ctypes.POINTER(ctypes.c_float))
    surface, arch = vertices(gluNurbsSurface, *HILL_MAP), vertices(gluNurbsCurve, *ARCH)
    assert len(surface) > len(arch) == 8
    assert vertices(gluNurbsSurface, 8, knots, 8, knots, 20, 5, pointer, 4, 4, GL_MAP2_VERTEX_3) == surface
    assert vertices(gluNurbsCurve, 8, knots, 5, padded[1], 4, GL_MAP1_VERTEX_3) == arch
    assert vertices(gluNurbsCurve, knots, control=np.array(HILL)[1], type=GL_MAP1_VERTEX_3) == arch


def test_misuse_names_the_call():
    nurb = gluNewNurbsRenderer()
    with pytest.raises(GLUError, match="gluNurbsCurve: too few knots; 9 knots for 4 control points give order 5"):
        gluNurbsCurve(nurb, [0, *BEZIER], *ARCH[1:])
    with pytest.raises(GLUError, match="gluNurbsSurface: expected control points with 3 dimensions"):
        gluNurbsSurface(nurb, BEZIER, *ARCH)
    with pytest.raises(ValueError, match="gluNurbsCurve: "):
        gluNurbsCurve(nurb, 8, BEZIER, 30, HILL[1], 4, GL_MAP1_VERTEX_3)
    with pytest.raises(TypeError, match=r"gluPwlCurve: expected \(nurb, data, type\) or"):
        gluPwlCurve(nurb, box(0, 1))
    with pytest.raises(TypeError, match=r"gluBeginCurve: expected the result of gluNewNurbsRenderer\(\)"):
        gluBeginCurve(gluNewQuadric())
    with pytest.raises(immediate.CanvasError, match=r"gluBeginSurface: .*no canvas"):
        gluBeginSurface(nurb)
    gluDeleteNurbsRenderer(nurb)
    with pytest.raises(GLUError, match="gluBeginSurface: the NURBS renderer has been deleted"):
        gluBeginSurface(nurb)


def test_a_callback_that_raises_ends_its_primitive(canvas):
    nurb = gluNewNurbsRenderer()
    gluNurbsProperty(nurb, GLU_NURBS_MODE, GLU_NURBS_TESSELLATOR)
    for which, function in {GLU_NURBS_BEGIN: glBegin, GLU_NURBS_VERTEX: float, GLU_NURBS_END: glEnd}.items():
        gluNurbsCallback(nurb, which, function)
    with pytest.raises(TypeError):
        gluNurbsCurve(nurb, *ARCH)
    glRectf(-1, -1, 1, 1)
    assert canvas.read().all()


@pytest.mark.parametrize(("count", "scale"), [(2, 1e20), (1500, 1)], ids=["huge knots", "many knots"])
def test_a_straight_curve_runs_through_its_points(count, scale):
    nurb, vertices = gluNewNurbsRenderer(), []
    gluNurbsProperty(nurb, GLU_NURBS_MODE, GLU_NURBS_TESSELLATOR)
    gluNurbsProperty(nurb, GLU_SAMPLING_METHOD, GLU_DOMAIN_DISTANCE)
    gluNurbsProperty(nurb, GLU_U_STEP, 1)
    gluNurbsCallback(nurb, GLU_NURBS_VERTEX, vertices.append)
    points = np.arange(count)[:, None] * (1, 2, 3)
    gluNurbsCurve(nurb, np.r_[0, :count, count - 1] * scale, points, GL_MAP1_VERTEX_3)
    assert np.unique(np.rint(vertices)[:, 0]).tolist() == [*range(count)]
    assert np.allclose(vertices, np.array(vertices)[:, :1] * (1, 2, 3))


def test_a_deleted_renderer_lets_go_of_its_callbacks():
    nurb, data = gluNewNurbsRenderer(), np.zeros(1)
    gluNurbsCallbackData(nurb, data)
    data = weakref.ref(data)
    gluDeleteNurbsRenderer(nurb)
    assert data() is None
