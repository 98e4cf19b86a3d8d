"""Small scenes, each of something that drivers draw differently. They use only OpenGL 1, so Mesa's own can draw them.

Each multiplies onto the projection matrix, so that a caller can nudge or mirror the picture first.
"""

import math

import numpy as np

from immediate.gl import *

SIDE = 128
SCENES = {}


def scene(function):
    return SCENES.setdefault(function.__name__, function)


def in_pixels(*background):
    glClearColor(*background, 1)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glMatrixMode(GL_PROJECTION)
    glOrtho(0, SIDE, 0, SIDE, -1, 1)
    glMatrixMode(GL_MODELVIEW)


def in_space():
    glClearColor(0.1, 0.1, 0.2, 1)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glMatrixMode(GL_PROJECTION)
    glFrustum(-0.4, 0.4, -0.4, 0.4, 1, 40)
    glMatrixMode(GL_MODELVIEW)
    glTranslatef(0, 0, -4)
    glRotatef(-55, 1, 0.2, 0)
    glEnable(GL_DEPTH_TEST)


def draw(mode, vertices):
    glBegin(mode)
    for x, y in vertices:
        glVertex2f(x, y)
    glEnd()


def torus(bands, steps):
    for band in range(bands):
        glBegin(GL_QUAD_STRIP)
        for step in range(steps + 1):
            for edge in (band + 1, band):
                around, along = math.tau * edge / bands, math.tau * step / steps
                x, y, z = math.cos(along) * math.cos(around), math.sin(along) * math.cos(around), math.sin(around)
                glNormal3f(x, y, z)
                glVertex3f(math.cos(along) + 0.4 * x, math.sin(along) + 0.4 * y, 0.4 * z)
        glEnd()


def textured_square(texels, shrinking, growing, reach, repeats):
    glEnable(GL_TEXTURE_2D)
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, 1)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, shrinking)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, growing)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, len(texels), len(texels), 0, GL_RGB, GL_UNSIGNED_BYTE, texels.tobytes())
    glBegin(GL_QUADS)
    for s, t in ((-1, -1), (1, -1), (1, 1), (-1, 1)):
        glTexCoord2f(s * repeats, t * repeats)
        glVertex2f(s * reach, t * reach)
    glEnd()


def noise(side):
    return np.random.default_rng(1).integers(0, 256, (side, side, 3), np.uint8)


@scene
def shiny():
    in_space()
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glMaterialfv(GL_FRONT, GL_DIFFUSE, (0.9, 0.5, 0.2, 1))
    glMaterialfv(GL_FRONT, GL_SPECULAR, (1, 1, 1, 1))
    glMaterialf(GL_FRONT, GL_SHININESS, 40)
    torus(16, 32)


@scene
def wireframe():
    in_space()
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    glColor3f(0.4, 1, 0.6)
    torus(6, 12)


@scene
def chart():
    """Its grid lies between pixels, where a driver may take either side."""
    in_pixels(1, 1, 1)
    glColor3f(0.8, 0.8, 0.8)
    draw(GL_LINES, [end for at in range(8, SIDE, 16) for end in ((at, 8), (at, 120), (8, at), (120, at))])
    for width, color in enumerate(((0.8, 0, 0), (0, 0.5, 0), (0, 0, 0.8)), 1):
        glLineWidth(width)
        glColor3f(*color)
        draw(GL_LINE_STRIP, [(x, 32 * width + 14 * math.sin(x / 11 + width)) for x in range(8, 121, 4)])


@scene
def smooth_lines():
    in_pixels(0, 0, 0)
    glEnable(GL_BLEND)
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
    glEnable(GL_LINE_SMOOTH)
    turns = [math.tau * spoke / 17 for spoke in range(17)]
    draw(GL_LINES, [(64 + far * math.cos(turn), 64 + far * math.sin(turn)) for turn in turns for far in (14, 60)])


@scene
def dots():
    in_pixels(0, 0, 0.1)
    for x, y, size, shade in np.random.default_rng(2).random((150, 4)).tolist():
        glPointSize(1 + int(4 * size))
        glColor3f(1, shade, 1 - shade)
        draw(GL_POINTS, [(4 + 120 * x, 4 + 120 * y)])


@scene
def confetti():
    """Translucent triangles that leave no flat area."""
    in_pixels(0.5, 0.5, 0.5)
    glEnable(GL_BLEND)
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
    random = np.random.default_rng(3)
    for _ in range(900):
        glColor4f(*random.random(3).tolist(), 0.8)
        draw(GL_TRIANGLES, (random.uniform(0, SIDE, 2) + random.uniform(-12, 12, (3, 2))).tolist())


@scene
def floor():
    in_space()
    squares = np.indices((64, 64)) // 8
    texels = np.array([(230, 220, 200), (90, 40, 30)], np.uint8)[squares.sum(axis=0) % 2]
    textured_square(texels, GL_LINEAR_MIPMAP_LINEAR, GL_LINEAR, 9, 2)


@scene
def gravel():
    in_space()
    textured_square(noise(64), GL_LINEAR, GL_LINEAR, 9, 1.5)


@scene
def mosaic():
    glRotatef(20, 0, 0, 1)
    textured_square(noise(32), GL_NEAREST, GL_NEAREST, 1.5, 1)


@scene
def haze():
    in_space()
    glEnable(GL_FOG)
    glFogf(GL_FOG_DENSITY, 0.2)
    glFogfv(GL_FOG_COLOR, (0.7, 0.7, 0.8, 1))
    glBegin(GL_TRIANGLE_FAN)
    for x, y in ((-3, -2), (3, -2), (3, 8), (-3, 8)):
        glColor3f(x > 0, y > 0, 0.4)
        glVertex2f(x, y)
    glEnd()
