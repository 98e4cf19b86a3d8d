"""The scenes that lean on buffer objects, shaders, changes of state, picking and pixels."""

from __future__ import annotations

import ctypes
import itertools
from typing import Any

import numpy as np

from bench.contexts import SIDE
from bench.props import (
    Frame,
    box,
    in_pixels,
    in_space,
    listed,
    new_buffer,
    new_program,
    new_texture,
    on_screen,
    picture,
    ring_strips,
    rows,
    scene,
)
from immediate.gl import *


def ring_mesh(bands: int, steps: int) -> tuple[Any, Any]:
    """Return a torus as rows of a normal and a position, and the indices of its triangles."""
    points = np.array(ring_strips(bands, steps), np.float32)[:, 1::2].reshape(-1, 6)
    here = (np.arange(bands)[:, None] * (steps + 1) + np.arange(steps)).ravel()
    beyond = (here + steps + 1) % len(points)
    corners = np.column_stack([beyond, here, beyond + 1, beyond + 1, here, here + 1])
    return np.ascontiguousarray(points[:, [3, 4, 5, 0, 1, 2]]), corners.ravel().astype(np.uint32)


def point_at_mesh() -> None:
    glNormalPointer(GL_FLOAT, 24, None)
    glVertexPointer(3, GL_FLOAT, 24, ctypes.c_void_p(12))


@scene
def sculpting(size: int) -> Frame:
    """A mesh of 40,000 triangles in buffer objects, with 20 vertices edited in each frame"""
    in_space(1.1)
    points, indices = ring_mesh(100 * size, 200)
    new_buffer(GL_ARRAY_BUFFER, points)
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, indices)
    glInterleavedArrays(GL_N3F_V3F, 0, None)
    edits = [(24 * number, points[number] * np.float32(1.05)) for number in range(0, 20_000, 1000)]

    def frame() -> None:
        for start, point in edits:
            glBufferSubData(GL_ARRAY_BUFFER, start, 24, point)
        glDrawElements(GL_TRIANGLES, len(indices), GL_UNSIGNED_INT, None)

    return frame


@scene
def furniture(size: int) -> Frame:
    """300 meshes of 200 triangles, each in buffer objects of its own"""
    in_space(15)
    points, indices = ring_mesh(5, 20)
    places = rows(300 * size, (-15, 15), (-15, 15))
    things = [(new_buffer(GL_ARRAY_BUFFER, points), new_buffer(GL_ELEMENT_ARRAY_BUFFER, indices), *at) for at in places]
    glEnableClientState(GL_VERTEX_ARRAY)
    glEnableClientState(GL_NORMAL_ARRAY)

    def frame() -> None:
        for vertices, elements, x, y in things:
            glBindBuffer(GL_ARRAY_BUFFER, vertices)
            glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, elements)
            point_at_mesh()
            glPushMatrix()
            glTranslatef(x, y, 0)
            glDrawElements(GL_TRIANGLES, len(indices), GL_UNSIGNED_INT, None)
            glPopMatrix()

    return frame


@scene
def shaded(size: int) -> Frame:
    """500 draws of a vertex array object under a shader, each with its own uniforms"""
    program = new_program(
        "uniform vec2 place; void main() { gl_Position = vec4(0.03 * gl_Vertex.xy + place, 0, 1); }",
        "uniform vec4 paint; void main() { gl_FragColor = paint; }",
    )
    place, paint = glGetUniformLocation(program, "place"), glGetUniformLocation(program, "paint")
    points, indices = ring_mesh(3, 8)
    glBindVertexArray(glGenVertexArrays(1))
    new_buffer(GL_ARRAY_BUFFER, points)
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, indices)
    glInterleavedArrays(GL_N3F_V3F, 0, None)
    things = rows(500 * size, (-1, 1), (-1, 1), (0, 1))

    def frame() -> None:
        for x, y, shade in things:
            glUniform2f(place, x, y)
            glUniform4f(paint, shade, 0.7, 1 - shade, 1)
            glDrawElements(GL_TRIANGLES, len(indices), GL_UNSIGNED_INT, None)

    return frame


@scene
def charts(size: int) -> Frame:
    """100 charts, each with its own viewport, clear and projection, and a dashed grid"""
    glEnable(GL_SCISSOR_TEST)
    glLineStipple(2, 0x5555)
    heights = rows(100 * size, *[(0.2, 1)] * 8)

    def frame() -> None:
        for number, bars in enumerate(heights):
            area = (number % 10 * 50, number // 10 % 10 * 50, 48, 48)
            glViewport(*area)
            glScissor(*area)
            glClearColor(0.1, 0.1, bars[0] / 3, 1)
            glClear(GL_COLOR_BUFFER_BIT)
            glMatrixMode(GL_PROJECTION)
            glLoadIdentity()
            glOrtho(0, 48, 0, max(bars), -1, 1)
            glMatrixMode(GL_MODELVIEW)
            for x, height in enumerate(bars):
                glRectf(6 * x, 0, 6 * x + 4, height)
            glEnable(GL_LINE_STIPPLE)
            glBegin(GL_LINES)
            for line in (4.5, 22.5, 40.5):
                glVertex2f(line, 0)
                glVertex2f(line, max(bars))
            glEnd()
            glDisable(GL_LINE_STIPPLE)

    return frame


@scene
def picking(size: int) -> Frame:
    """400 boxes, drawn once for selection and once for the picture"""
    in_space(12)
    model, places = listed(box), rows(400 * size, (-12, 12), (-12, 12))

    def frame() -> None:
        glSelectBuffer(8 * len(places))
        for mode in (GL_SELECT, GL_RENDER):
            glRenderMode(mode)
            for name, (x, y) in enumerate(places):
                glPushName(name)
                glPushMatrix()
                glTranslatef(x, y, 0)
                glCallList(model)
                glPopMatrix()
                glPopName()

    return frame


@scene
def captions(size: int) -> Frame:
    """100 captions, each a texture that is made, drawn and deleted"""
    in_pixels()
    glEnable(GL_TEXTURE_2D)
    images = itertools.cycle(np.random.default_rng(5).integers(0, 256, (4, 16, 64, 4), np.uint8))
    things = [(int(x), int(y), next(images).tobytes()) for x, y in on_screen(100 * size)]

    def frame() -> None:
        for x, y, image in things:
            name = glGenTextures(1)
            glBindTexture(GL_TEXTURE_2D, name)
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
            glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 64, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, image)
            picture(x, y, 64, 16)
            glDeleteTextures(1, [name])

    return frame


@scene
def camera(size: int) -> Frame:
    """A picture of 640 x 480 that is loaded, drawn and read back"""
    in_pixels()
    new_texture(0)
    glEnable(GL_TEXTURE_2D)
    image = np.random.default_rng(2).integers(0, 256, (15, 20, 3), np.uint8).repeat(32, 0).repeat(32, 1)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 640, 480, 0, GL_BGR, GL_UNSIGNED_BYTE, None)

    def frame() -> None:
        for _ in range(size):
            glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 640, 480, GL_BGR, GL_UNSIGNED_BYTE, image)
            picture(0, 0, SIDE, SIDE)
            glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE)

    return frame
