"""How far an order system can rely on `expected_end`, and on a task's AGVs, when durations vary."""

import argparse
from collections import defaultdict
from itertools import pairwise, product
from statistics import fmean

from ahasp_planner.cli.inputs import read_fleet_problem
from ahasp_planner.cli.terminal import show, table
from ahasp_planner.resources import EXAMPLE_PLANT
from ahasp_planner.simulation.scenario import Outcome, Scenario, simulate

AHEAD = 600.0  # seconds
POLICIES = {"default": {}, "no price": {"change_price": 0.0}, "fixed plan": {"replan": False}}


def figures(outcomes: list[Outcome]) -> tuple[float, float, float]:
    """The mean cost, error of the end that was last told `AHEAD` of it, and changes of AGVs."""
    errors, changes = [], []
    for outcome in outcomes:
        told = defaultdict(list)
        for time, state in outcome.told:
            told[state.id] += [(time, state)] if state.carrier else []
        for task_id, states in told.items():
            end = outcome.actual[task_id].done
            errors += [abs(it.expected_end - end) for at, it in states if at <= end - AHEAD][-1:]
            crews = [(state.carrier, state.shuttle) for _, state in states]
            changes.append(sum(old != new for old, new in pairwise(crews)))
    return fmean(outcome.cost for outcome in outcomes), fmean(errors), fmean(changes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=[EXAMPLE_PLANT])
    parser.add_argument("--noise", type=float, default=0.3)
    parser.add_argument("--seeds", type=int, default=5)
    arguments, rows = parser.parse_args(), []
    runs = list(product(map(read_fleet_problem, arguments.problems), range(arguments.seeds)))
    for online, (name, policy) in product((False, True), POLICIES.items()):
        outcomes = [
            simulate(problem, Scenario(arguments.noise, online=online, seed=seed, **policy))
            for problem, seed in runs
        ]
        rows.append(("online" if online else "batch", name, *figures(outcomes)))
    show(table(("tasks", "policy", "cost", "error (s)", "changes for each task"), rows))


if __name__ == "__main__":
    main()
