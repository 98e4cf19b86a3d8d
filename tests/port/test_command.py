import json
import subprocess
from pathlib import Path

import pytest
from systems import needs_linux

from immediate.errors import Refusal
from immediate.port.folder import Folder
from immediate.vendor import setup

EXAMPLES = Path(__file__).parents[2] / "examples"
SUBWINDOW = """
    from OpenGL.GL import *
    from OpenGL.GLUT import *

    def painter(*color):
        def display():
            global frame
            glClearColor(*color, 1), glClear(GL_COLOR_BUFFER_BIT)
            glRectf(-0.5, -0.5, frame / 10, 2)
            glutSwapBuffers(), glutPostRedisplay()
            frame += 1
        return display

    frame = 0
    glutInit(), glutInitDisplayMode(GLUT_DOUBLE), glutInitWindowSize(80, 60)
    top = glutCreateWindow(b"top")
    glutDisplayFunc(painter(1, 0, 0))
    glutCreateSubWindow(top, 50, 5, 40, 30)
    glutDisplayFunc(painter(0, 0, 1))
    glutMainLoop()
"""
THROUGH_A_TEXTURE = """
    import immediate
    from immediate.gl import *
    from immediate.glut import glutSolidTeapot

    window = immediate.window(64, 64)
    glBindTexture(GL_TEXTURE_2D, 1), glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGB8, 64, 64)
    glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1))
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0)
    glClear(GL_COLOR_BUFFER_BIT), glutSolidTeapot(0.5)
    glBindFramebuffer(GL_FRAMEBUFFER, 0), glEnable(GL_TEXTURE_2D), glBegin(GL_TRIANGLES)
    for s, t in (0, 0), (2, 0), (0, 2):
        glTexCoord2f(s, t), glVertex2f(2 * s - 1, 2 * t - 1)
    glEnd(), window.swap()
"""


def port_and_compare(command, program, *options):
    done = command.python("-m", "immediate", "port", program, "out", *options, DISPLAY=None)
    assert done.returncode == 0, done.stderr
    assert "not carried over: the animation" in done.stderr
    compared = command.python("-m", "immediate", "diff", program, "--against", "out/main.py", DISPLAY=None)
    assert compared.returncode == 0, compared.stdout + compared.stderr
    assert not [path for path in command.folder.glob("out/*.py") if "immediate" in path.read_text(encoding="utf-8")]
    return (command.folder / "out/main.py").read_text(encoding="utf-8")


@needs_linux("`immediate diff`")
@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_the_port_of_an_example_matches(command, path):
    if path.stem == "beside_moderngl" and setup.missing():
        pytest.skip("only the vendor library sees what moderngl draws")
    port_and_compare(command, path)


@pytest.mark.skipif(bool(setup.missing(embedding=True)), reason=setup.missing(embedding=True))
def test_the_port_of_a_c_program_has_its_functions_names(command):
    libraries = ["-lglut", "-lGLU", "-lGL", "-lm"]
    subprocess.run(["cc", EXAMPLES / "knot.c", "-o", "knot", *libraries], cwd=command.folder, check=True)
    assert "def draw_knot(ctx, modelview" in port_and_compare(command, "./knot", "--frame=5")


@needs_linux("`immediate diff`")
def test_a_later_frame_has_its_subwindows(command):
    assert "ctx.scissor = (50, 25, 30, 30)" in port_and_compare(command, command.write(SUBWINDOW), "--frame=3")


@needs_linux("`immediate diff`")
def test_a_window_that_only_shows_a_texture_gets_what_was_drawn_into_that(command):
    code = port_and_compare(command, command.write(THROUGH_A_TEXTURE))
    assert "draw_teapot" in code and "texture" not in code


def test_nothing_is_written_if_the_frame_never_comes(command):
    done = command.python("-m", "immediate", "port", command.write("pass"), "out")
    assert done.returncode == 1 and "'out' is not written: frame 1 draws nothing through immediate" in done.stderr
    assert not (command.folder / "out").exists()


def write(path, force=False, **files):
    Folder(str(path), force, "demo.py").write({name.replace("_", "."): data for name, data in files.items()}, 1)


def test_an_unedited_port_is_replaced_and_other_files_stay(tmp_path):
    write(tmp_path, main_py=b"1", old_npz=b"1")
    (tmp_path / "shot.png").write_bytes(b"mine")
    write(tmp_path, main_py=b"2")
    assert {path.name: path.read_bytes() for path in tmp_path.glob("[!.]*")} == {"main.py": b"2", "shot.png": b"mine"}


@pytest.mark.parametrize("name", ["main.py", "old.npz", "new.png"])
def test_an_edited_port_needs_force(tmp_path, name):
    write(tmp_path, main_py=b"1", old_npz=b"1")
    (tmp_path / name).write_bytes(b"mine")
    with pytest.raises(Refusal, match=f"'{name}' in .* has been edited.*--force"):
        write(tmp_path, main_py=b"2", new_png=b"2")
    assert (tmp_path / name).read_bytes() == b"mine" and (tmp_path / "main.py").read_bytes() != b"2"
    write(tmp_path, force=True, main_py=b"2", new_png=b"2")
    assert (tmp_path / "main.py").read_bytes() == b"2" and (tmp_path / "old.npz").exists() == (name == "old.npz")


def test_a_folder_with_other_files_is_refused_before_the_program_runs(command):
    done = command.python("-m", "immediate", "port", command.write("open('ran', 'w')"), ".")
    assert done.returncode == 2 and "is not empty, and was not written by" in done.stderr
    assert not (command.folder / "ran").exists()


def test_not_even_force_overwrites_the_program_or_deletes_outside_the_folder(tmp_path):
    write(tmp_path / "out", main_py=b"1")
    with pytest.raises(Refusal, match="the program itself would be overwritten"):
        Folder(str(tmp_path / "out"), True, str(tmp_path / "out/main.py"))
    record = json.loads((tmp_path / "out/.port.json").read_text())
    record["files"]["../other"] = record["files"]["main.py"]
    (tmp_path / "out/.port.json").write_text(json.dumps(record))
    (tmp_path / "other").write_bytes(b"1")
    write(tmp_path / "out", force=True, main_py=b"2")
    assert (tmp_path / "other").exists()
