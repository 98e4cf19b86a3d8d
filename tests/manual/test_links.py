"""Every link leads somewhere, and everything public can be reached from the README."""

import re

import public_api
import pytest
from manual.pages import PAGES, ROOT, prose

import immediate

INDEX = ROOT / "docs/README.md"


def links(page):
    """Return the relative links, each as a path and an anchor."""
    targets = re.findall(r'(?:\]\(|src=")([^)"\s]+)', re.sub(r"`[^`\n]*`", "", prose(page)))
    parts = (target.partition("#") for target in targets if "://" not in target)
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in parts]


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    found = links(page)
    assert [path for path, _ in found if not path.exists()] == []
    assert [f"{path.name}#{anchor}" for path, anchor in found if anchor and anchor not in anchors(path)] == []


def unlinked(page, paths):
    return sorted(path.name for path in set(paths) - {page} - {path for path, _ in links(page)})


def test_the_readme_leads_to_the_index_and_every_example():
    examples = [path for path in (ROOT / "examples").iterdir() if path.suffix in (".py", ".c")]
    assert unlinked(ROOT / "README.md", [INDEX, *examples]) == []


def test_the_index_leads_to_every_page():
    assert unlinked(INDEX, PAGES[1:]) == []


def test_every_picture_is_shown():
    shown = {path for page in PAGES for path, _ in links(page)}
    assert [path.name for path in (ROOT / "docs/images").iterdir() if path not in shown] == []


def test_the_api_page_has_every_name_and_environment_variable():
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "immediate").rglob("*.py"))
    named = set(re.findall(r"`(\w+)", prose(ROOT / "docs/api.md")))
    assert {*immediate.__all__, *re.findall(r"IMMEDIATE_[A-Z_]+", sources)} - named == set()


def test_each_flag_is_on_its_subcommands_page():
    flags = [name.split("/")[1:] for name in public_api.recorded("command") if re.fullmatch(r"\w+/\w+/[-\w]+", name)]
    assert len(flags) > 10
    assert [flag for page, flag in flags if f"`{flag}" not in prose(ROOT / "docs" / f"{page}.md")] == []
