"""Translate GLSL 1.10 to 1.50, and the compatibility profile, to 3.30 core, token by token.

Each built-in that core removed becomes an `im_` variable from shaders/built_in_*.glsl. `main` becomes `im_Main`,
which shaders/vertex.vert or fragment.frag calls. No token changes its line, so the driver's errors fit the original.
"""

from __future__ import annotations

import re
from collections.abc import Container
from dataclasses import dataclass
from itertools import pairwise

from immediate.generated import constants as gl
from immediate.glsl import folded, layout, limits, measures, sources
from immediate.glsl.interface import (
    Varying,
    declared_names,
    explicit_location,
    find_declarations,
    split_qualifiers,
)
from immediate.glsl.names import WORD_PREFIX
from immediate.glsl.tokens import (
    Token,
    Tokens,
    blank,
    closers,
    insert_declarations,
    nesting,
    statements,
    texts,
    tokenize,
)
from immediate.glsl.types import BASIC_TYPE

_OLD_VERSIONS = (100, 110, 120, 130, 140, 150, 300)
_NEW_VERSIONS = range(400, 461, 10)
# What a GLSL 4 shader most often needs of that version, and an older driver may have as extensions.
_STAND_INS = tuple(
    f"GL_ARB_{name}"
    for name in "shading_language_420pack separate_shader_objects explicit_uniform_location gpu_shader5".split()
)
# The words that 3.30 reserves and older shaders may use as names, by the version that took them.
_NEWER_WORDS = {
    120: re.compile("centroid|invariant|mat[234]x[234]"),
    130: re.compile(
        "flat|smooth|noperspective|case|uint|uvec[234]|lowp|mediump|highp|precision|superp|common|partition|active|"
        r"filter|row_major|([iu]?image|[iu]sampler)([123]D|Cube|Buffer)\w*|sampler([12]DArray\w*|CubeShadow|Buffer)"
    ),
    140: re.compile("layout"),
}
# The functions of 3.30 that older shaders may define for themselves, by the version that brought them.
_NEWER_FUNCTIONS = {
    name: version
    for version, names in {
        120: "outerProduct transpose",
        130: "sinh cosh tanh asinh acosh atanh trunc round roundEven modf isnan isinf texture textureSize textureProj "
        "textureLod textureOffset texelFetch textureGrad textureProjLod textureProjGrad",
        140: "inverse",
        150: "determinant",
        330: "floatBitsToInt floatBitsToUint intBitsToFloat uintBitsToFloat",
    }.items()
    for name in names.split()
}
_MACRO_TESTS = {"defined", "ifdef", "ifndef"}
_LIGHT_ARRAYS = {"im_LightSource", "im_FrontLightProduct", "im_BackLightProduct"}
_COLORS = re.compile(r"gl_(Front|Back|)(Secondary|)Color")
_REDECLARABLE = re.compile(
    rf"{_COLORS.pattern}|gl_(TexCoord|FogFragCoord|Position|PointSize|ClipVertex|Per\w+|FragColor)"
)


@dataclass(frozen=True, eq=False)
class Translation:
    stage: int
    version: int
    body: str  # The program's own text, with the new names.
    text: str
    detached: str  # The text with its varyings as plain globals.
    mentions: frozenset[str]  # The built-ins that it names, without their prefix.
    words: tuple[str, ...]  # Each word once, in the order of the source.
    coordinates: frozenset[int]  # The elements of gl_TexCoord that it may use.
    results: frozenset[int]  # Likewise for gl_FragData.
    lights: frozenset[str]  # Likewise for the built-in arrays of structs, as in "im_LightSource[1]".
    varyings: tuple[Varying, ...]
    own_result: str  # The first vec4 output that a fragment shader declares.
    flat_colors: bool
    reads_constants: bool  # It has a uniform that is not a sampler.
    outputs: tuple[str, ...]  # Those that a fragment shader declares.
    placed_uniforms: frozenset[str]  # Those that it gives a location.


def _take_version(tokens: Tokens) -> int:
    version = 110
    for directive in tokens.directives:
        words = texts(directive)
        if words[1:2] == ["version"] and words[2:3] and words[2].isdecimal():
            version = int(words[2][:9])
            blank(directive)
        elif words[1:2] == ["extension"] and words[2:3] and folded.macros_of(version).fullmatch(words[2]):
            blank(directive)
        elif words[1:2] == ["line"] and words[2:3] and words[2].isdecimal() and version < 330:
            directive[2].text = str(int(words[2][:9]) + 1)  # It used to number itself, and now numbers the next line.
    return version


def _drop_redeclarations(tokens: Tokens) -> bool:
    """Remove statements such as `varying vec4 gl_TexCoord[2];`. Say whether one made a colour flat."""
    flat = False
    for statement in statements(tokens.code):
        words = texts(statement)
        of_fragment = words[0] == "invariant" and words[1].startswith(("gl_Frag", "gl_PointCoord"))  # GLSL ES has it.
        if of_fragment or ("=" not in words and any(_REDECLARABLE.fullmatch(word) for word in words)):
            flat |= "flat" in words and any(_COLORS.fullmatch(word) for word in words)
            blank(statement)
    tokens.code = [token for token in tokens.code if not token.text.isspace()]
    return flat


