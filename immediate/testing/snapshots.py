"""Hold what one test draws against its stored pictures."""

from __future__ import annotations

import functools
import io
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypedDict

import numpy as np

from immediate.errors import Refusal
from immediate.picture_sources import PictureFile, is_image, upright_pixels
from immediate.testing.files import KINDS, Damaged, read_picture, remove_failure, write_picture
from immediate.testing.names import file_stem, folder_name
from immediate.testing.pictures import Comparison, Pixels, check_picture, compare
from immediate.testing.tolerance import Tolerance

if TYPE_CHECKING:
    from PIL import Image

FOLDER = "__pictures__"
UPDATE_FLAG = "--update-pictures"


class SnapshotSettings(NamedTuple):
    """What holds for all the tests of a run."""

    root: Path
    start: Path  # Where pytest was started, which the paths in messages are relative to.
    failures: Path
    update: bool

    def shown(self, path: Path) -> Path:
        return path.relative_to(self.start) if path.is_relative_to(self.start) else path


class Readable(Protocol):
    """A canvas, or anything else that can give its pixels. It may have a `renderer` too."""

    def read(self) -> Pixels: ...


class Failure(TypedDict):
    """What the page shows of one picture. It is plain data, which a worker of pytest-xdist can send."""

    test: str  # As pytest takes it, where the run was started.
    snapshot: str
    problem: str
    renderer: str
    pictures: dict[str, str]  # The paths of those that were kept, by kind.
    acceptable: bool  # Whether an update would mend it.


class _Mismatch(NamedTuple):
    change: str  # What an update reports.
    problem: str
    remedy: str
    pictures: dict[str, Pixels]


def _pixels_of(picture: object) -> Pixels:
    __tracebackhide__ = True
    if isinstance(picture, np.ndarray):
        return picture
    if isinstance(picture, str | os.PathLike) or is_image(picture):
        return upright_pixels("assert_picture", picture)
    if not callable(read := getattr(picture, "read", None)):
        raise TypeError(
            "assert_picture takes a canvas or a numpy array first, or a path, a PIL image or an object with read(), "
            f"not {type(picture).__name__}"
        )
    content = read()
    return upright_pixels("assert_picture", io.BytesIO(content)) if isinstance(content, bytes) else content


class AssertPicture:
    """The `assert_picture` fixture of one test. `written` has a line for each snapshot that it stored."""

    def __init__(self, module: Path, test: Sequence[str], run: SnapshotSettings) -> None:
        self.written: list[str] = []
        self.failed: list[Failure] = []
        self._test, self._selector = test, "::".join([run.shown(module).as_posix(), *test])
        self._run = run
        self._snapshots = module.parent / FOLDER / folder_name(module.name)
        inside = module.is_relative_to(run.root)
        place = module.parent.relative_to(run.root) if inside else folder_name(str(module.parent))
        self._failures = run.failures / place / folder_name(module.name)
        self._labels: set[str | None] = set()
        self._unnamed = 0

    def __call__(
        self,
        picture: Readable | Pixels | PictureFile | Image.Image,
        name: str | None = None,
        *,
        alpha: bool = False,
        level: int = Tolerance.level,
        reach: int = Tolerance.reach,
        speck: int = Tolerance.speck,
        scatter: float = Tolerance.scatter,
    ) -> None:
        """Assert that a canvas, a file, a PIL image or an array of bytes matches the test's snapshot of that name.

        If a correct picture fails on another driver, raise the setting that fits the difference:

        - `level`, if colours are slightly off. It is how far a colour may differ, out of 255.
        - `reach`, if edges have moved. It is a distance in pixels.
        - `speck`, if a small patch is wrong. It is how many wrong pixels may lie together.
        - `scatter`, if many single pixels are wrong. It is a fraction of the pixels at edges and points.

        The alpha channel is compared only if `alpha` is true.
        """
        __tracebackhide__ = True
        Tolerance(level, reach, speck, scatter)  # A bad one is refused even while there is nothing to compare.
        actual = _pixels_of(picture)
        check_picture(actual, "the picture")
        actual = actual if alpha else actual[..., :3]
        stem = file_stem(self._test, self._label(name))
        path = self._snapshots / f"{stem}.png"
        evidence = {kind: self._failures / f"{stem}.{kind}.png" for kind in KINDS}
        for stale in evidence.values():  # A plugin may run a failed test again.
            remove_failure(stale)

        judge = functools.partial(compare, alpha=alpha, level=level, reach=reach, speck=speck, scatter=scatter)
        pictures = {"actual": actual}
        try:
            if not (mismatch := self._mismatch(path, actual, judge)):
                return
            if self._run.update:
                write_picture(path, actual)
                blank = " It is all one colour." if (actual == actual[0, 0]).all() else ""
                self.written.append(f"{self._run.shown(path)}: {mismatch.change}{blank}")
                return
            lines, acceptable = [mismatch.problem, mismatch.remedy], True
            pictures |= {kind: each if alpha else each[..., :3] for kind, each in mismatch.pictures.items()}
        except Refusal as refusal:
            lines, acceptable = [str(refusal)], False
        lines += [self._keep(kind, evidence[kind], pictures[kind]) for kind in KINDS if kind in pictures]
        if renderer := str(getattr(picture, "renderer", None) or ""):
            lines.append(f"  drawn by:   {renderer}")
        self.failed.append(
            Failure(
                test=self._selector,
                snapshot=str(self._run.shown(path)),
                problem=lines[0],
                renderer=renderer,
                pictures={kind: str(evidence[kind]) for kind in pictures},
                acceptable=acceptable,
            )
        )
        raise AssertionError("\n".join(lines))

    def _label(self, name: str | None) -> str | None:
        __tracebackhide__ = True
        if name is None:
            self._unnamed += 1
            name = str(self._unnamed) if self._unnamed > 1 else None
        elif not isinstance(name, str) or not name:
            raise ValueError(f"a picture's name must be a string that is not empty, not {name!r}")
        if name in self._labels:
            raise ValueError(f"this test has a picture named {name!r} already; give each a name of its own")
        self._labels.add(name)
        return name

    def _mismatch(self, path: Path, actual: Pixels, judge: Callable[[Pixels, Pixels], Comparison]) -> _Mismatch | None:
        try:
            expected = read_picture(path)
        except Damaged as damage:
            problem = f"The snapshot {self._run.shown(path)} is damaged: {damage}."
            return _Mismatch("It was damaged.", problem, f"Restore it, or replace it with pytest {UPDATE_FLAG}.", {})
        if expected is None:
            problem = f"There is no snapshot {self._run.shown(path)}."
            return _Mismatch("New.", problem, f"Make it with pytest {UPDATE_FLAG}, look at it, and commit it.", {})
        if (found := judge(expected, actual)).matches:
            return None
        remedy = f"If the change is intended, run pytest {UPDATE_FLAG} to replace {self._run.shown(path)}."
        if settings := found._settings_to_raise:
            remedy += "\nIf only the driver has changed, give assert_picture a higher value for:"
            remedy += "".join(f"\n  - {line}" for line in settings)
        return _Mismatch(found.summary, found.summary, remedy, {"expected": expected, "difference": found.image()})

    def _keep(self, kind: str, path: Path, pixels: Pixels) -> str:
        """Write a picture of the failure. A folder that refuses it must not hide the failure itself."""
        try:
            write_picture(path, pixels, failure=True)
        except Refusal as refusal:
            return f"  {kind + ':':11} {refusal}"
        return f"  {kind + ':':11} {self._run.shown(path)}"
