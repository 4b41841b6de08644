"""What all driven AGVs work with: the settings, the clocks, and the way to their bodies."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

from rclpy.node import Node

from ahasp_planner.gazebo.body import Limits
from ahasp_planner.gazebo.record import Record
from ahasp_planner.gazebo.topics import Value, Wire
from ahasp_planner.model import Problem
from ahasp_planner.model.speeds import SpeedLimits
from ahasp_planner.msg import Command
from ahasp_planner.ros import conversions
from ahasp_planner.ros.parameters import Parameter, Parameters
from ahasp_planner.ros.robots import steering
from ahasp_planner.ros.robots.course import Leeway

REPEAT = 0.5  # seconds after which a lift, a grip or a load is told again
LOGICAL_REACH = 1.0  # metres, where nothing is lifted
PARAMETERS = (
    Parameter("odometry_timeout", 0.5, "Seconds until an AGV is stopped", (0.01, 60)),
    Parameter("acceleration", 0.0, "In m/s², also for braking; 0: the plant's", (0, 100)),
    Parameter("turn_rate", 0.0, "In rad/s; 0: the plant's", (0, 100)),
    Parameter("turn_acceleration", Limits.turn_acceleration, "In rad/s²", (0.05, 100)),
    Parameter("reverses", False, "Drive backwards to save turning, whatever the plant says"),
)


class Controls:
    """`time` is the clock of the odometry's stamps. `steady` goes on if the whole link fails."""

    def __init__(
        self,
        node: Node,
        plant: Problem,
        values: Parameters,
        send: Callable[[Wire, Value], None],
        time: Callable[[], float],
        steady: Callable[[], float],
        record: Record | None = None,
    ) -> None:
        self.node, self.plant, self.record = node, plant, record
        self.send, self.time, self.steady = send, time, steady
        self.timeout: float = values["odometry_timeout"]
        own = vars(Limits.of(plant.fleet))
        self.limits = Limits(**{name: values[name] or own[name] for name in own})
        far = plant.traffic.radius if plant.traffic else math.inf
        bend = steering.TURN_ON_THE_SPOT if plant.motion.is_instant else plant.fleet.max_bend
        self.leeway = Leeway(min(far, steering.NEAR), far, bend)
        lanes = SpeedLimits(plant.site)
        self.speed_on = lru_cache(1024)(lambda leg: min(plant.fleet.speed, lanes.on(leg)))
        self.is_ready = False  # it is known who holds what
        self.is_physical = False  # shuttles are lifted and loads move, as in our world
        self.reach = LOGICAL_REACH
        self.loose_at = -math.inf  # by when the grips, which start closed, have surely opened
        self._held: dict[str, tuple[Wire, Value, float]] = {}

    def hold(self, wire: Wire, value: Value, part: str = "") -> None:
        """Send what a part should do when that changes, and now and then, in case it was lost."""
        part, now = part or wire.ros, self.time()
        last = self._held.get(part)
        if self.is_ready and not (
            last and last[:2] == (wire, value) and 0 <= now - last[2] < REPEAT
        ):
            self._held[part] = wire, value, now
            self.send(wire, value)

    def began(self, agv: str, command: Command) -> None:
        if self.record:
            self.record.began(agv, conversions.command_from(command), self.time())

    def released(self, carrier: str, stretches: Sequence[Command]) -> None:
        for move in stretches:
            if self.record and self.record.is_new(carrier, move.id):
                self.record.queued(carrier, conversions.command_from(move), self.time())

    def ended(self, agv: str, command: Command) -> None:
        if self.record:
            self.record.ended(agv, conversions.command_from(command), self.time())
