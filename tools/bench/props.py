"""What the benchmark's scenes are made with.

They are written as old programs are. The worker replaces the `gl` names in each module with those of the
implementation that it times, and `size` multiplies the number of things in a scene.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from bench.contexts import SIDE
from immediate.gl import *

Frame = Callable[[], None]
SCENES: dict[str, Callable[[int], Frame]] = {}
EXTRAS: dict[str, Callable[[int], Frame]] = {}

# Each side of a box: its normal, and its corners.
BOX = [
    (tuple(np.roll((sign, 0.0, 0.0), axis).tolist()), [tuple(np.roll(corner, axis).tolist()) for corner in corners])
    for axis in range(3)
    for sign in (1.0, -1.0)
    for corners in [[(sign / 2, sign * u, v) for u, v in ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5))]]
]


def scene(function: Callable[[int], Frame]) -> Callable[[int], Frame]:
    return SCENES.setdefault(function.__name__, function)


def rows(count: int, *ranges: tuple[float, float]) -> list[Any]:
    """Return tuples of seeded random numbers, one in each range."""
    low, high = np.transpose(ranges)
    return list(map(tuple, np.random.default_rng(7).uniform(low, high, (count, len(ranges))).tolist()))


def on_screen(count: int, *more: tuple[float, float]) -> list[Any]:
    return rows(count, (0, SIDE), (0, SIDE), *more)


def in_pixels() -> None:
    glMatrixMode(GL_PROJECTION)
    glOrtho(0, SIDE, 0, SIDE, -1, 1)
    glMatrixMode(GL_MODELVIEW)


def in_space(reach: float, lit: bool = True) -> None:
    """Look down on a square that stretches `reach` from the origin."""
    glMatrixMode(GL_PROJECTION)
    glFrustum(-0.4, 0.4, -0.4, 0.4, 1, 10 * reach)
    glMatrixMode(GL_MODELVIEW)
    glTranslatef(0, 0, -3.5 * reach)
    glRotatef(-40, 1, 0, 0)
    glEnable(GL_DEPTH_TEST)
    if lit:
        glEnable(GL_LIGHTING)
        glEnable(GL_LIGHT0)


def new_texture(seed: int) -> int:
    name = int(glGenTextures(1))
    glBindTexture(GL_TEXTURE_2D, name)
    texels = np.random.default_rng(seed).integers(100, 256, (4, 4, 4), np.uint8)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels.tobytes())
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR)
    return name


def box() -> None:
    glBegin(GL_QUADS)
    for normal, corners in BOX:
        glNormal3fv(normal)
        for corner in corners:
            glVertex3fv(corner)
    glEnd()


def ring_strips(bands: int, steps: int) -> list[list[tuple[float, ...]]]:
    """Return a torus as strips of points, each a position and then a normal."""

    def point(band: int, step: int) -> tuple[float, ...]:
        around, along = math.tau * band / bands, math.tau * step / steps
        normal = (math.cos(along) * math.cos(around), math.sin(along) * math.cos(around), math.sin(around))
        return (math.cos(along) + 0.3 * normal[0], math.sin(along) + 0.3 * normal[1], 0.3 * normal[2], *normal)

    return [[point(band + edge, step) for step in range(steps + 1) for edge in (1, 0)] for band in range(bands)]


def draw_strips(strips: list[list[tuple[float, ...]]]) -> None:
    for strip in strips:
        glBegin(GL_TRIANGLE_STRIP)
        for x, y, z, nx, ny, nz in strip:
            glNormal3f(nx, ny, nz)
            glVertex3f(x, y, z)
        glEnd()


def listed(draw: Frame) -> int:
    name = glGenLists(1)
    glNewList(name, GL_COMPILE)
    draw()
    glEndList()
    return name


def extra(function: Callable[[int], Frame]) -> Callable[[int], Frame]:
    """A scene for a measure of its own."""
    return EXTRAS.setdefault(function.__name__, function)


def new_buffer(target: int, data: Any) -> int:
    name = int(glGenBuffers(1))
    glBindBuffer(target, name)
    glBufferData(target, data.nbytes, data, GL_STATIC_DRAW)
    return name


def new_program(vertex: str, fragment: str) -> int:
    name = glCreateProgram()
    for stage, source in ((GL_VERTEX_SHADER, vertex), (GL_FRAGMENT_SHADER, fragment)):
        shader = glCreateShader(stage)
        glShaderSource(shader, source)
        glCompileShader(shader)
        glAttachShader(name, shader)
        glDeleteShader(shader)
    glLinkProgram(name)
    glUseProgram(name)
    return name


def picture(x: float, y: float, width: float, height: float) -> None:
    """Draw the whole of the bound texture."""
    glBegin(GL_TRIANGLE_STRIP)
    for s, t in ((0, 0), (1, 0), (0, 1), (1, 1)):
        glTexCoord2f(s, t)
        glVertex2f(x + s * width, y + t * height)
    glEnd()
