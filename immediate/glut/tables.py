"""Read the arrays of the fonts and the shapes, which tools/convert_glut_data.py wrote."""

from __future__ import annotations

from importlib import resources

import numpy as np

from immediate.binding.arguments import Array
from immediate.importing import standard_modules_first


def read_table(folder: str, name: str) -> Array:
    """`folder` is "fonts" or "shapes". Each holds one archive, which has the folder's name."""
    with (
        standard_modules_first(),
        (resources.files(__package__) / folder / f"{folder}.npz").open("rb") as file,
        np.load(file) as arrays,
    ):
        return np.asarray(arrays[name])
