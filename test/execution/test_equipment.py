"""Doors, stations and evacuating, in small cases."""

import random
from dataclasses import replace

import pytest

from ahasp_planner import read_problem, solve
from ahasp_planner.execution.effects import Code, EquipmentRequest
from ahasp_planner.execution.events import EquipmentState, Evacuate, Pause, SetByHand
from ahasp_planner.model import Equipment, Fleet, LaneSite, Problem, Station, Task, Traffic
from ahasp_planner.resources import EXAMPLE_FLOOR
from ahasp_planner.simulation.scenario import request_for
from support.bench import Bench
from support.floors import both_ways

DOOR = Equipment("door", (("J2", "J3"),), time=6, timeout=30)
PRESS = Equipment("press", at="E1", steps=("load",), time=4, timeout=30)
PLACES = {"J1": (0, 0), "J2": (20, 0), "J3": (23, 0), "J4": (40, 0), "J5": (43, 0), "J6": (50, 0)}
PLACES |= {"W1": (0, 4), "W2": (-4, 0), "K1": (0, -4), "K2": (-3, -3), "round": (25, 30)}
PLACES |= {"E1": (50, 4), "E2": (54, 0), "K3": (50, -4)}


def hall(*equipment, way_round=False, carriers=None, shuttles=None, **motion):
    """Two ends, each with two stations, and one long lane between them."""
    lanes = both_ways("J1", "J2", "J3", "J4", "J5", "J6")
    lanes += [lane for end in ("W1", "W2", "K1", "K2") for lane in both_ways("J1", end)]
    lanes += [lane for end in ("E1", "E2", "K3") for lane in both_ways("J6", end)]
    lanes += both_ways("J2", "round", "J4") if way_round else both_ways("J2", "round")
    site = LaneSite([Station(name, *at) for name, at in PLACES.items()], lanes)
    fleet = Fleet(carriers or {"c1": "K1"}, shuttles or {"s1": "W1"}, 1.0, 2, 2, 5, **motion)
    traffic = Traffic(0.5, ("K1", "K2", "K3"), drive_through=tuple(fleet.carriers))
    return Bench(problem=Problem(site, fleet, traffic=traffic, equipment=equipment))


def requests(bench, name="door"):
    found = (it for it in bench.effects if isinstance(it, EquipmentRequest) and it.name == name)
    return list({it.id: it for it in found if it.id}.values())


def shown(bench, name="door"):
    return next(it for it in bench.state.overview().equipment if it.equipment.name == name)


def track(bench, carrier="c1"):
    return bench.world.run(bench.plant).tracks[carrier]


@pytest.mark.parametrize("motion", [{}, {"acceleration": 0.3, "turn_rate": 0.5}])
def test_a_lone_carrier_does_not_stop_before_a_door_that_takes_its_time(motion):
    with_door, without = hall(DOOR, PRESS, **motion), hall(**motion)
    for bench in with_door, without:
        bench.submit("T", source="E1", destination="W2")
        assert bench.finish() == {"T"}
    assert with_door.unloaded["T"] == pytest.approx(without.unloaded["T"])
    assert all(at.depart == at.arrive for at in track(with_door) if at.station in ("J2", "J3"))
    assert [it[2:] for it in requests(with_door)] == [(1, "c1", "T")] * 2
    assert [it[2:] for it in requests(with_door, "press")] == [(3, "s1", "T")]
    assert shown(with_door).activity == "idle"


def test_a_door_is_asked_no_sooner_than_it_must_be():
    bench = hall(DOOR)
    bench.submit("T", source="W1", destination="E1")
    bench.until(lambda: requests(bench))
    asked = bench.now
    bench.finish()
    (entered,) = (at.depart for at in track(bench) if at.station == "J2")
    assert DOOR.time <= entered - asked <= DOOR.time + 3


def test_two_doors_met_in_opposite_orders():
    other = replace(DOOR, name="other", guards=(("J4", "J5"),))
    crews = {"carriers": {"c1": "K1", "c2": "K3"}, "shuttles": {"s1": "W1", "s2": "E1"}}
    bench = hall(DOOR, other, **crews)
    bench.submit("east", source="W1", destination="E2")
    bench.submit("west", source="E1", destination="W2")
    assert bench.finish() == {"east", "west"}
    assert bench.states["east"].carrier != bench.states["west"].carrier
    assert all(bench.equipment[name].granted for name in ("door", "other"))


