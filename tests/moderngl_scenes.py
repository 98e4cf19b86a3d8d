"""What the tests of modern blocks draw with moderngl."""

import moderngl
import numpy as np

VERTEX = """#version 330
    uniform float z; in vec2 place; out vec2 at;
    void main() { at = place * 0.5 + 0.5; gl_Position = vec4(place, z, 1); }"""
CORNERS = np.array([-1, -1, 1, -1, -1, 1, 1, 1], "f4")


def sheet(ctx, color, declarations="", corners=None):
    """Return what covers the viewport with a colour, which is an expression of GLSL, at a depth."""
    fragment = f"#version 330\nin vec2 at; out vec4 color; {declarations} void main() {{ color = {color}; }}"
    program = ctx.program(VERTEX, fragment)
    array = ctx.vertex_array(program, [(corners or ctx.buffer(CORNERS), "2f", "place")], mode=moderngl.TRIANGLE_STRIP)

    def draw(z=0):
        program["z"] = z
        array.render()

    draw.array = array
    return draw


def green(ctx, corners=None):
    return sheet(ctx, "vec4(0, 1, 0, 1)", corners=corners)


def sampled(ctx, kind="sampler2D", place="at"):
    return sheet(ctx, f"vec4(texture(image, {place}))", f"uniform {kind} image;")


def solid(ctx, color):
    return ctx.texture((1, 1), 4, bytes(color))
