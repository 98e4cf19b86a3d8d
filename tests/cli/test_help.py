import re

import pytest

from immediate.cli import make_parser


@pytest.mark.parametrize("name", ["run", "check", "diff", "port", "export", "trace", "info"])
def test_help_shows_an_example_that_the_command_accepts(name, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    with pytest.raises(SystemExit):
        make_parser().parse_args([name, "--help"])
    [example] = re.findall(rf"^Example: immediate ({name}\b.*)$", capsys.readouterr().out, re.MULTILINE)
    assert make_parser().parse_args(example.split()).command.__module__ == f"immediate.cli.{name}"
