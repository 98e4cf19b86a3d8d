"""`immediate check`."""

from __future__ import annotations

import argparse
import contextlib
import dataclasses
import gc
import io
import json
import os
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from immediate.check.findings import Finding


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
    parser.add_argument(
        "--removed",
        choices=("note", "error", "hide"),
        default="note",
        help="how to treat a call that core removed, which works here (default: note)",
    )
    parser.set_defaults(command=_check)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _print_lines(files: int, findings: list[Finding]) -> None:
    for finding in findings:
        print(finding, file=sys.stderr if finding.kind == "unreadable" else sys.stdout, flush=True)
    errors = sum(finding.severity == "error" for finding in findings)
    counts = f"{_counted(errors, 'error')} and {_counted(len(findings) - errors, 'note')}"
    print(f"{counts} in {_counted(files, 'file')}", file=sys.stderr)


def _check(given: argparse.Namespace) -> int:
    from immediate.check.report import check

    gc.disable()  # The syntax trees live to the end, and searching them for garbage would double the time.
    try:
        files, findings = check(given.paths)
    finally:
        gc.enable()
    if given.removed == "hide":
        findings = [finding for finding in findings if finding.kind != "removed"]
    elif given.removed == "error":
        findings = [dataclasses.replace(each, strict=True) if each.kind == "removed" else each for each in findings]

    if isinstance(sys.stdout, io.TextIOWrapper):  # A file's name need not be in the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if given.json:
            print(json.dumps({"files": files, "findings": [each.as_json() for each in findings]}, indent=2), flush=True)
        else:
            _print_lines(files, findings)
    except OSError as error:
        # Python would try again at exit, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        with contextlib.suppress(OSError):
            print(f"immediate: the report was cut short: {(error.strerror or '').lower()}", file=sys.stderr)
        if not isinstance(error, BrokenPipeError):
            return 2
    if any(finding.kind == "unreadable" for finding in findings):
        return 2
    return int(any(finding.severity == "error" for finding in findings))
