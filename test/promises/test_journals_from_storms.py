"""Release 0.2 was stopped at random moments of its storms, as by a power cut. The work must end.

Each line of the stored file has a plant, the journal, and where every AGV then was.
"""

import json
import math
import random

import pytest

from ahasp_planner.execution.events import Pause, Send, SetAvailable, SetClosed
from ahasp_planner.model import Charging, Fleet, Lane, LaneSite, Problem, Station, Traffic
from ahasp_planner.simulation.faults import Faults
from ahasp_planner.simulation.trip import Segment, Trip
from support.interface import STORED
from support.layouts import FloorBench

SCENES = (STORED / "storms_of_release_0.2.jsonl").read_text().splitlines()


def frozen(value):
    return tuple(map(frozen, value)) if isinstance(value, list) else value


def plant_of(data):
    site = LaneSite([Station(*at) for at in data["stations"]], [Lane(**it) for it in data["lanes"]])
    sections = {
        key: kind(**{name: frozen(value) for name, value in data[key].items()})
        for key, kind in (("traffic", Traffic), ("charging", Charging))
        if data[key]
    }
    return Problem(site, Fleet(**data["fleet"]), **sections)


def as_it_was(scene):
    bench = FloorBench(plant_of(scene["plant"]))
    world, bench.now = bench.world, scene["now"]
    for name in bench.plant.fleet.carriers:
        world.take_off(name)
    for name, (station, attached_to, loaded, trip) in scene["bodies"].items():
        body = world.bodies[name]
        body.station, body.attached_to, body.loaded = station, attached_to, loaded
        if trip:
            segments = [
                Segment(Station(*start), Station(*end), *length, lane and Lane(**lane))
                for start, end, *length, lane in trip[2]
            ]
            body.trip = Trip(*trip[:2], segments, bench.now, math.inf)
        if bench.plant.traffic and name in bench.plant.fleet.carriers:
            world._tracks.put(name, bench.now, Station("", *world.position(name, bench.now)))
        bench.agvs[name].power_on(99)
    for name, level in scene["levels"].items():
        world.batteries[name].set(bench.now, level)
    bench.journal = {(kind, name): body for kind, name, body in scene["journal"]}
    bench.restart()
    return bench


@pytest.mark.parametrize("number", range(len(SCENES)))
def test_the_journal_opens_whole_and_its_work_ends(number):
    scene = json.loads(SCENES[number])
    bench = as_it_was(scene)
    tasks = {name for kind, name, _ in scene["journal"] if kind == "task"}
    left, fleet = set(bench.state.open), bench.state.overview()
    assert left | bench.state.closed.keys() == tasks
    Faults(bench, random.Random(0))  # whose operator retries the steps that had failed
    bench.order(Pause(False))
    for agv in fleet.agvs:
        bench.order(SetAvailable(agv.name, True))
        bench.order(Send(agv.name, ""))
    for ends in (*fleet.closed_lanes, *((name, "") for name in fleet.closed_stations)):
        bench.order(SetClosed(*ends, False))
    assert bench.finish() >= left
    assert bench.unloaded.keys() == left - set(scene["unloaded"])
