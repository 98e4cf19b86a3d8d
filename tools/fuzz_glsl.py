#!/usr/bin/env python
"""Compile, link and draw with spoiled shaders. Each must soon work, or fail with a log, and harm nothing else."""

from __future__ import annotations

import faulthandler
import os
import random
import re
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator

from fuzzing.seeds import Seeds, seed_parser
from fuzzing.shader_samples import FRAGMENT, GEOMETRY, SAMPLES, VERTEX, build
from mesa_settings import CORE_ONLY

import immediate
from immediate import gl
from immediate.glsl.limits import SOURCE_LENGTH

Shaders = list[tuple[int, str | bytes]]
SLOW_SECONDS = 20  # Of processor time. A source of the greatest length takes several.
_PIECES = re.compile(r"\s+|\w+|.", re.DOTALL)
_WORDS = sorted({word for sample in SAMPLES.values() for _, text in sample for word in _PIECES.findall(text)})
_ODD = [
    *("\0", "\r", "\r\n", "\ufeff", "\udc80", "\xe9", "\xb2", "\u0663", "\u2028", "\x0b", "\x1c", "\\", "\\\n", '"'),
    *("/*", "*/", "//", "##", "\n#", "\n#version ", "\n#line ", "\n#define ", "\n#undef ", "\n#if ", "\n#else\n"),
    *("\n#endif\n", "\n#error ", "\n#pragma ", "\n#extension ", "0x", "1e", "4294967296", "-1", "9" * 30, "[]"),
    *("im_Main", "im_Word_", "im_Own_viewport", "im_Palette", "gl_", "gl_PerVertex", "invariant", "packed", "const"),
]


def _main(body: str, head: str = "") -> str:
    return f"#version 130\nuniform float u;\n{head}\nvoid main() {{ float x = u; {body}; gl_FragColor = vec4(x); }}"


def _ladder(first: str, step: str, count: int) -> str:
    return first + "".join(step.format(n=n + 1, last=n) for n in range(count))


# Each makes a fragment shader that grows in one direction.
GROWTHS: dict[str, Callable[[int], str]] = {
    "brackets": lambda n: _main(f"x = {'(' * n}u{')' * n}"),
    "blocks": lambda n: _main("{" * n + "}" * n),
    "sum": lambda n: _main("x = u" + "+u" * n),
    "swizzles": lambda n: _main(f"x = vec2(u){'.yx' * n}.x"),
    "branches": lambda n: _main("if (u > x) x = u; else " * n + "x = 1.0"),
    "loops": lambda n: _main("for (int i = 0; i < int(u); i++) " * n + "x *= u"),
    "doubling macros": lambda n: _main(f"x = A{n}", _ladder("#define A0 u\n", "#define A{n} A{last}+A{last}\n", n)),
    "chained macros": lambda n: _main(f"x = A{n}", _ladder("#define A0 u\n", "#define A{n} A{last}\n", n)),
    "macro calls": lambda n: _main(f"x = {'F(' * n}u{')' * n}", "#define F(a) a+a"),
    "conditions": lambda n: _main("", "#if 1\n" * n + "#endif\n" * n),
    "calls": lambda n: _main(
        f"x = f{n}(u)", _ladder("float f0(float a){return a;}", "float f{n}(float a){{return f{last}(f{last}(a));}}", n)
    ),
    "structs": lambda n: _main("", _ladder("struct S0{float a;};", "struct S{n}{{S{last} a,b;}};", n) + f"in S{n} s;"),
    "array": lambda n: _main("x = a[int(u)]", f"const int N = {n}; uniform float a[N * N];"),
    "name": lambda n: _main("float " + "a" * n),
    "lookups": lambda n: "shadow2D(" * n,
    "inputs": lambda n: "gl_in[" * n,
    "members": lambda n: "flat " * n + "in B {" + "vec4 a;" * n + "} b[" + "1+" * n + "1];",
    "comments": lambda n: "/* //\\\n" * n,
    "log": lambda n: "#error " + "warning im_a " * n,
}


