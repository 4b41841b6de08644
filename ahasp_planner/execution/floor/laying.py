"""With traffic: which trips are to be laid, and when the net takes the new ways.

The routes decide which task is next. The net's stops only say where a step is to happen, so those
that no longer agree with the routes are dropped at once. Their moves stay, which keeps the order.
"""

import math
from collections import Counter, defaultdict, deque
from dataclasses import replace
from functools import cached_property

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Lay
from ahasp_planner.execution.events import Laid
from ahasp_planner.execution.fleet.chambers import Chambers
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Agenda
from ahasp_planner.execution.floor.ways import Ways
from ahasp_planner.execution.store.entries import Basis
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.execution.tasks.steps import STEPS
from ahasp_planner.model import Problem, Task
from ahasp_planner.model.travel import travel_on
from ahasp_planner.traffic.net import Stop, start_of
from ahasp_planner.traffic.parking import chambers_of, parking_of
from ahasp_planner.traffic.roads import roads_of
from ahasp_planner.traffic.situation import Carrier, Situation, Trip

TRIPS_AHEAD = 2  # for each carrier, after the one that it is on
HORIZON = 900.0  # seconds; a carrier whose next trip starts later parks meanwhile
LEAD = 10.0  # seconds before its laid time from which an empty carrier may drive
SECOND_LOOK = 30.0  # seconds until trips that found no way are tried again, if nothing changes
RETRY_DELAY = 5.0  # seconds until laying is tried again after an error
MOST_REJECTIONS = 3


