import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from ahasp_planner.execution.events import Resolution, Resolve
from ahasp_planner.execution.journal import DiskFull, Journal, JournalError, read_records
from ahasp_planner.formats.run import read_run
from ahasp_planner.model import Fleet, InputError, OpenSite, Problem
from support.bench import STATIONS, Bench, plant
from support.disk import small_disk
from support.layouts import layout


def write(path, entries):
    with closing(Journal(path)) as journal:
        journal.write(entries)
    return path


def change(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return path


@pytest.fixture
def path(tmp_path):
    return write(
        tmp_path / "a b?#%" / "journal.db", {("task", f"T{n}"): "x" * 500 for n in range(50)}
    )


def test_records_are_put_replaced_and_deleted_and_can_be_read_meanwhile(tmp_path):
    name = "'); DROP TABLE records; --"
    with closing(Journal(tmp_path / "journal.db")) as journal:
        assert read_records(journal.path) == {}
        journal.write({("task", name): "1", ("task", "U"): "2"})
        journal.write({("task", name): "3", ("task", "U"): None})
        assert read_records(journal.path) == {("task", name): "3"}
        assert journal._database.execute("PRAGMA synchronous").fetchone() == (2,)


def test_a_write_is_all_or_nothing(path):
    with closing(Journal(path)) as journal:
        with pytest.raises(JournalError):
            journal.write({("task", "new"): "1", ("task", None): "2"})
        assert ("task", "new") not in read_records(path)


@pytest.mark.parametrize("files", [False, True], ids=["no bytes left", "no files left"])
@pytest.mark.parametrize("before", [{}, {("task", "T"): "1"}], ids=["new", "used"])
def test_a_journal_opened_on_a_full_disk_works_once_there_is_room(tmp_path, before, files):
    with small_disk(tmp_path / "disk") as disk:
        path = disk.path / "folder" / "journal.db"
        if before:
            write(path, before)
        disk.fill(files)
        with closing(Journal(path)) as journal:
            with pytest.raises(DiskFull, match="the disk is full"):
                journal.read()
                journal.write({("task", "lost"): "2"})
            disk.clear()
            assert journal.read() == before
            journal.write({("task", "U"): "3"})
            with pytest.raises(InputError, match="another planner"):
                Journal(path)
        assert read_records(path) == before | {("task", "U"): "3"}


def test_a_disk_that_fills_keeps_all_that_was_written_and_nothing_else(tmp_path):
    with small_disk(tmp_path / "disk") as disk, closing(Journal(disk.path / "j.db")) as journal:
        written = {}
        for spell in range(3):
            journal.write({})
            disk.fill(spare=20_000 * spell)
            with pytest.raises(DiskFull):
                for number in range(1000):
                    entries = {("task", f"{spell}.{number}.{half}"): "x" * 3000 for half in "ab"}
                    journal.write(entries)
                    written |= entries
            with pytest.raises(DiskFull):
                journal.check_room()
            disk.clear()
            journal.check_room()
            assert journal.read() == written
        assert written


def test_a_second_writer_is_refused_until_the_first_is_gone(path):
    with closing(Journal(path)), pytest.raises(InputError, match="another planner"):
        Journal(path)
    Journal(path).close()


def test_a_journal_deleted_under_the_planner_fails(path):
    with closing(Journal(path)) as journal:
        journal.write({("task", "T"): "1"})
        path.unlink()
        with pytest.raises(JournalError):
            journal.write({("task", "T"): "2"})


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: change(path, "PRAGMA user_version = 4"), "has format 4"),
        (lambda path: change(path, "PRAGMA application_id = 1"), "not a journal"),
        (lambda path: path.write_bytes(b"plain text" * 100), "not a database"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "malformed|damaged"),
        (lambda path: path.write_bytes(path.read_bytes().replace(b"xx", b"xy", 1)), "has changed"),
    ],
)
def test_a_damaged_or_newer_journal_is_refused_and_left_untouched(path, spoil, words):
    spoil(path)
    before = path.read_bytes()
    with closing(Journal(path)), pytest.raises(InputError, match=words) as caught:
        read_records(path)
    assert str(path) in str(caught.value) and path.read_bytes() == before


def test_the_file_shrinks_with_its_records(path):
    size = path.stat().st_size
    write(path, dict.fromkeys(read_records(path)))
    assert path.stat().st_size < size / 2


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (Problem(OpenSite(STATIONS[:3]), plant().fleet), "no reachable station 'D'"),
        (replace(plant(), fleet=Fleet({"c9": "A"}, {"s1": "B"})), "no (AGV|carrier) 'c1'"),
        (replace(plant(), fleet=Fleet({"s1": "A"}, {"c1": "B"})), "no carrier 'c1'"),
    ],
)
def test_a_plant_must_have_what_open_work_uses_and_only_that(other, words):
    bench = Bench()
    bench.submit("T")
    bench.until_status("T", "ATTACHED")
    original, bench.plant = bench.plant, other
    with pytest.raises(InputError, match=words):
        bench.restart()
    bench.plant = original
    bench.finish()
    bench.plant = other
    bench.restart()
    assert list(bench.state.closed) == ["T"]


def test_a_journal_gives_the_planned_and_the_actual_run(tmp_path):
    bench = Bench()
    bench.slowness = lambda command: 2.0
    bench.wait(100)
    bench.submit("T", due=150.0)
    bench.finish()
    problem, planned, actual = read_run(write(tmp_path / "journal.db", bench.journal), plant())
    assert problem.tasks[0].due == 50
    assert (planned.tasks["T"].done, planned.tardiness, planned.distance) == (96, 46, 36)
    assert actual.tasks["T"][4:] == (0, 20, 36, 56, 116, 136, 152, 192, 36, 142)


def format_1(tmp_path):
    """The file beside this one stands for users' journals: it must never be regenerated."""
    dump = Path(__file__).with_name("journal_format_1.sql").read_text()
    return read_records(change(tmp_path / "journal.db", dump))


@pytest.mark.parametrize("traffic", [False, True], ids=["as it was", "with traffic added"])
def test_a_journal_of_format_1_opens_whole_and_runs_on(tmp_path, traffic):
    points = {name: (12 * x, 0) for x, name in enumerate("ABCD")} | {"K1": (12, 4), "K2": (24, 4)}
    floor = layout(points, "A-B-C-D K1-B K2-C", "C A", "B B", "K1 K2")
    bench = Bench(pairs=2, problem=floor if traffic else None)
    bench.journal = format_1(tmp_path)
    bench.restart()
    for agv in bench.state.overview().agvs:
        body = bench.world.bodies[agv.name]
        body.station, body.attached_to, body.loaded = agv.last_station, agv.attached_to, agv.loaded
        bench.agvs[agv.name].power_on(99)
    bench.wait(1)
    assert [bench.status(id) for id in ("done", "cancelled", "failed")] == [
        *("DONE", "CANCELLED", "BLOCKED")
    ]
    bench.order(Resolve("failed", Resolution.RETRY))
    assert bench.finish() == {"done", "failed", "loading", "waiting"}


@pytest.mark.parametrize("running", [False, True])
def test_reading_leaves_the_folder_as_it_was(path, running):
    def folder():
        return {file: file.read_bytes() for file in path.parent.iterdir()}

    with closing(Journal(path)) as journal:
        if running:
            journal.write({("task", "new"): "1"})
        before = folder()
        assert len(read_records(path)) == 50 + running
        assert folder() == before
