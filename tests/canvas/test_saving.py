import base64
import io
import os

import numpy as np
import pytest
from PIL import Image
from systems import needs_linux

from immediate.gl import *


@pytest.fixture
def drawn(canvas):
    glColor4f(1, 0.5, 0, 0.25)
    glRectf(-1, 0, 0, 1)
    return canvas


def test_an_image_is_opaque_unless_alpha_is_asked_for(drawn):
    assert np.array_equal(drawn.image(), drawn.read()[..., :3])
    assert np.array_equal(drawn.image(alpha=True), drawn.read())


def test_an_open_file_gets_a_png_or_the_format_of_its_name_or_the_one_given(drawn, tmp_path):
    drawn.save(file := io.BytesIO(), alpha=True)
    assert np.array_equal(Image.open(file, formats=["PNG"]), drawn.read())
    for name, format, expected in (("a.JPG", None, "JPEG"), ("a.tmp", None, "PNG"), ("a.png", "bmp", "BMP")):
        with (tmp_path / name).open("w+b") as file:
            drawn.save(file, format=format)
            assert Image.open(file).format == expected


def test_a_failed_save_leaves_the_earlier_file(drawn, tmp_path):
    (path := tmp_path / "a.jpg").write_text("earlier")
    with pytest.raises(OSError, match=r"save: .*leave alpha out"):
        drawn.save(path, alpha=True)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


@needs_linux("named pipes")
def test_a_pipe_is_written_into_and_not_replaced(drawn, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        drawn.save(pipe)
        assert np.array_equal(Image.open(io.BytesIO(reader.read())), drawn.image())


@pytest.mark.parametrize(
    ("destination", "error", "words"),
    [
        ("nowhere/a.png", FileNotFoundError, "cannot write 'nowhere/a.png'"),
        (".", IsADirectoryError, "cannot write"),
        ("a.txt", ValueError, "'.txt' is not a picture format"),
        (io.StringIO(), TypeError, "the file is open for text"),
        (3, TypeError, "expected a path or an open binary file"),
    ],
)
def test_a_bad_destination_is_named(canvas, tmp_path, monkeypatch, destination, error, words):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(error, match=f"save: {words}"):
        canvas.save(destination)
    assert not os.listdir()


@needs_linux("Jupyter")
def test_a_notebook_shows_a_canvas_as_its_picture(python, tmp_path):
    printed = python(
        """
        import nbclient, nbformat
        cells = [
            "import immediate; from immediate.gl import *; canvas = immediate.headless(8, 4)",
            "glRectf(-1, 0, 1, 1); canvas",
            "canvas.close(); canvas",
        ]
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        nbclient.NotebookClient(notebook, timeout=60).execute()
        (shown,), (closed,) = (cell.outputs for cell in notebook.cells[1:])
        print(shown.data["image/png"], *closed.data)
        """,
        **dict.fromkeys(("IPYTHONDIR", "JUPYTER_DATA_DIR"), str(tmp_path)),
    )
    png, *kinds = printed.split()
    pixels = np.asarray(Image.open(io.BytesIO(base64.b64decode(png))))
    assert pixels.shape == (4, 8, 3) and pixels[:2].all() and not pixels[2:].any()
    assert kinds == ["text/plain"]
