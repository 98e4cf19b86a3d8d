"""Read the files in shaders/, and make whole shaders of them."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable
from pathlib import Path

from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.glsl.pruning import Macros, prune

OWN_PREFIX = "im_Own_"
# The built-in results that a geometry shader can find in gl_in, with their types.
PASSED = (
    *((name, "vec4") for name in "FrontColor BackColor FrontSecondaryColor BackSecondaryColor ClipVertex".split()),
    *(("TexCoord", f"vec4[{layout.TEXTURE_UNITS}]"), ("FogFragCoord", "float"), ("PointSize", "float")),
)
_BUILT_INS = {
    gl.GL_VERTEX_SHADER: "built_in_vertex.glsl",
    gl.GL_GEOMETRY_SHADER: "built_in_geometry.glsl",
    gl.GL_FRAGMENT_SHADER: "built_in_fragment.glsl",
}
_PUBLIC = ("main", "im_", "gl_")

Source = tuple[int, str]  # A stage and its text. A stage may have several.


@functools.cache
def source(name: str) -> str:
    """Return a shader file with its includes and constants filled in."""
    package = Path(__file__).parent.parent
    folder = package / "shaders" if (package / "shaders").is_dir() else package.parent / "shaders"
    text = (folder / name).read_text(encoding="utf-8").replace("\\\n", "")  # GLSL 3.30 cannot continue a line.
    # GLSL reserves the prefix GL_, so the shaders spell GL_MODULATE as ENUM_MODULATE.
    text = re.sub(r"ENUM_(\w+)", lambda match: str(getattr(gl, f"GL_{match[1]}")), text)
    text = re.sub(r"LAYOUT_(\w+)", lambda match: str(getattr(layout, match[1])), text)
    return re.sub(r'^#include "(.+)"$', lambda match: source(match[1]), text, flags=re.MULTILINE)


def macro(name: str, value: object) -> str:
    return f"#define {name} {int(value) if isinstance(value, bool) else value}\n"


def call(function: str, arguments: Iterable[object]) -> str:
    return f"{function}({', '.join(str(int(a) if isinstance(a, bool) else a) for a in arguments)})"


def each(name: str, rows: Iterable[Iterable[object]]) -> str:
    """Define a macro that expands X(...) for each row."""
    return macro(f"{name}(X)", " ".join(call("X", row) for row in rows))


def variant(name: str, macros: Macros, called: Iterable[str] = ()) -> str:
    """Return what a variant needs of one of our shaders. A program's own shaders may have `called` its functions."""
    version, body = source(name).split("\n", 1)
    needed, kept = prune(body, macros, ["main", *called])
    # Its globals share one namespace with those of a program's own shaders.
    private = dict.fromkeys(word for each in kept for word in each.names if not word.startswith(_PUBLIC))
    lines = [version, *(f"#define {word} {OWN_PREFIX}{word}" for word in private)]
    lines += [f"#define {word}{meaning}" for word, meaning in needed.items()]
    return "\n".join([*lines, *(each.text for each in kept), ""])


@functools.cache
def built_ins(stage: int) -> list[tuple[frozenset[str], str]]:
    """Return the paragraphs that declare a stage's built-in variables, each with the names in it."""
    text = re.sub(r"^//.*\n", "", source(_BUILT_INS[stage]) + "\n" + source("built_in_state.glsl"), flags=re.MULTILINE)
    return [(frozenset(re.findall(r"\bim_\w+", part)), part.strip() + "\n") for part in text.split("\n\n")]


def declarations(stage: int, names: set[str]) -> str:
    """Return the declarations of some built-in variables."""
    return "".join(text for declared, text in built_ins(stage) if declared & names)
