"""Which AGVs can take work, and which tasks each can get to."""

from collections import Counter
from collections.abc import Iterable

from ahasp_planner.execution.charging.policy import Policy
from ahasp_planner.execution.effects import CommandType
from ahasp_planner.execution.equipment.permits import Permits
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.chambers import Chambers
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.store.entries import Basis
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.model import Task
from ahasp_planner.model.room import spare_places


class Duty:
    """`fit` has the AGVs that can take work, each with the region where it can."""

    def __init__(
        self,
        book: Book,
        roster: Roster,
        floor: Floor,
        charging: Policy,
        chambers: Chambers,
        permits: Permits,
    ) -> None:
        self._permits = permits
        self._book, self._roster, self._floor, self._charging = book, roster, floor, charging
        self.chambers, self._basis, self.version = chambers, Basis(), 0
        self._places: dict[str, int] = {}  # where the fit shuttles have fewer than the plant says
        self.shut: dict[str, str] = {}  # why they have none at a station
        self.fit: dict[str, int | None] = {}
        self._unfit, self._regions_basis = set[Agv](), Basis()

    @property
    def is_unhindered(self) -> bool:
        """Any AGV that is fit can serve any task."""
        held = self._places or self._permits.outages or self._roster.evacuating
        return not (self._floor.regions.obstacles or self._charging.too_far or held)

    def review(self, agvs: list[Agv]) -> None:
        """What these AGVs' news means for others waits for the next Tick."""
        flipped = {agv for agv in agvs if bool(self.unfit(agv)) != (agv in self._unfit)}
        self._unfit ^= flipped
        cut = self._floor.regions.obstacles
        if self._regions_basis.renew(self._floor.regions) or flipped or cut:
            fit = [agv for agv in self._roster.agvs.values() if agv not in self._unfit]
            self.fit = self._regions(fit) if cut else {agv.name: 0 for agv in fit}
        self._places = self.chambers.for_plans(self.fit)
        self.shut = {at: self._why_shut(at) for at, places in self._places.items() if not places}
        hindrances = self._floor.regions, self._charging.too_far, self._places, self.shut
        self.version += self._basis.renew(
            self.fit, *hindrances, self._permits.outages, self._roster.evacuating
        )

    def room(self, tasks: Iterable[Task]) -> dict[str, int]:
        """How many of the fit shuttles each of their destinations holds, if it has a limit."""
        places = spare_places(self._floor.plant.room, (task.destination for task in tasks), ())
        return {station: self._places.get(station, room) for station, room in places.items()}

    def unfit(self, agv: Agv) -> str:
        """Why the AGV gets no new task, in words that follow its name."""
        if attached := self._book.holding.get(agv.name):
            task_id = attached.job.task.id
            cause = self._floor.causes.get(task_id)
            if reason := agv.trouble or (cause and cause.reason):
                return f"is held by {task_id}: {reason.message}"
        elif agv.trouble:
            return agv.trouble.message
        if not agv.available:
            return "was taken out of service"
        if self._roster.evacuating:
            return "is held by the evacuation"
        is_parked = agv.name in self._roster.shuttles and not attached
        if is_parked and (outage := self._permits.outage_at(agv.station, CommandType.ATTACH)):
            return f"cannot be fetched: {outage.message}"
        return f"was sent to {agv.sent_to}" if agv.sent_to else self._charging.low(agv)

    def region_of(self, task: Task) -> int | None:
        """Where the task can be done, if anywhere."""
        if self.is_unhindered:
            return 0
        if task.destination in self.shut or self._permits.outage_for(task):
            return None
        source, destination = map(self._floor.regions.of_station, (task.source, task.destination))
        return source if source == destination else None

    def serves(self, name: str, task: Task) -> bool:
        region, pair = self.region_of(task), self._charging.too_far.get(task.id, (name,))
        return region is not None and region == self.fit.get(name) and name in pair

    def is_for_search(self, task: Task) -> bool:
        return task.id not in self._charging.too_far

    def pinned(self) -> dict[str, tuple[str, ...]]:
        """The tasks for which only one pair has the battery. The search knows nothing of that."""
        pairs, jobs = self._charging.too_far.items(), self._book.open
        waiting = ((jobs[id].task, pair) for id, pair in pairs if id in jobs and not jobs[id].run)
        return {
            task.id: pair
            for task, pair in waiting
            if pair and all(self.serves(name, task) for name in pair)
        }

    def _why_shut(self, station: str) -> str:
        there = self._roster.named(self.chambers.holders()[station])
        unfit = next((f"; {agv.name} {why}" for agv in there if (why := self.unfit(agv))), "")
        return f"waits, as {self.chambers.lack(station)}{unfit}"

    def _regions(self, fit: list[Agv]) -> dict[str, int | None]:
        """A carrier works where it is if a shuttle is there, or else where most shuttles are."""
        floor, regions = self._floor, {}
        for agv in fit:
            attached = self._book.holding.get(agv.name)
            station = attached.job.task.destination if attached else agv.station
            regions[agv.name] = floor.regions.of_station(station)
        shuttles = Counter(map(regions.get, self._roster.shuttles))
        for agv in fit:
            if agv.name in self._roster.carriers and agv.name not in self._book.holding:
                reached, here = floor.reached(agv), floor.regions.of_station(floor.station(agv))
                choices = [here] * (here in shuttles) + [at for at, _ in shuttles.most_common()]
                regions[agv.name] = next((region for region in choices if region in reached), None)
        return regions
