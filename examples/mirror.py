"""GLUT's shapes on a polished floor, with a stencilled reflection and shadows: python mirror.py [out.png]"""

import sys
from collections.abc import Callable

import numpy as np

import immediate
from immediate.gl import *
from immediate.glu import *
from immediate.glut import glutSolidIcosahedron, glutSolidSphere, glutSolidTorus

Vector = tuple[float, float, float]

LIGHT = (-0.7, 1.0, 0.5, 0)
# Slides each point along the light's rays until it lies on the floor, y = 0.
ONTO_FLOOR = [(1, 0, 0, 0), (-LIGHT[0] / LIGHT[1], 0, -LIGHT[2] / LIGHT[1], 0), (0, 0, 1, 0), (0, 0, 0, 1)]
SHAPES: list[tuple[Vector, Vector, Callable[[], None]]] = [
    ((-1.5, 0.6, 0.7), (0.85, 0.2, 0.16), lambda: glutSolidSphere(0.6, 48, 24)),
    ((-0.2, 1.15, -0.9), (0.95, 0.65, 0.15), lambda: glutSolidTorus(0.3, 0.85, 24, 48)),
    ((1.3, 0.86, 0.6), (0.16, 0.5, 0.85), glutSolidIcosahedron),
]


def draw_shapes() -> None:
    glLightfv(GL_LIGHT0, GL_POSITION, LIGHT)
    for place, color, shape in SHAPES:
        glPushMatrix()
        glTranslatef(*place)
        glRotatef(20, 0, 1, 0)
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, (*color, 1))
        shape()
        glPopMatrix()


def draw_floor() -> None:
    glPushMatrix()
    glRotatef(-90, 1, 0, 0)
    disk = gluNewQuadric()
    gluQuadricTexture(disk, GL_TRUE)
    gluDisk(disk, 0, 3, 96, 1)
    glPopMatrix()


def set_up() -> None:
    glClearColor(0.09, 0.1, 0.13, 1)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)
    glMatrixMode(GL_PROJECTION)
    gluPerspective(34, 4 / 3, 1, 30)
    glMatrixMode(GL_MODELVIEW)
    gluLookAt(0, 3.2, 7.8, 0, 0.15, 0, 0, 1, 0)
    glEnable(GL_LIGHT0)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (0.3, 0.3, 0.3, 1))
    glMaterialfv(GL_FRONT, GL_SPECULAR, (0.6, 0.6, 0.6, 1))
    glMaterialf(GL_FRONT, GL_SHININESS, 50)
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
    tiles = np.where((np.indices((256, 256)) // 32).sum(axis=0) % 2, 235, 120).astype(np.uint8)
    gluBuild2DMipmaps(GL_TEXTURE_2D, GL_LUMINANCE, 256, 256, GL_LUMINANCE, GL_UNSIGNED_BYTE, tiles)


def draw() -> None:
    glEnable(GL_STENCIL_TEST)  # Mark the floor, so that reflections and shadows stay on it.
    glStencilFunc(GL_ALWAYS, 1, 1)
    glStencilOp(GL_KEEP, GL_KEEP, GL_REPLACE)
    glColor3f(0.1, 0.1, 0.15)
    draw_floor()
    glStencilFunc(GL_EQUAL, 1, 1)

    glPushAttrib(GL_ENABLE_BIT)
    glEnable(GL_DEPTH_TEST)
    glEnable(GL_LIGHTING)
    glPushMatrix()
    glScalef(1, -1, 1)
    draw_shapes()
    glPopMatrix()
    glPopAttrib()

    glEnable(GL_BLEND)
    glEnable(GL_TEXTURE_2D)
    glColor4f(0.9, 0.93, 1, 0.55)
    draw_floor()
    glDisable(GL_TEXTURE_2D)

    glStencilOp(GL_KEEP, GL_KEEP, GL_ZERO)  # Each pixel is darkened once.
    glColor4f(0, 0, 0.05, 0.4)
    glPushMatrix()
    glMultMatrixf(ONTO_FLOOR)
    draw_shapes()
    glPopMatrix()

    glDisable(GL_STENCIL_TEST)
    glEnable(GL_DEPTH_TEST)
    glEnable(GL_LIGHTING)
    draw_shapes()


if __name__ == "__main__":
    path = sys.argv[1] if len(sys.argv) > 1 else "mirror.png"
    with immediate.headless(400, 300, samples=4) as canvas:
        set_up()
        draw()
        canvas.save(path)
    print(f"wrote {path}")
