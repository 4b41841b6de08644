import json
import unicodedata

import pytest
import yaml

from ahasp_planner import InputError, Task, TeamTask, read_problem
from ahasp_planner.model import Fleet, Objective, Robot, Station

PLANT = """\
version: 1
site:
  stations:
    Süd: {x: 0, y: 0}
    no: {x: 12, y: 0}
    007: {x: 12, y: 5, yaw: 1.57}
    island: {x: 9, y: 9}
  lanes:
    - {from: Süd, to: no}
    - {from: no, to: 007, length: 21, one_way: true}
    - {from: 007, to: Süd, one_way: yes}
fleet:
  speed: 1.5
  load_time: 010
  carriers: {carrier_1: no}
  shuttles: {shuttle_1: 007}
objective: {distance_weight: 0.25}
tasks:
  - {id: 1.10, source: Süd, destination: 007, due: 3e2, release: 5, unload_time: 0, weight: 2}
  - id: T2
    source: no
    destination: Süd
    due:
"""
TEAM = """\
site: {stations: [dock, bay], distances: [[0, 30], [20, 0]]}
robots:
  crane: {type: crane, at: dock, speed: 0.8}
  truck: {type: truck, at: dock}
objective: {return_to_start: true}
tasks:
  - {id: L1, at: bay, needs: {crane: 1, truck: 1}, duration: 40, due: 200}
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "plant.yaml").write_bytes(text.encode(encoding))
        return read_problem(tmp_path / "plant.yaml")

    return read


def content(problem):
    site = problem.site
    return site.stations, site.lanes, problem.fleet, problem.tasks, problem.objective


def test_every_key_is_read_and_names_stay_text(read):
    problem = read(PLANT)
    assert problem.site.stations["007"] == Station("007", 12, 5, 1.57)
    distances = problem.site.distances(["Süd", "no", "007"])
    assert distances.tolist() == [[0, 12, 33], [12, 0, 21], [13, 25, 0]]
    assert problem.fleet == Fleet({"carrier_1": "no"}, {"shuttle_1": "007"}, 1.5, load_time=10)
    assert problem.objective == Objective(0.25)
    assert problem.tasks == (
        Task("1.10", "Süd", "007", due=300, release=5, unload_time=0, weight=2),
        Task("T2", "no", "Süd"),
    )


def test_the_team_form(read):
    problem = read(TEAM)
    assert problem.robots == {"crane": Robot("crane", "dock", 0.8), "truck": Robot("truck", "dock")}
    assert problem.tasks == (TeamTask("L1", "bay", {"crane": 1, "truck": 1}, duration=40, due=200),)
    assert problem.objective == Objective(0.4, return_to_start=True)
    assert (problem.site.distance("bay", "dock"), problem.site.has_coordinates) == (20, False)


def test_without_lanes_travel_is_straight_and_without_tasks_it_is_a_plant(read):
    text = PLANT[: PLANT.index("  lanes:")] + PLANT[PLANT.index("fleet:") : PLANT.index("tasks:")]
    problem = read(text)
    assert (problem.site.distance("Süd", "007"), problem.tasks) == (13, ())


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_usual_encoding(read, encoding, caplog):
    assert content(read(PLANT, encoding)) == content(read(PLANT))
    assert ("plant.yaml:4: not UTF-8" in caplog.text) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "text",
    [
        PLANT.replace("\n", "\r\n"),
        PLANT.replace("\n", "\r"),
        PLANT.replace(" ", "\xa0"),
        unicodedata.normalize("NFD", PLANT),
        PLANT.replace("load_time", "Load Time").replace("one_way", "oneWay").replace("x:", "X:"),
        PLANT.replace("speed: 1.5", "speed: 1,5"),
        PLANT.replace("source: no", "source: ' no '"),
        f"---\n{PLANT}---\n",
        PLANT.replace("- {id: 1.10", "- &a {id: 1.10")
        + "    <<: *a\n    release: 0\n    unload_time:\n    weight: 1\n",
    ],
    ids=range(9),
)
def test_however_it_was_saved(read, text):
    assert content(read(text)) == content(read(PLANT))


def test_json_with_tabs_comments_and_escapes(read):
    document = yaml.load(PLANT.replace("    due:\n", ""), yaml.BaseLoader)
    document["tasks"][1]["id"] = name = "\U0001f50b \\ud83d\\udd0b a/b"
    text = "// exported\n" + json.dumps(document, indent="\t").replace("a/b", "a\\/b")
    problem = read(text)
    assert (problem.tasks[1].id, problem.site.lanes) == (name, read(PLANT).site.lanes)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("source: no", "source: süd", "21: tasks[1].source: unknown station 'süd'; did you mean"),
        ("source: no", "source: island", "21: tasks[1].source: unreachable station: no way from"),
        ("to: 007", "to: 7", "10: site.lanes[1].to: unknown station '7'"),
        ("carrier_1: no", "carrier_1: x", "15: fleet.carriers.carrier_1: unknown station"),
        ("id: T2", "id: 1.10", "20: tasks[1].id: task id '1.10' is repeated"),
        ("island", "no", "7: site.stations.no: key 'no' is repeated (first on line 5)"),
        ("load_time: 010", "Speed: 2", "14: fleet.Speed: key 'speed' is repeated"),
        ("speed", "sped", "13: fleet.sped: unknown key 'sped'; did you mean 'speed'?"),
        ("tasks", "taks", "18: taks: unknown key 'taks'; did you mean 'tasks'?"),
        ("    source: no\n", "", "20: tasks[1].source: is missing"),
        ("due:\n", "due: -1\n", "23: tasks[1].due: must be a finite number from 0"),
        ("due:\n", "due: .nan\n", "23: tasks[1].due: must be a finite number, not '.nan'"),
        ("due:\n", "due: 1e999\n", "23: tasks[1].due: must be a finite number"),
        ("due:\n", "due: 1,500\n", "23: tasks[1].due: '1,500' is ambiguous"),
        ("due:\n", "due: 10:30\n", "23: tasks[1].due: must be seconds, not '10:30': clock"),
        ("length: 21", "length: -2", "10: site.lanes[1].length: must be a finite number from 0"),
        ("yaw: 1.57", "yaw: 1,57", "6: site.stations.007.57: a comma ends a value here"),
        ("speed: 1.5", "speed: 0", "13: fleet.speed: must be a finite number from"),
        ("speed: 1.5", "speed: [1]", "13: fleet.speed: must be a number, not a list"),
        ("0.25", "2", "17: objective.distance_weight: must be a finite number from 0 to 1"),
        ("one_way: yes", "one_way: so", "11: site.lanes[2].one_way: must be true or false"),
        ("{carrier_1: no}", "{}", "15: fleet.carriers: no carriers"),
        ("carrier_1", "AGV-1", "15: fleet.carriers.AGV-1: 'AGV-1' cannot be part of a topic name"),
        ("version: 1", "version: 2", "1: version: only version 1 can be read"),
        ("objective:", "robots:", "1: must have either a fleet or"),
        ("  speed", "\tspeed", "13: is not valid YAML or JSON"),
        ("speed: 1.5", "speed: !include x", "13: fleet.speed: the tag '!include' is not supported"),
        ("speed: 1.5", "speed: *fast", "13: fleet.speed: the alias *fast has no anchor"),
        ("tasks:", "---\ntasks:", "19: has a second document"),
    ],
)
def test_bad_input_names_file_line_and_place(read, old, new, message):
    with pytest.raises(InputError) as caught:
        read(PLANT.replace(old, new))
    assert f"plant.yaml:{message}" in str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("crane: 1,", "crane: 2,", "7: tasks[0].needs.crane: needs 2, but there are 1"),
        ("crane: 1,", "crane: 0.5,", "7: tasks[0].needs.crane: must be a whole number"),
        ("[20, 0]", "[20]", "1: site.distances[1]: has 1 entries for 2 stations"),
        ("at: dock}", "at: pier}", "4: robots.truck.at: unknown station 'pier'"),
    ],
)
def test_bad_team_input(read, old, new, message):
    with pytest.raises(InputError) as caught:
        read(TEAM.replace(old, new))
    assert f"plant.yaml:{message}" in str(caught.value)


def test_a_stated_length_holds_in_both_directions(read):
    site = read(PLANT.replace("to: no}", "to: no, length: 3}")).site
    assert (site.distance("Süd", "no"), site.distance("no", "Süd")) == (3, 3)


def test_stations_keep_their_coordinates_beside_a_matrix(read):
    site = read(TEAM.replace("[dock, bay]", "{dock: {x: 0, y: 0}, bay: {x: 1, y: 2}}")).site
    assert (site.has_coordinates, site.stations["bay"].y) == (True, 2)
    assert site.distance("dock", "bay") == 30


def test_null_in_quotes_is_a_name(read):
    assert read(PLANT.replace("id: T2", "id: 'null'")).tasks[1].id == "null"
