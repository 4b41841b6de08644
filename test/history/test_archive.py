import sqlite3
from contextlib import closing

import pytest

from ahasp_planner.history import archive
from ahasp_planner.history.archive import Archive
from ahasp_planner.history.entries import Entry, Kind
from support.disk import small_disk

TEXT = "'); DROP TABLE entries; -- <b>\u202e\n"


def add(history, *texts, kind=Kind.FAULT):
    for text in texts:
        history.add(Entry(1.0, kind, text))
        history.save()


def opened(path):
    history = Archive(path)
    history.mend()
    return history


def texts(history):
    return [entry.text for entry in history.after(0, 10_000)]


def test_entries_come_back_as_they_were_though_nothing_was_closed(tmp_path):
    first = opened(tmp_path / "h")
    first.add(entry := Entry(5.5, Kind.ORDER, TEXT, TEXT, task_id=TEXT, agvs=(TEXT, "c,1")))
    first.save()
    assert opened(tmp_path / "h").after(0, 9) == [entry._replace(serial=first.serial)]
    assert first.after(first.serial, 9) == first.after(2**64 - 1, 9) == []


def test_a_flood_of_one_kind_pushes_out_only_its_own(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "KEPT", 10)
    monkeypatch.setattr(archive, "TRIM_EVERY", 5)
    history = opened(tmp_path / "h")
    add(history, "a fault")
    add(history, *map(str, range(100)), kind=Kind.REQUEST)
    assert texts(history) == ["a fault", *map(str, range(90, 100))]


def test_serials_rise_though_the_wall_clock_is_set_back(tmp_path, monkeypatch):
    add(opened(tmp_path / "h"), "before")
    monkeypatch.setattr(archive.time, "time_ns", lambda: 0)
    add(history := Archive(tmp_path / "h"), "after")
    history.mend()
    assert texts(opened(tmp_path / "h")) == ["before", "after"]


def test_the_last_room_of_a_disk_is_left_to_the_journal_and_nothing_is_lost(tmp_path):
    with small_disk(tmp_path / "disk") as disk, closing(opened(disk.path / "h")) as history:
        add(history, "before")
        disk.fill()
        add(history, *["at once"] * 50)
        history.mend()
        add(history, "meanwhile")
        assert "in memory only" in history.trouble and texts(history)[-1] == "meanwhile"
        disk.clear()
        history.mend()
        assert not history.trouble
        assert texts(opened(disk.path / "h")) == ["before", *["at once"] * 50, "meanwhile"]


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        ("PRAGMA user_version = 2", "it has format 2, and this release reads 1"),
        ("PRAGMA application_id = 7", "not a history"),
        ("UPDATE entries SET agvs = '{'", "move it away"),
        ("", "not a database"),
    ],
)
def test_a_file_that_cannot_be_read_is_left_alone_until_it_is_moved_away(tmp_path, harm, words):
    path = tmp_path / "h"
    with closing(opened(path)) as history:
        add(history, "old")
    if harm:
        with closing(sqlite3.connect(path)) as database, database:
            database.execute(harm)
    else:
        path.write_text("something else " * 100)
    (history := opened(path)).after(0, 9)
    before = path.read_bytes()
    add(history, "new")
    history.mend()
    assert words in history.trouble and texts(history) == ["new"]
    assert path.read_bytes() == before
    path.unlink()
    history.mend()
    assert (history.trouble, texts(opened(path))) == ("", ["new"])
