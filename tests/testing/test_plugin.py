import html
import os
import re
import subprocess
import sys
import textwrap

import pytest
from softpipe import multisampled
from systems import needs_linux

import immediate
from immediate.gl import *


@pytest.fixture
def project(tmp_path):
    """Write some files, and run pytest on them in a new process. Return its exit status and what it printed."""

    def run(files, *arguments, **settings):
        for name, text in ({"pytest.ini": "[pytest]"} | files).items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(textwrap.dedent(text))
        command = [sys.executable, "-m", "pytest", "-q", "-Werror", "--strict-markers", "--assert=plain"]
        command += ["-pno:hypothesispytest", *arguments]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")} | settings
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120)
        return done.returncode, done.stdout + done.stderr

    return run


def pictures(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.png"))


@pytest.mark.canvas(40, 30, errors="flag")
class TestMarkers:
    def test_a_marker_sets_up_the_canvas(self, canvas):
        glPopMatrix()
        assert (canvas.size, glGetError()) == ((40, 30), GL_STACK_UNDERFLOW)
        assert immediate.current_canvas() is canvas

    @multisampled
    @pytest.mark.canvas(height=20, samples=4)
    def test_the_nearest_marker_wins_for_each_argument(self, canvas):
        assert (canvas.size, glGetIntegerv(GL_SAMPLES)) == ((40, 20), 4)


def test_workers_report_their_updates_and_stale_failures_go(project, tmp_path):
    source = """
        import pytest
        from immediate.gl import *

        @pytest.mark.parametrize("side", [0.25, 0.5])
        def test_square(canvas, assert_picture, side):
            glRectf(0, 0, side, side)
            assert_picture(canvas)

        class TestGears:
            def test_turn(self, canvas, assert_picture):
                assert_picture(canvas)
    """
    files = {"one/test_a.py": source, "two/test_a.py": source.replace("(0, 0,", "(-1, 0,"), "two/__init__.py": ""}
    status, output = project(files, "--picture-failures=out/deep")
    assert status == 1 and "6 failed" in output, output
    assert len(pictures(tmp_path)) == len(pictures(tmp_path / "out/deep")) == 6

    status, output = project({}, "-n2", "--update-pictures", "--picture-failures=out/deep", "-k", "not 0.25")
    assert status == 0 and "4 snapshots written" in output, output
    written = [
        f"{folder}/__pictures__/test_a/{stem}.png"
        for folder in ("one", "two")
        for stem in ("TestGears.test_turn+2b2f12dcab", "test_square-0.5")
    ]
    assert pictures(tmp_path) == written == re.findall(r"(?m)^(\S+): New", output.replace("\\", "/"))
    assert not list((tmp_path / "out/deep").iterdir())


@multisampled
def test_each_test_has_a_fresh_canvas_as_configured_and_pyopengl_code_draws_on_it(project):
    ini = """
        [pytest]
        immediate_size = 30x20
        immediate_samples = 4
        immediate_errors = flag
        immediate_pyopengl = true
    """
    source = """
        import immediate, pytest
        from OpenGL.GL import *

        earlier = []

        @pytest.mark.parametrize("turn", range(3))
        def test_fresh(canvas, turn):
            assert all(each.closed for each in earlier)
            earlier.append(canvas)
            assert (canvas.size, glGetIntegerv(GL_SAMPLES)) == ((30, 20), 4)
            assert not canvas.read().any() and not glIsEnabled(GL_BLEND) and glGenTextures(1) == 1
            with pytest.warns(immediate.errors.SloppyCallWarning):
                glColor3f(1, 0, 0, 1)
            glPopMatrix()
            glEnable(GL_BLEND)
            glRectf(-1, -1, 1, 1)
            assert (canvas.read() == (255, 0, 0, 255)).all()
            glBegin(GL_LINES)
            if turn == 1:
                canvas.close()

        def test_none_is_left():
            assert immediate.current_canvas() is None
    """
    status, output = project({"pytest.ini": ini, "conftest.py": "import OpenGL.GL", "test_a.py": source})
    assert status == 0 and "4 passed" in output, output


@needs_linux("EGL and /proc")
def test_a_run_that_draws_nothing_pays_nothing_and_a_canvas_that_cannot_be_made_says_why(project, tmp_path):
    source = """
        import sys, pytest
        from pathlib import Path
        from immediate.canvas import egl

        def test_light():
            assert "PIL" not in sys.modules and "libEGL" not in Path("/proc/self/maps").read_text()
            egl.LIBRARY = "libEGL-absent.so.1"

        def test_no_egl(canvas): ...

        @pytest.mark.canvas(size=3)
        def test_misspelt(canvas): ...
    """
    status, output = project({"test_a.py": source}, "-pno:cacheprovider")
    assert status == 1 and "1 passed, 2 errors" in output, output
    assert re.search(r"(?m)^immediate cannot make the canvas: .* not found; .*apt install libegl1", output)
    assert re.search(r"(?m)^immediate cannot make the canvas: .*unexpected keyword argument 'size'", output)
    assert "During handling" not in output
    assert sorted(path.name for path in tmp_path.glob("[!_]*")) == ["pytest.ini", "test_a.py"]


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("--picture-failures=test_a.py/out", "test_a.py is not a folder"),
        ("--override-ini=immediate_size=big", "immediate_size must be WIDTHxHEIGHT"),
    ],
)
def test_a_bad_option_is_refused_before_any_test_runs(project, argument, message):
    status, output = project({"test_a.py": "def test_a(): ..."}, argument)
    assert status == pytest.ExitCode.USAGE_ERROR and message in output and len(output.strip().splitlines()) == 1