class Laying:
    def __init__(
        self,
        plant: Problem,
        ways: Ways,
        book: Book,
        roster: Roster,
        chambers: Chambers,
        clock: Clock,
    ) -> None:
        self._plant, self._ways, self._book = plant, ways, book
        self._roster, self._chambers, self._clock = roster, chambers, clock
        self._premises, self._order, self._members = Basis(), Basis(), Basis()
        self._wanted = True
        self._next_look = math.inf  # when a trip comes near enough to be laid
        self._asked: Situation | None = None  # what is being laid
        self._rejections = MOST_REJECTIONS  # of answers in a row, as releases had overtaken them
        self._retry_at = 0.0  # on the steady clock
        self._offered: set[Stop] = set()  # the stops that were last to be laid
        self._incomplete = False  # some of them found no way
        self.times: dict[tuple[str, str], float] = {}  # of the others, by task and step
        self.wayless: set[str] = set()  # the attached tasks that found none
        self._in_vain: dict[tuple[str, int], float] = {}  # when an errand last found none
        self.resting: set[str] = set()  # empty carriers whose moves have lost their purpose
        self.revisions: Counter[str] = Counter()
        self.error = ""
        self.is_evacuating = False  # as of the last `follow`

    @property
    def frozen(self) -> bool:
        """Nothing is released until the next ways are in, so that those are sure to fit."""
        return self._rejections >= MOST_REJECTIONS

    @cached_property
    def _dead_ends(self) -> frozenset[int]:
        return chambers_of(self._plant)

    @property
    def busy(self) -> bool:
        return self._wanted or self._asked is not None

    def follow(self, agenda: Agenda) -> None:
        stale = self._premises.renew(agenda.version, self._ways.joins)
        self._wanted |= stale
        self.is_evacuating = bool(self._roster.evacuating)
        if stale or self._order.differs(agenda.order_version):
            self._prune(agenda)

    def wants_tick(self, agenda: Agenda) -> bool:
        stale = self._wanted or self._order.differs(agenda.order_version)
        return stale and not (self._asked or self.error)

    def may_try(self, carrier: str, station: str) -> bool:
        """Unless its errand there has just found no way past the other carriers."""
        tried = self._in_vain.get((carrier, self._ways.floor.point[station]), -math.inf)
        return self._clock.uptime.clock > tried + SECOND_LOOK

    def note_delay(self) -> None:
        """A carrier is far behind its laid time, because of another."""
        self._wanted |= not self._asked

    def next_lay(self, agenda: Agenda, closed: frozenset[int]) -> Lay | None:
        """The laying to start now, if the net is out of date."""
        clock, net = self._clock, self._ways.net
        if clock.has_come(self._next_look) or self._order.differs(agenda.order_version):
            self._prune(agenda)
        clock.wake(self._next_look)
        if self._incomplete and not self._roster.paused and clock.now - net.laid_at > SECOND_LOOK:
            self._wanted = True
        if not self._wanted or self._asked or clock.uptime.steady < self._retry_at:
            return None
        attached, coming = self._trips(agenda)
        heads, carriers = dict(reversed(coming)), {}
        for name, way in net.ways.items():
            agv = self._roster.agvs[name]
            trip = attached.get(name) or self._begun(name, heads.get(name, ()), agenda)
            home = net.floor.point.get(agenda.errand(agv))
            carriers[name] = Carrier(way.copy(), agenda.held_until(agv), agv.stopped, trip, home)
        carried = {trip[-1].shuttle for trip in attached.values()}
        shuttles = {name: at for name, at in agenda.shuttles_free().items() if name not in carried}
        roads = roads_of(replace(self._plant, fleet=agenda.plant.fleet))
        places = tuple(net.floor.point[name] for name in parking_of(self._plant))
        room = self._dead_ends, {net.floor.point[at] for at in self._chambers.standing().values()}
        self._asked = Situation(roads, places, closed, clock.now, carriers, shuttles, coming, *room)
        self._offered = {stop for _, trip in (*attached.items(), *coming) for stop in trip}
        self._members.renew(self._ways.joins)
        self._wanted = False
        return Lay(self._asked)

    def adopt(self, answer: Laid, agenda: Agenda) -> None:
        """Take the new ways, unless what has been released meanwhile does not fit them."""
        if (asked := self._asked) is None:
            return
        self._asked, self.error, old = None, answer.error, self._ways.net
        before = {name: carrier.way for name, carrier in asked.carriers.items()}
        usable = not (answer.error or self._members.differs(self._ways.joins))
        if (net := old.relaid(before, answer.ways, asked.now) if usable else None) is None:
            self._wanted, self._rejections = True, self._rejections + usable
            self._retry_at = self._clock.uptime.steady + RETRY_DELAY * bool(answer.error)
            return
        for name, way in net.ways.items():
            if [move.arc for move in way.moves] != [move.arc for move in old.ways[name].moves]:
                self.revisions[name] += 1
        self._ways.replace(net)
        for name, carrier in asked.carriers.items():
            home = None if carrier.stopped else carrier.home
            if home is not None and net.resting_point(net.ways[name]) != home:
                self._in_vain[name, home] = self._clock.uptime.clock
        self._rejections, self.resting = 0, set()
        stops = [item for items in answer.ways.values() for item in items if isinstance(item, Stop)]
        laid = {stop.key: stop for stop in stops if not net.is_late(stop)}
        self.times = {(stop.task, stop.step): stop.start for stop in laid.values()}
        self._incomplete = any(stop.key not in laid for stop in self._offered)
        self.wayless = {
            carrier.trip[-1].task
            for carrier in asked.carriers.values()
            if carrier.trip and carrier.trip[0].step != "attach" and not carrier.stopped
            if carrier.trip[-1].key not in laid
        }
        # A stop is lost if its carrier has been sent past it meanwhile.
        if any(stop.key in laid for stop in self._prune(agenda)):
            self._wanted = True

    def _prune(self, agenda: Agenda) -> list[Stop]:
        """Keep only the stops that follow both AGVs' routes. Returns the missing ones."""
        self._order.renew(agenda.order_version)
        attached, coming = self._trips(agenda)
        due: defaultdict[str, deque[Stop]] = defaultdict(deque)
        for name, trip in (*attached.items(), *coming):
            due[name] += trip
            due[trip[0].shuttle] += trip
        # Each laying looks further ahead than that for everyone, so few are needed.
        next_trips = (*attached.values(), *dict(reversed(coming)).values())
        self._wanted |= not all(map(self._offered.issuperset, next_trips))
        ways = self._ways.net.ways
        laid = [(name, stop) for name, way in ways.items() for stop in way.stops]
        for name, stop in sorted(laid, key=lambda entry: entry[1].start):
            ours, theirs = due[name], due[stop.shuttle]
            if ours and theirs and ours[0] is theirs[0] and ours[0].key == stop.key:
                ours.popleft()
                theirs.popleft()
                continue
            ways[name].items.remove(stop)
            if not ((job := self._book.find(stop.task)) and job.run):
                self.resting.add(name)
                self.revisions[name] += 1
                self._wanted = True
        return [stop for name in ways for stop in due[name]]

    def _trips(self, agenda: Agenda) -> tuple[dict[str, Trip], list[tuple[str, Trip]]]:
        """What is left of each attached carrier's trip, and the next ones as they attach."""
        if self._roster.evacuating:  # then only the tails are left, which lead to parking places
            return {}, []
        attached, coming, plant = {}, [], agenda.plant
        stations = {name: agv.station for name, agv in self._roster.shuttles.items()}
        without_room = self._chambers.intrusions()  # those wait on a parking place
        for job, run in self._book.attached.values():
            pair, ahead = run.nominal, [step.end for step in STEPS[run.index :]]
            whole = self._trip(plant, job.task, pair.shuttle, pair.meeting)
            trip = tuple(stop for stop in whole if stop.step in ahead)
            if trip and job.task.id not in without_room:
                attached[pair.carrier] = trip
            stations[pair.shuttle] = job.task.destination
        carriers = self._roster.carriers.items()
        open_to = {name for name, agv in carriers if agenda.route(name) and not agenda.errand(agv)}
        held_up, counts, self._next_look = set[str](), Counter[str](), math.inf
        ahead_of_it = {""}
        for task_id, timing in agenda.timings.items():
            if not open_to:
                break
            carrier, shuttle, task = timing.carrier, timing.shuttle, self._book.open[task_id].task
            giver = agenda.giver(task_id)
            possible = carrier in open_to and shuttle not in held_up and giver in ahead_of_it
            if possible and timing.depart < self._clock.now + HORIZON:
                trip = self._trip(plant, task, shuttle, stations[shuttle], giver)
                ahead_of_it.add(task_id)
                coming.append((timing.attach, carrier, trip))
                stations[shuttle] = task.destination
                counts[carrier] += 1
                if counts[carrier] == min(TRIPS_AHEAD, len(agenda.route(carrier))):
                    open_to.remove(carrier)
            else:
                if possible:
                    self._next_look = min(self._next_look, timing.depart - HORIZON / 2)
                open_to.discard(carrier)
                held_up.add(shuttle)
        return attached, [entry[1:] for entry in sorted(coming, key=lambda entry: entry[0])]

    def _trip(
        self, plant: Problem, task: Task, shuttle: str, meeting: str, giver: str = ""
    ) -> Trip:
        fleet, point, unload = plant.fleet, self._ways.floor.point, plant.unload_time(task)
        price = plant.objective.price  # on the site as it is, for a detour may be of any length
        to_source = travel_on(self._plant.site, plant.motion, price).time(meeting, task.source)
        ready, id = max(0.0, task.release - fleet.attach_time - to_source), task.id
        return (
            Stop("attach", id, shuttle, point[meeting], ready, fleet.attach_time, after=giver),
            Stop("load", id, shuttle, point[task.source], task.release, fleet.load_time),
            Stop("detach", id, shuttle, point[task.destination], 0.0, fleet.detach_time, unload),
        )

    def _begun(self, name: str, trip: Trip, agenda: Agenda) -> Trip:
        """An empty carrier keeps its present trip, or new ways could turn it round for ever."""
        way = self._ways.net.ways[name]
        is_next = trip and agenda.route(trip[0].shuttle)[0] == trip[0].task
        if not (is_next and way.stops) or name in self._book.holding:
            return ()
        return trip if way.released or start_of(way.items[0]) <= self._clock.now + LEAD else ()
