"""What the coordinator knows of a task. Fields with `init=False` are not in the journal."""

from dataclasses import dataclass, field, replace
from typing import Any

from ahasp_planner.execution.effects import Reason, TaskStatus
from ahasp_planner.execution.events import Request
from ahasp_planner.execution.steps import STEPS, UNLOAD, Step
from ahasp_planner.model import Task, Timing


@dataclass(eq=False)
class Run:
    """A task from the release of its ATTACH, the point of no return."""

    nominal: Timing  # as foreseen at that moment; the source of each step's duration
    actual: Timing  # the same, with the start of each step put in as it begins
    index: int = 0  # into `STEPS`
    begun: bool = False
    finished: list[str] = field(default_factory=list)  # the AGVs that have done their part of it
    failure: str = ""  # stays until an operator resolves it
    hold: Reason | None = field(default=None, init=False)  # why it is BLOCKED
    expected_end: float = field(default=0.0, init=False)  # when the schedule counts on it ending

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


@dataclass(eq=False)
class Job:
    """An accepted task, and what has become of it."""

    request: Request  # as it first came, so that a repeat is known for one
    arrival: float
    planned: Timing | None = None  # in the first schedule that held it
    run: Run | None = None
    outcome: TaskStatus | None = None
    closed_at: float = 0.0
    updates: dict[str, Any] = field(default_factory=dict)  # to the request's fields
    task: Task = field(init=False)
    paced: Task | None = field(init=False)  # see `turns`
    turn: float = field(init=False)  # likewise; zero until it is asked for
    waits: Reason | None = field(default=None, init=False)  # why it has no way, for now

    def __post_init__(self) -> None:
        self.derive_task()

    @property
    def wanted(self) -> Request:
        """The request as it stands now."""
        return replace(self.request, **self.updates) if self.updates else self.request

    def derive_task(self) -> None:
        """To be called when the request or its arrival has changed."""
        self.task, self.paced = self.wanted.task(self.arrival), None
        self.turn = 0.0
