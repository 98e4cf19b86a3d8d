"""Run a program on each side, and say how each run went."""

from __future__ import annotations

import os
import signal
import statistics
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from immediate.diff.logbook import Account, Logbook
from immediate.diff.processes import Ending, run_for
from immediate.diff.x_display import USERS_DISPLAY, open_display
from immediate.errors import Refusal
from immediate.run import clock
from immediate.run.display import FORCING_A_PROFILE
from immediate.vendor import setup

# With the command's own first folder on its path, a side imports what the command did.
_BOOTSTRAP = "import sys; sys.path[0] = sys.argv.pop(1); from immediate.diff.side_process import main; sys.exit(main())"


@dataclass
class Request:
    words: list[str]  # The program, and its arguments.
    module: bool
    frames: int
    timeout: float
    against: list[str] | None = None  # A second program, and its arguments. Both then run as under `immediate run`.


@dataclass
class Side:
    name: str
    account: Account
    ending: Ending
    timeout: float

    @property
    def milliseconds(self) -> float | None:
        """The median time of a frame."""
        return 1000 * statistics.median(self.account.laps) if self.account.laps else None

    @property
    def middle_half(self) -> tuple[float, float]:
        """The quartiles of those times."""
        laps = self.account.laps
        low, _, high = statistics.quantiles(laps, method="inclusive") if len(laps) > 1 else laps * 3
        return 1000 * low, 1000 * high

    @property
    def moment(self) -> str:
        """Which of the program's pictures it has."""
        return f"frame {self.account.frame}" if self.account.frame else "the last picture"

    @property
    def trouble(self) -> str:
        """Why its picture cannot be trusted, if it cannot."""
        status, frame = self.ending.status, self.account.frame
        if self.account.redrawn:  # The program had done all that it does unasked.
            return ""
        when = f"after frame {frame}" if frame else "before its first frame"
        if status is None:
            advice = "; give it a longer --timeout, or fewer --frames" if frame else ""
            return f"The program was stopped {when}, as it had run for {self.timeout:g} s{advice}."
        if status < 0:
            return f"The program was killed by signal {-status} ({signal.strsignal(-status)}) {when}."
        if status:
            return f"The program failed with exit code {status} {when}."
        if self.account.picture is None:
            return "The program ended without showing a frame."
        return "" if self.account.renderer else f"The program drew frame {frame} without OpenGL."


def command(which: str, folder: str, request: Request) -> list[str]:
    kind = "module" if request.module else "script"
    return [
        sys.executable,
        "-u",
        "-c",
        _BOOTSTRAP,
        sys.path[0],
        which,
        folder,
        str(request.frames),
        kind,
        *request.words,
    ]


def _run(which: str, name: str, request: Request, environment: dict[str, str]) -> Side:
    with tempfile.TemporaryDirectory(prefix="immediate-diff-") as folder:
        ending = run_for(request.timeout, command(which, folder, request), environment)
        account = Logbook(Path(folder)).read()
    if account.refusal:
        raise Refusal(account.refusal)
    return Side(name, account, ending, request.timeout)


def run_both(request: Request) -> tuple[Side, Side]:
    """Return the reference side and the other. They take turns, so that neither slows the other."""
    seed = os.environ.get("PYTHONHASHSEED", "")
    new = os.environ | {
        "PYTHONHASHSEED": seed if seed.isdecimal() else "0",
        "PYTHONIOENCODING": "utf-8:backslashreplace",
    }
    if request.against:
        first, second = request, replace(request, words=request.against, module=False)
        new = clock.for_c(new)
        return _run("plain", first.words[0], first, new), _run("plain", second.words[0], second, new)
    new[USERS_DISPLAY] = name if (name := os.environ.get("DISPLAY")) and open_display(name) else ""
    old = {name: value for name, value in new.items() if name not in FORCING_A_PROFILE}
    if not setup.missing():
        old = setup.environment(old, translate=False)
    return _run("old", "Old OpenGL", request, clock.for_c(old)), _run("new", "immediate", request, clock.for_c(new))
