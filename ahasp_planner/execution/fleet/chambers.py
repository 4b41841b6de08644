"""Which shuttles hold the places of the stations that have limited room.

An attached task holds one at its destination, so it waits for no other task.
"""

from collections import defaultdict
from collections.abc import Container, Iterable

from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.execution.tasks.steps import ATTACH, DELIVER, DETACH, UNLOAD
from ahasp_planner.model import Problem
from ahasp_planner.model.checks import listed
from ahasp_planner.model.room import room_at


class Chambers:
    """It keeps nothing: all follows from the tasks, and from the shuttles' stations."""

    def __init__(self, plant: Problem, book: Book, roster: Roster) -> None:
        self._room, self._book, self._roster = plant.room, book, roster
        self._names = plant.room_names

    def bound(self) -> dict[str, str]:
        """Where each shuttle will be once the attached tasks are done."""
        holding, shuttles = self._book.holding, self._roster.shuttles
        return {
            name: holding[name].job.task.destination if name in holding else agv.station
            for name, agv in shuttles.items()
            if not agv.removed
        }

    def standing(self) -> dict[str, str]:
        """Where the shuttles are that do not ride."""
        found = self.bound()
        for _, run in self._book.attached.values():
            if run.step is ATTACH:
                found[run.nominal.shuttle] = run.nominal.meeting
            elif not (run.step is UNLOAD or (run.step is DETACH and run.begun)):
                del found[run.nominal.shuttle]
        return found

    def holders(self) -> dict[str, list[str]]:
        """The shuttles in each station that has a limit, and those on their way there."""
        places = () if self._room is None else (*self.standing().items(), *self.bound().items())
        return self._by_station(places)

    def for_plans(self, fit: Container[str]) -> dict[str, int]:
        """The places that are left to the `fit` shuttles, where others hold some.

        An overfull station has none, so nothing more is sent there.
        """
        found, bound = {}, {} if self._room is None else self.bound()
        for station, shuttles in self.holders().items():
            room = room_at(self._room, station) or 0
            staying = [name for name in shuttles if bound[name] == station or name not in fit]
            if len(staying) > room:
                found[station] = 0
            elif unfit := sum(name not in fit for name in staying):
                found[station] = room - unfit
        return found

    def lack(self, station: str, shuttle: str = "") -> str:
        """Words for why the station has no place for this shuttle, if it has none."""
        others = [name for name in self.holders().get(station, ()) if name != shuttle]
        return self._words(station, others)

    def intrusions(self) -> dict[str, str]:
        """Words for each loaded pair's task into whose place people have put a shuttle."""
        if self._room is None:
            return {}
        there = self._by_station(self.standing().items())
        return {
            task_id: words
            for task_id, (job, run) in self._book.attached.items()
            if run.step is DELIVER or (run.step is DETACH and not run.begun)
            if (words := self._words(job.task.destination, there[job.task.destination]))
        }

    def warnings(self) -> list[str]:
        there = self._by_station(self.standing().items())
        return [
            f"{station} has room for {room}, but holds {listed(names)}: nothing more is sent there"
            for station, names in there.items()
            if len(names) > (room := room_at(self._room, station) or len(names))
        ]

    def _by_station(self, places: Iterable[tuple[str, str]]) -> defaultdict[str, list[str]]:
        """Those that have a limit, by whichever of its names a shuttle reports one."""
        found = defaultdict(list)
        for shuttle, station in dict.fromkeys((it, self._names.get(at, at)) for it, at in places):
            if room_at(self._room, station):
                found[station].append(shuttle)
        return found

    def _words(self, station: str, shuttles: list[str]) -> str:
        full = len(shuttles) >= (room_at(self._room, station) or len(shuttles) + 1)
        return f"the room in {station} is taken by {listed(shuttles)}" if full else ""
