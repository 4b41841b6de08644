"""What `simulate` and `demo` share: a run, and its outcome as planned against actual."""

import gc
from collections.abc import Iterator, Mapping
from typing import Any

from ahasp_planner.cli.terminal import FAULT, OK, complain, progress_bar, show, show_json, table
from ahasp_planner.model import Problem
from ahasp_planner.simulation.scenario import Outcome, Scenario, simulate

NAMED = 5  # of the tasks that are left for one cause
GARBAGE = 100_000  # new objects between two collections; a run keeps many, and makes few circles
_TOTALS = {"cost": "cost", "distance": "distance (m)", "tardiness": "tardiness (s)"}


def simulate_with_progress(problem: Problem, scenario: Scenario) -> Outcome:
    total = len(problem.tasks)
    gc.set_threshold(GARBAGE)
    with progress_bar("Simulating") as update:

        def progress(done: int) -> None:
            update(done / total, f"{done} of {total} tasks")

        return simulate(problem, scenario, progress=progress)


def outcome_document(problem: Problem, outcome: Outcome) -> dict[str, Any]:
    return {
        "tasks": len(problem.tasks),
        "completed": len(outcome.actual),
        "undone": dict(outcome.undone),
        "failed_commands": list(outcome.impossible),
        "touches": list(outcome.touches),
        "lowest_charge": outcome.lowest_charge,
        **{key: getattr(outcome, key) for key in _TOTALS},
        **{f"planned_{key}": getattr(outcome.plan, key) for key in _TOTALS},
        "planned": {id: timing._asdict() for id, timing in outcome.plan.tasks.items()},
        "actual": {id: timing._asdict() for id, timing in outcome.actual.items()},
    }


def show_outcome(document: dict[str, Any], as_json: bool) -> int:
    """Print the outcome, and return the exit status."""
    failed, touches = document["failed_commands"], document["touches"]
    if as_json:
        show_json(document)
    else:
        for error in (*failed, *touches):
            complain(f"FAILED: {error}")
        for line in _by_cause(document["undone"]):
            complain(line)
        done = f"{document['completed']} of {document['tasks']} tasks done"
        show(f"{done}, {len(failed) or 'no'} failed command{'s' * (len(failed) > 1)}")
        if document["lowest_charge"] is not None:
            show(f"The lowest charge was {document['lowest_charge']:.0%}")
        rows = [(name, document[f"planned_{key}"], document[key]) for key, name in _TOTALS.items()]
        show(table(("", "planned", "actual"), rows))
    return OK if document["completed"] == document["tasks"] and not (failed or touches) else FAULT


def _by_cause(undone: Mapping[str, str]) -> Iterator[str]:
    causes: dict[str, list[str]] = {}
    for task_id, cause in undone.items():
        causes.setdefault(cause or "was still under way", []).append(task_id)
    for cause, ids in causes.items():
        more = f" and {len(ids) - NAMED} more" if len(ids) > NAMED else ""
        yield f"not done: {', '.join(ids[:NAMED])}{more}: {cause}"
