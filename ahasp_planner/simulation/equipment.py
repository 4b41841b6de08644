"""A virtual door or station: it follows the wire rules, and gives each permit after its time."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import Protocol

from ahasp_planner.execution.effects import Command, CommandType, EquipmentRequest
from ahasp_planner.execution.events import EquipmentState
from ahasp_planner.model import Equipment, Problem


class Surroundings(Protocol):
    def after(self, delay: float, action: Callable[[], None]) -> None: ...
    def transmit(self, report: EquipmentState) -> None: ...


class VirtualEquipment:
    """`time` may be changed, and so may `connected` and `fault`."""

    def __init__(self, equipment: Equipment, surroundings: Surroundings) -> None:
        self.name, self.time, self._around = equipment.name, equipment.time, surroundings
        self.connected, self.fault = True, ""
        self.request, self.granted_id = EquipmentRequest(self.name), 0
        self.granted: set[int] = set()  # all that it has ever permitted

    def receive(self, request: EquipmentRequest) -> None:
        if self.connected and request.id != self.request.id:
            self.request = request
            self.start_over()

    def start_over(self) -> None:
        """Take back any grant, and work towards the present request."""
        self.granted_id, request = 0, self.request
        if request.id:
            self._around.after(self.time, lambda: self._grant(request))
        self.report()

    def report(self) -> None:
        if self.connected:
            self._around.transmit(EquipmentState(self.name, self.granted_id, self.fault))

    def _grant(self, request: EquipmentRequest) -> None:
        if request is self.request:
            self.granted_id = request.id
            self.granted.add(request.id)
            self.report()


class Permits:
    """The world's judge. It knows only the messages, and what the equipment has really granted.

    A permit lasts from the grant until the planner drops the request. Equipment may take it back
    sooner, but what was released is final. Equipment that is seen to `by_hand` needs none.
    """

    def __init__(self, plant: Problem, equipment: Mapping[str, VirtualEquipment]) -> None:
        self._guards, self._equipment = plant.guards, equipment
        self._standing = {name: EquipmentRequest(name) for name in equipment}
        self.by_hand: set[str] = set()

    def note(self, request: EquipmentRequest) -> None:
        self._standing[request.name] = request

    def needed(self, command: Command) -> Iterator[str]:
        lanes = pairwise(at.name for at in command.path)
        found = map(self._guards.doors.get, lanes) if self._equipment else ()
        step = self._guards.of_step(command.station, command.type.name.lower())
        return (item.name for item in (*found, step) if item)

    def missing(self, command: Command) -> str:
        """The first equipment whose permit the command lacks, if any."""
        for name in self.needed(command):
            request = self._standing[name]
            is_its = command.type is CommandType.MOVE or request.task_id == command.task_id
            fits = is_its and request.purpose == command.type
            if not (name in self.by_hand or (fits and request.id in self._equipment[name].granted)):
                return name
        return ""
