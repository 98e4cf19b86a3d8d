"""The fuzzer's changes of state: transformation, lighting, rasterisation and fragment operations."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fuzzing.differential.dice import Dice, topic
from fuzzing.differential.geometry import set_current_values
from fuzzing.differential.player import Call, Out
from immediate.generated import constants as gl

COMPARISONS = "LESS LEQUAL GREATER GEQUAL NOTEQUAL ALWAYS"
_FACES = "FRONT BACK FRONT_AND_BACK"
_FACTORS = "ZERO ONE SRC_COLOR ONE_MINUS_DST_COLOR SRC_ALPHA ONE_MINUS_SRC_ALPHA DST_ALPHA CONSTANT_COLOR"
_ACTIONS = "KEEP ZERO REPLACE INCR DECR INVERT INCR_WRAP DECR_WRAP"


def switch(dice: Dice, names: str) -> Call:
    return "glEnable" if dice.chance(0.85) else "glDisable", dice.enum(names)


@topic
def transformation(dice: Dice) -> Iterator[Call]:
    yield "glMatrixMode", dice.enum("MODELVIEW MODELVIEW PROJECTION" + " TEXTURE" * dice.texture_matrix)
    yield dice.one(
        lambda: ("glRotatef", dice.real(-40, 40), *dice.reals(3, 0.1, 1)),
        lambda: ("glTranslatef", *dice.reals(3, -0.3, 0.3)),
        lambda: ("glScalef", dice.choice((-1, 1)), *dice.reals(2, 0.6, 1.3)),
        lambda: ("glOrtho", -1.2, 1.1, -1, 1.3, dice.choice((-2, 2)), 2),
        lambda: (dice.choice(("glPushMatrix", "glPopMatrix", "glLoadIdentity")),),
        lambda: ("glDepthRange", dice.real(0, 0.3), dice.real(0.7, 1.2)),
    )


@topic
def viewport(dice: Dice) -> Iterator[Call]:
    yield "glViewport", dice.randint(0, 9), dice.randint(0, 9), dice.size(40, 55), 50


@topic
def perspective(dice: Dice) -> Iterator[Call]:
    yield from [("glMatrixMode", gl.GL_PROJECTION), ("glLoadIdentity",)]
    yield "glFrustum", -0.5, 0.5, -0.5, 0.5, dice.size(1, 1.5), 5
    yield from [("glMatrixMode", gl.GL_MODELVIEW), ("glLoadIdentity",), ("glTranslatef", 0, 0, -2.4)]


@topic
def clip_planes(dice: Dice) -> Iterator[Call]:
    plane = dice.enum("CLIP_PLANE0 CLIP_PLANE5")
    yield "glClipPlane", plane, np.array([*dice.reals(3, -1, 1), 0.4])
    yield "glEnable", plane
    yield "glGetClipPlane", plane, Out("f8", (4,))


@topic
def lighting(dice: Dice) -> Iterator[Call]:
    light = dice.enum("LIGHT0 LIGHT0 LIGHT1")
    yield from [("glEnable", gl.GL_LIGHTING), ("glEnable", light)]
    yield "glMaterialf", gl.GL_FRONT_AND_BACK, gl.GL_SHININESS, 2  # With 0, Mesa attenuates highlights wrongly.
    for _ in range(3):
        yield dice.one(
            lambda: switch(dice, "LIGHTING"),
            lambda: ("glLightfv", light, dice.enum("AMBIENT DIFFUSE SPECULAR"), dice.floats(4)),
            lambda: ("glLightfv", light, gl.GL_POSITION, np.array([*dice.reals(3, 1, 3), dice.randint(0, 1)], "f4")),
            lambda: ("glLightf", light, dice.enum("LINEAR_ATTENUATION QUADRATIC_ATTENUATION"), dice.size(0.1, 0.3)),
            lambda: ("glLightModeli", dice.enum("LIGHT_MODEL_TWO_SIDE LIGHT_MODEL_LOCAL_VIEWER"), dice.randint(0, 1)),
            lambda: ("glMaterialfv", dice.enum(_FACES), dice.enum("AMBIENT DIFFUSE SPECULAR EMISSION"), dice.floats(4)),
            lambda: ("glMaterialf", dice.enum(_FACES), gl.GL_SHININESS, dice.size(1, 8)),
            lambda: ("glGetLightfv", light, dice.enum("POSITION DIFFUSE SPOT_DIRECTION"), Out("f4", (4,))),
            lambda: ("glGetMaterialfv", dice.enum("FRONT BACK"), dice.enum("DIFFUSE SHININESS"), Out("f4", (4,))),
        )


@topic
def color_material(dice: Dice) -> Iterator[Call]:
    yield from [("glEnable", gl.GL_LIGHTING), ("glEnable", gl.GL_LIGHT0), ("glEnable", gl.GL_COLOR_MATERIAL)]
    yield "glColor4f", *dice.reals(4)


@topic
def normals(dice: Dice) -> Iterator[Call]:
    yield switch(dice, "NORMALIZE RESCALE_NORMAL")


@topic
def points(dice: Dice) -> Iterator[Call]:
    # Smooth and attenuated points are left to the tests: Mesa gives the first hard edges, and sizes the second by z.
    yield "glPointSize", dice.size(1, 3, 6, 9.2)
    yield "glPointParameterf", dice.enum("POINT_FADE_THRESHOLD_SIZE POINT_SIZE_MIN"), dice.size(0.5, 1)


@topic
def lines(dice: Dice) -> Iterator[Call]:
    yield "glLineWidth", dice.size(1, 2, 3, 5)


@topic
def smooth_lines(dice: Dice) -> Iterator[Call]:
    yield switch(dice, "LINE_SMOOTH")


@topic
def stippled_lines(dice: Dice) -> Iterator[Call]:
    yield "glLineStipple", dice.size(1, 2, 3), dice.choice((0x0F0F, 0x00FF, 0x3F07))
    yield switch(dice, "LINE_STIPPLE")


@topic
def polygons(dice: Dice) -> Iterator[Call]:
    for _ in range(2):
        yield dice.one(
            lambda: switch(dice, "CULL_FACE"),
            lambda: ("glCullFace", dice.enum("FRONT BACK")),
            lambda: ("glFrontFace", dice.enum("CW CCW")),
            lambda: ("glShadeModel", dice.enum("FLAT SMOOTH")),
        )


@topic
def polygon_stipple(dice: Dice) -> Iterator[Call]:
    yield from [switch(dice, "POLYGON_STIPPLE"), ("glPolygonStipple", dice.bytes())]


@topic
def polygon_offset(dice: Dice) -> Iterator[Call]:
    yield from [switch(dice, "POLYGON_OFFSET_FILL"), ("glEnable", gl.GL_DEPTH_TEST)]
    yield "glPolygonOffset", *dice.reals(2, -2, 2)


@topic
def polygon_modes(dice: Dice) -> Iterator[Call]:
    yield "glPolygonMode", dice.enum(_FACES), dice.enum("FILL LINE POINT")


@topic
def color_sum(dice: Dice) -> Iterator[Call]:
    yield switch(dice, "COLOR_SUM")
    yield "glLightModeli", gl.GL_LIGHT_MODEL_COLOR_CONTROL, dice.enum("SEPARATE_SPECULAR_COLOR")


@topic
def fog(dice: Dice) -> Iterator[Call]:
    yield switch(dice, "FOG")
    yield "glFogi", gl.GL_FOG_MODE, dice.enum("LINEAR EXP EXP2")
    yield "glFogfv", gl.GL_FOG_COLOR, dice.floats(4)
    yield "glFogf", dice.enum("FOG_DENSITY FOG_END"), dice.size(0.5, 3)
    yield "glFogi", gl.GL_FOG_COORD_SRC, dice.enum("FOG_COORD FRAGMENT_DEPTH")


@topic
def fragments(dice: Dice) -> Iterator[Call]:
    yield from dice.choice(
        [
            [switch(dice, "BLEND"), ("glBlendFunc", dice.enum(_FACTORS), dice.enum(_FACTORS))],
            [("glBlendEquation", dice.enum("FUNC_ADD FUNC_SUBTRACT MIN MAX")), ("glBlendColor", *dice.reals(4))],
            [switch(dice, "DEPTH_TEST"), ("glDepthFunc", dice.enum(COMPARISONS)), ("glDepthMask", dice.chance(0.8))],
            [switch(dice, "ALPHA_TEST"), ("glAlphaFunc", dice.enum(COMPARISONS), dice.real(0.1, 0.9))],
            [switch(dice, "SCISSOR_TEST"), ("glScissor", 8, dice.randint(-5, 20), dice.size(30, 70), 40)],
            [switch(dice, "COLOR_LOGIC_OP"), ("glLogicOp", dice.enum("COPY_INVERTED INVERT NOOP SET"))],
            [("glColorMask", *(dice.chance(0.7) for _ in range(4))), ("glStencilMask", dice.choice((3, 0xF0, 0xFF)))],
            [
                ("glClearColor", *dice.reals(4)),
                ("glClearDepth", dice.real(0.5, 1)),
                ("glClear", 0x4500 & dice.getrandbits(15)),
            ],
        ]
    )


@topic
def stencil(dice: Dice) -> Iterator[Call]:
    yield switch(dice, "STENCIL_TEST")
    yield "glStencilFuncSeparate", dice.enum(_FACES), dice.enum(COMPARISONS), dice.randint(0, 3), 0xFF
    yield "glStencilOpSeparate", dice.enum(_FACES), *(dice.enum(_ACTIONS) for _ in range(3))


@topic
def attribute_stacks(dice: Dice) -> Iterator[Call]:
    # Mesa does not restore GL_COLOR_SUM, nor the lights under GL_ENABLE_BIT, so those two groups stay out.
    mask = dice.getrandbits(20) & ~(gl.GL_ENABLE_BIT | gl.GL_FOG_BIT)
    yield dice.choice([("glPushAttrib", mask), ("glPopAttrib",), ("glPushClientAttrib", 3), ("glPopClientAttrib",)])
    yield from set_current_values(dice)  # Mesa does not always restore them.