def test_a_convoy_opens_a_door_once():
    crews = {"carriers": {"c1": "K1", "c2": "K2"}, "shuttles": {"s1": "W1", "s2": "W2"}}
    bench = hall(DOOR, **crews)
    bench.submit("T1", source="W1", destination="E1")
    bench.submit("T2", source="W2", destination="E2")
    bench.until(lambda: all(bench.world.bodies[it].station[:1] == "E" for it in ("s1", "s2")))
    assert bench.states["T1"].carrier != bench.states["T2"].carrier
    assert len(requests(bench)) == 1


def test_a_door_that_stands_open_all_day_costs_nothing():
    with_door, without = hall(replace(DOOR, time=0)), hall()
    for bench in with_door, without:
        bench.submit("T1", "T2", source="E1", destination="W2")
        bench.finish()
    assert with_door.unloaded == pytest.approx(without.unloaded) and len(requests(with_door)) == 4


def break_door(bench, how):
    """Returns what mends it."""
    door = bench.equipment["door"]
    key, bad = {
        "fault": ("fault", "jammed"),
        "silent": ("connected", False),
        "slow": ("time", 900),
    }[how]
    good = getattr(door, key)
    setattr(door, key, bad)
    return lambda: (setattr(door, key, good), door.start_over())


WORDS = {
    "fault": "has a fault: jammed",
    "silent": "is silent",
    "slow": "has given no permit in 30 s",
}


@pytest.mark.parametrize("how", WORDS)
def test_carriers_go_round_a_door_that_fails_and_use_it_again_when_it_answers(how):
    bench = hall(DOOR, way_round=True)
    bench.wait(1)
    mend = break_door(bench, how)
    bench.submit("T1", source="W1", destination="E1")
    assert bench.finish() == {"T1"} and shown(bench).trouble == WORDS[how]
    assert "J3" not in [at.station for at in track(bench)]
    mend()
    bench.wait(10)
    bench.submit("T2", source="E1", destination="W1")
    assert bench.finish() == {"T1", "T2"} and "J3" in [at.station for at in track(bench)]


@pytest.mark.parametrize("how", WORDS)
@pytest.mark.parametrize("by_hand", [False, True])
def test_with_no_way_round_tasks_wait_and_name_the_door(how, by_hand):
    bench = hall(DOOR)
    bench.submit("T1", "T2", source="W1", destination="E1")
    bench.until_running("s1", "LOAD")
    mend = break_door(bench, how)
    bench.wait(200)
    bench.restart()
    bench.wait(20)
    assert {bench.reason(id) for id in ("T1", "T2")} == {f"OUT_OF_ORDER: door {WORDS[how]}"}
    assert bench.world.bodies["c1"].station in ("K1", "K2")
    assert shown(bench).advice.endswith("ahasp equipment door by-hand")
    assert not bench.state.overview().closed_lanes
    if by_hand:
        bench.permits.by_hand.add("door")
        assert bench.order(SetByHand("door", True)).code is Code.OK
        bench.restart()
    else:
        mend()
    assert bench.finish() == {"T1", "T2"}


@pytest.mark.parametrize("lost", [EquipmentState, EquipmentRequest])
def test_a_lost_message_only_delays(lost):
    bench, dropped = hall(DOOR), []
    send = bench.send

    def lossy(delivery):
        (message,) = delivery.args
        if type(message) is lost and message[1] and not dropped:
            dropped.append(message)
        else:
            send(delivery)

    bench.send = lossy
    bench.submit("T", source="W1", destination="E1")
    assert bench.finish() == {"T"} and dropped and len(requests(bench)) == 1


def test_an_old_grant_lets_nobody_through_and_the_carrier_says_what_it_waits_for():
    bench = hall(DOOR)
    bench.submit("T", source="E1", destination="W2")
    bench.until_running("s1", "LOAD")
    (old,) = bench.equipment["door"].granted
    bench.equipment["door"].receive = lambda _: None
    bench.equipment["door"].granted_id = old
    bench.until(lambda: bench.world.bodies["c1"].station == "J3")
    bench.wait(5)
    assert bench.activity("c1") == "T: waits for a permit from door"
    assert shown(bench).activity == "is asked to let c1 pass"


def test_a_grant_that_ends_early_is_reported_and_what_was_released_runs_on():
    bench = hall(PRESS)
    bench.submit("T", source="E1", destination="W2")
    bench.until_running("s1", "LOAD")
    bench.equipment["press"].start_over()
    bench.wait(1)
    assert "taken back" in shown(bench, "press").trouble and bench.finish() == {"T"}


