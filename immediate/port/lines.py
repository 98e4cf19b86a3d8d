"""GLSL for wide, smooth and stippled lines, which a core profile lacks."""

from __future__ import annotations

import numpy as np

from immediate.binding.arguments import Array
from immediate.generated import constants as gl
from immediate.port.literals import number, vector
from immediate.port.shaders import DASH_START, Shaders, function
from immediate.run.watching import Sight

_HEAD = """
// Core OpenGL has only thin, plain lines, so each line becomes two triangles.

layout(lines) in;
layout(triangle_strip, max_vertices = 4) out;"""
_CLIPPING = """\
// Keep the part that is in view.
vec4 a = gl_in[0].gl_Position, b = gl_in[1].gl_Position;
float from = 0.0, to = 1.0;
for (int i = 0; i < 6; i++) {
    float side = i < 3 ? 0.999999 : -0.999999;
    float a_inside = a.w + side * a[i % 3], b_inside = b.w + side * b[i % 3];
    if (a_inside < 0.0) from = max(from, a_inside / (a_inside - b_inside));
    if (b_inside < 0.0) to = min(to, a_inside / (a_inside - b_inside));
}
vec4 start = mix(a, b, from), end = mix(a, b, to);
vec2 run = (end.xy / end.w - start.xy / start.w) * 0.5 * viewport_size;
if (from >= to || run == vec2(0.0)) return;
""".split("\n")
_SQUARE_ENDS = ["float span = length(run);", "vec2 across = vec2(-run.y, run.x) / span;"]
_UPRIGHT_ENDS = [
    "float span = max(abs(run.x), abs(run.y));",
    "vec2 across = span == abs(run.x) ? vec2(0.0, sign(run.x)) : vec2(-sign(run.y), 0.0);",
]


def dash_starts(clip: Array, corners: Array, sight: Sight, smooth: bool) -> Array:
    """Return the pixels of its strip that come before each line, for both of its ends. `clip` has their positions."""
    window = clip[..., :2] / clip[..., 3:] * sight.numbers(gl.GL_VIEWPORT)[2:] / 2
    run = np.nan_to_num(window[:, 1] - window[:, 0], posinf=0, neginf=0)
    lengths = np.ceil((np.hypot(*run.T) if smooth else np.abs(run).max(axis=1)) - 1e-4)
    before = lengths.cumsum() - lengths
    opens = np.append(True, corners[1:, 0] != corners[:-1, 1])
    return np.repeat(before - np.maximum.accumulate(before * opens), 2)[:, None]


def add_strokes(shaders: Shaders, sight: Sight, smooth: bool, planes: int) -> None:
    """The other stages must have all their varyings by now.

    What is measured in pixels is multiplied by w, since llvmpipe clips a `noperspective` varying wrongly.
    """
    stage, fragment = shaders.geometry, shaders.fragment
    dashed, width = sight[gl.GL_LINE_STIPPLE], max(sight.numbers(gl.GL_LINE_WIDTH)[0], 1)
    square = smooth or sight.multisampled
    shaders.words.append("dashes" if dashed else "lines")
    stage.version += _HEAD
    shaders.uniform(stage, "vec2", "viewport_size", vector(sight.numbers(gl.GL_VIEWPORT)[2:]))
    shaders.uniform(stage, "float", "line_width", number(width if square else int(width + 0.5)))
    if dashed:
        shaders.varying("float", "v_dash")
        shaders.vertex.main.append(f"v_dash = {shaders.input('float', 'dash_start', DASH_START, steady=True)};")
    corner = [
        "gl_Position = at_end ? end : start;",
        f"vec2 pixels = side * across{' + (at_end ? 0.5 : -0.5) * run / span' * smooth};",
        "gl_Position.xy += 2.0 * pixels / viewport_size * gl_Position.w;",
        "float t = at_end ? to : from;",
    ]
    for name, type in shaders.varyings.items():
        value = f"{name}[1]" if type.startswith("flat") else f"mix({name}[0], {name}[1], t)"
        value = "(v_dash[0] + (at_end ? span : 0.0)) * gl_Position.w" if name == "v_dash" else value
        corner.append(f"f{name[1:]} = {value};")
    corner += [
        f"gl_ClipDistance[{n}] = mix(gl_in[0].gl_ClipDistance[{n}], gl_in[1].gl_ClipDistance[{n}], t);"
        for n in range(planes)
    ]
    if smooth:
        stroke = "vec3 stroke;  // In pixels: across and along the line from its middle, and half its length."
        stage.outputs.append(f"out {stroke}")
        fragment.outputs.insert(0, f"in {stroke}")
        corner += [
            "float reach = span < 1.0 ? span : 0.5 * span + 0.5;",
            "stroke = vec3(side, at_end ? reach : -reach, reach) * gl_Position.w;",
        ]
        shaders.uniform(fragment, "float", "line_width", number(width))
        fragment.main.append("vec3 place = stroke * gl_FragCoord.w;")
        fragment.main.append("vec2 cover = clamp(vec2(0.5 * line_width + 0.5, place.z) - abs(place.xy), 0.0, 1.0);")
        fragment.main.append("frag_color.a *= cover.x * cover.y;")
    if dashed:
        shaders.uniform(fragment, "int", "dash_pattern", f"{sight[gl.GL_LINE_STIPPLE_PATTERN]:#06x}")
        shaders.uniform(fragment, "float", "dash_length", number(sight[gl.GL_LINE_STIPPLE_REPEAT]))
        fragment.main.append("int dash = int(v_dash * gl_FragCoord.w / dash_length) % 16;")
        fragment.main.append("if ((dash_pattern >> dash & 1) == 0) discard;")
    opening = [
        "bool at_end = corner > 1;",
        f"float side = (corner % 2 == 0 ? 0.5 : -0.5) * {'(line_width + 1.0)' if smooth else 'line_width'};",
    ]
    loop = function("for (int corner = 0; corner < 4; corner++)", [*opening, *corner, "EmitVertex();"])
    stage.main += [*_CLIPPING, *(_SQUARE_ENDS if square else _UPRIGHT_ENDS), *loop.split("\n")]
