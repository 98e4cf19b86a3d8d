"""The README and docs/, taken apart into fenced blocks and prose."""

import re
import textwrap
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*).*\n((?:.*\n)*?)\1```$", re.MULTILINE)
FILE_NAMES = {"python": r"# (\w+\.py)\n", "c": r"// (\w+\.c)\n", "text": r"# (\w+\.txt)\n"}


class Block(NamedTuple):
    page: Path
    line: int
    language: str
    text: str

    def __str__(self):
        return f"{self.page.name}:{self.line}"

    @property
    def file(self):
        """A block that opens with `# name.py` or `// name.c` is a file for the commands on its page."""
        named = self.language in FILE_NAMES and re.match(FILE_NAMES[self.language], self.text)
        return named[1] if named else None


def blocks(page):
    text = page.read_text(encoding="utf-8")
    return [
        Block(page, text.count("\n", 0, fence.start()) + 1, fence[2], textwrap.dedent(fence[3]))
        for fence in FENCE.finditer(text)
    ]


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def blocks_in(*languages):
    return [block for page in PAGES for block in blocks(page) if block.language in languages]
