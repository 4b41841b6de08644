"""How busy each kind of AGV is, as in the paper's table. docs/analysis.md has the definitions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from ahasp_planner.analysis.stops import PARTNER, ROOM, TRAFFIC
from ahasp_planner.analysis.timeline import AnyPlan, Turn, timeline
from ahasp_planner.model import AnyProblem
from ahasp_planner.model.plan import HOLD_CAUSES

__all__ = ["Usage", "Utilisation", "utilisation"]


@dataclass(frozen=True)
class Usage:
    """Means over the `count` AGVs of one kind, of which `used` have a task.

    `work` and `wait` are in seconds (the paper's t_W and t_S). `utilisation` and `wait_ratio`
    (eta and gamma) are their shares of an AGV's time until its last task ends. An AGV with no task
    counts as 0, except that `wait_ratio` leaves it out. With tracks, `traffic` is the time stood
    in traffic, which is neither work nor wait, and `traffic_ratio` is its share, like `wait_ratio`.
    In a run, `held` and `held_ratio` are the same for faults, permits, batteries and orders.
    """

    count: int
    used: int
    work: float
    wait: float
    utilisation: float
    wait_ratio: float
    traffic: float = 0.0
    traffic_ratio: float = 0.0
    held: float = 0.0
    held_ratio: float = 0.0


@dataclass(frozen=True)
class Utilisation:
    """The usage of each kind of AGV."""

    kinds: Mapping[str, Usage]

    @property
    def workload_ratio(self) -> float | None:
        """A shuttle's mean work time over a carrier's, where there are such."""
        if self.kinds.keys() != {"carrier", "shuttle"} or not self.kinds["carrier"].work:
            return None
        return self.kinds["shuttle"].work / self.kinds["carrier"].work

    @property
    def bottleneck(self) -> str | None:
        """The kind with the most work for each AGV, unless there is no work."""
        kind = max(self.kinds, key=lambda kind: self.kinds[kind].work)
        return kind if self.kinds[kind].work else None

    def verdict(self) -> str:
        """The bottleneck in a sentence."""
        if self.bottleneck is None:
            return "There is no work, and so no bottleneck."
        busiest = self.kinds[self.bottleneck]
        others = "".join(
            f", against {usage.work:,.0f} s for each {kind}"
            for kind, usage in self.kinds.items()
            if kind != self.bottleneck
        )
        return (
            f"The {self.bottleneck} is the bottleneck: each works {busiest.work:,.0f} s "
            f"on average ({busiest.utilisation:.0%} utilisation){others}."
        )


def utilisation(problem: AnyProblem, plan: AnyPlan) -> Utilisation:
    """Measure a plan, or what really happened."""
    rows: dict[str, list[tuple[float, Sequence[Turn]]]] = {}
    for agv, turns in timeline(problem, plan).items():
        rows.setdefault(problem.kinds[agv], []).append((problem.starts[agv].time, turns))
    return Utilisation({kind: _usage(agvs) for kind, agvs in rows.items()})


def _usage(agvs: Sequence[tuple[float, Sequence[Turn]]]) -> Usage:
    """From each AGV's first free moment and its turns."""
    works, waits, jams, work_shares, wait_shares, jam_shares = [], [], [], [], [], []
    holds, hold_shares = [], []
    for free, turns in agvs:
        works.append(sum(turn.work for turn in turns))
        waits.append(sum(turn.stood(PARTNER) + turn.stood(ROOM) for turn in turns))
        jams.append(sum(turn.stood(TRAFFIC) for turn in turns))
        holds.append(sum(turn.stood(cause) for turn in turns for cause in HOLD_CAUSES))
        if turns and (span := turns[-1].end - free) > 0:
            work_shares.append(works[-1] / span)
            wait_shares.append(waits[-1] / span)
            jam_shares.append(jams[-1] / span)
            hold_shares.append(holds[-1] / span)
    return Usage(
        count=len(agvs),
        used=sum(bool(turns) for _, turns in agvs),
        work=fmean(works),
        wait=fmean(waits),
        utilisation=sum(work_shares) / len(agvs),
        wait_ratio=fmean(wait_shares or [0.0]),
        traffic=fmean(jams),
        traffic_ratio=fmean(jam_shares or [0.0]),
        held=fmean(holds),
        held_ratio=fmean(hold_shares or [0.0]),
    )
