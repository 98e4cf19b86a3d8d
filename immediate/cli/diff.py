"""`immediate diff`."""

from __future__ import annotations

import argparse
import contextlib
import os
import shlex
from pathlib import Path
from typing import Any

from immediate.cli.options import add_module_flag, add_program_arguments, count
from immediate.errors import Refusal
from immediate.run.port_record import read_record


class _Unasked(int):
    """A default that can be told from the same number on the command line."""


_DEFAULT_FRAME = _Unasked(60)


def _seconds(word: str) -> float:
    with contextlib.suppress(ValueError):
        if float(word) > 0:
            return float(word)
    raise argparse.ArgumentTypeError(f"expected a number of seconds above 0, not {word!r}")


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "diff",
        help="compare a program's picture and speed on old OpenGL and on immediate",
        usage="immediate diff (program | -m module) [--against NEW] [options] [-- args ...]",
        description="Run a program twice, on the driver's own compatibility profile and on immediate, "
        "and write an HTML page with both pictures, their difference and the speed of each run. "
        "With --against, compare two programs instead, both on immediate. "
        "The exit code is 0 if the pictures match, 1 if they differ, and 2 if they could not be compared.",
        epilog="Example: immediate diff demo.py --frames 30 -o diff.html",
        allow_abbrev=False,
    )
    parser.add_argument("--against", metavar="NEW", help="compare with the program NEW, such as a port of the first")
    frames = f"compare frame N (default: {_DEFAULT_FRAME}, or the ported frame if `immediate port` wrote NEW)"
    parser.add_argument("--frames", type=count, default=_DEFAULT_FRAME, metavar="N", help=frames)
    parser.add_argument(
        "-o", "--output", default="diff.html", metavar="out.html", help="the HTML file to write (default: diff.html)"
    )
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=60,
        metavar="S",
        help="stop each of the two runs after S seconds (default: 60)",
    )
    add_module_flag(parser)
    parser.add_argument("program", help="a Python file or an executable, as for `immediate run`")
    add_program_arguments(parser)
    parser.set_defaults(command=_diff, look_over=_refuse_second_program)


def _refuse_second_program(given: argparse.Namespace, loose: list[str]) -> None:
    """It would be the first one's argument, and that would be compared with itself."""
    if given.against is None and (second := next((word for word in loose if word.lower().endswith(".py")), None)):
        first = shlex.join(["-m"] * given.module + [given.program])
        raise Refusal(
            f"to compare two programs, write `immediate diff {first} --against {shlex.quote(second)}`; "
            f"to give {second!r} to the program as an argument, put -- before it"
        )


def _diff(given: argparse.Namespace) -> int:
    from immediate.diff.command import diff  # Here, so that the other subcommands do not wait for it.
    from immediate.diff.sides import Request

    request = Request([given.program, *given.arguments], given.module, given.frames, given.timeout)
    if (new := given.against) is not None:
        if os.path.isfile(main := os.path.join(new, "main.py")) and not os.path.exists(
            os.path.join(new, "__main__.py")
        ):
            new = main
        # What `immediate port` wrote has the effect of the arguments in it already.
        record = read_record(Path(new).parent) if os.path.isfile(new) else None
        request.against = [new] if record else [new, *given.arguments]
        if record and given.frames is _DEFAULT_FRAME:
            request.frames = record.frame
    return diff(request, given.output)
