"""A file system that really fills."""

import errno
import subprocess
from contextlib import contextmanager
from itertools import count

import pytest


class Disk:
    def __init__(self, path):
        self.path = path

    def fill(self, files=False, spare=0):
        """Use up all but `spare` bytes, and with `files` the right to make a file too."""
        with (self.path / "filler").open("ab", buffering=0) as filler:
            _until_full(lambda _: filler.write(bytes(65536)))
            filler.truncate(filler.tell() - spare)
        if files:
            _until_full(lambda number: (self.path / f"filler{number}").touch())

    def clear(self):
        for filler in self.path.glob("filler*"):
            filler.unlink()


@contextmanager
def small_disk(path):
    path.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=16m,nr_inodes=50", "tmpfs", path]
    mount = subprocess.run(command, capture_output=True, text=True)
    if mount.returncode:
        pytest.skip(f"needs the right to mount a tmpfs: {mount.stderr.strip()}")
    try:
        yield Disk(path)
    finally:
        subprocess.run(["umount", "--lazy", path], check=True)


def _until_full(step):
    with pytest.raises(OSError) as caught:
        for number in count():
            step(number)
    assert caught.value.errno == errno.ENOSPC
