"""A textured valley in fog, from whole arrays and GLU's cones: python valley.py [out.png]"""

import random
import sys

import numpy as np
from numpy.typing import NDArray

import immediate
from immediate.gl import *
from immediate.glu import *

HAZE, SKY = (0.93, 0.82, 0.72, 1), (0.35, 0.55, 0.85, 1)
# The ground's colour by height, from the shore to the snow.
HEIGHTS = [0, 0.15, 0.4, 2.2, 3.6, 4.6, 5.2]
COLORS = [(200, 180, 130), (190, 175, 120), (90, 150, 60), (60, 115, 55), (125, 110, 95), (140, 130, 125), (255,) * 3]


def height(x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
    from_river = x - 2.5 * np.sin(y / 5)
    land: NDArray[np.float64] = 5.5 * (1 - np.exp(-(from_river**2) / 70)) - 0.45
    for octave in range(1, 9):
        turn, scale = 2.4 * octave, 0.3 * 1.5**octave
        wave = np.sin(scale * (x * np.cos(turn) + y * np.sin(turn)) + octave)
        land += (0.25 + 0.1 * np.abs(from_river).clip(0, 9)) * wave * 0.3 / scale
    land += 6.5 * np.exp(-((y - 46) ** 2 + x**2) / 90)
    return land


def draw_sky() -> None:
    glBegin(GL_QUAD_STRIP)
    for y, color in ((-1, HAZE), (0.3, HAZE), (1, SKY)):
        glColor4fv(color)
        glVertex2f(-1, y)
        glVertex2f(1, y)
    glEnd()


def draw_land() -> None:
    x, y = np.meshgrid(np.linspace(-28, 28, 200), np.linspace(-8, 52, 200))
    z = height(x, y)
    slope_y, slope_x = np.gradient(z, y[:, 0], x[0])
    positions, normals = np.dstack([x, y, z]), np.dstack([-slope_x, -slope_y, np.ones_like(z)])
    ramp = [np.interp(np.linspace(0, 6, 256), HEIGHTS, channel) for channel in np.transpose(COLORS)]
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGB, 256, 0, GL_RGB, GL_UNSIGNED_BYTE, np.uint8(np.transpose(ramp)))
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_MIN_FILTER, GL_LINEAR)
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE)
    glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_OBJECT_LINEAR)
    glTexGenfv(GL_S, GL_OBJECT_PLANE, (0, 0, 1 / 6, 0))
    glEnable(GL_TEXTURE_GEN_S)
    glEnable(GL_TEXTURE_1D)
    glColor3f(1, 1, 1)
    for row in range(len(z) - 1):
        glBegin(GL_TRIANGLE_STRIP)
        glVertices(positions[row : row + 2].swapaxes(0, 1), normals=normals[row : row + 2].swapaxes(0, 1))
        glEnd()
    glDisable(GL_TEXTURE_1D)


def draw_trees() -> None:
    dice, quadric = random.Random(1), gluNewQuadric()
    x, y = np.array([(dice.uniform(-9, 9), dice.uniform(0, 34)) for _ in range(420)]).T
    for place in zip(x, y, height(x, y), strict=True):
        if 0.3 < place[2] < 2.4:
            glPushMatrix()
            glTranslatef(*place)
            glColor3f(0.1, dice.uniform(0.28, 0.42), 0.18)
            for radius in (0.26, 0.2, 0.14):
                gluCylinder(quadric, radius, 0, 0.45, 8, 1)
                glTranslatef(0, 0, 0.22)
            glPopMatrix()


def draw() -> None:
    draw_sky()
    glMatrixMode(GL_PROJECTION)
    gluPerspective(50, 4 / 3, 0.5, 80)
    glMatrixMode(GL_MODELVIEW)
    gluLookAt(-1, -6, 4.2, 0, 16, 2, 0, 0, 1)
    for capability in (GL_DEPTH_TEST, GL_FOG, GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL, GL_NORMALIZE):
        glEnable(capability)
    glLightfv(GL_LIGHT0, GL_POSITION, (-1, -0.3, 0.9, 0))
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (0.3, 0.32, 0.42, 1))
    glFogi(GL_FOG_MODE, GL_EXP2)
    glFogf(GL_FOG_DENSITY, 0.02)
    glFogfv(GL_FOG_COLOR, HAZE)
    draw_land()
    draw_trees()
    glEnable(GL_BLEND)
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
    glColor4f(0.2, 0.45, 0.75, 0.8)
    glNormal3f(0, 0, 1)
    glRectf(-28, -8, 28, 52)


if __name__ == "__main__":
    path = sys.argv[1] if len(sys.argv) > 1 else "valley.png"
    with immediate.headless(400, 300, samples=4) as canvas:
        draw()
        canvas.save(path)
    print(f"wrote {path}")
