"""Save a project, without losing anything that a person has written in its folder."""

from __future__ import annotations

import contextlib
import hashlib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from immediate.errors import Refusal
from immediate.outputs import OutputFile, write_together
from immediate.run.port_record import FILE_NAME, PortRecord, read_record


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Folder:
    """Making one refuses a folder that cannot or must not be written."""

    def __init__(self, given: str, force: bool, program: str) -> None:
        self.given, self._force = given, force
        self._path = Path(given).expanduser().resolve()  # The program may change the working folder.
        self._program = Path(program).resolve()
        try:
            nearest = next(path for path in (self._path, *self._path.parents) if path.exists())
            if not nearest.is_dir():
                raise Refusal(f"cannot write into {given!r}: {nearest.name!r} is not a folder")
            if not os.access(nearest, os.W_OK | os.X_OK):
                raise Refusal(f"cannot write into {given!r}: Permission denied")
            self._check(["main.py"])
        except OSError as error:
            raise self._failure(error) from None

    def _failure(self, error: OSError) -> Refusal:
        return Refusal(f"cannot write into {self.given!r}: {error.strerror or error}")

    def _check(self, names: Iterable[str]) -> list[Path]:
        """Refuse to write these files if that needs --force. Return the last port's files that are as it left them."""
        record = read_record(self._path)
        digests = record.files if record else {}
        paths = {name: self._path / name for name in (*digests, *names) if (self._path / name).exists()}
        if self._program in (path.resolve() for path in paths.values()):
            raise Refusal(
                f"cannot write into {self.given!r}: the program itself would be overwritten; choose another folder"
            )
        untouched = [
            name
            for name, path in paths.items()
            if self._path in path.resolve().parents
            and path.is_file()
            and _digest(path.read_bytes()) == digests.get(name)
        ]
        way_out = "choose another folder, or overwrite it with --force"
        if not (self._force or record) and self._path.is_dir() and any(self._path.iterdir()):
            raise Refusal(f"{self.given!r} is not empty, and was not written by `immediate port`; {way_out}")
        if not self._force and (edited := sorted(paths.keys() - set(untouched))):
            raise Refusal(f"{edited[0]!r} in {self.given!r} has been edited; {way_out}")
        return [paths[name] for name in untouched]

    def write(self, files: Mapping[str, bytes], frame: int) -> None:
        record = PortRecord(frame, {name: _digest(data) for name, data in files.items()})
        try:
            stale = set(self._check(files)) - {self._path / name for name in files}
            contents = {self._path / name: data for name, data in {FILE_NAME: record.encode(), **files}.items()}
            for path in contents:
                path.parent.mkdir(parents=True, exist_ok=True)
            write_together({OutputFile(str(path)): data for path, data in contents.items()})
            for path in stale:
                path.unlink()
                with contextlib.suppress(OSError):  # Unless it is empty now.
                    path.parent.rmdir()
        except OSError as error:
            raise self._failure(error) from None
