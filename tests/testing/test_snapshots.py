import errno
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

from immediate.testing.files import read_picture, sweep_failures
from immediate.testing.snapshots import AssertPicture, SnapshotSettings

BLACK = np.zeros((16, 16, 3), np.uint8)
LINED = BLACK.copy()
LINED[8] = 255


@pytest.fixture
def check(tmp_path):
    """Make the assertion of a new run of one test."""
    return lambda update=False: AssertPicture(
        tmp_path / "test_a.py", ["test_b"], SnapshotSettings(tmp_path, tmp_path, tmp_path / "failures", update)
    )


@pytest.fixture
def snapshot(tmp_path, check):
    check(update=True)(LINED)
    return tmp_path / "__pictures__/test_a/test_b.png"


def files(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


def test_a_missing_snapshot_fails_and_says_how_to_make_it(check, tmp_path):
    with pytest.raises(AssertionError, match=r"no snapshot __pictures__.test_a.test_b.png.\n.*--update-pictures"):
        check()(LINED)
    assert files(tmp_path) == ["test_b.actual.png"]


def painted(place, color):
    picture = np.zeros((48, 48, 3), np.uint8)
    picture[place] = color
    return picture


@pytest.mark.parametrize(
    ("expected", "actual", "named", "cure"),
    [
        (painted(np.s_[:], 100), painted(np.s_[:], 106), ["level"], {"level": 16}),
        (
            painted(np.s_[4::8, 4::8], 255),
            painted(np.s_[4:24:8, 4::8], 255),
            ["scatter", "reach", "level"],
            {"scatter": 0.1},
        ),
        (
            painted(np.s_[::4, :24], 255),
            painted(np.s_[::4, :24], 255) | painted(np.s_[20, 36:42], 255),
            ["speck", "reach", "level"],
            {"speck": 12},
        ),
    ],
)
def test_a_failure_names_the_settings_that_would_let_it_pass(check, expected, actual, named, cure):
    check(update=True)(expected)
    with pytest.raises(AssertionError) as failure:
        check()(actual, level=9)
    assert re.findall(r"- (\w+) \(now", str(failure.value)) == named
    assert "level (now 9)" in str(failure.value)
    check()(actual, **cure)


def test_no_setting_is_named_for_a_picture_of_another_size(check, snapshot):
    with pytest.raises(AssertionError, match="16x8") as failure:
        check()(BLACK[:8])
    assert "higher value" not in str(failure.value)


def test_a_failure_leaves_three_pictures_until_the_test_passes(check, snapshot, tmp_path):
    with pytest.raises(AssertionError, match="16 of 256 pixels are wrong"):
        check()(BLACK)
    expected, actual, difference = (
        read_picture(tmp_path / f"failures/test_a/test_b.{kind}.png")[..., :3]
        for kind in ("expected", "actual", "difference")
    )
    assert np.array_equal(expected, LINED) and np.array_equal(actual, BLACK)
    assert (difference[8] == (220, 0, 0)).all()
    check()(LINED)
    assert files(tmp_path) == ["test_b.png"]


def test_an_update_writes_only_what_does_not_match(check, snapshot):
    before = snapshot.stat()
    (update := check(update=True))(np.roll(LINED, 1, axis=0))
    assert (update.written, snapshot.stat().st_ino, snapshot.stat().st_mtime) == ([], before.st_ino, before.st_mtime)
    (update := check(update=True))(BLACK[:9])
    assert update.written == [
        f"{Path('__pictures__/test_a/test_b.png')}: The picture is 16x9, but 16x16 was expected. It is all one colour."
    ]
    assert read_picture(snapshot).shape == (9, 16, 4)


def test_each_picture_of_a_test_has_its_own_file(check, tmp_path):
    update = check(update=True)
    for name in (None, "front", None):
        update(LINED, name)
    assert files(tmp_path) == ["test_b.png", "test_b@2.png", "test_b@front.png"]
    for name in ("front", "2"):
        with pytest.raises(ValueError, match="already"):
            update(BLACK, name)


def test_bad_arguments_are_refused_before_anything_is_written(check, tmp_path):
    update = check(update=True)
    with pytest.raises(TypeError, match=r"a canvas or a numpy array first, or a path, .* not int"):
        update(3)
    with pytest.raises(FileNotFoundError, match="assert_picture: cannot read 'front'"):
        update("front")
    for picture, options in [(BLACK / 1, {}), (BLACK, {"name": ""}), (BLACK, {"name": 3}), (BLACK, {"level": -1})]:
        with pytest.raises(ValueError, match="must be"):
            update(picture, **options)
    assert files(tmp_path) == []


def test_the_tolerance_can_be_set_for_one_picture(check, snapshot):
    check()(LINED | 20, level=40)
    with pytest.raises(AssertionError):
        check()(np.roll(LINED, 1, axis=0), reach=0)


def test_alpha_is_stored_and_compared_only_when_asked(check):
    clear = np.zeros((16, 16, 4), np.uint8)
    check(update=True)(clear)
    with pytest.raises(AssertionError, match="256 of 256"):
        check()(clear, alpha=True)
    check(update=True)(clear, alpha=True)
    check()(clear, alpha=True, level=0)


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGBA", "I;16"])
def test_a_snapshot_may_be_any_kind_of_png(check, snapshot, mode):
    grey = LINED if mode == "1" else LINED // 255 * 102
    image = Image.fromarray(grey[..., 0] * np.uint16(257)) if mode == "I;16" else Image.fromarray(grey).convert(mode)
    image.save(snapshot)
    check()(grey, level=0, reach=0, speck=0)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: b"<html>",
        lambda data: data[:-20],
        lambda data: data[:-12],
        lambda data: data[:50] + bytes([data[50] ^ 1]) + data[51:],
        lambda data: data.replace(b"\r\n", b"\n"),
    ],
)
def test_a_damaged_snapshot_fails_and_an_update_replaces_it(check, snapshot, damage):
    snapshot.write_bytes(damage(snapshot.read_bytes()))
    with pytest.raises(AssertionError, match=r"test_b.png is damaged: .+\nRestore it"):
        check()(LINED)
    check(update=True)(LINED)
    check()(LINED)


