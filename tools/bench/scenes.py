"""The scenes that draw with glBegin and display lists. Each sets its state, and returns what draws one frame."""

from __future__ import annotations

import itertools
import math

import numpy as np

import immediate
from bench.contexts import SIDE
from bench.props import (
    BOX,
    Frame,
    box,
    draw_strips,
    extra,
    in_pixels,
    in_space,
    listed,
    new_texture,
    on_screen,
    ring_strips,
    rows,
    scene,
)
from immediate.gl import *


@scene
def voxels(size: int) -> Frame:
    """1,000 lit boxes from tuples, each with its own matrix"""
    in_space(20)
    glEnable(GL_COLOR_MATERIAL)
    boxes = rows(1000 * size, (-20, 20), (-20, 20), (0, 3), (0.2, 1))

    def frame() -> None:
        for x, y, z, shade in boxes:
            glColor3f(shade, 0.6, 1 - shade)
            glPushMatrix()
            glTranslatef(x, y, z)
            box()
            glPopMatrix()

    return frame


@scene
def sprites(size: int) -> Frame:
    """2,000 turned and blended sprites, with another texture every 10"""
    in_pixels()
    textures = [new_texture(seed) for seed in range(4)]
    glEnable(GL_TEXTURE_2D)
    glEnable(GL_BLEND)
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
    things = [(textures[n // 10 % 4], *row) for n, row in enumerate(on_screen(2000 * size, (0, 360)))]
    corners = ((0, 0, -6, -4), (1, 0, 6, -4), (1, 1, 6, 4), (0, 1, -6, 4))

    def frame() -> None:
        for texture, x, y, turn in things:
            glBindTexture(GL_TEXTURE_2D, texture)
            glLoadIdentity()
            glTranslatef(x, y, 0)
            glRotatef(turn, 0, 0, 1)
            glBegin(GL_QUADS)
            for s, t, right, up in corners:
                glTexCoord2f(s, t)
                glVertex2f(right, up)
            glEnd()

    return frame


@scene
def particles(size: int) -> Frame:
    """20,000 coloured points"""
    in_pixels()
    points = on_screen(20_000 * size, (0.5, 1), (0, 1), (0, 0.5))

    def frame() -> None:
        glBegin(GL_POINTS)
        for x, y, r, g, b in points:
            glColor3f(r, g, b)
            glVertex2f(x, y)
        glEnd()

    return frame


@scene
def surface(size: int) -> Frame:
    """A lit torus of 20,000 vertices"""
    in_space(1.1)
    strips = ring_strips(80 * size, 124)
    return lambda: draw_strips(strips)


@scene
def outlines(size: int) -> Frame:
    """1,200 hexagons, each filled and then outlined"""
    in_pixels()
    hexagon = [(6.5 * math.sin(n * math.tau / 6), 6.5 * math.cos(n * math.tau / 6)) for n in range(6)]
    places = on_screen(1200 * size, (0, 1))

    def trace(mode: int, x: float, y: float) -> None:
        glBegin(mode)
        for right, up in hexagon:
            glVertex2f(x + right, y + up)
        glEnd()

    def frame() -> None:
        for x, y, shade in places:
            glColor3f(shade, 0.5, 0.3)
            trace(GL_TRIANGLE_FAN, x, y)
            glColor3f(1.0, 1.0, shade)
            trace(GL_LINE_LOOP, x, y)

    return frame


def scattered_calls(model: int, count: int, reach: float) -> Frame:
    in_space(reach)
    places = rows(count, (-reach, reach), (-reach, reach), (0, 180), (0, 1))
    things = [(x, y, turn, [shade, 1 - shade, 0.5, 1.0]) for x, y, turn, shade in places]

    def frame() -> None:
        for x, y, turn, color in things:
            glMaterialfv(GL_FRONT_AND_BACK, GL_AMBIENT_AND_DIFFUSE, color)
            glPushMatrix()
            glTranslatef(x, y, 0.0)
            glRotatef(turn, 1.0, 1.0, 0.0)
            glCallList(model)
            glPopMatrix()

    return frame


@scene
def lists(size: int) -> Frame:
    """2,000 calls of a list of 24 vertices, each with a material"""
    return scattered_calls(listed(box), 2000 * size, 25)


@scene
def models(size: int) -> Frame:
    """300 calls of a list of 400 vertices, each with a material"""
    return scattered_calls(listed(lambda: draw_strips(ring_strips(10, 19))), 300 * size, 15)


@scene
def terrain(size: int) -> Frame:
    """A landscape of 12,000 vertices from rows of numpy arrays"""
    in_space(1, lit=False)
    x, y = np.meshgrid(np.linspace(-1, 1, 100), np.linspace(-1, 1, 60 * size + 1))
    height = 0.1 * np.sin(5 * x) * np.cos(7 * y)
    positions, colors = np.dstack([x, y, height]).astype(np.float32), np.dstack([0.5 + 4 * height, x * x, y * y])

    def frame() -> None:
        for row in range(len(positions) - 1):
            glBegin(GL_TRIANGLE_STRIP)
            for column in range(100):
                for edge in (row, row + 1):
                    glColor3dv(colors[edge, column])
                    glVertex3fv(positions[edge, column])
            glEnd()

    return frame


@scene
def joints(size: int) -> Frame:
    """3,000 triangles, each placed by glMultMatrixf"""
    in_pixels()
    turns = [(math.cos(turn), math.sin(turn), x, y) for x, y, turn in on_screen(3000 * size, (0, math.tau))]
    matrices = [np.array([[c, s, 0, 0], [-s, c, 0, 0], [0, 0, 1, 0], [x, y, 0, 1]], np.float32) for c, s, x, y in turns]

    def frame() -> None:
        for number, matrix in enumerate(matrices):
            glPushMatrix()
            glMultMatrixf(matrix)
            glColor3ub(number & 255, 200, 90)
            glBegin(GL_TRIANGLES)
            glVertex2i(6, 0)
            glVertex2i(-4, 3)
            glVertex2i(-4, -3)
            glEnd()
            glPopMatrix()

    return frame


@scene
def panels(size: int) -> Frame:
    """600 widgets, which each set blending, texturing and filters"""
    in_pixels()
    icons = [new_texture(seed) for seed in range(6)]
    widgets = [(icons[n % 6], round(x), round(y)) for n, (x, y) in enumerate(on_screen(600 * size))]

    def frame() -> None:
        for icon, x, y in widgets:
            glEnable(GL_BLEND)
            glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
            glColor4f(0.2, 0.3, 0.6, 0.7)
            glRectf(x, y, x + 24, y + 12)
            glDisable(GL_BLEND)
            glEnable(GL_TEXTURE_2D)
            glBindTexture(GL_TEXTURE_2D, icon)
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST)
            glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE)
            glBegin(GL_QUADS)
            for s, t in ((0, 0), (1, 0), (1, 1), (0, 1)):
                glTexCoord2f(s, t)
                glVertex2f(x + 2 + 8 * s, y + 2 + 8 * t)
            glEnd()
            glDisable(GL_TEXTURE_2D)

    return frame


@scene
def stars(size: int) -> Frame:
    """2,000 points, each with its own glPointSize"""
    in_pixels()
    sky = on_screen(2000 * size, (1, 4))

    def frame() -> None:
        for x, y, width in sky:
            glPointSize(width)
            glBegin(GL_POINTS)
            glVertex2f(x, y)
            glEnd()

    return frame


@scene
def wires(size: int) -> Frame:
    """100 curves of 100 vertices, 1 to 3 pixels wide"""
    in_pixels()
    waves = rows(100 * size, (20, SIDE - 20), (0, 6))
    curves = [[(5.1 * step, y + 15 * math.sin(step / 9 + phase)) for step in range(100)] for y, phase in waves]

    def frame() -> None:
        for number, curve in enumerate(curves):
            glLineWidth(1 + number % 3)
            glBegin(GL_LINE_STRIP)
            for x, y in curve:
                glVertex2f(x, y)
            glEnd()

    return frame


@scene
def labels(size: int) -> Frame:
    """200 words in a bitmap font of display lists, each inside glPushAttrib"""
    in_pixels()
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1)
    font = glGenLists(26)
    for letter, bits in enumerate(np.random.default_rng(3).integers(0, 256, (26, 10), np.uint8)):
        glNewList(font + letter, GL_COMPILE)
        glBitmap(8, 10, 0, 0, 9, 0, bits.tobytes())
        glEndList()
    words = [(int(x), int(y), bytes(range(int(at), int(at) + 8))) for x, y, at in on_screen(200 * size, (0, 18))]

    def frame() -> None:
        for x, y, word in words:
            glPushAttrib(GL_LIST_BIT | GL_CURRENT_BIT)
            glColor3f(1, y / SIDE, 0.5)
            glRasterPos2f(x + 0.25, y + 0.25)
            glListBase(font)
            glCallLists(word)
            glPopAttrib()

    return frame