def _mutated(dice: random.Random, text: str) -> str:
    pieces = _PIECES.findall(text)
    for _ in range(dice.choice((1, 1, 2, 6))):
        start = dice.randrange(len(pieces) + 1)
        span = slice(start, start + dice.choice((0, 1, 1, 3, 20)))
        other = dice.randrange(len(pieces) + 1)
        word, odd = dice.choice(_WORDS), dice.choice(_ODD)
        pieces[span] = dice.choice([[], [word], [odd], pieces[span] * 2, pieces[other : other + 9]])
    return "".join(pieces)


def shaders(seed: int) -> Shaders:
    dice = random.Random(seed)
    kind = dice.random()
    if kind < 0.01:  # Small, or else far past a limit. In between, the driver may take minutes.
        return [(FRAGMENT, dice.choice([*GROWTHS.values()])(dice.choice((1, 5, 20_000, 50_000)))[: SOURCE_LENGTH + 1])]
    if kind < 0.2:
        soup = dice.choice(("", " ")).join(dice.choices(_WORDS + _ODD * 3, k=dice.randrange(60)))
        return [(dice.choice((VERTEX, GEOMETRY, FRAGMENT)), soup)]
    sample: Shaders = [*dice.choice([*SAMPLES.values()])]
    stage, text = sample[place := dice.randrange(len(sample))]
    assert isinstance(text, str)
    if kind < 0.25:
        cut = dice.randrange(len(text))
        sample[place] = stage, text[:cut].encode() + dice.randbytes(3) + text[cut:].encode()
    elif kind < 0.3:
        sample[place] = stage, "\ufeff" + text.replace("\n", dice.choice(("\r\n", "\r", " \\\n\n")))
    else:
        sample[place] = stage, _mutated(dice, text)
    return sample


def _draw(dice: random.Random) -> None:
    """Choose among the ways that link the shaders anew. A program may be unfit for one."""
    gl.glPolygonMode(gl.GL_FRONT_AND_BACK, dice.choice((gl.GL_FILL, gl.GL_LINE)))
    try:
        if dice.random() < 0.3:
            gl.glRasterPos2f(0, 0)
        gl.glRectf(-1, -1, 1, 1)
        gl.glFinish()
    except (immediate.GLError, immediate.UnsupportedError):
        pass
    gl.glPolygonMode(gl.GL_FRONT_AND_BACK, gl.GL_FILL)


def try_seed(canvas: immediate.Canvas, seed: int) -> bool:
    """Say whether the seed's program linked. Raise if anything is amiss."""
    started = time.process_time()
    program, log = build(shaders(seed))
    assert program or log.strip(), "it failed with no log"
    if program:
        gl.glUseProgram(program)
        _draw(random.Random(seed))
        gl.glUseProgram(0)
        gl.glDeleteProgram(program)
    color = [seed % 256, 255, 0, 255]
    gl.glColor4ubv(color)
    gl.glRectf(-1, -1, 1, 1)
    assert (canvas.read() == color).all(), "the canvas no longer draws"
    assert time.process_time() - started < SLOW_SECONDS, "it took too long"
    return bool(program)


def outcomes(seeds: Iterable[int]) -> Iterator[tuple[int, str]]:
    """Yield each seed with "linked", "refused" or a traceback."""
    with immediate.headless(4, 4) as canvas:
        for seed in seeds:
            try:
                yield seed, "linked" if try_seed(canvas, seed) else "refused"
            except Exception:
                yield seed, traceback.format_exc()


def main() -> int:
    seeds = Seeds(seed_parser(__doc__, count=10_000).parse_args())
    os.environ |= CORE_ONLY
    faulthandler.enable()
    totals = {"linked": 0, "refused": 0, "at fault": 0}
    for seed, outcome in outcomes(seeds):
        faulthandler.dump_traceback_later(10 * SLOW_SECONDS, exit=True)
        print(f"passed seed {seed}", end="\r", file=sys.stderr)  # If the driver crashes, the next one did it.
        if outcome not in totals:
            print(f"seed {seed}: {shaders(seed)!r:.2000}\n{outcome}", flush=True)
        totals[outcome if outcome in totals else "at fault"] += 1
    print("\n" + ", ".join(f"{count} {outcome}" for outcome, count in totals.items()))
    return int(totals["at fault"] > 0)


if __name__ == "__main__":
    sys.exit(main())
