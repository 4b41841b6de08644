"""The Petri net of a set of routes (the paper's Definition 1)."""

from collections.abc import Set
from typing import NamedTuple

from ahasp_planner.model import Routes


class Place(NamedTuple):
    """Where an AGV's token waits for `task`, or with no task the AGV's depot."""

    agv: str
    task: str | None


Marking = set[Place]  # no place ever holds two tokens, so the marked places say it all


class PetriNet:
    """A transition for each task, with an input place for each AGV that the task takes.

    Each AGV has one token, which travels along its route and ends on its depot place. With an
    empty route it starts there.
    """

    def __init__(self, routes: Routes) -> None:
        self.places: list[Place] = []
        self.preset: dict[str, list[Place]] = {}
        self.postset: dict[str, list[Place]] = {}
        self.producer: dict[Place, str] = {}  # a place's input transition; `task` is its output
        for agv, route in routes.items():
            chain = [Place(agv, task) for task in (*route, None)]
            self.places += chain
            for task, before, after in zip(route, chain, chain[1:], strict=False):
                self.preset.setdefault(task, []).append(before)
                self.postset.setdefault(task, []).append(after)
                self.producer[after] = task
        self.transitions = list(self.preset)
        self.initial_marking = frozenset(p for p in self.places if p not in self.producer)
        self.final_marking = frozenset(Place(agv, None) for agv in routes)

    def is_enabled(self, transition: str, marking: Set[Place]) -> bool:
        return all(place in marking for place in self.preset[transition])

    def fire(self, transition: str, marking: Marking) -> None:
        """Move the transition's tokens from its input places to its output places."""
        if not self.is_enabled(transition, marking):
            raise ValueError(f"transition {transition!r} is not enabled")
        marking.difference_update(self.preset[transition])
        marking.update(self.postset[transition])

    def predecessors(self, transition: str) -> list[str]:
        return [self.producer[p] for p in self.preset[transition] if p in self.producer]

    def successors(self, transition: str) -> list[str]:
        return [place.task for place in self.postset[transition] if place.task is not None]
