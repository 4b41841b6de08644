"""Run a planner and a simulated fleet over ROS to the end, and write a report.

The traffic stays on this machine, in a ROS domain of its own. Where there is no ROS, the same
coordinator runs in the simulator.
"""

import argparse
import os
import signal
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ahasp_planner.cli import options
from ahasp_planner.cli.inputs import add_tasks, read_fleet_problem_with_tasks
from ahasp_planner.cli.live import live_view
from ahasp_planner.cli.outcome import outcome_document, show_outcome, simulate_with_progress
from ahasp_planner.cli.terminal import FAULT, complain, show
from ahasp_planner.formats.plan import write_plan
from ahasp_planner.formats.plc import read_plc_config
from ahasp_planner.gazebo.installation import GazeboError, find
from ahasp_planner.model import InputError, Problem
from ahasp_planner.model.checks import in_file
from ahasp_planner.plc.polling import check_installed
from ahasp_planner.resources import EXAMPLE_FLOOR
from ahasp_planner.ros import overlay
from ahasp_planner.simulation.scenario import Outcome, Scenario

if TYPE_CHECKING:
    from ahasp_planner.ros.remote.view import FleetView

FAST, WATCHABLE = 100.0, 5.0
WITH_TRAFFIC = 25.0  # each stretch takes a round trip over DDS, which the speed-up magnifies
PORT = 8080
SLOWED = 0.9  # the share of the speed-up below which the demo says that it fell short


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problem",
        metavar="PROBLEM",
        nargs="?",
        default=EXAMPLE_FLOOR,
        help="problem file (default: a floor with traffic, 4 carriers, 8 shuttles and 40 tasks)",
    )
    add_tasks(parser)
    parser.add_argument(
        "--speed-up",
        type=options.ranged(float, 0.01, 10000),
        metavar="X",
        help=f"simulated seconds for each real one, if the machine keeps up (default: {FAST:g}; "
        f"{WITH_TRAFFIC:g} with traffic, and {WATCHABLE:g} to serve or with PLCs)",
    )
    parser.add_argument(
        "--output",
        metavar="FILE.html",
        help="where to write the report (default: a new temporary file)",
    )
    parser.add_argument(
        "--tracks", metavar="FILE", help="write what happened, in the form of a plan file"
    )
    parser.add_argument(
        "--serve", action="store_true", help="also serve the web console, and stay up until Ctrl-C"
    )
    parser.add_argument(
        "--port",
        type=options.ranged(int, 1, 65535),
        metavar="N",
        help=f"the console's port on this machine; implies --serve (default: {PORT})",
    )
    fleet = parser.add_mutually_exclusive_group()
    fleet.add_argument(
        "--vda5050",
        action="store_true",
        help="drive the fleet through the VDA 5050 bridge and an MQTT broker on a free local port",
    )
    fleet.add_argument(
        "--gazebo", action="store_true", help="drive bodies with mass and brakes, in Gazebo"
    )
    fleet.add_argument(
        "--plc",
        metavar="CONFIG",
        help="put the equipment behind the PLC bridge, and simulate the PLCs of this file",
    )
    gazebo = parser.add_argument_group("with --gazebo")
    gazebo.add_argument("--gui", action="store_true", help="show Gazebo's window")
    gazebo.add_argument(
        "--free-run",
        action="store_true",
        help="Gazebo does not wait for the driver, and by default runs in real time",
    )
    gazebo.add_argument(
        "--delay",
        type=options.ranged(float, 0, 2),
        default=0.0,
        metavar="S",
        help="simulated seconds to add to odometry, and again to each command",
    )
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as after Ctrl-C
    port = arguments.port or (PORT if arguments.serve else None)
    for output in filter(None, (arguments.output, arguments.tracks)):
        if not Path(output).parent.is_dir():  # now, and not when the run is over
            raise InputError("cannot be written: its folder does not exist", file=output)
    if not arguments.gazebo and (arguments.gui or arguments.free_run or arguments.delay):
        raise InputError("--gui, --free-run and --delay need --gazebo")
    try:
        needs_ros = port or arguments.vda5050 or arguments.gazebo or arguments.plc
        if over_ros := overlay.has_rclpy() or bool(needs_ros):
            overlay.enter()
    except overlay.RosUnavailable as error:
        complain(f"error: {error}")
        return FAULT
    problem = read_fleet_problem_with_tasks(arguments)
    figures: dict[str, Any] = {}
    if over_ros:
        from ahasp_planner.ros.remote.connection import NoAnswer

        try:
            problem, outcome, figures = _run_over_ros(arguments, problem, port)
        except (NoAnswer, GazeboError) as error:
            complain(f"error: {error}")
            return FAULT
    else:
        complain("ROS 2 is not available here, so the coordinator runs in the simulator")
        outcome = simulate_with_progress(problem, Scenario())
    if arguments.tracks and outcome.run:
        write_plan(outcome.run, arguments.tracks)
    document = outcome_document(problem, outcome) | figures
    chosen = "gazebo" if arguments.gazebo else "vda5050" if arguments.vda5050 else None
    document["transport"] = chosen or ("ros" if over_ros else "simulator")
    document["report"] = str(_write_report(arguments.output, problem, outcome))
    status = show_outcome(document, arguments.json)
    if arguments.gazebo and not arguments.json:
        show(_in_words(figures))
    (complain if arguments.json else show)(f"Report: {document['report']}")
    return status


