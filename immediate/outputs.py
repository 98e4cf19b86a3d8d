"""The one way in which the library writes a file: whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import os
import stat
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO

from immediate.ending import signals_postponed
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
    """A file that is yet to be written. Making one raises Refusal if the path cannot be written.

    The bytes go to a draft in the same folder, which takes the file's place when it is whole. On Linux the draft has no
    name until then, so not even SIGKILL leaves one behind. The new file has the permissions of the old, and its owner
    if that is allowed. A symbolic link stays, and the file that it names is replaced.
    """

    def __init__(self, given: str, path: str | None = None) -> None:
        """`given` is the name for messages. It is also the path, unless that is given apart."""
        self.given = given
        self.path = Path(os.path.realpath(path or os.path.expanduser(given)))  # The program may change its folder.
        with self._refusing():
            if (earlier := self._earlier()) and not stat.S_ISREG(earlier.st_mode):
                code = errno.EISDIR if stat.S_ISDIR(earlier.st_mode) else None
                raise Unwritable(f"cannot write {given!r}: it is not a plain file", code)
            if earlier and not os.access(self.path, os.W_OK):  # Replacing it would not ask.
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
            Draft(self.path, earlier).discard()

    def _earlier(self) -> os.stat_result | None:
        try:
            return self.path.stat()
        except FileNotFoundError:
            return None

    def failure(self, error: OSError) -> Unwritable:
        return Unwritable(f"cannot write {self.given!r}: {error.strerror or error}", error.errno)

    @contextlib.contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise self.failure(error) from None

    @contextlib.contextmanager
    def drafting(self) -> Iterator[Draft]:
        """Give a draft to write, which replaces the file unless the block raises. An OSError becomes a Refusal."""
        with self._refusing():
            draft = Draft(self.path, self._earlier())
            try:
                yield draft
                draft.complete()
                draft.replace()
            finally:
                draft.discard()

    def write(self, data: bytes) -> None:
        """Write all of the file at once, or raise Refusal."""
        write_together({self: data})


def write_together(files: Mapping[OutputFile, bytes]) -> None:
    """Replace none of some files until all are whole. Ctrl-C takes effect afterwards."""
    with signals_postponed(), contextlib.ExitStack() as drafts:
        for output, data in files.items():
            draft = drafts.enter_context(output.drafting())
            draft.file.write(data)
            draft.complete()


def _open_unnamed(folder: Path) -> int | None:
    with contextlib.suppress(AttributeError, OSError):  # Only Linux has such files, and not on every file system.
        return os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666) if os.path.isdir("/proc/self/fd") else None
    return None


class Draft:
    """Write to `file`. A child process that inherits the file's descriptor can write to `address` instead."""

    def __init__(self, path: Path, earlier: os.stat_result | None) -> None:
        self._path, self._earlier = path, earlier
        self._name = os.path.join(path.parent, f".immediate-{os.urandom(6).hex()}")
        unnamed = _open_unnamed(path.parent)
        self.file: IO[bytes] = open(self._name, "x+b") if unnamed is None else open(unnamed, "r+b")  # noqa: SIM115
        self.address = self._name if unnamed is None else f"/proc/self/fd/{unnamed}"
        if earlier:
            with contextlib.suppress(OSError, AttributeError):  # Few may give a file away, and none on Windows.
                os.chown(self.address, earlier.st_uid, earlier.st_gid)
            with contextlib.suppress(OSError):  # Some file systems have no modes.
                os.chmod(self.address, stat.S_IMODE(earlier.st_mode))

    def complete(self) -> None:
        if self.file.closed:
            return
        self.file.flush()
        if self._earlier:  # A power cut must not leave an empty file in its place.
            os.fsync(self.file.fileno())
        if self.address != self._name:
            # Python follows the link only if it is given a descriptor, which an absolute path then ignores.
            os.link(self.address, self._name, src_dir_fd=self.file.fileno())
        self.file.close()

    def replace(self) -> None:
        os.replace(self._name, self._path)

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            self.file.close()
        with contextlib.suppress(OSError):
            os.unlink(self._name)
