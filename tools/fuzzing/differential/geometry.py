"""The fuzzer's ways to draw: Begin/End, arrays, evaluators and shaders."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from fuzzing.differential.dice import Dice, topic
from fuzzing.differential.player import Call, Location, Offset, Out
from immediate.generated import constants as gl

# The specification leaves a quad's diagonal open, so these get one value of each attribute, on a flat, convex shape.
_POLYGONS = (gl.GL_QUADS, gl.GL_POLYGON)
MULTIPLES = {gl.GL_LINES: 2, gl.GL_TRIANGLES: 3, gl.GL_QUADS: 4}
_MODES = "POINTS LINES LINE_STRIP LINE_LOOP TRIANGLES TRIANGLES TRIANGLE_STRIP TRIANGLE_FAN POLYGON"

VERTEX_SHADERS = (
    "void main() { gl_Position = ftransform(); gl_FrontColor = gl_Color; gl_BackColor = gl_Color.bgra; "
    "gl_TexCoord[0] = gl_TextureMatrix[0] * gl_MultiTexCoord0; gl_TexCoord[1] = gl_MultiTexCoord1; "
    "gl_FogFragCoord = gl_FogCoord; gl_ClipVertex = gl_ModelViewMatrix * gl_Vertex; gl_PointSize = 5.0; "
    "gl_FrontSecondaryColor = gl_BackSecondaryColor = gl_SecondaryColor; tint = extra; }",
    "void main() { vec4 eye = gl_ModelViewMatrix * gl_Vertex; gl_Position = gl_ProjectionMatrix * eye; "
    "vec3 n = gl_NormalMatrix * gl_Normal; gl_ClipVertex = eye; gl_PointSize = gl_Point.size + 2.0; "
    "gl_FrontColor = gl_BackColor = gl_FrontLightModelProduct.sceneColor + gl_LightSource[1].specular * 0.2 + "
    "gl_FrontLightProduct[0].diffuse * abs(n.z) * 0.5 + gl_BackMaterial.emission * 0.3; gl_FogFragCoord = abs(eye.z); "
    "gl_TexCoord[0] = gl_TexCoord[1] = gl_Vertex + gl_ObjectPlaneS[0]; tint = shade; "
    "gl_FrontSecondaryColor = gl_BackSecondaryColor = gl_TextureEnvColor[0]; }",
)
FRAGMENT_SHADERS = (
    "void main() { gl_FragColor = gl_Color * 0.7 + shade * 0.3; }",
    "void main() { gl_FragColor = mix(gl_Color, gl_Fog.color, 0.4) + vec4(gl_SecondaryColor.rgb, 0.0) * 0.5; }",
    "void main() { if (gl_FragCoord.x < 20.0) discard; gl_FragData[0] = abs(gl_TexCoord[0]) * 0.5 + shade * 0.2; }",
)
_NEWER_SHADERS = [
    "#version 120\n#extension GL_EXT_gpu_shader4 : require\nuniform vec4 shade; void main() { "
    "unsigned int bits = unsigned int(gl_FragCoord.x) >> 3u; gl_FragColor = shade * float(bits & 3u) / 3.0; }",
    "#version 100\n#ifdef GL_ES\nuniform lowp vec4 shade; void main() { gl_FragColor = shade.gbra; }\n#endif",
]
_WITH_VARYING = "void main() { gl_FragColor = tint * 0.5 + gl_Color * 0.5; }"


# Each attribute always has the same size: after a longer call, Mesa can keep what a shorter one should reset.
_ATTRIBUTES: tuple[Callable[[Dice], Call], ...] = (
    lambda dice: ("glColor4f", *dice.reals(3), 1),
    lambda dice: ("glColor4f", *dice.reals(4)),
    lambda dice: ("glColor4ubv", dice.bytes(4)),
    lambda dice: ("glSecondaryColor3f", *dice.reals(3, 0, 0.5)),
    lambda dice: ("glNormal3f", *dice.reals(3, -1, 1)),
    lambda dice: ("glTexCoord4f", *dice.reals(2, -0.3, 1.3), 0, 1),
    lambda dice: ("glTexCoord4f", *dice.reals(3), dice.real(0.8, 1.5) if dice.projective else 1),
    lambda dice: ("glMultiTexCoord4f", gl.GL_TEXTURE1, *dice.reals(3), 1),
    lambda dice: ("glFogCoordf", dice.real()),
    lambda dice: ("glVertexAttrib4f", 6, *dice.reals(4)),
)


def set_current_values(dice: Dice) -> Iterator[Call]:
    return (attribute(dice) for attribute in _ATTRIBUTES)


def _positions(dice: Dice, mode: int) -> list[list[float]]:
    count = dice.randint(4, 7)
    count -= count % MULTIPLES.get(mode, 1)
    if mode not in _POLYGONS:
        return [dice.reals(3, -0.95, 0.95) for _ in range(count)]
    x, y, z, start = dice.reals(4, -0.4, 0.4)
    turn = dice.choice((-1, 1)) * math.tau / count
    angles = (start + turn * n for n in range(count))
    return [[round(x + 0.5 * math.cos(angle), 3), round(y + 0.5 * math.sin(angle), 3), z] for angle in angles]


def primitive(dice: Dice, modes: str = "", edge_flags: bool = True) -> Iterator[Call]:
    mode = dice.enum(modes or _MODES + " QUADS" * dice.quads)
    if mode > gl.GL_POLYGON:
        yield "glBegin", mode
        return
    attributes = dice.sample(_ATTRIBUTES, dice.randint(0, 5))
    # Mesa applies edge flags to strips and fans too, which the specification does not.
    flagged = edge_flags and mode in (*_POLYGONS, gl.GL_TRIANGLES) and dice.chance(0.3)
    yield "glBegin", mode
    for number, position in enumerate(_positions(dice, mode)):
        # The first vertex has them all, since Mesa can lose a loop or a list's primitive to one that comes late.
        yield from (each(dice) for each in attributes if not number or (mode not in _POLYGONS and dice.chance(0.8)))
        if flagged:
            yield "glEdgeFlag", int(dice.chance(0.7))
        yield "glVertex3f", *position
    yield ("glEnd",)
    yield "glEdgeFlag", 1


@topic
def interruptions(dice: Dice) -> Iterator[Call]:
    calls = list(primitive(dice))
    calls.insert(-2, dice.choice([("glEnable", gl.GL_BLEND), ("glClear", gl.GL_COLOR_BUFFER_BIT), ("glPushMatrix",)]))
    yield from calls


@topic
def rectangles(dice: Dice) -> Iterator[Call]:
    yield dice.choice(_ATTRIBUTES)(dice)
    yield "glRectf", *dice.reals(4, -1, 1)


@topic
def sprites(dice: Dice) -> Iterator[Call]:
    # They end with their points, because Mesa replaces the coordinates of other primitives too.
    yield from [("glEnable", gl.GL_POINT_SPRITE), ("glPointSize", dice.size(8, 12))]
    yield "glTexEnvi", gl.GL_POINT_SPRITE, gl.GL_COORD_REPLACE, dice.size(0, 1, 1)
    yield "glPointParameteri", gl.GL_POINT_SPRITE_COORD_ORIGIN, dice.pick("LOWER_LEFT UPPER_LEFT")
    yield from primitive(dice, "POINTS")
    yield "glDisable", gl.GL_POINT_SPRITE


@topic
def arrays(dice: Dice) -> Iterator[Call]:
    mode, buffer = dice.pick(_MODES.replace("POLYGON", "")), dice.choice((0, 0, 1, 2))
    # Each record has a position, a colour of four bytes, a normal and texture coordinates.
    records = np.hstack([dice.floats(27, -0.95, 0.95).reshape(9, 3), dice.floats(72).reshape(9, 8)])
    records[:, 10] = 1
    records.view(np.uint8)[:, 12:16] = dice.bytes(36).reshape(9, 4)
    yield "glBindBuffer", gl.GL_ARRAY_BUFFER, buffer
    if buffer:
        yield "glBufferData", gl.GL_ARRAY_BUFFER, records.nbytes, records, gl.GL_STATIC_DRAW
        yield "glBufferSubData", dice.enum("ARRAY_BUFFER"), dice.size(0, 44, 1000), 12, dice.floats(3)
    pointers = [Offset(4 * start) if buffer else records.ravel()[start:].tobytes() for start in (0, 3, 4, 7)]
    yield "glVertexPointer", dice.choice((2, 3)), gl.GL_FLOAT, 44, pointers[0]
    yield "glColorPointer", 4, gl.GL_UNSIGNED_BYTE, 44, pointers[1]
    yield "glNormalPointer", gl.GL_FLOAT, 44, pointers[2]
    yield "glTexCoordPointer", 4, gl.GL_FLOAT, 44, pointers[3]
    # Read as GL_FIXED, the four bytes are a large number, which a colour is clamped from.
    yield "glVertexAttribPointer", 6, *dice.choice([(4, gl.GL_UNSIGNED_BYTE), (1, gl.GL_FIXED)]), 1, 44, pointers[1]
    names = [gl.GL_VERTEX_ARRAY, *dice.sample([gl.GL_COLOR_ARRAY, gl.GL_NORMAL_ARRAY, gl.GL_TEXTURE_COORD_ARRAY], 2)]
    yield from (("glEnableClientState", name) for name in names)
    yield "glEnableVertexAttribArray", 6
    indices, counts = np.array(dice.sample(range(9), 6), "u2"), np.array([3, 4, 6, 7], "i4")
    if not dice.leftovers:
        counts -= counts % MULTIPLES.get(mode, 1)
    if dice.chance(0.2):
        yield from [("glBegin", mode), *(("glArrayElement", int(index)) for index in indices), ("glEnd",)]
    else:
        yield dice.one(
            lambda: ("glDrawArrays", mode, dice.randint(0, 2), dice.choice(counts[1::2].tolist())),
            lambda: ("glDrawElements", mode, dice.choice(counts[::2].tolist()), gl.GL_UNSIGNED_SHORT, indices),
            lambda: ("glDrawRangeElements", mode, 0, 8, 6, gl.GL_UNSIGNED_SHORT, indices),
            lambda: ("glMultiDrawArrays", mode, np.array([0, 4], "i4"), counts, dice.choice((1, 2))),
        )
    yield from (("glDisableClientState", name) for name in names)
    yield "glDisableVertexAttribArray", 6
    # The current values of arrays that were drawn from are undefined.
    yield from set_current_values(dice)


@topic
def refused_draws(dice: Dice) -> Iterator[Call]:
    # No array is enabled: with one, a draw that fails makes Mesa lose the next colour.
    yield "glDrawArrays", dice.enum("POINTS"), 0, dice.size(0)
    yield "glDrawElements", gl.GL_LINES, dice.size(0), dice.enum("UNSIGNED_BYTE"), dice.bytes(4)


@topic
def buffers(dice: Dice) -> Iterator[Call]:
    yield "glBindBuffer", dice.enum("ARRAY_BUFFER"), dice.randint(0, 2)
    yield dice.one(
        lambda: ("glBufferData", dice.enum("ARRAY_BUFFER"), dice.size(0, 64), dice.bytes(), dice.enum("STREAM_READ")),
        lambda: ("glGetBufferSubData", gl.GL_ARRAY_BUFFER, dice.size(0, 8), dice.size(4, 60), Out("u1", (64,))),
        lambda: ("glGetBufferParameteriv", gl.GL_ARRAY_BUFFER, dice.enum("BUFFER_SIZE BUFFER_USAGE"), Out("i4", (1,))),
        lambda: ("glDeleteBuffers", dice.size(1), np.array([dice.randint(0, 2)], "u4")),
        lambda: ("glIsBuffer", dice.randint(0, 2)),
        lambda: ("glUnmapBuffer", dice.enum("ARRAY_BUFFER")),
        lambda: ("glSecondaryColorPointer", dice.size(3), dice.enum("FLOAT BYTE"), 8, None),
        lambda: ("glVertexAttribPointer", dice.size(3), dice.size(1, 4), dice.enum("SHORT"), 1, 8, None),
        lambda: (
            "glGetVertexAttribfv",
            3,
            dice.enum("VERTEX_ATTRIB_ARRAY_SIZE CURRENT_VERTEX_ATTRIB"),
            Out("f4", (4,)),
        ),
    )


@topic
def evaluators(dice: Dice) -> Iterator[Call]:
    count, kind = dice.randint(1, 2), dice.choice(("VERTEX_3", "COLOR_4", "NORMAL", "TEXTURE_COORD_2"))
    for name in ("VERTEX_3", kind):
        points = dice.floats(36, -0.9 if name == "VERTEX_3" else 0, 0.9)
        axes = (0, 1, 4, dice.size(2, 3), 0, 2, 12, 3)[: 4 * count]
        yield f"glMap{count}f", dice.enum(f"MAP{count}_{name}"), *axes, points
        yield "glEnable", dice.pick(f"MAP{count}_{name}")
    yield "glEnable", gl.GL_AUTO_NORMAL
    yield f"glMapGrid{count}f", *(dice.randint(3, 4), 0, 1, 3, 0, 2)[: 3 * count]
    # A filled mesh is left to the tests: Mesa's triangle strips show, flat or outlined, where quad strips are due.
    yield f"glEvalMesh{count}", dice.enum("POINT LINE"), *(0, 3, 0, 3)[: 2 * count]
    yield "glBegin", gl.GL_TRIANGLES
    yield from ((f"glEvalCoord{count}f", *dice.reals(count)) for _ in range(3))
    yield ("glEnd",)
    yield from set_current_values(dice)  # Evaluation should leave them alone, but Mesa's does not.
    yield "glGetMapfv", dice.enum(f"MAP{count}_{kind}"), dice.enum("COEFF ORDER DOMAIN"), Out("f4", (36,))


@topic
def shaders(dice: Dice) -> Iterator[Call]:
    common = "uniform vec4 shade; varying vec4 tint;\n"
    vertex = (gl.GL_VERTEX_SHADER, f"attribute vec4 extra; {common}{dice.choice(VERTEX_SHADERS)}")
    fragment = (gl.GL_FRAGMENT_SHADER, f"uniform vec4 shade;\n{dice.choice(FRAGMENT_SHADERS)}")
    stages = dice.choice([[vertex], [fragment], [vertex, fragment], [vertex, (fragment[0], common + _WITH_VARYING)]])
    if dice.chance(0.2):
        stages = [(gl.GL_FRAGMENT_SHADER, dice.choice(_NEWER_SHADERS))]
    yield ("glUseProgram", 0) if dice.chance(0.2) else ("use_new_program", *stages)
    yield "glUniform4f", Location("shade"), *dice.reals(4)
    yield dice.one(
        lambda: ("glUniform4fv", Location("shade"), dice.size(1, 1, 2), dice.floats(8)),
        lambda: ("glUniform1i", Location("shade"), 1),
        lambda: (
            dice.choice(("glEnable", "glDisable")),
            dice.pick("VERTEX_PROGRAM_TWO_SIDE VERTEX_PROGRAM_POINT_SIZE"),
        ),
    )
