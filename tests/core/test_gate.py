import ctypes
import inspect
import pickle
import re

import numpy as np
import pytest
from scenes import *

import immediate
import immediate.generated.unsupported
import immediate.gl as gl
from immediate.generated import unsupported

ALLOWED_INSIDE = (
    r"gl(Vertex|Color|SecondaryColor|Index|Normal|FogCoord|TexCoord|MultiTexCoord|Material|EdgeFlag)\d?(u?[bsifd])?v?"
    r"|glVertexAttribI?\dN?u?[bsifd]v?|gl\w+P\duiv?|glEval(Coord|Point)\w+|glArrayElement|glCallLists?|glEnd"
    r"|glVertices"
)
SUPPORTED = [name for name in gl.__all__ if name.startswith("gl") and not hasattr(unsupported, name)]
ARRAY_FORM = r"gl(\w+Pointer|DrawElements|DrawPixels|Tex(Sub)?Image\dD)u?[bsifd]"


def some_arguments(name):
    parameters = inspect.signature(getattr(gl, name)).parameters.values()
    values = [0 for each in parameters if each.default is each.empty]
    if re.fullmatch(ARRAY_FORM, name):
        values[-1] = [[[0, 0, 0]]]
    if re.fullmatch(r"glRect.v|gl\w+Matrix[fd]\w*|glClipPlane|gl\w+Pos\d.v\w*|glRasterPos|glProgram\w+4.vARB", name):
        values[-2 if "Rect" in name else -1 :] = [(0,) * (2 if name == "glRasterPos" else 16)] * (1 + ("Rect" in name))
    return values


def test_every_other_command_is_refused_between_begin_and_end(canvas):
    forbidden = [name for name in SUPPORTED if not re.fullmatch(ALLOWED_INSIDE, getattr(gl, name).__name__)]
    assert len(forbidden) > 150
    glBegin(GL_TRIANGLES)
    glVertex2f(-1, -1)
    for name in forbidden:
        with pytest.raises(immediate.GLError, match="is not allowed between glBegin and glEnd") as caught:
            getattr(gl, name)(*some_arguments(name))
        assert caught.value.err == GL_INVALID_OPERATION
    glVertex2f(3, -1)
    glVertex2f(-1, 3)
    glEnd()
    assert (canvas.read() == WHITE).all()


def test_an_error_names_the_call_its_arguments_and_the_cause(canvas):
    glBegin(GL_QUADS)
    with pytest.raises(immediate.GLError) as caught:
        glEnable(GL_BLEND)
    glEnd()
    error = pickle.loads(pickle.dumps(caught.value))
    assert str(error) == "glEnable(GL_BLEND): GL_INVALID_OPERATION: glEnable is not allowed between glBegin and glEnd"
    assert (error.err, error.call, error.arguments) == (GL_INVALID_OPERATION, "glEnable", (GL_BLEND,))
    assert not glIsEnabled(GL_BLEND)
    assert glGetError() == GL_NO_ERROR


def test_a_nested_begin_names_its_mode(canvas):
    glBegin(GL_QUADS)
    with pytest.raises(immediate.GLError, match=r"^glBegin\(GL_LINES\): GL_INVALID_OPERATION"):
        glBegin(GL_LINES)


def test_flag_mode_keeps_the_first_error_until_it_is_read(flagging):
    glBegin(GL_POLYGON + 1)
    glEnd()
    assert [glGetError(), glGetError()] == [GL_INVALID_ENUM, GL_NO_ERROR]


def test_glgeterror_between_begin_and_end_is_itself_an_error(flagging):
    glBegin(GL_POINTS)
    assert glGetError() == 0
    glEnd()
    assert glGetError() == GL_INVALID_OPERATION


