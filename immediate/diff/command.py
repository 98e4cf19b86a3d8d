"""One comparison, from its request to its page and its exit code."""

from __future__ import annotations

import sys
from pathlib import Path

from immediate.diff.page import render
from immediate.diff.processes import unwinding_on_signals
from immediate.diff.sides import Request, run_both
from immediate.diff.verdict import OUTCOMES, judge
from immediate.errors import Refusal
from immediate.outputs import OutputFile
from immediate.run.executable import locate
from immediate.run.extras import require
from immediate.run.program import find_program
from immediate.valid_text import print_line


def diff(request: Request, path: str) -> int:
    """Write the page, print the verdict, and return the exit code."""
    if sys.platform != "linux":
        raise Refusal("diff needs Linux, as it draws through GLX and EGL with no window")
    program = find_program(request.words[0], request.words[1:], request.module)
    if request.against:
        if not Path(locate(request.against[0])).exists():
            raise Refusal(f"cannot open {request.against[0]!r}: --against needs a program that exists")
        find_program(
            request.against[0], request.against[1:], module=False
        )  # A fault is told before the first side runs.
    elif program.is_python:
        require("diff", "OpenGL", "PyOpenGL")
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise Refusal(f"cannot write {path!r}: the name must end in .html")
    output = OutputFile(path)
    with unwinding_on_signals():
        sides = run_both(request)
        verdict = judge(*sides, two_programs=bool(request.against))
        output.write(render(request, sides, verdict).encode())
    print_line(" ".join([f"{verdict.outcome.capitalize()}.", *verdict.reasons]), sys.stdout)
    if verdict.speed:
        print_line(verdict.speed, sys.stdout)
    print_line(f"The report is in {path!r}.", sys.stdout)
    return OUTCOMES.index(verdict.outcome)
