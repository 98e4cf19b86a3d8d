"""The fuzzer's immutable textures, debug messages and labels."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fuzzing.differential.dice import Dice, topic
from fuzzing.differential.images import enable_only
from fuzzing.differential.player import Call, Out
from immediate.generated import constants as gl

_SIZED = "RGBA8 RGB8 RGB565 ALPHA8 LUMINANCE8_ALPHA8 INTENSITY16 SRGB8_ALPHA8 RGBA16_SNORM RGBA"
_TYPES = "DEBUG_TYPE_OTHER DEBUG_TYPE_MARKER DEBUG_TYPE_PUSH_GROUP"
_SEVERITIES = "DEBUG_SEVERITY_HIGH DEBUG_SEVERITY_LOW DEBUG_SEVERITY_NOTIFICATION"
_COUNTS = "DEBUG_LOGGED_MESSAGES DEBUG_NEXT_LOGGED_MESSAGE_LENGTH DEBUG_GROUP_STACK_DEPTH"


@topic
def immutable_textures(dice: Dice) -> Iterator[Call]:
    target, pixels = gl.GL_TEXTURE_2D, (gl.GL_RGBA, gl.GL_UNSIGNED_BYTE)
    yield "glBindTexture", target, dice.choice((8, 9))
    yield "glTexParameteri", target, gl.GL_TEXTURE_BASE_LEVEL, 0  # Mesa does not clamp one that was set before.
    yield "glTexStorage2D", dice.enum("TEXTURE_2D"), dice.size(1, 2, 4, 5), dice.pick(_SIZED), 8, 8
    for level in range(4):  # New storage holds anything. Each level has one colour, as in `mipmaps`.
        yield "glTexSubImage2D", target, level, 0, 0, 8 >> level, 8 >> level, *pixels, dice.randbytes(4) * 4096
    yield dice.one(
        lambda: ("glTexParameteri", target, dice.enum("TEXTURE_BASE_LEVEL"), dice.size(0, 1, 6)),
        lambda: ("glGetTexParameteriv", target, dice.enum("TEXTURE_IMMUTABLE_FORMAT"), Out("i4", (1,))),
        lambda: ("glGetTexLevelParameteriv", target, dice.size(0, 1, 3), gl.GL_TEXTURE_WIDTH, Out("i4", (1,))),
        lambda: ("glTexImage2D", target, 0, gl.GL_RGBA8, 8, 8, 0, *pixels, dice.randbytes(4) * 4096),
    )
    yield "glBindTexture", target, 8
    yield from enable_only(target)


@topic
def debug_messages(dice: Dice) -> Iterator[Call]:
    own, any = gl.GL_DEBUG_SOURCE_APPLICATION, gl.GL_DONT_CARE
    for source in (gl.GL_DEBUG_SOURCE_API, gl.GL_DEBUG_SOURCE_SHADER_COMPILER):  # Each has words of its own.
        yield "glDebugMessageControl", source, any, any, 0, None, 0
    yield "glEnable", gl.GL_DEBUG_OUTPUT
    ids = np.array([1, 2], "u4")
    for _ in range(2):  # So that Mesa's log of ten is not full.
        yield dice.one(
            lambda: ("glDebugMessageControl", own, dice.enum(f"DONT_CARE {_TYPES}"), any, dice.size(0, 1), ids, 0),
            lambda: ("glDebugMessageControl", own, any, dice.enum(f"DONT_CARE {_SEVERITIES}"), 0, None, 1),
            lambda: ("glPushDebugGroup", dice.enum("DEBUG_SOURCE_APPLICATION"), 1, dice.choice((-1, 2)), b"group"),
            lambda: ("glPopDebugGroup",),
        )
        yield "glDebugMessageInsert", own, dice.enum(_TYPES), dice.randint(1, 2), dice.enum(_SEVERITIES), -1, b"text"
    yield "glGetIntegerv", dice.pick(_COUNTS), Out("i4", (1,))
    yield "glGetDebugMessageLog", 10, 99, *dice.sample([Out("u4", (10,)), None, None, None], 4), None, None
    yield "glDisable", gl.GL_DEBUG_OUTPUT


@topic
def labels(dice: Dice) -> Iterator[Call]:
    yield "glObjectLabel", dice.enum("TEXTURE BUFFER"), dice.randint(1, 3), dice.choice((-1, 3, 256)), b"label"
    # With no memory for the text, Mesa still cuts the length down to the room for it.
    yield "glGetObjectLabel", dice.enum("TEXTURE BUFFER"), dice.randint(1, 3), dice.size(6, 9), Out("i4", (1,)), None
