"""The extensions of old GLSL that 3.30 has folded in: their macros, and their spellings of what it has."""

from __future__ import annotations

import re
from itertools import pairwise

from immediate.glsl.tokens import Token, Tokens, blank, texts

EMBEDDED_VERSIONS = (100, 300)  # Of GLSL ES.
_DESKTOP = re.compile(
    "GL_EXT_(texture_array|gpu_shader4)|GL_ARB_(texture_rectangle|draw_buffers|shader_texture_lod|"
    "explicit_attrib_location|draw_instanced|uniform_buffer_object|fragment_coord_conventions|texture_multisample|"
    "shader_bit_encoding)"
)
_EMBEDDED = re.compile(
    "GL_ES|GL_OES_(standard_derivatives|texture_3D)|GL_EXT_(draw_buffers|frag_depth|shader_texture_lod)"
)
_TARGET = "(?:[12]D(?:Array)?|3D|Cube|2DRect|Buffer)"
# The groups are the kind of lookup, and what 3.30 has after its name.
LOOKUP = re.compile(rf"(texture|shadow|texelFetch|textureSize){_TARGET}((?:Proj)?(?:Lod|Grad)?(?:Offset)?)(?:ARB|EXT)?")
_SIMPLE_CONDITION = re.compile(r"(ifndef|ifdef|if !|if)(?: defined)?(?: \()? (\w+)(?: \))?")


def macros_of(version: int) -> re.Pattern[str]:
    """Return a pattern for the macros that are 1 in a shader, beside the driver's own."""
    return _EMBEDDED if version in EMBEDDED_VERSIONS else _DESKTOP


def live_words(tokens: Tokens, macros: re.Pattern[str]) -> list[Token]:
    """Return the words, without those in a branch that is for drivers which lack one of these macros."""
    directives = {directive[0]: texts(directive[1:]) for directive in tokens.directives}
    branches: list[tuple[bool, bool]] = []  # Whether each is skipped, and whether those that follow it are.
    live, skipped = [], 0
    for token in tokens.words:
        if words := directives.get(token):
            if words[0].startswith("if"):
                test = _SIMPLE_CONDITION.fullmatch(" ".join(words))
                known = test is not None and bool(macros.fullmatch(test[2]))
                negated = test is not None and test[1] in ("ifndef", "if !")
                branches.append((known and negated, known and not negated))
                skipped += branches[-1][0]
            elif words[0] in ("else", "elif", "endif") and branches:
                this, rest = branches.pop()
                skipped -= this
                if words[0] != "endif":
                    branches.append((rest, rest))
                    skipped += rest
        if not skipped:
            live.append(token)
    return live


def enables_shader4(tokens: Tokens) -> bool:
    lines = (texts(directive[1:]) for directive in tokens.directives)
    return any(
        line[:2] in (["extension", "GL_EXT_gpu_shader4"], ["extension", "all"]) and line[-1] != "disable"
        for line in lines
    )


def respell_shader4(tokens: Tokens) -> None:
    """Turn EXT_gpu_shader4's `unsigned int` into `uint` and `varying out` into `out`, and put `centroid` last."""
    for first, second in pairwise(tokens.words):
        if (first.text, second.text) == ("unsigned", "int"):
            first.text = "uint"
            blank([second])
        elif (first.text, second.text) == ("varying", "out"):
            blank([first])
        elif first.text == "centroid" and second.text in ("flat", "noperspective"):
            first.text, second.text = second.text, first.text
    for words in (tokens.words, tokens.code):
        words[:] = [token for token in words if not token.text.isspace()]
