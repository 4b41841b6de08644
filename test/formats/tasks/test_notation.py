import re

import pytest

from ahasp_planner import InputError

HALF_PAST_SIX, HALF_PAST_TWO, EVENING = 1800, 30600, 48600


@pytest.fixture
def due(read_list):
    def due(heading, *cells):
        rows = "".join(f"T{index};P1;C1;{cell}\n" for index, cell in enumerate(cells))
        return [task.due for task in read_list(f"id;from;to;{heading}\n{rows}")]

    return due


@pytest.mark.parametrize(
    "text",
    [
        "2027/3/15 下午 07:30:00",
        "2027/3/15 下午7:30",
        "2027/3/15 7:30 下午",
        "下午7:30",
        "2027年3月15日 星期一 晚上7点30分",
        "2027年3月15日19时30分00秒",
        "2027年3月15日 19\uff1a30",
        "2027/03/15(月) 午後7:30",
        "2027. 3. 15. 오후 7:30",
        "Montag, 15. März 2027 um 19:30 Uhr",
        "15.03.2027 19.30",
        "15.03.2027 7:30 nachm.",
        "19.30 Uhr",
        "Mon 15-Mar-27 - 7:30 PM",
        "20270315T183000Z",
        "202703151930",
        "20270315 19:30",
        "2027-03-16 02:30 UTC+8",
    ],
)
def test_words_in_a_time_count(due, text):
    assert due("due", text) == [EVENING]


@pytest.mark.parametrize(
    "text",
    [
        "2027/3/15 夜里 07:30",
        "2027/3/15 晚上 12:30",
        "2027/3/15 μ.μ. 07:30",
        "2027/3/15 вечера 07:30",
        "2027/3/15 م 07:30",
        "2027/3/15 PM 07:30",
        "2027/3/15 次日 07:30",
        "sunset 2027/3/15 07:30",
        "2027/3/15 > 07:30",
        "明天 07:30",
        "07:30 abends",
    ],
)
def test_an_unknown_word_is_never_dropped(due, text):
    with pytest.raises(InputError, match=r"tasks\.csv:2: due: .* is not a (date|time)"):
        due("due", text)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Due (UTC)", "2027-03-15 05:30"),
        ("due_utc", "05:30"),
        ("dueUtc", "05:30"),
        ("UTC deadline", "05:30"),
        ("截止时间(时:分)", "0630"),
        ("Due date GMT", "15.03.2027 05:30"),
        ("Due (hh:mm UTC+2)", "07:30"),
        ("Due (hh:mm) UTC-1", "0430"),
        ("Due [UTC+05:30]", "11:00"),
        ("Deadline (America/New_York)", "2027-03-15 01:30"),
        ("截止时间\uff08北京时间\uff09", "2027-03-15 13:30"),
        ("Due (CET, UTC+1)", "06:30"),
        ("Due (UTC)", "06:30+01:00"),
        ("Due (local time)", "06:30"),
        ("Due (hh:mm)", "0630"),
        ("Due (hh:mm)", "6.30"),
        ("Due HHMM", "630"),
        ("Due (hhmmss)", "63000"),
        ("Due (hh:mm)", "1800 s"),
        ("Termin (TT.MM.JJJJ hh:mm)", "15.03.2027 06:30"),
        ("Frist in Minuten", "30"),
    ],
)
def test_a_heading_says_how_its_times_are_meant(due, heading, cell, caplog):
    assert due(heading, cell) == [HALF_PAST_SIX]
    assert not caplog.messages


def test_a_heading_settles_the_order_of_day_and_month(due):
    assert due("Due (dd/mm/yyyy hh:mm)", "03/04/2027 06:00") == [19 * 86_400]
    assert due("Due (mm/dd/yyyy hh:mm)", "04/03/2027 06:00") == [19 * 86_400]


@pytest.mark.parametrize(
    "heading", ["Due (hh:mm CST)", "Due CET", "due_est", "Due (hh:mm Berlin)", "Due (Asia/Nowhere)"]
)
def test_a_zone_in_a_heading_is_never_dropped(due, heading):
    with pytest.raises(InputError, match=r"tasks\.csv:1: .*UTC\+1"):
        due(heading, "08:30")


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("due time", "0630", "a clock time"),
        ("due", "063000", "a clock time"),
        ("due", "06.30", "a clock time"),
        ("due", "1430h", "a clock time"),
        ("Due (hh:mm)", "14.3", "no time such as the heading says"),
        ("Due (hh:mm)", "600", "no time such as the heading says"),
        ("Due (hh:mm)", "0.27", "no time such as the heading says"),
        ("Due (UTC)", "1430", "no time such as the heading says"),
        ("due", "20270315", "a date with no time"),
        ("due", "20270315.0", "a date with no time"),
        ("due", "15032027", "a date with no time"),
        ("due", "4032027", "a date with no time"),
        ("due date", "270315", "a date with no time"),
        ("due date", "46461", "a spreadsheet's number"),
        ("Liefertermin", "46461,00", "a spreadsheet's number"),
        ("截止日期", "46461", "a spreadsheet's number"),
        ("release", "9999-12-31 00:00", "not a time"),
    ],
)
def test_a_number_like_a_clock_time_or_date_is_not_seconds(due, heading, cell, cause):
    with pytest.raises(InputError, match=rf"tasks\.csv:2: .*{cause}"):
        due(heading, cell)


def test_a_day_number_among_dates_is_refused(due):
    with pytest.raises(InputError, match=r"tasks\.csv:3: .*a spreadsheet's number"):
        due("due", "2027-03-15 06:30", "46461")


