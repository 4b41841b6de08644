"""Send a task list to a running planner. Sending it again never repeats a task.

Times count from each task's arrival at the planner, or with --start from that wall-clock time.
A list with clock times is recognised as the same list only with the same --start.
"""

import argparse
from typing import TYPE_CHECKING

from ahasp_planner.cli import online
from ahasp_planner.cli.inputs import add_start
from ahasp_planner.cli.terminal import FAULT, OK, show
from ahasp_planner.execution.effects import TaskStatus
from ahasp_planner.formats.tasks import read_tasks

if TYPE_CHECKING:
    from ahasp_planner.ros.remote.connection import Remote

POLL_PERIOD = 1.0


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("tasks", metavar="TASKS", help="task list (CSV, YAML or JSON), or problem")
    add_start(parser)
    parser.add_argument("--wait", action="store_true", help="return only when the tasks have ended")
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    def submit(remote: "Remote") -> int:
        tasks = read_tasks(arguments.tasks, arguments.start)
        start = arguments.start and arguments.start.timestamp()
        accepted = [
            task.id
            for task in tasks
            if online.show_reply(task.id, remote.submit(task, start)) == OK
        ]
        good = _wait_for(remote, accepted) if arguments.wait else len(accepted)
        show(f"{good} of {len(tasks)} tasks {'done' if arguments.wait else 'accepted'}")
        return OK if good == len(tasks) else FAULT

    return online.with_planner(arguments, submit)


def _wait_for(remote: "Remote", task_ids: list[str]) -> int:
    """Return how many of them end DONE."""
    waiting, done = set(task_ids), 0
    while waiting:
        states = remote.tasks()
        for task_id in list(waiting):
            if task_id not in states or states[task_id].status.is_final:
                waiting.remove(task_id)
                done += task_id in states and states[task_id].status is TaskStatus.DONE
        remote.wait(lambda: not waiting, POLL_PERIOD)
    return done
