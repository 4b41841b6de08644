"""The demo over real DDS: a planner and a simulated fleet, each in a process of its own."""

import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from subprocess import Popen
from tempfile import TemporaryDirectory

from ahasp_planner import msg, srv
from ahasp_planner.execution.effects import Code, TaskStatus
from ahasp_planner.execution.settings import Settings
from ahasp_planner.formats.run import read_run
from ahasp_planner.gazebo.record import Record
from ahasp_planner.model import Plan, Problem, Task, Timing
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.executor import Deferred
from ahasp_planner.ros.launching.isolation import private_domain
from ahasp_planner.ros.launching.processes import node_process
from ahasp_planner.ros.planner import services
from ahasp_planner.ros.remote.connection import RETRY_PERIOD, NoAnswer, Remote, connect
from ahasp_planner.ros.remote.view import FleetView
from ahasp_planner.simulation.scenario import Outcome
from ahasp_planner.simulation.world import World

START_TIMEOUT = 300.0  # a large map takes a while to read
ANSWER_TIMEOUT = 60.0
REFRESH_PERIOD = 0.2
HOPELESS = 10.0  # seconds with only such tasks left as no AGV can take
BURST = 200  # requests
MAX_LAG = 1.0  # simulated seconds that an answer of the planner may take
RECORD = "world.pickle"  # in the demo's private folder, where a fleet leaves its world as it ends

Processes = Sequence["Popen[bytes]"]
# From the plant file, the speed-up, the demo's folder and its log. It also owns `/clock`.
Fleet = Callable[[Path, float, Path, Path], AbstractContextManager[Processes]]


@contextmanager
def simulated_fleet(
    plant: Path, speed_up: float, folder: Path, log: Path, equipment: bool = True
) -> Iterator[Processes]:
    parameters = {"plant_file": plant, "speed_up": speed_up, "record_file": folder / RECORD}
    parameters |= {"equipment": equipment, "max_lag": MAX_LAG}
    with node_process("simulated_fleet", parameters, log) as process:
        yield [process]


def run_demo(
    path: Path,
    problem: Problem,
    speed_up: float,
    show: Callable[[FleetView], None],
    fleet: Fleet = simulated_fleet,
    port: int | None = None,
    learn_pace: bool = False,
) -> tuple[Problem, Outcome]:
    """Run the problem's tasks to the end, the first failed command, or until none can be done.

    With a `port`, serve the console there and go on until Ctrl-C. People can then change the work,
    so the problem that is returned has the tasks that were done. Unless the fleet is really slower
    than the plant says, `learn_pace` would learn only this machine's latency, times the speed-up.
    """
    with TemporaryDirectory(prefix="ahasp-demo-") as name, private_domain():
        folder, plant = Path(name), path.resolve()
        journal, log = folder / "journal.db", folder / "nodes.log"
        # A search takes no simulated time to speak of in a real plant, so here it must be short.
        planner = {
            "plant_file": plant,
            "journal_file": journal,
            "use_sim_time": True,
            "listen_time": 0.0,
            "learn_pace": learn_pace,
            "planning_time": min(0.5, max(0.1, 10 / speed_up)),
            "retention": 1e9,
            "max_open_tasks": Settings().max_closed_tasks,
        }
        with ExitStack() as stack:
            processes = [stack.enter_context(node_process("planner", planner, log))]
            processes += stack.enter_context(fleet(plant, speed_up, folder, log))
            if port is not None:
                processes.append(stack.enter_context(node_process("console", {"port": port}, log)))
            remote = stack.enter_context(connect(timeout=ANSWER_TIMEOUT))
            failures = _work(remote, processes, log, problem, show, serving=port is not None)
            states = remote.tasks() if port is None else {}
        done, planned, actual = read_run(journal, problem)
        problem = problem if port is None else done
        totals = actual.cost, actual.distance, actual.tardiness
        undone = {
            task.id: states[task.id].reason.message if task.id in states else "was not accepted"
            for task in problem.tasks
            if task.id not in actual.tasks
        }
        outcome = Outcome(planned, actual.tasks, *totals, failures, undone=undone)
        if (record := folder / RECORD).exists():
            outcome = _as_recorded(outcome, problem, pickle.loads(record.read_bytes()), actual)
    return problem, outcome


def _work(
    remote: Remote,
    processes: Processes,
    log: Path,
    problem: Problem,
    show: Callable[[FleetView], None],
    serving: bool,
) -> tuple[str, ...]:
    """Submit the tasks, and watch. Returns why commands have failed."""
    view, failures = remote.watch(), {}
    reports = topics.AGV_STATES.subscribe(remote.node, lambda _: None, callback_group=Deferred())

    def wait(until: Callable[[], object], seconds: float) -> bool:
        done = remote.wait(lambda: until() or any(p.poll() is not None for p in processes), seconds)
        for state in topics.queued(reports, topics.AGV_STATES.qos.depth):
            if state.status == msg.AgvState.FAILED and state.current_command_id:
                failures[state.current_command_id] = state.error
        if any(process.poll() is not None for process in processes):
            raise NoAnswer(f"a node has ended early:\n{log.read_text(errors='replace')}")
        return done

    if not wait(lambda: view.agvs and all(ok for _, ok in view.agvs.values()), START_TIMEOUT):
        raise NoAnswer("the planner and the fleet did not find each other")
    accepted = _submit(remote, problem.tasks)
    hopeful = time.monotonic()

    def is_over() -> object:
        return failures or view.fired >= accepted or time.monotonic() - hopeful > HOPELESS

    with suppress(*[KeyboardInterrupt] if serving else []):
        while not wait(lambda: not serving and is_over(), REFRESH_PERIOD):
            show(view)
            stuck = sum(
                task.status is TaskStatus.QUEUED and task.reason.code is not Code.OK
                for task in view.tasks.values()
            )
            if not (view.is_current and 0 < stuck == view.fleet.open_tasks):
                hopeful = time.monotonic()
    show(view)
    return tuple(failures.values())


def _submit(remote: Remote, tasks: Sequence[Task]) -> int:
    """Returns how many were accepted.

    They go in bursts, since the first task starts the clock, and their times count from arrival.
    """
    name, accepted = f"{remote.planner}/submit_task", 0
    client = remote.node.create_client(srv.SubmitTask, name, **services.QOS)
    remote.wait(client.service_is_ready, ANSWER_TIMEOUT)
    for start in range(0, len(tasks), BURST):
        burst = tasks[start : start + BURST]
        requests = [srv.SubmitTask.Request(task=conversions.task_request(t, None)) for t in burst]
        for task, answer in zip(burst, list(map(client.call_async, requests)), strict=True):
            taken = remote.wait(answer.done, RETRY_PERIOD) and answer.result().code == Code.OK
            accepted += taken or remote.submit(task).code is Code.OK
    return accepted


def _as_recorded(
    outcome: Outcome, problem: Problem, world: World | Record, journaled: Plan[Timing]
) -> Outcome:
    """Only the world knows where the carriers have been, and so what waits and detours cost."""
    run = world.run(
        replace(problem, tasks=tuple(t for t in problem.tasks if t.id in outcome.actual))
    )
    run = replace(run, holds=journaled.holds)
    lowest = min((battery.lowest for battery in world.batteries.values()), default=None)
    outcome = replace(outcome, run=run, touches=tuple(world.touches), lowest_charge=lowest)
    if not problem.traffic:
        return outcome
    return replace(outcome, cost=run.cost, distance=run.distance, tardiness=run.tardiness)
