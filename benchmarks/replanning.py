"""What replanning is worth when durations vary: against a fixed plan, and against dispatch.

All three policies meet the same disturbances, seed by seed.
"""

import argparse
from statistics import fmean

from ahasp_planner.cli.inputs import read_fleet_problem
from ahasp_planner.cli.terminal import show, table
from ahasp_planner.resources import EXAMPLE_PLANT
from ahasp_planner.simulation.scenario import Scenario, simulate

POLICIES = {"replanning": {}, "fixed plan": {"replan": False}, "dispatch": {"method": "edd"}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=[EXAMPLE_PLANT])
    parser.add_argument("--noise", type=float, default=0.3)
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    problems = [read_fleet_problem(path) for path in arguments.problems]
    rows = []
    for online in (False, True):
        ours, fixed, dispatch = (
            fmean(
                simulate(
                    problem, Scenario(arguments.noise, online=online, seed=seed, **policy)
                ).cost
                for problem in problems
                for seed in range(arguments.seeds)
            )
            for policy in POLICIES.values()
        )
        savings = 100 * (1 - ours / fixed), 100 * (1 - ours / dispatch)
        rows.append(("online" if online else "batch", ours, fixed, dispatch, *savings))
    show(table(("tasks", *POLICIES, "% below fixed", "% below dispatch"), rows))


if __name__ == "__main__":
    main()