def _taken_names(words: list[str], version: int) -> tuple[set[str], set[str]]:
    """Return the program's names that must change everywhere, and those that must where they are not called."""
    structs = {"struct", *(name for before, name in pairwise(words) if before == "struct")}
    everywhere = {word for word in words if re.match("im_[A-Z]", word)}
    variables: set[str] = set()
    reserved = [pattern for since, pattern in _NEWER_WORDS.items() if version < since]
    for before, word, after in zip(words, words[1:], words[2:], strict=False):
        declared = BASIC_TYPE.fullmatch(before) or before in structs or (before == "," and after in (";", ",", "="))
        if declared and any(taken.fullmatch(word) for taken in reserved) and not after.isidentifier():
            everywhere.add(word)
        elif declared and word in _NEWER_FUNCTIONS and (after != "(" or version < _NEWER_FUNCTIONS[word]):
            (everywhere if after == "(" else variables).add(word)
    return everywhere, variables


def _rename(tokens: Tokens, stage: int, version: int, shader4: bool) -> None:
    words = texts(tokens.words)
    everywhere, variables = _taken_names(words, version)
    # A shader may have a variable named texture2D, or its own macro that stands in for the function.
    macros = folded.macros_of(version)
    live = texts(folded.live_words(tokens, macros))
    redefined = {word for before, word in pairwise(live) if before == "define" or BASIC_TYPE.fullmatch(before)}
    removed = {name for names, _ in sources.built_ins(stage) for name in names}
    vertex = stage == gl.GL_VERTEX_SHADER
    plain = {"main": "im_Main", "varying": "out" if vertex else "in", "__VERSION__": str(version)}
    plain |= {"attribute": "in", "ftransform": "im_FixedTransform"} if vertex else {}
    plain |= {"EmitVertex": "im_EmitVertex"} if stage == gl.GL_GEOMETRY_SHADER else {}
    # Each variant would pack a block in its own way.
    plain |= {"gl_InstanceIDARB": "gl_InstanceID"} | ({"packed": "shared"} if version >= 140 else {})
    plain |= {"truncate": "trunc"} if shader4 and "truncate" not in redefined else {}
    plain |= {"gl_FragDepthEXT": "gl_FragDepth"} if version in folded.EMBEDDED_VERSIONS else {}
    ends = closers(tokens.words)
    for place, (token, word) in enumerate(zip(tokens.words, words, strict=True)):
        called = words[place + 1 : place + 2] == ["("]
        if word in everywhere or (word in variables and not called):
            token.text = WORD_PREFIX + word
        elif word == "__VERSION__" and words[place - 1 - (words[place - 1] == "(" and place > 1)] in _MACRO_TESTS:
            continue
        elif word in plain:
            token.text = plain[word]
        elif word.startswith("gl_") and f"im_{word[3:]}" in removed:
            token.text = f"im_{word[3:]}"
        elif macros.fullmatch(word):
            token.text = "GL_core_profile"  # A macro that is defined, and is 1.
        elif (lookup := folded.LOOKUP.fullmatch(word)) and word not in redefined:
            _rename_lookup(token, lookup, tokens.words[ends[place + 1]] if called and place + 1 in ends else None)
    for start, end in ends.items():
        if start and words[start - 1 : start + 1] == ["gl_in", "["] and words[end : end + 2] == ["]", "."]:
            _rename_passed(tokens.words[start - 1], tokens.words[min(end + 2, len(words) - 1)])


def _rename_passed(array: Token, member: Token) -> None:
    """Turn `gl_in[i].im_FrontColor` into `im_InFrontColor[i].passed_value`."""
    if member.text.removeprefix("im_") in dict(sources.PASSED):
        array.text, member.text = member.text.replace("im_", "im_In"), "passed_value"


def _rename_lookup(function: Token, lookup: re.Match[str], closing: Token | None) -> None:
    function.text = lookup[1].replace("shadow", "texture") + lookup[2]
    if lookup[1] == "shadow" and closing and closing.text == ")":
        function.text, closing.text = f"im_Shadow({function.text}", "))"


def _make_comments_plain(tokens: Tokens) -> None:
    """The character set of GLSL 3.30 is part of ASCII, even in a comment."""
    for token in tokens.everything:
        if not token.text.isascii() and token.text.startswith("/"):
            token.text = token.text.encode("ascii", "replace").decode()


def _elements(words: list[str], array: str, length: int) -> frozenset[int]:
    used: set[int] = set()
    for place in (place for place, word in enumerate(words) if word == array):
        match = re.fullmatch(r"\[(\d{1,9})\]", "".join(words[place + 1 : place + 4]))
        used.update([int(match[1])] if match else range(length))
    return frozenset(used.intersection(range(length)))


