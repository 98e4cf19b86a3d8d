import pytest
from scenes import *

COMPARISONS = range(GL_NEVER, GL_ALWAYS + 1)
FACTORS = [GL_ZERO, GL_ONE, *range(GL_SRC_COLOR, GL_SRC_ALPHA_SATURATE), GL_CONSTANT_COLOR, GL_CONSTANT_ALPHA]


def two_squares(both):
    both.glColor4f(0.9, 0.5, 0.2, 0.7)
    square(both, -0.75, 0.25)
    both.glColor4f(0.3, 0.6, 0.8, 0.4)
    square(both, -0.25, 0.75)


@pytest.mark.parametrize("function", COMPARISONS)
def test_depth_functions(both, function):
    both.glEnable(GL_DEPTH_TEST)
    square(both)
    both.glDepthFunc(function)
    for step, z in enumerate((-0.5, 0, 0.5)):
        both.glColor3f(*HUES[step])
        square(both, step / 2 - 0.75, step / 2 - 0.25, z)
    both.assert_same_picture()


def test_depth_mask_range_and_clear_value(both):
    both.glClearDepth(0.6)
    both.glClear(GL_DEPTH_BUFFER_BIT)
    both.glEnable(GL_DEPTH_TEST)
    both.glDepthRange(0.2, 0.4)
    square(both, -0.75, 0.25)
    both.glDepthMask(False)
    square(both, -0.25, 0.75, -0.5)
    both.glClear(GL_DEPTH_BUFFER_BIT)
    both.assert_same("glReadPixels", 0, 0, 64, 64, GL_DEPTH_COMPONENT, GL_FLOAT)


def test_blend_factors(both):
    both.glClearColor(0.2, 0.7, 0.4, 0.6)
    both.glClear(GL_COLOR_BUFFER_BIT)
    both.glEnable(GL_BLEND)
    both.glBlendColor(0.1, 0.9, 0.5, 0.3)
    both.glColor4f(0.9, 0.5, 0.2, 0.7)
    for x, source in enumerate([*FACTORS, GL_SRC_ALPHA_SATURATE]):
        for y, destination in enumerate(FACTORS):
            both.glBlendFunc(source, destination)
            both.glViewport(4 * x, 4 * y, 4, 4)
            square(both, -1, 1)
    both.assert_same_picture()


@pytest.mark.parametrize(
    "calls",
    [
        *(
            [("glEnable", GL_BLEND), ("glBlendFunc", GL_ONE, GL_ONE), ("glBlendEquation", e)]
            for e in (GL_MAX, GL_FUNC_SUBTRACT)
        ),
        [("glEnable", GL_BLEND), ("glBlendFuncSeparate", GL_ONE, GL_ONE, GL_ZERO, GL_ONE)],
        [("glEnable", GL_BLEND), ("glBlendEquationSeparate", GL_MAX, GL_MIN)],
        [("glEnable", GL_COLOR_LOGIC_OP), ("glLogicOp", GL_XOR)],
        [("glColorMask", 1, 0, 1, 0)],
        [
            ("glEnable", GL_SCISSOR_TEST),
            ("glScissor", 10, 20, 30, 25),
            ("glClearColor", 0, 1, 0, 1),
            ("glClear", 0x4000),
        ],
        *([("glEnable", GL_ALPHA_TEST), ("glAlphaFunc", f, 0.4)] for f in COMPARISONS if f not in (GL_NEVER, GL_LESS)),
        [("glEnable", GL_ALPHA_TEST), ("glAlphaFunc", GL_LESS, 0.5)],
        [("glEnable", GL_COLOR_SUM), ("glSecondaryColor3f", 0.3, 0, 0.5)],
        [
            ("glEnable", GL_STENCIL_TEST),
            ("glStencilFunc", GL_EQUAL, 0, 255),
            ("glStencilOp", GL_KEEP, GL_KEEP, GL_INCR),
        ],
    ],
    ids=lambda calls: calls[-1][0],
)
def test_fragment_operations(both, calls):
    for call in calls:
        both.pair(*call)
    two_squares(both)
    both.assert_same_picture()


def test_stencil_state_is_kept_for_each_face(both):
    both.glClearStencil(5)
    both.glClear(GL_STENCIL_BUFFER_BIT)
    both.glEnable(GL_STENCIL_TEST)
    both.glStencilFuncSeparate(GL_BACK, GL_ALWAYS, 0x3C, 0xFF)
    both.glStencilOpSeparate(GL_BACK, GL_KEEP, GL_KEEP, GL_REPLACE)
    both.glStencilOpSeparate(GL_FRONT, GL_KEEP, GL_KEEP, GL_INVERT)
    both.glStencilMaskSeparate(GL_FRONT, 0x0F)
    both.glRectf(-0.75, -0.75, 0.25, 0.25)
    both.glRectf(0.75, -0.25, -0.25, 0.75)
    both.assert_same("glReadPixels", 0, 0, 64, 64, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE)


@pytest.mark.parametrize("source", [GL_FRAGMENT_DEPTH, GL_FOG_COORD])
@pytest.mark.parametrize("mode", [GL_LINEAR, GL_EXP, GL_EXP2])
def test_fog(both, mode, source):
    camera(both)
    both.glEnable(GL_FOG)
    both.glFogi(GL_FOG_MODE, mode)
    both.glFogf(GL_FOG_COORD_SRC, source)
    both.glFogfv(GL_FOG_COLOR, (0.2, 0.9, 0.5, 0))
    for name, value in ((GL_FOG_START, 1.5), (GL_FOG_END, 4), (GL_FOG_DENSITY, 0.35)):
        both.glFogf(name, value)
    both.glBegin(GL_TRIANGLE_FAN)
    for number, vertex in enumerate(RING):
        both.glFogCoordf(number / 2)
        both.glVertex2f(*vertex)
    both.glEnd()
    both.assert_same_picture()