GALLERY = """
    import os
    import numpy as np
    import pytest

    CHANGED = "CHANGED" in os.environ

    @pytest.mark.parametrize("words", ["<b>it's $(this) & that::[1]", "same"])
    def test_colour(assert_picture, words):
        assert_picture(np.full((8, 8, 3), 99 * (CHANGED and words != "same"), np.uint8))

    class TestShapes:
        def test_size(self, assert_picture):
            assert_picture(np.zeros((8, 8 + CHANGED, 3), np.uint8))

    def test_new(assert_picture):
        if CHANGED:
            assert_picture(np.zeros((8, 8, 3), np.uint8))

    @pytest.mark.xfail
    def test_known(assert_picture):
        if CHANGED:
            assert_picture(np.zeros((8, 8, 3), np.uint8))
"""


@needs_linux("a shell's quotes")
def test_a_failed_run_leaves_one_page_whose_command_accepts_its_failures(project, tmp_path):
    assert project({"my tests/test_a.py": GALLERY}, "--update-pictures")[0] == 0
    status, output = project({}, "-n2", "my tests", CHANGED="1")
    assert status == 1 and "shown in picture-failures/index.html" in output, output
    (page,) = tmp_path.rglob("*.html")
    text = page.read_text("utf-8")
    assert "<b>" not in text and "test_colour[<b>it's $(this) & that::[1]]</h2>" in html.unescape(text)
    sections = [re.findall(r'alt="(\w+)"', section) for section in text.split("<section>")[1:]]
    assert sections == [["Expected", "Actual", "Difference"]] * 2 + [["Actual"]]

    command = html.unescape(re.search("<pre>pytest (.*)</pre>", text)[1])
    words = subprocess.check_output(f"printf '%s\\n' {command}", shell=True, text=True).splitlines()
    assert "-n2" in words and "my tests" not in words
    status, output = project({}, *words, "-n0", CHANGED="1")
    assert status == 0 and "3 snapshots written" in output, output
    status, output = project({}, CHANGED="1")
    assert status == 0 and "index.html" not in output and not page.exists()


def test_another_index_page_is_neither_removed_nor_replaced(project, tmp_path):
    status, output = project({"test_a.py": GALLERY, "picture-failures/index.html": "theirs"})
    assert status == 1 and "index.html was not written by this plugin" in output, output
    assert (tmp_path / "picture-failures/index.html").read_text() == "theirs"
