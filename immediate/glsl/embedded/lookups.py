"""Texture lookups (GLSL 3.30, section 8.7): their overloads, and their rewriting for the stand-in 2D samplers."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from itertools import product

from immediate.glsl.embedded.built_ins import Overloads
from immediate.glsl.embedded.reading import Reading
from immediate.glsl.embedded.samplers import DIMENSIONS, SAMPLERS, Sampler
from immediate.glsl.embedded.shapes import SHAPES, vector
from immediate.glsl.embedded.symbols import Value

_FILTERED = map("".join, product(["texture"], ("", "Proj"), ("", "Lod", "Grad"), ("", "Offset")))
FUNCTIONS = frozenset(("textureSize", "texelFetch", "texelFetchOffset", *_FILTERED))
# By the type of a 1D coordinate, the 2D one in the middle of the only row. Of these, vec2 and vec4 are projective.
_ROWS = {
    "vec2": "vec3 im_Row(vec2 place) { return vec3(place.x, 0.5 * place.y, place.y); }",
    "vec3": "vec3 im_Row(vec3 place) { return vec3(place.x, 0.5, place.z); }",
    "vec4": "vec4 im_Row(vec4 place) { return vec4(place.x, 0.5 * place.w, place.zw); }",
}
# A little over 1, so that the rounding of the division does not move a whole coordinate into the texel before it.
_ONE = "1.0000002"


def _parameters(name: str, sampler: Sampler) -> Iterator[tuple[str, ...]]:
    """Yield those after the sampler. The driver knows which of the combinations exist."""
    dimensions = DIMENSIONS[sampler.target]
    size = dimensions + (sampler.target == "2DArray")
    level = () if sampler.target == "2DRect" else ("int",)
    offset = (vector("int", dimensions),) * name.endswith("Offset")
    if name == "textureSize":
        yield level
    elif name.startswith("texelFetch"):
        yield (vector("int", size), *level, *offset)
    else:
        size = max(size + 1, 3) if sampler.shadow else size
        detail = ("float",) * ("Lod" in name) + (vector("float", dimensions),) * 2 * ("Grad" in name)
        for rows in (size + 1, 4) if "Proj" in name else (size,):
            yield (vector("float", rows), *detail, *offset)
            if level and not detail:
                yield (vector("float", rows), *offset, "float")


@functools.cache
def overloads(name: str) -> Overloads:
    """`name` is one of FUNCTIONS."""
    found: Overloads = {}
    for type, sampler in SAMPLERS.items():
        result = "float" if sampler.shadow else f"{sampler.prefix}vec4"
        if name == "textureSize":
            result = vector("int", {"Cube": 2, "2DArray": 3}.get(sampler.target, DIMENSIONS[sampler.target]))
        found |= {(type, *parameters): result for parameters in _parameters(name, sampler)}
    return found


def _rewrite_row(reading: Reading, name: str, call: Value, arguments: list[Value]) -> None:
    wrap, place = reading.code.wrap, arguments[1]
    if name == "textureSize":
        wrap(call.start, call.end, "", ".x")
    elif place.type in _ROWS:
        reading.support(f"im_Row({place.type})", _ROWS[place.type])
        wrap(place.start, place.end, "im_Row(", ")")
    else:
        wrap(place.start, place.end, *(("vec2(", ", 0.5)") if place.type == "float" else ("ivec2(", ", 0)")))
    for gradient in arguments[2:4] if "Grad" in name else ():
        wrap(gradient.start, gradient.end, "vec2(", ", 0.0)")
    if name.endswith("Offset"):
        offset = next(argument for argument in reversed(arguments) if argument.type == "int")
        wrap(offset.start, offset.end, "ivec2(", ", 0)")


def _rewrite_rectangle(reading: Reading, name: str, arguments: list[Value]) -> None:
    code = reading.code
    if name == "textureSize" or name.startswith("texelFetch"):
        code.output[arguments[:2][-1].end - 1] += ", 0"
        return
    scale = f"{_ONE} / vec2(textureSize({code.inline(arguments[0].start, arguments[0].end)}, 0))"
    for scaled in arguments[1 : 4 if "Grad" in name else 2]:
        padding = ", 1.0" * (SHAPES[scaled.type].rows - 2)
        code.wrap(scaled.start, scaled.end, "(", f") * {scaled.type}({scale}{padding})")


def rewrite(reading: Reading, name: str, call: Value, arguments: list[Value]) -> None:
    """The arguments fit one of the function's overloads."""
    target = SAMPLERS[arguments[0].type].target
    if target == "1D":
        _rewrite_row(reading, name, call, arguments)
    elif target == "2DRect":
        _rewrite_rectangle(reading, name, arguments)
