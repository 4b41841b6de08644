import os

import pytest

from ahasp_planner import InputError
from ahasp_planner.formats.files import read_text, write_text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"PK\x03\x04", "file: is a workbook"),
        (b"text\n\x00\x01", "file:2: is not text"),
        ("é\n".encode() + b"\xe9", "file:2: is not valid UTF-8"),
        ("搬送、".encode("cp932"), "file:1: is not valid UTF-8"),
        ("cut".encode("utf-16")[:-1], "is not valid UTF-16"),
    ],
)
def test_what_is_not_text_is_refused(tmp_path, data, message):
    (tmp_path / "file").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "file")


def test_a_missing_file_or_folder_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="gone: cannot be read: No such file"):
        read_text(tmp_path / "gone")
    with pytest.raises(InputError, match="plan: cannot be written: No such file"):
        write_text(tmp_path / "gone" / "plan", "")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "plan").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_text(tmp_path / "plan", "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_writing_keeps_a_link_and_the_permissions(tmp_path):
    (tmp_path / "plan").touch(0o600)
    (tmp_path / "link").symlink_to("plan")
    write_text(tmp_path / "link", "new")
    assert (tmp_path / "plan").read_text() == "new"
    assert (tmp_path / "plan").stat().st_mode & 0o777 == 0o600


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        write_text(tmp_path / "pipe", "plan")
        assert pipe.read() == "plan"
