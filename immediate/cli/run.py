"""`immediate run`."""

from __future__ import annotations

import argparse
import functools
import os
import sys
from typing import Any

from immediate.run import program
from immediate.run.failures import Refusal
from immediate.run.runner import Options, Status, run


def _count(word: str) -> int:
    if not word.isdecimal() or int(word) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 up, not {word!r}")
    return int(word)


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "run",
        help="run an unmodified PyOpenGL program",
        usage="immediate run [options] (prog.py | -m module) [args ...]",
        description="Run an unmodified PyOpenGL program. What follows its name goes to the program.",
        allow_abbrev=False,
    )
    parser.add_argument("--headless", action="store_true", help="use no display, and a virtual clock")
    parser.add_argument("--frames", type=_count, metavar="N", help="stop after N frames")
    parser.add_argument("--screenshot", metavar="out.png", help="save the last frame")
    parser.add_argument("--record", metavar="out.gif|out.mp4", help="save every frame")
    parser.add_argument("--stats", action="store_true", help="print the counters, and why batches broke, at the end")
    parser.add_argument("-m", dest="module", action="store_true", help="the program is a module, as with python -m")
    parser.add_argument("program", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    parser.set_defaults(command=_run)


def _fix_hash_seed() -> None:
    """Start again with a fixed order for sets of strings, which Python takes only from the environment."""
    if "PYTHONHASHSEED" not in os.environ and os.name == "posix":
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], os.environ | {"PYTHONHASHSEED": "0"})


def _run(given: argparse.Namespace) -> Status:
    words = given.program[given.program[:1] == ["--"] :]
    if not words:
        raise Refusal("name the program to run, as in `immediate run demo.py`")
    if given.headless:
        _fix_hash_seed()
    start = functools.partial(program.run_module if given.module else program.run_script, words[0], words[1:])
    return run(start, Options(given.headless, given.frames, given.screenshot, given.record, given.stats))
