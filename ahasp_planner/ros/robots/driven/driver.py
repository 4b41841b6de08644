"""A plant's driven AGVs and doors. A link lets each `sense` its odometry, and then `tick`."""

import math

from ahasp_planner.gazebo.body import SHUTTLE_SHARE, body_radius
from ahasp_planner.gazebo.topics import door_model
from ahasp_planner.ros.equipment.timed import TimedEquipment
from ahasp_planner.ros.robots import steering
from ahasp_planner.ros.robots.driven.agv import GIVE_UP, DrivenAgv
from ahasp_planner.ros.robots.driven.carrier import Carrier
from ahasp_planner.ros.robots.driven.controls import Controls
from ahasp_planner.ros.robots.driven.door import Door
from ahasp_planner.ros.robots.driven.shuttle import Shuttle


class Driver:
    def __init__(self, controls: Controls) -> None:
        self.controls, fleet = controls, controls.plant.fleet
        self.agvs: dict[str, DrivenAgv] = {}
        self.shuttles = {name: Shuttle(controls, name, self.agvs) for name in fleet.shuttles}
        self.carriers = {name: Carrier(controls, name, self.shuttles) for name in fleet.carriers}
        self.agvs.update({**self.carriers, **self.shuttles})  # a shuttle goes by its carrier
        equipment = controls.plant.equipment
        self.doors = {door_model(it.name): Door(controls, it) for it in equipment if it.guards}
        stations = (TimedEquipment(controls.node, it, controls.time) for it in equipment if it.at)
        self.equipment = [*self.doors.values(), *stations]
        self._first_heard = math.inf

    @property
    def has_work(self) -> bool:
        return any(agv.job for agv in self.agvs.values())

    def take_stock(self, physical: bool) -> None:
        """Call it with all odometry until `is_ready`, and say whether that was from our world.

        Nothing moves until it is known who holds what, or clear that some AGV will not tell.
        """
        controls = self.controls
        self._first_heard = min(self._first_heard, controls.steady())
        if physical:
            controls.is_physical, body = True, body_radius(controls.plant)
            controls.reach = (1 - SHUTTLE_SHARE) * body + steering.NEAR
            if traffic := controls.plant.traffic:  # any further off, it sticks out of its radius
                controls.leeway = controls.leeway._replace(far=traffic.radius - body)
        waited = controls.steady() - self._first_heard > GIVE_UP * controls.timeout
        if waited or all(agv.seen for agv in self.agvs.values()):
            for shuttle in self.shuttles.values() if controls.is_physical else ():
                self._find_again(shuttle)
            controls.is_ready = True

    def close(self) -> None:
        for agv in self.agvs.values():
            agv.close()
        for item in self.equipment:
            item.close()

    def _find_again(self, shuttle: Shuttle) -> None:
        """The world may have run before this driver did. One that rides is seen a little apart."""
        if not (seen := shuttle.seen):
            return
        shuttle.loaded = seen.is_loaded
        gaps = {
            math.dist(carrier.seen.point, seen.point): carrier
            for carrier in self.carriers.values()
            if carrier.seen
        }
        if seen.is_lifted and gaps and (carrier := gaps[min(gaps)]).carries(shuttle):
            carrier.partner, shuttle.partner = shuttle.name, carrier.name
