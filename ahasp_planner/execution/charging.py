"""When each carrier charges, and where.

One that is short of charge, or would soon have to queue, commits to a stint: the schedule counts it
as free only after that. One with time to spare tops up, and leaves when its next task is due.
"""

from ahasp_planner.execution import forecast, health, reach
from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.closures import CLOSED_LENGTH
from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.execution.events import Level
from ahasp_planner.execution.state import State
from ahasp_planner.model import Charging

MARGIN = 1.25  # on a task's driving, for detours and bad days
STINT = 0.2  # what a carrier that must charge takes on, beyond its next task's need
TOP_UP = 0.15  # what must be missing for a trip to the charger to be worth it
NEEDIER = 0.25  # how much lower a carrier must be to take another's turn at topping up
LEAST_SLACK = 60.0  # seconds on the charger
FULL = 0.99
NEARLY_FULL = 0.95  # from here on a battery may take no more
OWN_LIMIT = 0.75  # from here on a robot may end its charging by itself
LEAST_GAIN = 0.005  # ... within the time in which a charger should give ten times that
SECOND_CHANCE = 1800.0  # seconds until a dead charger is tried again


def take_level(state: State, reading: Level) -> None:
    """Levels change slowly, so the next `Tick` is soon enough to act on one."""
    if (agv := state.agvs.get(reading.agv)) and 0 <= reading.level <= 1:
        agv.level, agv.full_at = reading.level, max(agv.full_at, reading.level)


def review(state: State, agv: Agv) -> None:
    """Bring the carrier's commitment and its charger up to date."""
    if (charging := state.plant.charging) is None or not state.is_carrier(agv):
        return
    before = agv.charge_to, agv.charger
    if agv.level is None or agv.job or agv.stopped or agv.sent_to:
        leave(state, agv)
    else:
        if agv.level >= agv.charge_to:
            agv.charge_to = commitment(state, agv, agv.level)
        if agv.charging:
            _watch(state, charging, agv, agv.level)
        if agv.charger and _is_over(state, agv, agv.level):
            leave(state, agv)
        if not agv.charger and (agv.charge_to or slack(state, agv, agv.level)):
            _claim(state, agv, agv.level)
    if (agv.charge_to, agv.charger) != before:
        _note_change(state, agv)


def may_set_out(state: State, agv: Agv) -> bool:
    """Unless it is on an errand, the carrier has enough for its next task and the way to charge."""
    if (charging := state.plant.charging) is None or agv.level is None or agv.errand:
        return True
    return not state.head(agv.name) or agv.level - _need(state, agv) >= charging.reserve


def release(state: State, agv: Agv) -> None:
    """CHARGE, for a free carrier that stands on its charger."""
    assert state.plant.charging and agv.level is not None
    seconds = (1 - agv.level) * state.plant.charging.charge_time
    where = agv.charger, agv.charger
    state.set_command(agv, Command(0, CommandType.CHARGE, "", "", *where, 0.0, seconds))
    agv.gained = state.uptime, agv.level


def has_ended(state: State, agv: Agv, failed: bool) -> None:
    """The carrier has stopped charging by itself: it is as full as it gets, or it got nothing."""
    if agv.level is not None and agv.level >= OWN_LIMIT and not failed:
        agv.full_at, agv.charge_to = agv.level, 0.0
    else:
        _give_up(state, agv.charger)
    leave(state, agv)


def leave(state: State, agv: Agv) -> None:
    if agv.charging:
        state.set_command(agv, None)
    if agv.charger:
        agv.charger = ""
        _note_change(state, agv)


def commitment(state: State, agv: Agv, level: float) -> float:
    """The level that the carrier must have before its next task, or 0 if it may go on."""
    assert state.plant.charging
    least = state.plant.charging.reserve + _need(state, agv)
    if level >= min(agv.full_at, FULL) - 0.01:
        if level < least and (task_id := state.head(agv.name)):
            state.too_far.add(task_id)
            state.unschedule(task_id)
            state.timings_stale = True
            state.want_search()
        return 0.0
    if level < least or (not agv.charger and _would_queue(state, agv, level)):
        return min(agv.full_at, FULL, max(level, least) + STINT)
    return 0.0


def slack(state: State, agv: Agv, level: float) -> bool:
    """Whether the carrier has the need and the time to top up."""
    if level > agv.full_at - TOP_UP or state.timings_stale:
        return False
    if (task_id := state.head(agv.name)) is None:
        return True
    way = 2 * min(_drive(state, forecast.station(state, agv), c) for c in _chargers(state))
    return state.timings[task_id].depart - state.now.clock > way + LEAST_SLACK


