"""The same eight vertices in each of glBegin's ten modes: python ten_modes.py [out.png]"""

import colorsys
import math
import sys

import immediate
from immediate.gl import *
from immediate.glu import gluOrtho2D

RING = [(math.cos(math.tau * i / 8), math.sin(math.tau * i / 8)) for i in range(8)]
ZIGZAG = [(i // 2 * 0.6 - 0.9 + i % 2 * 0.15, 0.7 - i % 2 * 1.4) for i in range(8)]
CELLS = [
    (GL_POINTS, RING),
    (GL_LINES, RING),
    (GL_LINE_STRIP, RING),
    (GL_LINE_LOOP, RING),
    (GL_TRIANGLES, RING),  # Eight vertices make two triangles. The last two are dropped.
    (GL_TRIANGLE_STRIP, ZIGZAG),
    (GL_TRIANGLE_FAN, RING),
    (GL_QUADS, RING),
    (GL_QUAD_STRIP, ZIGZAG),
    (GL_POLYGON, RING),
]


def draw() -> None:
    glClearColor(0.09, 0.1, 0.13, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    gluOrtho2D(0, 5, 2, 0)
    glShadeModel(GL_FLAT)  # One colour for each primitive shows where it ends.
    glPointSize(7)
    glLineWidth(3)
    for cell, (mode, vertices) in enumerate(CELLS):
        glPushMatrix()
        glTranslatef(cell % 5 + 0.5, cell // 5 + 0.5, 0)
        glScalef(0.38, -0.38, 1)
        glBegin(mode)
        for number, vertex in enumerate(vertices):
            glColor3fv(colorsys.hsv_to_rgb(number / 8, 0.65, 0.95))
            glVertex2fv(vertex)
        glEnd()
        glPopMatrix()


if __name__ == "__main__":
    path = sys.argv[1] if len(sys.argv) > 1 else "ten_modes.png"
    with immediate.headless(800, 320, samples=4) as canvas:
        draw()
        canvas.save(path)
    print(f"wrote {path}")
