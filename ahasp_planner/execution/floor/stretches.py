"""With traffic: a MOVE is a short stretch, so no carrier is sent a metre that it may not drive."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, islice, pairwise, takewhile
from typing import cast

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Code, Command, CommandType
from ahasp_planner.execution.events import Report
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Drive
from ahasp_planner.execution.floor.doors import wait_for_doors, way_out
from ahasp_planner.execution.floor.laying import LEAD, Laying
from ahasp_planner.execution.floor.positions import is_at
from ahasp_planner.execution.floor.waiters import Waiters
from ahasp_planner.execution.floor.ways import Ways
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.execution.waiting import Wait, WaitCause
from ahasp_planner.model import Problem, Traffic
from ahasp_planner.model.motion import STRETCH
from ahasp_planner.traffic.net import Stop, Way
from ahasp_planner.traffic.roads import SHORTEST_MOVE, roads_of
from ahasp_planner.traffic.timetable import EPSILON, Move

QUEUED_STRETCH = 4.0  # seconds; short, as only its end frees what lies behind
MOST_QUEUED = 8
NOT_LAID = Wait("waits for its way to be laid")
NOT_CLEAR = Wait("waits for a way past a closure or a stopped carrier", Code.WAY_BLOCKED)
_CARRIER_STEPS = {"attach": CommandType.ATTACH, "detach": CommandType.DETACH}


class Stretches:
    def __init__(
        self,
        plant: Problem,
        ways: Ways,
        laying: Laying,
        book: Book,
        roster: Roster,
        clock: Clock,
        drift: float,
    ) -> None:
        self._plant, self._fleet, self._rules = plant, plant.fleet, cast(Traffic, plant.traffic)
        self._ways, self._laying, self._drift = ways, laying, drift
        self._book, self._roster, self._clock = book, roster, clock
        self._shut: Mapping[str, Wait | None] = dict.fromkeys(plant.guards.named, NOT_LAID)
        self.waiters = Waiters(clock)

    def shut_doors(self, waits: Mapping[str, Wait | None]) -> None:
        self._shut = waits

    def takes_more(self, agv: Agv, way: Way) -> bool:
        if not agv.command:
            return bool(way.released) or isinstance(way.next, Move)
        if agv.name not in self._rules.drive_through or len(agv.queued) >= MOST_QUEUED:
            return False
        return sum(command.planned_duration for command in agv.queued) < STRETCH / 2

    def release(self, agv: Agv, way: Way, closed: frozenset[int]) -> None:
        """Send the carrier as far as the net allows."""
        if way.released and not agv.command:
            if wait_for_doors(self._ways.net, way.held, self._shut):
                self.waiters.note(agv.name)
                return
            # The first stretch alone would send it backwards, if it has got past that.
            self._send(agv, way, way.held)
            agv.disturb()
            return
        while self.takes_more(agv, way) and (stretch := self._take(agv, way, closed)):
            self._send(agv, way, stretch)

    def bar(self, agv: Agv, way: Way, closed: frozenset[int]) -> Wait | None:
        """The gate of the carrier's next move."""
        net, move, empty = self._ways.net, way.next, agv.name not in self._book.holding
        if not agv.command and (wait := wait_for_doors(net, way.held, self._shut)):
            return wait
        if not isinstance(move, Move) or (empty and agv.name in self._laying.resting):
            return NOT_LAID
        ahead = list(way_out(net, way))
        if any(net.is_late(it) or it.arc in closed for it in ahead):
            return NOT_CLEAR
        if empty and not self._is_in_door(move) and not self._clock.has_come(move.depart - LEAD):
            seconds = move.depart - LEAD - self._clock.now
            words = f"waits for its time to set out, in {seconds:.0f} s"
            return Wait(words, until=move.depart - LEAD, kind=WaitCause.TRAFFIC)
        ends = {net.floor.arcs[it.arc].end for it in (ahead if way.released else [move])}
        if not ends.isdisjoint(net.points(way)):  # a path must not meet itself
            return Wait("waits for the end of its stretch")
        if other := net.ahead_of(agv.name, move):
            return self.wait_for((other,), net.floor.arcs[move.arc].end)
        return wait_for_doors(net, [move], self._shut)

    def wait_for(self, carriers: tuple[str, ...], point: int) -> Wait:
        near = self._ways.floor.nearest_station(point)
        return Wait(f"waits for {' and '.join(carriers)} near {near}", carriers=carriers, near=near)

    def driven(self, agv: Agv, report: Report, before: Report | None) -> list[Drive]:
        """A completed MOVE implies those before it, and frees what lies behind its end."""
        commands, floor = agv.commands, self._ways.floor
        ids = [command.id for command in commands]
        if agv.astray or report.last_completed_id not in ids:
            return []
        count = ids.index(report.last_completed_id) + 1
        end = commands[count - 1].station
        there = not end or is_at(floor, report.station, floor.point[end])
        if not there and report.current_command_id not in ids[count:]:
            count -= 1
            if not before or before.last_completed_id != report.last_completed_id:
                agv.doubt()  # its sensors may be a report behind
        drives = []
        for command in commands[:count]:
            moves = self._ways.net.ways[agv.name].held[: command.blocks]
            drives.append(Drive(command, sum(floor.arcs[move.arc].metres for move in moves)))
            self._ways.complete(agv.name, command.blocks)
        return drives

    def preview(self, way: Way) -> Iterator[Command]:
        """One MOVE for all that is not yet released up to each stop."""
        net, stops = self._ways.net, iter(way.stops)
        ahead = takewhile(lambda item: not net.is_late(item), islice(way.items, way.released, None))
        stop = next(stops, None)
        for _, group in groupby(ahead, type):
            items = list(group)
            if moves := [item for item in items if isinstance(item, Move)]:
                yield self._along(moves, *((stop.task, stop.shuttle) if stop else ("", "")))
            for item in (item for item in items if isinstance(item, Stop)):
                stop, station = next(stops, None), net.floor.points[item.point].name
                if step := _CARRIER_STEPS.get(item.step):
                    seconds = getattr(self._fleet, f"{item.step}_time")
                    names = item.task, item.shuttle, station, station
                    yield Command(0, step, *names, item.start, seconds)

    def _take(self, agv: Agv, way: Way, closed: frozenset[int]) -> list[Move]:
        """Hold one more stretch, if its first move is clear."""
        longest = QUEUED_STRETCH if agv.name in self._rules.drive_through else STRETCH
        if self._rules.block == "lane":  # for those that find their own way to a station
            longest = 0.0
        stretch: list[Move] = []
        seconds, wanted_from = 0.0, math.inf
        while isinstance(move := way.next, Move):
            if wait := self.bar(agv, way, closed):
                self._note_wait(agv, move, wait)
                break
            seconds += move.arrive - move.depart
            is_enough = seconds > longest or move.arrive > wanted_from + EPSILON
            if stretch and is_enough and not self._is_in_door(move):
                break
            wanted_from = min(wanted_from, self._ways.net.wanted_from(agv.name, move))
            self._ways.release(agv.name)
            stretch.append(move)
        return stretch

    def _note_wait(self, agv: Agv, move: Move, wait: Wait) -> None:
        self._clock.wake(wait.until)
        until = move.depart + self._drift if wait.carriers else wait.until
        if wait.carriers and self._clock.now > until:
            self._laying.note_delay()
        self.waiters.note(agv.name, wait.carriers, until)

    def _send(self, agv: Agv, way: Way, moves: Sequence[Move]) -> None:
        """The last of what it holds. Its duration has the halts and turns that can be foreseen."""
        move = self._along(moves, *self._purpose(agv, way))
        if not self._plant.motion.is_instant:
            roads = roads_of(self._plant)
            poses, pose, lost = roads.poses, roads.pose_after(way, way.released - len(moves)), 0.0
            for arc, *_ in moves:
                _, turning, pose = poses.along(pose, arc)
                lost += turning
            rolls_on = agv.name in self._rules.drive_through and isinstance(way.next, Move)
            lost += 0.0 if rolls_on else poses.halts[pose][0]
            move = move._replace(planned_duration=move.planned_duration + lost)
        self._roster.command(agv, move)

    def _is_in_door(self, move: Move) -> bool:
        return self._ways.floor.arcs[move.arc].start in self._ways.floor.doorways

    def _purpose(self, agv: Agv, way: Way) -> tuple[str, str]:
        """The task that the carrier drives for, and that task's shuttle."""
        if attached := self._book.holding.get(agv.name):
            return attached.job.task.id, attached.run.nominal.shuttle
        stop = next((item for item in way.items if isinstance(item, Stop)), None)
        return (stop.task, stop.shuttle) if stop else ("", "")

    def _along(self, moves: Sequence[Move], task_id: str, partner: str) -> Command:
        """One MOVE. Its path has the two ends, the stations, and where it turns back."""
        floor, speed = self._ways.floor, self._fleet.speed
        arcs = [floor.arcs[move.arc] for move in moves]
        corners = [
            floor.points[arc.end]
            for arc, (move, after) in zip(arcs, pairwise(moves), strict=False)
            if floor.points[arc.end].name or floor.lanes[move.arc] != floor.lanes[after.arc]
        ]
        path = floor.points[arcs[0].start], *corners, floor.points[arcs[-1].end]
        seconds = sum(max(arc.metres / min(speed, arc.limit), SHORTEST_MOVE) for arc in arcs)
        names, times = (task_id, partner, path[0].name, path[-1].name), (moves[0].depart, seconds)
        return Command(0, CommandType.MOVE, *names, *times, path, len(moves))
