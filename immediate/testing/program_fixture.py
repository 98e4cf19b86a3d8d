"""The `program` fixture. The plugin imports it, so it loads the rest only when a test starts a program."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from immediate.testing.running_program import RunningProgram


class StartProgram:
    def __init__(self, node: pytest.Item, undo: contextlib.ExitStack) -> None:
        self._node, self._undo = node, undo

    def _find(self, name: str, cwd: Path | None) -> str:
        """A name that is in none of these folders may be on PATH."""
        places = (folder / name for folder in (cwd or Path.cwd(), self._node.path.parent, self._node.config.rootpath))
        return next((str(path.absolute()) for path in places if name and path.exists()), name)

    def __call__(
        self,
        name: str | os.PathLike[str],
        *arguments: object,
        size: tuple[int, int] | None = None,
        env: Mapping[str, str] | None = None,
        cwd: str | os.PathLike[str] | None = None,
        timeout: float = 30,
    ) -> RunningProgram:
        """Start a Python program or an executable, and wait for its first frame.

        `env` adds to the environment. The test fails if the program shows no frame for `timeout` seconds.
        """
        __tracebackhide__ = True
        from immediate.testing.program_process import ProgramProcess
        from immediate.testing.running_program import RunningProgram

        name, folder = os.fspath(name), None if cwd is None else Path(cwd)
        if not 0 < timeout < float("inf"):
            raise ValueError(f"program: timeout must be a number of seconds above 0, not {timeout!r}")
        options = ["--size", "x".join(map(str, size))] if size else []
        words = [*options, *(["-m"] if name == "-m" else ["--", self._find(name, folder)]), *map(str, arguments)]
        process = ProgramProcess(words, folder, env or {}, timeout)
        self._undo.callback(lambda: self._node.add_report_section("teardown", f"output of {name}", process.output))
        self._undo.callback(process.end)
        return RunningProgram(str(arguments[0]) if name == "-m" and arguments else name, process)


@pytest.fixture
def program(request: pytest.FixtureRequest) -> Iterator[StartProgram]:
    """`program("demo.py")` runs a program with no display. Use the result to send it input and read its frames."""
    with contextlib.ExitStack() as undo:
        yield StartProgram(request.node, undo)
