"""An attached task's way through its steps. This alone moves tokens on."""

from ahasp_planner.execution.effects import TaskStatus
from ahasp_planner.execution.fleet.health import Health
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.execution.tasks.job import Job, Run


class Progress:
    def __init__(self, book: Book, roster: Roster, health: Health) -> None:
        self._book, self._roster, self._health = book, roster, health

    def confirm_step(self, job: Job, run: Run) -> None:
        """A step ends when all its AGVs have completed it, and their reports show its result."""
        heard = all(agv.trusted for agv in self._roster.named(run.finished))
        if not run.unfinished and heard and not self._health.unconfirmed(job, run):
            self.finish_step(job, run)

    def finish_step(self, job: Job, run: Run) -> None:
        crew = self._roster.named(run.crew)
        for agv in crew:
            agv.reach(job.goal(run))
        self._book.next_step(job, run)
        for agv in crew:
            if self._health.contradiction(agv):  # its report may date from before its partner's
                agv.doubt()

    def withdraw(self, run: Run) -> None:
        """People have been at work on the pair, since its last reports."""
        for agv in self._roster.named(run.crew):
            self._roster.withdraw(agv)
            agv.end_move()
            agv.doubt()

    def end(self, job: Job, run: Run, outcome: TaskStatus) -> None:
        """By an operator's word."""
        self.withdraw(run)
        while outcome is TaskStatus.DONE and not job.outcome:
            self.finish_step(job, run)
        if not job.outcome:
            self._book.close(job, outcome)