def test_a_station_that_is_out_of_order_holds_up_only_its_own_tasks():
    crews = {"carriers": {"c1": "K1", "c2": "K2"}, "shuttles": {"s1": "W1", "s2": "W2"}}
    bench = hall(PRESS, **crews)
    bench.submit("first", source="E1", destination="W1")
    bench.until_status("first", "ATTACHED")
    bench.equipment["press"].fault = "no oil"
    bench.wait(3)
    bench.submit("second", source="E1", destination="W1")
    bench.submit("other", source="E2", destination="W2")
    bench.until_status("other", "DONE")
    assert (bench.status("first"), bench.status("second")) == ("BLOCKED", "QUEUED")
    assert (
        bench.reason("first") == bench.reason("second") == "OUT_OF_ORDER: press has a fault: no oil"
    )
    bench.equipment["press"].fault = ""
    assert len(bench.finish()) == 3


def test_the_plan_counts_the_one_wait_that_asking_ahead_cannot_hide():
    rack = Equipment("rack", at="E1", steps=("detach", "unload"), time=7)
    task, ends = Task("T", "W1", "E1", unload_time=3), []
    for bench in hall(rack), hall():
        bench.order(request_for(task))
        bench.finish()
        plan = solve(replace(bench.plant, tasks=(task,)), iterations=1)
        assert plan.tasks["T"].done == pytest.approx(bench.unloaded["T"], abs=0.1)
        ends.append(plan.tasks["T"].done)
    assert ends[0] - ends[1] == pytest.approx(7)


def test_equipment_that_the_plant_lacks_is_refused():
    assert hall(DOOR).order(SetByHand("dor", True)).code is Code.UNKNOWN_EQUIPMENT


def is_clear(bench):
    bodies = [bench.world.bodies[name] for name in bench.plant.fleet.carriers]
    return all(it.station in bench.plant.traffic.parking and not it.action for it in bodies)


@pytest.mark.parametrize("file", ["battery_floor.yaml", "press_shop.yaml"])
def test_evacuating_at_random_moments_empties_every_lane(file, request):
    problem = read_problem(EXAMPLE_FLOOR.with_name(file))
    for seed in range(20 if request.config.getoption("long") else 1):
        bench, rng = Bench(problem=replace(problem, tasks=())), random.Random(seed)
        for task in problem.tasks[:10]:
            bench.order(request_for(task))
        for _ in range(4):
            bench.wait(rng.uniform(5, 70))
            assert bench.order(Evacuate("a drill")).inside == ()
            before = set(bench.commands)
            if rng.random() < 0.5:
                bench.restart()
            bench.until(lambda bench=bench: is_clear(bench))
            bench.wait(30)
            started = {bench.commands[id][1].type.name for id in bench.commands.keys() - before}
            assert is_clear(bench) and started <= {"MOVE"}
            assert bench.warnings() == ["evacuating: a drill"]
            waiting = (it for it in bench.states.values() if not it.status.is_final)
            assert {it.reason.code for it in waiting} <= {Code.EVACUATING}
            bench.order(Pause(False))
        assert len(bench.finish()) == len(problem.tasks[:10])


def test_a_pair_that_waits_at_a_station_leaves_it_and_one_that_has_failed_is_named():
    crews = {"carriers": {"c1": "K1", "c2": "K3"}, "shuttles": {"s1": "W1", "s2": "E2"}}
    bench = hall(PRESS, **crews)
    bench.submit("T1", source="E1", destination="E2")
    bench.submit("T2", source="W2", destination="W1", release=40.0)
    bench.until_status("T1", "ATTACHING")
    bench.equipment["press"].fault = "no oil"
    bench.until_running("c1", "MOVE")
    bench.agvs["c1"].break_down()
    bench.until_status("T1", "BLOCKED")
    bench.order(Pause(True))
    assert bench.order(Evacuate()).inside == ("c1",)
    bench.until(lambda: bench.world.bodies["s2"].station == "K3")
    assert "c1 cannot get clear" in bench.warnings()
    bench.order(Pause(True))
    assert bench.order(Evacuate()).code is Code.OK and bench.state.overview().evacuating


def test_without_traffic_carriers_stay_where_their_step_ends():
    bench = Bench()
    bench.submit("T")
    bench.until_running("s1", "LOAD")
    assert "no traffic section" in bench.order(Evacuate()).message
    bench.wait(200)
    assert bench.world.bodies["s1"].loaded and bench.world.bodies["c1"].station == "C"
    bench.order(Pause(False))
    assert bench.finish() == {"T"}