@scene
def arrays(size: int) -> Frame:
    """1,000 boxes, each by glDrawArrays from the program's memory"""
    in_space(20)
    positions = np.array([corner for _, corners in BOX for corner in corners], np.float32)
    normals = np.array([normal for normal, corners in BOX for _ in corners], np.float32)
    glEnableClientState(GL_VERTEX_ARRAY)
    glEnableClientState(GL_NORMAL_ARRAY)
    places = rows(1000 * size, (-20, 20), (-20, 20))

    def frame() -> None:
        glVertexPointer(3, GL_FLOAT, 0, positions)
        glNormalPointer(GL_FLOAT, 0, normals)
        for x, y in places:
            glPushMatrix()
            glTranslatef(x, y, 0)
            glDrawArrays(GL_QUADS, 0, 24)
            glPopMatrix()

    return frame


@extra
def bulk(size: int) -> Frame:
    """A million vertices with colours, normals and texture coordinates, by glVertices"""
    in_space(1)
    new_texture(0)
    glEnable(GL_TEXTURE_2D)
    glEnable(GL_COLOR_MATERIAL)
    random = np.random.default_rng(1)
    positions, colors, normals, texcoords = (random.random((1_000_000 * size, n), np.float32) for n in (3, 4, 3, 2))
    positions *= 0.002

    def frame() -> None:
        glBegin(GL_TRIANGLE_STRIP)
        glVertices(positions, colors=colors, normals=normals, texcoords=texcoords)
        glEnd()

    return frame


