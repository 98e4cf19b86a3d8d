import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from desktop import wait_for
from oracle import wrong_pixels
from PIL import Image
from softpipe import multisampled
from systems import needs_linux
from Xlib import X

from immediate.vendor import setup

ROOT = Path(__file__).parent.parent
VIEWER = ROOT / "examples/model_viewer.py"
MODEL = np.s_[130:]  # The rows of its picture below the caption and the panel.


def load(path):
    with Image.open(path) as image:
        return np.asarray(image)


def has_panel(picture):
    """Its title bar is blue, and the viewer's background grey."""
    return picture[48, 200, 2] > 100


def render(name, folder):
    subprocess.run([sys.executable, ROOT / "examples" / f"{name}.py", "out.png"], cwd=folder, check=True)
    return load(folder / "out.png")


@multisampled
@pytest.mark.parametrize("name", ["gears", "mirror", "ten_modes", "valley"])
def test_an_example_draws_its_picture_in_the_docs(name, tmp_path):
    assert wrong_pixels(render(name, tmp_path), load(ROOT / "docs" / "images" / f"{name}.png"), reach=1) < 500


def test_the_pyopengl_example_draws_its_picture_in_the_docs(command):
    command.headless((ROOT / "examples/teapot.py").read_bytes(), "--frames=30", "--screenshot=out.png")
    assert wrong_pixels(command.picture(), load(ROOT / "docs/images/teapot.png"), reach=1) < 200


@multisampled
@pytest.mark.skipif(bool(setup.missing(embedding=True)), reason=setup.missing(embedding=True))
def test_the_c_example_builds_as_it_says_and_draws_its_picture_in_the_docs(command):
    source = (ROOT / "examples/knot.c").read_text()
    command.write(source, "knot.c")
    subprocess.run(re.search(r" (cc .*)", source)[1].split(), cwd=command.folder, check=True)
    done = command.run("--headless", "--frames=30", "--screenshot=out.png", "./knot", DISPLAY=None)
    assert done.returncode == 0, done.stderr
    assert wrong_pixels(command.picture(), load(ROOT / "docs/images/knot.png"), reach=1) < 500


def test_old_and_modern_code_share_a_frame(tmp_path):
    red, _, blue = render("beside_moderngl", tmp_path).transpose(2, 0, 1)
    assert (red == 255).sum() > 3000 and (blue > 130).sum() > 20_000


@pytest.mark.parametrize("name", [pytest.param("gears", marks=multisampled), "live_window", "porting/windmill/main"])
def test_a_live_example_moves_and_leaves_on_escape(desktop, name):
    with subprocess.Popen([sys.executable, "-B", ROOT / "examples" / f"{name}.py"]) as process:
        try:
            (window,) = wait_for(desktop.windows)
            wait_for(lambda: desktop.picture(window).max() > 200)
            earlier = desktop.picture(window)
            wait_for(lambda: not np.array_equal(desktop.picture(window), earlier))
            desktop.key(window, "Escape", X.KeyPress)
            desktop.send(X.KeyRelease, desktop.display.keysym_to_keycode(0xFF1B))
            assert process.wait(30) == 0
        finally:
            process.kill()


@pytest.mark.parametrize("launcher", [(), ("-m", "immediate", "run")], ids=["python", "run"])
def test_the_viewer_shows_its_panel_and_leaves_on_escape_with_no_pyopengl(desktop, command, launcher):
    """Under `run`, imgui-bundle's own copy of libGLX loads the vendor library too."""
    command.write("raise ImportError('PyOpenGL is not installed')", "OpenGL.py")
    running = command.start(VIEWER.read_bytes(), launcher=launcher)
    (window,) = wait_for(desktop.windows)
    wait_for(lambda: has_panel(desktop.picture(window)))
    desktop.key(window, "Escape", X.KeyPress)
    status = running.process.wait(30)
    desktop.send(X.KeyRelease, desktop.display.keysym_to_keycode(0xFF1B))
    assert status == 0


@needs_linux("imgui-bundle")
def test_the_viewer_is_short_and_draws_its_picture_in_the_docs(command):
    command.headless(VIEWER.read_bytes(), "--frames=5", "--screenshot=out.png")
    assert wrong_pixels(command.picture()[MODEL], load(ROOT / "docs/images/model_viewer.png")[MODEL], reach=1) < 500
    assert has_panel(command.picture()) and len(VIEWER.read_bytes().splitlines()) < 50


@needs_linux("imgui-bundle")
def test_the_viewer_turns_and_zooms_but_not_under_its_panel(program):
    def teapot():
        return (app.read()[MODEL] != start[-1, 0]).any(axis=2)

    app = program(VIEWER)
    app.step(3)
    start = app.read()
    outline = teapot()

    app.click(27, 77)  # The checkbox.
    app.drag((200, 77), (400, 300))  # From an empty part of the panel, which takes the panel along.
    app.drag((400, 300), (200, 77))
    app.scroll(3)
    app.step(2)
    assert (teapot() != outline).sum() < 50
    saturations = [np.ptp(picture[250:300, 280:360, :3], axis=2).max() for picture in (start, app.read())]
    assert saturations[0] > 100 and saturations[1] == 0

    app.drag((100, 400), (550, 400))  # Half a turn.
    assert (teapot() != outline[:, ::-1]).sum() < 300 < (teapot() != outline).sum()
    app.scroll(-5)
    assert teapot().sum() / outline.sum() == pytest.approx(0.9**10, rel=0.1)
    app.press("escape")
    assert app.wait() == 0


def test_the_readmes_first_program_draws_a_red_square(python, tmp_path):
    python(re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)[1])
    assert (load(tmp_path / "quad.png") == (255, 0, 0)).all(axis=2).sum() == 320 * 240


@needs_linux("`immediate diff`")
@pytest.mark.parametrize("stage", ["mixed.py", "windmill/main.py"])
def test_each_stage_of_the_worked_port_draws_what_the_first_does(command, stage):
    first, other = (ROOT / "examples/porting" / name for name in ("old.py", stage))
    done = command.python("-B", "-m", "immediate", "diff", first, "--against", other, "--frames=30", DISPLAY=None)
    assert done.returncode == 0 and "frame 30" in done.stdout, done.stdout + done.stderr


def test_the_last_stage_is_what_port_writes_but_for_its_main_and_needs_no_immediate(command):
    def files(folder):
        paths = [*folder.glob("*.py"), *folder.glob("shaders/*")]
        return {path.name: path.read_text(encoding="utf-8") for path in paths if path.name != "main.py"}

    last = ROOT / "examples/porting/windmill"
    assert command.python("-m", "immediate", "port", last.parent / "old.py", "out").returncode == 0
    assert files(command.folder / "out") == files(last)
    assert not [path for path in last.glob("*.py") if re.search(r"(import|from) (immediate|OpenGL)", path.read_text())]
