"""The types of GLSL variables, by the enum that OpenGL reports for each."""

from __future__ import annotations

import re
from typing import NamedTuple

from immediate.generated import constants as gl

BASIC_TYPE = re.compile(r"void|bool|u?int|float|[biu]?vec[234]|mat[234](x[234])?|[iu]?sampler\w+")
_TARGETS = {
    name: getattr(gl, f"GL_TEXTURE_{name}")
    for name in "1D 2D 3D 1D_ARRAY 2D_ARRAY BUFFER 2D_MULTISAMPLE 2D_MULTISAMPLE_ARRAY".split()
}
_TARGETS |= {"CUBE": gl.GL_TEXTURE_CUBE_MAP, "2D_RECT": gl.GL_TEXTURE_RECTANGLE}
# By scalar: GLSL's name, the prefix of its vectors, and the suffix of the glUniform that sets it.
_SCALARS = {
    "FLOAT": ("float", "", "f"),
    "INT": ("int", "i", "i"),
    "UNSIGNED_INT": ("uint", "u", "ui"),
    "BOOL": ("bool", "b", "i"),
}


class Type(NamedTuple):
    scalar: str  # "float", "int", "uint", "bool" or "sampler".
    rows: int
    columns: int
    column: str  # GLSL's name for the type, or for one column of a matrix.
    setter: str
    target: int = 0  # The texture target of a sampler.

    @property
    def dtype(self) -> str:
        return {"float": "f4", "uint": "u4"}.get(self.scalar, "i4")


def _describe(name: str) -> Type | None:
    if match := re.fullmatch(rf"GL_({'|'.join(_SCALARS)})(?:_VEC(\d))?", name):
        (scalar, prefix, suffix), rows = _SCALARS[match[1]], int(match[2] or 1)
        return Type(scalar, rows, 1, f"{prefix}vec{rows}" if rows > 1 else scalar, f"glUniform{rows}{suffix}v")
    if match := re.fullmatch(r"GL_FLOAT_MAT((\d)(?:x(\d))?)", name):
        rows = int(match[3] or match[2])
        return Type("float", rows, int(match[2]), f"vec{rows}", f"glUniformMatrix{match[1]}fv")
    if match := re.fullmatch(r"GL_(?:INT_|UNSIGNED_INT_)?SAMPLER_(?!BINDING)(\w+?)(?:_SHADOW)?(?:_ARB|_EXT)?", name):
        return Type("sampler", 1, 1, "", "glUniform1iv", _TARGETS[match[1]])
    return None


_PREFIXES = ("GL_FLOAT", "GL_INT", "GL_UNSIGNED_INT", "GL_BOOL", "GL_SAMPLER")
TYPES = {value: type for name, value in vars(gl).items() if name.startswith(_PREFIXES) and (type := _describe(name))}


def type_named(name: str) -> int:
    """Return the enum of a scalar, vector or matrix type, or 0."""
    for enum, type in TYPES.items():
        matrix = f"mat{type.columns}" + f"x{type.rows}" * (type.rows != type.columns)
        if type.column and name == (matrix if type.columns > 1 else type.column):
            return int(enum)
    return 0
