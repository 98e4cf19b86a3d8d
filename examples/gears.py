"""A lit gear train in display lists: python gears.py opens a window, and python gears.py out.png writes a picture."""

import itertools
import math
import sys
from typing import NamedTuple

import immediate
from immediate.gl import *
from immediate.glu import gluLookAt, gluPerspective

TOOTH = 0.2  # A gear's diameter divided by its teeth. Gears mesh when they share it.
THICKNESS = 0.55


class Gear(NamedTuple):
    teeth: int
    direction: float  # Degrees from the gear that drives it.
    color: tuple[float, float, float, float]

    @property
    def radius(self) -> float:
        return self.teeth * TOOTH / 2


TRAIN = [
    Gear(30, 0, (0.85, 0.55, 0.12, 1)),
    Gear(13, 28, (0.8, 0.2, 0.16, 1)),
    Gear(22, -42, (0.16, 0.5, 0.8, 1)),
    Gear(11, 48, (0.25, 0.68, 0.36, 1)),
]


def outline(gear: Gear) -> list[tuple[float, float]]:
    """Return the rim as angles and radii, counter-clockwise, with a tooth at angle 0."""
    root, tip = gear.radius - 1.2 * TOOTH, gear.radius + TOOTH
    profile = [(-0.32, root), (-0.22, gear.radius), (-0.1, tip), (0.1, tip), (0.22, gear.radius), (0.32, root)]
    rim = [
        (math.tau * (tooth + along) / gear.teeth, radius) for tooth in range(gear.teeth) for along, radius in profile
    ]
    return [*rim, rim[0]]


def at(angle: float, radius: float, z: float) -> tuple[float, float, float]:
    return radius * math.cos(angle), radius * math.sin(angle), z


def compile_gear(gear: Gear) -> int:
    rim, bore, front = outline(gear), 0.3 * gear.radius, THICKNESS / 2
    name = glGenLists(1)
    glNewList(name, GL_COMPILE)
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, gear.color)
    for z, points in ((front, rim), (-front, rim[::-1])):
        glNormal3f(0, 0, z / front)
        glBegin(GL_QUAD_STRIP)
        for angle, radius in points:
            glVertex3fv(at(angle, bore, z))
            glVertex3fv(at(angle, radius, z))
        glEnd()
    glBegin(GL_QUADS)
    for start, end in itertools.pairwise(rim):
        (x0, y0, _), (x1, y1, _) = at(*start, 0), at(*end, 0)
        glNormal3f(y1 - y0, x0 - x1, 0)
        for corner in ((x0, y0, front), (x0, y0, -front), (x1, y1, -front), (x1, y1, front)):
            glVertex3fv(corner)
    glEnd()
    glBegin(GL_QUAD_STRIP)
    for angle, _ in rim:
        glNormal3fv(at(angle, -1, 0))
        glVertex3fv(at(angle, bore, -front))
        glVertex3fv(at(angle, bore, front))
    glEnd()
    glEndList()
    return name


def set_up() -> list[int]:
    glClearColor(0.09, 0.1, 0.13, 1)
    for capability in (GL_DEPTH_TEST, GL_CULL_FACE, GL_NORMALIZE, GL_LIGHTING, GL_LIGHT0, GL_LIGHT1):
        glEnable(capability)
    glLightfv(GL_LIGHT0, GL_POSITION, (-3, 6, -2, 1))
    glLightfv(GL_LIGHT1, GL_POSITION, (1, -1, 0.3, 0))
    glLightfv(GL_LIGHT1, GL_DIFFUSE, (0.35, 0.35, 0.45, 1))
    glMaterialfv(GL_FRONT, GL_SPECULAR, (0.35, 0.35, 0.35, 1))
    glMaterialf(GL_FRONT, GL_SHININESS, 40)
    return [compile_gear(gear) for gear in TRAIN]


def draw(lists: list[int], size: tuple[int, int], seconds: float) -> None:
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glMatrixMode(GL_PROJECTION)
    glLoadIdentity()
    gluPerspective(30, size[0] / size[1], 1, 50)
    glMatrixMode(GL_MODELVIEW)
    glLoadIdentity()
    gluLookAt(-1.5, -6.5, 13.5, 3, -0.55, 0, 0, 1, 0)
    turn, driver = 20 * seconds, None
    for gear, name in zip(TRAIN, lists, strict=True):
        if driver:
            glTranslatef(*at(math.radians(gear.direction), driver.radius + gear.radius, 0))
            # Where the driver shows a tooth, this gear shows a gap.
            turn = gear.direction + 180 + (180 - (turn - gear.direction) * driver.teeth) / gear.teeth
        glPushMatrix()
        glRotatef(turn, 0, 0, 1)
        glCallList(name)
        glPopMatrix()
        driver = gear


def save(path: str) -> None:
    with immediate.headless(800, 420, samples=4) as canvas:
        draw(set_up(), canvas.size, 0)
        canvas.save(path)
        print(f"wrote {path}, drawn by {canvas.renderer}")


def show() -> None:
    with immediate.window(800, 420, "gears (Esc closes)", samples=4) as window:
        lists = set_up()
        for _ in window:
            if any(event.name == "escape" for event in window.events):
                break
            draw(lists, window.size, window.time)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        save(sys.argv[1])
    else:
        show()
