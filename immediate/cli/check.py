"""`immediate check`."""

from __future__ import annotations

import argparse
from typing import Any


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "check",
        help="find removed, unsupported, misplaced and unbalanced calls, without running anything",
        description="Read Python source without running it. List the calls that the core profile removed, those that "
        "immediate does not support, those that are forbidden between glBegin and glEnd, and unbalanced pairs.",
        epilog="The exit code is 0 if there are only notes, 1 if there is an error, and 2 if a path cannot be read.",
        allow_abbrev=False,
    )
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a Python file, or a folder to search")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--summary", action="store_true", help="print totals by function, in place of each finding")
    parser.add_argument(
        "--removed",
        choices=("note", "error", "hide"),
        default="note",
        help="how to treat a call that core removed, which works here (default: note)",
    )
    parser.set_defaults(command=_check)


def _check(given: argparse.Namespace) -> int:
    from immediate.check.command import run_check

    return run_check(given.paths, given.removed, given.json, given.summary)
