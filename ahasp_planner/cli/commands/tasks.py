"""List a running planner's tasks, oldest first: the open ones, and those that ended lately."""

import argparse
from typing import TYPE_CHECKING, Any

from ahasp_planner.cli import online, options
from ahasp_planner.cli.terminal import OK, show, show_json, table

if TYPE_CHECKING:
    from ahasp_planner.ros.remote.connection import Remote
    from ahasp_planner.ros.summaries import TaskDetails

VERSION = 1  # of the JSON document
COLUMNS = ("id", "status", "source", "destination", "carrier", "shuttle", "tardiness")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--open", action="store_true", help="leave out those that have ended")
    options.add_json(parser)
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    def list_tasks(remote: "Remote") -> int:
        found = remote.describe(include_closed=not arguments.open)
        tasks = [_entry(task) for task in sorted(found, key=lambda task: task.arrival)]
        if arguments.json:
            show_json({"version": VERSION, "tasks": tasks})
        elif not tasks:
            show("no tasks")
        else:
            show(table(COLUMNS, ([task[column] for column in COLUMNS] for task in tasks)))
            for task in tasks:
                if task["error"]:
                    show(f"{task['id']}: {task['error']}: {task['message']}")
        return OK

    return online.with_planner(arguments, list_tasks)


def _entry(task: "TaskDetails") -> dict[str, Any]:
    """Times are on the planner's clock."""
    request, state = task.request, task.state
    return {
        "id": state.id,
        "status": state.status.name,
        "source": request.source,
        "destination": request.destination,
        "carrier": state.carrier,
        "shuttle": state.shuttle,
        "arrival": task.arrival,
        "release": request.release,
        "due": request.due,
        "weight": request.weight,
        "unload_time": request.unload_time,
        "expected_end": state.expected_end or None,
        "tardiness": state.tardiness,
        "error": state.reason.code.name if state.reason.code else None,
        "message": state.reason.message,
    }
