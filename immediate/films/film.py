"""Send the frames of a film to the process that writes it."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import struct
import subprocess
import sys
import weakref
from pathlib import Path
from typing import TYPE_CHECKING

from immediate.advice import INSTALL_FFMPEG
from immediate.ending import signals_postponed
from immediate.errors import Refusal
from immediate.films import WRITER_SOURCE
from immediate.importing import standard_modules_first
from immediate.outputs import OutputFile, Unwritable

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

HEADER = struct.Struct("=IId")  # A frame's width, height and time. Its RGB bytes follow. A width of 0 ends the film.
_writers: weakref.WeakSet[subprocess.Popen[bytes]] = weakref.WeakSet()


def _leave_parents_films() -> None:
    """A writer learns that the program has died when its pipe closes, so no other process may hold that."""
    for writer in _writers:
        assert writer.stdin and writer.stdout
        writer.stdin.close()
        writer.stdout.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_parents_films)


class Film:
    """Making one refuses a file that cannot be written. The methods raise Unwritable if it fails later."""

    def __init__(self, given: str) -> None:
        if (suffix := Path(given).suffix.lower()) not in (".gif", ".mp4"):
            raise Refusal(f"cannot record to {given!r}: the name must end in .gif or .mp4")
        self._ffmpeg = os.path.abspath(found) if suffix == ".mp4" and (found := shutil.which("ffmpeg")) else ""
        if suffix == ".mp4" and not self._ffmpeg:
            raise Unwritable(f"recording an .mp4 needs the program ffmpeg ({INSTALL_FFMPEG}); a .gif does not")
        if hasattr(sys, "frozen") or not sys.executable:
            raise Unwritable("recording needs a Python that it can start, and this program has none; save pictures")
        self.output = OutputFile(given)
        self._writer: subprocess.Popen[bytes] | None = None

    def _start(self) -> subprocess.Popen[bytes]:
        with standard_modules_first():
            places = [str(Path(__file__).parents[1]), self.output.given, str(self.output.path), self._ffmpeg]
            command = [sys.executable, "-S", "-c", WRITER_SOURCE, *places, *map(str, sys.path)]
        try:
            writer = subprocess.Popen(
                command,
                bufsize=0,  # A forked child would flush a buffer into the film.
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={name: value for name, value in os.environ.items() if not name.startswith("IMMEDIATE_")},
                start_new_session=True,  # Keeps the terminal's signals from it. On Windows, the flag does.
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise self.output.failure(error) from None
        _writers.add(writer)
        return writer

    def _send(self, data: bytes) -> None:
        assert self._writer and self._writer.stdin
        rest = memoryview(data)
        try:
            while rest:
                rest = rest[self._writer.stdin.write(rest) :]
        finally:
            if rest:  # What followed would be taken for the rest of this frame.
                self._writer.stdin.close()

    def add(self, pixels: NDArray[np.uint8], seconds: float) -> None:
        """Take a frame of (height, width, 3 or 4) bytes, and the time at which it appeared."""
        with signals_postponed():
            self._writer = self._writer or self._start()
            try:
                self._send(HEADER.pack(pixels.shape[1], len(pixels), seconds) + pixels[..., :3].tobytes())
            except (OSError, ValueError):
                self.finish()
                raise Unwritable(f"{self.output.given!r} ends early, since the recording was interrupted") from None

    def finish(self) -> None:
        """Wait until the file is in place. With no frame, there is none."""
        if not self._writer:
            return
        with signals_postponed():
            with contextlib.suppress(OSError, ValueError):
                self._send(HEADER.pack(0, 0, 0))
            with self._writer as writer:
                assert writer.stdout
                self._writer, reply = None, writer.stdout.read()
        message, code = json.loads(reply) if reply else (f"cannot write {self.output.given!r}: its writer died", None)
        if message:
            raise Unwritable(message, code)
