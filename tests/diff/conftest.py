import base64
import io
from html.parser import HTMLParser

import numpy as np
import pytest
from PIL import Image


class Page(HTMLParser):
    """A page as a browser takes it apart. Each of `runs` holds the texts of one side, by their labels."""

    def __init__(self, source):
        super().__init__()
        self.source, self.elements, self.runs, self.text = source, [], [], ""
        self._inner = self._label = ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        self.runs += [{}] * (tag == "section")
        self._inner = ""

    def handle_data(self, data):
        self._inner += data
        self.text += data

    def handle_endtag(self, tag):
        if tag in ("dt", "summary"):
            self._label = self._inner
        elif tag in ("dd", "pre"):
            self.runs[-1][self._label] = self._inner.removeprefix("\n")

    def all(self, tag):
        return [attributes for name, attributes in self.elements if name == tag]

    @property
    def pictures(self):
        files = [base64.b64decode(image["src"].removeprefix("data:image/png;base64,")) for image in self.all("img")]
        return [np.asarray(Image.open(io.BytesIO(file))) for file in files]


@pytest.fixture
def read_page():
    return Page


@pytest.fixture
def diff(command, display):
    """Run the command. The result has its `page`, if it wrote one."""

    def run(*words, **settings):
        done = command.python("-m", "immediate", "diff", *words, **settings)
        path = command.folder / "diff.html"
        done.page = Page(path.read_text("utf-8")) if path.exists() else None
        return done

    return run
