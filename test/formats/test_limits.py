import pytest

from ahasp_planner import InputError, read_problem
from ahasp_planner.formats import limits
from ahasp_planner.formats.tasks import read_tasks

SITE = "site: {stations: {A: {x: 0, y: 0}}}\n"
FLEET = "fleet: {carriers: {c: A}, shuttles: {s: A}}\n"
HEADER = "id,source,destination\n"


def many(pattern, limit):
    return "".join(pattern.replace("#", str(index)) for index in range(limit + 1))


def laughs():
    levels = (f"a{level + 1}: &a{level + 1} [{f'*a{level}, ' * 9}]\n" for level in range(12))
    return "a0: &a0 [ha]\n" + "".join(levels)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lambda: "[" * 33 + "]" * 33, "nested deeper than the limit of 32"),
        (lambda: "[" * 100_000, "nest"),
        (laughs, "aliases stand for more than the limit"),
        (lambda: "a: &a [*a]", "has no anchor before it"),
        (lambda: f"[{many('0,', limits.MAX_ENTRIES)}]", "limit of 100,000 entries"),
        (lambda: f"{SITE}{FLEET}tasks: [{many('0,', limits.MAX_TASKS)}]", "tasks: .* 20,000"),
        (
            lambda: f"{FLEET}site: {{stations: {{{many('S#,', limits.MAX_STATIONS)}}}}}",
            "site.stations: .* limit of 20,000",
        ),
        (
            lambda: f"{SITE}fleet: {{carriers: {{{many('c#: A,', limits.MAX_AGVS)}}}}}",
            "fleet.carriers: .* limit of 1,000",
        ),
    ],
)
def test_a_problem_past_a_limit_is_refused(tmp_path, text, message):
    (tmp_path / "plant.yaml").write_text(text())
    with pytest.raises(InputError, match=message):
        read_problem(tmp_path / "plant.yaml")


def test_the_count_of_values_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_VALUES", 9)
    (tmp_path / "plant.yaml").write_text(SITE + FLEET)
    with pytest.raises(InputError, match="limit of 9 values"):
        read_problem(tmp_path / "plant.yaml")


def test_the_size_of_a_file_is_limited(tmp_path):
    with (tmp_path / "plant.yaml").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 32 MiB"):
        read_problem(tmp_path / "plant.yaml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lambda: HEADER + many("#,A,A\n", limits.MAX_TASKS), "20,001 tasks, more than the limit"),
        (lambda: HEADER + many("#,A,A\n", limits.MAX_ENTRIES), "limit of 100,000 lines"),
        (lambda: HEADER.strip() + many(",c#", limits.MAX_COLUMNS), "limit of 1,000 columns"),
        (lambda: HEADER + many("#,#,#\n", limits.MAX_USED_STATIONS), "use 2,001 stations"),
    ],
)
def test_a_task_list_past_a_limit_is_refused(tmp_path, text, message):
    (tmp_path / "tasks.csv").write_text(text())
    with pytest.raises(InputError, match=message):
        read_tasks(tmp_path / "tasks.csv")


def test_a_sheet_may_end_in_any_number_of_empty_rows(tmp_path):
    (tmp_path / "tasks.csv").write_text(f"{HEADER}T1,A,B\n" + many(",,\n", limits.MAX_ENTRIES))
    assert len(read_tasks(tmp_path / "tasks.csv")) == 1
