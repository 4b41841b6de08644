"""Run a planner and a simulated fleet over ROS to the end, and write a report.

The traffic stays on this machine, in a ROS domain of its own. Where there is no ROS, the same
coordinator runs in the simulator.
"""

import argparse
import signal
import tempfile
from dataclasses import replace
from pathlib import Path

from ahasp_planner.cli import options
from ahasp_planner.cli.inputs import add_tasks, read_fleet_problem_with_tasks
from ahasp_planner.cli.live import live_view
from ahasp_planner.cli.outcome import outcome_document, show_outcome, simulate_with_progress
from ahasp_planner.cli.terminal import FAULT, complain, show
from ahasp_planner.model import Problem
from ahasp_planner.resources import EXAMPLE_PLANT
from ahasp_planner.ros import overlay
from ahasp_planner.simulation.scenario import Outcome, Scenario


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problem",
        metavar="PROBLEM",
        nargs="?",
        default=EXAMPLE_PLANT,
        help="problem file (default: a battery plant with 4 carriers, 8 shuttles and 40 tasks)",
    )
    add_tasks(parser)
    parser.add_argument(
        "--speed-up",
        type=options.ranged(float, 0.01, 10000),
        default=100.0,
        metavar="X",
        help="simulated seconds for each real one (default: 100)",
    )
    parser.add_argument(
        "--output",
        metavar="FILE.html",
        help="where to write the report (default: a new temporary file)",
    )
    parser.add_argument(
        "--vda5050",
        action="store_true",
        help="drive the fleet through the VDA 5050 bridge and an MQTT broker on a free local port",
    )
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as after Ctrl-C
    try:
        if over_ros := overlay.has_rclpy():
            overlay.enter()
        elif arguments.vda5050:
            raise overlay.RosUnavailable("--vda5050 needs ROS 2, which is not available here")
    except overlay.RosUnavailable as error:
        complain(f"error: {error}")
        return FAULT
    problem = read_fleet_problem_with_tasks(arguments)
    if over_ros:
        from ahasp_planner.ros.launching.demo import run_demo
        from ahasp_planner.ros.remote.connection import NoAnswer

        wire = "ROS and VDA 5050" if arguments.vda5050 else "ROS"
        complain(
            f"Starting a planner and a simulated fleet over {wire}, at {arguments.speed_up:g}x"
        )
        try:
            with live_view(stderr=True) as watch:
                outcome = run_demo(
                    Path(arguments.problem), problem, arguments.speed_up, watch, arguments.vda5050
                )
        except NoAnswer as error:
            complain(f"error: {error}")
            return FAULT
    else:
        complain("ROS 2 is not available here, so the coordinator runs in the simulator")
        outcome = simulate_with_progress(problem, Scenario())
    document = outcome_document(problem, outcome)
    document["transport"] = "vda5050" if arguments.vda5050 else "ros" if over_ros else "simulator"
    document["report"] = str(_write_report(arguments.output, problem, outcome))
    status = show_outcome(document, arguments.json)
    (complain if arguments.json else show)(f"Report: {document['report']}")
    return status


def _write_report(output: str | None, problem: Problem, outcome: Outcome) -> Path:
    from ahasp_planner.analysis.report import write_report

    path = Path(output or Path(tempfile.mkdtemp(prefix="ahasp-"), "report.html"))
    done = replace(problem, tasks=tuple(t for t in problem.tasks if t.id in outcome.actual))
    planned = {id: outcome.plan.tasks[id] for id in outcome.actual}
    write_report(path, done, done.plan_of(planned), done.plan_of(outcome.actual))
    return path
