import pytest

from ahasp_planner import InputError, Problem, Task
from ahasp_planner.formats.tasks.columns import parse_columns
from ahasp_planner.model import Fleet, OpenSite, Station

TASK = Task("T1", "P1", "C1", due=600)


def plant(*names):
    return Problem(OpenSite(map(Station, names)), Fleet({"c": names[0]}, {"s": names[0]}))


@pytest.mark.parametrize(
    "header",
    [
        "Order number,From location,To location,Due",
        "Auftrags-Nr.,Quelle,Ziel,Fällig",
        "Nr,Von,Nach,FAELLIGKEIT",
        "任务号,起点,终点,截止时间",
        "订单编号,起始库位,目标库位,交期",
    ],
)
def test_common_headings_are_known(read_list, header):
    assert read_list(f"{header}\nT1,P1,C1,600") == (TASK,)


def test_the_plainest_heading_counts(read_list):
    text = "Nr,Order number,Job,Start,from,to,Termin,Due UTC,due\n1,2,T1,06:00,P1,C1,5,07:00,600"
    assert read_list(text) == (TASK,)


@pytest.mark.parametrize(
    ("header", "row", "option"),
    [
        ("Ordre;De;Vers;Fin", "T1;P1;C1;600", "id=Ordre,source=de,destination=Vers,due=Fin"),
        ("id;from;to;Fin (min)", "T1;P1;C1;10", "due=Fin"),
        ("id;from;to;Fin, prévue", "T1;P1;C1;600", "due=Fin, prévue, weight="),
        ("id;from;to;Jour;Heure", "T1;P1;C1;15.03.2027;06:10", "due=Jour+Heure"),
        ("id;to;from;due;Weight", "T1;P1;C1;600;450", "from=to,to=from,weight="),
        ("id;from;to;due;deadline", "T1;P1;C1;5;600", "due=deadline"),
    ],
)
def test_any_heading_can_be_named(read_list, header, row, option):
    assert read_list(f"Title\n{header}\n{row}", columns=parse_columns(option)) == (TASK,)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        (None, "tasks.csv:2: .* among 'Ordre', 'De', 'Vers': .* --columns source=HEADING"),
        ("source=De", "no column for destination among 'Ordre', 'De', 'Vers'"),
        ("source=De,destination=À", "no column 'À' for destination among 'Ordre'"),
        ("sorce=De", "did you mean 'source'"),
        ("De", "is not a key and a heading"),
        ("id=De,id=Vers", "is repeated"),
    ],
)
def test_a_refusal_shows_the_headings_and_the_option(read_list, option, message):
    with pytest.raises(InputError, match=message):
        read_list("Title\nOrdre;De;Vers\nT1;P1;C1", columns=option and parse_columns(option))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Released", "yes"),
        ("Released", "0"),
        ("Ready", "Y"),
        ("Freigabe", "ja"),
        ("Weight", "5 kg"),
    ],
)
def test_a_column_of_flags_or_masses_is_an_extra_one(read_list, heading, cell, caplog):
    assert read_list(f"id,from,to,due,{heading}\nT1,P1,C1,600,{cell}") == (TASK,)
    assert caplog.messages == [f"tasks.csv: ignored the columns {heading!r}"]


@pytest.mark.parametrize(
    ("heading", "weight", "warned"),
    [("Weight", 450, True), ("Weight", 3, False), ("Tardiness weight", 450, False)],
)
def test_a_weight_that_looks_like_a_mass_gets_a_warning(read_list, heading, weight, warned, caplog):
    assert read_list(f"id,from,to,{heading}\nT1,P1,C1,{weight}")[0].weight == weight
    assert ("'Weight' looks like a mass" in caplog.text) == warned


@pytest.mark.parametrize(
    "row",
    [
        "Total,,,600",
        "Total,1,1,600",
        "1 rows selected",
        "Grand Total:,1,,",
        ",Summe,,600",
        "合计",
        "共1条,,,",
        ",,,600",
        "Sum,-,-,",
    ],
)
def test_a_row_of_totals_is_left_out(read_list, row, caplog):
    assert read_list(f"id,from,to,due\nT1,P1,C1,600\n{row}") == (TASK,)
    assert "tasks.csv:3: left out 1 row(s) of totals" in caplog.text


