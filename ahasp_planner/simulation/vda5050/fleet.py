"""A plant's vehicles in the simulated world, which times and judges all that they do."""

from collections.abc import Callable, Iterable

from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.model import Station
from ahasp_planner.simulation.logbook import ANY_TASK
from ahasp_planner.simulation.vda5050.vehicle import Json, VirtualVehicle, parameters
from ahasp_planner.simulation.world import ImpossibleCommand, World
from ahasp_planner.vda5050.config import DEFAULT_ACTIONS, Vehicle

PARAMETERS = {"duration": "$duration", "partner": "$partner", "task": "$task"}  # of each action
_STEPS = {
    spec.type: CommandType[step.upper()]
    for step, spec in DEFAULT_ACTIONS.items()
    if spec and step.upper() in CommandType.__members__
}


class VirtualFleet:
    def __init__(
        self, world: World, vehicles: Iterable[Vehicle], send: Callable[[str, bytes], object]
    ) -> None:
        self.world, self.now = world, 0.0
        self.vehicles = {vehicle.name: _Embodied(self, vehicle, send) for vehicle in vehicles}
        self.topics = {
            virtual.vehicle.topic(topic): virtual
            for virtual in self.vehicles.values()
            for topic in ("order", "instantActions")
        }

    def receive(self, topic: str, payload: bytes) -> None:
        self.topics[topic].receive(payload)
        self.topics[topic].go_on()

    def advance(self, now: float) -> None:
        """Steps end in the order of their times, and each next one begins at that very moment."""
        bodies = self.world.bodies
        while due := [(b.until, name) for name, b in bodies.items() if b.action and b.until <= now]:
            self.now, name = min(due)
            self.vehicles[name].end_step()
        self.now = now
        for vehicle in self.vehicles.values():
            if vehicle.charging and vehicle.level() - vehicle.battery >= 1:
                vehicle.report()


class _Embodied(VirtualVehicle):
    def __init__(
        self, fleet: VirtualFleet, vehicle: Vehicle, send: Callable[[str, bytes], object]
    ) -> None:
        self._fleet, self._world, self._name = fleet, fleet.world, vehicle.name
        self._body = fleet.world.bodies[vehicle.name]
        super().__init__(vehicle, fleet.world.plant.site.stations[self._body.station], send)

    def level(self) -> float:
        battery = self._world.batteries.get(self._name)
        return 100 * battery.level(self._fleet.now) if battery else 100.0

    def report(self) -> None:
        action = self._body.action
        self.x, self.y = self._world.position(self._name, self._fleet.now)
        self.loaded, self.battery = self._body.loaded, self.level()
        self.charging = bool(action and action.type is CommandType.CHARGE)
        super().report()

    def stop(self) -> None:
        self._world.interrupt(self._name, self._fleet.now)

    def go_on(self) -> None:
        if self._body.action:
            return
        try:
            if self.running:
                self._begin_action(self.running)
            elif self.is_driving:
                self._set_out()
        except ImpossibleCommand as error:
            if not self.running:
                self.complain("noRouteError", str(error), orderId=self.order_id)
                self.ahead = []
                self.report()
            self.end_action("FAILED", str(error))

    def end_step(self) -> None:
        command = self._body.action
        assert command
        self._world.finish(self._name)
        if command.type is CommandType.MOVE:
            for _ in command.path[1:]:
                self.pass_node()
        if self.running:
            self.end_action("FINISHED")
        else:
            self.report()
        self.go_on()

    def _begin_action(self, action: Json) -> None:
        step, given, here = _STEPS[action["actionType"]], parameters(action), self.last_node
        who = given.get("task", ""), given.get("partner", "")
        self._begin(Command(0, step, *who, here, here, 0.0, given.get("duration", 0.0)))
        if step is CommandType.CHARGE:  # which goes on when the action that starts it has ended
            self.end_action("FINISHED")

    def _set_out(self) -> None:
        """To the next node at which the world lets a move end."""
        plant = self._world.plant
        here = self._world.position(self._name, self._fleet.now)
        path = [Station(self._body.station, *here)]
        for node in self.ahead:
            name = node["nodeId"] if node["nodeId"] in plant.site.stations else ""
            path.append(Station(name, node["nodePosition"]["x"], node["nodePosition"]["y"]))
            if name or plant.traffic:
                break
        ends = path[0].name, path[-1].name
        self._begin(Command(0, CommandType.MOVE, ANY_TASK, "", *ends, 0.0, 0.0, tuple(path)))

    def _begin(self, command: Command) -> None:
        self._world.begin(self._name, command, self._fleet.now)
