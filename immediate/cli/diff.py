"""`immediate diff`."""

from __future__ import annotations

import argparse
import contextlib
from typing import Any

from immediate.cli.options import add_module_flag, count
from immediate.run.failures import Refusal


def _seconds(word: str) -> float:
    with contextlib.suppress(ValueError):
        if float(word) > 0:
            return float(word)
    raise argparse.ArgumentTypeError(f"expected a number of seconds above 0, not {word!r}")


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "diff",
        help="compare a program's picture and speed on this machine's old OpenGL and on immediate",
        usage="immediate diff [options] (prog.py | -m module) [args ...]",
        description="Run a PyOpenGL program on this machine's old OpenGL and on immediate, and write both pictures, "
        "their difference and the speed of each into one page. What follows the program's name goes to the program.",
        epilog="The exit code is 0 if the pictures are the same, 1 if they differ, and 2 for trouble.",
        allow_abbrev=False,
    )
    parser.add_argument("--frames", type=count, default=60, metavar="N", help="compare frame N (default: 60)")
    parser.add_argument("-o", "--output", default="diff.html", metavar="out.html", help="the page (default: diff.html)")
    parser.add_argument("--timeout", type=_seconds, default=60, metavar="S", help="seconds for each side (default: 60)")
    add_module_flag(parser)
    parser.add_argument("program", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    parser.set_defaults(command=_diff)


def _diff(given: argparse.Namespace) -> int:
    from immediate.diff.command import diff  # Here, so that the other subcommands do not wait for it.
    from immediate.diff.sides import Request

    if not (words := given.program[given.program[:1] == ["--"] :]):
        raise Refusal("name the program to compare, as in `immediate diff demo.py`")
    return diff(Request(words, given.module, given.frames, given.timeout), given.output)
