"""`immediate diff`."""

from __future__ import annotations

import argparse
import contextlib
from typing import Any

from immediate.cli.options import add_module_flag, add_program_arguments, count


def _seconds(word: str) -> float:
    with contextlib.suppress(ValueError):
        if float(word) > 0:
            return float(word)
    raise argparse.ArgumentTypeError(f"expected a number of seconds above 0, not {word!r}")


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "diff",
        help="compare a program's picture and speed on this machine's old OpenGL and on immediate",
        usage="immediate diff (program | -m module) [options] [-- args ...]",
        description="Run a program on this machine's old OpenGL and on immediate, and write both pictures, "
        "their difference and the speed of each into one page.",
        epilog="The exit code is 0 if the pictures are the same, 1 if they differ, and 2 for trouble.",
        allow_abbrev=False,
    )
    parser.add_argument("--frames", type=count, default=60, metavar="N", help="compare frame N (default: 60)")
    parser.add_argument("-o", "--output", default="diff.html", metavar="out.html", help="the page (default: diff.html)")
    parser.add_argument("--timeout", type=_seconds, default=60, metavar="S", help="seconds for each side (default: 60)")
    add_module_flag(parser)
    parser.add_argument("program", help="the program, as for `immediate run`")
    add_program_arguments(parser)
    parser.set_defaults(command=_diff)


def _diff(given: argparse.Namespace) -> int:
    from immediate.diff.command import diff  # Here, so that the other subcommands do not wait for it.
    from immediate.diff.sides import Request

    words = [given.program, *given.arguments]
    return diff(Request(words, given.module, given.frames, given.timeout), given.output)