@extra
def cached_voxels(size: int) -> Frame:
    return immediate.cached(voxels(size))


@extra
def cached_surface(size: int) -> Frame:
    return immediate.cached(surface(size))


@extra
def flood(size: int) -> Frame:
    """`size` million coloured vertices in one glBegin"""

    def frame() -> None:
        glBegin(GL_TRIANGLES)
        for number in range(1_000_000 * size):
            glColor3f(number & 1, 0.5, 1.0)
            triangle, corner = divmod(number, 3)
            glVertex2f((triangle % 999 + 2 * (corner == 1)) / 500 - 1, (triangle % 997 + corner) / 500 - 1)
        glEnd()

    return frame


@extra
def changing(size: int) -> Frame:
    """A frame whose camera, light, scissor and line width never repeat"""
    in_space(2)
    glEnable(GL_SCISSOR_TEST)
    model, ticks = listed(lambda: draw_strips(ring_strips(6, 12))), itertools.count()

    def frame() -> None:
        tick = next(ticks)
        glMatrixMode(GL_PROJECTION)
        glRotatef(0.37, 0, 0, 1)
        glMatrixMode(GL_MODELVIEW)
        glLightfv(GL_LIGHT0, GL_POSITION, (math.sin(tick), 1, 1, 0))
        glScissor(200 + tick % 61, 200 + tick % 59, 64, 64)
        glLineWidth(1 + tick / 1e5)
        glCallList(model)
        box()

    return frame
