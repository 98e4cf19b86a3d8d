import ctypes

import numpy as np
import pytest
from scenes import *

from immediate.core.state.table import IMAGING_STATE, LIGHT_NAMES, UNIT_NAMES, VARIABLES, Kind
from immediate.errors import enum_name

# A pbuffer has no front buffer, and PyOpenGL does not know the size of the last.
LEFT_OUT = (GL_DRAW_BUFFER, GL_READ_BUFFER, GL_TEXTURE_RECTANGLE)
TABLE = [key for key in VARIABLES if isinstance(key, int) and key not in IMAGING_STATE]  # Mesa lacks those.
TABLE += [key[1] for key in VARIABLES if isinstance(key, tuple) and len(key) == 2 and key[0] == UNIT_NAMES[0]]
NAMES = [
    *(name for name in TABLE if name not in LEFT_OUT),
    *(GL_CURRENT_COLOR, GL_CURRENT_NORMAL, GL_CURRENT_TEXTURE_COORDS, GL_CURRENT_INDEX, GL_EDGE_FLAG, GL_BLEND_SRC),
    *(GL_COLOR_ARRAY, GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE, GL_COLOR_ARRAY_STRIDE, GL_NORMAL_ARRAY_TYPE),
    *(GL_LIST_INDEX, GL_LIST_MODE, GL_ATTRIB_STACK_DEPTH, GL_CLIENT_ATTRIB_STACK_DEPTH, GL_MAX_LIGHTS),
    *(GL_RED_BITS, GL_ALPHA_BITS, GL_DEPTH_BITS, GL_STENCIL_BITS, GL_SAMPLES, GL_MAX_TEXTURE_SIZE, GL_RGBA_MODE),
]
CHANGES = [
    *(
        ("glEnable", name)
        for name in TABLE
        if VARIABLES.get(name, VARIABLES.get((GL_TEXTURE0, name))).kind is Kind.SWITCH
    ),
    *[("glDisable", GL_DITHER), ("glColor4f", 0.1, 0.2, 0.3, 0.4), ("glNormal3f", 0, 1, 0), ("glEdgeFlag", 0)],
    *[("glViewport", 1, 2, 3, 4), ("glDepthRange", 0.25, 2), ("glScissor", 4, 3, 2, 1), ("glMatrixMode", GL_TEXTURE)],
    *[("glFogf", GL_FOG_END, 7.6), ("glFogfv", GL_FOG_COLOR, (1, 0.5, 0, 1)), ("glShadeModel", GL_FLAT)],
    *[("glLightModeli", GL_LIGHT_MODEL_TWO_SIDE, 5), ("glColorMaterial", GL_BACK, GL_EMISSION), ("glPointSize", 3)],
    *[("glLineWidth", 2.25), ("glCullFace", GL_FRONT), ("glFrontFace", GL_CW), ("glPolygonMode", GL_BACK, GL_LINE)],
    *[("glPolygonOffset", -1.25, 2), ("glSampleCoverage", 0.75, 1), ("glBindTexture", GL_TEXTURE_2D, 9)],
    *[("glStencilFunc", GL_LESS, 7, 0x3F), ("glStencilOp", GL_ZERO, GL_INCR, GL_DECR), ("glStencilMask", 3)],
    *[("glClearStencil", 2), ("glDepthFunc", GL_GREATER), ("glDepthMask", 0), ("glClearDepth", 0.25)],
    *[("glAlphaFunc", GL_LESS, 0.75), ("glBlendFunc", GL_SRC_ALPHA, GL_ONE), ("glBlendEquation", GL_MAX)],
    *[
        ("glBlendColor", 0, 0.25, 1, 1),
        ("glLogicOp", GL_OR),
        ("glColorMask", 0, 1, 0, 1),
        ("glClearColor", 1, 0.25, 0, 1),
    ],
    *[("glHint", GL_FOG_HINT, GL_NICEST), ("glListBase", 5), ("glPixelStorei", GL_UNPACK_ROW_LENGTH, 6)],
    *[("glEnableClientState", GL_COLOR_ARRAY), ("glColorPointer", 3, GL_SHORT, 12, None)],
]