FAULTS = [
    (GL_INVALID_ENUM, "glBegin", 0x1234),
    (GL_INVALID_OPERATION, "glEnd"),
    (GL_STACK_UNDERFLOW, "glPopMatrix"),
    (GL_STACK_UNDERFLOW, "glPopAttrib"),
    (GL_STACK_UNDERFLOW, "glPopClientAttrib"),
    (GL_INVALID_ENUM, "glMatrixMode", GL_BLEND),
    (GL_INVALID_ENUM, "glEnable", GL_VIEWPORT),
    (GL_INVALID_ENUM, "glDisable", GL_LIGHT7 + 1),
    (GL_INVALID_ENUM, "glIsEnabled", GL_VIEWPORT),
    (GL_INVALID_VALUE, "glViewport", 0, 0, -1, 1),
    (GL_INVALID_VALUE, "glScissor", 0, 0, 1, -1),
    (GL_INVALID_VALUE, "glFrustum", -1, 1, -1, 1, 0, 1),
    (GL_INVALID_VALUE, "glOrtho", 1, 1, -1, 1, 0, 1),
    (GL_INVALID_VALUE, "glClear", 1),
    (GL_INVALID_ENUM, "glDepthFunc", GL_ONE),
    (GL_INVALID_ENUM, "glBlendFunc", GL_LESS, GL_ONE),
    (GL_INVALID_ENUM, "glBlendEquation", GL_ONE),
    (GL_INVALID_ENUM, "glStencilOp", GL_KEEP, GL_KEEP, GL_LESS),
    (GL_INVALID_ENUM, "glCullFace", GL_CW),
    (GL_INVALID_ENUM, "glFrontFace", GL_FRONT),
    (GL_INVALID_ENUM, "glShadeModel", GL_FILL),
    (GL_INVALID_ENUM, "glPolygonMode", GL_FRONT, GL_FLAT),
    (GL_INVALID_VALUE, "glLineWidth", 0),
    (GL_INVALID_VALUE, "glPointSize", -1),
    (GL_INVALID_ENUM, "glLightf", GL_LIGHT7 + 1, GL_SPOT_CUTOFF, 1),
    (GL_INVALID_VALUE, "glLightf", GL_LIGHT0, GL_SPOT_CUTOFF, 91),
    (GL_INVALID_VALUE, "glLightf", GL_LIGHT0, GL_LINEAR_ATTENUATION, -1),
    (GL_INVALID_ENUM, "glLightModeli", GL_LIGHT_MODEL_COLOR_CONTROL, 1),
    (GL_INVALID_VALUE, "glMaterialf", GL_FRONT, GL_SHININESS, 129),
    (GL_INVALID_ENUM, "glMaterialfv", GL_CW, GL_DIFFUSE, (1, 1, 1, 1)),
    (GL_INVALID_ENUM, "glMaterialf", GL_FRONT, GL_POSITION, 1),
    (GL_INVALID_ENUM, "glColorMaterial", GL_FRONT, GL_SHININESS),
    (GL_INVALID_VALUE, "glFogf", GL_FOG_DENSITY, -1),
    (GL_INVALID_ENUM, "glBindTexture", GL_BLEND, 1),
    (GL_INVALID_ENUM, "glTexParameteri", GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR_MIPMAP_LINEAR),
    (GL_INVALID_ENUM, "glTexEnvi", GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_LESS),
    (GL_INVALID_ENUM, "glTexGeni", GL_Q, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP),
    (GL_INVALID_VALUE, "glTexImage2D", GL_TEXTURE_2D, -1, GL_RGB, 1, 1, 0, GL_RGB, GL_FLOAT, None),
    (GL_INVALID_VALUE, "glTexImage2D", GL_TEXTURE_2D, 0, 5, 1, 1, 0, GL_RGB, GL_FLOAT, None),
    (GL_INVALID_VALUE, "glTexImage2D", GL_TEXTURE_2D, 0, GL_RGB, 1 << 20, 1, 0, GL_RGB, GL_FLOAT, None),
    (GL_INVALID_OPERATION, "glTexImage2D", GL_TEXTURE_2D, 0, 4, 1, 1, 0, GL_RGBA, GL_UNSIGNED_SHORT_5_6_5, None),
    (GL_INVALID_OPERATION, "glTexSubImage2D", GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, b"1234"),
    (GL_INVALID_VALUE, "glPixelStorei", GL_PACK_ALIGNMENT, 3),
    (GL_INVALID_VALUE, "glNewList", 0, GL_COMPILE),
    (GL_INVALID_ENUM, "glNewList", 1, GL_FILL),
    (GL_INVALID_OPERATION, "glEndList"),
    (GL_INVALID_VALUE, "glGenLists", -1),
    (GL_INVALID_VALUE, "glDeleteLists", 1, -1),
    (GL_INVALID_VALUE, "glVertexPointer", 1, GL_FLOAT, 0, None),
    (GL_INVALID_VALUE, "glColorPointer", 3, GL_FLOAT, -4, None),
    (GL_INVALID_ENUM, "glNormalPointer", GL_UNSIGNED_BYTE, 0, None),
    (GL_INVALID_ENUM, "glEnableClientState", GL_BLEND),
    (GL_INVALID_ENUM, "glDrawArrays", 0x1234, 0, 3),
    (GL_INVALID_VALUE, "glDrawArrays", GL_POINTS, 0, -3),
    (GL_INVALID_OPERATION, "glDrawBuffer", GL_BACK_RIGHT),
    (GL_INVALID_ENUM, "glHint", GL_BLEND, GL_NICEST),
]


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault[1])
def test_bad_input_gives_the_error_of_old_opengl_in_both_modes_and_loses_nothing(both, fault):
    code, name, *arguments = fault
    primitive(both, GL_TRIANGLE_FAN)
    both.pair(name, *arguments)
    both.assert_same_picture(error=code)
    with immediate.headless(1, 1), pytest.raises(immediate.GLError, match=f"^{name}") as caught:
        getattr(gl, name)(*arguments)
    assert caught.value.err == code


