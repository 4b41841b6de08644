"""The adapter's parameters."""

from dataclasses import dataclass, field, fields
from typing import Any

from rclpy.exceptions import NameValidationException
from rclpy.node import Node
from rclpy.validate_full_topic_name import validate_full_topic_name

from ahasp_planner.model import InputError
from ahasp_planner.ros.parameters import PLANT_FILE, Parameter, Parameters


def _parameter(default: str | float, description: str, *limits: float) -> Any:
    return field(default=default, metadata={"description": description, "range": limits or None})


@dataclass(frozen=True)
class Settings:
    plant_file: str = _parameter("", PLANT_FILE.description)
    agv: str = _parameter("", "This AGV's name in the plant file")
    robot_namespace: str = _parameter("/", "Where Nav2, tf and the relative names below are")
    frame_id: str = _parameter("map", "The frame of the plant's coordinates")
    base_frame: str = _parameter("base_link", "The robot's own frame")

    controller_id: str = _parameter("", "The controller for FollowPath")
    goal_checker_id: str = _parameter("", "The goal checker for FollowPath")
    progress_checker_id: str = _parameter("", "The progress checker for FollowPath")
    behavior_tree: str = _parameter("", "The behavior tree for NavigateToPose")
    xy_tolerance: float = _parameter(0.3, "Metres by which it may miss a goal", 0.001, 10)
    yaw_tolerance: float = _parameter(0.3, "Radians by which it may miss a yaw", 0.001, 4)
    max_deviation: float = _parameter(0.5, "Metres off its path at which it fails", 0.001, 10)
    max_bend: float = _parameter(
        0.4, "Radians of a corner beyond which it stops, unless the plant says", 0, 2
    )

    attach_service: str = _parameter("attach", "Closes the coupling")
    detach_service: str = _parameter("detach", "Opens the coupling")
    load_service: str = _parameter("load", "Takes up a shuttle's load")
    unload_service: str = _parameter("unload", "Puts down a shuttle's load")
    charge_service: str = _parameter("", "Starts charging")
    stop_charging_service: str = _parameter("", "Ends charging")
    coupled_topic: str = _parameter("coupled", "Whether the coupling is closed")
    loaded_topic: str = _parameter("loaded", "Whether a shuttle holds a load")
    station_topic: str = _parameter("", "Where a shuttle stands, if tf does not tell")
    stop_topic: str = _parameter("", "Whether the emergency stop is pressed")
    battery_topic: str = _parameter("", "The battery's state")
    partner_file: str = _parameter("", "Keeps the partner's name through a reboot")

    timeout: float = _parameter(5.0, "Seconds of silence from Nav2, tf or a sensor", 0.05, 600)
    step_timeout: float = _parameter(300.0, "Seconds for coupling or handling", 0.05, 86400)

    path_handler_id: str = _parameter("", "The path handler for FollowPath")
    top_speed: float = _parameter(0.0, "The controller's own, in m/s; 0 for fleet.speed", 0, 100)

    def __post_init__(self) -> None:
        if not self.coupled_topic or not self.loaded_topic:
            raise InputError("parameters coupled_topic and loaded_topic: cannot be empty")
        if self.max_deviation < self.xy_tolerance:
            raise InputError("parameter max_deviation: must be at least xy_tolerance")
        names = {"robot_namespace": "tf"} | {
            name: value
            for name, value in vars(self).items()
            if value and name.endswith(("_service", "_topic"))
        }
        for name, value in names.items():
            try:
                validate_full_topic_name(self.robots(value))
            except NameValidationException:
                raise InputError(f"parameter {name}: {vars(self)[name]!r} is no ROS name") from None

    def robots(self, name: str) -> str:
        """The full name of one of the robot's own topics, services or actions."""
        if name.startswith("/"):
            return name
        return "/" + "/".join(filter(None, (self.robot_namespace.strip("/"), name)))


def declare(node: Node) -> Settings:
    defaults = vars(Settings())
    table = [Parameter(f.name, defaults[f.name], **f.metadata) for f in fields(Settings)]
    values = Parameters(node, table)
    return Settings(**{name: values[name] for name in defaults})
