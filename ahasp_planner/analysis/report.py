"""One HTML file, which needs no network, that shows a plan or a real run."""

from collections.abc import Mapping
from typing import NamedTuple

from ahasp_planner.analysis.equipment import equipment_use
from ahasp_planner.analysis.pages import render
from ahasp_planner.analysis.scene import LISTED, scene
from ahasp_planner.analysis.timeline import (
    AnyPlan,
    lateness,
    losses,
    timeline,
    waits_by_cause,
    waits_for_room,
)
from ahasp_planner.analysis.utilisation import utilisation
from ahasp_planner.formats.files import FilePath, write_text
from ahasp_planner.model import AnyProblem, Problem

__all__ = ["write_report"]


class _Figures(NamedTuple):
    cost: float
    distance: float
    tardiness: float
    late: int
    end: float


def write_report(
    path: FilePath,
    problem: AnyProblem,
    plan: AnyPlan,
    actual: AnyPlan | None = None,
    happened: bool = False,
    pace: Mapping[str, float] | None = None,
) -> None:
    """Draw `plan`, or with `actual` what really happened, held against `plan`.

    `happened` says that `plan` itself is the record of a run. `pace` is what the planner has
    learned: for each kind of step, a factor on the time that the plant gives it.
    """
    shown, planned = (plan, None) if actual is None else (actual, plan)
    late = lateness(problem, shown)
    delays = {task: timing.done - plan.tasks[task].done for task, timing in shown.tasks.items()}
    turns = timeline(problem, shown)
    page = render(
        "report.html",
        problem=problem,
        shown=shown,
        planned=planned,
        happened=happened or planned is not None,
        tracked=bool(shown.tracks),
        untracked=isinstance(problem, Problem) and problem.traffic and not shown.tracks,
        losses=losses(problem, turns),
        causes=waits_by_cause(problem, turns),
        full=waits_for_room(problem, turns),
        lowest=min(
            ((level, agv) for agv, its in (shown.batteries or {}).items() for _, level in its),
            default=None,
        ),
        pace=pace,
        equipment=equipment_use(problem, shown) if isinstance(problem, Problem) else [],
        listed=LISTED,
        figures=_figures(problem, shown),
        planned_figures=planned and _figures(problem, planned),
        measured=utilisation(problem, shown),
        latest=_largest(late),
        delayed=_largest({task: delay for task, delay in delays.items() if delay >= 0.5}),
        statistics=plan.statistics,
        scene=scene(problem, shown, planned) if shown.tasks else None,
    )
    write_text(path, page)


def _figures(problem: AnyProblem, plan: AnyPlan) -> _Figures:
    end = max((timing.done for timing in plan.tasks.values()), default=0.0)
    return _Figures(plan.cost, plan.distance, plan.tardiness, len(lateness(problem, plan)), end)


def _largest(seconds: dict[str, float]) -> list[tuple[str, float]]:
    return sorted(seconds.items(), key=lambda item: -item[1])[:LISTED]
