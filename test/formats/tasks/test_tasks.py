import time
from datetime import datetime, timedelta, timezone
from pathlib import Path

import pytest

from ahasp_planner import InputError, Task, read_problem
from ahasp_planner.formats.tasks import read_tasks

CONFIG = Path(__file__).parents[3] / "config"
START = datetime(2027, 3, 4, 6, tzinfo=timezone(timedelta(hours=1)))
DAY = 86_400
CLEAN = """\
id,source,destination,due,release,unload_time,weight
007,P1,C1,1200,60,90,1.5
Tür,P2,C2,,,,
"""
TASKS = (
    Task("007", "P1", "C1", due=1200, release=60, unload_time=90, weight=1.5),
    Task("Tür", "P2", "C2"),
)


@pytest.fixture
def read(tmp_path):
    def read(text, name="tasks.csv", start=START, plant=None, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return read_tasks(tmp_path / name, start, plant)

    return read


@pytest.fixture
def column(read):
    def column(*cells, key="due", **options):
        rows = "".join(f"T{index};P1;C1;{cell}\n" for index, cell in enumerate(cells))
        return [getattr(task, key) for task in read(f"id;from;to;{key}\n{rows}", **options)]

    return column


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";").replace("1.5", "1,5"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        CLEAN.replace("1.5", '"1,5"').replace("1200", '"1,200.0"').replace(",", ", ", 7),
        'Order, "early shift\ntasks: 2\n,,,\n' + CLEAN.replace("\n", "\n\n,,,\n"),
        CLEAN.replace("\nTür", "\n" + CLEAN.splitlines()[0] + "\nTür"),
        CLEAN.replace(",,,,", "").strip(),
        CLEAN.replace("\n", ",\n").replace("weight,", "weight"),
        'Job ID,FROM,To,Deadline (min),Release [s],"Unload\nTime",Weight\n'
        "007,P1,C1,20,60,0:01:30,1.5\nTür,P2,C2\n",
        ",Order,destination,source,ID,due_h,release,unloadTime,weight,Weight (kg)\n"
        '0,"a\nb",C1,P1,007,06:20,1 min,90s,1.5,400\n1,,C2,P2,Tür,,,,,300\n',
    ],
    ids=range(11),
)
def test_however_a_table_was_saved(read, text):
    assert read(text) == TASKS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_usual_encoding(read, encoding):
    assert read(CLEAN.replace("\n", "\r\n"), encoding=encoding) == TASKS


@pytest.mark.parametrize("name", ["tasks.yaml", "tasks.JSON", "tasks"])
@pytest.mark.parametrize("frame", ["[%s]", '{"tasks": [%s]}', "version: 1\ntasks: [%s]"])
def test_yaml_and_json(read, name, frame):
    first = "id: 007, source: P1, destination: C1, due: '06:20', release: 60, unload_time: 90"
    tasks = f"{{{first}, weight: 1.5}}, {{id: Tür, source: P2, destination: C2, due: null}}"
    assert read(frame % tasks, name) == TASKS


def test_the_examples_fit_together():
    plant = read_problem(CONFIG / "battery_plant.yaml")
    assert read_tasks(CONFIG / "battery_plant.yaml") == plant.tasks
    assert (
        read_tasks(CONFIG / "battery_floor.yaml")
        == read_problem(CONFIG / "battery_floor.yaml").tasks
    )
    ids = {task.id for task in read_tasks(CONFIG / "tasks.csv", plant=plant)}
    assert len(ids) == 8
    assert ids.isdisjoint(plant.tasks_by_id)