@pytest.mark.parametrize("update", [False, True])
def test_a_git_lfs_pointer_is_named_and_never_replaced(check, snapshot, update):
    snapshot.write_text(pointer := "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 99\n")
    with pytest.raises(AssertionError, match="git lfs pull"):
        check(update)(LINED)
    assert snapshot.read_text() == pointer


def test_a_write_that_fails_halfway_leaves_the_old_snapshot(check, snapshot, tmp_path, monkeypatch):
    def fill_the_disk(*paths):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.replace", fill_the_disk)
    with pytest.raises(AssertionError, match=r"cannot write .*test_b.png': No space left"):
        check(update=True)(BLACK)
    assert files(tmp_path) == ["test_b.png"]
    check()(LINED)


def test_a_file_in_the_way_of_the_snapshots_is_named(check, tmp_path):
    (tmp_path / "__pictures__").touch()
    with pytest.raises(AssertionError, match=r"__pictures__.*(Not a directory|already exists)"):
        check(update=True)(LINED)


def test_a_failure_is_reported_even_if_its_pictures_cannot_be_written(check, snapshot, tmp_path):
    (tmp_path / "failures").touch()
    with pytest.raises(AssertionError, match=r"(?s)16 of 256 pixels are wrong.*cannot make the folder"):
        check()(BLACK)


def test_a_sweep_removes_only_what_failures_wrote(check, snapshot, tmp_path):
    with pytest.raises(AssertionError):
        check()(BLACK)
    Image.fromarray(BLACK).save(tmp_path / "failures/theirs.expected.png")
    sweep_failures(tmp_path / "failures")
    assert [path.name for path in (tmp_path / "failures").iterdir()] == ["theirs.expected.png"]


def test_a_file_an_image_and_anything_readable_are_pictures(check, snapshot):
    image = Image.fromarray(LINED)
    deep = Image.fromarray(LINED[..., 0] * np.uint16(257))
    with snapshot.open("rb") as file:
        for picture in (snapshot, str(snapshot), file, image, image.convert("1"), image.convert("CMYK"), deep):
            check()(picture, level=0, reach=0, speck=0)
    with pytest.raises(AssertionError, match=r"(?s)16 of 256 pixels are wrong.*drawn by:   a pencil"):
        check()(SimpleNamespace(read=lambda: BLACK, renderer="a pencil"))
