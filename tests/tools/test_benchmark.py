import sys
from xml.etree import ElementTree

import benchmark
import pytest
from bench import first_frames
from bench.catalogue import CROWDS, EXTRAS, SCENES
from bench.chart import chart
from bench.contexts import SIDE
from bench.measures import Bench
from softpipe import not_on_softpipe
from systems import needs_linux

import immediate


@pytest.fixture
def bench(monkeypatch):
    """Ours beside the PyOpenGL that the tests have. Neither is installed for it, and no time is judged."""
    monkeypatch.delenv("MESA_GL_VERSION_OVERRIDE")
    monkeypatch.delenv("MESA_GLSL_VERSION_OVERRIDE")
    return Bench(["immediate", "PyOpenGL 3"], rounds=1, window=False)


@not_on_softpipe("places points by other rules in its old OpenGL")
@needs_linux("EGL, on which PyOpenGL is timed")
def test_a_table_has_a_row_for_each_scene_whose_pictures_agree(bench, capsys):
    benchmark.speed(bench, ["stars"], rasterises=True)
    benchmark.counts(bench, ["stars"])
    rows = [line.split(" | ") for line in capsys.readouterr().out.splitlines() if line.startswith("| `stars`")]
    assert len(rows[0]) == 3
    assert rows[1][2:] == ["1", "1", "2,000", "24,000 |"]


@pytest.mark.skipif(not immediate.COMPILED, reason="the scenes are slow when interpreted")
@pytest.mark.parametrize("name", SCENES)
def test_each_scene_draws(name):
    canvas = immediate.headless(SIDE, SIDE)
    SCENES[name](1)()
    assert canvas.read().any(axis=2).sum() > 5000


@pytest.mark.parametrize("kind", CROWDS)
def test_each_crowd_is_drawn(canvas, kind):
    EXTRAS[kind](3)()
    canvas.flush()
    assert canvas.stats.vertices >= 12


@pytest.mark.skipif(not immediate.COMPILED, reason="there is no vendor library")
@needs_linux("executables")
def test_the_c_program_is_timed_both_ways(bench, capsys):
    benchmark.from_c(bench, can_idle=False)
    cells = capsys.readouterr().out.splitlines()[-1].strip("| ").split(" | ")
    assert cells[0] == "Rasterised" and all(float(cell) > 0 for cell in cells[1:])


def test_a_bar_of_the_chart_is_as_long_as_the_logarithm_of_its_ratio():
    picture = ElementTree.fromstring(chart({"CPU side": {"a": 2, "b": 8, "c": 0.5}}, "A & <B>"))
    bars = [each.attrib for each in picture if each.get("height") == "11"]
    assert [float(bar["width"]) / float(bars[0]["width"]) for bar in bars] == pytest.approx([1, 3, 1])
    assert float(bars[2]["x"]) < float(bars[0]["x"])
    assert "A & <B>" in picture.itertext()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells of memory")
def test_first_frames_are_given_beside_the_peers(bench, monkeypatch):
    monkeypatch.setattr(first_frames, "COMBINATIONS", {})
    monkeypatch.setattr(first_frames, "PROGRAMS", 1)
    rows = list(first_frames.ratios(bench, "PyOpenGL 3"))
    assert [measure.rsplit(" ", 1)[1] for measure, *_ in rows] == ["seconds", "megabytes", "seconds"]
    assert all(ratio == ours / other > 0 for _, ours, other, ratio in rows)
