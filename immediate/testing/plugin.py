"""The pytest plugin: the `canvas` and `assert_picture` fixtures, with their options.

Every pytest run in the environment loads this module, so it makes no context and writes nothing until a test asks.
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

from immediate.canvas.base import Canvas, check_options
from immediate.canvas.headless import headless
from immediate.errors import CanvasError, Refusal, leniency
from immediate.run.failures import plural
from immediate.run.hooks import install
from immediate.testing.files import check_folder, sweep_failures
from immediate.testing.gallery import write_gallery
from immediate.testing.program_fixture import program  # noqa: F401  pytest finds fixtures here.
from immediate.testing.snapshots import UPDATE_FLAG, AssertPicture, Failure, SnapshotSettings
from immediate.valid_text import valid_text

_FAILURES = "picture-failures"
_RUN = pytest.StashKey[SnapshotSettings]()
_ASSERTION = pytest.StashKey[AssertPicture]()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("immediate", "snapshot tests of OpenGL drawing (immediate)")
    group.addoption(
        UPDATE_FLAG,
        action="store_true",
        help="for each assert_picture whose snapshot is missing or does not match, "
        "save the new picture as the snapshot",
    )
    group.addoption(
        f"--{_FAILURES}",
        metavar="FOLDER",
        help=f"the folder for the expected, actual and difference pictures of failed tests (default: {_FAILURES})",
    )
    parser.addini(
        "immediate_size", "the size of the canvas fixture, as WIDTHxHEIGHT (default: 256x256)", default="256x256"
    )
    parser.addini(
        "immediate_samples", "samples per pixel of the canvas fixture (default: 0, no multisampling)", default="0"
    )
    parser.addini(
        "immediate_errors",
        "what a GL error does on the canvas fixture: `raise` raises GLError (default), `flag` only sets glGetError",
        default="raise",
    )
    parser.addini(
        "immediate_pyopengl", "make `import OpenGL` load immediate in place of PyOpenGL", type="bool", default=False
    )


def _setting(config: pytest.Config, name: str) -> Any:
    try:
        return config.getini(name)
    except (TypeError, ValueError) as error:
        raise pytest.UsageError(f"{name}: {error}") from None


def _stand_in_if_asked(config: pytest.Config) -> None:
    if _setting(config, "immediate_pyopengl"):
        try:
            install()
        except ImportError:
            raise pytest.UsageError(
                "immediate_pyopengl: PyOpenGL was imported before this plugin started; "
                "load the plugin first, with `-p immediate`"
            ) from None


def _configured_canvas(config: pytest.Config) -> dict[str, Any]:
    size, samples, errors = (str(_setting(config, f"immediate_{name}")) for name in ("size", "samples", "errors"))
    if not (sides := re.fullmatch(r"(\d+)\s*x\s*(\d+)", size)):
        raise pytest.UsageError(f"immediate_size must be WIDTHxHEIGHT, such as 320x240, not {size!r}")
    if not samples.isdecimal():
        raise pytest.UsageError(f"immediate_samples must be a whole number, such as 4, not {samples!r}")
    try:
        check_options("immediate_size", "raise", width=int(sides[1]), height=int(sides[2]))
        check_options("immediate_errors", errors)
    except ValueError as error:
        raise pytest.UsageError(str(error)) from None
    return {"width": int(sides[1]), "height": int(sides[2]), "samples": int(samples), "errors": errors}


def _failure_folder(config: pytest.Config) -> Path:
    if (given := config.getoption(f"--{_FAILURES}")) is None:
        return config.rootpath / _FAILURES  # Unchecked: a run that compares no pictures may be in a read-only tree.
    try:
        if not given:
            raise Refusal("the name is empty")
        check_folder(folder := config.invocation_params.dir / Path(given).expanduser())
    except (Refusal, RuntimeError) as refusal:  # The second is for a user that does not exist.
        raise pytest.UsageError(f"--{_FAILURES}={given}: {refusal}") from None
    return folder


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    _stand_in_if_asked(early_config)  # A conftest.py may import the code under test.


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "canvas(width, height, errors, samples, device): "
        "create the canvas fixture with these arguments of immediate.headless",
    )
    _stand_in_if_asked(config)  # The hook above is not called for a plugin that a conftest.py names.
    _configured_canvas(config)
    run = SnapshotSettings(
        config.rootpath, config.invocation_params.dir, _failure_folder(config), config.getoption(UPDATE_FLAG)
    )
    config.stash[_RUN] = run
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(_Controller(run), "immediate-controller")


def _options_given(config: pytest.Config) -> list[str]:
    """Return pytest's arguments, without the tests that they name."""
    words = [str(word) for word in reversed(config.invocation_params.args) if word != UPDATE_FLAG]
    for test in config.getoption("file_or_dir"):
        if test in words:  # It may have come from `addopts`.
            words.remove(test)
    return words[::-1]


