from dataclasses import replace

import pytest

from ahasp_planner import InputError, decode, petri
from ahasp_planner.analysis.advice import advice, heatmaps
from ahasp_planner.analysis.sizing import Mix, Rule, resized, size_fleet
from ahasp_planner.model import Charging, Objective
from support.lanes import closest_approach, random_plant
from support.problems import random_problem


def crowded(places=4):
    plant = random_plant(4, tasks=10, carriers=2, slack=0.2)
    traffic = replace(plant.traffic, parking=plant.traffic.parking[:places])
    traffic = replace(traffic, drive_through=tuple(plant.fleet.carriers))
    return replace(plant, objective=Objective(0.4), traffic=traffic)


def test_mixes_are_costed_on_the_floor_and_show_their_congestion():
    plant = crowded()
    sizing = size_fleet(plant, range(1, 5), range(4, 5), iterations=1000)
    for mix, plan in sizing.plans.items():
        assert plan == decode(resized(plant, mix), plan.routes)
        assert closest_approach(plan.tracks) >= 2 * plant.traffic.radius - 1e-3
    most = Mix(4, 4)
    on_paper = petri.decode(resized(plant, most), sizing.plans[most].routes)
    assert sizing.congestion[most] == pytest.approx(sizing.plans[most].cost - on_paper.cost)
    assert sizing.congestion[most] > sizing.congestion[Mix(1, 4)]
    assert "Congestion (cost)" in heatmaps(sizing)
    assert not sizing.notes


def test_the_range_ends_where_the_parking_does():
    sizing = size_fleet(crowded(places=3), range(2, 5), range(3, 4), iterations=0)
    assert sizing.carriers == range(2, 4)
    assert advice(sizing, Rule(), Mix(2, 3))[-1] == (
        "The parking runs out at 3 carriers, so no more are tried. "
        "`parking: [K0, K1, K2, K3]` would have room for 4."
    )
    with pytest.raises(InputError, match="runs out at 3 carriers"):
        size_fleet(crowded(places=3), range(4, 6), range(3, 4), iterations=0)


def test_charging_takes_its_share_of_the_fleets_time():
    plant = replace(random_problem(1, tasks=12), objective=Objective(0.1))
    plant = replace(plant, tasks=tuple(replace(t, due=400.0, release=0.0) for t in plant.tasks))
    charging = replace(plant, charging=Charging(("S0",), runtime=3000, charge_time=1000))
    assert resized(charging, Mix(6, 3)).fleet.free_at == {"carrier_5": 200, "carrier_6": 400}
    without, allowing = (
        size_fleet(it, range(2, 6), range(6, 7), iterations=2000) for it in (plant, charging)
    )
    assert allowing.plans[Mix(2, 6)].cost > without.plans[Mix(2, 6)].cost
    assert "25% of their time" in allowing.notes[0]
    assert "keep up with 4" in allowing.notes[1]