@pytest.mark.parametrize("name", ["glLightf", "glMaterialf"])
def test_a_scalar_call_cannot_set_a_colour(canvas, name):
    with pytest.raises(
        immediate.GLError,
        match=f"GL_INVALID_ENUM: GL_DIFFUSE is not a parameter that takes a single number; use {name}v",
    ):
        getattr(gl, name)(GL_LIGHT0 if name == "glLightf" else GL_FRONT, GL_DIFFUSE, 1)


@pytest.mark.parametrize(
    ("kind", "message", "call"),
    [
        (TypeError, r"glVertex3f\('1', 0, 0\): expected a number, not str", lambda: glVertex3f("1", 0, 0)),
        (TypeError, r"glClearColor.*not NoneType", lambda: glClearColor(0, None, 0, 0)),
        (TypeError, r"glViewport\(0, 0\): missing", lambda: glViewport(0, 0)),
        (TypeError, r"glVertex\(1\): expected 2 to 4 numbers", lambda: glVertex(1)),
        (TypeError, r"glColor3fv.*expected numbers", lambda: glColor3fv("red")),
        (ValueError, r"glVertex3fv\(\(1, 2\)\): expected 3 numbers, but got 2", lambda: glVertex3fv((1, 2))),
        (ValueError, r"glLoadMatrixf.*expected 16 numbers, but got 9", lambda: glLoadMatrixf(np.eye(3))),
        (ValueError, r"glVertex3fv.*null", lambda: glVertex3fv(ctypes.POINTER(ctypes.c_float)())),
        (ValueError, r"glGetFloatv.*holds 2 values", lambda: glGetFloatv(GL_VIEWPORT, np.zeros(2, "f4"))),
        (TypeError, r"glGetFloatv.*read-only", lambda: glGetFloatv(GL_VIEWPORT, bytes(16))),
        (immediate.UnsupportedError, r"glClearColorIiEXT: .*glClearBufferiv", lambda: glClearColorIiEXT(0, 0, 0, 0)),
    ],
)
def test_what_has_no_gl_error_raises_even_in_flag_mode(flagging, kind, message, call):
    with pytest.raises(kind, match=message):
        call()


@pytest.mark.parametrize("call", [lambda: glVertex2f(0, 0), glEnd, glFlush, lambda: glClearDepth(1)])
def test_a_call_with_no_canvas_says_how_to_make_one(call):
    with pytest.raises(immediate.CanvasError, match=r"^gl\w+.*no canvas is current.*immediate.headless\("):
        call()


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_no_argument_makes_an_entry_point_fail_in_an_unnamed_way(flagging):
    random = np.random.default_rng(5)
    pool = [
        *(
            0,
            1,
            2,
            3,
            4,
            -1,
            64,
            2**40,
            0.5,
            float("nan"),
            float("inf"),
            1e300,
            None,
            "text",
            b"",
            bytes(64),
            (),
            [[1], 2],
        ),
        *((1, 2, 3, 4), [float("nan")] * 16, np.zeros((4, 4)), ctypes.c_void_p(8), object()),
        *(GL_TEXTURE_2D, GL_FLOAT, GL_UNSIGNED_BYTE, GL_RGBA, GL_FRONT, GL_LIGHT0, GL_POSITION, GL_VERTEX_ARRAY),
    ]
    for name in random.choice(SUPPORTED, 20_000).tolist():
        arguments = [pool[i] for i in random.integers(len(pool), size=len(some_arguments(name)))]
        try:
            getattr(gl, name)(*arguments)
        except (TypeError, ValueError, OverflowError, MemoryError, immediate.UnsupportedError) as error:
            assert re.match(r"gl[A-Z]\w+[(:]", str(error)), (name, arguments)
        if random.random() < 0.05:
            glEnd()
    assert flagging.read().shape == (64, 64, 4)
