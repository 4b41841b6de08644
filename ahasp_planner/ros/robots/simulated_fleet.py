"""A simulated fleet in its own process. It knows only the public topics, and owns `/clock`."""

import pickle
import threading
from pathlib import Path
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from ahasp_planner import msg
from ahasp_planner.ros import conversions
from ahasp_planner.ros.equipment.timed import TimedEquipment
from ahasp_planner.ros.parameters import PLANT_FILE, Parameter, Parameters
from ahasp_planner.ros.plant import read_plant
from ahasp_planner.ros.robots.client import AgvClient, Observation
from ahasp_planner.ros.robots.clock import MAX_LAG, SPEED_UP, SimulatedClock
from ahasp_planner.simulation.world import World

LOG_PERIOD = 0.1
EQUIPMENT_PERIOD = 0.01
EQUIPMENT = Parameter("equipment", True, "Also play the doors and stations")
RECORD_FILE = Parameter("record_file", "", "For the demo: where to leave the world at the end")


class SimulatedFleet(Node):
    def __init__(self, **options: Any) -> None:
        super().__init__("simulated_fleet", **options)
        values = Parameters(self, (PLANT_FILE, SPEED_UP, MAX_LAG, RECORD_FILE, EQUIPMENT))
        self._record_file: str = values["record_file"]
        plant = read_plant(values["plant_file"])
        self.world = World(plant, record=bool(self._record_file))
        self.lock = threading.Lock()  # for the world, which each AGV's thread works on
        self.simulated = SimulatedClock(self, values["speed_up"], values["max_lag"])
        self._touches = 0  # those that have been logged
        self._agvs = [SimulatedAgv(self, name) for name in self.world.bodies]
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(LOG_PERIOD, self._log_touches, clock=steady)
        played = plant.equipment if values["equipment"] else ()
        self._equipment = [TimedEquipment(self, item, self.simulated.time) for item in played]
        if played:
            self.create_timer(EQUIPMENT_PERIOD, self._play_equipment, clock=steady)

    def destroy_node(self) -> None:
        for agv in self._agvs:
            agv.close()
        if self._record_file:
            with self.lock:
                now = self.simulated.time()
                for name in self.world.bodies:
                    self.world.interrupt(name, min(now, self.world.bodies[name].until))
                Path(self._record_file).write_bytes(pickle.dumps(self.world))
        super().destroy_node()

    def _play_equipment(self) -> None:
        for item in self._equipment:
            if item.wanted:  # the very first step may wait for it
                self.simulated.start()
            item.tick()

    def _log_touches(self) -> None:
        for touch in self.world.touches[self._touches :]:
            self._touches += 1
            self.get_logger().error(touch)


class SimulatedAgv(AgvClient):
    """It reports FAILED for any command that the world finds physically impossible."""

    def __init__(self, fleet: SimulatedFleet, name: str) -> None:
        super().__init__(fleet, name)
        self._fleet, self._world = fleet, fleet.world

    def observe(self) -> Observation:
        with self._fleet.lock:
            body, now = self._world.bodies[self.name], self._fleet.simulated.time()
            x, y = self._world.position(self.name, now)
            battery = self._world.batteries.get(self.name)
            level = battery.level(now) if battery else None
            return Observation(
                body.station, x, y, 0.0, body.attached_to, body.loaded, battery=level
            )

    def move(self, command: msg.Command) -> None:
        """A stretch that was queued in time starts at the very moment that the last one ends."""
        end = self._begin(command)
        while True:
            queued, seen = self.stretches()[1:], self._fleet.simulated.time()
            self._finish(end)
            if not (stretches := self.stretches())[1:]:
                return
            self.passed(stretches[0])
            in_time = queued and queued[0].id == stretches[1].id
            end = self._begin(stretches[1], max(end, seen) if in_time else None)

    def charge(self, command: msg.Command) -> None:
        end = self._begin(command)
        if self._fleet.simulated.wait_until(end, unless=self.withdrawn):
            self._finish(end)
        else:
            with self._fleet.lock:
                self._world.interrupt(self.name, self._fleet.simulated.time())

    def _perform(self, command: msg.Command) -> None:
        self._finish(self._begin(command))

    attach = load = detach = unload = _perform

    def _begin(self, command: msg.Command, start: float | None = None) -> float:
        """Returns when it will end, which is early if the battery does not last."""
        with self._fleet.lock:
            self._fleet.simulated.start()
            start = self._fleet.simulated.time() if start is None else start
            duration = self._world.begin(self.name, conversions.command_from(command), start)
            return start + min(duration, self._world.endurance(self.name))

    def _finish(self, end: float) -> None:
        self._fleet.simulated.wait_until(end)
        with self._fleet.lock:
            if end < self._world.bodies[self.name].until:
                self._world.interrupt(self.name, end)
                raise RuntimeError("the battery is empty")
            self._world.finish(self.name)
