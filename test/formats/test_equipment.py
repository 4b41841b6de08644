from dataclasses import replace

import pytest
import yaml

from ahasp_planner import InputError, read_problem, read_tasks
from support.plc import PLANT, PLANT_FILE


def read(folder, old, new):
    assert old in PLANT_FILE.read_text()
    (folder / "plant.yaml").write_text(PLANT_FILE.read_text().replace(old, new))
    return read_problem(folder / "plant.yaml")


def test_the_example_has_a_door_and_a_press():
    door, press = PLANT.equipment
    assert PLANT.guards.doors == {("J3", "J4"): door, ("J4", "J3"): door}
    assert [PLANT.guards.of_step("press", step) for step in ("load", "detach")] == [press, None]
    assert (door.time, door.timeout, press.timeout) == (6, 60, 120)
    assert read_tasks(PLANT_FILE) == PLANT.tasks


@pytest.mark.parametrize("guards", ["[J4, J2, J3]", "[[J2, J3], [J4, J3]]"])
def test_a_door_may_guard_several_lanes(tmp_path, guards):
    doors = read(tmp_path, "[J3, J4]", guards).guards.doors
    assert {frozenset(lane) for lane in doors} == {frozenset(("J3", end)) for end in ("J2", "J4")}


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("[J3, J4]", "[J3, J44]", "guards[1]: unknown station 'J44'"),
        ("[J3, J4]", "[J3, J5]", "no lane joins 'J3' to another"),
        ("[J3, J4]", "[J3]", "on both sides"),
        ("guards: [J3, J4], ", "", "either `guards`"),
        ("time: 6", "steps: load", "steps: apply to a station"),
        ("time: 6", "time: 90", "timeout: is 60 s, and must be longer"),
        ("roller_door", "roller door", "cannot be part of a topic name"),
        ("at: press,", "at: presse,", "press_1.at: unknown station"),
        ("[load]", "[lode]", "steps[0]: unknown step 'lode'; did you mean 'load'"),
        ("steps: [load], ", "", "steps: name at least one"),
        ("at: press, steps: [load]", "guards: [J4, J3]", "roller_door guards the lane between"),
        ("guards: [J3, J4]", "at: press, steps: Load", "roller_door guards this step at press"),
        ("traffic:\n  radius: 0.6\n  parking: [K1, K2, K3]\n  drive_through: all\n", "", "traffic"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, old, new, error):
    with pytest.raises(InputError) as raised:
        read(tmp_path, old, new)
    assert error in str(raised.value) and raised.value.place[0] == "equipment" and raised.value.line


def plant_on(folder, document, **more):
    (folder / "map.yaml").write_text(yaml.safe_dump(document))
    fleet = {"carriers": {"c": "A"}, "shuttles": {"s": "C"}}
    plant = {"site": {"map": "map.yaml"}, "traffic": {"radius": 0.3}, "fleet": fleet}
    (folder / "plant.yaml").write_text(yaml.safe_dump(plant | more))
    return read_problem(folder / "plant.yaml")


def navigation_graph():
    vertices = [[4 * index, 0, {"name": name}] for index, name in enumerate("ABC")]
    door = {"door_name": "1st door"}
    lanes = [[0, 1, {}], [1, 0, {}], [1, 2, door], [2, 1, door]]
    return {"levels": {"L1": {"vertices": vertices, "lanes": lanes}}}


def building():
    places = {"A": (0, 0), "B": (4, 0), "C": (8, 0), "post": (6, -1), "other": (6, 1)}
    level = {
        "vertices": [[*at, 0, name] for name, at in places.items()],
        "lanes": [[start, start + 1, {"bidirectional": [4, True]}] for start in (0, 1)],
        "doors": [[3, 4, {"name": [1, "1st door"]}]],
    }
    return {"coordinate_system": "cartesian_meters", "levels": {"L1": level}}


@pytest.mark.parametrize("document", [navigation_graph(), building()])
def test_a_maps_doors_are_taken_over_only_on_request(tmp_path, caplog, document):
    assert plant_on(tmp_path, document).equipment == ()
    assert "ignores the map's doors (1st door)" in caplog.text
    (door,) = plant_on(tmp_path, document, equipment_from_map=True).equipment
    assert (door.name, door.guards) == ("_1st_door", (("B", "C"),))
    timed = plant_on(
        tmp_path, document, equipment_from_map=True, equipment={door.name: {"time": 3}}
    )
    assert timed.equipment == (replace(door, time=3),)
