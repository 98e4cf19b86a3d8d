"""Random assembly programs whose results the specifications define, and ways to spoil them."""

from __future__ import annotations

import random
import re

_VECTOR = {"ABS": 1, "FLR": 1, "FRC": 1, "MOV": 1, "MAD": 3}
_VECTOR |= dict.fromkeys("ADD DP3 DP4 DPH DST MAX MIN MUL SGE SLT SUB".split(), 2)
# Mesa starts with zeros in state.light[n].half, so that is left to the tests.
_STATE = """
    material.diffuse material.back.emission material.shininess light[0].diffuse light[1].specular light[0].position
    light[1].attenuation lightmodel.ambient lightmodel.back.scenecolor lightprod[0].diffuse
    lightprod[1].back.ambient fog.color matrix.mvp.row[1] matrix.modelview.invtrans.row[0]
    matrix.texture[1].transpose.row[3] matrix.program[1].row[0] matrix.program[1].inverse.row[2]
""".split()
_VERTEX_INPUTS = """
    vertex.position vertex.color vertex.normal vertex.color.secondary.xyzx vertex.fogcoord vertex.texcoord[1]
    vertex.attrib[6] state.texgen.eye.s state.texgen[1].object.t state.clip[0].plane state.point.attenuation
""".split()
_FRAGMENT_INPUTS = """
    fragment.color fragment.color.secondary.xyzx fragment.texcoord fragment.texcoord[1] state.texenv.color
    state.depth.range
""".split()
_VERTEX_RESULTS = "color color.back color.secondary color.back.secondary texcoord[1].xyz".split()
_JUNK = [*"{}[].,;=+-#\n\0\xff$", "..", "END", "OPTION", "1e999", "9" * 5000, "4294967296", "texture", "2D", "TEMP"]


def _operand(dice: random.Random, vertex: bool) -> str:
    register = dice.choice(
        [
            *("a", "b", "c"),
            *dice.sample(_VERTEX_INPUTS if vertex else _FRAGMENT_INPUTS, 3),
            f"state.{dice.choice(_STATE)}",
            f"program.{dice.choice(('env', 'local'))}[{dice.randrange(3)}]",
            f"table[{dice.choice(('at.x', 'at.x + 2', 'at.x - 1', 3) if vertex else range(5))}]",
            dice.choice(("0.375", "{0.3, -0.7}", "{0.9, .1, 2e-1, 0.6}")),
        ]
    )
    if register.endswith("xyzx"):  # The fourth component of a secondary colour is left open.
        return register
    swizzle = "".join(dice.choices("xyzw" if vertex else dice.choice(("xyzw", "rgba")), k=dice.choice((0, 1, 4))))
    return f"{dice.choice(('', '', '-'))}{register}{' .' * bool(swizzle)}{swizzle}"


def _instruction(dice: random.Random, vertex: bool) -> str:
    saturated = "_SAT" * (not vertex and dice.random() < 0.3)
    written = dice.choice("abc") + dice.choice(("", "", ".x", ".yw", ".xyz"))
    operands = [_operand(dice, vertex) for _ in range(3)]
    if dice.random() < 0.6:
        name, count = dice.choice([*_VECTOR.items(), *([] if vertex else [("CMP", 3), ("LRP", 3)])])
        return f"{name}{saturated} {written}, {', '.join(operands[:count])};"
    # These are undefined for some values or in some components, so they get values from 0.3 to 3.
    scalar = dice.choice(["EX2", "LG2", "RCP", "RSQ", *(("EXP", "LOG") if vertex else ("SIN", "COS"))])
    choices = [
        f"{scalar}{saturated} {written}, safe.{dice.choice('xyzw')};",
        f"POW{saturated} {written}, safe.x, -safe.y;",
        f"LIT{saturated} {written}, safe;",
        f"XPD{saturated} a.xyz, safe, {operands[1]};",
        f"SWZ{saturated} {written}, safe, {', '.join(dice.choices('0 1 -1 x -y z w'.split(), k=4))};",
    ]
    if not vertex:
        lookup = f"{dice.choice(('TEX', 'TXP', 'TXB'))}{saturated} {written}, fragment.texcoord, texture[0], 2D;"
        choices += [lookup, lookup, "SCS b.xy, safe.z;", "SUB safe, safe, 0.35; KIL safe.x;"]
    return f"ABS safe, {operands[0]}; MAX safe, safe, 0.3; MIN safe, safe, 3; {dice.choice(choices)}"


def random_program(dice: random.Random, vertex: bool, invariant: bool = False) -> str:
    """A vertex program may also be position-invariant if it is not asked to be."""
    invariant = vertex and (invariant or dice.random() < 0.5)
    options = ["position_invariant"] * invariant
    if not vertex:
        options = dice.sample([dice.choice(("fog_exp", "fog_exp2", "fog_linear")), "precision_hint_nicest"], 1)
    table = dice.choice(("program.env[0..2], 0.5, program.local[1]", "0.25, state.matrix.projection"))
    lines = ["!!ARBvp1.0" if vertex else "!!ARBfp1.0", *(f"OPTION ARB_{option};" for option in options)]
    lines += ["TEMP a, b, first, safe; ALIAS c = first;  # A comment.", f"PARAM table[] = {{{table}}};"]
    inputs = "vertex" if vertex else "fragment"
    lines.append(f"MOV a, {inputs}.color; MOV b, {inputs}.texcoord; MOV c, program.local[0];")
    if vertex:
        lines.append("ADDRESS at; SGE safe, vertex.position, 0; ADD safe, safe, 1.5; ARL at.x, safe.x;")
    lines += [_instruction(dice, vertex) for _ in range(dice.randint(1, 6))]
    if not vertex:
        lines.append("MAD a, b, 0.25, a; MAD result.color, c, 0.25, a;")
        return "\n".join([*lines, *["MUL result.depth.z, fragment.position.z, 0.5;"] * (dice.random() < 0.2), "END"])
    lines.append("MOV result.texcoord, vertex.texcoord; MOV result.texcoord[1].w, 1;")
    lines.append("MOV result.pointsize, state.point.size;")  # Mesa takes it even if GL_PROGRAM_POINT_SIZE is off.
    lines += [f"MAD result.{name}, {dice.choice('abc')}, 0.5, 0.2;" for name in _VERTEX_RESULTS]
    lines.append("ABS result.fogcoord, a;")
    if not invariant:
        lines += [f"DP4 result.position.{x}, state.matrix.mvp.row[{n}], vertex.position;" for n, x in enumerate("xyzw")]
    return "\n".join([*lines, "END"])


def spoiled(dice: random.Random, text: str) -> str:
    """Drop, repeat, swap or replace a few tokens, or cut the text short."""
    tokens = re.findall(r"\w+|\s+|.", text)
    for _ in range(dice.randint(1, 3)):
        place, other = dice.randrange(len(tokens)), dice.choice(tokens)
        tokens[place] = dice.choice(("", other, other, tokens[place] * 2, dice.choice(_JUNK)))
    return "".join(tokens[: dice.randrange(len(tokens))] if dice.random() < 0.1 else tokens)
