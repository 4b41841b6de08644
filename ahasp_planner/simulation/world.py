"""The shop floor: where AGVs really are, and what they physically can and cannot do.

It knows nothing of the coordinator's state, so it can judge the coordinator's commands.
"""

from dataclasses import dataclass
from itertools import pairwise

from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.model import Problem

_CARRIER_CAN = {CommandType.MOVE, CommandType.ATTACH, CommandType.DETACH}
_SHUTTLE_CAN = set(CommandType) - {CommandType.MOVE}


class ImpossibleCommand(Exception):
    """No real AGV could do this now."""


@dataclass
class Trip:
    """A way between two stations, of which the share `done` had been driven at `since`."""

    origin: str
    goal: str
    done: float = 0.0
    since: float = 0.0
    rate: float = 0.0  # share per second

    def progress(self, now: float) -> float:
        return min(1.0, self.done + self.rate * (now - self.since))


@dataclass
class Body:
    station: str  # empty between stations
    attached_to: str = ""  # its own half of the coupling
    loaded: bool = False
    action: Command | None = None
    trip: Trip | None = None


class World:
    def __init__(self, plant: Problem) -> None:
        self.plant = plant
        self.bodies = {name: Body(free.station) for name, free in plant.starts.items()}
        self.distance = 0.0  # metres driven by all carriers

    def begin(self, name: str, command: Command, now: float, slowness: float = 1.0) -> float:
        """Start a command and return how long it will take. Raises `ImpossibleCommand`."""
        body, fleet = self.bodies[name], self.plant.fleet
        if obstacle := self._obstacle(name, command):
            raise ImpossibleCommand(f"{name} cannot {command.type.name}: {obstacle}")
        body.action = command
        if command.type is CommandType.MOVE:
            trip = body.trip or Trip(body.station, command.station)
            whole = slowness * self.plant.site.distance(trip.origin, trip.goal) / fleet.speed
            trip.since, trip.rate = now, 1 / whole if whole else 0.0
            self.place(name, "", trip)
            return whole * (1 - trip.done)
        times = {
            CommandType.ATTACH: fleet.attach_time,
            CommandType.LOAD: fleet.load_time,
            CommandType.DETACH: fleet.detach_time,
        }
        return slowness * times.get(command.type, command.planned_duration)

    def finish(self, name: str) -> None:
        body = self.bodies[name]
        command, body.action = body.action, None
        assert command
        if command.type is CommandType.MOVE:
            self._drive(name, 1.0)
            self.place(name, command.station)
        elif command.type in (CommandType.ATTACH, CommandType.DETACH):
            body.attached_to = command.partner if command.type is CommandType.ATTACH else ""
        else:
            body.loaded = command.type is CommandType.LOAD

    def interrupt(self, name: str, now: float) -> None:
        """Stop short: a MOVE ends between stations, and any other step has not happened."""
        body = self.bodies[name]
        if body.action and body.trip and body.action.type is CommandType.MOVE:
            self._drive(name, body.trip.progress(now))
        body.action = None

    def place(self, name: str, station: str, trip: Trip | None = None) -> None:
        """Put an AGV, and whatever rides on it, at a station or on a trip."""
        for moved in filter(None, (name, self.bodies[name].attached_to)):
            self.bodies[moved].station, self.bodies[moved].trip = station, trip

    def position(self, name: str, now: float) -> tuple[float, float]:
        body, site = self.bodies[name], self.plant.site
        if not (trip := body.trip):
            return site.stations[body.station].x, site.stations[body.station].y
        path = site.path(trip.origin, trip.goal)
        ahead = trip.progress(now) * sum(a.line_to(b) for a, b in pairwise(path))
        for a, b in pairwise(path):
            if ahead < (leg := a.line_to(b)):
                return a.x + (b.x - a.x) * ahead / leg, a.y + (b.y - a.y) * ahead / leg
            ahead -= leg
        return path[-1].x, path[-1].y

    def _drive(self, name: str, progress: float) -> None:
        trip = self.bodies[name].trip
        assert trip
        self.distance += (progress - trip.done) * self.plant.site.distance(trip.origin, trip.goal)
        trip.done, trip.rate = progress, 0.0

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
        if step is CommandType.LOAD and holders != [command.partner]:
            return "the coupling is half open"
        return "it is loaded already" if step is CommandType.LOAD and body.loaded else ""

    def _obstacle_to_move(self, name: str, command: Command, holders: list[str]) -> str:
        body = self.bodies[name]
        if command.station not in self.plant.site.stations:
            return f"there is no station {command.station!r}"
        if body.trip and body.trip.goal != command.station:
            return "it stands between stations, off that path"
        if holders != ([body.attached_to] if body.attached_to else []):
            return "the coupling is half open"
        for other, its in self.bodies.items():
            action = its.action
            if action and action.partner == name and action.type is not CommandType.UNLOAD:
                return f"{other} is busy with {action.type.name}"
        return ""
