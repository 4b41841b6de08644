"""The world's topics, and the `ros_gz_bridge` configuration that carries them to ROS."""

from typing import NamedTuple

import yaml

from ahasp_planner.gazebo.body import has_solid_shuttles
from ahasp_planner.model import Problem

WORLD = "plant"
_DOOR = "door-"  # no AGV's name can begin so
_ROS_TYPES = {
    "Clock": "rosgraph_msgs/msg/Clock",
    "Contacts": "ros_gz_interfaces/msg/Contacts",
    "Double": "std_msgs/msg/Float64",
    "Empty": "std_msgs/msg/Empty",
    "Odometry": "nav_msgs/msg/Odometry",
    "Twist": "geometry_msgs/msg/Twist",
}

Value = tuple[float, float, float] | float | None  # of a Twist, a Double or an Empty


class Wire(NamedTuple):
    """One AGV's or door's topic, with the name of its type in `gz.msgs`."""

    agv: str
    name: str
    type: str

    @property
    def gz(self) -> str:
        return f"/model/{self.agv}/{self.name}"

    @property
    def ros(self) -> str:
        door = self.agv.removeprefix(_DOOR)
        return f"{'agvs' if door == self.agv else 'equipment'}/{door}/{self.name}"


def odometry(agv: str) -> Wire:
    return Wire(agv, "odometry", "Odometry")


def contacts(agv: str) -> Wire:
    return Wire(agv, "contacts", "Contacts")


def cmd_vel(agv: str) -> Wire:
    return Wire(agv, "cmd_vel", "Twist")


def lift(carrier: str) -> Wire:
    return Wire(carrier, "lift", "Double")


def grip(carrier: str, shuttle: str) -> Wire:
    return Wire(carrier, f"grip/{shuttle}", "Empty")


def let_go(carrier: str) -> Wire:
    return Wire(carrier, "let_go", "Empty")


def load(shuttle: str) -> Wire:
    return Wire(shuttle, "load", "Double")


def door_model(name: str) -> str:
    return _DOOR + name


def door(name: str) -> Wire:
    return Wire(door_model(name), "leaf", "Double")


def senses(plant: Problem) -> list[Wire]:
    solid = plant.starts if has_solid_shuttles(plant) else plant.fleet.carriers
    doors = (door_model(item.name) for item in plant.equipment if item.guards)
    return [*map(odometry, (*plant.starts, *doors)), *map(contacts, solid)]


def controls(plant: Problem) -> list[Wire]:
    """All that the world obeys."""
    carriers, shuttles = plant.fleet.carriers, plant.fleet.shuttles
    return [
        *(wire(carrier) for carrier in carriers for wire in (cmd_vel, lift, let_go)),
        *(grip(carrier, shuttle) for carrier in carriers for shuttle in shuttles),
        *map(load, shuttles),
        *(door(item.name) for item in plant.equipment if item.guards),
    ]


def bridge(plant: Problem) -> str:
    """The AGVs' ROS topics are relative, so run the bridge in the fleet's namespace."""
    inputs = [*controls(plant), *map(cmd_vel, plant.fleet.shuttles)]
    rows = [
        ("/clock", "/clock", "Clock", "GZ_TO_ROS"),
        *((wire.ros, wire.gz, wire.type, "GZ_TO_ROS") for wire in senses(plant)),
        *((wire.ros, wire.gz, wire.type, "ROS_TO_GZ") for wire in inputs),
    ]
    entries = [
        {
            "ros_topic_name": ros,
            "gz_topic_name": gz,
            "ros_type_name": _ROS_TYPES[kind],
            "gz_type_name": f"gz.msgs.{kind}",
            "direction": direction,
        }
        for ros, gz, kind, direction in rows
    ]
    return yaml.safe_dump(entries, sort_keys=False)
