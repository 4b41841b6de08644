"""How the time that `simulate` takes grows with the tasks, which come at the same rate."""

import argparse
import time
from dataclasses import replace
from pathlib import Path

from ahasp_planner.cli.inputs import read_fleet_problem
from ahasp_planner.cli.terminal import show, table
from ahasp_planner.simulation.scenario import Scenario, simulate

PLANT = Path(__file__).with_name("plants") / "T2000_I1.yaml"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[500, 1000, 2000])
    parser.add_argument("--noise", type=float, default=0.0)
    parser.add_argument("--online", action="store_true")
    arguments, problem, rows = parser.parse_args(), read_fleet_problem(PLANT), []
    tasks = sorted(problem.tasks, key=lambda task: task.due)
    for size in arguments.sizes:
        scenario, began = Scenario(arguments.noise, online=arguments.online), time.process_time()
        outcome = simulate(replace(problem, tasks=tuple(tasks[:size])), scenario)
        seconds = time.process_time() - began
        rows.append((len(outcome.actual), outcome.cost, seconds, 1000 * seconds / size))
    show(table(("tasks done", "cost", "CPU seconds", "ms for each task"), rows))


if __name__ == "__main__":
    main()
