#!/usr/bin/env python
"""Play random calls, valid and not, here and on Mesa's own old OpenGL. Shrink any sequence on which they differ."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from fuzzing.differential.calls import ENDING, sequence, well_formed, whole_run
from fuzzing.differential.dice import is_spoiled
from fuzzing.differential.player import SIZE, Call, play
from fuzzing.seeds import Seeds, seed_parser
from mesa_settings import CORE_ONLY
from oracle import Oracle, OracleError, wrong_pixels

import immediate
import immediate.gl
from immediate.errors import enum_name
from immediate.generated.constants import GL_INVALID_FRAMEBUFFER_OPERATION, GL_INVALID_OPERATION

# Rasterisation rules leave edges open, so a picture may have a few pixels, and a share of the inked ones, wrong.
FREE_PIXELS, FREE_SHARE, LEVEL = 12, 0.04, 8 / 255


class Finding(NamedTuple):
    kind: str  # The same for a sequence and for what it shrinks to.
    detail: str


def _picture_difference(ours: Any, theirs: Any) -> str:
    scale = 1 if ours.dtype.kind == "f" else np.iinfo(ours.dtype).max
    inked = int((theirs != theirs[0, 0]).any(axis=2).sum())
    wrong = wrong_pixels(ours / scale, theirs / scale, 1, 0 if ours.shape[2] == 1 and scale == 255 else LEVEL)
    return f"{wrong} pixels differ, of {inked} inked" if wrong > FREE_PIXELS + FREE_SHARE * inked else ""


def _difference(ours: Any, theirs: Any) -> str:
    if ours is None or ours.ndim == 3:
        return "" if ours is None else _picture_difference(ours, theirs)
    slack = 2 if ours.dtype == np.uint8 else 1e-3 if ours.dtype.kind == "f" else 0
    if ours.dtype == np.uint32:  # Mesa's depth of a hit on the far plane wraps round to 0.
        ours = np.where(theirs == 0, ours * (ours < 0xFFFFFF00), ours)
    large = np.abs(theirs.astype(float)) > 1 << 20  # A colour or a depth that is scaled to an integer's range.
    same = np.isclose(ours, theirs, 1e-3 * (large | (ours.dtype.kind == "f")), slack, equal_nan=True)
    return "" if same.all() else f"got {ours[~same][:8]}, Mesa {theirs[~same][:8]}, at {np.flatnonzero(~same)[:8]}"


def _errors_agree(call: Call, ours: int, theirs: int) -> bool:
    """A call that is wrong in itself, and also comes at the wrong time, may give either error."""
    untimely = {GL_INVALID_OPERATION, GL_INVALID_FRAMEBUFFER_OPERATION} & {ours, theirs}
    return ours == theirs or bool(ours and theirs and (len(untimely) == 2 or (untimely and is_spoiled(call))))


def compare(oracle: Oracle, calls: Sequence[Call], gl: dict[str, Any] | None = None) -> Finding | None:
    """Return the first difference. A sequence that Mesa does not survive shows nothing."""
    calls = [*calls, *ENDING]
    oracle.send("play", calls)
    try:
        with immediate.headless(SIZE, SIZE, errors="flag") as canvas:
            seen: Any = play(gl or vars(immediate.gl), calls)
            with canvas._backend._scope as driver:
                refused = driver.glGetError()
    except Exception as exception:
        seen = exception
    try:
        expected = oracle.receive()
    except OracleError:
        return None
    if isinstance(seen, Exception):
        return Finding(f"{type(seen).__name__}: {str(seen).rpartition('): ')[2]}", str(seen))
    for call, (error, result), (due_error, due) in zip(calls, seen, expected, strict=True):
        if not _errors_agree(call, error, due_error):
            return Finding(f"{call[0]} gives {enum_name(error)}, and in Mesa {enum_name(due_error)}", show(call))
        if not error and (difference := _difference(result, due)):
            return Finding(f"{call[0]} gives another result", f"{show(call)}: {difference}")
    return Finding("the driver refused a call", enum_name(refused)) if refused else None


def shrink(calls: list[Call], fails: Callable[[list[Call]], bool]) -> list[Call]:
    """Drop ever shorter runs of calls, for as long as the rest still fails."""
    length = len(calls) // 2
    while length:
        start = 0
        while start < len(calls):
            end = whole_run(calls, start, length)
            if end and well_formed(fewer := calls[:start] + calls[end:]) and fails(fewer):
                calls = fewer
            else:
                start = end if 0 < end - start <= length else start + 1  # A longer run has brackets to look into.
        length //= 2
    return calls


def show(call: Call) -> str:
    def text(value: Any) -> str:
        if isinstance(value, np.ndarray):
            return f"{value.dtype}{value.ravel()[:12].astype(float).round(2).tolist()}{'...' * (value.size > 12)}"
        if isinstance(value, bytes):
            return f"<{len(value)} bytes>"
        return enum_name(value) if isinstance(value, int) else repr(value)

    return f"{call[0]}({', '.join(map(text, call[1:]))})"


def findings(
    oracle: Oracle, seeds: Iterable[int], gl: dict[str, Any] | None = None
) -> Iterator[tuple[int, Finding, list[Call]]]:
    """Yield each seed that fails, with its finding and its shrunk calls."""
    for seed in seeds:
        calls = sequence(seed)
        if found := compare(oracle, calls, gl):

            def fails(fewer: list[Call], kind: str = found.kind) -> bool:
                return (again := compare(oracle, fewer, gl)) is not None and again.kind == kind

            while len(fewer := shrink(calls, fails)) < len(calls):
                calls = fewer
            yield seed, compare(oracle, calls, gl) or found, calls


def main() -> int:
    seeds, failed = Seeds(seed_parser(__doc__, count=1000).parse_args()), 0
    os.environ |= CORE_ONLY
    oracle = Oracle()
    for seed, finding, calls in findings(oracle, seeds):
        print(f"seed {seed}: {finding.kind}: {finding.detail}", *map(show, calls), sep="\n    ", flush=True)
        failed += 1
    oracle.close()
    print(f"{failed} of {seeds.given} sequences differ")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
