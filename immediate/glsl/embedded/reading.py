"""The state of the pass over one shader: its scopes, and the global declarations so far."""

from __future__ import annotations

from collections.abc import Mapping

from immediate.generated import constants as gl
from immediate.glsl.embedded import built_ins, samplers, shapes
from immediate.glsl.embedded.code import Code
from immediate.glsl.embedded.refusals import lacking
from immediate.glsl.embedded.symbols import Declaration, Function, Signature, Struct, Support, Value, Variable

_TYPES = {name: name for name in ("void", *shapes.SHAPES, *samplers.SAMPLERS)} | shapes.SYNONYMS
_TYPES[built_ins.DEPTH_RANGE[0]] = built_ins.DEPTH_RANGE[0]
_BUILT_IN = {name: Variable(samplers.spelled(type), type, names_type=True) for name, type in _TYPES.items()}
_BUILT_IN |= {name: Variable(name, type) for name, type in built_ins.VARIABLES.items()}
_BUILT_IN |= {
    name: Variable(text, "int", constant=True, known=(int(text),) if text.isdecimal() else None)
    for name, text in built_ins.CONSTANTS.items()
}
_BUILT_IN |= {word: Variable(word, "bool", constant=True, known=(n,)) for n, word in enumerate(("false", "true"))}
_LACKING = samplers.LACKING | {
    "gl_PrimitiveID": "gl_PrimitiveID",
    "gl_ClipDistance": "gl_ClipDistance in a fragment shader",
    "noperspective": "noperspective interpolation",
}
_CLIP_DISTANCE = Variable("im_ClipDistance", f"float[{built_ins.CLIP_DISTANCES}]")


class Reading:
    """`mark` makes this shader's temporaries unique. `renamed` has new names for some of its globals."""

    def __init__(self, code: Code, stage: int, mark: str, renamed: Mapping[str, str]) -> None:
        self.code, self.mark, self.renamed = code, mark, renamed
        self.declarations: list[Declaration] = []
        self.names = _BUILT_IN.copy()
        self.functions: dict[str, dict[tuple[str, ...], Function]] = {}
        self.structs = {built_ins.DEPTH_RANGE[0]: Struct(built_ins.DEPTH_RANGE[0], 0, built_ins.DEPTH_RANGE[1], "", {})}
        self.calls: dict[Signature, None] = {}  # Of the present function or initialiser.
        self.scopes: list[dict[str, Variable | None]] = [{}]  # The names of each, with what they hide.
        if stage == gl.GL_VERTEX_SHADER and "gl_ClipDistance" in code.words:
            self.names["gl_ClipDistance"] = _CLIP_DISTANCE
            self.support(_CLIP_DISTANCE.name, f"{_CLIP_DISTANCE.type} {_CLIP_DISTANCE.name};")
        for word in sorted(_LACKING.keys() & code.words - self.names.keys()):
            raise lacking(code.lines[code.words.index(word)], _LACKING[word])

    def open_scope(self) -> None:
        self.scopes.append({})

    def close_scope(self) -> None:
        for name, hidden in self.scopes.pop().items():
            if hidden:
                self.names[name] = hidden
            else:
                del self.names[name]

    def declare(self, name: str, variable: Variable) -> None:
        self.scopes[-1].setdefault(name, self.names.get(name))
        self.names[name] = variable

    def in_this_scope(self, name: str) -> Variable | None:
        return self.names[name] if name in self.scopes[-1] else None

    def support(self, name: str, text: str) -> None:
        self.declarations.append(Support(name, text))

    def temporary(self, type: str) -> str:
        """Return a new global variable. GLSL has no recursion, so one for each use is enough."""
        name = f"im_Temporary{len(self.declarations)}_{self.mark}"
        self.support(name, f"{type} {name};")
        return name

    def convert(self, value: Value, wanted: str) -> None:
        """Make an implicit conversion explicit. If there is none to the `wanted` type, the driver will say so."""
        if shapes.FLOATING.get(value.type) == wanted:
            self.code.wrap(value.start, value.end, wanted + "(" * (1 + value.sequence), ")" * (1 + value.sequence))
            value.type, value.known = wanted, value.known and tuple(map(float, value.known))