def _run_over_ros(
    arguments: argparse.Namespace, problem: Problem, port: int | None
) -> tuple[Problem, Outcome, dict[str, Any]]:
    from ahasp_planner.ros.conversions import seconds
    from ahasp_planner.ros.launching.demo import Fleet, run_demo, simulated_fleet
    from ahasp_planner.ros.launching.gazebo import InGazebo
    from ahasp_planner.ros.launching.plc import with_plcs
    from ahasp_planner.ros.launching.vda5050 import vda5050_fleet

    usual = WITH_TRAFFIC if problem.traffic or arguments.gazebo else FAST
    is_slow = port or arguments.gui or arguments.plc  # a PLC is polled in real time
    usual = 1.0 if arguments.free_run else WATCHABLE if is_slow else usual
    speed_up = arguments.speed_up or usual
    gazebo = InGazebo(arguments.gui, not arguments.free_run, arguments.delay)
    fleet: Fleet = vda5050_fleet if arguments.vda5050 else simulated_fleet
    wire = "ROS and VDA 5050" if arguments.vda5050 else "ROS"
    what = f"a simulated fleet over {wire}, at"
    if arguments.gazebo:
        _check_for_gazebo(arguments, problem)
        fleet, what = gazebo, f"Gazebo {find().version}, at up to"
    elif arguments.plc:
        check_installed(read_plc_config(arguments.plc, problem))
        fleet = partial(with_plcs, Path(arguments.plc).resolve())
        what = "a simulated fleet and PLCs, at"
    elif arguments.vda5050 and problem.equipment:
        raise InputError("nothing plays it with --vda5050", ("equipment",), str(arguments.problem))
    complain(f"Starting a planner and {what} {speed_up:g}x")
    if port:
        complain(f"The console will be at http://127.0.0.1:{port}/ until Ctrl-C")
    pace = _Pace()
    with live_view(stderr=True) as draw:

        def watch(view: "FleetView") -> None:
            pace.note(seconds(view.fleet.header.stamp))
            draw(view)

        path, learn_pace = Path(arguments.problem), arguments.gazebo
        problem, outcome = run_demo(path, problem, speed_up, watch, fleet, port, learn_pace)
    if pace.mean and pace.mean < SLOWED * speed_up and not arguments.gazebo:
        complain(f"This machine could not keep up, so the clock was slowed to {pace.mean:.3g}x")
    return problem, outcome, {"real_time_factor": pace.mean} | gazebo.figures


class _Pace:
    """Simulated seconds for each real one, from the clock's start on."""

    def __init__(self) -> None:
        self.mean: float | None = None
        self._first, self._since = 0.0, 0.0

    def note(self, reading: float) -> None:
        if not self._first:
            self._first, self._since = reading, time.monotonic()
        elif (passed := time.monotonic() - self._since) > 3:  # a reading is up to 0.4 s old
            self.mean = (reading - self._first) / passed


def _check_for_gazebo(arguments: argparse.Namespace, problem: Problem) -> None:
    from ahasp_planner.gazebo.world import overlaps, world

    if arguments.gui and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise InputError("--gui needs a display, and DISPLAY is not set")
    with in_file(arguments.problem):
        world(problem)
        if cause := overlaps(problem):
            raise InputError(cause, ("fleet", "carriers"))


def _in_words(figures: dict[str, Any]) -> str:
    gap = figures["least_gap"]
    return (
        f"Gazebo ran {figures['simulated_time']:.0f} s at {figures['real_time_factor']:.1f}x. "
        f"The worst overshoot was {100 * figures['worst_overshoot']:.1f} cm"
        + ("." if gap is None else f", and the least gap between carriers {gap:.2f} m.")
    )


def _write_report(output: str | None, problem: Problem, outcome: Outcome) -> Path:
    from ahasp_planner.analysis.report import write_report

    path = Path(output or Path(tempfile.mkdtemp(prefix="ahasp-"), "report.html"))
    recorded = outcome.run if problem.traffic or problem.charging else None
    actual = recorded or problem.plan_of(outcome.actual)
    done = replace(problem, tasks=tuple(t for t in problem.tasks if t.id in actual.tasks))
    planned = {id: outcome.plan.tasks[id] for id in actual.tasks}
    write_report(path, done, done.plan_of(planned), actual)
    return path
