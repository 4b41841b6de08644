"""Charging by the schedule against the usual thresholds: go below 30%, and stay up to 90%."""

import argparse
from contextlib import ExitStack
from statistics import fmean
from unittest.mock import patch

from ahasp_planner.cli.terminal import show, table
from ahasp_planner.execution.charging.policy import Policy
from benchmarks.shift import Shift

HOURS = 8


def run(seed: int, interval: float, thresholds: bool, gauge_step: float) -> tuple[float, float]:
    """The tardiness of one shift, and its lowest charge. All but the rule is the same."""
    with ExitStack() as rule:
        if thresholds:
            commitment = lambda _, agv, level, outlook: 0.9 if level < 0.3 else 0.0  # noqa: E731
            rule.enter_context(patch.object(Policy, "commitment", commitment))
            rule.enter_context(patch.object(Policy, "has_slack", lambda *_: False))
        shift = Shift(seed, gauge_step)
        due = shift.order_work(HOURS * 3600, interval)
        shift.run(until=lambda: len(shift.unloaded) == len(due))
    assert len(shift.unloaded) == len(due) and not shift.world.touches
    return sum(max(0.0, shift.unloaded[id] - due[id]) for id in due), shift.lowest_charge


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--intervals", type=float, nargs="+", default=[70.0, 60.0])
    parser.add_argument("--gauge-step", type=float, default=0.0, help="such as 0.1; default: none")
    arguments, rows = parser.parse_args(), []
    for interval in arguments.intervals:
        ours, theirs = (
            [
                run(seed, interval, thresholds, arguments.gauge_step)
                for seed in range(arguments.seeds)
            ]
            for thresholds in (False, True)
        )
        late = [fmean(tardiness for tardiness, _ in runs) for runs in (ours, theirs)]
        lowest = [100 * min(charge for _, charge in runs) for runs in (ours, theirs)]
        rows.append((interval, *late, 100 * (1 - late[0] / late[1]), *lowest))
    headers = "tardiness (s)", "by thresholds", "% less", "lowest charge (%)", "by thresholds"
    show(table(("a task every (s)", *headers), rows))


if __name__ == "__main__":
    main()
