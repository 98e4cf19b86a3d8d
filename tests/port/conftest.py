import ast
import linecache
import subprocess
import sys
import textwrap

import numpy as np
import pytest
from inspecting import HEAD, inspect
from PIL import Image

import immediate
from immediate.port.porter import Porter
from immediate.testing.pictures import compare

START = (
    "canvas = immediate.headless(96, 96{}); import numpy as np; glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)\n"
)
# Runs a project where the library cannot be imported.
ALONE = "import runpy, sys; sys.modules['immediate'] = sys.modules['OpenGL'] = None; sys.path[0] = sys.argv.pop(1); "
ALONE += "runpy.run_path(sys.path[0] + '/main.py', run_name='__main__')"


class Project:
    def __init__(self, folder, expected, notes):
        self.folder, self.expected, self.notes = folder, expected, notes
        self.code = (folder / "main.py").read_text(encoding="utf-8")
        self.functions = [node.name for node in ast.parse(self.code).body if isinstance(node, ast.FunctionDef)]

    def names(self, kind):
        return sorted(path.name for path in self.folder.glob(f"{kind}/*"))

    def text(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def picture(self):
        shot = self.folder.parent / "shot.png"
        subprocess.run([sys.executable, "-c", ALONE, self.folder, "--screenshot", shot], check=True)
        with Image.open(shot) as image:
            return np.asarray(image)

    def check(self):
        assert len(np.unique(self.expected[..., :3].reshape(-1, 3), axis=0)) > 1, "the scene is blank"
        comparison = compare(self.expected, self.picture())
        assert comparison, comparison.summary
        return self


@pytest.fixture
def ported(tmp_path, capfd, monkeypatch):
    """Port what some code draws on a new canvas, in this process."""

    def port(source, options="", name="demo.py"):
        source = START.format(options) + textwrap.dedent(source)
        monkeypatch.setitem(linecache.cache, "demo.py", (0, None, (HEAD + source).splitlines(True), "demo.py"))
        inspect(Porter(1, str(tmp_path / "out"), False, [name]), source)
        return Project(tmp_path / "out", immediate.current_canvas().read(), capfd.readouterr().err)

    return port
