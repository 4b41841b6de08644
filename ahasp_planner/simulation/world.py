"""The shop floor: where AGVs really are, and what they physically can and cannot do.

It knows nothing of the coordinator's state, so it can judge the coordinator's commands.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.model import Plan, Problem, Station, Timing
from ahasp_planner.model.room import room_at
from ahasp_planner.simulation.battery import Battery
from ahasp_planner.simulation.bearing import Bearing
from ahasp_planner.simulation.logbook import Logbook
from ahasp_planner.simulation.tracks import Tracks
from ahasp_planner.simulation.trip import INSTANT, Lanes, Segment, Trip, resumed, shortest_way

_CARRIER_CAN = {CommandType.MOVE, CommandType.ATTACH, CommandType.DETACH, CommandType.CHARGE}
_SHUTTLE_CAN = set(CommandType) - {CommandType.MOVE, CommandType.CHARGE}


class ImpossibleCommand(Exception):
    """No real AGV could do this now."""


@dataclass
class Body:
    station: str  # empty between stations
    attached_to: str = ""  # its own half of the coupling
    loaded: bool = False
    action: Command | None = None
    trip: Trip | None = None  # while it is between stations
    until: float = 0.0  # when the action ends


class World:
    """With traffic, carriers are discs that keep to the paths that they are given.

    With `record`, all that happens is kept for `run`.
    """

    def __init__(self, plant: Problem, record: bool = False) -> None:
        self.plant = plant
        self.bodies = {name: Body(free.station) for name, free in plant.starts.items()}
        self.distance = 0.0  # metres driven by all carriers
        self.dead_chargers: set[str] = set()
        self.unpermitted: Callable[[Command], str] | None = None  # the equipment that forbids it
        self.batteries = {
            name: Battery(plant.charging, record) for name in plant.fleet.carriers if plant.charging
        }
        self._lanes, self._bearings = Lanes(plant), dict[str, Bearing]()
        self._logbook = Logbook(plant) if record else None
        self._tracks = Tracks(plant.traffic.radius, record) if plant.traffic else None
        for name, station in plant.fleet.carriers.items():
            self.put(name, station, 0.0)

    @property
    def touches(self) -> list[str]:
        """Each time that two carriers have touched, in words."""
        return self._tracks.touches if self._tracks else []

    def begin(self, name: str, command: Command, now: float, slowness: float = 1.0) -> float:
        """Start a command and return how long it will take. Raises `ImpossibleCommand`."""
        body, fleet = self.bodies[name], self.plant.fleet
        if obstacle := self._obstacle(name, command):
            raise ImpossibleCommand(f"{name} cannot {command.type.name}: {obstacle}")
        if self.unpermitted and (equipment := self.unpermitted(command)):
            raise ImpossibleCommand(
                f"{name} cannot {command.type.name}: no permit from {equipment}"
            )
        if command.type is CommandType.MOVE:
            duration = self._set_out(name, command, now, slowness)
        else:
            times = {
                CommandType.ATTACH: fleet.attach_time,
                CommandType.LOAD: fleet.load_time,
                CommandType.DETACH: fleet.detach_time,
            }
            duration = slowness * times.get(command.type, command.planned_duration)
        if command.type is CommandType.CHARGE:
            others = (its.action for its in self.bodies.values() if its.station == body.station)
            in_use = any(action and action.type is CommandType.CHARGE for action in others)
            if not in_use and command.station not in self.dead_chargers:
                self.batteries[name].charge(now)
            duration = self.batteries[name].lasts()
        elif battery := self._battery(name, command):
            battery.work(now)
        body.action, body.until = command, now + duration
        if self._logbook:
            self._logbook.began(name, command, now)
        return duration

    def endurance(self, name: str) -> float:
        """How long after its start the AGV's action has emptied its battery."""
        action, battery = self.bodies[name].action, self.batteries.get(name)
        drains = action and action.type is not CommandType.CHARGE
        return battery.lasts() if battery and drains else math.inf

    def halt(self, name: str) -> float:
        """A MOVE has reached its end, and none follows. Returns how much longer it then takes."""
        body, bearing = self.bodies[name], self._bearings.get(name)
        if not (bearing and body.trip) or (last := body.trip.segments[-1]).stands:
            return 0.0
        bearing.drive(body.trip.segments)
        if not (seconds := bearing.halt(self.plant.site.stations.get(last.end.name, last.end))):
            return 0.0
        body.trip.segments.append(Segment(last.end, last.end, 0.0, seconds, last.lane, True))
        body.until += seconds * body.trip.slowness
        return seconds * body.trip.slowness

    def finish(self, name: str) -> None:
        body = self.bodies[name]
        command = body.action
        assert command
        self._stop(name, command, body.until, arrived=True)
        if command.type in (CommandType.ATTACH, CommandType.DETACH):
            body.attached_to = command.partner if command.type is CommandType.ATTACH else ""
        elif command.type in (CommandType.LOAD, CommandType.UNLOAD):
            body.loaded = command.type is CommandType.LOAD
        if self._logbook:
            self._logbook.ended(name, command, body.until)

    def interrupt(self, name: str, now: float) -> None:
        """Stop short: a MOVE ends between stations, and any other step has not happened."""
        if command := self.bodies[name].action:
            self._stop(name, command, now, arrived=False)

    def place(self, name: str, station: str, trip: Trip | None = None) -> None:
        """Put an AGV, and whatever rides on it, at a station or on a trip."""
        for moved in filter(None, (name, self.bodies[name].attached_to)):
            self.bodies[moved].station, self.bodies[moved].trip = station, trip

    def take_off(self, name: str) -> None:
        """People push a carrier off the floor."""
        if self._tracks:
            self._tracks.take_off(name)

    def put(self, name: str, station: str, now: float) -> None:
        """People put a carrier down at a station."""
        self.place(name, station)
        if not self.plant.motion.is_instant:
            self._bearings[name] = Bearing(self.plant.fleet.motion)
        if self._tracks:
            self._tracks.put(name, now, self.plant.site.stations[station])

    def position(self, name: str, now: float) -> tuple[float, float]:
        spot = self._spot(name, now)
        return spot.x, spot.y

    def run(self, problem: Problem) -> Plan[Timing]:
        """What has happened to the problem's tasks, in the form of a plan."""
        assert self._logbook
        return replace(
            problem.plan_of(self._logbook.timings(problem)),
            tracks=self._tracks.visits() if self._tracks else None,
            batteries={name: its.history for name, its in self.batteries.items()} or None,
            run=True,
        )

    def _spot(self, name: str, now: float) -> Station:
        body = self.bodies[name]
        return body.trip.rest(now)[0].start if body.trip else self.plant.site.stations[body.station]

    def _battery(self, name: str, command: Command) -> Battery | None:
        """A carrier also works while its shuttle loads."""
        return self.batteries.get(command.partner if command.type is CommandType.LOAD else name)

    def _set_out(self, name: str, command: Command, now: float, slowness: float) -> float:
        body = self.bodies[name]
        origin = body.trip.origin if body.trip else body.station
        way = self._way(name, command, now)
        if bearing := self._bearings.get(name):
            bearing.rolling &= now <= body.until + INSTANT
            way = list(bearing.with_turns(way))
        trip = Trip(origin, command.station, way, now, slowness)
        if self._tracks:
            self._tracks.set_out(name, now, trip.arrivals())
        self.place(name, "", trip)
        return slowness * sum(segment.seconds for segment in trip.segments)

    def _way(self, name: str, command: Command, now: float) -> list[Segment]:
        body = self.bodies[name]
        if self.plant.traffic:
            lane = body.trip.segments[0].lane if body.trip else None
            if not (segments := self._lanes.follow(command.path, lane)):
                raise ImpossibleCommand(f"{name} cannot MOVE: the path leaves the lanes")
            if not (rest := resumed(segments, self._spot(name, now), lane)):
                raise ImpossibleCommand(f"{name} cannot MOVE: it stands off that path")
            return rest
        if body.trip:
            last = body.trip.segments[-1]._replace(seconds=INSTANT, stands=False)
            return [segment for segment in body.trip.segments if not segment.stands] or [last]
        starts_here = command.path and command.path[0].name == body.station
        detour = self._lanes.follow(command.path, None) if starts_here else None
        return detour or shortest_way(self.plant, body.station, command.station)

    def _stop(self, name: str, command: Command, now: float, arrived: bool) -> None:
        body = self.bodies[name]
        body.action = None
        if battery := self._battery(name, command):
            battery.rest(now)
        if command.type is not CommandType.MOVE or not (trip := body.trip):
            return
        rest = trip.rest(math.inf if arrived else now)
        metres = sum(s.metres for s in trip.segments) - sum(s.metres for s in rest)
        self.distance += metres
        if (bearing := self._bearings.get(name)) and not (arrived and trip.segments[-1].stands):
            bearing.drive(trip.segments[: len(trip.segments) - len(rest) + 1])
            bearing.rolling &= arrived
        if self._logbook:
            self._logbook.drove(name, metres)
        if self._tracks:
            self._tracks.halt(name, trip.since, None if arrived else (now, rest[0].start))
        trip.segments, trip.slowness = rest, math.inf
        if arrived and command.station:
            self.place(name, command.station)

    def _obstacle(self, name: str, command: Command) -> str:
        body, kind, step = self.bodies[name], self.plant.kinds[name], command.type
        if step not in (_CARRIER_CAN if kind == "carrier" else _SHUTTLE_CAN):
            return f"it is a {kind}"
        if body.action:
            return f"it is still busy with {body.action.type.name}"
        holders = [other for other, its in self.bodies.items() if its.attached_to == name]
        if step is CommandType.MOVE:
            return self._obstacle_to_move(name, command, holders)
        if body.station != command.station:
            return f"it is not at {command.station}"
        if step is CommandType.CHARGE:
            chargers = self.plant.charging.chargers if self.plant.charging else ()
            return "" if body.station in chargers else "there is no charger"
        if step is CommandType.UNLOAD:
            if body.attached_to or holders:
                return "it is still attached"
            return "" if body.loaded else "it is empty"
        partner = self.bodies.get(command.partner)
        if partner is None or self.plant.kinds[command.partner] == kind:
            return f"{command.partner!r} is no partner for it"
        if partner.station != body.station:
            return f"{command.partner} is absent"
        if partner.action and partner.action.type is not step:
            return f"{command.partner} is busy with {partner.action.type.name}"
        if step is CommandType.ATTACH:
            taken = body.attached_to or partner.attached_to not in ("", name)
            return "one of them is attached already" if taken else ""
        if body.attached_to != command.partner:
            return f"it is not attached to {command.partner}"
        if step is CommandType.DETACH and kind == "shuttle" and (there := self._filling(name)):
            return f"{body.station} is full, with {' and '.join(there)}"
        if step is CommandType.LOAD and holders != [command.partner]:
            return "the coupling is half open"
        return "it is loaded already" if step is CommandType.LOAD and body.loaded else ""

    def _filling(self, name: str) -> list[str]:
        """The other shuttles that stand where this one is, if they leave it no room."""
        station = self.bodies[name].station
        there = [
            other
            for other in self.plant.fleet.shuttles
            if other != name and (its := self.bodies[other]).station == station
            if not its.attached_to or (its.action and its.action.type is CommandType.DETACH)
        ]
        return there if len(there) >= (room_at(self.plant.room, station) or math.inf) else []

    def _obstacle_to_move(self, name: str, command: Command, holders: list[str]) -> str:
        body = self.bodies[name]
        if self.plant.traffic:
            if not command.path or command.path[-1].name != command.station:
                return "its path does not end at its station"
        elif command.station not in self.plant.site.stations:
            return f"there is no station {command.station!r}"
        elif body.trip and body.trip.goal != command.station:
            return "it stands between stations, off that path"
        if holders != ([body.attached_to] if body.attached_to else []):
            return "the coupling is half open"
        for other, its in self.bodies.items():
            action = its.action
            if action and action.partner == name and action.type is not CommandType.UNLOAD:
                return f"{other} is busy with {action.type.name}"
        return ""
