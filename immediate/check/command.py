"""One check, from its paths to its printed report and its exit code."""

from __future__ import annotations

import contextlib
import dataclasses
import errno
import gc
import json
import os
import sys
from collections.abc import Sequence

from immediate.check.findings import Finding
from immediate.check.report import check
from immediate.check.totals import table, totals_of
from immediate.run.failures import plural
from immediate.valid_text import print_line, valid_json


def _print_lines(files: int, findings: list[Finding], summary: bool) -> None:
    for finding in findings:
        if not (summary and finding.name):
            print_line(str(finding), sys.stderr if finding.kind == "unreadable" else sys.stdout)
    for row in table(totals_of(findings)) if summary else ():
        print_line(row, sys.stdout)
    errors = sum(finding.severity == "error" for finding in findings)
    notes = len(findings) - errors
    counts = f"{errors} {plural('error', errors)} and {notes} {plural('note', notes)}"
    print(f"{counts} in {files} {plural('file', files)}", file=sys.stderr)


def _print_json(files: int, findings: list[Finding], summary: bool) -> None:
    report = {"files": files, "findings": [each.as_json() for each in findings]}
    if summary:
        report["summary"] = [each.as_json() for each in totals_of(findings)]
    print(valid_json(json.dumps(report, indent=2)), flush=True)


def run_check(paths: Sequence[str], removed: str, as_json: bool, summary: bool) -> int:
    """`removed` says what a call that core removed is: "note", "error" or "hide"."""
    gc.disable()  # The syntax trees live to the end, and searching them for garbage would double the time.
    try:
        files, findings = check(paths)
    finally:
        gc.enable()
    if removed == "hide":
        findings = [finding for finding in findings if finding.kind != "removed"]
    elif removed == "error":
        findings = [dataclasses.replace(each, strict=True) if each.kind == "removed" else each for each in findings]

    try:
        (_print_json if as_json else _print_lines)(files, findings, summary)
    except OSError as error:
        # Python would try again at exit, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        pipe_closed = error.errno == (errno.EINVAL if sys.platform == "win32" else errno.EPIPE)
        cause = "broken pipe" if pipe_closed else (error.strerror or "").lower()
        with contextlib.suppress(OSError):
            print(f"immediate: the report was cut short: {cause}", file=sys.stderr)
        if not pipe_closed:
            return 2
    if any(finding.kind == "unreadable" for finding in findings):
        return 2
    return int(any(finding.severity == "error" for finding in findings))
