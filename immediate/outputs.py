"""Files that are written whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import os
import stat
from collections.abc import Iterator
from pathlib import Path

from immediate.errors import Refusal


class Unwritable(Refusal):
    """The system stands in the way of a file. `code` is its number for the cause, if it has one."""

    def __init__(self, message: str, code: int | None = None) -> None:
        super().__init__(message)
        self.code = code


@contextlib.contextmanager
def as_errors_of(call: str) -> Iterator[None]:
    """Turn a refusal into what Python code expects: an OSError of the usual kind, or a ValueError for a bad name."""
    try:
        yield
    except Unwritable as refusal:
        message = f"{call}: {refusal}"
        raise (OSError(refusal.code, message) if refusal.code else OSError(message)) from None
    except Refusal as refusal:
        raise ValueError(f"{call}: {refusal}") from None


class OutputFile:
    """Write to `partial`, then `keep` it. Making one refuses a path that cannot be written.

    A symbolic link stays, and the file that it names is replaced. That keeps its permissions, and its owner if it can.
    """

    def __init__(self, given: str) -> None:
        self.given = given
        self.path = Path(os.path.realpath(os.path.expanduser(given)))  # The program may change the working folder.
        # Writers tell the format by the suffix, and that of a link counts, not its target's.
        self.partial = self.path.parent / f".immediate-{os.urandom(6).hex()}{Path(given).suffix}"
        try:
            if (earlier := self._earlier()) and not stat.S_ISREG(earlier.st_mode):
                code = errno.EISDIR if stat.S_ISDIR(earlier.st_mode) else None
                raise Unwritable(f"cannot write {given!r}: it is not a plain file", code)
            if earlier and not os.access(self.path, os.W_OK):  # Replacing it would not ask.
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
            self.partial.touch()
            self.partial.unlink()
        except OSError as error:
            raise self.failure(error) from None

    def _earlier(self) -> os.stat_result | None:
        try:
            return self.path.stat()
        except FileNotFoundError:
            return None

    def failure(self, error: OSError) -> Unwritable:
        return Unwritable(f"cannot write {self.given!r}: {error.strerror or error}", error.errno)

    def write(self, data: bytes) -> None:
        """Write all of the file at once, or raise Refusal."""
        try:
            self.partial.write_bytes(data)
            self.keep()
        except OSError as error:
            raise self.failure(error) from None
        finally:
            self.discard()

    def keep(self) -> None:
        if earlier := self._earlier():
            with contextlib.suppress(OSError, AttributeError):  # Few may give a file away, and none on Windows.
                os.chown(self.partial, earlier.st_uid, earlier.st_gid)
            with contextlib.suppress(OSError):  # Some file systems have no modes.
                self.partial.chmod(stat.S_IMODE(earlier.st_mode))
        self.partial.replace(self.path)

    def discard(self) -> None:
        with contextlib.suppress(FileNotFoundError, NotADirectoryError):
            self.partial.unlink()
