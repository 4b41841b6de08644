"""The demo over real DDS: a planner and a simulated fleet, each in a process of its own."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from ahasp_planner import msg
from ahasp_planner.execution.effects import Code
from ahasp_planner.execution.settings import Settings
from ahasp_planner.formats.run import read_run
from ahasp_planner.model import Problem
from ahasp_planner.ros import topics
from ahasp_planner.ros.launching.isolation import private_domain
from ahasp_planner.ros.launching.processes import node_process
from ahasp_planner.ros.launching.vda5050 import vda5050_fleet
from ahasp_planner.ros.remote.connection import NoAnswer, connect
from ahasp_planner.ros.remote.view import FleetView
from ahasp_planner.simulation.scenario import Outcome

START_TIMEOUT = 300.0  # a large map takes a while to read
REFRESH_PERIOD = 0.1


def run_demo(
    path: Path,
    problem: Problem,
    speed_up: float,
    show: Callable[[FleetView], None],
    vda5050: bool = False,
) -> Outcome:
    """Run the file's tasks to the end or to the first failed command."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="ahasp-demo-")))
        journal, log = folder / "journal.db", folder / "nodes.log"
        stack.enter_context(private_domain())
        plant = {"plant_file": path.resolve()}
        # A search takes no simulated time to speak of in a real plant, so here it must be short.
        planner = {
            "journal_file": journal,
            "use_sim_time": True,
            "planning_time": min(0.5, max(0.1, 10 / speed_up)),
            "retention": 1e9,
            "max_open_tasks": Settings().max_closed_tasks,
        }
        processes = [stack.enter_context(node_process("planner", plant | planner, log))]
        if vda5050:
            processes += stack.enter_context(vda5050_fleet(path, speed_up, folder, log))
        else:
            fleet = node_process("simulated_fleet", plant | {"speed_up": speed_up}, log)
            processes.append(stack.enter_context(fleet))
        remote = stack.enter_context(connect())
        view, failures = remote.watch(), {}

        def note_failure(state: msg.AgvState) -> None:
            if state.status == msg.AgvState.FAILED and state.current_command_id:
                failures[state.current_command_id] = state.error

        def wait(until: Callable[[], object], seconds: float) -> bool:
            done = remote.wait(
                lambda: until() or any(p.poll() is not None for p in processes), seconds
            )
            if any(process.poll() is not None for process in processes):
                raise NoAnswer(f"a node has ended early:\n{log.read_text(errors='replace')}")
            return done

        topics.AGV_STATES.subscribe(remote.node, note_failure)
        if not wait(lambda: view.agvs and all(ok for _, ok in view.agvs.values()), START_TIMEOUT):
            raise NoAnswer("the planner and the fleet did not find each other")
        accepted = sum(remote.submit(task).code is Code.OK for task in problem.tasks)
        while not wait(lambda: failures or view.fired >= accepted, REFRESH_PERIOD):
            show(view)
        show(view)
        _, planned, actual = read_run(journal, problem)
    totals = actual.cost, actual.distance, actual.tardiness
    return Outcome(planned, actual.tasks, *totals, tuple(failures.values()))
