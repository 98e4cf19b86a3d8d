"""The fuzzer's topic of assembly programs."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fuzzing.assembly_samples import random_program
from fuzzing.differential.dice import Dice, topic
from fuzzing.differential.player import Call, Out
from immediate.generated import constants as gl

_ASKED = "PROGRAM_BINDING_ARB PROGRAM_LENGTH_ARB PROGRAM_FORMAT_ARB"


def _load(target: int, text: str) -> Call:
    return "glProgramStringARB", target, gl.GL_PROGRAM_FORMAT_ASCII_ARB, len(text), text.encode()


@topic
def assembly_programs(dice: Dice) -> Iterator[Call]:
    vertex = dice.chance()
    stem = "VERTEX_PROGRAM_ARB" if vertex else "FRAGMENT_PROGRAM_ARB"
    target, kind, name = dice.pick(stem), dice.choice(("Env", "Local")), dice.choice((0, 2, 4)) + vertex
    yield "glBindProgramARB", target, name * (name > 1)
    yield _load(target, random_program(dice, vertex, dice.invariant))
    yield dice.choice(("glEnable", "glEnable", "glEnable", "glDisable")), target
    yield f"glProgram{kind}Parameter4fARB", dice.enum(stem), dice.size(0, 1, 2), *dice.reals(4)
    count = 1 if dice.listing else 3  # Mesa's lists store them all at the first index.
    yield f"glProgram{dice.choice(('Env', 'Local'))}Parameters4fvEXT", dice.enum(stem), 0, count, dice.floats(12)
    if dice.chance(0.3):
        yield from [("glMatrixMode", gl.GL_MATRIX1_ARB), ("glRotatef", dice.real(0, 90), 1, 2, 3)]
        yield "glGetFloatv", dice.pick("CURRENT_MATRIX_ARB CURRENT_MATRIX_STACK_DEPTH_ARB"), Out("f4", (16,))
        yield "glMatrixMode", gl.GL_MODELVIEW
    yield dice.one(
        lambda: (f"glGetProgram{kind}ParameterfvARB", dice.enum(stem), dice.size(0, 1), Out("f4", (4,))),
        lambda: ("glGetProgramivARB", dice.enum(stem), dice.enum(_ASKED), Out("i4", (1,))),
        lambda: ("glGetProgramStringARB", target, dice.enum("PROGRAM_STRING_ARB"), Out("u1", (4096,))),
        lambda: ("glIsProgramARB", dice.randint(0, 5)),
        lambda: ("glBindProgramARB", dice.enum(stem), name * (name > 1)),
        lambda: ("glDeleteProgramsARB", dice.size(1), np.array([dice.randint(0, 5)], "u4")),
        lambda: _load(target, random_program(dice, vertex).replace("END", "MOV undeclared, 1; END")),
        lambda: (
            dice.choice(("glEnable", "glDisable")),
            dice.pick("VERTEX_PROGRAM_TWO_SIDE VERTEX_PROGRAM_POINT_SIZE"),
        ),
    )
