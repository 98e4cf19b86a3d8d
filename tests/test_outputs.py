import errno
import os
from pathlib import Path

import pytest
from systems import needs_linux

from immediate.errors import Refusal
from immediate.outputs import OutputFile


def test_a_failed_write_leaves_the_earlier_file_and_no_other(tmp_path, monkeypatch):
    def fill_the_disk(path, data):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "a.png").write_text("earlier")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(Refusal, match=r"cannot write '.*a\.png': No space left"):
        OutputFile(str(path)).write(b"later")
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {"a.png": "earlier"}


@needs_linux("modes and links")
def test_a_link_is_written_through_and_the_mode_is_kept(tmp_path):
    (target := tmp_path / "blob").write_text("earlier")
    target.chmod(0o640)
    (link := tmp_path / "a.png").symlink_to("blob")
    (output := OutputFile(str(link))).write(b"later")
    assert (link.is_symlink(), target.read_text(), target.stat().st_mode & 0o777) == (True, "later", 0o640)
    assert output.partial.suffix == ".png"


def test_a_file_that_may_not_be_written_is_not_replaced(tmp_path, monkeypatch):
    (path := tmp_path / "a.png").touch()
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # root may write any file.
    with pytest.raises(Refusal, match="Permission denied"):
        OutputFile(str(path))


def test_outputs_in_one_folder_do_not_disturb_each_other(tmp_path):
    first = OutputFile(str(tmp_path / "a.gif"))
    first.partial.write_text("a")
    OutputFile(str(tmp_path / "b.gif")).write(b"b")
    first.keep()
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {"a.gif": "a", "b.gif": "b"}
