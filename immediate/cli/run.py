"""`immediate run`."""

from __future__ import annotations

import argparse
from typing import Any

from immediate.cli.options import add_module_flag, count, prepare_for_headless
from immediate.errors import Refusal
from immediate.run.options import Options
from immediate.run.program import find_program
from immediate.run.runner import Status, run


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "run",
        help="run an unmodified program, in Python or not",
        usage="immediate run [options] (program | -m module) [args ...]",
        description="Run an unmodified Python program or executable. What follows its name goes to the program.",
        allow_abbrev=False,
    )
    parser.add_argument("--headless", action="store_true", help="keep off the display, and use a virtual clock")
    parser.add_argument("--frames", type=count, metavar="N", help="stop after N frames")
    parser.add_argument("--screenshot", metavar="out.png", help="save the last frame")
    parser.add_argument("--record", metavar="out.gif|out.mp4", help="save every frame")
    parser.add_argument("--stats", action="store_true", help="print the counters, and why batches broke, at the end")
    parser.add_argument("--explain", action="store_true", help="say why the window is black, and name the line")
    strict = "count each use of what a core profile lacks, by function and line, and exit with 1 if there is any"
    parser.add_argument("--strict-core", action="store_true", help=strict)
    add_module_flag(parser)
    parser.add_argument("program", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    parser.set_defaults(command=_run)


def _run(given: argparse.Namespace) -> Status:
    words = given.program[given.program[:1] == ["--"] :]
    if not words:
        raise Refusal("name the program to run, as in `immediate run demo.py`")
    program = find_program(words[0], words[1:], given.module)
    if given.headless:
        prepare_for_headless(program)
    options = Options(given.headless, given.frames, given.screenshot, given.record, given.stats)
    if given.explain:
        from immediate.explain.explainer import Explainer

        options.inspection = Explainer()
    if given.strict_core:
        from immediate.strict.auditor import Auditor

        options.audit = Auditor()
    return run(program, options)
