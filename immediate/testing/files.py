"""Read and write the PNG files of snapshots and failures."""

from __future__ import annotations

import contextlib
import io
from pathlib import Path

from immediate.errors import Refusal
from immediate.importing import standard_modules_first
from immediate.outputs import OutputFile
from immediate.picture_sources import Pixels, pixels_of_image

KINDS = ("expected", "actual", "difference")
PAGE = "index.html"
FAILURE_MARK = "immediate: a failed picture"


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
            return pixels_of_image(Image.open(io.BytesIO(data), formats=["PNG"]))
        except UnidentifiedImageError:
            raise Damaged("it is not a PNG file" if data else "it is empty") from None
        except (OSError, SyntaxError, ValueError, IndexError, Image.DecompressionBombError) as error:
            raise Damaged(str(error)) from None


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refusal(f"cannot make the folder {str(folder)!r}: {error.strerror or error}") from None


def write_picture(path: Path, pixels: Pixels, *, failure: bool = False) -> None:
    """Write a PNG whole or not at all, making its folder. A failure's is marked, so that it can be swept away."""
    make_folder(path.parent)
    with standard_modules_first():
        from PIL import Image, PngImagePlugin

        notes, file = PngImagePlugin.PngInfo(), io.BytesIO()
        if failure:
            notes.add_text("Comment", FAILURE_MARK)
        Image.fromarray(pixels).save(file, "PNG", pnginfo=notes)
    OutputFile(str(path)).write(file.getvalue())


def check_folder(folder: Path) -> None:
    """Refuse a folder that could not be made or written to, and make nothing."""
    try:
        nearest = next(each for each in (folder, *folder.parents) if each.exists() or each.is_symlink())
        if not nearest.is_dir():
            raise Refusal(f"{nearest} is not a folder")
        OutputFile(str(nearest / "picture.png"))
    except OSError as error:
        raise Refusal(error.strerror or str(error)) from None


def remove_failure(path: Path) -> bool:
    """Remove a picture or a page only if a failure wrote it, since the folder may hold other people's files."""
    with contextlib.suppress(OSError):
        with path.open("rb") as file:
            start = file.read(200)
        if FAILURE_MARK.encode() in start:
            path.unlink()
            return True
    return False


def sweep_failures(folder: Path) -> None:
    """Remove the page and the pictures of earlier failures, and the folders within that this leaves empty."""
    remove_failure(folder / PAGE)
    with contextlib.suppress(OSError):
        for path in [path for kind in KINDS for path in folder.rglob(f"*.{kind}.png")]:
            if remove_failure(path):
                with contextlib.suppress(OSError):  # At the first that still holds something.
                    for parent in path.relative_to(folder).parents[:-1]:
                        (folder / parent).rmdir()