@pytest.mark.parametrize(
    "cells",
    [
        ["46461"],
        ["46461.0"],
        ["150327"],
        ["1430", "1515"],
        ["14.30", "15.45"],
        ["1430", "06:30"],
        ["930", "1000"],
        ["730", "815"],
        ["143000"],
    ],
)
def test_seconds_that_may_be_meant_otherwise_get_a_warning(due, cells, caplog):
    assert due("due", *cells)[0] == float(cells[0])
    assert f"tasks.csv:2: due: {cells[0]} counts as seconds, but may be" in caplog.text


@pytest.mark.parametrize("cells", [["120", "250"], ["600", "900"], ["1430", "1575"], ["14400"]])
def test_plain_seconds_get_none(due, cells, caplog):
    assert due("due", *cells) == list(map(float, cells)) and not caplog.messages


@pytest.mark.parametrize("cell", ["#N/A", "#NV", "#DIV/0!", "#NAME?", "#BEZUG!", "Err:502", "####"])
def test_an_error_that_a_spreadsheet_has_saved_as_text_is_refused(due, cell):
    with pytest.raises(InputError, match=re.escape(f"tasks.csv:3: due: is the error {cell}")):
        due("due", "60", cell)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("due;time zone", "2027-03-15 06:30;Europe/Berlin"),
        ("due;TZ", "01:30;america/new york"),
        ("due;Zeitzone", "05:30;UTC"),
        ("due;utc_offset", "11:00;5,5"),
        ("due;timeZone", "00:30;-05:00"),
        ("due;Zone", "13:30;GMT +8"),
        ("due;Due time zone", "04:30;Etc/GMT+1"),
        ("due;时区", "13:30;北京时间"),
        ("due;tz", "19:30;Pacific/Honolulu"),  # where it is still the day before
        ("Due date;Due time;tz", "2027-03-15;14:30;Asia/Tokyo"),
        ("due;tz", "06:30;"),
        ("due;tz", "30 min;Mars"),
        ("due;tz", "05:30Z;Asia/Tokyo"),
        ("due (UTC);tz", "05:30;Asia/Tokyo"),
        ("due;Zone", "06:30;3"),
    ],
)
def test_a_column_of_time_zones_counts(due, heading, cells):
    assert due(heading, cells) == [HALF_PAST_SIX]


def test_a_row_that_alone_lacks_its_time_zone_gets_a_warning(due, caplog):
    assert due("due;tz", "05:30;UTC", "06:30;", "60;") == [HALF_PAST_SIX, HALF_PAST_SIX, 60]
    assert "tasks.csv:3: 1 row(s) have an empty time zone" in caplog.text


@pytest.mark.parametrize("zone", ["CST", "Berlin", "(UTC+01:00) Amsterdam, Berlin", "60"])
def test_a_doubtful_time_zone_is_refused(due, zone):
    with pytest.raises(InputError, match=r"tasks\.csv:3: time_zone: .*Europe/Berlin"):
        due("due;time zone", "14:30;UTC", f"14:30;{zone}")


@pytest.mark.parametrize(
    "cell",
    [
        "NULL",
        "(null)",
        "n/a",
        "N.A.",
        "None",
        "NaT",
        "-",
        "—",
        "\\N",
        "无",
        "k.A.",
        "0000-00-00 00:00:00",
        "9999-12-31",
        "99991231",
        "9999-12-31 23:59",
        "31.12.9999",
        "12/31/9999 11:59:59 PM",
        "9999-12-31T23:59:59.997Z",
    ],
)
def test_ways_to_write_no_due_time(due, cell):
    assert due("due", cell, "60") == [None, 60]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Due date;Due time", "2027-03-15;14:30"),
        ("Due time;Due date", "2:30 PM;3/15/2027"),
        ("Due date;Due time", "20270315;143000"),
        ("Due date;Due time (UTC)", "2027-03-15 00:00:00;1899-12-30 13:30:00"),
        ("Fälligkeitsdatum;Uhrzeit", "15.03.2027;14.30"),
        ("Due day;Due hour", "2027-03-15;14:30"),
        ("Uhrzeit;Termin", "14:30;15.03.2027"),
        ("Deadline;Time", "15 Mar 2027;1430"),
        ("截止日期;截止时间", "2027年3月15日;下午2:30"),
    ],
)
def test_date_and_time_in_two_columns(due, headings, cells, caplog):
    assert due(headings, cells, ";", "NULL;NULL") == [HALF_PAST_TWO, None, None]
    assert not caplog.messages


def test_dates_that_may_belong_to_the_due_times_are_pointed_out(due, caplog):
    assert due("Date;Due time", "2027-03-16;06:30") == [HALF_PAST_SIX]
    assert "use --columns 'due=Date+Due time'" in caplog.text


def test_half_of_a_date_and_time_is_refused(due):
    pair = "Due date;Due time", "2027-03-15;06:30"
    assert due(*pair, "31.12.9999;00:00:00", "00000000;000000") == [HALF_PAST_SIX, None, None]
    with pytest.raises(InputError, match=r":3: due: .*has no time of day"):
        due(*pair, "2027-03-16;")
    with pytest.raises(InputError, match=r":3: due: .*has no date"):
        due(*pair, ";07:00")


@pytest.mark.parametrize(("note", "seconds"), [("h:mm", 5400), ("mm:ss", 90)])
def test_a_heading_settles_a_duration(read_list, note, seconds):
    assert read_list(f"id,from,to,unload ({note})\nT,A,B,1:30")[0].unload_time == seconds
