"""What learning the pace is worth when the AGVs take 30% longer than the plant says.

Tasks arrive online. Knowing the pace means a plant file with the true figures.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from ahasp_planner import read_problem
from ahasp_planner.cli.terminal import show, table
from ahasp_planner.model import Problem
from ahasp_planner.simulation.scenario import Scenario, simulate

SLOWER = 0.3
PLANTS = sorted(Path(__file__).with_name("plants").glob("T40_I*.yaml"))


def truthful(problem: Problem) -> Problem:
    fleet = problem.fleet
    keys = ("attach_time", "load_time", "detach_time")
    times = {key: getattr(fleet, key) * (1 + SLOWER) for key in keys}
    return replace(problem, fleet=replace(fleet, speed=fleet.speed / (1 + SLOWER), **times))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=PLANTS)
    parser.add_argument("--noise", type=float, default=0.1)
    parser.add_argument("--seeds", type=int, default=3)
    arguments, costs = parser.parse_args(), []
    for problem in map(read_problem, arguments.problems):
        for seed in range(arguments.seeds):
            blind = Scenario(
                arguments.noise, online=True, seed=seed, slower=SLOWER, learn_pace=False
            )
            runs = (
                (problem, blind),
                (problem, replace(blind, learn_pace=True)),
                (truthful(problem), replace(blind, slower=0.0)),
            )
            costs.append([simulate(*run).cost for run in runs])
    stated, learned, known = map(fmean, zip(*costs, strict=True))
    row = len(costs), stated, learned, known, 100 * (stated - learned) / (stated - known)
    show(table(("runs", "as stated", "learning", "knowing", "% won back"), [row]))


if __name__ == "__main__":
    main()
