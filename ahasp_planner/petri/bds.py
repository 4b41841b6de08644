"""Bidirectional dependency search (BDS, the paper's Algorithm 2): where a task may go."""

from collections import deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ahasp_planner.model import Routes
from ahasp_planner.petri.net import PetriNet


class Position(NamedTuple):
    """The gap in an AGV's route before the task at `offset`, or at its end."""

    agv: str
    offset: int


def dependencies(net: PetriNet, task: str) -> tuple[set[str], set[str]]:
    """The transitions that must fire before `task`, and those that can fire only after it."""
    if task not in net.preset:
        return set(), set()
    return _reachable(task, net.predecessors), _reachable(task, net.successors)


def feasible_positions(routes: Routes, task: str, agvs: Iterable[str]) -> list[Position]:
    """Where `task`, which other routes may hold already, can join one of `agvs` without deadlock.

    That is anywhere but just before a task that it waits for, or just after one that waits for it.
    """
    earlier, later = dependencies(PetriNet(routes), task)
    return [
        Position(agv, offset)
        for agv in agvs
        for offset, (before, after) in enumerate(
            zip((None, *routes[agv]), (*routes[agv], None), strict=True)
        )
        if after not in earlier and before not in later
    ]


def _reachable(start: str, neighbours: Callable[[str], list[str]]) -> set[str]:
    found: set[str] = set()
    queue = deque([start])
    while queue:
        for task in neighbours(queue.popleft()):
            if task not in found:
                found.add(task)
                queue.append(task)
    return found
