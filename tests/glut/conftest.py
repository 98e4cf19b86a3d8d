import pytest
from desktop import wait_for
from systems import LINUX

from immediate import glut


@pytest.fixture
def until(display, request):
    """Turn GLUT's loop until something holds. The pointer starts out of the way, and all is closed afterwards."""
    if LINUX:
        desktop = request.getfixturevalue("desktop")
        desktop.point(desktop.root, 1200, 1000)
    yield lambda condition: wait_for(lambda: glut.glutMainLoopEvent() or condition())
    glut.glutExit()
