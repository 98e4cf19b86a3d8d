"""How a process comes to take part in a run: as the program, as one of its children, or as C that makes a context."""

from __future__ import annotations

import atexit
import contextlib
import ctypes
import functools
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from immediate.canvas.base import roster
from immediate.canvas.launch import launch
from immediate.ending import before_exit_handlers
from immediate.importing import standard_modules_first

if TYPE_CHECKING:  # A run with no option needs none of these.
    from immediate.run.director import RunDirector
    from immediate.run.link import Link
    from immediate.run.options import Options
    from immediate.run.results import Results

LINK = "IMMEDIATE_LINK"  # Has the name of the command's socket.

_directors: list[RunDirector] = []
_callbacks: list[Any] = []  # C has their addresses for ever.


def direct(options: Options, results: Results | Link, frames: int = 0, own_clocks: bool = True) -> RunDirector:
    """Give this process a director. Without `own_clocks`, Python's clocks stay real in a headless run."""
    from immediate.run.callers import name_c_callers
    from immediate.run.clock import make_repeatable
    from immediate.run.director import RunDirector
    from immediate.toolkits.patching import Function, wrap

    def exit_now(real: Function, status: int) -> None:  # The usual way out of a GLUT callback.
        director.finish()
        real(status or int(director.failed))

    director = launch.director = RunDirector(options, results, frames)
    _directors.append(director)
    launch.headless = options.headless
    launch.feed = director.feed if options.controls_window else None
    if options.remote:
        from immediate.run.alarms import raise_alarms

        raise_alarms(director.note_failure)
    if director.clock:
        director.clock.share_with_c(director.pass_time)
        if own_clocks:
            make_repeatable(director.clock, director.pass_time)
    if sys.platform == "linux" and (options.stats or (options.inspection and options.inspection.names_callers)):
        name_c_callers()
    wrap(os, "_exit", exit_now)
    return director


def _at_exit_of_c(action: Callable[[], None]) -> None:
    from immediate.binding.c_entry import Boundary

    _callbacks.append(ctypes.CFUNCTYPE(None, ctypes.c_void_p)(Boundary("exit", lambda _: action(), "v")))
    before_exit_handlers(_callbacks[-1])


def _sockets() -> set[str]:
    found = set()
    for file in os.listdir("/proc/self/fd"):
        with contextlib.suppress(OSError):
            found.add(os.readlink(f"/proc/self/fd/{file}"))
    return {name for name in found if name.startswith("socket:")}


def _finish_at_exit(director: RunDirector, sockets: set[str]) -> None:
    director.hand_in_uses()
    if director.has_shown:  # The command has had a report with each frame.
        return
    if sockets - _sockets():  # The program has closed its display, and the driver has freed what it had there.
        for canvas in roster.open[:]:
            canvas._abandon()
    director.finish()


def follow(embedded: bool = False, own_clocks: bool = True) -> None:
    """Take part in the run that an ancestor of this process began, if there is one."""
    if _directors or LINK not in os.environ:
        return
    with standard_modules_first():
        from immediate.run.link import Link

        link = Link(os.environ[LINK])
        try:
            options, frames = link.call("enter", os.getpid())
        except (OSError, EOFError):  # This process has outlived the run.
            return
        director = direct(options, link, frames, own_clocks)
    if embedded:
        _at_exit_of_c(functools.partial(_finish_at_exit, director, _sockets()))
    else:
        atexit.register(lambda: director.finish(quietly=hasattr(sys, "last_value")))


def join(handle: int, embedded: bool) -> None:
    """The vendor library calls this when the process makes its first context.

    `embedded` says that the program is not Python, and that the vendor library has just started this one.
    """
    with standard_modules_first():
        from immediate.vendor.entries import connect

    follow(embedded, own_clocks=False)  # A Python program has been reading them, and they must not jump.
    connect(handle, embedded)
