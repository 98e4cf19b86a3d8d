"""The index.html of a failed run, which holds all its pictures and the commands that accept them."""

from __future__ import annotations

import base64
import functools
import shlex
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from immediate.errors import Refusal
from immediate.markup import Markup, fill
from immediate.outputs import OutputFile
from immediate.run.failures import plural
from immediate.testing.files import FAILURE_MARK, KINDS, PAGE, make_folder, remove_failure
from immediate.testing.snapshots import UPDATE_FLAG, Failure, SnapshotSettings

_fill = functools.partial(fill, "immediate.testing")


def _quoted(word: str) -> str:
    if sys.platform != "win32" or shlex.quote(word) == word:
        return shlex.quote(word)
    return '"' + word.replace('"', '""') + '"'  # cmd.exe has no single quotes.


def _command(options: Sequence[str], failures: Iterable[Failure]) -> str:
    """Return the command that accepts the failures, or nothing if none can be accepted."""
    tests = dict.fromkeys(failure["test"] for failure in failures if failure["acceptable"])
    words = [f"./{test}" if test.startswith(("-", "@")) else test for test in tests]  # pytest would not take a path.
    return " ".join(map(_quoted, ["pytest", UPDATE_FLAG, *options, *words])) if words else ""


def _figure(kind: str, failure: Failure) -> Markup:
    try:
        png = Path(failure["pictures"][kind]).read_bytes()
    except (KeyError, OSError):
        return _fill("gap", kind=kind.capitalize())
    return _fill("figure", kind=kind.capitalize(), png=Markup(base64.b64encode(png).decode()))


def _section(options: Sequence[str], failure: Failure) -> Markup:
    command = _command(options, [failure])
    return _fill(
        "failure",
        test=failure["test"],
        problem=failure["problem"],
        figures=[_figure(kind, failure) for kind in KINDS],
        snapshot=failure["snapshot"],
        renderer=failure["renderer"] and f". Drawn by {failure['renderer']}.",
        command=command and _fill("command", command=command),
    )


def write_gallery(run: SnapshotSettings, options: Sequence[str], failures: Iterable[Failure]) -> Path:
    """`options` are those that pytest was given, since they may change what a test draws."""
    failures = sorted(failures, key=lambda failure: failure["test"])  # Workers finish in any order.
    command = _command(options, failures)
    page = _fill(
        "page",
        mark=FAILURE_MARK,
        heading=f"{len(failures)} {plural('picture', len(failures))} failed",
        all=command and _fill("all", folder=run.start, command=command),
        failures=[_section(options, failure) for failure in failures],
    )
    path = run.failures / PAGE
    make_folder(run.failures)
    if path.exists() and not remove_failure(path):
        raise Refusal(
            f"{run.shown(path)} was not written by this plugin, so it is not replaced; "
            "choose another folder with --picture-failures"
        )
    OutputFile(str(path)).write(page.encode())
    return path
