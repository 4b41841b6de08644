"""Operators' orders about the AGVs and the floor. Each gets a `Reply`, and is safe to repeat."""

from ahasp_planner.execution.charging.batteries import Batteries
from ahasp_planner.execution.charging.policy import Policy
from ahasp_planner.execution.effects import Code, Reply
from ahasp_planner.execution.events import (
    Charge,
    Evacuate,
    Pause,
    Remove,
    Send,
    SetAvailable,
    SetClosed,
)
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.health import Health
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.floor.closures import closure, in_words
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.model.checks import MAX_NAME_LENGTH, unknown


class FleetOrders:
    def __init__(
        self,
        book: Book,
        roster: Roster,
        floor: Floor,
        health: Health,
        batteries: Batteries,
        charging: Policy,
    ) -> None:
        self._health = health
        self._book, self._roster, self._floor, self._batteries = book, roster, floor, batteries
        self._site, self._charging = floor.plant.site, charging

    def pause(self, order: Pause) -> Reply:
        self._roster.pause(order.paused)
        return Reply(Code.OK, "paused" if order.paused else "running")

    def evacuate(self, order: Evacuate) -> Reply:
        self._roster.evacuate(order.reason[:MAX_NAME_LENGTH] or "by an operator's order")
        self._health.judge(self._roster.agvs.values())  # one that waited for equipment may leave
        self._floor.review()
        carriers = self._roster.carriers.items()
        stuck = tuple(name for name, agv in carriers if self._floor.cannot_park(agv))
        words = f"; cannot get clear: {', '.join(stuck)}" if stuck else ""
        if not self._floor.can_park:
            words = "; the plant has no traffic section, so carriers stay where their step ends"
        return Reply(Code.OK, f"evacuating{words}", stuck)

    def set_available(self, order: SetAvailable) -> Reply:
        if (agv := self._roster.agvs.get(order.agv)) is None:
            return Reply(Code.UNKNOWN_AGV, unknown("AGV", order.agv, self._roster.agvs))
        if order.available and agv.removed:
            station = agv.report.station if agv.report and agv.trusted else ""
            if self._roster.is_silent(agv) or not self._floor.is_usable(station, agv):
                return Reply(Code.NOT_POSSIBLE, "must first be put on a station, and report that")
            if agv.name in self._roster.carriers:
                self._floor.readmit(agv)
            else:
                agv.set_place()
        agv.set_available(order.available)
        if not order.available:
            return Reply(Code.OK, "gets no new task")
        if agv.name not in self._book.holding:
            self._roster.give_another_chance(agv)
            self._floor.vouch_for(agv)
        return Reply(Code.OK, "is in service")

    def remove(self, order: Remove) -> Reply:
        shuttle = self._roster.shuttles.get(order.carrier)
        if shuttle and shuttle.takes_room:
            if attached := self._book.holding.get(shuttle.name):
                return Reply(Code.NOT_POSSIBLE, f"is at work on {attached.job.task.id}")
            shuttle.set_place(removed=True)
            return Reply(Code.OK, "takes no room any more")
        if (agv := self._roster.carriers.get(order.carrier)) is None:
            return self._no_carrier(order.carrier)
        if refusal := self._floor.remove(agv):
            return Reply(Code.NOT_POSSIBLE, refusal)
        words = "holds no lanes any more"
        if attached := self._book.holding.get(agv.name):
            words += f"; {attached.job.task.id} stays BLOCKED until it rejoins, or is resolved"
        return Reply(Code.OK, words)

    def send(self, order: Send) -> Reply:
        if (agv := self._roster.carriers.get(order.carrier)) is None:
            return self._no_carrier(order.carrier)
        station = self._site.name_of(order.station)
        if station and station != agv.sent_to and (refusal := self._cannot_send(agv, station)):
            return refusal
        agv.send_to(station)
        return Reply(Code.OK, f"goes to {station}, and stays there" if station else "is given back")

    def charge(self, order: Charge) -> Reply:
        if (agv := self._roster.carriers.get(order.carrier)) is None:
            return self._no_carrier(order.carrier)
        charger, chargers = self._site.name_of(order.charger), self._batteries.chargers
        if not chargers:
            return Reply(Code.NOT_POSSIBLE, "the plant has no charging section")
        if charger and charger not in chargers:
            return Reply(Code.UNKNOWN_STATION, unknown("charger", charger, chargers))
        if agv.sent_to:
            return Reply(Code.NOT_POSSIBLE, f"was sent to {agv.sent_to}: give it back first")
        if refusal := self._charging.order(agv, charger):
            return Reply(Code.NOT_POSSIBLE, refusal)
        attached = self._book.holding.get(agv.name)
        when = f", after {attached.job.task.id}" if attached else ""
        return Reply(Code.OK, f"charges at {charger or 'the best charger'} until it is full{when}")

    def set_closed(self, order: SetClosed) -> Reply:
        site, floor = self._site, self._floor
        station, other_end = site.name_of(order.station), site.name_of(order.other_end)
        for name in (station, *filter(None, [other_end])):
            if name not in site.stations:
                return Reply(Code.UNKNOWN_STATION, unknown("station", name, site.stations))
        key = closure(site, station, other_end)
        if other_end and all(closure(site, lane.start, lane.end) != key for lane in site.lanes):
            return Reply(Code.UNKNOWN_LANE, f"no lane joins {order.station} and {order.other_end}")
        if order.closed != (key in floor.ordered):
            floor.set_closures(floor.ordered ^ {key})
        if not order.closed:
            if not other_end:
                self._batteries.blame.forgive(station)
            return Reply(Code.OK, f"{in_words(key)} is open")
        inside = tuple(
            name for name, agv in self._roster.carriers.items() if key in floor.places(agv)
        )
        still = f"; still inside: {', '.join(inside)}" if inside else ""
        return Reply(Code.OK, f"{in_words(key)} is closed{still}", inside)

    def _no_carrier(self, name: str) -> Reply:
        if name in self._roster.shuttles:
            return Reply(Code.NOT_POSSIBLE, f"{name} is a shuttle, which does not drive")
        return Reply(Code.UNKNOWN_AGV, unknown("carrier", name, self._roster.carriers))

    def _cannot_send(self, agv: Agv, station: str) -> Reply | None:
        floor = self._floor
        if station not in self._site.stations:
            return Reply(Code.UNKNOWN_STATION, unknown("station", station, self._site.stations))
        if attached := self._book.holding.get(agv.name):
            return Reply(Code.NOT_POSSIBLE, f"is at work on {attached.job.task.id}")
        if agv.removed:
            return Reply(Code.NOT_POSSIBLE, "was removed from the lanes")
        if not floor.is_usable(station, agv):
            return Reply(Code.UNREACHABLE_STATION, f"no way leads to {station} and back")
        if door := floor.door_at(station):
            return Reply(Code.NOT_POSSIBLE, f"{station} lies within the door {door}")
        for other in self._roster.carriers.values():
            if other is not agv and other.sent_to and floor.too_near(other.sent_to, station):
                return Reply(Code.NOT_POSSIBLE, f"{other.name} was sent to {other.sent_to}")
        if not agv.stopped and not agv.sent_to and not floor.can_drive(agv, station):
            cause = floor.obstacle([agv.station, station], agv.name)
            why = f": {cause.reason.message}" if cause else ""
            return Reply(Code.UNREACHABLE_STATION, f"no way to {station} is open{why}")
        return None
