"""The fuzzer's textures, pixel rectangles and framebuffer objects."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from fuzzing.differential.dice import Dice, topic
from fuzzing.differential.player import SIZE, Call, Out
from fuzzing.differential.state import COMPARISONS, switch
from immediate.generated import constants as gl

_NAMES = {gl.GL_TEXTURE_1D: 1, gl.GL_TEXTURE_2D: 2, gl.GL_TEXTURE_3D: 3, gl.GL_TEXTURE_CUBE_MAP: 4}
_NAMES[gl.GL_TEXTURE_RECTANGLE] = 5
_TARGETS = "TEXTURE_1D TEXTURE_2D TEXTURE_2D TEXTURE_2D TEXTURE_3D TEXTURE_CUBE_MAP TEXTURE_RECTANGLE"
_INTERNAL = "RGBA RGBA8 RGB RGB8 ALPHA LUMINANCE LUMINANCE_ALPHA INTENSITY RGBA16 LUMINANCE16 SRGB8_ALPHA8"
_WRAPS = "REPEAT CLAMP CLAMP_TO_EDGE CLAMP_TO_BORDER MIRRORED_REPEAT"
_SOURCES = "TEXTURE CONSTANT PRIMARY_COLOR PREVIOUS"
_FUNCTIONS = "REPLACE MODULATE ADD ADD_SIGNED INTERPOLATE SUBTRACT"


def _pixels(dice: Dice) -> tuple[int, int, Any]:
    """Return a format, a type, and more than enough data for a small image."""
    if dice.chance(0.2):
        packed = dice.choice(
            ["RGB UNSIGNED_SHORT_5_6_5", "BGRA UNSIGNED_INT_8_8_8_8_REV", "RGBA UNSIGNED_SHORT_4_4_4_4"]
        )
        return dice.pick(packed.split()[0]), dice.pick(packed.split()[1]), dice.randbytes(8192)
    type = dice.enum("UNSIGNED_BYTE UNSIGNED_BYTE UNSIGNED_SHORT FLOAT")
    data = (dice.bytes(8192).astype(np.float32) / 255).tobytes() if type == gl.GL_FLOAT else dice.randbytes(16384)
    return dice.enum("RGBA RGB BGRA BGR RED ALPHA LUMINANCE LUMINANCE_ALPHA"), type, data


def _faces(target: int) -> range:
    first = gl.GL_TEXTURE_CUBE_MAP_POSITIVE_X
    return range(first, first + 6) if target == gl.GL_TEXTURE_CUBE_MAP else range(target, target + 1)


def enable_only(target: int) -> Iterator[Call]:
    # An incomplete texture should turn its unit off, but Mesa falls back to the next target that is enabled.
    return (("glEnable" if each == target else "glDisable", each) for each in _NAMES)


@topic
def textures(dice: Dice) -> Iterator[Call]:
    target, internal = dice.pick(_TARGETS), dice.pick(_INTERNAL)
    count = {gl.GL_TEXTURE_1D: 1, gl.GL_TEXTURE_3D: 3}.get(target, 2)
    yield "glActiveTexture", dice.enum("TEXTURE0 TEXTURE0 TEXTURE1")
    yield "glBindTexture", target, dice.choice((0, _NAMES[target], _NAMES[target], dice.randint(1, 5)))
    format, type, data = _pixels(dice)
    for number, face in enumerate(_faces(target)):
        yield (
            f"glTexImage{count}D",
            face,
            dice.size(0),
            internal,
            *[dice.size(2)] * count,
            0,
            format,
            type,
            data[64 * number :],
        )
    for name in (gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER)[: dice.choice((0, 2, 2, 2, 2))]:
        yield "glTexParameteri", target, name, gl.GL_LINEAR
    yield from enable_only(target)
    face = dice.choice(_faces(target))
    yield dice.one(
        lambda: ("glTexParameteri", target, dice.enum("TEXTURE_WRAP_S TEXTURE_WRAP_T"), dice.enum(_WRAPS)),
        lambda: ("glTexParameterfv", target, gl.GL_TEXTURE_BORDER_COLOR, dice.floats(4)),
        lambda: ("glTexParameteri", target, dice.enum("TEXTURE_BASE_LEVEL"), dice.size(0, 1)),
        lambda: (f"glTexSubImage{count}D", face, 0, *[dice.size(0, 1, 2)] * count, *[1] * count, *_pixels(dice)),
        lambda: ("glGenerateMipmap", target),
        lambda: ("glGetTexImage", face, 0, dice.enum("RGBA RGB ALPHA"), gl.GL_UNSIGNED_BYTE, Out("u1", (2048,))),
        lambda: ("glGetTexLevelParameteriv", face, dice.size(0, 1), gl.GL_TEXTURE_WIDTH, Out("i4", (1,))),
        lambda: ("glGetTexLevelParameteriv", face, 0, dice.enum("TEXTURE_HEIGHT"), Out("i4", (1,))),
        lambda: ("glGetTexParameterfv", target, dice.enum("TEXTURE_WRAP_S TEXTURE_MIN_FILTER"), Out("f4", (4,))),
        lambda: ("glDeleteTextures", 1, np.array([dice.randint(1, 5)], "u4")),
        lambda: ("glDisable", dice.pick(_TARGETS)),
    )


@topic
def mipmaps(dice: Dice) -> Iterator[Call]:
    target = gl.GL_TEXTURE_2D
    yield "glBindTexture", target, 7
    for level in range(dice.choice((3, 4, 4, 4))):
        side = 8 >> level
        yield (
            "glTexImage2D",
            target,
            level,
            gl.GL_RGBA8,
            side,
            side,
            0,
            gl.GL_RGBA,
            gl.GL_UNSIGNED_BYTE,
            dice.randbytes(4) * 4096,
        )
    yield "glTexParameteri", target, gl.GL_TEXTURE_MIN_FILTER, dice.enum("LINEAR_MIPMAP_LINEAR NEAREST_MIPMAP_LINEAR")
    yield "glTexParameterf", target, dice.enum("TEXTURE_MIN_LOD TEXTURE_MAX_LOD TEXTURE_LOD_BIAS"), dice.real(0, 3)
    yield "glTexParameteri", target, dice.enum("TEXTURE_BASE_LEVEL TEXTURE_MAX_LEVEL"), dice.size(0, 1, 2)
    yield "glTexEnvf", gl.GL_TEXTURE_FILTER_CONTROL, gl.GL_TEXTURE_LOD_BIAS, dice.randint(0, 3)
    yield from enable_only(target)


@topic
def depth_textures(dice: Dice) -> Iterator[Call]:
    target = gl.GL_TEXTURE_2D
    yield "glBindTexture", target, 6
    yield (
        "glTexImage2D",
        target,
        0,
        gl.GL_DEPTH_COMPONENT24,
        2,
        2,
        0,
        gl.GL_DEPTH_COMPONENT,
        gl.GL_FLOAT,
        dice.floats(512),
    )
    yield "glTexParameteri", target, gl.GL_TEXTURE_MIN_FILTER, gl.GL_LINEAR
    yield "glTexParameteri", target, gl.GL_DEPTH_TEXTURE_MODE, dice.enum("LUMINANCE INTENSITY ALPHA")
    yield "glTexParameteri", target, gl.GL_TEXTURE_COMPARE_MODE, dice.enum("NONE COMPARE_R_TO_TEXTURE")
    yield "glTexParameteri", target, gl.GL_TEXTURE_COMPARE_FUNC, dice.enum(COMPARISONS)
    yield from enable_only(target)


@topic
def texture_environments(dice: Dice) -> Iterator[Call]:
    target = dice.enum("TEXTURE_ENV")
    yield "glTexEnvi", target, gl.GL_TEXTURE_ENV_MODE, dice.enum("REPLACE MODULATE BLEND ADD COMBINE COMBINE COMBINE")
    for _ in range(4):
        yield dice.one(
            lambda: ("glTexEnvfv", target, gl.GL_TEXTURE_ENV_COLOR, dice.floats(4)),
            lambda: ("glTexEnvi", target, gl.GL_COMBINE_RGB, dice.enum(f"{_FUNCTIONS} DOT3_RGB DOT3_RGBA")),
            lambda: ("glTexEnvi", target, gl.GL_COMBINE_ALPHA, dice.enum(_FUNCTIONS)),
            lambda: ("glTexEnvi", target, dice.enum("SRC0_RGB SRC1_RGB SRC2_RGB SRC1_ALPHA"), dice.enum(_SOURCES)),
            lambda: (
                "glTexEnvi",
                target,
                dice.pick("OPERAND0_RGB OPERAND1_ALPHA"),
                dice.enum("SRC_COLOR ONE_MINUS_SRC_ALPHA"),
            ),
            lambda: ("glTexEnvf", target, dice.pick("RGB_SCALE ALPHA_SCALE"), dice.size(1, 2)),
            lambda: (
                "glGetTexEnviv",
                target,
                dice.enum("COMBINE_RGB SRC2_RGB OPERAND2_RGB RGB_SCALE"),
                Out("i4", (1,)),
            ),
        )


@topic
def coordinate_generation(dice: Dice) -> Iterator[Call]:
    name = dice.choice("STR")
    yield (
        "glTexGeni",
        dice.enum(name),
        gl.GL_TEXTURE_GEN_MODE,
        dice.enum("OBJECT_LINEAR EYE_LINEAR NORMAL_MAP REFLECTION_MAP SPHERE_MAP"),
    )
    yield "glTexGenfv", dice.enum(name), dice.enum("OBJECT_PLANE EYE_PLANE"), dice.floats(4, -1, 1)
    yield switch(dice, f"TEXTURE_GEN_{name}")


@topic
def pixel_store(dice: Dice) -> Iterator[Call]:
    yield dice.one(
        lambda: ("glPixelStorei", dice.enum("UNPACK_ALIGNMENT"), dice.size(1, 2, 8)),
        lambda: (
            "glPixelStorei",
            dice.enum("UNPACK_SKIP_PIXELS UNPACK_SKIP_ROWS UNPACK_LSB_FIRST"),
            dice.size(0, 1, 3),
        ),
        lambda: ("glPixelStorei", gl.GL_UNPACK_ROW_LENGTH, dice.size(0, 40)),
    )


@topic
def pixel_transfer(dice: Dice) -> Iterator[Call]:
    yield dice.one(
        lambda: ("glPixelTransferf", dice.enum("RED_SCALE GREEN_BIAS BLUE_SCALE ALPHA_SCALE DEPTH_SCALE"), dice.real()),
        lambda: ("glPixelTransferi", dice.enum("INDEX_SHIFT INDEX_OFFSET MAP_STENCIL"), dice.randint(0, 1)),
        lambda: ("glPixelMapfv", dice.enum("PIXEL_MAP_I_TO_R PIXEL_MAP_G_TO_G"), dice.size(2, 3, 4), dice.floats(4)),
        lambda: ("glPixelZoom", dice.choice((-2, 1, 2, 3)), dice.choice((-1, 1, 2))),
    )


@topic
def pixel_rectangles(dice: Dice) -> Iterator[Call]:
    yield from [("glColor4f", *dice.reals(4)), ("glTexCoord4f", *dice.reals(4))]
    yield ("glRasterPos3f", *dice.reals(3, -0.9, 0.7)) if dice.chance() else ("glWindowPos2i", dice.randint(-3, 50), 20)
    call = dice.one(
        lambda: ("glBitmap", dice.size(0, 9, 16), 12, *dice.reals(4, 0, 5), dice.bytes()),
        lambda: ("glDrawPixels", dice.size(5, 8), 8, *_pixels(dice)),
        lambda: ("glDrawPixels", 8, 8, gl.GL_DEPTH_COMPONENT, gl.GL_UNSIGNED_BYTE, dice.bytes()),
        lambda: ("glCopyPixels", 20, 20, dice.size(10, 20), 15, dice.enum("COLOR")),
        lambda: ("glCopyTexImage2D", gl.GL_TEXTURE_2D, 0, dice.enum("RGBA RGB LUMINANCE"), 20, 20, 2, dice.size(2), 0),
    )
    if call[0] == "glCopyPixels":
        yield "glColorMask", 1, 1, 1, 1  # Mesa ignores the mask when it can make the copy with a blit.
    yield call


@topic
def stencil_copies(dice: Dice) -> Iterator[Call]:
    yield "glWindowPos2i", dice.randint(0, 40), 5
    yield "glDrawPixels", 8, 8, gl.GL_STENCIL_INDEX, gl.GL_UNSIGNED_BYTE, dice.bytes()
    yield "glWindowPos2i", dice.randint(0, 40), 30
    yield "glCopyPixels", 0, 0, dice.size(40), 20, dice.enum("STENCIL")


@topic
def framebuffer_objects(dice: Dice) -> Iterator[Call]:
    target, color = dice.enum("FRAMEBUFFER"), gl.GL_COLOR_ATTACHMENT0
    yield "glBindFramebuffer", gl.GL_FRAMEBUFFER, dice.choice((0, 1, 1))
    yield "glBindRenderbuffer", dice.enum("RENDERBUFFER"), 1
    yield "glRenderbufferStorage", gl.GL_RENDERBUFFER, dice.enum("RGBA8 RGB8 DEPTH_COMPONENT24"), SIZE, dice.size(SIZE)
    yield (
        "glFramebufferRenderbuffer",
        target,
        dice.enum("COLOR_ATTACHMENT0"),
        gl.GL_RENDERBUFFER,
        dice.choice((0, 1, 1, 1)),
    )
    # New storage holds anything until it is cleared.
    yield from [("glDisable", gl.GL_SCISSOR_TEST), ("glColorMask", 1, 1, 1, 1), ("glClear", gl.GL_COLOR_BUFFER_BIT)]
    yield dice.one(
        lambda: ("glCheckFramebufferStatus", target),
        lambda: (
            "glGetRenderbufferParameteriv",
            gl.GL_RENDERBUFFER,
            dice.enum("RENDERBUFFER_ALPHA_SIZE"),
            Out("i4", (1,)),
        ),
        lambda: (
            "glFramebufferTexture2D",
            target,
            color + 1,
            dice.pick("TEXTURE_2D"),
            dice.randint(0, 5),
            dice.size(0),
        ),
        lambda: ("glDeleteRenderbuffers", 1, np.array([1], "u4")),
        lambda: ("glDeleteFramebuffers", 1, np.array([1], "u4")),
    )
    # The texture comes off again, because pixels outside the smallest attachment are undefined.
    yield "glCheckFramebufferStatus", gl.GL_FRAMEBUFFER
    yield "glFramebufferTexture2D", gl.GL_FRAMEBUFFER, color + 1, gl.GL_TEXTURE_2D, 0, 0
