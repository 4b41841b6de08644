"""All that a driver or a test may ask of a coordinator."""

from collections.abc import Iterable, Mapping

from ahasp_planner.execution.effects import Reason, TaskState
from ahasp_planner.execution.parts import Parts
from ahasp_planner.execution.tasks.job import Job
from ahasp_planner.execution.views import messages, overview, reasons, waits, ways
from ahasp_planner.execution.waiting import Wait, WaitCause
from ahasp_planner.model import Station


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

    def troubles(self) -> dict[str, Reason]:
        """What is wrong with the AGVs that are attached for no task."""
        agvs, holding = self._parts.roster.agvs.items(), self._parts.book.holding
        return {name: agv.trouble for name, agv in agvs if agv.trouble and name not in holding}

    def outages(self) -> Mapping[str, Reason]:
        """The equipment that is out of order."""
        return self._parts.permits.outages

    def waits(self, broken: Iterable[str] = ()) -> dict[str, WaitCause]:
        """Why AGVs stand. `broken` are those whose fault the coordinator may not know of yet."""
        return waits.causes(self._parts, broken)

    def holders(self) -> Mapping[str, list[str]]:
        """The shuttles in each station with limited room, and those on their way there."""
        return self._parts.chambers.holders()

    def way_of_agv(self, name: str) -> list[Station]:
        return ways.of_agv(self._parts, self._parts.roster.agvs[name])

    def way_of_task(self, job: Job) -> list[Station]:
        return ways.of_task(self._parts, job)

    def overview(self, halted: Reason | None = None, namespace: str = "/") -> overview.Overview:
        """The commands in its advice are for a planner in this ROS `namespace`."""
        return overview.overview(self._parts, halted, namespace)
