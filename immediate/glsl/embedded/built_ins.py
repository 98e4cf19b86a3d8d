"""The built-in functions and variables of GLSL 3.30 (chapters 7 and 8), other than texture lookups."""

from __future__ import annotations

import functools
from collections.abc import Iterator

from immediate.glsl.embedded.shapes import NAMES, SHAPES, Shape, vector

Overloads = dict[tuple[str, ...], str]  # The result, by the types of the parameters.

# A signature is its result and then its parameters. F, I, U and B are scalars or vectors, all of one size.
_SIGNATURES = {
    "radians degrees sin cos tan asin acos sinh cosh tanh asinh acosh atanh exp log exp2 log2 sqrt inversesqrt "
    "floor trunc round roundEven ceil fract normalize dFdx dFdy fwidth": "F F",
    "atan": "F F, F F F",
    "pow reflect modf": "F F F",
    "abs sign": "F F, I I",
    "mod": "F F F, F F float",
    "min max": "F F F, F F float, I I I, I I int, U U U, U U uint",
    "clamp": "F F F F, F F float float, I I I I, I I int int, U U U U, U U uint uint",
    "mix": "F F F F, F F F float, F F F B",
    "step": "F F F, F float F",
    "smoothstep": "F F F F, F float float F",
    "isnan isinf": "B F",
    "floatBitsToInt": "I F",
    "floatBitsToUint": "U F",
    "intBitsToFloat": "F I",
    "uintBitsToFloat": "F U",
    "length noise1": "float F",
    "noise2": "vec2 F",
    "noise3": "vec3 F",
    "noise4": "vec4 F",
    "distance dot": "float F F",
    "cross": "vec3 vec3 vec3",
    "faceforward": "F F F F",
    "refract": "F F F float",
    "lessThan lessThanEqual greaterThan greaterThanEqual": "B F F, B I I, B U U",
    "equal notEqual": "B F F, B I I, B U U, B B B",
    "any all": "bool B",
    "not": "B B",
    # GLSL ES has these besides.
    "packSnorm2x16 packUnorm2x16 packHalf2x16": "uint vec2",
    "unpackSnorm2x16 unpackUnorm2x16 unpackHalf2x16": "vec2 uint",
}
# M is a matrix, T its transpose, C one of its columns, and R one of its rows.
_MATRIX_SIGNATURES = {
    "matrixCompMult": "M M M",
    "outerProduct": "M C R",
    "transpose": "T M",
    "determinant": "float M",
    "inverse": "M M",
}
FUNCTIONS = {name: signatures for names, signatures in _SIGNATURES.items() for name in names.split()}
FUNCTIONS |= _MATRIX_SIGNATURES

CLIP_DISTANCES = 8
DEPTH_RANGE = ("gl_DepthRangeParameters", dict.fromkeys(("near", "far", "diff"), "float"))
VARIABLES = {
    **dict.fromkeys(("gl_Position", "gl_FragCoord"), "vec4"),
    **dict.fromkeys(("gl_PointSize", "gl_FragDepth"), "float"),
    **dict.fromkeys(("gl_VertexID", "gl_InstanceID"), "int"),
    "gl_FrontFacing": "bool",
    "gl_PointCoord": "vec2",
    "gl_DepthRange": DEPTH_RANGE[0],
}
_SHARED_CONSTANTS = (
    "MaxVertexAttribs MaxVertexTextureImageUnits MaxCombinedTextureImageUnits MaxTextureImageUnits MaxDrawBuffers "
    "MaxVertexOutputVectors MaxFragmentInputVectors MinProgramTexelOffset MaxProgramTexelOffset"
)
# How GLSL ES says each constant. Those of geometry shaders have the least values that 3.30 allows.
CONSTANTS = {
    **{f"gl_{name}": f"gl_{name}" for name in _SHARED_CONSTANTS.split()},
    **{
        f"gl_Max{name}Components": f"(gl_Max{name}Vectors * 4)"
        for name in ("VertexUniform", "FragmentUniform", "VertexOutput", "FragmentInput")
    },
    **dict.fromkeys(("gl_MaxVaryingFloats", "gl_MaxVaryingComponents"), "(gl_MaxFragmentInputVectors * 4)"),
    "gl_MaxClipDistances": str(CLIP_DISTANCES),
    "gl_MaxGeometryInputComponents": "64",
    "gl_MaxGeometryOutputComponents": "128",
    "gl_MaxGeometryTextureImageUnits": "16",
    "gl_MaxGeometryOutputVertices": "256",
    "gl_MaxGeometryTotalOutputComponents": "1024",
    "gl_MaxGeometryUniformComponents": "1024",
    "gl_MaxGeometryVaryingComponents": "64",
}


def _letters(name: str) -> Iterator[dict[str, str]]:
    if name not in _MATRIX_SIGNATURES:
        for rows in range(1, 5):
            yield {scalar[0].upper(): vector(scalar, rows) for scalar in ("float", "int", "uint", "bool")}
        return
    for matrix, (scalar, rows, columns) in SHAPES.items():
        if columns > 1:
            transpose = NAMES[Shape(scalar, columns, rows)]
            yield {"M": matrix, "T": transpose, "C": vector(scalar, rows), "R": vector(scalar, columns)}


@functools.cache
def overloads(name: str) -> Overloads:
    """`name` is one of FUNCTIONS."""
    found = {}
    for letters in _letters(name):
        for signature in FUNCTIONS[name].split(","):
            result, *parameters = (letters.get(word, word) for word in signature.split())
            found[tuple(parameters)] = result
    return found