def test_a_task_is_not_taken_for_totals(read_list):
    assert read_list("id,from,to\nTotal,P1,C1")[0].id == "Total"
    for row in ("Total-7,P1,", "7,,"):
        with pytest.raises(InputError, match="is missing"):
            read_list(f"id,from,to\n{row}")


def test_with_no_ids_the_tasks_are_numbered(read_list):
    def ids(text, **options):
        return [task.id for task in read_list(text, **options)]

    text = "from,to\nP1,C1\n\nP1,C1\n"
    assert ids(text) == ["1", "2"]
    lasting = ids(text, lasting_ids=True)
    assert len(set(lasting)) == 2
    assert ids(text.replace(",", ";").encode("utf-16"), name="copy", lasting_ids=True) == lasting
    assert set(ids(text + "P2,C1", lasting_ids=True)).isdisjoint(lasting)


@pytest.mark.parametrize(
    ("encoding", "station"),
    [
        ("gbk", "上料台"),
        ("big5", "上料臺"),
        ("cp932", "搬送口"),
        ("cp1251", "Склад"),
        ("cp1250", "Łódź"),
    ],
)
def test_station_names_or_the_option_settle_the_encoding(read_list, encoding, station, caplog):
    data = f"id,from,to\n{station}1,{station},C1".encode(encoding)
    tasks = (Task(f"{station}1", station, "C1"),)
    assert read_list(data, plant=plant(station, "C1")) == tasks
    assert read_list(data, stations=[station]) == tasks
    assert read_list(data, encoding=encoding) == tasks
    assert not caplog.messages


def test_known_headings_settle_the_encoding(read_list):
    assert read_list("任务号,起点,终点\n电池1,P1,C1".encode("gbk"))[0].id == "电池1"


@pytest.mark.parametrize("id", ["电池1", "托1", "A区", "注意易碎物品"])
@pytest.mark.parametrize(
    ("name", "text"),
    [("tasks.csv", "id,from,to\n%s,P1,C1"), ("t.yaml", "\n- {id: %s, source: A, destination: B}")],
)
def test_text_is_never_garbled(read_list, id, name, text):
    with pytest.raises(InputError, match=rf"{name}:2: .*--encoding gbk"):
        read_list((text % id).encode("gbk"), name)


def test_an_extra_column_may_be_in_any_encoding(read_list):
    assert read_list("id,from,to,due,备注\nT1,P1,C1,600,注意易碎物品".encode("gbk")) == (TASK,)


@pytest.mark.parametrize("id", ["Größe", "Ação", "„Übergabe“", "20°C"])
def test_western_text_needs_no_option(read_list, id, caplog):
    assert read_list(f"id,from,to\n{id},P1,C1".encode("cp1252"))[0].id == id
    assert "--encoding" in caplog.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"encoding": "rot13"}, "unknown encoding 'rot13'"),
        ({"encoding": "ascii"}, ":2: is not valid ASCII"),
        ({"sheet": "1"}, "is not a workbook"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(read_list, options, message):
    with pytest.raises(InputError, match=message):
        read_list("id,from,to\nTür,P1,C1", **options)


@pytest.mark.parametrize(
    ("heading", "advice"),
    [
        ("Qty", "each row is one load"),
        ("orderQuantity (pcs)", "each row is one load"),
        ("Liefermenge", "each row is one load"),
        ("Priority", "a column 'weight'"),
        ("任务优先级", "a column 'weight'"),
    ],
)
def test_a_column_that_bears_on_the_work_says_what_is_lost(read_list, caplog, heading, advice):
    assert len(read_list(f"id,from,to,{heading},Country\nT,A,B,3,DE\n")) == 1
    (loss,) = (line for line in caplog.messages if "is not read" in line)
    assert repr(heading) in loss and advice in loss
