"""Stations that lie within a door, between lanes that it guards."""

from collections import defaultdict
from collections.abc import Mapping, Sequence


def join_doorways(
    arcs: Sequence[Sequence[float]], doors: Mapping[int, str], conflicts: list[list[int]]
) -> set[int]:
    """Returns those points, having made each door that has any conflict as a whole.

    A carrier that may enter it then holds all that it needs to leave, and so never waits within.
    """
    if not doors:
        return set()
    neighbours, guards = defaultdict(set), defaultdict(set)
    blocks = defaultdict(set)
    for index, (start, end, block) in enumerate(map(int, arc[:3]) for arc in arcs):
        for point, other in (start, end), (end, start):
            neighbours[point].add(other)
            guards[point].add(doors.get(index))
            blocks[point].add(block)
    within: dict[str, set[int]] = defaultdict(set)
    for point, (door, *others) in guards.items():
        if door and not others and len(neighbours[point]) > 1:
            within[door].add(point)
    for points in within.values():
        pieces = points.union(*(blocks[point] for point in points))
        near = {other for piece in pieces for other in conflicts[piece]}
        for piece in near:
            conflicts[piece] = sorted({*conflicts[piece], *(near if piece in pieces else pieces)})
    return set().union(*within.values())
