"""How a process that draws reaches the command's own process, which holds the run's results. For Linux.

Each call has a connection of its own, so a program may fork, close every file or be interrupted at any time.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import secrets
import socket
import struct
from collections.abc import Callable
from os import _exit  # Taken before a run wraps it.
from typing import Any

from immediate.importing import standard_modules_first

_CREDENTIALS = struct.Struct("iII")
_PATIENCE_SECONDS = 30


def _is_own_user(connection: socket.socket) -> bool:
    """Anybody can reach an abstract socket, and to unpickle is to trust."""
    peer = connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, _CREDENTIALS.size)
    return bool(_CREDENTIALS.unpack(peer)[1] == os.geteuid())


def _send(connection: socket.socket, message: object) -> None:
    connection.sendall(pickle.dumps(message, pickle.HIGHEST_PROTOCOL), socket.MSG_NOSIGNAL)


def _receive(connection: socket.socket) -> Any:
    with connection.makefile("rb") as stream:
        return pickle.load(stream)


class Listener:
    def __init__(self) -> None:
        self.name = f"immediate-{secrets.token_hex(8)}"
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.bind(f"\0{self.name}")
        self.socket.listen()

    def answer(self, perform: Callable[..., object]) -> None:
        """Take one call, and reply with `perform(name, *arguments)`."""
        with self.socket.accept()[0] as connection:
            connection.settimeout(_PATIENCE_SECONDS)
            try:
                call = _is_own_user(connection) and _receive(connection)
            except (OSError, EOFError, pickle.UnpicklingError):  # The caller was killed or interrupted.
                return
            if call:
                reply = perform(*call)
                with contextlib.suppress(OSError):
                    _send(connection, reply)


class Link:
    """Stands for the command's `Results`, and has their methods."""

    def __init__(self, name: str) -> None:
        self._name = name

    def call(self, *call: object) -> Any:
        """Raises OSError or EOFError if the command has ended."""
        with standard_modules_first(), socket.socket(socket.AF_UNIX) as connection:  # pickle imports by name.
            connection.settimeout(None)  # The program may have set a default.
            connection.connect(f"\0{self._name}")
            if not _is_own_user(connection):
                raise PermissionError
            _send(connection, call)
            return _receive(connection)

    def __getattr__(self, method: str) -> Callable[..., Any]:
        def call_or_leave(*arguments: object) -> Any:
            try:
                return self.call(method, *arguments)
            except (OSError, EOFError):  # Nobody is left to end this process.
                _exit(1)

        return call_or_leave

    def finish(self, quietly: bool) -> bool:
        """The command does this itself, when it knows that no other process will draw."""
        return False