class _Controller:
    """What is done once for a run, and so not by the workers of pytest-xdist."""

    def __init__(self, run: SnapshotSettings) -> None:
        self._run = run
        self._written: list[str] = []
        self._failed: list[Failure] = []
        self._page_line = ""

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self, session: pytest.Session) -> None:
        if not session.config.getoption("collectonly"):  # Editors collect at any time.
            sweep_failures(self._run.failures)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self._written += getattr(report, "pictures_written", [])
        if report.failed:  # Otherwise the failure was expected, or the test is run again.
            self._failed += getattr(report, "pictures_failed", [])

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._failed:
            try:
                page = write_gallery(self._run, _options_given(session.config), self._failed)
                self._page_line = f"the pictures that failed are shown in {self._run.shown(page)}"
            except Refusal as refusal:
                self._page_line = f"could not write the page of failed pictures: {refusal}"

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self._run.update:
            count = len(self._written)
            terminalreporter.write_sep("-", f"{count} {plural('snapshot', count)} written")
            for line in sorted(self._written):
                terminalreporter.write_line(valid_text(line))
        if self._page_line:
            terminalreporter.write_sep("-", valid_text(self._page_line))


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    """Put what was written and what failed in the report, which is what a worker sends to the controller."""
    report = (yield).get_result()
    if (assertion := item.stash.get(_ASSERTION, None)) and assertion.written:
        report.pictures_written, assertion.written = assertion.written, []
    if assertion and assertion.failed:
        report.pictures_failed, assertion.failed = assertion.failed, []


@pytest.fixture
def canvas_options() -> dict[str, Any]:
    """Arguments of `immediate.headless` for the `canvas` fixture. Override it to compute or parametrise them."""
    return {}


@pytest.fixture
def canvas(request: pytest.FixtureRequest, canvas_options: dict[str, Any]) -> Iterator[Canvas]:
    """A new headless canvas, which is current, and is closed after the test. `pytest.mark.canvas` sets it up."""
    try:
        options = _configured_canvas(request.config) | canvas_options
        for mark in reversed(list(request.node.iter_markers("canvas"))):
            options |= inspect.signature(headless).bind_partial(*mark.args, **mark.kwargs).arguments
        made = headless(**options)
    except (CanvasError, TypeError, ValueError) as error:
        raise pytest.fail.Exception(f"immediate cannot make the canvas: {error}", pytrace=False) from None
    leniency.warned.clear()  # Or only the first test to make a sloppy call would be warned of it.
    with made:
        yield made


@pytest.fixture
def assert_picture(request: pytest.FixtureRequest) -> AssertPicture:
    """`assert_picture(canvas)` fails if the canvas and the test's snapshot differ by more than drivers do."""
    node = request.node
    # Not the node's id, which changes with the root folder and with the groups of pytest-xdist.
    test = [each.name for each in node.listchain() if isinstance(each, pytest.Class)] + [node.name]
    assertion = node.stash[_ASSERTION] = AssertPicture(node.path, test, request.config.stash[_RUN])
    return assertion
