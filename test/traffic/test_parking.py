import json
import random
from dataclasses import replace
from itertools import pairwise

import pytest
import yaml

from ahasp_planner import InputError, Problem, Task, read_problem, read_tasks
from ahasp_planner.cli.main import main
from ahasp_planner.model import Charging, Fleet, Lane, LaneSite, Station, Traffic
from ahasp_planner.model.site import Marks
from ahasp_planner.traffic.parking import parking_of, propose, usable_stations, with_parking

#      K1   K2   K3
# A -- J1 - J2 - J3 -- B -- end
PLACES = {"A": (0, 0), "J1": (4, 0), "J2": (8, 0), "J3": (12, 0), "B": (16, 0), "end": (20, 0)}
PLACES |= {"K1": (4, 4), "K2": (8, 4), "K3": (12, 4)}
PAIRS = [*pairwise(["A", "J1", "J2", "J3", "B", "end"]), ("J1", "K1"), ("J2", "K2"), ("J3", "K3")]


def corridor(parking=None, starts=("K1", "K2"), marks=None, chargers=(), **traffic):
    lanes = [Lane(*ends) for pair in PAIRS for ends in (pair, pair[::-1])]
    site = LaneSite([Station(name, *place) for name, place in PLACES.items()], lanes, marks=marks)
    fleet = Fleet({f"c{index}": at for index, at in enumerate(starts)}, {"s": "A"})
    rules, charging = Traffic(0.5, parking, **traffic), Charging(chargers) if chargers else None
    return Problem(site, fleet, (Task("T", "A", "B"),), traffic=rules, charging=charging)


def test_by_default_carriers_park_where_they_start():
    problem = with_parking(corridor())
    assert parking_of(problem) == ("K1", "K2")
    assert usable_stations(problem) == PLACES.keys() - {"K1", "K2"}


def test_of_a_maps_places_those_that_cut_nothing_off_are_used():
    marks = Marks(parking=("J2", "B", "K3", "end"), chargers=("K1",))
    assert parking_of(with_parking(corridor(marks=marks))) == ("K3", "end", "K1")


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (corridor(("K1",)), r"^traffic.parking: 2 carriers need a place each, and there are 1"),
        (corridor(("K1", "J3")), r"^tasks\[0\].destination: carriers parked on J3 cut off B;"),
        (corridor(("A", "J3")), "carriers parked on A, J3 cut off A, B;"),
        (corridor(exclusive=(("K1", "K2"),)), "K1 and K2 would touch, or share an exclusive group"),
        (corridor(chargers=("K1",)), "and one more to give way at a charger"),
    ],
)
def test_a_refusal_names_the_stations_and_places_that_would_do(problem, message):
    with pytest.raises(InputError, match=message) as caught:
        with_parking(problem)
    places = tuple(yaml.safe_load(caught.value.cause.split("`")[1])["parking"])
    mended = with_parking(replace(problem, traffic=replace(problem.traffic, parking=places)))
    assert {"A", "B"} <= usable_stations(mended)


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (corridor(starts=("K1", "K2", "K3", "end", "J2")), "only 4 of 5 places .* add stations"),
        (corridor(chargers=("J2",)), "cut off .*; carriers park on chargers too, .* leave out J2"),
        (corridor(("K1", "k2")), r"traffic.parking\[1\]: unknown station 'k2'; did you mean 'K2'"),
        (corridor(drive_through=("s",)), r"drive_through\[0\]: unknown carrier 's'"),
    ],
)
def test_where_no_places_would_do_the_remedy_is_another(problem, message):
    with pytest.raises(InputError, match=message):
        with_parking(problem)


def test_a_place_in_front_of_an_unused_station_is_proposed_last():
    problem = corridor(starts=("K1", "K2", "K3"))
    problem = replace(problem, tasks=(Task("T", "A", "J2"),))
    assert propose(problem) == ("K1", "K2", "K3")
    assert set(propose(problem, 9)) >= {"K1", "K2", "K3", "end"}


