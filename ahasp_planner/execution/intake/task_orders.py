"""Requests for tasks, and operators' orders about them. Each gets a `Reply`."""

from dataclasses import fields, replace

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import ACCEPTED, Code, CommandType, Reply, TaskStatus
from ahasp_planner.execution.events import Cancel, Request, Resolution, Resolve, Update
from ahasp_planner.execution.fleet.chambers import Chambers
from ahasp_planner.execution.fleet.health import Health
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.floor.closures import CLOSED_LENGTH
from ahasp_planner.execution.release.progress import Progress
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.execution.tasks.job import Job, Run
from ahasp_planner.execution.tasks.steps import DETACH, STEPS
from ahasp_planner.model import Free, InputError, Task
from ahasp_planner.model.checks import MAX_NAME_LENGTH, unknown
from ahasp_planner.model.room import check_own_room

FIELDS = tuple(field.name for field in fields(Request) if field.name != "id")
ONCE_ATTACHED = ("due", "weight", "destination")
_STATIONS = ("source", "destination")
_TWINS = {"due": "due_in", "due_in": "due", "release": "release_in", "release_in": "release"}


class TaskOrders:
    def __init__(
        self,
        book: Book,
        roster: Roster,
        floor: Floor,
        chambers: Chambers,
        health: Health,
        progress: Progress,
        clock: Clock,
        settings: Settings,
    ) -> None:
        self._book, self._roster, self._floor, self._health = book, roster, floor, health
        self._progress, self._clock, self._settings = progress, clock, settings
        self._chambers = chambers
        self._allowance, self._since = float(settings.request_burst), clock.steady

    def submit(self, request: Request) -> Reply:
        name_of, settings, book = self._floor.plant.site.name_of, self._settings, self._book
        source, destination = name_of(request.source), name_of(request.destination)
        request = replace(request, source=source, destination=destination)
        if known := book.find(request.id):
            return _repeated(request, known)
        refill, self._since = self._clock.steady - self._since, self._clock.steady
        self._allowance = min(
            self._allowance + refill * settings.request_rate, settings.request_burst
        )
        if self._allowance < 1:
            return Reply(
                Code.RATE_LIMITED, f"more than {settings.request_rate:g} requests a second"
            )
        self._allowance -= 1
        if len(book.open) >= settings.max_open_tasks:
            return Reply(
                Code.TOO_MANY_TASKS, f"{len(book.open)} tasks are open, which is the limit"
            )
        try:
            job = Job(request, self._clock.now)
        except InputError as error:
            return Reply(Code.INVALID, str(error))
        if refusal := self._refusal_of(job.task):
            return refusal
        book.add(job)
        return ACCEPTED

    def cancel(self, order: Cancel) -> Reply:
        job = self._book.find(order.task_id)
        if job and job.outcome is TaskStatus.CANCELLED:
            return Reply(Code.OK, "already cancelled")
        if job is None or job.outcome:
            return _not_open(order.task_id, job)
        if job.run:
            return Reply(Code.WRONG_STATUS, "already attached; resolve it with abort instead")
        self._book.close(job, TaskStatus.CANCELLED)
        return Reply(Code.OK, "cancelled")

    def resolve(self, order: Resolve) -> Reply:
        job, action = self._book.find(order.task_id), order.action
        if job is None or job.outcome:
            return _not_open(order.task_id, job)
        if (run := job.run) is None:
            return Reply(Code.WRONG_STATUS, "not attached; cancel it instead")
        if not self._health.hold(run) and action is not Resolution.ABORT:
            return Reply(Code.WRONG_STATUS, "not BLOCKED")
        self._book.clear_failure(run)
        if action in (Resolution.ABORT, Resolution.TASK_DONE):
            aborted = action is Resolution.ABORT
            self._progress.end(job, run, TaskStatus.ABORTED if aborted else TaskStatus.DONE)
            return Reply(Code.OK, "aborted" if aborted else "counts as done")
        self._give_another_chance(run)
        step, carrier = run.step.type, self._roster.agvs[run.nominal.carrier]
        # On lanes, the net alone knows where a carrier is: it finds one that people have moved.
        on_lanes = self._floor.holds_lanes(carrier) or carrier.astray or carrier.removed
        if action is Resolution.RETRY or (step is CommandType.MOVE and on_lanes):
            run.take_back(*(agv.name for agv in self._health.unconfirmed(job, run)))
            return Reply(Code.OK, f"{step.name} goes out again as soon as both AGVs allow it")
        self._progress.withdraw(run)
        run.begin(self._clock.now)
        run.count_as_done(*run.unfinished)
        return Reply(Code.OK, f"{step.name} counts as done once the AGVs' reports show it")

    def update(self, order: Update) -> Reply:
        if (job := self._book.find(order.task_id)) is None:
            return _not_open(order.task_id, job)
        if fault := _malformed(order):
            return Reply(Code.INVALID, fault)
        # A time takes the place of a delay, and the other way round.
        changes = {_TWINS[key]: None for key in order.changes if key in _TWINS} | dict(
            order.changes
        )
        for key in _STATIONS:
            if isinstance(station := changes.get(key), str):
                changes[key] = self._floor.plant.site.name_of(station)
        try:
            task = replace(job.wanted, **changes).task(job.arrival)  # type: ignore[arg-type]
        except InputError as error:
            return Reply(Code.INVALID, str(error))
        changed = [key for key, value in vars(task).items() if value != getattr(job.task, key)]
        if not changed:
            return Reply(Code.OK, "is so already")
        if job.outcome:
            return _not_open(order.task_id, job)
        if refusal := self._refusal_of(task) or (job.run and self._too_late(job.run, changed)):
            return refusal
        run = job.run if "destination" in changed else None
        if run and (words := self._chambers.lack(task.destination, run.nominal.shuttle)):
            return Reply(Code.NOT_POSSIBLE, f"already attached, so it needs a free place: {words}")
        self._book.update(job, changes)
        if run:
            self._redirect(job, run)
        return Reply(Code.OK, f"changed its {' and '.join(changed)}")

    def _refusal_of(self, task: Task) -> Reply | None:
        for key, station in task.stations.items():
            try:
                self._floor.check_station(station, key)
            except InputError as error:
                exists = station in self._floor.plant.site.stations
                return Reply(
                    Code.UNREACHABLE_STATION if exists else Code.UNKNOWN_STATION, str(error)
                )
        try:
            check_own_room(self._floor.plant.room_names, task.destination)
        except InputError as error:
            return Reply(Code.INVALID, f"destination: {error}")
        return None

    def _too_late(self, run: Run, changed: list[str]) -> Reply | None:
        if fixed := [key for key in changed if key not in ONCE_ATTACHED]:
            return Reply(Code.WRONG_STATUS, f"already attached, so its {fixed[0]} cannot change")
        if "destination" not in changed or run.index < STEPS.index(DETACH):
            return None
        crew = self._roster.named(run.crew)
        coupled = all(not agv.command and agv.report and agv.report.attached_to for agv in crew)
        if run.step is DETACH and coupled and not run.finished:
            return None
        return Reply(Code.WRONG_STATUS, "already detaching, so its destination cannot change")

    def _redirect(self, job: Job, run: Run) -> None:
        """What was released is driven to its end, and the carrier goes on from there."""
        old, floor = run.nominal, self._floor
        free = dict.fromkeys(old.agvs, Free(old.meeting, old.attach))
        new = floor.nominal.timing(job.task, old.carrier, old.shuttle, free)
        if new.distance >= CLOSED_LENGTH:  # it will wait, and then take the usual way
            new = floor.plant.timing(job.task, old.carrier, old.shuttle, free)
        if run.step is DETACH:
            self._give_another_chance(run)
        run.add_metres(floor.foreseen_metres(new) - floor.foreseen_metres(old))
        run.redirect(new)

    def _give_another_chance(self, run: Run) -> None:
        for agv in self._roster.named(run.crew):
            self._roster.give_another_chance(agv)
            self._floor.vouch_for(agv)


