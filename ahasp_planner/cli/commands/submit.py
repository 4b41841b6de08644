"""Send a task list to a running planner. Sending it again never repeats a task.

Times count from each task's arrival at the planner, or with --start from that wall-clock time.
A list with clock times is recognised as the same list only with the same --start.
"""

import argparse
from functools import cached_property
from typing import TYPE_CHECKING

from ahasp_planner.cli import online
from ahasp_planner.cli.inputs import add_task_options, read_task_list
from ahasp_planner.cli.terminal import FAULT, OK, show
from ahasp_planner.execution.effects import TaskStatus
from ahasp_planner.execution.orders import ACCEPTED

if TYPE_CHECKING:
    from ahasp_planner.ros.remote.connection import Remote

POLL_PERIOD = 0.5
ASKED_AT_ONCE = 100


class _Stations:
    """The planner's stations. Only a list in a code page needs them, so others do not wait."""

    def __init__(self, remote: "Remote") -> None:
        self._remote = remote

    def __contains__(self, name: object) -> bool:
        return name in self._names

    @cached_property
    def _names(self) -> set[str]:
        return self._remote.station_names()


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "tasks", metavar="TASKS", help="task list (CSV, xlsx, YAML or JSON), or problem"
    )
    add_task_options(parser)
    parser.add_argument("--wait", action="store_true", help="return only when the tasks have ended")
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    def submit(remote: "Remote") -> int:
        tasks = read_task_list(arguments, lasting_ids=True, stations=_Stations(remote))
        start = arguments.start and arguments.start.timestamp()
        replies = {}
        for task, reply in zip(tasks, remote.submit_all(tasks, start), strict=True):
            replies[task.id] = reply
            online.show_reply(task.id, reply)
        known = [id for id, reply in replies.items() if not reply.code and reply != ACCEPTED]
        given_up = _given_up(remote, known)
        accepted = [id for id, reply in replies.items() if not reply.code and id not in given_up]
        good = _wait_for(remote, accepted) if arguments.wait else len(accepted)
        show(f"{good} of {len(tasks)} tasks {'done' if arguments.wait else 'accepted'}")
        return OK if good == len(tasks) else FAULT

    return online.with_planner(arguments, submit)


def _given_up(remote: "Remote", task_ids: list[str]) -> set[str]:
    """Those that the planner knows, and will never run."""
    states = remote.tasks(ids=task_ids).values() if task_ids else ()
    return {s.id for s in states if s.status in (TaskStatus.CANCELLED, TaskStatus.ABORTED)}


def _wait_for(remote: "Remote", task_ids: list[str]) -> int:
    """Return how many of them end DONE."""
    waiting, done = task_ids[::-1], 0
    while waiting:  # asking about a few at a time spares a planner with thousands open
        asked = waiting[-ASKED_AT_ONCE:]
        states = remote.tasks(ids=asked).values()
        done += sum(state.status is TaskStatus.DONE for state in states)
        waiting[-ASKED_AT_ONCE:] = []
        if still_open := [state.id for state in states if not state.status.is_final]:
            waiting[:0] = still_open
            remote.wait(lambda: False, POLL_PERIOD)
    return done
