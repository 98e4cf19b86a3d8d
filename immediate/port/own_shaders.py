"""Rewrite a program's own shaders as plain GLSL 3.30, starting from what the translator has made of them."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Collection, Sequence

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.draws import Pipeline
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.glsl.names import WORD_PREFIX
from immediate.glsl.tokens import blank, closers, statements, texts, tokenize
from immediate.glsl.translator import Translation
from immediate.glsl.types import TYPES, Type
from immediate.port import matrices
from immediate.port.built_ins import built_in, plain_name
from immediate.port.fixed_stages import Traits, add_clipping, clip_planes, facing
from immediate.port.literals import array, row, vector
from immediate.port.shaders import Shaders, Stage, Unportable, VertexInput
from immediate.port.texturing import numbered
from immediate.run.watching import Sight

_MATRIX = re.compile(r"im_(ModelView|Projection|ModelViewProjection)Matrix(Inverse)?(Transpose)?")
_ATTRIBUTES = {
    "im_Normal": ("vec3", "normal", layout.NORMAL),
    "im_SecondaryColor": ("vec4", "secondary_color", layout.SECONDARY_COLOR),
    "im_FogCoord": ("float", "fog_distance", layout.FOG_COORDINATE),
    **{
        f"im_MultiTexCoord{unit}": ("vec4", numbered("texcoord", unit), layout.TEXTURE_COORDINATE + unit)
        for unit in range(layout.TEXTURE_UNITS)
    },
}
_RESULTS = {
    "im_FrontColor": "v_color",
    "im_BackColor": "v_back_color",
    "im_FrontSecondaryColor": "v_highlight",
    "im_BackSecondaryColor": "v_back_highlight",
}
_DRIVERS_OWN = ("im_PointSize", "im_PointCoord", "im_PrimitiveID")
_WORD = re.compile(
    r"//[^\n]*|/\*.*?\*/|\b(im_\w+)(?:(?<=TexCoord|FragData)\s*\[\s*(\d)\s*\])?(?:(?<=Transform)\s*\(\s*\))?", re.S
)
_SAMPLERS = ("sampler2D", "sampler3D", "samplerCube")


def own_words(pipeline: Pipeline) -> set[str]:
    stages = pipeline.program.executable.stages if pipeline.program else ()
    return {word for stage in stages for shader in stage.shaders for word in shader.words}


def _joined(shaders: Sequence[Translation]) -> str:
    """A stage's shaders become one, which has each declaration once. Those that call the others come last."""
    known: set[str] = set()
    parts = []
    for shader in sorted(shaders, key=lambda shader: "im_Main" in shader.words):
        tokens = tokenize(textwrap.dedent(shader.body))
        for statement in statements(tokens.code):
            if (text := " ".join(texts(statement))) in known and not statement[0].conditional:
                blank(statement)
            known.add(text)
        parts.append(textwrap.dedent(str(tokens)))
    return "\n\n".join(parts)


def _open_main(text: str) -> tuple[str, str]:
    """Split a shader where more lines can follow all that its `main` does."""
    tokens = tokenize(text)
    words, ends = texts(tokens.code), closers(tokens.code)
    mains = [at for at in ends if words[at] == "{" and "main" in words[max(at - 4, 0) : at]]
    if len(mains) != 1 or "return" in words[mains[0] : ends[mains[0]]]:
        return re.sub(r"\bmain\b", "old_main", text) + "\n\nvoid main() {\n    old_main();\n", "}"
    place = tokens.everything.index(tokens.code[ends[mains[0]]])
    return "".join(texts(tokens.everything[:place])).rstrip() + "\n", "".join(texts(tokens.everything[place:]))


def _value(type: Type, numbers: Array) -> str:
    if type.columns == type.rows == 4:
        return matrices.projection(numbers.reshape(4, 4).T.astype(float))
    return vector(numbers) if type.scalar == "float" else row([str(each) for each in numbers.tolist()])


