from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ahasp_planner.analysis.timeline import lateness, timeline
from ahasp_planner.analysis.utilisation import Usage, utilisation
from ahasp_planner.cli.summary import show_summary
from ahasp_planner.model import OpenSite, Robot, Station, TeamProblem, TeamTask
from ahasp_planner.petri import decode
from support.problems import random_problem, random_team_problem, seeds
from support.schedules import AWKWARD, line_plant, random_plan

forms = st.sampled_from([random_problem, random_team_problem])


def test_the_figures_of_a_plan_worked_out_by_hand():
    measured = utilisation(*line_plant())
    assert measured.kinds == {
        "carrier": Usage(1, 1, 80, 30, 80 / 110, 30 / 110),
        "shuttle": Usage(2, 1, 130 / 2, 10 / 2, 130 / 140 / 2, 10 / 140),
    }
    assert measured.workload_ratio == 65 / 80
    assert measured.bottleneck == "carrier"


def test_the_shuttle_can_be_the_bottleneck():
    problem, plan = line_plant()
    problem = replace(problem, fleet=replace(problem.fleet, shuttles={"s1": "B"}))
    assert utilisation(problem, plan).verdict() == (
        "The shuttle is the bottleneck: each works 130 s on average (93% utilisation), "
        "against 80 s for each carrier."
    )


@pytest.mark.parametrize(("release", "wait"), [(62, 30), (80, 12), (300, 0)])
def test_waiting_for_a_release_is_not_waiting_for_a_partner(release, wait):
    assert utilisation(*line_plant(release=release)).kinds["carrier"].wait == wait


def test_time_before_an_agv_is_free_does_not_count():
    problem, plan = line_plant()
    problem = replace(problem, fleet=replace(problem.fleet, free_at={"c1": 100}))
    carrier = utilisation(problem, decode(problem, plan.routes)).kinds["carrier"]
    assert (carrier.wait, carrier.utilisation) == (30, 80 / 110)


@given(seeds, forms)
def test_work_and_wait_fill_the_time_when_nothing_is_held_back(seed, form):
    problem, plan = random_plan(seed, form)
    problem = replace(problem, tasks=tuple(replace(task, release=0) for task in problem.tasks))
    for usage in utilisation(problem, decode(problem, plan.routes)).kinds.values():
        if usage.used == usage.count:
            assert usage.utilisation + usage.wait_ratio == pytest.approx(1)


@given(seeds, forms)
def test_an_agv_takes_each_step_from_where_the_last_one_ended(seed, form):
    problem, plan = random_plan(seed, form)
    for agv, turns in timeline(problem, plan).items():
        steps = [step for turn in turns for step in turn.steps]
        assert not steps or steps[0].origin == problem.starts[agv].station
        for step, following in pairwise(steps):
            assert step.target == following.origin
            assert step.start <= step.end <= following.start + 1e-9


def test_a_task_is_late_only_after_its_due_time_but_whatever_its_weight():
    problem, plan = line_plant()
    first, second = problem.tasks
    problem = replace(problem, tasks=(replace(first, due=80), replace(second, due=139, weight=0)))
    assert lateness(problem, decode(problem, plan.routes)) == {"T2": 1}


def test_the_summary_has_the_cost_and_the_table(capsys):
    show_summary(*line_plant())
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[0] == "cost 30.0: distance 60.0 m, tardiness 10.0 s, 1 of 2 tasks late"
    assert "carrier 1 1 80.0 30.0 72.7 27.3" in lines
    assert "shuttle 2 1 65.0 5.0 46.4 7.1" in lines
    assert lines[-1].startswith("Workload ratio 0.81. The carrier is the bottleneck")


def test_the_summary_of_a_team_plan_names_its_types_as_they_are(capsys):
    site = OpenSite([Station("dock"), Station("bay", 30)])
    robots = {"near": Robot("[red]", "bay"), "far": Robot(AWKWARD, "dock", speed=2)}
    task = TeamTask("L1", "bay", {"[red]": 1, AWKWARD: 1}, duration=5)
    problem = TeamProblem(site, robots, (task,))
    show_summary(problem, decode(problem, {"near": ["L1"], "far": ["L1"]}))
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "[red] 1 1 5.0 15.0 25.0 75.0" in lines
    assert lines[-1].startswith(f"The {AWKWARD} is the bottleneck: each works 20 s")


def test_an_empty_plan_has_no_bottleneck(capsys):
    problem, plan = random_plan(0, tasks=0)
    measured = utilisation(problem, plan)
    assert (measured.bottleneck, measured.workload_ratio) == (None, None)
    show_summary(problem, plan)
    assert capsys.readouterr().out.endswith("0 of 0 tasks late\n")
