from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ahasp_planner.execution.effects import Command, CommandType, Marking
from ahasp_planner.execution.events import Level
from ahasp_planner.model import Charging, Task
from ahasp_planner.simulation import scenario
from ahasp_planner.simulation.scenario import Scenario, simulate
from ahasp_planner.simulation.world import ImpossibleCommand, World
from support.bench import plant
from support.layouts import FloorBench, layout, loop
from support.problems import random_problem, seeds


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr(scenario, "FIRST_ITERATIONS", 30)
    monkeypatch.setattr(scenario, "REPLAN_ITERATIONS", 10)


@given(seeds, st.integers(0, 12), st.integers(1, 4), st.integers(1, 3))
def test_an_undisturbed_run_reproduces_the_plan(seed, tasks, carriers, shuttles):
    outcome = simulate(random_problem(seed, tasks, carriers, shuttles), Scenario(seed=seed))
    assert outcome.actual.keys() == outcome.plan.tasks.keys()
    for task_id, planned in outcome.plan.tasks.items():
        assert outcome.actual[task_id] == pytest.approx(planned, abs=1e-5)
    assert outcome.cost == pytest.approx(outcome.plan.cost, abs=1e-4)


@settings(max_examples=25)
@given(seeds, st.sampled_from([0, 6]), st.booleans(), st.booleans())
def test_a_disturbed_run_ends_with_one_token_for_each_agv_throughout(seed, faults, online, replan):
    problem, effects = random_problem(seed, tasks=8), []
    outcome = simulate(problem, Scenario(0.5, faults, online, replan, seed), effects.append)
    assert len(outcome.actual) == 8 and not outcome.impossible
    for marking in (effect for effect in effects if isinstance(effect, Marking)):
        assert sorted(token.agv for token in marking.tokens) == sorted(problem.starts)


def test_the_same_seed_gives_the_same_run_and_another_does_not():
    runs = [simulate(random_problem(1), Scenario(0.3, 4, True, seed=seed)) for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


def test_a_release_years_ahead_does_not_take_years():
    task = Task("T", "C", "D", release=1e9)
    assert simulate(replace(plant(), tasks=(task,)), Scenario()).actual["T"].load == 1e9


def command(agv, step, station):
    partner = "s1" if agv == "c1" else "c1"
    return Command(1, CommandType[step], "T", partner, "", station, 0.0, 1.0)


COUPLE = ["c1 MOVE B", "c1 ATTACH B", "s1 ATTACH B"]


@pytest.mark.parametrize(
    ("done", "running", "impossible", "words"),
    [
        ([], [], "c1 ATTACH A", "s1 is absent"),
        ([], [], "s1 MOVE C", "it is a shuttle"),
        ([], [], "s1 UNLOAD B", "empty"),
        (COUPLE[:1], [], "s1 LOAD B", "not attached"),
        (COUPLE[:2], [], "c1 MOVE C", "half open"),
        (COUPLE, [], "c1 ATTACH B", "attached already"),
        (COUPLE, [], "s1 LOAD C", "not at C"),
        (COUPLE, ["s1 LOAD B"], "c1 MOVE C", "busy with LOAD"),
        (COUPLE, ["s1 LOAD B"], "c1 DETACH B", "busy with LOAD"),
        ([*COUPLE, "s1 LOAD B"], [], "s1 LOAD B", "loaded already"),
        ([*COUPLE, "s1 LOAD B", "s1 DETACH B"], [], "s1 UNLOAD B", "still attached"),
    ],
)
def test_the_world_refuses_the_impossible(done, running, impossible, words):
    world = World(plant())
    for line in done + running:
        world.begin(line[:2], command(*line.split()), 0.0)
        if line not in running:
            world.finish(line[:2])
    with pytest.raises(ImpossibleCommand, match=words):
        world.begin(impossible[:2], command(*impossible.split()), 0.0)


def drive(world, carrier, *stations, now=0.0):
    path = tuple(world.plant.site.stations[name] for name in stations)
    move = Command(1, CommandType.MOVE, "", "", stations[0], stations[-1], 0.0, 0.0, path)
    return world.begin(carrier, move, now)


@pytest.mark.parametrize(("delay", "touches"), [(0.0, True), (1.3, True), (1.5, False)])
def test_the_world_judges_touches_by_geometry_alone(delay, touches):
    """The lanes cross with no node, and discs of radius 0.5 need 1.41 s between them."""
    points = {"W": (-8, 0), "E": (8, 0), "S": (0, -8), "N": (0, 8)}
    world = World(layout(points, "W-E S-N E-N", "W S", "E", "W S"))
    drive(world, "c1", "W", "E")
    drive(world, "c2", "S", "N", now=delay)
    for carrier in ("c1", "c2"):
        world.finish(carrier)
    assert bool(world.touches) == touches


def test_a_broken_carrier_stays_in_its_lane_and_can_be_run_into():
    world = World(loop("W E"))
    drive(world, "c1", "W", "M")
    world.interrupt("c1", 12.0)
    drive(world, "c2", "E", "M", "W", now=500.0)
    world.finish("c2")
    assert world.position("c1", 600.0) == pytest.approx((12, 0)) and world.touches


@pytest.mark.parametrize("path", [("W", "E"), ("M", "E")])
def test_a_path_must_keep_to_the_lanes_and_start_under_the_carrier(path):
    with pytest.raises(ImpossibleCommand):
        drive(World(loop("W E")), "c1", *path)


def test_an_empty_carrier_stops():
    bench = FloorBench(loop(charging=Charging(("K3",), runtime=100.0)))
    transmit = bench.transmit
    bench.transmit = lambda report: isinstance(report, Level) or transmit(report)
    bench.world.batteries["c1"].set(0.0, 0.3)
    bench.task("T", "A B", "c1 s1")
    bench.until_status("T", "BLOCKED")
    assert "battery is empty" in bench.reason("T") and bench.world.batteries["c1"].lowest < 1e-9
