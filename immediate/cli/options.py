"""What the subcommands that run a program share."""

from __future__ import annotations

import argparse
import ctypes
import os
import signal
import sys
from typing import NoReturn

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
