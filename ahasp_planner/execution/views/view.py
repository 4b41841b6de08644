"""All that a driver or a test may ask of a coordinator."""

from collections.abc import Mapping

from ahasp_planner.execution.effects import Reason, TaskState
from ahasp_planner.execution.parts import Parts
from ahasp_planner.execution.tasks.job import Job
from ahasp_planner.execution.views import messages, overview, reasons
from ahasp_planner.execution.waiting import Wait


class View:
    def __init__(self, parts: Parts) -> None:
        self._parts, self.plant = parts, parts.floor.plant
        self.open: Mapping[str, Job] = parts.book.open
        self.closed: Mapping[str, Job] = parts.book.closed

    @property
    def now(self) -> float:
        return self._parts.clock.now

    @property
    def at_rest(self) -> bool:
        """No carrier has a way left to drive."""
        return self._parts.floor.at_rest

    @property
    def routes(self) -> dict[str, list[str]]:
        return {name: list(self._parts.schedule.route(name)) for name in self.plant.starts}

    @property
    def dead_chargers(self) -> list[str]:
        return self._parts.batteries.blame.dead_chargers

    def find(self, task_id: str) -> Job | None:
        return self._parts.book.find(task_id)

    def wait_of(self, task_id: str) -> Wait | None:
        """What an open task waits for, unless it is advancing."""
        return reasons.wait_of(self._parts, self.open[task_id])

    def task_state(self, job: Job) -> TaskState:
        """As it is published, but with words for an ordinary wait too."""
        state = messages.task_state(self._parts, job)
        wait = None if job.outcome else self.wait_of(state.id)
        return state._replace(reason=wait.reason) if wait else state

    def unfit(self) -> dict[str, str]:
        """Why each AGV gets no new task, or nothing for one that does."""
        return {name: self._parts.duty.unfit(agv) for name, agv in self._parts.roster.agvs.items()}

    def overview(self, halted: Reason | None = None, namespace: str = "/") -> overview.Overview:
        """The commands in its advice are for a planner in this ROS `namespace`."""
        return overview.overview(self._parts, halted, namespace)
