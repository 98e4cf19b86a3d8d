import gc
from types import SimpleNamespace

import pytest
from scenes import *

import immediate
import immediate.gl as gl


def litter(finalizer):
    """Leave an object that only the collector can free."""
    thing = type("Owner", (), {"__del__": lambda self: finalizer()})()
    thing.cycle = thing


@pytest.fixture(autouse=True)
def no_collections_but_the_tests():
    gc.disable()
    yield
    gc.enable()


@pytest.fixture
def mid_flush(canvas, monkeypatch):
    """Collect garbage each time the backend is about to draw."""
    watcher = SimpleNamespace(drawn=lambda *_: gc.collect(0), filled=lambda *_: None, closing=lambda: None)
    monkeypatch.setattr(canvas._backend, "watcher", watcher)


def test_a_texture_deleted_by_a_finalizer_in_a_flush_is_drawn_once_and_then_deleted(canvas, mid_flush):
    glBindTexture(GL_TEXTURE_2D, 5)
    texture(gl, [[(0, 60, 0, 255)]])
    glEnable(GL_BLEND)
    glBlendFunc(GL_ONE, GL_ONE)
    square(gl)
    litter(lambda: glDeleteTextures([5]))
    assert at(canvas) == (0, 60, 0, 255)
    assert not glIsTexture(5)


def test_a_deletion_by_a_finalizer_waits_for_the_end_of_the_primitive(canvas):
    name = glGenLists(1)
    litter(lambda: glDeleteLists(name, 1))
    glBegin(GL_POINTS)
    gc.collect(0)
    glCallLists([])
    glEnd()
    assert not glIsList(name)


def test_a_bad_deletion_by_a_finalizer_warns_and_spares_the_next_call(canvas):
    litter(lambda: glDeleteLists(1, -1))
    gc.collect(0)
    with pytest.warns(RuntimeWarning, match="in a finaliser: glDeleteLists.*GL_INVALID_VALUE"):
        assert glGenLists(1) == 1


def test_a_flush_within_a_flush_is_refused(canvas, mid_flush):
    def finish():
        with pytest.raises(immediate.CanvasError, match=r"glFinish: .*in the middle of a flush"):
            glFinish()
        refused.append(True)

    refused = []
    square(gl)
    litter(finish)
    assert at(canvas) == WHITE and refused