def test_extra_columns_get_one_warning(read, caplog):
    read("id,source,note,destination,height\nT1,A,,B,3\n")
    (warning,) = caplog.messages
    assert warning.endswith("ignored the columns 'note', 'height'")


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("6:30", 1800),
        ("06:30:01,5", 1801.5),
        ("6:30 a.m.", 1800),
        ("12:30 PM", 6.5 * 3600),
        ("1pm", 7 * 3600),
        ("24:00", 18 * 3600),
        ("2027-03-05 06:00", DAY),
        ("2027-03-05 12:00 AM", 18 * 3600),
        ("2027-03-04T06:00:00Z", 3600),
        ("2027-03-04 06:00 -02:30", 3.5 * 3600),
        ("2027/3/5 6:00", DAY),
        ("05.03.2027 06:00", DAY),
        ("5.3.27 06:00", DAY),
        ("14/03/2027 06:00", 10 * DAY),
        ("3/14/27 6:00", 10 * DAY),
        ("4/4/2027 6:00", 31 * DAY),
        ("05-Mar-27 06:00", DAY),
        ("Friday, March 5th, 2027 at 6:00 AM", DAY),
        ("1 200,5", 1200.5),
        ("1.200,5", 1200.5),
        ("1,200,000", 1_200_000),
        ("1.5E+03", 1500),
        ("0,125 h", 450),
        ("46450.25 s", 46450.25),
        ("46800", 46800),
        ("0,5", 0.5),
    ],
)
def test_spellings_of_a_time(column, text, seconds):
    assert column(text) == [seconds]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("05/03/2027 06:00", "ambiguous: write 2027-03-05 or 2027-05-03"),
        ("1,200", "ambiguous"),
        ("1.200", "ambiguous"),
        ("05:59", "before the start"),
        ("2027-03-05", "no time of day"),
        ("2027-02-30 06:00", "not a date"),
        ("6:60", "not a time that a clock shows"),
        ("24:01", "not a time that a clock shows"),
        ("13:00 pm", "not a time that a clock shows"),
        ("14:30 CET", "not a time such as"),
        ("46450,25", "a spreadsheet's number"),
        ("0.375", "a spreadsheet's number"),
        ("1804140000", "too large for seconds"),
        ("-5", "must be a finite number from 0"),
        ("soon", "must be a finite number"),
    ],
)
def test_a_doubtful_time_is_refused(column, text, cause):
    with pytest.raises(InputError, match=rf"tasks.csv:2: due: .*{cause}"):
        column(text)


def test_other_rows_settle_a_date_or_a_decimal_mark(column):
    assert column("05/03/2027 06:00", "14/03/2027 06:00") == [DAY, 10 * DAY]
    assert column("04/03/2027 06:00", "03/14/2027 06:00") == [30 * DAY, 10 * DAY]
    assert column("1,250", "7,5") == [1.25, 7.5]
    for cells in (["1.250", "7,5"], ["1.250", "7,5", "7.5"]):
        with pytest.raises(InputError, match="ambiguous"):
            column(*cells)
    with pytest.raises(InputError, match="ambiguous"):
        column("05/03/2027 06:00", "14/03/2027 06:00", "03/14/2027 06:00")


def test_a_date_before_the_start_counts_as_the_start(column, caplog):
    assert column("2027-03-03 06:00", key="release") == [0]
    assert not caplog.messages
    assert column("60", "2027-03-03 06:00") == [60, 0]
    assert "tasks.csv:3: 1 task(s) due before the start" in caplog.text


def test_the_start_is_now_by_default(column):
    before = time.time()
    (due,) = column("2040-01-01 00:00Z", start=None)
    assert before - 1 <= datetime(2040, 1, 1, tzinfo=timezone.utc).timestamp() - due <= time.time()


@pytest.fixture
def in_berlin(monkeypatch):
    monkeypatch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
    time.tzset()
    yield
    monkeypatch.undo()
    time.tzset()


def test_local_times_follow_a_change_of_the_clocks(column, in_berlin):
    night = datetime(2027, 10, 31, 1)
    assert column("04:00", start=night) == [4 * 3600]
    with pytest.raises(InputError, match="the clocks change"):
        column("02:30", start=night)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("C2", "c2", ":4: destination: unknown station 'c2'; did you mean 'C2'?"),
        ("Tür", "007", ":4: id: task id '007' is repeated (first on line 3)"),
        ("Tür", "", ":4: id: is missing"),
        ("1.5", "1,5", ":3: the row has 8 cells and the header 7"),
        ("90,1.5", "90,5,", ":3: the row has 8 cells and the header 7"),
        ("90", "1:30", ":3: unload_time: '1:30' is ambiguous as a duration"),
        ("1.5", '"1.5', ":3: is not valid CSV: a quote is never closed"),
        ("release", "relase", ":2: unknown column 'relase'; did you mean 'release'?"),
        ("release", "Deadline", ":2: the columns 'due' and 'Deadline' both stand for due"),
        ("due", "due (days)", ":2: the column 'due (days)' must be in s, min or h"),
        ("source", "where", ":2: no column for source among 'id', 'where'"),
        (CLEAN.splitlines()[0], "", ":3: has no header with a known heading among '007', 'P1'"),
    ],
)
def test_a_bad_table_names_the_row(read, old, new, message):
    plant = read_problem(CONFIG / "battery_plant.yaml")
    with pytest.raises(InputError) as caught:
        read("Early shift\n" + CLEAN.replace(old, new), plant=plant)
    assert f"tasks.csv{message}" in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("jobs: []", "is not a task list"),
        ("start: '06:00'\ntasks: []", "unknown key 'start'"),
        ("robots: {}\ntasks: []", "team form"),
        ("- {id: T1, source: A, destination: B, deu: 5}", "did you mean 'due'"),
    ],
)
def test_a_bad_document_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, "tasks.yaml")


def test_between_commas_a_point_is_the_decimal_mark(read):
    assert read(CLEAN.replace("1.5", "1.250"))[0].weight == 1.25
