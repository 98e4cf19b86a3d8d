"""What the subcommands that run a program share."""

from __future__ import annotations

import argparse
import os
import sys

from immediate.run import clock
from immediate.run.program import Program


def count(word: str) -> int:
    if not word.isdecimal() or int(word) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 up, not {word!r}")
    return int(word)


def add_module_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-m", dest="module", action="store_true", help="the program is a module, as with python -m")


def add_program_arguments(parser: argparse.ArgumentParser) -> None:
    """For a subcommand whose own options may follow the program's name."""
    parser.add_argument("arguments", nargs="*", default=[], metavar="args", help="for the program, after --")


def prepare_for_headless(program: Program) -> None:
    """Start again with what only a new process can have: a fixed order for sets of strings, and the clock for C."""
    wanted = {"PYTHONHASHSEED": "0"} | clock.for_c(os.environ)
    changes = any(wanted.get(name) != os.environ.get(name) for name in ("PYTHONHASHSEED", "LD_PRELOAD"))
    if not program.is_python:
        os.environ.update(wanted)
    elif changes and os.name == "posix":
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], wanted)
