"""Rolling-horizon replanning: when to search, and for what.

An attached task waits for no other. So what is left to plan is always the same problem again: the
unattached tasks, with each AGV free at some station at some time.
"""

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Search, Standing
from ahasp_planner.execution.events import SearchDone
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.schedule import horizon
from ahasp_planner.execution.schedule.duty import Duty
from ahasp_planner.execution.schedule.firing import problem_of
from ahasp_planner.execution.schedule.forecast import Forecast
from ahasp_planner.execution.schedule.routes import LiveSchedule
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.store.entries import Basis
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.model import Problem

RETRY_DELAY = 5.0  # seconds until a failed search is tried again


class Searches:
    def __init__(
        self,
        book: Book,
        roster: Roster,
        duty: Duty,
        forecast: Forecast,
        schedule: LiveSchedule,
        clock: Clock,
        settings: Settings,
    ) -> None:
        self._book, self._roster, self._duty, self._forecast = book, roster, duty, forecast
        self._schedule, self._clock, self._settings = schedule, clock, settings
        self._basis = Basis()
        self._wanted: tuple[float, float] | None = None  # first and last cause, on the steady clock
        self._asked = False
        self._served: set[int] = set()  # the regions that have had their turn
        self.cut_back = False  # the last search left tasks out
        self.error = ""

    @property
    def running(self) -> bool:
        return self._asked or self._schedule.has_offer

    @property
    def pending(self) -> bool:
        return self.running or self._wanted is not None

    @property
    def wants_tick(self) -> bool:
        due = self._wanted is not None and self._wanted[1] <= self._clock.uptime.steady
        return due and not self.running

    def review(self) -> None:
        if self._basis.renew(self._schedule.premises, self._book.arrivals):
            self._want()

    def next_search(self) -> Search | None:
        """The search to start now, if the plan is out of date and a burst of causes has ended."""
        settings, schedule, now = self._settings, self._schedule, self._clock.uptime.steady
        runs_low = self.cut_back and len(schedule.timings) <= horizon.TOP_UP * settings.horizon
        at_work = not (self.pending or self._roster.paused)  # in a pause everything drifts
        if at_work and (runs_low or schedule.has_drifted()):
            self._want()
        if not self._wanted or self.running:
            return None
        first, last = self._wanted
        if now - last < settings.settle_time and now - first < settings.max_settle_time:
            return None
        self._wanted = None
        if (problem := self._next_problem()) is None:
            return None
        self._asked, known = True, problem.tasks_by_id
        start = {agv: [id for id in schedule.route(agv) if id in known] for agv in problem.starts}
        return Search(problem, problem.ordered(start, schedule.timings), settings.change_price)

    def take(self, result: SearchDone) -> None:
        self._asked, self.error = False, ""
        self.note_error(result.error)
        if not result.error:
            self._schedule.offer(result.routes, self.cut_back)

    def note_error(self, error: str) -> None:
        if error:
            self.error = error
            self._want(RETRY_DELAY)

    def _want(self, delay: float = 0.0) -> None:
        last = self._clock.uptime.steady + delay
        self._wanted = min(self._wanted[0], last) if self._wanted else last, last

    def _next_problem(self) -> Problem | None:
        """Where obstacles cut the site apart, each region's tasks are a problem of their own."""
        regions: dict[int, dict[str, Standing]] = {}
        for task_id, job in self._book.open.items():
            region = None if job.run else self._duty.region_of(job.task)
            if region is not None and self._duty.is_for_search(job.task):
                regions.setdefault(region, {})[task_id] = self._book.standing(task_id)
        found = ((region, self._problem(region, tasks)) for region, tasks in regions.items())
        problems = {region: problem for region, problem in found if problem}
        self.cut_back = any(len(its.tasks) < len(regions[at]) for at, its in problems.items())
        if not (waiting := [region for region in problems if region not in self._served]):
            self._served, waiting = set(), list(problems)
        if len(waiting) > 1:
            self._served.add(waiting[0])
            self._want()
        else:
            self._served = set()
        return problems[waiting[0]] if waiting else None

    def _problem(self, region: int, tasks: dict[str, Standing]) -> Problem | None:
        heads = map(self._schedule.head, self._roster.agvs)
        chosen = horizon.nearest(tasks, self._settings.horizon, self._clock.now, heads)
        agvs = self._roster.named(name for name, at in self._duty.fit.items() if at == region)
        free = {agv.name: self._forecast.free(agv) for agv in agvs}
        paced = [standing.paced for standing in chosen]
        return problem_of(self._forecast.plant, free, paced, self._duty.room(paced))
