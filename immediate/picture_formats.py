"""Turn a picture into the bytes of a file."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from immediate.importing import standard_modules_first

if TYPE_CHECKING:
    from PIL import Image


def picture_format(name: str) -> str | None:
    """Return Pillow's name for a format that it writes, given that name or a suffix. An empty one stands for PNG."""
    with standard_modules_first():  # Pillow imports its writers only now.
        from PIL import Image

        format = Image.registered_extensions().get(f".{name.lower().removeprefix('.') or 'png'}", name.upper())
    return format if format in Image.SAVE else None


def encode_picture(image: Image.Image, name: str, format: str) -> bytes:
    file = io.BytesIO()
    file.name = name  # Some writers choose their variant by it.
    with standard_modules_first():
        image.save(file, format)
    return file.getvalue()
