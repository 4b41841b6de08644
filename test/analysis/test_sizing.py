import threading
from dataclasses import replace

import pytest

from ahasp_planner.analysis import sizing as module
from ahasp_planner.analysis.advice import advice, heatmaps
from ahasp_planner.analysis.sizing import Mix, Rule, Sizing, resized, size_fleet
from ahasp_planner.model import Fleet, InputError, Plan
from ahasp_planner.petri import decode
from ahasp_planner.search import solve
from support.problems import random_problem
from support.schedules import line_plant

COSTS = {(1, 1): 900, (1, 2): 500, (1, 3): 104, (2, 1): 700, (2, 2): 103, (2, 3): 100}
KNOWN = Sizing(
    range(1, 3),
    range(1, 4),
    {Mix(*mix): Plan({}, {}, cost, 50, cost - 100) for mix, cost in COSTS.items()},
)


@pytest.fixture
def searches(monkeypatch):
    """Each search's mix, its arguments and its plan."""
    calls = []

    def recorded(problem, **arguments):
        plan = solve(problem, **arguments)
        calls.append(
            (Mix(len(problem.fleet.carriers), len(problem.fleet.shuttles)), arguments, plan)
        )
        return plan

    monkeypatch.setattr(module, "solve", recorded)
    return calls


def test_added_agvs_start_at_the_existing_stations_in_turn():
    fleet = Fleet({"tug": "A", "carrier_3": "C"}, {"carrier_5": "B", "s2": "A"}, speed=3)
    grown = resized(replace(line_plant()[0], fleet=fleet), Mix(5, 1)).fleet
    assert list(grown.carriers.items()) == [
        *fleet.carriers.items(),
        *{"carrier_4": "A", "carrier_6": "C", "carrier_7": "A"}.items(),
    ]
    assert (grown.shuttles, grown.speed) == ({"carrier_5": "B"}, 3)


@pytest.mark.parametrize("seed", range(4))
def test_a_larger_fleet_never_costs_more_however_noisy_the_search(seed):
    problem = random_problem(seed, tasks=15)
    found = size_fleet(problem, range(1, 5), range(2, 6), iterations=3, threads=3)
    assert len(found.plans) == 16
    for mix, plan in found.plans.items():
        assert plan == decode(resized(problem, mix), plan.routes)
        assert all(gain is None or gain >= 0 for gain in found.gains(mix))


def test_each_seed_starts_from_the_best_smaller_plan_and_the_best_seed_counts(searches):
    problem = random_problem(1, tasks=15)
    found = size_fleet(problem, range(1, 4), range(1, 4), seeds=3, iterations=20, threads=2)
    for mix, plan in found.plans.items():
        own = [(arguments, result) for it, arguments, result in searches if it == mix]
        assert sorted(arguments["seed"] for arguments, _ in own) == [0, 1, 2]
        assert plan.cost == pytest.approx(min(result.cost for _, result in own))
        smaller = [found.plans[it] for it in (mix.plus(-1), mix.plus(0, -1)) if it in found.plans]
        start = min(smaller, key=lambda it: it.cost).routes if smaller else None
        assert all(arguments["start"] == start for arguments, _ in own)


def test_rounding_never_shows_as_a_loss(monkeypatch):
    def a_hair_worse(problem, start, **arguments):
        plan = solve(problem, start=start, **arguments)
        return replace(plan, cost=plan.cost + 1e-9) if start else plan

    monkeypatch.setattr(module, "solve", a_hair_worse)
    found = size_fleet(random_problem(1), range(1, 3), range(1, 2), iterations=0)
    assert found.gains(Mix(1, 1)) == (0, None)


def test_with_iterations_the_threads_change_nothing():
    asked = (random_problem(2, tasks=12), range(1, 4), range(2, 5))
    alone, together = (size_fleet(*asked, seeds=2, iterations=30, threads=n) for n in (1, 5))
    assert alone == together


def test_searches_run_side_by_side(monkeypatch):
    meeting = threading.Barrier(3, timeout=30)
    monkeypatch.setattr(module, "solve", lambda *a, **k: (meeting.wait(), solve(*a, **k))[1])
    shares = []
    asked = (random_problem(1), range(1, 3), range(1, 2))
    size_fleet(*asked, seeds=3, iterations=0, threads=3, progress=lambda *now: shares.append(now))
    assert shares == [(0.5, (1, 1)), (1.0, (2, 1))]


def test_an_interrupt_stops_the_searches_and_leaves_no_thread(monkeypatch):
    started = []

    def endless_but_for_the_first(problem, stop, **arguments):
        started.append(problem)
        stopped.append(len(started) == 1 or stop.wait(10))
        return solve(problem, **arguments)

    def interrupt(share, mix):
        raise KeyboardInterrupt

    stopped, before = [], set(threading.enumerate())
    monkeypatch.setattr(module, "solve", endless_but_for_the_first)
    with pytest.raises(KeyboardInterrupt):
        size_fleet(random_problem(1), range(1, 4), range(1, 3), iterations=0, progress=interrupt)
    assert all(stopped)
    assert len(started) < 6
    assert set(threading.enumerate()) <= before


def test_too_many_mixes_are_refused_before_any_search(searches):
    with pytest.raises(InputError, match="2500 mixes"):
        size_fleet(random_problem(1), range(1, 51), range(1, 51))
    assert not searches


@pytest.mark.parametrize(
    ("rule", "mix"),
    [
        (Rule(), (2, 2)),  # as few AGVs as (1, 3), and a lower cost
        (Rule(carrier_price=80_000, shuttle_price=20_000), (1, 3)),
        (Rule(0.035, 80_000, 20_000), (2, 2)),
        (Rule(0), (2, 3)),
        (Rule(4), (1, 2)),
    ],
)
def test_the_lowest_priced_mix_within_the_tolerance_is_recommended(rule, mix):
    assert KNOWN.recommend(rule) == mix


def test_the_advice_states_its_rule_and_the_gains():
    assert advice(KNOWN, Rule(0.05, 80_000, 20_000), Mix(1, 1)) == [
        "Recommended: 1 carrier and 3 shuttles, at a cost of 104.0. Of the mixes within 5% of the "
        "least cost (100.0), it has the lowest price (140,000).",
        "With the recommended 1 carrier and 3 shuttles (cost 104.0), one more carrier saves 4.0.",
        "With the present 1 carrier and 1 shuttle (cost 900.0), one more carrier saves 200.0 and "
        "one more shuttle saves 400.0.",
        "The recommendation is at the top of a range: a larger fleet may do better.",
    ]
    assert len(advice(KNOWN, Rule(4), Mix(9, 9))) == 2


def test_worse_is_darker_and_equal_is_even():
    distance, tardiness = heatmaps(KNOWN).values()
    assert len({cell.colour for cell in distance.values()}) == 1
    colours = [cell.colour for cell in sorted(tardiness.values())]
    assert colours == sorted(set(colours), reverse=True)