def assert_same_state(both, queries=("glGetDoublev",)):
    for name in NAMES:
        for query in queries:
            if query == "glGetIntegerv" and enum_name(name).endswith("_MATRIX"):
                continue  # Section 6.1.2 rounds these. Mesa scales them like colours.
            dtype = {"B": "u1", "I": "i4", "F": "f4", "D": "f8"}[query[5]]
            ours, theirs = both.pair(query, name, np.zeros(16, dtype))
            assert ours.tolist() == pytest.approx(theirs.tolist(), rel=1e-6), (query, enum_name(name))
    assert both.pair("glGetError") == (0, 0)


def test_all_state_starts_and_changes_as_in_old_opengl(both):
    queries = ("glGetBooleanv", "glGetIntegerv", "glGetFloatv", "glGetDoublev")
    assert_same_state(both, queries)
    for call in CHANGES:
        both.pair(*call)
    assert_same_state(both, queries)


@pytest.mark.parametrize("mask", [*(1 << bit for bit in range(20)), GL_MULTISAMPLE_BIT, 0xFFFFFFFF], ids=hex)
def test_each_attribute_group_restores_its_own_state(both, mask):
    both.glPushAttrib(mask)
    both.glPushClientAttrib(mask & 3)
    for call in CHANGES:
        both.pair(*call)
    both.glPopClientAttrib()
    both.glPopAttrib()
    # The specification's state tables put these in the groups, but Mesa does not restore them.
    for groups, switches in ((GL_FOG_BIT | GL_ENABLE_BIT, [GL_COLOR_SUM]), (GL_ENABLE_BIT, LIGHT_NAMES)):
        for switch in switches if mask & groups else ():
            both.oracle.call("glDisable", switch)
    assert_same_state(both)


def test_popped_state_is_what_later_draws_use(both):
    texture(both)
    both.glColor3f(1, 0.5, 0.5)
    both.glPushAttrib(GL_ALL_ATTRIB_BITS)
    both.glEnable(GL_LIGHTING)
    both.glColor3f(0, 0, 1)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR)
    square(both, -0.75, 0)
    both.glPopAttrib()
    square(both, 0, 0.75)
    both.assert_same_picture()


def test_results_have_pyopengls_types_and_shapes(both):
    both.assert_same("glGetDoublev", GL_PROJECTION_MATRIX)
    for name in (GL_DEPTH_FUNC, GL_VIEWPORT):
        for query in ("glGetBooleanv", "glGetIntegerv", "glGetFloat", "glGetDouble"):
            both.assert_same(query, name)
    both.assert_same("glIsEnabled", GL_DITHER)
    both.assert_same("glGenTextures", 3)
    both.assert_same("glGetTexParameterfv", GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR)
    both.assert_same("glGetTexEnviv", GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE)


def test_results_can_go_into_c_buffers(canvas):
    viewport, function, name = (GLint * 4)(), GLint(), GLuint()
    glGetIntegerv(GL_VIEWPORT, viewport)
    glGetIntegerv(GL_DEPTH_FUNC, ctypes.byref(function))
    glGenTextures(1, name)
    assert (list(viewport), function.value, name.value) == ([0, 0, 64, 64], GL_LESS, 1)


def test_the_strings_name_the_version_and_the_renderer(canvas):
    assert glGetString(GL_VERSION).startswith(b"3.3 immediate ")
    assert glGetString(GL_RENDERER).decode() == canvas.renderer


def test_the_oldest_extensions_are_listed_first(canvas):
    names = glGetString(GL_EXTENSIONS).decode().split()
    by_age = "EXT_abgr ARB_multitexture ARB_depth_texture ARB_vertex_buffer_object EXT_gpu_shader4 ARB_sync".split()
    assert [name[3:] for name in names if name[3:] in by_age] == by_age and len(set(names)) == len(names)
