"""A plant as a Gazebo Harmonic world (SDF), and the `ros_gz_bridge` configuration to go with it.

The world is kinematic, with no gravity and no collisions, as the planner leaves traffic to the
AGVs. It has no coupling joints either: the driver keeps an attached shuttle with its carrier.
"""

import math
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import yaml

from ahasp_planner.model import InputError, Problem, Site

ODOMETRY_RATE = 20  # Hz


class _Box(NamedTuple):
    size: tuple[float, float, float]
    height: float  # of its centre
    colour: str


_BODIES = {
    "carrier": _Box((1.6, 1.2, 0.3), 0.15, "0 0.45 0.7 1"),
    "shuttle": _Box((1.0, 0.8, 0.3), 0.45, "0.9 0.62 0 1"),
}
_STATION = _Box((0.8, 0.8, 0.02), 0.01, "0 0.62 0.45 1")


def world(plant: Problem) -> str:
    if not plant.site.has_coordinates:
        raise InputError("a Gazebo world needs stations with coordinates", ("site", "stations"))
    sdf = Element("sdf", version="1.9")
    scene = SubElement(sdf, "world", name="plant")
    _fill(scene, gravity="0 0 0")
    physics = SubElement(scene, "physics", name="default", type="ode")
    _fill(physics, max_step_size=0.01, real_time_factor=1)  # also the rate of /clock
    _plugin(scene, "physics", "Physics")
    _plugin(scene, "user-commands", "UserCommands")
    _plugin(scene, "scene-broadcaster", "SceneBroadcaster")
    _fill(SubElement(scene, "light", name="sun", type="directional"), direction="-0.3 0.2 -1")
    _floor(scene, plant.site)
    for name, start in plant.starts.items():
        at = plant.site.stations[start.station]
        model = SubElement(scene, "model", name=name)
        _fill(model, pose=f"{at.x} {at.y} 0 0 0 {at.yaw or 0}")
        _visual(SubElement(model, "link", name="base"), "body", _BODIES[plant.kinds[name]], 0, 0)
        _plugin(model, "velocity-control", "VelocityControl")
        odometry = _plugin(model, "odometry-publisher", "OdometryPublisher")
        _fill(odometry, odom_frame="map", odom_publish_frequency=ODOMETRY_RATE)
    indent(sdf)
    return f'<?xml version="1.0"?>\n{tostring(sdf, encoding="unicode")}\n'


def bridge(plant: Problem) -> str:
    """The AGVs' ROS topics are relative, so run the bridge in the fleet's namespace."""
    rows = [("/clock", "/clock", "rosgraph_msgs/msg/Clock", "gz.msgs.Clock", "GZ_TO_ROS")]
    for name in plant.starts:
        for topic, ros_type, gz_type, direction in (
            ("cmd_vel", "geometry_msgs/msg/Twist", "gz.msgs.Twist", "ROS_TO_GZ"),
            ("odometry", "nav_msgs/msg/Odometry", "gz.msgs.Odometry", "GZ_TO_ROS"),
        ):
            names = f"agvs/{name}/{topic}", f"/model/{name}/{topic}"
            rows.append((*names, ros_type, gz_type, direction))
    keys = "ros_topic_name", "gz_topic_name", "ros_type_name", "gz_type_name", "direction"
    return yaml.safe_dump([dict(zip(keys, row, strict=True)) for row in rows], sort_keys=False)


def _floor(scene: Element, site: Site) -> None:
    model = SubElement(scene, "model", name="plant-floor")  # no AGV can have this name
    _fill(model, static="true")
    link = SubElement(model, "link", name="markings")
    for index, station in enumerate(site.stations.values()):
        _visual(link, f"station_{index}", _STATION, station.x, station.y)
    ends = sorted({(min(lane.start, lane.end), max(lane.start, lane.end)) for lane in site.lanes})
    for index, (start, end) in enumerate(ends):
        a, b = site.stations[start], site.stations[end]
        if length := a.line_to(b):
            line = _Box((length, 0.2, 0.01), 0.005, "0.5 0.5 0.5 1")
            yaw = math.atan2(b.y - a.y, b.x - a.x)
            _visual(link, f"lane_{index}", line, (a.x + b.x) / 2, (a.y + b.y) / 2, yaw)


def _visual(link: Element, name: str, box: _Box, x: float, y: float, yaw: float = 0.0) -> None:
    visual = SubElement(link, "visual", name=name)
    _fill(visual, pose=f"{x} {y} {box.height} 0 0 {yaw}")
    _fill(SubElement(SubElement(visual, "geometry"), "box"), size=" ".join(map(str, box.size)))
    _fill(SubElement(visual, "material"), ambient=box.colour, diffuse=box.colour)


def _plugin(parent: Element, library: str, system: str) -> Element:
    filename, name = f"gz-sim-{library}-system", f"gz::sim::systems::{system}"
    return SubElement(parent, "plugin", filename=filename, name=name)


def _fill(parent: Element, **children: object) -> None:
    for tag, text in children.items():
        SubElement(parent, tag).text = str(text)