def _own_result(code: list[Token]) -> str:
    for statement in statements(code):
        qualifiers, rest = split_qualifiers(statement)
        first = not re.search(r"(location|index)=0*[1-9]", "".join(texts(qualifiers)))
        if "out" in texts(qualifiers) and first and texts(rest[:1]) == ["vec4"] and not statement[0].conditional:
            return next((name + "[0]" * is_array for name, is_array in declared_names(rest).items()), "")
    return ""


def _placed_uniforms(code: list[Token]) -> frozenset[str]:
    names: set[str] = set()
    for qualifiers, rest in map(split_qualifiers, statements(code)):
        if explicit_location(qualifiers) and texts(rest[:1]) == ["uniform"]:
            names.update(declared_names(split_qualifiers(rest[1:])[1]))
    return frozenset(names)


def _keep_initialised_uniforms(code: list[Token]) -> str:
    """Have `main` mention the uniforms that have initialisers, and return the declaration that this needs.

    Mesa keeps those active even if nothing reads them, but only in the shader that has the real `main`.
    """
    words = texts(code)
    start = next((n for n, word in enumerate(words) if word == "im_Main" and "{" in words[n + 3 : n + 5]), 0)
    names: list[str] = []
    for statement in statements(code[:start]):
        if statement[0].text == "uniform" and not any(token.conditional for token in statement):
            outer = [token.text for depth, token in nesting(statement) if not depth and token.text not in "[]"]
            names += [name for name, after in pairwise(outer) if after == "=" and name.isidentifier()]
    if not names:
        return ""
    code[words.index("{", start)].text += "".join(f"im_Kept = im_Kept != ({name} == {name});" for name in names)
    return "bool im_Kept = false;\n"


def _head(version: int, newest: int, extensions: Container[str]) -> str:
    """A version that is newer than the driver's is tried as the driver's."""
    if version in _NEW_VERSIONS and version > newest:
        wanted = "".join(f"#extension {name} : enable\n" for name in _STAND_INS if name in extensions)
        return f"#version {newest} core\n{wanted}#line 1\n"
    return f"#version {330 if version in _OLD_VERSIONS else version} core\n#line 1\n"


def version_note(shader: Translation, newest: int) -> str:
    """Return a line for the log of a shader that failed, if its version may be the cause."""
    if shader.version not in _NEW_VERSIONS or shader.version <= newest:
        return ""
    return f"note: #version {shader.version} was compiled as {newest}, which is the newest that this driver has\n"


def translate(source: str, stage: int, newest: int = 330, extensions: Container[str] = ()) -> Translation:
    """`newest` and `extensions` are the driver's GLSL version and extensions. Past a limit, raise BuildError."""
    limits.enforce(len(source), limits.SOURCE_LENGTH, "characters")
    tokens = tokenize(source)
    measures.check(tokens)
    _make_comments_plain(tokens)
    shader4 = folded.enables_shader4(tokens)
    version = _take_version(tokens)
    if shader4:
        folded.respell_shader4(tokens)
    flat_colors = _drop_redeclarations(tokens)
    _rename(tokens, stage, version, shader4)
    words = texts(tokens.words)
    vertex, fragment = stage == gl.GL_VERTEX_SHADER, stage == gl.GL_FRAGMENT_SHADER
    names = {name for word in words for name in re.findall(r"^(?:im|gl)_\w+", word)}
    names |= {"im_Vertex", "im_ModelViewMatrix"} if "im_FixedTransform" in names else set()
    prelude = sources.declarations(stage, names) + "invariant gl_Position;\n" * vertex

    declarations = find_declarations(tokens.code, "out" if vertex else "in")
    own_result = _own_result(tokens.code) if fragment else ""
    outputs = [each.key for found in find_declarations(tokens.code, "out") for each in found.varyings if fragment]
    placed_uniforms = _placed_uniforms(tokens.code)
    body = str(tokens)
    insert_declarations(tokens, prelude + _keep_initialised_uniforms(tokens.code))
    head = _head(version, newest, extensions)
    text = f"{head}{tokens}\n\n"  # Code may be added, and the source may end in a backslash.
    for declaration in declarations:
        for token, replacement in declaration.detach.items():
            token.text = replacement
    return Translation(
        stage=stage,
        version=version,
        body=body,
        text=text,
        detached=f"{head}{tokens}\n\n",
        mentions=frozenset(name[3:] for name in names),
        words=tuple(dict.fromkeys(words)),
        coordinates=_elements(words, "im_TexCoord", layout.TEXTURE_UNITS),
        results=_elements(words, "im_FragData", layout.DRAW_BUFFERS),
        lights=frozenset(
            f"{array}[{n}]" for array in names & _LIGHT_ARRAYS for n in _elements(words, array, layout.LIGHTS)
        ),
        varyings=tuple(varying for declaration in declarations for varying in declaration.varyings),
        own_result=own_result,
        flat_colors=flat_colors,
        reads_constants="uniform" in prelude
        or any(word == "uniform" and "sampler" not in type for word, type in pairwise(words)),
        outputs=tuple(outputs),
        placed_uniforms=placed_uniforms,
    )
