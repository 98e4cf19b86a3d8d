"""`immediate check`."""

from __future__ import annotations

import argparse
from typing import Any


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "check",
        help="find removed, unsupported, misplaced and unbalanced calls, without running anything",
        description="Read Python files and Jupyter notebooks without running them. List the calls that the core "
        "profile removed, calls that immediate does not support, calls that are forbidden between glBegin and glEnd, "
        "and unbalanced pairs, such as a glPushMatrix with no glPopMatrix. The exit code is 0 if there are only "
        "notes, 1 if there is an error, and 2 if a file or a notebook's cell cannot be read as Python 3.",
        epilog="Example: immediate check --summary src/",
        allow_abbrev=False,
    )
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a Python file, a notebook, or a folder to search")
    parser.add_argument("--json", action="store_true", help="print the findings as one JSON object")
    parser.add_argument("--summary", action="store_true", help="print totals by function, instead of each finding")
    parser.add_argument(
        "--removed",
        choices=("note", "error", "hide"),
        default="note",
        help="how to report a call that the core profile removed but immediate runs (default: note)",
    )
    parser.set_defaults(command=_check)


def _check(given: argparse.Namespace) -> int:
    from immediate.check.command import run_check

    return run_check(given.paths, given.removed, given.json, given.summary)
