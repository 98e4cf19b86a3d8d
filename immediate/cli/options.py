"""What the subcommands that run a program share."""

from __future__ import annotations

import argparse
import ctypes
import os
import signal
import sys
from typing import NoReturn

from immediate.run import clock
from immediate.run.inspection import Inspection
from immediate.run.options import Options
from immediate.run.program import Program, find_program
from immediate.run.runner import Status, run


def count(word: str) -> int:
    if not word.isdecimal() or int(word) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 up, not {word!r}")
    return int(word)


def add_module_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-m", dest="module", action="store_true", help="the program is a module, as with python -m")


def add_program_arguments(parser: argparse.ArgumentParser) -> None:
    """For a subcommand whose own options may follow the program's name."""
    parser.add_argument("arguments", nargs="*", default=[], metavar="args", help="for the program, after --")


def _start_again(command: list[str], environment: dict[str, str]) -> NoReturn:
    if os.name == "posix":
        os.execve(command[0], command, environment)
    import subprocess

    # On Windows, exec would end this process at once, and its caller would not wait for the new one.
    signal.signal(signal.SIGINT, lambda number, frame: None)  # Ctrl-C reaches both.
    os._exit(ctypes.c_int(subprocess.call(command, env=environment)).value)  # A crash's code has its top bit set.


def prepare_for_headless(program: Program) -> None:
    """Start again with what only a new process can have: a fixed order for sets of strings, and the clock for C."""
    wanted = {"PYTHONHASHSEED": "0"} | clock.for_c(os.environ)
    changes = any(wanted.get(name) != os.environ.get(name) for name in ("PYTHONHASHSEED", "LD_PRELOAD"))
    if not program.is_python:
        os.environ.update(wanted)
    elif changes:
        _start_again([sys.executable, *sys.orig_argv[1:]], wanted)


def add_frame_arguments(parser: argparse.ArgumentParser, output: str, meaning: str) -> None:
    """For a subcommand that writes one frame of a program to a path."""
    parser.add_argument("program", help="the program, as for `immediate run`")
    parser.add_argument("output", metavar=output, help=meaning)
    add_program_arguments(parser)
    parser.add_argument("--frame", type=count, default=1, metavar="N", help="the frame, from 1 (default: 1)")
    parser.add_argument("--window", action="store_true", help="use your display, and real time")
    add_module_flag(parser)


def program_of_frame(given: argparse.Namespace) -> Program:
    """This may start the command again, so import the tool only after it."""
    program = find_program(given.program, given.arguments, given.module)
    if not given.window:
        prepare_for_headless(program)
    return program


def run_to_frame(program: Program, given: argparse.Namespace, tool: Inspection) -> Status:
    return run(program, Options(headless=not given.window, frames=given.frame, inspection=tool))
