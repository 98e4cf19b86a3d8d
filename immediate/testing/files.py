"""Read and write the PNG files of snapshots and failures."""

from __future__ import annotations

import contextlib
import io
from pathlib import Path

import numpy as np

from immediate.errors import Refusal
from immediate.importing import standard_modules_first
from immediate.outputs import Output
from immediate.testing.pictures import Pixels

KINDS = ("expected", "actual", "difference")
_FAILURE_MARK = "immediate: a failed picture"


class Damaged(Exception):
    """A file is not a whole PNG."""


def read_picture(path: Path) -> Pixels | None:
    """Return a PNG of any kind as RGBA bytes, or None if there is no such file."""
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise Refusal(f"cannot read {str(path)!r}: {error.strerror or error}") from None
    if data.startswith(b"version https://git-lfs"):
        raise Refusal(
            f"{path} is a Git LFS pointer, not the picture. Run `git lfs pull`, or give actions/checkout `lfs: true`."
        )
    with standard_modules_first():
        from PIL import Image, UnidentifiedImageError

        try:
            Image.open(io.BytesIO(data), formats=["PNG"]).verify()  # Loading alone does not check the checksums.
            image = Image.open(io.BytesIO(data), formats=["PNG"])
            if not image.mode.startswith("I"):
                return np.asarray(image.convert("RGBA"))
            grey = np.asarray(image)  # Pillow would clip 16-bit grey, not scale it.
        except UnidentifiedImageError:
            raise Damaged("it is not a PNG file" if data else "it is empty") from None
        except (OSError, SyntaxError, ValueError, IndexError, Image.DecompressionBombError) as error:
            raise Damaged(str(error)) from None
    opacity = np.where(grey == image.info.get("transparency", -1), 0, 255)
    return np.dstack([grey >> 8] * 3 + [opacity]).astype(np.uint8)


def write_picture(path: Path, pixels: Pixels, *, failure: bool = False) -> None:
    """Write a PNG whole or not at all, making its folder. A failure's is marked, so that it can be swept away."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refusal(f"cannot make the folder {str(path.parent)!r}: {error.strerror or error}") from None
    with standard_modules_first():
        from PIL import Image, PngImagePlugin

        notes, file = PngImagePlugin.PngInfo(), io.BytesIO()
        if failure:
            notes.add_text("Comment", _FAILURE_MARK)
        Image.fromarray(pixels).save(file, "PNG", pnginfo=notes)
    Output(str(path)).write(file.getvalue())


def check_folder(folder: Path) -> None:
    """Refuse a folder that could not be made or written to, and make nothing."""
    try:
        nearest = next(each for each in (folder, *folder.parents) if each.exists() or each.is_symlink())
        if not nearest.is_dir():
            raise Refusal(f"{nearest} is not a folder")
        Output(str(nearest / "picture.png"))
    except OSError as error:
        raise Refusal(error.strerror or str(error)) from None


def remove_failure(path: Path) -> bool:
    """Remove a picture only if a failure wrote it, since the folder may hold other people's files."""
    with contextlib.suppress(OSError):
        with path.open("rb") as file:
            start = file.read(100)
        if _FAILURE_MARK.encode() in start:
            path.unlink()
            return True
    return False


def sweep_failures(folder: Path) -> None:
    """Remove the pictures of earlier failures, and the folders within that this leaves empty."""
    with contextlib.suppress(OSError):
        for path in [path for kind in KINDS for path in folder.rglob(f"*.{kind}.png")]:
            if remove_failure(path):
                with contextlib.suppress(OSError):  # At the first that still holds something.
                    for parent in path.relative_to(folder).parents[:-1]:
                        (folder / parent).rmdir()
