"""What the command prints about a run: how far a long recording is, and the counters at the end."""

from __future__ import annotations

import os
import sys
from time import monotonic

from immediate.core.device.stats import Stats
from immediate.run.failures import say, tell

QUIET_SECONDS = 2.0
_MOST_BREAKS = 10
_TERMINAL_INTERVAL, _LOG_INTERVAL = 0.2, 5.0


class Progress:
    """On a terminal it rewrites one line. In a log it adds a line now and then."""

    def __init__(self, total: int | None) -> None:
        self._total = total
        self._started = self._due = monotonic()
        self._first_frame = self._started  # What a program does before that says nothing of its pace.
        self._line_open = False

    def show(self, frames: int) -> None:
        now = monotonic()
        if frames == 1:
            self._first_frame, self._due = now, now + QUIET_SECONDS
        if now < self._due or sys.__stderr__ is None:
            return
        message = f"frame {frames}"
        if self._total:
            left = (now - self._first_frame) / (frames - 1) * (self._total - frames)
            message += f" of {self._total}, about {left:.0f} s to go"
        self._line_open = sys.__stderr__.isatty()
        self._due = now + (_TERMINAL_INTERVAL if self._line_open else _LOG_INTERVAL)
        if self._line_open:
            tell(f"\rimmediate: {message}\x1b[K", end="")
        else:
            say(message)

    def end(self) -> None:
        if self._line_open:
            tell("\r\x1b[K", end="")
        self._line_open = False

    def print_stats(self, frames: int, stats: Stats) -> None:
        seconds = monotonic() - self._started
        lines = [f"{frames} frames in {seconds:.2f} s", f"  {'':16}{'total':>14}{'a frame':>14}"]

        def row(name: str, count: int) -> str:
            return f"  {name:16}{count:14,}" + (f"{count / frames:14,.1f}" if frames else "")

        lines += [row(name, count) for name, count in vars(stats).items()]
        lines += ["  draw calls by cause"] * bool(stats.breaks)
        for each in stats.breaks[:_MOST_BREAKS]:
            shown = each._replace(file=each.file.removeprefix(os.path.join(os.getcwd(), "")))
            lines.append(f"{row('', each.draw_calls)}  {shown}")
        if rest := stats.breaks[_MOST_BREAKS:]:
            lines.append(f"{row('', sum(each.draw_calls for each in rest))}  {len(rest)} other causes")
        say("\n".join(lines))
