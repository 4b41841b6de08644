"""A roller door: a leaf across the middle of each guarded lane, which a carrier would hit."""

import math
from xml.etree.ElementTree import Element

from ahasp_planner.gazebo import topics
from ahasp_planner.gazebo.body import body_radius
from ahasp_planner.gazebo.sdf import add, box, collision, plugin, visual
from ahasp_planner.gazebo.vehicles import BUMPERS, PART_MASS, RED, massive_link, slide
from ahasp_planner.model import Equipment, Problem

QUICKEST = 0.5  # seconds to open
SILL = 0.02  # metres between the closed leaf and the ground


def rise(plant: Problem) -> float:
    """The height of an open door, in metres."""
    return body_radius(plant) + 1.0


def door(scene: Element, plant: Problem, equipment: Equipment, period: float) -> None:
    """Its odometry is the leaf's, so its height says how far it is open."""
    name, height, width = topics.door_model(equipment.name), rise(plant), 2.5 * body_radius(plant)
    model = add(scene, "model", name)
    model.set("canonical_link", "leaf")
    massive_link(model, "base", PART_MASS, width)
    add(model, "joint", "anchor", parent="world", child="base").set("type", "fixed")
    leaf = massive_link(model, "leaf", PART_MASS, width)
    for index, ends in enumerate(equipment.guards):
        a, b = (plant.site.stations[end] for end in ends)
        middle, yaw = ((a.x + b.x) / 2, (a.y + b.y) / 2), math.atan2(b.y - a.y, b.x - a.x)
        panel = box((0.06, width, height), *middle, SILL + height / 2, 0, 0, yaw)
        visual(leaf, f"panel_{index}_face", panel, RED)
        collision(leaf, f"panel_{index}", panel, BUMPERS, friction=0)
    slide(model, "leaf", height / max(equipment.time, QUICKEST), topics.door(equipment.name))
    plugin(
        model,
        "odometry-publisher",
        odom_frame="map",
        odom_publish_frequency=1 / period,
        dimensions=3,
    )
