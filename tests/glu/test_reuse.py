import numpy as np
import pytest

from immediate.gl import *
from immediate.glu import *
from immediate.glu import reuse

pytestmark = pytest.mark.interpreted  # Each path has its own rule for what is worth a list.


def wear_in(function, *arguments):
    for _ in range(reuse.PLAIN_DRAWS + 1):
        function(*arguments)


def uploaded(canvas, radius):
    canvas.flush()
    before = canvas.stats.bytes_uploaded
    gluSphere(gluNewQuadric(), radius, 20, 20)
    canvas.flush()
    return canvas.stats.bytes_uploaded - before


@pytest.mark.parametrize("slices", [6, 20])
@pytest.mark.parametrize(
    ("style", "normals"), [(GLU_FILL, GLU_SMOOTH), (GLU_FILL, GLU_FLAT), (GLU_FILL, GLU_NONE), (GLU_LINE, GLU_SMOOTH)]
)
def test_a_kept_quadric_has_the_colours_and_depths_of_a_new_one(canvas, style, normals, slices):
    quadric = gluNewQuadric()
    gluQuadricDrawStyle(quadric, style)
    gluQuadricNormals(quadric, normals)
    for capability in (GL_LIGHTING, GL_LIGHT0, GL_DEPTH_TEST):
        glEnable(capability)
    glRotatef(40, 1, 0.5, 0)

    def frame(normal):
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
        glNormal3fv(normal)
        gluSphere(quadric, 0.7, slices, slices)
        depths = glReadPixels(0, 0, 64, 64, GL_DEPTH_COMPONENT, GL_FLOAT)
        return canvas.read().tobytes(), depths.tobytes(), glGetFloatv(GL_CURRENT_NORMAL).tolist()

    first = frame((0, 0.6, 0.8))
    wear_in(frame, (1, 0, 0))
    assert canvas.read().any() and [frame((0, 0.6, 0.8)) for _ in range(3)] == [first] * 3


def test_a_repeated_quadric_is_not_uploaded_again(canvas):
    first = uploaded(canvas, 0.5)
    wear_in(uploaded, canvas, 0.5)
    assert uploaded(canvas, 0.5) < first / 10


def test_a_kept_quadric_still_goes_into_lists_and_meets_errors(flagging):
    sphere = gluNewQuadric(), 0.5, 20, 20
    wear_in(gluSphere, *sphere)
    glClear(GL_COLOR_BUFFER_BIT)
    glNewList(1, GL_COMPILE)
    gluSphere(*sphere)
    glEndList()
    assert not flagging.read().any()
    glCallList(1)
    assert flagging.read().any()
    glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1))
    gluSphere(*sphere)
    assert glGetError() == GL_INVALID_FRAMEBUFFER_OPERATION


def test_a_size_that_is_changed_in_place_is_read_again(canvas):
    quadric, radius = gluNewQuadric(), np.array(0.2)
    wear_in(gluDisk, quadric, 0, radius, 30, 30)
    radius += 2
    gluDisk(quadric, 0, radius, 30, 30)
    assert canvas.read().all()


def test_only_idle_lists_make_room_for_new_ones(canvas, monkeypatch):
    monkeypatch.setattr(reuse, "LISTED_VERTICES", 1000)
    monkeypatch.setattr(reuse, "IDLE_DRAWS", 20)
    whole = uploaded(canvas, 0.5)
    wear_in(uploaded, canvas, 0.5)
    sizes = [(uploaded(canvas, 0.5), uploaded(canvas, 0.6)) for _ in range(60)]
    assert all(kept < whole / 10 < other for kept, other in sizes)
    assert [uploaded(canvas, 0.6) for _ in range(60)][-1] < whole / 10 < uploaded(canvas, 0.5)
