"""Ask each door and station for a permit in time, and only for whoever is next there.

No AGV holds equipment while it waits for something else: a request that was made ahead gives way
to an AGV that could use the permit now. So equipment adds no lock, and no deadlock.
"""

from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Code, CommandType
from ahasp_planner.execution.equipment.permits import Permits, Subject
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.release.gates import Gates, subject_of
from ahasp_planner.execution.schedule.forecast import Forecast
from ahasp_planner.execution.schedule.routes import LiveSchedule
from ahasp_planner.execution.tasks.book import Attached, Book
from ahasp_planner.execution.tasks.steps import ATTACH, STEPS
from ahasp_planner.execution.waiting import Wait
from ahasp_planner.model import Equipment, Task, Timing

MARGIN = 3.0  # seconds that a request is made earlier still, for ticks and messages
CLOSE_BEHIND = 10.0  # seconds more, for which one that stands is kept up


class Rank(IntEnum):
    USING = 0
    READY = 1  # only the permit is missing
    COMING = 2


class Need(NamedTuple):
    rank: Rank
    turn: float  # the order among those of one rank
    time: float  # at the earliest
    subject: Subject


class Requests:
    def __init__(
        self,
        book: Book,
        roster: Roster,
        permits: Permits,
        floor: Floor,
        forecast: Forecast,
        schedule: LiveSchedule,
        gates: Gates,
        clock: Clock,
    ) -> None:
        self._book, self._roster, self._permits, self._floor = book, roster, permits, floor
        self._forecast, self._schedule, self._gates, self._clock = forecast, schedule, gates, clock
        self._doors = [name for name, item in permits.guards.named.items() if item.guards]
        self._margin = MARGIN + floor.plant.motion.halt  # a carrier brakes before its stop

    def review(self) -> None:
        permits = self._permits
        if not permits.of:
            return
        needs: defaultdict[str, list[Need]] = defaultdict(list)
        for name, need in (*self._of_doors(), *self._of_stations()):
            if need.rank is Rank.USING or not self._roster.paused:
                needs[name].append(need)
        for name, equipment in permits.guards.named.items():
            self._follow(equipment, sorted(needs[name]))
        self._floor.shut_doors({name: permits.wait(name) for name in self._doors})

    def _follow(self, equipment: Equipment, needs: list[Need]) -> None:
        name, permits = equipment.name, self._permits
        permit, due = permits.of[name], self._clock.now + equipment.time + self._margin
        first = needs[0] if needs else None
        own = next((n for n in needs if equipment.guards or n.subject == permit.subject), None)
        is_next = first and own and own.rank == first.rank and own.time <= due + CLOSE_BEHIND
        if permit.request.id and is_next:
            permits.take_up(name)
            return
        if permit.timed_out and not (first and first.rank < Rank.COMING):
            return  # or nothing would show that it works again
        subject = first.subject if first and first.time <= due else None
        is_kept = permit.is_late and (equipment.guards or subject in (None, permit.subject))
        if is_kept and not self._clock.timed_out(permit.since, equipment.timeout):
            return  # for those that have gone to wait elsewhere
        if subject or permit.request.id:
            permits.ask(name, subject)

    def _of_doors(self) -> Iterator[tuple[str, Need]]:
        for name, agv in self._roster.carriers.items() if self._doors else ():
            for passage in self._floor.passages(agv, self._schedule):
                rank = Rank.USING if passage.is_released else Rank.COMING
                subject = CommandType.MOVE, name, passage.task_id
                yield passage.door, Need(rank, passage.turn, passage.time, subject)

    def _of_stations(self) -> Iterator[tuple[str, Need]]:
        if len(self._doors) == len(self._permits.of):
            return
        for attached in self._book.attached.values():
            yield from self._of_attached(attached)
        head, gates = self._schedule.head, self._gates
        for start in map(gates.start, filter(None, map(head, self._roster.carriers))):
            task = start.job.task
            if head(start.shuttle.name) == task.id:
                timing = gates.timing(start, self._forecast.plant)
                is_there = self._floor.station(start.carrier) == timing.meeting
                ready = is_there and _lacks_only_permit(gates.set_out(start) or gates.attach(start))
                yield from self._of_steps(task, timing, 0, Rank.READY if ready else Rank.COMING)

    def _of_attached(self, attached: Attached) -> Iterator[tuple[str, Need]]:
        job, run = attached
        wait, evacuating = self._gates.step(attached), self._roster.evacuating
        rank = Rank.USING if run.begun else Rank.READY if _lacks_only_permit(wait) else Rank.COMING
        goes_on = not (evacuating or (wait and wait.code and rank is not Rank.READY))
        for name, need in self._of_steps(
            job.task, self._forecast.timing(job, run), run.index, rank
        ):
            if goes_on or need.rank < Rank.COMING:
                yield name, need

    def _of_steps(
        self, task: Task, timing: Timing, first: int, rank: Rank
    ) -> Iterator[tuple[str, Need]]:
        """`rank` is that of the `first` step."""
        for step in STEPS[first:]:
            if equipment := self._permits.guard(step.way(task, timing)[1], step.type):
                time = self._clock.now
                if rank is Rank.COMING:
                    release = 0.0 if step is ATTACH else task.release
                    laid = self._floor.laid_time(task.id, step.start)
                    time = max(getattr(timing, step.start), release, laid)
                yield equipment.name, Need(rank, time, time, subject_of(step, task, timing))
            rank = Rank.COMING


def _lacks_only_permit(wait: Wait | None) -> bool:
    return wait is None or bool(wait.equipment) or wait.code is Code.OUT_OF_ORDER
