import pytest

COUNTING = """
    import immediate
    from immediate.gl import *
    with immediate.window(8, 8) as window:
        for frame in range(1, 6):
            glClearColor(frame / 255, 0, 0, 1)
            glClear(GL_COLOR_BUFFER_BIT)
            window.swap()
"""


@pytest.mark.parametrize(
    ("options", "files"),
    [
        ("--frames 2 --screenshot f%03d.png", {"f001.png": 1, "f002.png": 2}),
        (
            "--screenshot f%d.png --screenshot-at 4,1 --screenshot-at 1 --screenshot end.png",
            {"f1.png": 1, "f4.png": 4, "end.png": 4},
        ),
        ("--frames 4 --screenshot one.png --screenshot-at 2", {"one.png": 2}),
        (
            "--screenshot a.png --screenshot b.png --screenshot a.png --screenshot 100%.bmp",
            {"a.png": 5, "b.png": 5, "100%.bmp": 5},
        ),
        ("--record a.gif --record b.gif", {"a.gif": 1, "b.gif": 1}),
    ],
)
def test_each_file_has_its_frame(command, options, files):
    command.headless(COUNTING, *options.split())
    names = {path.name for path in command.folder.iterdir()} - {"demo.py"}
    assert {name: command.picture(name)[0, 0, 0] for name in names} == files


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ("--screenshot-at 1", 2, "needs a name for each frame"),
        ("--screenshot one.png --screenshot-at 1,2", 2, "needs a name for each frame"),
        ("--screenshot f%d.png --screenshot-at 0", 2, "from 1 up"),
        ("--screenshot f%d.png --screenshot-at 3 --frames 2", 2, "before frame 3"),
        ("--screenshot absent/f%d.png", 2, "cannot write"),
        ("--size 0x5", 2, "such as 640x480"),
        ("--screenshot f%d.png --screenshot-at 2,9", 1, "no screenshot of frame 9: the program's last frame was 5"),
    ],
)
def test_a_file_that_cannot_be_had_is_told_of(command, options, code, words):
    done = command.run("--headless", *options.split(), command.write(COUNTING))
    assert done.returncode == code and words in done.stderr
