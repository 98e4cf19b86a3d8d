"""`immediate port`."""

from __future__ import annotations

import argparse
from typing import Any

from immediate.cli.options import add_frame_arguments, program_of_frame, run_to_frame
from immediate.run.runner import Status


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "port",
        help="write a moderngl project that draws one frame of a program",
        usage="immediate port (program | -m module) [--frame N] [--window] [--force] FOLDER [-- args ...]",
        description="Run a program with no display, and write a small moderngl project that draws one of its frames. "
        "The project does not need immediate.",
        epilog="Example: immediate port demo.py --frame 30 demo_port",
        allow_abbrev=False,
    )
    add_frame_arguments(parser, "FOLDER", "the folder in which to write main.py, its shaders and its data")
    parser.add_argument(
        "--force", action="store_true", help="write even if FOLDER holds other files, or a port that you have edited"
    )
    parser.set_defaults(command=_port)


def _port(given: argparse.Namespace) -> Status:
    program = program_of_frame(given)
    from immediate.port.porter import Porter

    words = ["-m"] * given.module + [given.program]
    return run_to_frame(program, given, Porter(given.frame, given.output, given.force, words))
