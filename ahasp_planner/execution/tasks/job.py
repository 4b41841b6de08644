"""What the coordinator knows of a task."""

from dataclasses import dataclass, field, replace
from typing import Any

from ahasp_planner.execution.effects import Command, CommandType, Standing, TaskStatus
from ahasp_planner.execution.events import Request
from ahasp_planner.execution.store.entries import Entry
from ahasp_planner.execution.tasks.steps import DELIVER, DETACH, STEPS, UNLOAD, Step
from ahasp_planner.model import Task, Timing


@dataclass(eq=False)
class Run(Entry):
    """A task from the release of its ATTACH, the point of no return."""

    nominal: Timing  # as foreseen at that moment; the source of each step's duration
    actual: Timing  # the same, with the start of each step put in as it begins
    index: int = 0  # into `STEPS`
    begun: bool = False
    finished: tuple[str, ...] = ()  # the AGVs that have done their part of it
    failure: str = ""  # stays until an operator resolves it

    @property
    def step(self) -> Step:
        return STEPS[self.index]

    @property
    def crew(self) -> tuple[str, ...]:
        """The AGVs whose tokens the task's transition holds."""
        return (self.nominal.shuttle,) if self.step is UNLOAD else self.nominal.agvs

    @property
    def unfinished(self) -> list[str]:
        actors = (role.of(self.nominal) for role in self.step.actors)
        return [name for name in actors if name not in self.finished]

    def begin(self, now: float) -> None:
        if not self.begun:
            start: dict[str, Any] = {self.step.start: now}
            self.actual, self.begun = self.actual._replace(**start), True

    def count_as_done(self, *agvs: str) -> None:
        self.finished += agvs

    def take_back(self, *agvs: str) -> None:
        """These are to do their part again."""
        self.finished = tuple(name for name in self.finished if name not in agvs)

    def set_failure(self, cause: str) -> None:
        self.failure = cause

    def add_metres(self, metres: float) -> None:
        self.actual = self.actual._replace(distance=self.actual.distance + metres)

    def leave_station(self) -> None:
        """It is on its way again to a LOAD or DETACH that has not begun, so that it may drive."""
        if self.step.type in (CommandType.LOAD, CommandType.DETACH) and not self.begun:
            self.index, self.begun, self.finished = self.index - 1, True, ()

    def redirect(self, nominal: Timing) -> None:
        """It has another destination, so it is on the way there even if it had arrived."""
        self.nominal = nominal
        if self.step is DETACH:
            self.index, self.begun, self.failure = STEPS.index(DELIVER), True, ""
        if self.step is DELIVER:
            self.finished = ()


@dataclass(eq=False)
class Job(Entry):
    """An accepted task, and what has become of it."""

    quiet = frozenset({"task", "standing"})  # they follow from the others

    request: Request  # as it first came, so that a repeat is known for one
    arrival: float
    planned: Timing | None = None  # in the first schedule that held it
    run: Run | None = None
    outcome: TaskStatus | None = None
    closed_at: float = 0.0
    updates: dict[str, Any] = field(default_factory=dict)  # to the request's fields
    task: Task = field(init=False)
    standing: Standing | None = field(default=None, init=False)  # see `Book.standing`

    def __post_init__(self) -> None:
        self.derive_task()

    @property
    def wanted(self) -> Request:
        """The request as it stands now."""
        return replace(self.request, **self.updates) if self.updates else self.request

    def derive_task(self) -> None:
        self.task, self.standing = self.wanted.task(self.arrival), None

    def goal(self, run: Run) -> str:
        """The station where the present step ends."""
        return run.step.way(self.task, run.nominal)[1]

    def goals(self, run: Run) -> list[str]:
        """The stations that the pair has yet to drive to."""
        moves = (step for step in STEPS[run.index :] if step.type is CommandType.MOVE)
        return [step.way(self.task, run.nominal)[1] for step in moves]

    def command(self, run: Run, agv: str) -> Command:
        """The AGV's part of the present step."""
        return run.step.command(self.task, run.nominal, agv)
