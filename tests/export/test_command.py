from pathlib import Path

import pytest
from systems import needs_linux

ROOT = Path(__file__).parent.parent.parent
# Frame n has a rectangle of width n, and as high as the program's argument says.
PROGRAM = """
import sys
from OpenGL.GL import *
from OpenGL.GLUT import *
print("started")
glutInitDisplayMode(GLUT_DOUBLE)
glutCreateWindow("demo")
for n in range(1, 5):
    glClear(GL_COLOR_BUFFER_BIT)
    glRectf(0, 0, n, float(sys.argv[-1]) if sys.argv[1:] else 1)
    glutSwapBuffers()
"""
NEVER_SWAPPED = PROGRAM.replace("    glutSwapBuffers()", "import time\nwhile True: time.sleep(1)")


def export(command, *words, source=PROGRAM):
    command.write(source)
    return command.python("-m", "immediate", "export", *words, DISPLAY=None)


def files(command):
    return sorted(path.name for path in command.folder.iterdir() if path.is_file())


@pytest.mark.parametrize(
    ("words", "source", "size"),
    [
        ("demo.py --frame 3 out.glb", PROGRAM, [3, 1]),
        ("demo.py out.glb --frame 2 -- -x 7", PROGRAM, [2, 7]),
        ("-m demo out.glb -- 5", PROGRAM, [1, 5]),
        (
            "--frame 2 demo.py out.glb",
            PROGRAM.replace("DOUBLE", "SINGLE").replace("glutSwapBuffers", "glFlush"),
            [2, 1],
        ),
    ],
    ids=["a later frame", "arguments", "module", "single buffer"],
)
def test_the_file_holds_the_frame_that_was_asked_for(command, load, words, source, size):
    done = export(command, *words.split(), source=source)
    assert (done.returncode, done.stderr) == (0, "immediate: wrote out.glb: 2 triangles, 1 camera\n")
    assert load(command.folder / "out.glb").root.accessors[0].max[:2] == size
    assert files(command) == ["demo.py", "out.glb"]


def test_a_picture_that_is_never_swapped_is_exported_and_the_run_ends(command):
    done = export(command, "demo.py", "out.glb", source=NEVER_SWAPPED)
    assert (done.returncode, files(command)) == (0, ["demo.py", "out.glb"])
    assert done.stderr.endswith("stopped, as the program showed no frame for 60 s\n")


def test_a_real_window_is_exported_too(command, display, load):
    source = PROGRAM.replace("    glClear(", "    glutMainLoopEvent(); glClear(")
    done = command.python("-m", "immediate", "export", "--window", command.write(source), "--frame=2", "out.glb")
    assert done.returncode == 0, done.stderr
    assert load(command.folder / "out.glb").root.accessors[0].max[:2] == [2, 1]


@pytest.mark.parametrize("path", ["missing/out.glb", "out.gltf", "folder.glb"])
def test_a_bad_path_is_refused_before_the_program_starts(command, path):
    (command.folder / "folder.glb").mkdir()
    done = export(command, "demo.py", path)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(f"immediate: cannot write '{path}'")


@pytest.mark.parametrize(
    ("frame", "source", "cause"),
    [
        ("9", PROGRAM, "the program showed only 4 frames"),
        ("2", PROGRAM.replace("0, n,", "0, 1 / (2 - n),"), "the program failed before frame 2 was over"),
        (
            "1",
            PROGRAM.replace("glRectf", "max"),
            "frame 1 has no polygons, lines or points; choose another with --frame",
        ),
    ],
    ids=["too few frames", "exception", "empty"],
)
def test_without_the_frame_an_earlier_file_is_left_alone(command, frame, source, cause):
    (command.folder / "out.glb").write_text("earlier")
    done = export(command, "demo.py", "--frame", frame, "out.glb", source=source)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (1, f"immediate: 'out.glb' is not written: {cause}")
    assert ((command.folder / "out.glb").read_text(), files(command)) == ("earlier", ["demo.py", "out.glb"])


@needs_linux("a limit on the size of files")
def test_a_file_that_cannot_be_finished_leaves_no_part(command):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); glutSwapBuffers()"
    done = export(command, "demo.py", "out.glb", source=PROGRAM.replace("glutSwapBuffers()", f"glFinish(); {limit}"))
    assert (done.returncode, done.stderr) == (1, "immediate: cannot write 'out.glb': File too large\n")
    assert files(command) == ["demo.py"]


def test_a_missing_library_names_the_extra(command):
    start = "import sys; sys.modules['pygltflib'] = None; from immediate.cli import main; sys.exit(main())"
    done = command.python("-c", start, "export", "demo.py", "out.glb")
    assert done.returncode == 2
    assert 'pip install "immediate[export]"' in done.stderr


def test_the_validator_can_fail(validator, tmp_path):
    (tmp_path / "empty.gltf").write_text("{}")
    assert [each["code"] for each in validator(tmp_path / "empty.gltf")] == ["UNDEFINED_PROPERTY"]
