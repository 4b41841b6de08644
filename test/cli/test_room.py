"""A plant file that brakes, turns and has limited room, through `plan`, `check` and `net`."""

import json
from xml.etree import ElementTree

import pytest

from ahasp_planner import read_problem
from ahasp_planner.cli.main import main

PLANT = """\
site:
  stations: {P: {x: 0, y: 0}, A: {x: 12, y: 0}, B: {x: 24, y: 5}, C: {x: 36, y: 0}}
  room: 1
fleet:
  carriers: {c1: P, c2: P}
  shuttles: {s1: A, s2: B}
  acceleration: 0.5
  turn_rate: 0.6
  reverses: true
tasks:
  - {id: T1, source: P, destination: C}
  - {id: T2, source: P, destination: C}
  - {id: T3, source: P, destination: A}
"""
ROUTES = {"c1": ["T1", "T3"], "s1": ["T1", "T3"], "c2": ["T2"], "s2": ["T2"]}


def files(folder, order=(), plant=PLANT):
    (folder / "plant.yaml").write_text(plant)
    plan = {"version": 1, "routes": ROUTES, "tasks": [{"id": id} for id in order]}
    (folder / "plan.json").write_text(json.dumps(plan))
    return [str(folder / "plant.yaml"), str(folder / "plan.json")]


def test_check_gives_a_plan_file_back_as_it_is(tmp_path, capsys):
    plant, plan = files(tmp_path)
    assert read_problem(plant).motion[:4] == (1.2, 2.4, 0.6, True)
    assert main(["plan", plant, "--iterations", "500", "--output", plan, "--json"]) == 0
    planned = capsys.readouterr().out
    assert main(["check", plant, plan, "--json"]) == 0
    assert capsys.readouterr().out == planned


def test_the_order_of_the_tasks_decides_and_a_deadlock_names_the_shuttle(tmp_path, capsys):
    assert main(["check", *files(tmp_path, ["T1", "T2", "T3"])]) == 0
    assert main(["check", *files(tmp_path, ["T2", "T1", "T3"])]) == 1
    assert "T1 waits for room in C, where s2 stays for good" in capsys.readouterr().out


@pytest.mark.parametrize(("order", "status"), [(["T1"], 0), (["T2"], 1)])
def test_the_net_has_a_place_for_the_room_of_each_destination(tmp_path, order, status):
    for name in ("net.dot", "net.pnml"):
        assert main(["net", *files(tmp_path, order), "--output", str(tmp_path / name)]) == status
    assert "● room in C" in (tmp_path / "net.dot").read_text("utf-8")
    page = ElementTree.parse(tmp_path / "net.pnml").find("*/{*}page")
    nodes = {node.findtext("{*}name/{*}text"): node for node in page}
    names = {node.get("id"): name for name, node in nodes.items()}
    arcs = {(names[a.get("source")], names[a.get("target")]) for a in page.iterfind("{*}arc")}
    assert {arc for arc in arcs if "room in C" in arc} == {
        ("room in C", "T1"),
        ("room in C", "T2"),
        ("T3", "room in C"),
    }
    assert nodes["room in C"].findtext("{*}initialMarking/{*}text") == "1"
    assert nodes["room in A"].find("{*}initialMarking") is None
    assert (nodes["room in C"].find("*/{*}deadlock") is not None) == bool(status)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("room: 1", "room: 0", ":3: site.room: must be a whole number of shuttles from 1"),
        ("room: 1", "room: 1.5", ":3: site.room: must be a whole number"),
        ("room: 1", "room: [A]", ":3: site.room: must be a number of shuttles, or a mapping"),
        ("room: 1", "room: {D: 1}", ":3: site.room.D: unknown station 'D'"),
        ("room: 1", "room: {A: }", ":3: site.room.A: is missing"),
        ("s2: B", "s2: A", ":6: fleet.shuttles.s2: A has room for 1, but s1, s2 start there"),
        ("acceleration: 0.5", "acceleration: 0", ":7: fleet.acceleration: must be a finite number"),
        ("turn_rate: 0.6", "turn_rate: -1", ":8: fleet.turn_rate: must be a finite number"),
        ("reverses: true", "reverses: maybe", ":9: fleet.reverses: must be true or false"),
        ("reverses: true", "max_bend: 20", ":9: fleet.max_bend: must be an angle in radians"),
    ],
)
def test_a_value_that_makes_no_sense_is_refused(tmp_path, capsys, old, new, said):
    assert main(["check", *files(tmp_path, plant=PLANT.replace(old, new))]) == 2
    assert f"plant.yaml{said}" in capsys.readouterr().err


def test_a_turn_rate_that_looks_like_degrees_is_warned_of(tmp_path, capsys):
    main(["check", *files(tmp_path, plant=PLANT.replace("turn_rate: 0.6", "turn_rate: 45"))])
    said = " ".join(capsys.readouterr().err.split())
    assert "fleet.turn_rate: counts as radians a second, but 45 looks like degrees" in said
