import errno
import os
import signal

import pytest
from systems import needs_linux

from immediate.errors import Refusal
from immediate.outputs import OutputFile, write_together


@pytest.fixture(params=["unnamed drafts", "named drafts"], autouse=True)
def either_kind_of_draft(request, monkeypatch):
    if request.param == "named drafts":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)


def contents(folder):
    return {each.name: each.read_text() for each in folder.iterdir()}


def fill_the_disk(*arguments):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_failed_write_leaves_the_earlier_file_and_no_other(tmp_path):
    (path := tmp_path / "a.png").write_text("earlier")
    with pytest.raises(Refusal, match=r"cannot write '.*a\.png': No space"), OutputFile(str(path)).drafting() as draft:
        draft.file.write(b"half")
        fill_the_disk()
    assert contents(tmp_path) == {"a.png": "earlier"}


def test_no_file_of_a_set_is_replaced_if_one_fails(tmp_path, monkeypatch):
    (tmp_path / "b").write_text("earlier")
    monkeypatch.setattr(os, "fsync", fill_the_disk)
    with pytest.raises(Refusal, match=r"cannot write '.*b': No space"):
        write_together({OutputFile(str(tmp_path / name)): b"later" for name in "abc"})
    assert contents(tmp_path) == {"b": "earlier"}


def test_ctrl_c_takes_effect_once_the_file_is_written(tmp_path, monkeypatch, request):
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, earlier))
    (path := tmp_path / "a.png").write_text("earlier")
    monkeypatch.setattr(os, "fsync", lambda file: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        OutputFile(str(path)).write(b"later")
    assert contents(tmp_path) == {"a.png": "later"}


@needs_linux("modes")
def test_a_new_file_has_the_usual_mode(tmp_path):
    (tmp_path / "usual").touch()
    OutputFile(str(tmp_path / "ours")).write(b"")
    assert (tmp_path / "ours").stat().st_mode == (tmp_path / "usual").stat().st_mode


@needs_linux("modes and links")
def test_a_link_is_written_through_and_the_mode_is_kept(tmp_path):
    (target := tmp_path / "blob").write_text("earlier")
    target.chmod(0o640)
    (link := tmp_path / "a.png").symlink_to("blob")
    OutputFile(str(link)).write(b"later")
    assert (link.is_symlink(), target.read_text(), target.stat().st_mode & 0o777) == (True, "later", 0o640)


def test_a_file_that_may_not_be_written_is_not_replaced(tmp_path, monkeypatch):
    (path := tmp_path / "a.png").touch()
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # root may write any file.
    with pytest.raises(Refusal, match="Permission denied"):
        OutputFile(str(path))


def test_outputs_in_one_folder_do_not_disturb_each_other(tmp_path):
    with OutputFile(str(tmp_path / "a.gif")).drafting() as draft:
        draft.file.write(b"a")
        OutputFile(str(tmp_path / "b.gif")).write(b"b")
    assert contents(tmp_path) == {"a.gif": "a", "b.gif": "b"}
