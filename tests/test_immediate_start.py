"""The Python children of `immediate run` get the stand-in."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest
from systems import needs_linux

import immediate

ROOT = Path(__file__).resolve().parent.parent
WHICH = "import OpenGL.GL, sys; print('immediate.pyopengl' in sys.modules)"


@pytest.fixture(scope="module")
def child(tmp_path_factory):
    """Run a Python whose environment has the tree's .pth file and this Python's packages."""
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, symlinks=os.name != "nt")
    [packages] = folder.glob("**/site-packages")
    (packages / "a.pth").write_text("\n".join([str(Path(immediate.__file__).parent.parent), *sys.path[1:]]))
    shutil.copy(ROOT / "immediate_start.pth", packages)
    [python] = [*folder.glob("bin/python"), *folder.glob("Scripts/python.exe")]

    def run(*words, cwd=folder, **settings):
        environment = os.environ | {"IMMEDIATE_RUN": "1"} | settings
        done = subprocess.run([python, *words], env=environment, cwd=cwd, capture_output=True, text=True, timeout=120)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.split()

    return run


@pytest.mark.parametrize("options", [[], ["-I"]])
def test_a_child_has_the_stand_in(child, options):
    assert child(*options, "-c", WHICH) == ["True"]


@pytest.mark.parametrize("settings", [{"IMMEDIATE_RUN": ""}, {"IMMEDIATE_TRANSLATE": "0"}])
def test_any_other_python_and_the_old_side_of_diff_keep_pyopengl(child, settings):
    assert child("-c", WHICH, **settings) == ["False"]


def test_a_child_that_does_not_draw_imports_nothing_else(child):
    modules = "import sys; print(*sys.modules)"
    added = {*child("-c", modules)} - {*child("-c", modules, IMMEDIATE_RUN="")}
    assert added - {"__future__"} == {"immediate_start"}


def test_the_command_decides_for_itself(child):
    assert child("-c", f"import immediate.cli; {WHICH}") == ["False"]


def test_with_no_vendor_library_a_toolkit_is_hooked_before_opengl_is_imported(child):
    source = "import glfw, sys; print('immediate.toolkits.hosted_glfw' in sys.modules)"
    assert child("-c", source, IMMEDIATE_VENDOR="0") == ["True"]


@pytest.mark.parametrize("method", ["spawn", pytest.param("forkserver", marks=needs_linux("fork"))])
def test_a_worker_draws_although_its_folder_hides_a_standard_module(child, tmp_path, method):
    (tmp_path / "inspect.py").write_text("mine = True")
    (tmp_path / "demo.py").write_text(f"""
import multiprocessing

def draw():
    from OpenGL import GL, osmesa
    import inspect
    pixels = bytearray(4)
    osmesa.OSMesaMakeCurrent(osmesa.OSMesaCreateContext(GL.GL_RGBA, None), pixels, GL.GL_UNSIGNED_BYTE, 1, 1)
    GL.glRectf(-1, -1, 1, 1)
    GL.glFinish()
    print(pixels.hex(), inspect.mine)

if __name__ == "__main__":
    worker = multiprocessing.get_context("{method}").Process(target=draw)
    worker.start()
    worker.join()
""")
    assert child("demo.py", cwd=tmp_path) == ["ffffffff", "True"]
