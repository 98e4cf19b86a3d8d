"""A cube to play with: drag to turn it, scroll to zoom, W for wireframe, Esc to leave."""

import itertools

import immediate
from immediate.gl import *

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
    wireframe = False
    with immediate.window(640, 480, "drag, scroll, W, Esc", fps=60) as window:
        camera = immediate.OrbitCamera(window, distance=6, yaw=-30, pitch=25, min_distance=3, max_distance=30)
        glEnable(GL_DEPTH_TEST)
        glClearColor(0.09, 0.1, 0.13, 1)
        for _ in window:
            if immediate.Event("key_down", "escape") in window.events:
                window.should_close = True
            if immediate.Event("key_down", "w") in window.events:
                wireframe = not wireframe
            if "left" not in window.buttons:
                camera.yaw -= 20 * window.delta

            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
            camera.apply()
            glLineWidth(3 * window.scale)
            glPolygonMode(GL_FRONT_AND_BACK, GL_LINE if wireframe else GL_FILL)
            cube()


if __name__ == "__main__":
    main()