def random_plant(seed):
    rng = random.Random(seed)
    stations = [Station(f"{x}{y}", 3 * x, 3 * y) for x in range(4) for y in range(4)]
    lanes = []
    for a, b in ((a, b) for a in stations for b in stations if a.name < b.name):
        if a.line_to(b) == 3:
            lanes += rng.sample(
                [Lane(a.name, b.name), Lane(b.name, a.name)], rng.choice([1, 1, 2, 2])
            )
    site = LaneSite(stations, lanes)
    group = max(([n for n in site.stations if site.group(n) == g] for g in range(16)), key=len)
    carriers = {f"c{index}": rng.choice(group) for index in range(rng.randint(2, 4))}
    fleet, task = Fleet(carriers, {"s": group[0]}), Task("T", *rng.choices(group, k=2))
    return Problem(site, fleet, (task,), traffic=Traffic(rng.choice([0.5, 1.2]), block="lane"))


def reaches(site, start, goal, taken):
    found = {start}
    for _ in site.stations:
        found |= {lane.end for lane in site.lanes if lane.start in found and lane.end not in taken}
    return goal in found


def test_proposed_places_leave_each_other_a_way_there_and_back():
    whole = 0
    for problem in map(random_plant, range(60)):
        places = propose(problem)
        for place in places:
            others = set(places) - {place}
            for station in (problem.fleet.shuttles["s"], *problem.tasks[0].stations.values()):
                assert reaches(problem.site, place, station, others)
                assert reaches(problem.site, station, place, others)
        if len(places) == len(problem.fleet.carriers):
            whole += 1
            with_parking(replace(problem, traffic=replace(problem.traffic, parking=places)))
    assert whole > 30


@pytest.fixture
def plant_file(tmp_path):
    def write(*parking):
        site = {
            "stations": {name: {"x": x, "y": y} for name, (x, y) in PLACES.items()},
            "lanes": [{"from": start, "to": end} for start, end in PAIRS],
        }
        fleet = {"carriers": {"one": "K1", "two": "K2"}, "shuttles": {"s": "A"}}
        plant = {"site": site, "fleet": fleet, "traffic": {"radius": 0.5, "parking": list(parking)}}
        (tmp_path / "plant.yaml").write_text(yaml.safe_dump(plant))
        return str(tmp_path / "plant.yaml")

    return write


def test_a_task_list_is_refused_with_the_stations_that_are_cut_off(plant_file):
    plant, data = read_problem(plant_file("K1", "J3")), b"from,to\nA,J2\nA,B\nend,A"
    message = "tasks.csv:3: destination: carriers parked on J3 cut off B, end; `parking: "
    with pytest.raises(InputError, match=message):
        read_tasks("tasks.csv", plant=plant, data=data)


def test_the_site_command_proposes_no_place_that_the_task_list_uses(plant_file, tmp_path, capsys):
    (tmp_path / "tasks.csv").write_text("from,to\nA,K1")
    assert main(["site", plant_file("K3"), "--tasks", str(tmp_path / "tasks.csv")]) == 1
    proposal = capsys.readouterr().out.partition("`parking: ")[2]
    assert "K3" in proposal and "K1" not in proposal


def test_the_site_command_says_whether_the_parking_suffices(plant_file, tmp_path, capsys):
    assert main(["site", plant_file("K1", "J3")]) == 0
    *_, verdict, lost = capsys.readouterr().out.splitlines()
    assert verdict.startswith("the parking suffices")
    assert lost.endswith("of no use to tasks: B, K3, end")
    (tmp_path / "tasks.csv").write_text("from,to\nA,B")
    assert main(["site", plant_file("K1", "J3"), "--tasks", str(tmp_path / "tasks.csv")]) == 1
    assert "does not suffice: carriers parked on J3 cut off B" in capsys.readouterr().out
    assert main(["site", plant_file("K3"), "--json"]) == 1
    parking = json.loads(capsys.readouterr().out)["parking"]
    assert (parking["suffices"], parking["proposed"]) == (False, ["K3", "K1"])
