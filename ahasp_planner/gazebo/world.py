"""A plant as a Gazebo world (SDF), with mass, wheels and contacts."""

from itertools import combinations
from xml.etree.ElementTree import Element, indent, tostring

from ahasp_planner.gazebo import vehicles
from ahasp_planner.gazebo.body import LOAD_FRAME, body_radius, has_solid_shuttles
from ahasp_planner.gazebo.doors import door
from ahasp_planner.gazebo.ground import ground
from ahasp_planner.gazebo.sdf import add, plugin
from ahasp_planner.gazebo.topics import WORLD
from ahasp_planner.model import InputError, Problem

STEP = 0.05  # seconds of one step of the physics, and between two messages on /clock
MAX_PAIRS = 10_000  # each carrier has a joint for each shuttle


def world(plant: Problem, speed_up: float = 1.0, period: float = STEP, shown: bool = True) -> str:
    """Odometry comes every `period` seconds. A world that is not `shown` serves no GUI."""
    _check(plant)
    radius, shuttles = body_radius(plant), list(plant.fleet.shuttles)
    solid = has_solid_shuttles(plant)
    sdf = Element("sdf", version="1.9")
    scene = add(sdf, "world", WORLD)
    physics = add(scene, "physics", "default", max_step_size=STEP, real_time_factor=speed_up)
    physics.set("type", "dart")
    for system in ("physics", "contact", *("user-commands", "scene-broadcaster") * shown):
        plugin(scene, system)
    add(scene, "scene", ambient=(0.6, 0.6, 0.6, 1), grid=False)
    sun = add(scene, "light", "plant-sun", direction=(-0.3, 0.2, -1), cast_shadows=True)
    sun.set("type", "directional")
    ground(scene, plant, radius)
    for name, start in plant.starts.items():
        at = plant.site.stations[start.station]
        model = add(scene, "model", name, pose=(at.x, at.y, 0, 0, 0, at.yaw or 0))
        if name in shuttles:
            vehicles.shuttle(model, name, radius, shuttles.index(name), solid)
        else:
            vehicles.carrier(model, name, radius, plant.fleet)
        plugin(
            model,
            "odometry-publisher",
            odom_frame="map",
            robot_base_frame=f"{name}/{LOAD_FRAME if name in shuttles else 'base'}",
            odom_publish_frequency=1 / period,
            dimensions=3,
        )
    for item in (item for item in plant.equipment if item.guards):
        door(scene, plant, item, period)
    indent(sdf)
    return f'<?xml version="1.0"?>\n{tostring(sdf, encoding="unicode")}\n'


def overlaps(plant: Problem) -> str:
    """Which two carriers would start within each other, in words, or nothing."""
    starts, width = plant.fleet.carriers, 2 * body_radius(plant)
    for one, other in combinations(starts, 2):
        if plant.site.stations[starts[one]].line_to(plant.site.stations[starts[other]]) <= width:
            return f"{one} and {other} would start within each other: each is {width:g} m wide"
    return ""


def _check(plant: Problem) -> None:
    if not plant.site.has_coordinates:
        raise InputError("a Gazebo world needs stations with coordinates", ("site", "stations"))
    if (pairs := len(plant.fleet.carriers) * len(plant.fleet.shuttles)) > MAX_PAIRS:
        cause = f"has {pairs:,} pairs of a carrier and a shuttle, and Gazebo takes {MAX_PAIRS:,}"
        raise InputError(cause, ("fleet",))
    for name, kind in plant.kinds.items():
        if name == "world":
            raise InputError("Gazebo keeps this name for itself", ("fleet", f"{kind}s", name))
