"""Tell an executable from a Python program, see that it can draw through the vendor library, and become it."""

from __future__ import annotations

import errno
import os
import shutil
import signal
import stat
import sys
from pathlib import Path
from typing import NoReturn

from immediate.errors import Refusal
from immediate.run import elf
from immediate.run.languages import PYTHON_SUFFIXES, has_imports, is_named_python, parse
from immediate.vendor import setup

_HEAD_BYTES = 256


def locate(name: str) -> str:
    """Return a program's path. A file here wins over one on PATH, and so does a folder that Python can run."""
    if os.path.exists(os.path.join(name, "__main__.py") if os.path.isdir(name) else name):
        return name
    if found := shutil.which(name):
        return found
    if not (os.path.exists(name) or os.path.dirname(name) or name.endswith(PYTHON_SUFFIXES)):
        raise Refusal(f"cannot open {name!r}: No such file here or on PATH; install it, or give its path")
    return name


def _head(path: str) -> bytes:
    try:
        if not os.path.isfile(path):  # To read from a pipe would take the start of the source away.
            return b""
        with open(path, "rb") as file:
            return file.read(_HEAD_BYTES)
    except OSError:
        return b""


def _imports_modules(path: str) -> bool:
    """Python source may have any #! line, and a short shell script may happen to be valid Python."""
    try:
        return has_imports(parse(Path(path).read_bytes()))
    except (SyntaxError, ValueError):
        return False


def is_executable(path: str) -> bool:
    """Say whether a file is machine code, or a script in some language other than Python."""
    head = _head(path)
    if head.startswith(b"#!"):
        return not (is_named_python(path, head) or _imports_modules(path))
    return head.startswith(elf.MAGIC)


def check(path: str) -> None:
    """Refuse an executable that would not start, or that would draw past the vendor library."""
    if not os.access(path, os.X_OK):
        raise Refusal(f"{path!r} is not executable; allow it with `chmod +x {path}`")
    if (head := _head(path)).startswith(elf.MAGIC) and sys.platform == "linux":
        if len(head) < _HEAD_BYTES:
            raise Refusal(f"{path!r} is cut short; build or copy it again")
        if (theirs := elf.machine(head)) != (ours := elf.machine(_head("/proc/self/exe"))):
            raise Refusal(f"{path!r} is a {theirs} program, and immediate is {ours}; use a {ours} build of it")
        if os.stat(path).st_mode & (stat.S_ISUID | stat.S_ISGID):
            cause = "is setuid or setgid, so the loader would ignore immediate's library"
            raise Refusal(f"{path!r} {cause}; copy it with `cp`, and run the copy")
    if why := setup.missing(embedding=True):
        raise Refusal(why)


def become(path: str, words: list[str]) -> NoReturn:
    """Replace this process. Python's own changes to it are undone first, since they would be inherited."""
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    settings = dict(os.environ)
    if b"\0LC_CTYPE=" not in b"\0" + Path("/proc/self/environ").read_bytes():
        settings.pop("LC_CTYPE", None)
    try:
        os.execve(path, words, settings)
    except OSError as error:
        lacking = "its interpreter is missing; install the one that `file` names"
        why = lacking if error.errno == errno.ENOENT else f"{error.strerror}; see that it starts without immediate"
        raise Refusal(f"cannot start {path!r}: {why}") from None
