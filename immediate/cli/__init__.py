"""The `immediate` command.

Each subcommand has a module here, with an `add_to` that declares its arguments. The work is done in the package of the
same name, but for `info`'s.
"""

from __future__ import annotations

import argparse
import signal
import sys

from immediate.cli import check, diff, export, info, port, run, trace
from immediate.errors import Refusal
from immediate.run.failures import say
from immediate.run.runner import Status
from immediate.version import __version__


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="immediate",
        description="Run, check and port programs that use old OpenGL (glBegin, matrix stacks, "
        "display lists) on a core-profile driver. `immediate COMMAND --help` describes each command.",
        epilog="Example: immediate run demo.py",
    )
    parser.add_argument("--version", action="version", version=f"immediate {__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for subcommand in (run, check, diff, port, export, trace, info):
        subcommand.add_to(commands)
    return parser


def main() -> Status:
    """Do what the command line asks, and return the exit code."""
    parser = make_parser()
    options, rest = parser.parse_known_args(sys.argv[1:] or ["--help"])
    try:
        if "look_over" in options:  # It gets the words that are left over, and do not come after --.
            left = [*options.arguments, *(word for word in rest if word != "--")]
            after = len(sys.argv) - sys.argv.index("--") - 1 if "--" in sys.argv else 0
            options.look_over(options, left[: max(len(left) - after, 0)])
        if rest[:1] == ["--"] and "arguments" in options:  # argparse loses them if an option comes just before.
            options.arguments += rest[1:]
        elif rest:
            parser.error(f"unrecognized arguments: {' '.join(rest)}")
        status: Status = options.command(options)
    except Refusal as refusal:
        say(str(refusal))
        return 2
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return status
