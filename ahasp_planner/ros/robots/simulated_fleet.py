"""A simulated fleet in its own process. It knows only the public topics, and owns `/clock`."""

import threading
import time
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rosgraph_msgs.msg import Clock as ClockMessage

from ahasp_planner import msg
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.parameters import PLANT_FILE, Parameter, Parameters
from ahasp_planner.ros.plant import read_plant
from ahasp_planner.ros.robots.client import AgvClient, Observation
from ahasp_planner.simulation.world import World

CLOCK_PERIOD = 0.01
SPEED_UP = Parameter("speed_up", 1.0, "Simulated seconds for each real one", (0.01, 10000))


class SimulatedFleet(Node):
    """Its clock stays at zero until there is work, so that start-up costs no simulated time."""

    def __init__(self, **options: Any) -> None:
        super().__init__("simulated_fleet", **options)
        values = Parameters(self, (PLANT_FILE, SPEED_UP))
        self.world = World(read_plant(values["plant_file"]))
        self.lock = threading.Lock()  # for the world, which each AGV's thread works on
        self.speed_up: float = values["speed_up"]
        self._started: float | None = None
        self._agvs = [SimulatedAgv(self, name) for name in self.world.bodies]
        self._clock_publisher = self.create_publisher(ClockMessage, "/clock", 1)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(CLOCK_PERIOD, self._publish_clock, clock=steady)
        topics.SCHEDULE.subscribe(self, self._on_schedule)

    def start_clock(self) -> None:
        self._started = self._started or time.monotonic()

    def time(self) -> float:
        return (time.monotonic() - self._started) * self.speed_up if self._started else 0.0

    def destroy_node(self) -> None:
        for agv in self._agvs:
            agv.close()
        super().destroy_node()

    def _on_schedule(self, schedule: msg.Schedule) -> None:
        if schedule.tasks:
            self.start_clock()

    def _publish_clock(self) -> None:
        message = ClockMessage()
        conversions.set_time(message.clock, self.time())
        self._clock_publisher.publish(message)


class SimulatedAgv(AgvClient):
    """It reports FAILED for any command that the world finds physically impossible."""

    def __init__(self, fleet: SimulatedFleet, name: str) -> None:
        super().__init__(fleet, name)
        self._fleet, self._world = fleet, fleet.world

    def observe(self) -> Observation:
        with self._fleet.lock:
            body = self._world.bodies[self.name]
            x, y = self._world.position(self.name, self._fleet.time())
            return Observation(body.station, x, y, 0.0, body.attached_to, body.loaded)

    def _perform(self, command: msg.Command) -> None:
        fleet = self._fleet
        with fleet.lock:
            fleet.start_clock()
            duration = self._world.begin(self.name, conversions.command_from(command), fleet.time())
        time.sleep(duration / fleet.speed_up)
        with fleet.lock:
            self._world.finish(self.name)

    move = attach = load = detach = unload = _perform