def _repeated(request: Request, known: Job) -> Reply:
    if request not in (known.request, known.wanted):
        differing = (key for key in FIELDS if getattr(request, key) != getattr(known.wanted, key))
        names = " and ".join(dict.fromkeys(key.removesuffix("_in") for key in differing))
        return Reply(Code.ID_CONFLICT, f"refused a request with this id and other content: {names}")
    if known.outcome in (TaskStatus.CANCELLED, TaskStatus.ABORTED):
        return Reply(Code.OK, f"already {known.outcome.name}; to run it, give it a new id")
    return Reply(Code.OK, "already known")


def _malformed(order: Update) -> str:
    if not order.changes:
        return f"names nothing to change: give any of {', '.join(FIELDS)}"
    for key, value in order.changes.items():
        if key not in FIELDS:
            return unknown("field", key, FIELDS)
        if isinstance(value, str) != (key in _STATIONS) or (value is None and key == "weight"):
            return f"{key}: must be a {'name' if key in _STATIONS else 'number'}"
    return ""


def _not_open(task_id: str, job: Job | None) -> Reply:
    if job and job.outcome:
        return Reply(Code.WRONG_STATUS, f"already {job.outcome.name}")
    return Reply(Code.UNKNOWN_TASK, f"unknown task {task_id[:MAX_NAME_LENGTH]!r}")
