"""GLU, GLUT's shapes and fonts, and cached functions share their caches between the canvases of all threads."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import immediate
from immediate.gl import *
from immediate.glu import *
from immediate.glut import *

FRAMES = 20  # Enough for a shape to become a list.


@immediate.cached
def ornament(number):
    glutSolidTorus(0.05, 0.2 + number / 10, 8, 12)


def bow_tie(size):
    tess = gluNewTess()
    callbacks = {GLU_TESS_BEGIN: glBegin, GLU_TESS_VERTEX: glVertex3dv, GLU_TESS_END: glEnd}
    for which, function in (callbacks | {GLU_TESS_COMBINE: lambda place, *rest: place}).items():
        gluTessCallback(tess, which, function)
    gluBeginPolygon(tess)
    for point in np.array([(-1, -1, 0), (1, 1, 0), (1, -1, 0), (-1, 1, 0)]) * size:
        gluTessVertex(tess, point, point)
    gluEndPolygon(tess)


def film(number, start):
    corners = np.array([[(-1, -1, 0), (0, -1, 0)], [(-1, 0, 0), (0, number / 4, 0)]])
    parts = [
        lambda frame: gluNurbsSurface(gluNewNurbsRenderer(), [0, 0, 1, 1], [0, 0, 1, 1], corners, GL_MAP2_VERTEX_3),
        lambda frame: gluSphere(gluNewQuadric(), 0.9, 12, 12),
        lambda frame: gluDisk(gluNewQuadric(), 0.5, 0.6 + frame / 100, 5 + number, 1),
        lambda frame: glutWireSphere(0.8, 3 + frame, 3 + number),
        lambda frame: bow_tie(0.3 + number / 10),
        lambda frame: [ornament(number) for _ in range(20)],
        lambda frame: ornament.invalidate(frame % 8),
        lambda frame: (glWindowPos2i(0, 2), glutBitmapString(GLUT_BITMAP_8_BY_13, f"{number}{frame}")),
        lambda frame: glutStrokeCharacter(GLUT_STROKE_ROMAN, 65 + number),
    ]
    with immediate.headless(32, 32) as canvas:
        start()
        frames = []
        for frame in range(FRAMES):
            glClear(GL_COLOR_BUFFER_BIT)
            glLoadIdentity()
            for place, part in enumerate(parts):
                glColor3f(place / 9, number / 3, 1)
                part(frame)
            frames.append(canvas.read())
        return frames


def test_each_thread_draws_what_it_would_alone(monkeypatch):
    monkeypatch.setattr("immediate.glut.shapes.drawing.shapes.capacity", 200)
    monkeypatch.setattr("immediate.glu.strips.shapes.capacity", 30_000)
    alone, barrier = [film(number, lambda: None) for number in range(3)], threading.Barrier(3, timeout=60)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(3) as pool:
            together = list(pool.map(film, range(3), [barrier.wait] * 3))
    finally:
        sys.setswitchinterval(interval)
    assert len(np.unique(np.reshape(alone, (3 * FRAMES, -1)), axis=0)) == 3 * FRAMES
    assert np.array_equal(together, alone)
