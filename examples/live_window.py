"""A cube to play with: drag to turn it, scroll to zoom, W for wireframe, Esc to leave."""

import itertools

import immediate
from immediate.gl import *
from immediate.glu import gluPerspective

CORNERS = list(itertools.product((-1, 1), repeat=3))
FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def cube() -> None:
    glBegin(GL_QUADS)
    for face in FACES:
        for corner in face:
            glColor3fv([0.55 + 0.4 * value for value in CORNERS[corner]])
            glVertex3fv(CORNERS[corner])
    glEnd()


def main() -> None:
    yaw, pitch, distance, wireframe = 30.0, 25.0, 6.0, False
    with immediate.window(640, 480, "drag, scroll, W, Esc") as window:
        glEnable(GL_DEPTH_TEST)
        glClearColor(0.09, 0.1, 0.13, 1)
        x, y = window.mouse
        for _ in window:
            for event in window.events:
                if event.kind == "key_down" and event.name == "escape":
                    window.should_close = True
                elif event.kind == "key_down" and event.name == "w":
                    wireframe = not wireframe
                elif event.kind == "scroll":
                    distance = min(max(distance * 0.9**event.y, 3), 30)
            if "left" in window.buttons:
                yaw += 0.5 * (window.mouse[0] - x) / window.scale
                pitch += 0.5 * (window.mouse[1] - y) / window.scale
            else:
                yaw += 20 * window.delta
            x, y = window.mouse

            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
            glMatrixMode(GL_PROJECTION)
            glLoadIdentity()
            gluPerspective(45, window.size[0] / window.size[1], 0.5, 50)
            glMatrixMode(GL_MODELVIEW)
            glLoadIdentity()
            glTranslatef(0, 0, -distance)
            glRotatef(pitch, 1, 0, 0)
            glRotatef(yaw, 0, 1, 0)
            glLineWidth(3 * window.scale)
            glPolygonMode(GL_FRONT_AND_BACK, GL_LINE if wireframe else GL_FILL)
            cube()


if __name__ == "__main__":
    main()
