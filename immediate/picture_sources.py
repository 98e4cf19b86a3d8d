"""Read a picture in any form as RGBA bytes, the way a viewer would show it."""

from __future__ import annotations

import io
import os
from typing import IO, TYPE_CHECKING, Any, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import NDArray

from immediate.importing import standard_modules_first

if TYPE_CHECKING:
    from PIL import Image

Pixels: TypeAlias = NDArray[np.uint8]
PictureFile: TypeAlias = str | os.PathLike[str] | IO[bytes]


def _in_bytes(values: NDArray[Any], white: float) -> Pixels:
    if values.dtype == np.uint8 and white == 255:
        return values
    if white == 65535:  # As Pillow narrows 16-bit colours, and as snapshots have always been read.
        return np.asarray(values.clip(0, None).astype(np.uint16) >> 8, np.uint8)
    return np.asarray(np.rint(np.nan_to_num(values.astype(np.float32)).clip(0, white) * (255 / white)), np.uint8)


def _as_rgba(channels: Pixels) -> Pixels:
    """Take grey, grey and alpha, RGB or RGBA."""
    pixels, count = np.full((*channels.shape[:2], 4), 255, np.uint8), channels.shape[2]
    pixels[..., :3] = channels[..., : 1 if count < 3 else 3]
    if count % 2 == 0:
        pixels[..., 3] = channels[..., -1]
    return pixels


def _white_of(image: Image.Image, grey: NDArray[Any]) -> float:
    """Modes I and F have no fixed range, so they get the smallest of the usual ones that holds their values."""
    if image.mode.startswith("I;16") or (image.format in ("PNG", "PPM") and image.mode == "I"):
        return 65535
    brightest = grey[np.isfinite(grey)].max(initial=0)
    usual = (1, 255, 65535) if image.mode == "F" else (255, 65535)
    return next((white for white in usual if brightest <= white), float(brightest))


def pixels_of_image(image: Image.Image) -> Pixels:
    """Return a Pillow image of any mode as (height, width, 4) bytes."""
    if not image.mode.startswith(("I", "F")):
        return np.asarray((image.convert("LA") if image.mode == "La" else image).convert("RGBA"))
    grey = np.asarray(image)  # Pillow would clip these, not scale them.
    pixels = _as_rgba(_in_bytes(grey, _white_of(image, grey))[..., None])
    if "transparency" in image.info:
        pixels[grey == image.info["transparency"], 3] = 0
    return pixels


def pixels_of_array(call: str, array: NDArray[Any]) -> Pixels:
    """White is 1 in floats and booleans, 65535 in uint16, and 255 in other integers."""
    if array.ndim not in (2, 3) or array.shape[2:] > (4,) or not array.size or array.dtype.kind not in "biuf":
        raise ValueError(
            f"{call}: expected a (height, width) or (height, width, 1 to 4) array of numbers with at least one pixel, "
            f"not {array.shape} of {array.dtype}"
        )
    white = 1 if array.dtype.kind in "bf" else 65535 if array.dtype.char == "H" else 255
    if white == 255 and not 0 <= array.min() <= array.max() <= 255:
        raise ValueError(f"{call}: {array.dtype} values must lie from 0 to 255; or give uint16, or floats from 0 to 1")
    return _as_rgba(_in_bytes(np.atleast_3d(array), white))


def is_image(source: object) -> TypeGuard[Image.Image]:
    with standard_modules_first():
        from PIL import Image  # Slow to import, and only needed here.

    return isinstance(source, Image.Image)


def upright_pixels(call: str, source: PictureFile | Image.Image) -> Pixels:
    """Return a file's or an image's pixels, turned as its EXIF data says, with the top row first."""
    with standard_modules_first():
        from PIL import Image, ImageOps, UnidentifiedImageError

        name = "the image"
        if isinstance(source, str | os.PathLike):
            name = repr(os.fspath(source))
            try:
                with open(os.path.expanduser(source), "rb") as file:
                    source = io.BytesIO(file.read())
            except OSError as error:
                raise type(error)(error.errno, f"{call}: cannot read {name}: {error.strerror}") from None
        try:
            image = source if isinstance(source, Image.Image) else Image.open(source)
            upright = ImageOps.exif_transpose(image)
            upright.format = image.format
            pixels = pixels_of_image(upright)
        except UnidentifiedImageError:
            raise ValueError(f"{call}: {name} is not in a format that Pillow reads, such as PNG or JPEG") from None
        except (OSError, SyntaxError, ValueError, Image.DecompressionBombError) as error:
            raise ValueError(f"{call}: cannot read {name}: {error}") from None
    if not pixels.size:
        raise ValueError(f"{call}: {name} has no pixels")
    return pixels