class OwnShaders:
    """Making one gives the stages that the program has their text, and their uniforms their values."""

    def __init__(
        self, shaders: Shaders, sight: Sight, pipeline: Pipeline, traits: Traits, words: Collection[str]
    ) -> None:
        assert pipeline.program
        self._shaders, self._sight, self._pipeline, self._traits, self._words = shaders, sight, pipeline, traits, words
        executable = pipeline.program.executable
        self._all = [shader for stage in executable.stages for shader in stage.shaders]
        self._declarations: dict[str, None] = {}  # Of the stage in hand.
        self._written: set[str] = set()  # The varyings that the vertex shader mentions.
        self.result = ""  # The fragment shader's colour.
        if executable.own_blocks:
            raise Unportable("a shader that has uniform blocks")
        if "gl_InstanceID" in words:
            raise Unportable("a shader that reads gl_InstanceID")
        if any(re.fullmatch(r"[iu]?sampler[123BC]\w+", word) and word not in _SAMPLERS for word in words):
            raise Unportable("a shader that samples anything but 2D, 3D and cube textures")
        if executable.geometry and any(re.match("im_(In[A-Z]|Front|Back|TexCoord|Color$)", word) for word in words):
            raise Unportable("a geometry shader together with old GLSL's built-in varyings")
        if executable.geometry_input in (gl.GL_LINES_ADJACENCY, gl.GL_TRIANGLES_ADJACENCY):
            raise Unportable("a geometry shader that needs adjacency")
        shaders.words.append("custom")
        for stage, own in zip((shaders.vertex, shaders.geometry, shaders.fragment), executable.stages, strict=True):
            if own:
                self._rewrite(stage, own.shaders)
        for variable, value in zip(executable.uniforms, sight.uniforms, strict=True):
            type = TYPES[variable.type]
            elements = np.frombuffer(value, type.dtype).reshape(-1, type.rows * type.columns)
            values = [_value(type, each) for each in elements]
            shaders.values[self._own_name(variable.driver_name.removesuffix("[0]"))] = array(values)
        for variable in executable.attributes:
            if variable.location >= 0:
                type = TYPES[variable.type]
                places = range(variable.location, variable.location + variable.size * type.columns)
                slots = tuple(layout.GENERIC + place if place else layout.POSITION for place in places)
                shaders.own_inputs.append(VertexInput(self._own_name(variable.driver_name), type.column, slots, False))

    @staticmethod
    def _own_name(text: str) -> str:
        """A mesh's file has an array named `indices`, so no attribute can be."""
        text = re.sub(r"\bindices\b", "my_indices", text)
        return text.replace(WORD_PREFIX, "my_").replace("im_assembly_", "assembly_")

    def _rewrite(self, stage: Stage, own: Sequence[Translation]) -> None:
        def replace(match: re.Match[str]) -> str:
            return self._modern(stage, match[1], match[2]) if match[1] else match[0]

        self._declarations = {}
        # moderngl would follow an #include, even in a comment.
        text = self._own_name(_WORD.sub(replace, _joined(own))).replace("#include", "# include")
        extensions = re.findall(r"(?m)^[ \t]*#[ \t]*extension.*", text)  # They must come before any declaration.
        text = re.sub(r"(?m)^[ \t]*#[ \t]*(extension|line).*", "", text)
        stage.version = "\n".join([f"#version {max(330, *(shader.version for shader in own))} core", *extensions])
        stage.own = _open_main("\n".join([*self._declarations, "", text]))
        if stage is self._shaders.fragment:
            self.result = self.result or self._own_name(own[0].own_result)

    def _global(self, type: str, name: str) -> str:
        self._declarations[f"{type} {self._shaders.spell.reserve(name, 'old_')};"] = None
        return name

    def _modern(self, stage: Stage, word: str, index: str | None) -> str:
        """Return what stands for one of the translator's words, with its subscript if that is a number."""
        if word.startswith((WORD_PREFIX, "im_assembly_")) or not word[3:4].isupper():
            return word + (f"[{index}]" if index else "")
        if word in _DRIVERS_OWN:
            return f"gl_{word[3:]}"
        if not _MATRIX.fullmatch(word) and word != "im_NormalMatrix" and (found := built_in(word, self._pipeline)):
            name = self._shaders.spell.reserve(plain_name(word), "u_")
            subscripts = [each for shader in self._all for each in re.findall(rf"\b{word}\s*\[([^]]*)", shader.body)]
            known = subscripts and all(each.strip().isdecimal() for each in subscripts)
            count = min(max(map(int, subscripts)) + 1, found.length) if known else found.length or 1
            self._declarations |= dict.fromkeys(found.declarations(name, count, self._words))
            self._shaders.values |= found.values(name, count, self._words)
            return name
        return self._shaders.spell(self._expression(stage, word, index))

    def _expression(self, stage: Stage, word: str, index: str | None) -> str:
        shaders, vertex = self._shaders, stage is self._shaders.vertex
        if matrix := _MATRIX.fullmatch(word):
            factors = [shaders.projection(stage, self._sight.matrix(gl.GL_PROJECTION_MATRIX))] if "Pro" in word else []
            factors += [shaders.modelview(stage)] if "ModelView" in word else []
            text = " * ".join(factors)
            for wrapper in filter(None, matrix.groups()[1:]):
                text = f"{wrapper.lower()}({text})"
            return f"({text})" if text.endswith("* modelview") else text
        if word == "im_NormalMatrix":
            return f"mat3(transpose(inverse({shaders.modelview(stage)})))"
        if word == "im_FixedTransform":
            projection = self._expression(stage, "im_ProjectionMatrix", None)
            return f"({projection} * ({shaders.modelview(stage)} * {shaders.position()}))"
        if word.startswith("im_Max"):
            return "8" if "Vectors" not in word and "Varying" not in word else "16"
        if plain := {"im_Main": "main", "im_Shadow": "vec4", "im_EmitVertex": "EmitVertex"}.get(word):
            return plain
        if word in ("im_FragColor", "im_FragData"):
            if index not in (None, "0"):
                return self._global("vec4", "unused_color")
            if word == "im_FragData" and index is None:
                raise Unportable("a shader that indexes gl_FragData with a variable")
            self.result = shaders.spell.reserve("frag_color", "old_")
            stage.outputs = ["out vec4 frag_color;"]
            return "frag_color"
        if word == "im_ClipVertex":
            return self._global("vec4", "clip_vertex")
        if vertex and word in ("im_Vertex", "im_Color"):
            return shaders.position() if word == "im_Vertex" else shaders.color()
        if vertex and word in _ATTRIBUTES:
            return shaders.input(*_ATTRIBUTES[word])
        if word == "im_VertexID":
            return f"int({shaders.input('float', 'vertex_number', layout.VERTEX_INDEX)})"
        return self._varying(word, index, vertex)

    def _varying(self, word: str, index: str | None, written: bool) -> str:
        shaders = self._shaders
        if word in ("im_Color", "im_SecondaryColor"):
            own = self._pipeline.program and self._pipeline.program.executable.vertex
            if word == "im_Color" or own:
                return facing(shaders, self._traits, "vec4", "color" if word == "im_Color" else "highlight")
            return f"vec4({facing(shaders, self._traits, 'vec3', 'highlight')}, 1.0)"
        if word in _RESULTS:
            name = shaders.varying("flat " * self._traits.flat + "vec4", _RESULTS[word])
        elif word == "im_FogFragCoord":
            name = shaders.varying("float", "v_distance")
        elif word == "im_TexCoord" and index:
            name = shaders.varying("vec4", numbered("v_texcoord", int(index)))
        else:
            raise Unportable(f"a shader that uses gl_{word[3:]}{' with a variable index' * (word == 'im_TexCoord')}")
        self._written |= {name} if written else set()
        return name

    def complete_vertex_stage(self) -> None:
        """Add what the driver did after the vertex shader. It fills in the varyings that the shader leaves out."""
        shaders, stage = self._shaders, self._shaders.vertex
        for name in list(shaders.varyings):
            if name in self._written:
                clamped = name in _RESULTS.values() and self._sight[gl.GL_CLAMP_VERTEX_COLOR]
                stage.main += [f"{name} = clamp({name}, 0.0, 1.0);"] * bool(clamped)
            elif name.startswith("v_back_"):
                stage.main.append(f"{name} = {name.replace('back_', '')};")
            elif name.startswith("v_texcoord"):
                stage.main.append(f"{name} = {shaders.input(*_ATTRIBUTES[f'im_MultiTexCoord{name[10:] or 0}'])};")
            else:
                zero = f"{shaders.varyings[name].split()[-1]}(0.0)"
                stage.main.append(f"{name} = {shaders.color() if name == 'v_color' else zero};")
        if clip_planes(self._sight) and "gl_ClipDistance" not in self._words:
            eye = "clip_vertex"
            if "im_ClipVertex" not in self._words:
                eye = f"inverse({self._expression(stage, 'im_ProjectionMatrix', None)}) * gl_Position"
            add_clipping(shaders, self._sight, eye)
