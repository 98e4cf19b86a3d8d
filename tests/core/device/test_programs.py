from scenes import *

import immediate.gl as gl
from immediate.core.device import programs


def cache_of(canvas):
    return canvas._backend._player.choices.programs._cache


def test_state_that_cannot_show_compiles_no_variant(canvas):
    for call in (
        lambda: None,
        lambda: glEnable(GL_LIGHT3),
        lambda: glFogi(GL_FOG_MODE, GL_LINEAR),
        lambda: glPointSize(3),
        lambda: glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_DECAL),
        lambda: (glMatrixMode(GL_TEXTURE), glScalef(2, 2, 2)),
    ):
        call()
        primitive(gl, GL_QUADS)
        primitive(gl, GL_LINES)
    canvas.flush()
    assert len(cache_of(canvas)) == 1


def test_the_cache_is_bounded_and_an_evicted_variant_comes_back(canvas, monkeypatch):
    monkeypatch.setattr(programs, "CACHE_LIMIT", 1)
    glEnable(GL_ALPHA_TEST)
    for function, expected in [(GL_LESS, NOTHING), (GL_GREATER, WHITE), (GL_EQUAL, NOTHING), (GL_GEQUAL, WHITE)] * 2:
        glClear(GL_COLOR_BUFFER_BIT)
        glAlphaFunc(function, 0.5)
        square(gl)
        assert at(canvas) == expected
        assert len(cache_of(canvas)) <= 2


def test_lights_of_the_same_kinds_share_a_variant_whatever_their_numbers(canvas):
    glEnable(GL_LIGHTING)
    glLightfv(GL_LIGHT2, GL_POSITION, (0, 0, 1, 1))
    for lights in [(0, 2), (2, 5), (1, 2), (2, 7)]:
        for number in range(8):
            (glEnable if number in lights else glDisable)(GL_LIGHT0 + number)
        square(gl)
    canvas.flush()
    assert len(cache_of(canvas)) == 1
