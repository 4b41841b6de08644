"""A door's or a station's side of the wire rules. It needs only rclpy and the messages."""

import threading
from abc import ABC, abstractmethod

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import QoSProfile

from ahasp_planner.msg import EquipmentRequest, EquipmentState
from ahasp_planner.ros import topics


class EquipmentClient(ABC):
    """Connects one piece of equipment to the planner, while an executor spins `node`.

    Write `permits`. It is not called before the planner has been heard, so that a door which is
    open for a carrier stays so through a restart.
    """

    def __init__(self, node: Node, name: str, heartbeat: float = 0.2) -> None:
        self.node, self.name = node, name
        self.__lock = threading.RLock()
        self.__request: EquipmentRequest | None = None
        self.__closed = False
        self.__states = topics.EQUIPMENT_STATES._replace(qos=QoSProfile(depth=10)).publisher(node)
        self.__requests = topics.equipment_request(name).subscribe(node, self.__receive)
        steady = Clock(clock_type=ClockType.STEADY_TIME)  # it beats while a simulation is paused
        self.__timer = node.create_timer(heartbeat, self.report, clock=steady)

    @abstractmethod
    def permits(self, request: EquipmentRequest) -> bool:
        """Set the equipment going for the request, and return at once whether the AGV may go on.

        This is called for each new request, and again with each heartbeat. An `id` of 0 means that
        nothing is wanted: close the door. What it raises is reported as a fault.
        """

    def fault(self) -> str:
        """Why it is out of order, or nothing. This is called before the planner is heard, too."""
        return ""

    def report(self) -> None:
        """Ask `permits` and tell the planner now, rather than with the next heartbeat."""
        with self.__lock:
            if self.__closed or not self.node.context.ok():
                return
            state = EquipmentState(name=self.name)
            try:
                if self.__request is not None and self.permits(self.__request):
                    state.granted_id = self.__request.id
                state.fault = str(self.fault() or "")
            except Exception as failure:
                state.fault = str(failure) or type(failure).__name__
            state.header.stamp = self.node.get_clock().now().to_msg()
            self.__states.publish(state)

    def close(self) -> None:
        """Fall silent. Call it on the executor's thread, or after it."""
        with self.__lock:
            if not self.__closed:
                self.__closed = True
                self.node.destroy_timer(self.__timer)
                self.node.destroy_subscription(self.__requests)
                self.node.destroy_publisher(self.__states)

    def __receive(self, request: EquipmentRequest) -> None:
        with self.__lock:
            self.__request = request
            self.report()
