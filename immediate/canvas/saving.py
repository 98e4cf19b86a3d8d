"""`canvas.save`: a picture into a file, by its path or already open."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from immediate.outputs import OutputFile, as_errors_of
from immediate.picture_formats import encode_picture, picture_format

if TYPE_CHECKING:
    from PIL import Image


def _encoded(image: Image.Image, name: str, format: str | None, strictly: bool) -> bytes:
    """Unless `strictly`, a name whose suffix is no format's gives a PNG."""
    suffix = Path(name).suffix
    chosen = picture_format(suffix if format is None else format)
    if not chosen and (strictly or format is not None):
        raise ValueError(f"save: {format or suffix!r} is not a picture format that can be written; try png")
    try:
        return encode_picture(image, name, chosen or "PNG")
    except OSError as error:
        raise OSError(f"save: {error}" + "; leave alpha out, or use png" * (image.mode == "RGBA")) from None


def save_picture(image: Image.Image, destination: Any, format: str | None) -> None:
    if not isinstance(format, str | None):
        raise TypeError(f'save: format must be a string such as "png", not {format!r}')
    if isinstance(destination, str | os.PathLike):
        path = Path(destination)
        data = _encoded(image, path.name, format, strictly=True)
        if os.path.exists(path) and not (path.is_file() or path.is_dir()):  # A pipe or a device cannot be replaced.
            path.write_bytes(data)
        else:
            with as_errors_of("save"):
                OutputFile(os.fspath(destination)).write(data)
    elif isinstance(destination, io.TextIOBase):
        raise TypeError('save: the file is open for text; open it with "wb", or give its `buffer`')
    elif hasattr(destination, "write"):
        name = getattr(destination, "name", "")
        destination.write(_encoded(image, name if isinstance(name, str) else "", format, strictly=False))
    else:
        raise TypeError(f"save: expected a path or an open binary file, not {type(destination).__name__}")
