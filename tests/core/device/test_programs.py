from types import SimpleNamespace

import numpy as np
import pytest
from bench import first_frames
from scenes import *

import immediate
import immediate.gl as gl
from immediate.core.device import linker, programs
from immediate.core.device.playback.variant_choices import EXACT_WORK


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


def general_variants(canvas):
    return sum(variant.choices_location >= 0 for variant in cache_of(canvas).values())


@pytest.fixture
def compiled(monkeypatch):
    """The text of each shader that the driver is given."""
    texts, original = [], linker._compile
    monkeypatch.setattr(linker, "_compile", lambda *arguments: texts.append(arguments[2]) or original(*arguments))
    return texts


@pytest.mark.parametrize(
    ("scene", "variants", "shaders"),
    [("like_lights", 7, 10), ("unlike_lights", 8, 12), ("texture_functions", 7, 11), ("switches", 7, 11)],
)
def test_32_combinations_of_lights_and_texturing_take_few_variants(both, compiled, scene, variants, shaders):
    names = {name: getattr(both, name) if name.startswith("gl") else getattr(gl, name) for name in dir(gl)}
    first_frames.COMBINATIONS[scene](SimpleNamespace(**names))()
    both.assert_same_picture()
    assert (len(cache_of(both.canvas)), len(compiled)) == (variants, shaders)


def test_a_general_variant_draws_what_the_exact_ones_do(monkeypatch):
    def picture(exact_variants):
        monkeypatch.setattr(programs, "EXACT_VARIANTS", exact_variants)
        with immediate.headless(64, 64) as canvas:
            camera(gl)
            texture(gl)
            for switch in (GL_LIGHTING, GL_TEXTURE_GEN_S, GL_COLOR_MATERIAL):
                glEnable(switch)
            glMaterialfv(GL_FRONT, GL_SPECULAR, (0.5, 0.5, 0.5, 1))
            glFogf(GL_FOG_DENSITY, 0.1)
            glFogf(GL_FOG_END, 20)
            for n in range(4):
                (glDisable if n == 1 else glEnable)(GL_FOG)
                (glDisable if n == 2 else glEnable)(GL_ALPHA_TEST)
                glViewport(32 * (n % 2), 32 * (n // 2), 32, 32)
                glEnable(GL_LIGHT0 + n)
                glLightfv(GL_LIGHT0 + n, GL_POSITION, (n, 1, 2, n % 2))
                glLightfv(GL_LIGHT0 + n, GL_DIFFUSE, (0.3, 0.2, 0.1 * n, 1))
                glLightf(GL_LIGHT0 + n, GL_SPOT_CUTOFF, (180, 180, 180, 50)[n])
                glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, n // 2)
                glEnable((GL_DITHER, GL_RESCALE_NORMAL, GL_NORMALIZE, GL_DITHER)[n])
                glColorMaterial(GL_FRONT, (GL_DIFFUSE, GL_AMBIENT, GL_SPECULAR, GL_EMISSION)[n])
                glFogi(GL_FOG_MODE, (GL_LINEAR, GL_EXP, GL_EXP2, GL_EXP)[n])
                glAlphaFunc((GL_ALWAYS, GL_GREATER, GL_NOTEQUAL, GL_GEQUAL)[n], 0.2)
                glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, (GL_MODULATE, GL_ADD, GL_BLEND, GL_DECAL)[n])
                glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, (GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_SPHERE_MAP, GL_NORMAL_MAP)[n])
                glScalef(1.05, 1.05, 1.05)
                primitive(gl, GL_TRIANGLE_FAN)
            return canvas.read().astype(int), len(cache_of(canvas))

    (general, two), (exact, four) = picture(0), picture(4)
    assert (two, four) == (2, 4)
    assert exact.any(axis=2).sum() > 400 and abs(general - exact).max() <= 1


def test_busy_states_get_their_own_variants_one_in_each_batch(canvas, monkeypatch):
    monkeypatch.setattr(programs, "EXACT_VARIANTS", 0)
    glEnable(GL_FOG)
    glEnableClientState(GL_VERTEX_ARRAY)
    glBindBuffer(GL_ARRAY_BUFFER, 1)
    glBufferData(GL_ARRAY_BUFFER, np.zeros((EXACT_WORK // 2, 2), "f4"), GL_STATIC_DRAW)
    glVertexPointer(2, GL_FLOAT, 0, None)
    counts = []
    for _ in range(4):
        for mode in (GL_EXP2, GL_LINEAR, GL_EXP):
            glFogi(GL_FOG_MODE, mode)
            glDrawArrays(GL_LINES, 0, EXACT_WORK // 2)
        canvas.flush()
        counts.append(len(cache_of(canvas)))
    assert counts == [2, 3, 4, 4] and general_variants(canvas) == 1


def test_programs_share_their_frames_and_have_no_block_that_they_do_not_read(canvas, compiled):
    draw = first_frames.programs(gl, 1)
    draw()
    canvas.flush()
    compiled.clear()
    first_frames.programs(gl, 3)()
    canvas.flush()
    assert len(compiled) == 4  # The shaders of the two programs whose text is new.
    driver = canvas._backend._scope.driver
    blocks = [driver.ask("glGetProgramiv", each.name, GL_ACTIVE_UNIFORM_BLOCKS) for each in cache_of(canvas).values()]
    assert blocks == [1] * 4


def test_every_program_keeps_a_variant_however_many_there_are(canvas, monkeypatch):
    monkeypatch.setattr(programs, "CACHE_LIMIT", 1)
    first_frames.programs(gl, 4)()
    canvas.flush()
    assert len(cache_of(canvas)) == 4


def test_a_program_may_have_two_shaders_with_one_text(canvas):
    program = glCreateProgram()
    for source in ("float unused;", "float unused;", "void main() { gl_FragColor = vec4(0, 1, 0, 1); }"):
        glShaderSource(shader := glCreateShader(GL_FRAGMENT_SHADER), source)
        glCompileShader(shader)
        glAttachShader(program, shader)
    glLinkProgram(program)
    glUseProgram(program)
    square(gl)
    assert at(canvas) == GREEN
