"""First frames, in which the driver compiles every shader that they need. Each is drawn once, in a new process.

A scene takes the implementation's functions and constants, sets its state, and returns the function that draws.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any
from unittest import mock

if TYPE_CHECKING:
    from bench.measures import Bench

Frame = Callable[[], None]
PROGRAMS = 100

_VERTEX = """#version 120
varying vec3 normal;
void main() {
    normal = gl_NormalMatrix * gl_Normal * %d.0;
    gl_TexCoord[0] = gl_MultiTexCoord0;
    gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex;
}"""
_FRAGMENT = """#version 120
varying vec3 normal;
uniform vec4 tint;
void main() {
    gl_FragColor = vec4(tint.rgb * max(normalize(normal).z, 0.1) + gl_TexCoord[0].stp / %d.0, 1.0);
}"""


def _tile(gl: Any, number: int) -> None:
    gl.glLoadIdentity()
    gl.glTranslatef(number % 10 / 5 - 1, number // 10 % 10 / 5 - 1, 0)
    gl.glBegin(gl.GL_QUADS)
    for x, y in ((0, 0), (1, 0), (1, 1), (0, 1)):
        gl.glNormal3f(0.6 * x, 0, 1 - 0.2 * x)
        gl.glTexCoord2f(x, y)
        gl.glVertex2f(x / 6, y / 6)
    gl.glEnd()


def _switch(gl: Any, name: int, on: object) -> None:
    (gl.glEnable if on else gl.glDisable)(name)


def _lit_and_textured(gl: Any, kinds: list[str]) -> None:
    """Give each light its kind, and bind a texture."""
    gl.glEnable(gl.GL_LIGHTING)
    for number, kind in enumerate(kinds):
        light = gl.GL_LIGHT0 + number
        gl.glLightfv(light, gl.GL_DIFFUSE, (0.3, 0.05 * number, 0.2, 1))
        gl.glLightfv(light, gl.GL_POSITION, (0.1 * number, 0.2, 3, kind != "directional"))
        gl.glLightf(light, gl.GL_SPOT_CUTOFF, 60 if kind == "spot" else 180)
    gl.glBindTexture(gl.GL_TEXTURE_2D, gl.glGenTextures(1))
    gl.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MIN_FILTER, gl.GL_LINEAR)
    gl.glTexImage2D(
        gl.GL_TEXTURE_2D, 0, gl.GL_RGBA, 4, 4, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, bytes(range(128, 256, 2))
    )


def _subsets(gl: Any, kinds: list[str]) -> Frame:
    _lit_and_textured(gl, kinds)

    def frame() -> None:
        for number in range(32):
            for bit, name in enumerate([*range(gl.GL_LIGHT0, gl.GL_LIGHT0 + 4), gl.GL_TEXTURE_2D]):
                _switch(gl, name, number >> bit & 1)
            _tile(gl, number)

    return frame


def like_lights(gl: Any) -> Frame:
    """Each subset of four directional lights, with a texture and without"""
    return _subsets(gl, ["directional"] * 4)


def unlike_lights(gl: Any) -> Frame:
    """Each subset of a directional light, two positional ones and a spotlight, with a texture and without"""
    return _subsets(gl, ["directional", "positional", "spot", "positional"])


def texture_functions(gl: Any) -> Frame:
    """One to eight lights of all kinds, with no texture and with three texture functions"""
    _lit_and_textured(gl, ["directional", "positional", "spot", "positional"] * 2)

    def frame() -> None:
        for number in range(32):
            gl.glEnable(gl.GL_LIGHT0 + number // 4)
            _switch(gl, gl.GL_TEXTURE_2D, number % 4)
            function = (gl.GL_MODULATE, gl.GL_MODULATE, gl.GL_DECAL, gl.GL_ADD)[number % 4]
            gl.glTexEnvi(gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_MODE, function)
            _tile(gl, number)

    return frame


def switches(gl: Any) -> Frame:
    """Each subset of two lights, a texture, fog and colour material"""
    _lit_and_textured(gl, ["directional", "positional"])

    def frame() -> None:
        for number in range(32):
            for bit, name in enumerate((gl.GL_LIGHT0, gl.GL_LIGHT1, gl.GL_TEXTURE_2D, gl.GL_FOG, gl.GL_COLOR_MATERIAL)):
                _switch(gl, name, number >> bit & 1)
            _tile(gl, number)

    return frame


def programs(gl: Any, count: int = PROGRAMS) -> Frame:
    """Small GLSL 1.20 programs, each compiled, linked and drawn with"""

    def frame() -> None:
        for number in range(count):
            program = gl.glCreateProgram()
            for stage, source in ((gl.GL_VERTEX_SHADER, _VERTEX), (gl.GL_FRAGMENT_SHADER, _FRAGMENT)):
                shader = gl.glCreateShader(stage)
                gl.glShaderSource(shader, source % (number + 2))
                gl.glCompileShader(shader)
                gl.glAttachShader(program, shader)
                gl.glDeleteShader(shader)
            gl.glLinkProgram(program)
            gl.glUseProgram(program)
            gl.glUniform4f(gl.glGetUniformLocation(program, "tint"), 0.2, number / count, 0.5, 1)
            _tile(gl, number)

    return frame


COMBINATIONS = {scene.__name__: scene for scene in (like_lights, unlike_lights, texture_functions, switches)}
FIRST_FRAMES: dict[str, Callable[..., Frame]] = {**COMBINATIONS, "programs": programs}


def _least(bench: Bench, jobs: list[tuple[Any, ...]], rounds: int) -> list[list[float]]:
    """Return the least seconds and resident megabytes of each job: an implementation, a scene and its arguments."""
    figures: list[list[tuple[float, float]]] = [[] for _ in jobs]
    with mock.patch.dict(os.environ, MESA_SHADER_CACHE_DISABLE="true"):
        for _ in range(rounds):
            for (implementation, *scene), found in zip(jobs, figures, strict=True):
                with bench.start(implementation) as process:
                    found.append((process.ask("uncached_frame", *scene), process.ask("megabytes")["now"]))
    return [[min(column) for column in zip(*found, strict=True)] for found in figures]


def ratios(bench: Bench, peer: str) -> Iterator[tuple[str, float, float, float]]:
    """Yield a measure, our figure, the figure that it is compared with, and their ratio. Only Linux tells of memory."""
    for name, scene in COMBINATIONS.items():
        (ours, _), (theirs, _) = _least(bench, [("immediate", name), (peer, name)], min(bench.rounds, 5))
        yield f"{scene.__doc__}: seconds", ours, theirs, ours / theirs
    jobs = [(name, "programs", PROGRAMS * times) for name, times in (("immediate", 1), (peer, 1), ("immediate", 10))]
    few, old, many = _least(bench, jobs, 1)
    yield f"{PROGRAMS} shader programs: seconds", few[0], old[0], few[0] / old[0]
    yield f"{PROGRAMS} shader programs: resident megabytes", few[1], old[1], few[1] / old[1]
    yield f"{10 * PROGRAMS:,} shader programs, beside our own {PROGRAMS}: seconds", many[0], few[0], many[0] / few[0]
