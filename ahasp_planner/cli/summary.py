"""A plan's cost and utilisation, for the terminal."""

from ahasp_planner.analysis.timeline import AnyPlan, lateness
from ahasp_planner.analysis.utilisation import utilisation
from ahasp_planner.cli.terminal import show, table
from ahasp_planner.model import AnyProblem

_HEADERS = ("kind", "AGVs", "used", "work (s)", "wait (s)", "utilisation %", "wait ratio %")
_ON_THE_FLOOR = ("traffic (s)",)


def show_summary(problem: AnyProblem, plan: AnyPlan) -> None:
    """Print the cost line and, if there are tasks, the utilisation table and the bottleneck."""
    late = len(lateness(problem, plan))
    show(
        f"cost {plan.cost:.1f}: distance {plan.distance:.1f} m, "
        f"tardiness {plan.tardiness:.1f} s, {late} of {len(plan.tasks)} tasks late"
    )
    if not plan.tasks:
        return
    measured = utilisation(problem, plan)
    headers = _HEADERS + _ON_THE_FLOOR * bool(plan.tracks)
    rows = [
        (kind, u.count, u.used, u.work, u.wait, 100 * u.utilisation, 100 * u.wait_ratio, u.traffic)
        for kind, u in measured.kinds.items()
    ]
    show("")
    show(table(headers, [row[: len(headers)] for row in rows]))
    show("")
    ratio = measured.workload_ratio
    show(("" if ratio is None else f"Workload ratio {ratio:.2f}. ") + measured.verdict())
