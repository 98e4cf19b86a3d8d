"""All that an assembly program can bind, such as `state.light[0].half`, with the GLSL that stands for each.

These are tables X.2 to X.4 of ARB_vertex_program, and X.1 to X.3 of ARB_fragment_program.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

from immediate.glsl import layout
from immediate.glsl.assembly.scanner import Scanner

# A vector that reaches the shader in a uniform: "env", "local" or "matrix", and its number among those.
# The columns of the program matrices are numbered through.
Stored = tuple[str, int]


class Vector(NamedTuple):
    """Two spellings of one binding give equal vectors."""

    glsl: str  # It has {} for each stored vector. A result's is a statement, with {} for the value.
    stored: tuple[Stored, ...] = ()
    constant: tuple[float, ...] = ()
    generic: int = -1  # The generic attribute that a vertex attribute is, or may share its storage with.


GENERIC = "im_assembly_attribute"  # How the name of a generic attribute starts.
WINDOW_POSITION = Vector("gl_FragCoord")
DEPTH = Vector("gl_FragDepth = clamp({}.z, 0.0, 1.0)")

_Rows = Iterator[tuple[str, Vector]]
_FACES = {"": "Front", ".front": "Front", ".back": "Back"}
_COLORS = {"": "Color", ".primary": "Color", ".secondary": "SecondaryColor"}
_UNITS = {"": 0, **{f"[{unit}]": unit for unit in range(layout.TEXTURE_UNITS)}}
_LIT = ("ambient", "diffuse", "specular")


def _lighting() -> Iterator[tuple[str, str]]:
    yield "lightmodel.ambient", "gl_LightModel.ambient"
    for face, side in _FACES.items():
        material = f"gl_{side}Material"
        yield from ((f"material{face}.{name}", f"{material}.{name}") for name in (*_LIT, "emission"))
        yield f"material{face}.shininess", f"vec4({material}.shininess, 0, 0, 1)"
        yield f"lightmodel{face}.scenecolor", f"gl_{side}LightModelProduct.sceneColor"
        for n in range(layout.LIGHTS):
            for name in _LIT:
                product = f"gl_{side}LightProduct[{n}].{name}"
                yield f"lightprod[{n}]{face}.{name}", f"vec4({product}.rgb, {material}.{name}.a)"
    for n in range(layout.LIGHTS):
        light = f"gl_LightSource[{n}]"
        factors = ", ".join(f"{light}.{name}Attenuation" for name in ("constant", "linear", "quadratic"))
        yield from ((f"light[{n}].{name}", f"{light}.{name}") for name in (*_LIT, "position"))
        yield f"light[{n}].attenuation", f"vec4({factors}, {light}.spotExponent)"
        yield f"light[{n}].spot.direction", f"vec4({light}.spotDirection, {light}.spotCosCutoff)"
        yield f"light[{n}].half", f"{light}.halfVector"


def _other_state(vertex: bool) -> Iterator[tuple[str, str]]:
    yield "fog.color", "gl_Fog.color"
    yield "fog.params", "vec4(gl_Fog.density, gl_Fog.start, gl_Fog.end, gl_Fog.scale)"
    if not vertex:
        yield from ((f"texenv{index}.color", f"gl_TextureEnvColor[{unit}]") for index, unit in _UNITS.items())
        yield "depth.range", "vec4(gl_DepthRange.near, gl_DepthRange.far, gl_DepthRange.diff, 1)"
        return
    for index, unit in _UNITS.items():
        for space in ("eye", "object"):
            for axis in "strq":
                yield f"texgen{index}.{space}.{axis}", f"gl_{space.title()}Plane{axis.upper()}[{unit}]"
    yield from ((f"clip[{n}].plane", f"gl_ClipPlane[{n}]") for n in range(layout.CLIP_PLANES))
    factors = ", ".join(f"gl_Point.distance{name}Attenuation" for name in ("Constant", "Linear", "Quadratic"))
    yield "point.size", "vec4(gl_Point.size, gl_Point.sizeMin, gl_Point.sizeMax, gl_Point.fadeThresholdSize)"
    yield "point.attenuation", f"vec4({factors}, 1)"


def _matrix_rows() -> _Rows:
    names = {"modelview": "ModelView", "modelview[0]": "ModelView", "projection": "Projection"}
    matrices: dict[str, tuple[str, str, tuple[Stored, ...]]] = {
        name: (f"gl_{stem}Matrix", f"gl_{stem}MatrixInverse", ())
        for name, stem in (names | {"mvp": "ModelViewProjection"}).items()
    }
    for index, unit in _UNITS.items():
        matrices[f"texture{index}"] = f"gl_TextureMatrix[{unit}]", f"gl_TextureMatrixInverse[{unit}]", ()
    for n in range(layout.PROGRAM_MATRICES):
        columns = tuple(("matrix", 4 * n + column) for column in range(4))
        matrices[f"program[{n}]"] = "mat4({}, {}, {}, {})", "inverse(mat4({}, {}, {}, {}))", columns
    for name, (matrix, inverse, stored) in matrices.items():
        # GLSL indexes columns, so each form is the transpose of what its name says.
        forms = {"": f"transpose({matrix})", ".inverse": f"transpose({inverse})"}
        for modifier, form in (forms | {".transpose": matrix, ".invtrans": inverse}).items():
            for row in range(4):
                yield f"state.matrix.{name}{modifier}.row[{row}]", Vector(f"{form}[{row}]", stored)


def _parameters(vertex: bool) -> _Rows:
    yield from ((f"state.{name}", Vector(glsl)) for name, glsl in (*_lighting(), *_other_state(vertex)))
    yield from _matrix_rows()
    for kind, count in (("env", layout.ENVIRONMENT_PARAMETERS), ("local", layout.LOCAL_PARAMETERS)):
        yield from ((f"program.{kind}[{n}]", Vector("{}", ((kind, n),))) for n in range(count))


def _vertex_registers() -> _Rows:
    yield "vertex.position", Vector("gl_Vertex", generic=0)
    yield "vertex.normal", Vector("vec4(gl_Normal, 1)", generic=2)
    yield "vertex.fogcoord", Vector("vec4(gl_FogCoord, 0, 0, 1)", generic=5)
    yield from ((f"vertex.attrib[{n}]", Vector(f"{GENERIC}{n}", generic=n)) for n in range(layout.GENERIC_ATTRIBUTES))
    yield "result.position", Vector("gl_Position = {}")
    yield "result.fogcoord", Vector("gl_FogFragCoord = {}.x")
    yield "result.pointsize", Vector("gl_PointSize = {}.x")
    for kind, color in _COLORS.items():
        yield f"vertex.color{kind}", Vector(f"gl_{color}", generic=3 if color == "Color" else 4)
        yield from ((f"result.color{face}{kind}", Vector(f"gl_{side}{color} = {{}}")) for face, side in _FACES.items())
    for index, unit in _UNITS.items():
        yield f"vertex.texcoord{index}", Vector(f"gl_MultiTexCoord{unit}", generic=8 + unit)
        yield f"result.texcoord{index}", Vector(f"gl_TexCoord[{unit}] = {{}}")


def _fragment_registers(draw_buffers: bool) -> _Rows:
    yield "fragment.position", WINDOW_POSITION
    yield "fragment.fogcoord", Vector("vec4(gl_FogFragCoord, 0, 0, 1)")
    yield from ((f"fragment.color{kind}", Vector(f"gl_{color}")) for kind, color in _COLORS.items())
    yield from ((f"fragment.texcoord{index}", Vector(f"gl_TexCoord[{unit}]")) for index, unit in _UNITS.items())
    yield "result.depth", DEPTH
    yield "result.color", Vector("gl_FragData[0] = {}" if draw_buffers else "gl_FragColor = {}")
    for n in range(layout.DRAW_BUFFERS if draw_buffers else 0):
        yield f"result.color[{n}]", Vector(f"gl_FragData[{n}] = {{}}")


class Bindings:
    """The bindings of one kind of program."""

    def __init__(self, vertex: bool, options: frozenset[str]) -> None:
        registers = _vertex_registers() if vertex else _fragment_registers("ARB_draw_buffers" in options)
        self._vectors = dict([*_parameters(vertex), *registers])
        if "ARB_position_invariant" in options:
            del self._vectors["result.position"]
        # For each way that a binding starts: the members that may come next, and "[n]" with the highest index.
        self._steps: dict[str, dict[str, int]] = {}
        for name in self._vectors:
            for step in re.finditer(r"(\.\w+)|\[(\d+)\]", name):
                steps, key = self._steps.setdefault(name[: step.start()], {}), step[1] or "[n]"
                steps[key] = max(steps.get(key, 0), int(step[2] or 0))

    def read(self, scanner: Scanner, several: bool = False) -> list[Vector]:
        """Take a binding. Only in an array, where there may be `several`, can it be a range or a whole matrix."""
        path = scanner.take().text
        while True:
            steps = self._steps.get(path, {})
            if scanner.token.text == "." and f".{scanner.following().text}" in steps:
                path += scanner.take().text + scanner.take().text
            elif "[n]" in steps and scanner.accept("["):
                first = last = scanner.integer(0, steps["[n]"])
                if several and path.endswith((".env", ".local", ".row")) and scanner.accept(".."):
                    last = scanner.integer(first, steps["[n]"])
                scanner.expect("]")
                if last > first:
                    return [self._vectors[f"{path}[{n}]"] for n in range(first, last + 1)]
                path += f"[{first}]"
            elif path in self._vectors:
                return [self._vectors[path]]
            elif several and ".row" in steps:
                return [self._vectors[f"{path}.row[{row}]"] for row in range(4)]
            else:
                scanner.accept(".")
                raise scanner.unexpected(f"{' or '.join(steps)} after {path}")


bindings_for = functools.lru_cache(8)(Bindings)
