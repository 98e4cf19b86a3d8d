"""The instructions of both assembly languages, as GLSL (sections 2.14.5, 3.11.5 and 3.11.6 of their specifications)."""

from __future__ import annotations

from typing import NamedTuple


class Operation(NamedTuple):
    operands: str  # A letter for each: `v` a vector, `s` a scalar, `x` a vector with an extended swizzle.
    glsl: str  # For most, what goes into the constructor of a vec4.


class Target(NamedTuple):
    sampler: str
    function: str
    axes: str


_COMMON = {
    "ABS": Operation("v", "abs({0})"),
    "ADD": Operation("vv", "{0} + {1}"),
    "DP3": Operation("vv", "dot(vec3({0}), vec3({1}))"),
    "DP4": Operation("vv", "dot({0}, {1})"),
    "DPH": Operation("vv", "dot(vec4(vec3({0}), 1), {1})"),
    "DST": Operation("vv", "im_assembly_distance({0}, {1})"),
    "EX2": Operation("s", "exp2({0})"),
    "FLR": Operation("v", "floor({0})"),
    "FRC": Operation("v", "fract({0})"),
    "LG2": Operation("s", "log2({0})"),
    "LIT": Operation("v", "im_assembly_light({0})"),
    "MAD": Operation("vvv", "{0} * {1} + {2}"),
    "MAX": Operation("vv", "max({0}, {1})"),
    "MIN": Operation("vv", "min({0}, {1})"),
    "MOV": Operation("v", "{0}"),
    "MUL": Operation("vv", "{0} * {1}"),
    "POW": Operation("ss", "im_assembly_power({0}, {1})"),
    "RCP": Operation("s", "1.0 / {0}"),
    "RSQ": Operation("s", "inversesqrt(abs({0}))"),
    "SGE": Operation("vv", "greaterThanEqual({0}, {1})"),
    "SLT": Operation("vv", "lessThan({0}, {1})"),
    "SUB": Operation("vv", "{0} - {1}"),
    "SWZ": Operation("x", "{0}"),
    "XPD": Operation("vv", "cross(vec3({0}), vec3({1})), 1"),
}
VERTEX_OPERATIONS = _COMMON | {
    "ARL": Operation("s", "int(floor({0}))"),
    "EXP": Operation("s", "im_assembly_exponential({0})"),
    "LOG": Operation("s", "im_assembly_logarithm(abs({0}))"),
}
# Each of these gives the coordinates of a lookup.
LOOKUPS = {"TEX": Operation("v", "{0}"), "TXB": Operation("v", "{0}"), "TXP": Operation("v", "{0} / ({0}).w")}
FRAGMENT_OPERATIONS = {
    **_COMMON,
    **LOOKUPS,
    "CMP": Operation("vvv", "mix({2}, {1}, lessThan({0}, vec4(0)))"),
    "COS": Operation("s", "cos({0})"),
    "KIL": Operation("v", "any(lessThan({0}, vec4(0)))"),
    "LRP": Operation("vvv", "mix({2}, {1}, {0})"),
    "SCS": Operation("s", "cos({0}), sin({0}), 0, 1"),
    "SIN": Operation("s", "sin({0})"),
}

TARGETS = {
    "1D": Target("sampler1D", "texture1D", "x"),
    "2D": Target("sampler2D", "texture2D", "xy"),
    "3D": Target("sampler3D", "texture3D", "xyz"),
    "CUBE": Target("samplerCube", "textureCube", "xyz"),
    "RECT": Target("sampler2DRect", "texture2DRect", "xy"),
}
SHADOW_TARGETS = {
    "SHADOW1D": Target("sampler1DShadow", "shadow1D", "xyz"),
    "SHADOW2D": Target("sampler2DShadow", "shadow2D", "xyz"),
    "SHADOWRECT": Target("sampler2DRectShadow", "shadow2DRect", "xyz"),
}
