"""`immediate trace`."""

from __future__ import annotations

import argparse
from typing import Any

from immediate.cli.options import add_frame_arguments, program_of_frame, run_to_frame
from immediate.errors import Refusal
from immediate.run.runner import Status


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "trace",
        help="write an HTML page that shows one frame draw by draw",
        usage="immediate trace (program | -m module) [--frame N] [--window] page.html [-- args ...]",
        description="Run a program with no display, and write an HTML page that lists the draws of one frame. "
        "For each draw, the page shows the source line, the OpenGL state and the picture so far. "
        "If a draw is not visible in the final picture, the page says why.",
        epilog="Example: immediate trace demo.py --frame 30 trace.html",
        allow_abbrev=False,
    )
    add_frame_arguments(parser, "page.html", "the HTML file to write")
    parser.set_defaults(command=_trace)


def _trace(given: argparse.Namespace) -> Status:
    if not given.output.lower().endswith((".html", ".htm")):
        raise Refusal(f"cannot write {given.output!r}: the name must end in .html")
    program = program_of_frame(given)
    from immediate.trace.tracer import Tracer

    return run_to_frame(program, given, Tracer(given.frame, given.output, given.program))
