"""Run the coordinator on virtual AGVs, without ROS. The same seed gives the same run."""

import argparse

from ahasp_planner.cli import options
from ahasp_planner.cli.inputs import read_fleet_problem_with_tasks
from ahasp_planner.cli.outcome import outcome_document, show_outcome, simulate_with_progress
from ahasp_planner.formats.plan import write_plan
from ahasp_planner.simulation.scenario import NOTICE, Scenario


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_problem(parser)
    parser.add_argument(
        "--noise",
        type=options.ranged(float, 0, 10),
        default=0.0,
        metavar="X",
        help="each duration varies by about this share, such as 0.3",
    )
    parser.add_argument(
        "--faults",
        type=options.ranged(int, 0, 10_000),
        default=0,
        metavar="N",
        help="so many breakdowns, silences and reboots, each of which ends after a while",
    )
    parser.add_argument(
        "--online",
        action="store_true",
        help=f"a task becomes known only {NOTICE:g} seconds before it is due",
    )
    parser.add_argument(
        "--no-replan",
        action="store_true",
        help="keep the plan as it is, and only insert the tasks that lack AGVs",
    )
    parser.add_argument(
        "--slower",
        type=options.ranged(float, 0, 9),
        default=0.0,
        metavar="X",
        help="the AGVs take longer than the plant says by this share, such as 0.3",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write what happened, in the form of a plan file"
    )
    options.add_seed(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    problem = read_fleet_problem_with_tasks(arguments)
    scenario = Scenario(
        arguments.noise,
        arguments.faults,
        arguments.online,
        not arguments.no_replan,
        arguments.seed,
        slower=arguments.slower,
    )
    outcome = simulate_with_progress(problem, scenario)
    if arguments.output and outcome.run:
        write_plan(outcome.run, arguments.output)
    return show_outcome(outcome_document(problem, outcome), arguments.json)