def _would_queue(state: State, agv: Agv, level: float) -> bool:
    """Stagger: the lowest goes early if, served lowest first, some carrier would have to wait."""
    charging = state.plant.charging
    assert charging
    chargers = [name for name in charging.chargers if name not in state.dead_chargers]
    taken = sum(bool(other.charger and other.charge_to) for other in state.carriers)
    working = (other for other in state.carriers if not other.charge_to and not other.unfit)
    levels = sorted(other.level for other in working if other.level is not None)
    if taken >= len(chargers) or level not in levels[: len(chargers) - taken]:
        return False
    drain = STINT * charging.charge_time / charging.runtime  # of a carrier at work, in one stint
    least = charging.reserve + 2 * _need(state, agv)
    turns = ((rank + taken) // len(chargers) for rank in range(len(levels)))
    return any(turn and at - turn * drain < least for turn, at in zip(turns, levels, strict=True))


def _need(state: State, agv: Agv) -> float:
    """The share of a battery that the next task takes, and then parking and the way to charge."""
    assert state.plant.charging
    if (task_id := state.head(agv.name)) is None:
        return 0.0
    task, meeting, fleet = (
        state.jobs[task_id].task,
        state.timings[task_id].meeting,
        state.expected.fleet,
    )
    seconds = fleet.attach_time + fleet.load_time + fleet.detach_time
    seconds += _drive(state, forecast.station(state, agv), meeting)
    seconds += _drive(state, meeting, task.source) + _drive(state, task.source, task.destination)
    seconds += 2 * max(_drive(state, task.destination, name) for name in _chargers(state))
    return MARGIN * seconds / state.plant.charging.runtime


def _chargers(state: State) -> tuple[str, ...]:
    return state.plant.charging.chargers if state.plant.charging else ()


def _drive(state: State, start: str, end: str) -> float:
    """Seconds, round all obstacles, or by the usual way if there is none round them."""
    site = state.regions.detours
    if state.regions.obstacles and site.distance(start, end) >= CLOSED_LENGTH:
        site = state.plant.site
    return site.travel_time(start, end, state.expected.fleet.speed)


def _is_over(state: State, agv: Agv, level: float) -> bool:
    if level >= FULL or not _is_usable(state, agv, agv.charger):
        return True
    task_id = None if agv.charge_to else state.head(agv.name)
    return task_id is not None and state.has_come(state.timings[task_id].depart)


def _is_usable(state: State, agv: Agv, charger: str) -> bool:
    if charger in state.dead_chargers:
        if not state.has_come(state.dead_chargers[charger] + SECOND_CHANCE):
            return False
        del state.dead_chargers[charger]
        state.changes.floor = True
    return forecast.station(state, agv) == charger or reach.can_drive(state, agv, charger)


def _claim(state: State, agv: Agv, level: float) -> None:
    """Take the nearest free charger, or else the one whose carrier needs it least."""
    users = {other.charger: other for other in state.carriers if other.charger}
    here, offers = forecast.station(state, agv), []
    for charger in _chargers(state):
        user = users.get(charger)
        its_level = (user.level or 0.0) if user else 2.0
        gives_way = not user or (
            not user.charge_to and (agv.charge_to or its_level > level + NEEDIER)
        )
        if gives_way and _is_usable(state, agv, charger):
            offers.append((-its_level, _drive(state, here, charger), charger))
    if offers:
        agv.charger = min(offers)[2]
        if user := users.get(agv.charger):
            leave(state, user)


def _watch(state: State, charging: Charging, agv: Agv, level: float) -> None:
    """Notice a charger that gives nothing."""
    since, then = agv.gained
    patience = max(10 * LEAST_GAIN * charging.charge_time, state.settings.overdue_grace)
    if level >= then + LEAST_GAIN:
        agv.gained = state.uptime, level
    elif state.timed_out(since, patience):
        has_ended(state, agv, failed=level < NEARLY_FULL)
        return
    stint = (agv.charge_to - level) * charging.charge_time
    state.has_come(state.now.clock + max(1.0, min(patience, stint) if agv.charge_to else patience))


def _give_up(state: State, charger: str) -> None:
    state.dead_chargers[charger], state.changes.floor = state.now.clock, True


def _note_change(state: State, agv: Agv) -> None:
    state.changes.agvs[agv.name] = agv
    state.timings_stale |= bool(state.routes[agv.name])
    state.want_search()
    state.want_lay()
    health.assess(state, agv)
