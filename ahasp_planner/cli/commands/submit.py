"""Send a task list to a running planner. Sending it again never repeats a task.

Dates and clock times are sent as they are. Times in seconds count from each task's arrival at the
planner, or from --start.
"""

import argparse
from functools import cached_property
from typing import TYPE_CHECKING

from ahasp_planner.cli import online
from ahasp_planner.cli.inputs import add_task_options, read_task_list
from ahasp_planner.cli.terminal import FAULT, OK, show
from ahasp_planner.cli.waiting import wait_for
from ahasp_planner.execution.effects import ACCEPTED, TaskStatus
from ahasp_planner.formats.tasks.sending import is_simulated, outcome

if TYPE_CHECKING:
    from ahasp_planner.ros.remote.connection import Remote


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
        "tasks", metavar="TASKS", help="task list (CSV, xlsx, ods, YAML or JSON), or problem"
    )
    add_task_options(parser)
    parser.add_argument(
        "--wait",
        action="store_true",
        help="return only when the tasks have ended, and say meanwhile what holds them up",
    )
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    def submit(remote: "Remote") -> int:
        tasks = read_task_list(arguments, lasting_ids=True, stations=_Stations(remote))
        simulated = tasks.dated and is_simulated(remote.clock())
        requests = tasks.requests(remote.delays(tasks.dated) if simulated else None)
        replies = {}
        for request, reply in zip(requests, remote.submit_all(requests), strict=True):
            replies[request["id"]] = reply
            online.show_reply(request["id"], reply)
        known = {id for id, reply in replies.items() if not reply.code and reply != ACCEPTED}
        given_up = _given_up(remote, known)
        accepted = [id for id, reply in replies.items() if not reply.code and id not in given_up]
        show(outcome(len(accepted), len(known - given_up), len(requests)))
        good = len(accepted)
        if arguments.wait:
            good = wait_for(remote, accepted)
            show(f"{good} of {len(requests)} tasks done")
        return OK if good == len(requests) else FAULT

    return online.with_planner(arguments, submit)


def _given_up(remote: "Remote", task_ids: set[str]) -> set[str]:
    """Those that the planner knows, and will never run."""
    states = remote.tasks(ids=task_ids).values() if task_ids else ()
    return {s.id for s in states if s.status in (TaskStatus.CANCELLED, TaskStatus.ABORTED)}
