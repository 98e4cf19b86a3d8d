"""See that a test which drives the program hears of each way in which it goes wrong."""

from __future__ import annotations

import faulthandler
import os
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any

from immediate.ending import flush_streams
from immediate.toolkits.patching import Function, wrap

WHERE_ARE_YOU: int = getattr(signal, "SIGUSR2", 0)  # Has Python print each thread's stack. Windows has no such signal.


def raise_alarms(fail: Callable[[str], None]) -> None:
    def then_fail(real: Function, *arguments: Any) -> None:
        """Threads, and the slots of toolkits such as Qt, print an exception and let the program go on."""
        real(*arguments)
        if getattr(arguments[0], "exc_type", None) is not SystemExit:
            flush_streams()
            fail("raised an exception")

    for module in (sys, threading):
        wrap(module, "excepthook", then_fail)
    if any(sys.orig_argv):  # A program in C has no stack of Python's, and keeps its own handlers.
        errors = os.dup(2)
        faulthandler.enable(errors)
        if WHERE_ARE_YOU:
            faulthandler.register(WHERE_ARE_YOU, errors)
