"""What a shader has of old GLSL."""

from __future__ import annotations

import functools
import re
from itertools import pairwise

from immediate.errors import BuildError
from immediate.generated import constants as gl
from immediate.glsl import folded, sources
from immediate.glsl.embedded.preprocessor import preprocess
from immediate.glsl.embedded.refusals import string_and_line
from immediate.glsl.tokens import blank, texts, tokenize
from immediate.glsl.types import BASIC_TYPE

_OLDEST_IN_CORE = 140
_OLD_WORDS = {"attribute", "varying", "gl_InstanceIDARB", "gl_FragDepthEXT"}
# The translator may declare these too, though core has them.
_KEPT = "Position PointSize ClipDistance FragCoord FrontFacing PointCoord VertexID PrimitiveID MaxDrawBuffers"


@functools.cache
def _removed_built_ins() -> set[str]:
    stages = gl.GL_VERTEX_SHADER, gl.GL_GEOMETRY_SHADER, gl.GL_FRAGMENT_SHADER
    declared = {name for stage in stages for names, _ in sources.built_ins(stage) for name in names}
    return {re.sub("^im_", "gl_", name) for name in declared} - {f"gl_{name}" for name in _KEPT.split()}


def _version_fault(words: list[str]) -> str:
    """`words` follow the #version."""
    if not words:
        return "the shader has no #version, so it is old GLSL 1.10 (use #version 330 core)"
    is_old = words[0].isdecimal() and int(words[0][:9]) < _OLDEST_IN_CORE
    if is_old or words[1:2] in (["compatibility"], ["es"]):
        return f"GLSL #version {' '.join(words[:2])} is not in core (use #version 330 core)"
    return ""


@functools.lru_cache(maxsize=256)
def shader_faults(source: str) -> tuple[str, ...]:
    """Judge the words that a core driver would be left with, after the macros and the #if lines."""
    tokens = tokenize(source)
    version: list[str] = []
    for directive in tokens.directives:
        if (kind := texts(directive[1:2])) in (["version"], ["extension"]):
            version = texts(directive[2:]) if kind == ["version"] else version
            blank(directive)
    try:
        words, lines, _ = preprocess(str(tokens))
    except BuildError:
        words, lines = texts(tokens.code), [token.line for token in tokens.code]
    own = {word for before, word in pairwise(words) if BASIC_TYPE.fullmatch(before)}
    old: dict[str, int] = {}
    for word, line in zip(words, lines, strict=True):
        is_old_function = (word == "ftransform" or folded.LOOKUP.fullmatch(word)) and word not in own
        if is_old_function or word in _OLD_WORDS or word in _removed_built_ins():
            old.setdefault(word, string_and_line(line)[1])
    listed = ", ".join(f"{word} (line {line})" for word, line in old.items())
    return tuple(filter(None, (_version_fault(version), listed and f"the shader has old GLSL: {listed}")))
