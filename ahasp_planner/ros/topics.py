"""The public topics with their types and QoS. Names are relative to the fleet's namespace."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import BatteryState

from ahasp_planner import msg

try:
    from rclpy.event_handler import PublisherEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import PublisherEventCallbacks

DEEP = 10_000
PLANNER = "ahasp_planner"  # the node's name, under which its services are


def latched(depth: int) -> QoSProfile:
    return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Topic(NamedTuple):
    name: str
    type: Any
    qos: QoSProfile

    def publisher(self, node: Node) -> Any:
        # The default event handlers would each join the executor's wait set, which rclpy builds
        # anew for every message. With a publisher for each AGV, that slows all feedback.
        no_events = PublisherEventCallbacks(use_default_callbacks=False)
        return node.create_publisher(self.type, self.name, self.qos, event_callbacks=no_events)

    def subscribe(self, node: Node, callback: Callable[[Any], object], **options: Any) -> Any:
        return node.create_subscription(self.type, self.name, callback, self.qos, **options)


def queued(subscription: Any, at_most: int = 100) -> Iterator[Any]:
    """The messages that wait for a subscription, taken with no executor and no callback."""
    for _ in range(at_most):
        with subscription.handle:
            taken = subscription.handle.take_message(subscription.msg_type, False)
        if taken is None:
            return
        yield taken[0]


TASK_REQUESTS = Topic("task_requests", msg.TaskRequest, QoSProfile(depth=DEEP))
TASK_STATES = Topic("task_states", msg.TaskState, latched(DEEP))
SCHEDULE = Topic("schedule", msg.Schedule, latched(1))
MARKING = Topic("marking", msg.Marking, latched(1))
PRESENCE = Topic("planner_presence", msg.PlannerPresence, QoSProfile(depth=10))
SITE = Topic("site", msg.Site, latched(1))
FLEET_STATE = Topic("fleet_state", msg.FleetState, QoSProfile(depth=1))
FLEET_DETAILS = Topic("fleet_details", msg.FleetDetails, QoSProfile(depth=1))
# A best-effort subscription hears both kinds of publisher, and the next heartbeat mends a loss.
AGV_STATES = Topic(
    "agv_states", msg.AgvState, QoSProfile(depth=1000, reliability=ReliabilityPolicy.BEST_EFFORT)
)
EQUIPMENT_STATES = Topic("equipment_states", msg.EquipmentState, AGV_STATES.qos)
EQUIPMENT_OVERVIEW = Topic("equipment_overview", msg.EquipmentOverview, QoSProfile(depth=1))


def equipment_request(name: str) -> Topic:
    return Topic(f"equipment/{name}/request", msg.EquipmentRequest, latched(1))


def commands(agv: str) -> Topic:
    return Topic(f"agvs/{agv}/commands", msg.CommandSequence, latched(1))


def battery(agv: str) -> Topic:
    """As the planner subscribes to it, which hears a robot's own driver whatever its QoS."""
    newest = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
    return Topic(f"agvs/{agv}/battery", BatteryState, newest)
