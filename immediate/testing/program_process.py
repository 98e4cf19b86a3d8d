"""The process of `immediate run --headless` that a test has started, and the test's end of their connection."""

from __future__ import annotations

import contextlib
import json
import os
import secrets
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from multiprocessing import AuthenticationError, connection
from pathlib import Path
from typing import Any

from immediate.run import remote
from immediate.run.alarms import WHERE_ARE_YOU
from immediate.run.remote import Order, RunStatus

_TICK_SECONDS = 0.02
_STACK_SECONDS = 0.5
_ENDING_SECONDS = 15  # The command ends its processes itself, within a few.


class ProgramProcess:
    def __init__(self, words: Sequence[str], folder: Path | None, settings: Mapping[str, str], timeout: float) -> None:
        self.timeout = timeout
        self._key = secrets.token_hex()
        self._listener = connection.Listener(authkey=self._key.encode())
        self._connection: Any = None
        self._folder = tempfile.TemporaryDirectory(prefix="immediate-", ignore_cleanup_errors=True)
        self._log = Path(self._folder.name, "output")
        self._output: str | None = None  # All of it, once the program has been ended.
        own = {remote.VARIABLE: json.dumps([self._listener.address, self._key]), "PYTHONUNBUFFERED": "1"}
        with self._log.open("ab") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-m", "immediate", "run", "--headless", *words],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                cwd=folder,
                env={"PYTHONIOENCODING": "utf-8:backslashreplace", **os.environ, **settings, **own},
                start_new_session=True,
            )
        self._accepting = threading.Thread(target=self._accept, daemon=True)  # A listener has no timeout.
        self._accepting.start()

    def _accept(self) -> None:
        with contextlib.suppress(OSError, EOFError, AuthenticationError):
            self._connection = self._listener.accept()

    @property
    def output(self) -> str:
        if self._output is None:
            return self._log.read_text(encoding="utf-8", errors="replace")
        return self._output

    @property
    def exit_code(self) -> int | None:
        """Negative for a signal, and None while it runs."""
        return self._process.poll()

    @property
    def ending(self) -> str:
        """How it has ended, in words."""
        code = self._process.wait()
        return f"ended with exit code {code}" if code >= 0 else f"was killed ({signal.strsignal(-code)})"

    def send(self, order: Order) -> None:
        if self._connection:
            self._connection.send(order)

    def receive(self) -> RunStatus | None:
        """Return the run's next message, or None once it has ended. Raises TimeoutError."""
        for _ in range(max(round(self.timeout / _TICK_SECONDS), 1)):  # A test may have frozen the clocks.
            has_ended = self.exit_code is not None
            with contextlib.suppress(OSError, EOFError):
                if self._connection and self._connection.poll(_TICK_SECONDS):
                    status: RunStatus = self._connection.recv()
                    return status
                if self._connection and not has_ended:
                    continue
            if has_ended:
                return None
            time.sleep(_TICK_SECONDS)
        raise TimeoutError

    def print_stacks(self) -> None:
        """Have a Python program say where it is."""
        if WHERE_ARE_YOU:
            self._process.send_signal(WHERE_ARE_YOU)
            time.sleep(_STACK_SECONDS)

    def end(self) -> None:
        """End the program and all that it has started. It may be called again."""
        if self._output is not None:
            return
        if self._accepting.is_alive():
            self._process.kill()
            with contextlib.suppress(OSError):
                connection.Client(self._listener.address).close()  # With no key, so it is turned away.
            self._accepting.join()
        self._listener.close()
        if self._connection:
            self._connection.close()
        self._output = self.output  # What it says as it is ended would only mislead.
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_ENDING_SECONDS)
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()
        self._folder.cleanup()
