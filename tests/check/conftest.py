import re
import textwrap

import pytest

from immediate.check.report import check

HEAD = "import contextlib, sys; from OpenGL.GL import *; from OpenGL.GLU import *; from OpenGL.GLUT import *"


class Checker:
    def __init__(self, folder):
        self.folder = folder

    def write(self, name, source):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(textwrap.dedent(source).encode() if isinstance(source, str) else source)
        return name

    def findings(self, source, head=HEAD):
        """Check a program whose first line is `head`."""
        return check([self.write("demo.py", head + textwrap.dedent(source))]).findings

    def names(self, source, head=""):
        return [finding.name for finding in self.findings(source, head)]

    def errors(self, source, head=HEAD):
        return [f"{each.line}: {each.message}" for each in self.findings(source, head) if each.severity == "error"]

    def assert_as_marked(self, source):
        """The errors are on the lines that end with a comment, and are of the kinds that it names."""
        marks = [(number, re.search("# (.*)", line)) for number, line in enumerate(source.split("\n"), 1)]
        expected = [(number, kind) for number, mark in marks if mark for kind in mark[1].split()]
        found = [each for each in self.findings(source) if each.kind != "removed"]
        assert [(each.line, each.kind) for each in found] == expected, "\n".join(map(str, found))


@pytest.fixture
def checker(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Checker(tmp_path)
