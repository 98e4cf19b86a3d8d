import pytest

from immediate.run.port_record import FILE_NAME, read_record


def test_the_record_gives_the_frame(tmp_path):
    assert read_record(tmp_path) is None
    (tmp_path / FILE_NAME).write_text('{"version": 1, "frame": 30, "files": {}}')
    assert read_record(tmp_path).frame == 30


@pytest.mark.parametrize("data", [b"", b"\xff", b"[1]", b"{}", b'{"frame": 0}', b'{"frame": true}', b'{"frame": "3"}'])
def test_a_damaged_file_is_no_record(tmp_path, data):
    (tmp_path / FILE_NAME).write_bytes(data)
    assert read_record(tmp_path) is None
