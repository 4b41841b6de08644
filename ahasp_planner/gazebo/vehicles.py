"""The models of a carrier and of a shuttle.

The planner takes a standing shuttle to be in nobody's way, so here it meets only the ground and,
if it is solid, other shuttles. One that rides is within its carrier's bumper.
"""

import math
from itertools import product
from xml.etree.ElementTree import Element

from ahasp_planner.gazebo import topics
from ahasp_planner.gazebo.body import LIFT, LOAD_FRAME, LOAD_RISE, SHUTTLE_SHARE, STROKE, Limits
from ahasp_planner.gazebo.sdf import add, box, collision, cylinder, plugin, sphere, visual
from ahasp_planner.model import Fleet

# The 16 bits of a collision mask. Each shuttle of a storey has one of the others to itself.
WHEELS, BUMPERS, RACKS = 1, 2, 4
SHUTTLES_A_STOREY = 13
STOREY = 1.0  # metres from the ground of one storey down to the next, which is never seen

WHEEL = 0.1  # its radius, in metres
DECK = 0.27  # the height of a shuttle's underside
CARRIER_MASS, SHUTTLE_MASS, PART_MASS = 150.0, 60.0, 10.0  # kg
BLUE, AMBER, DARK = (0, 0.45, 0.7, 1), (0.9, 0.62, 0, 1), (0.15, 0.15, 0.17, 1)
PALE_BLUE, RED = (0.55, 0.75, 0.9, 1), (0.8, 0.25, 0.1, 1)


def carrier(model: Element, name: str, radius: float, fleet: Fleet) -> None:
    """Two driven wheels, two casters, a round bumper, and a lift that can grip any shuttle."""
    tyre = min(WHEEL, 0.4 * radius)  # so that the bumper is the first to touch
    caster = min(0.8 * radius, radius - tyre)
    base = massive_link(model, "base", CARRIER_MASS, radius, height=tyre)
    visual(base, "chassis", box((1.5 * radius, 0.9 * radius, 0.16), 0, 0, 0.14), BLUE)
    visual(base, "nose", box((0.2 * radius, 0.5 * radius, 0.1), 0.8 * radius, 0, 0.14), DARK)
    visual(base, "skirt", cylinder(radius, 0.04, 0, 0, 0.06), PALE_BLUE)
    # Of all round shapes, spheres are the quickest and the most exact to collide.
    collision(base, "bumper", sphere(radius, 0, 0, tyre), BUMPERS, friction=0)
    _feel(base, "bumper", name)
    for end, x in (("front", caster), ("rear", -caster)):
        collision(base, f"{end}_caster", sphere(tyre, x, 0, tyre), WHEELS, friction=0)
    for side, y in (("left", 0.6 * radius), ("right", -0.6 * radius)):
        wheel = massive_link(model, f"{side}_wheel", PART_MASS, tyre, at=(0, y, tyre))
        visual(wheel, "rim", cylinder(tyre, 0.1 * radius, 0, 0, 0, math.pi / 2), DARK)
        collision(wheel, "tyre", sphere(tyre), WHEELS, friction=2)
        joint = add(model, "joint", side, parent="base", child=f"{side}_wheel")
        joint.set("type", "revolute")
        add(joint, "axis", xyz=(0, 1, 0))
    limits = Limits.of(fleet)
    bounds = {
        "linear_velocity": fleet.speed,
        "linear_acceleration": limits.acceleration,
        "angular_velocity": limits.turn_rate,
        "angular_acceleration": limits.turn_acceleration,
    }
    plugin(
        model,
        "diff-drive",
        left_joint="left",
        right_joint="right",
        wheel_separation=1.2 * radius,
        wheel_radius=tyre,
        odom_topic=f"/model/{name}/wheel_odometry",  # `odometry` is the true pose
        odom_publish_frequency=1,
        **{f"max_{key}": bound for key, bound in bounds.items()},
        **{f"min_{key}": -bound for key, bound in bounds.items()},
    )
    plate = massive_link(model, "plate", PART_MASS, radius / 2, height=tyre)
    visual(plate, "plate", cylinder(0.4 * radius, 0.08, 0, 0, DECK - 0.04), DARK)
    slide(model, "plate", LIFT / STROKE, topics.lift(name))
    for shuttle in fleet.shuttles:
        plugin(
            model,
            "detachable-joint",
            parent_link="plate",
            child_model=shuttle,
            child_link="base",
            attach_topic=topics.grip(name, shuttle).gz,
            detach_topic=topics.let_go(name).gz,
            output_topic=f"/model/{name}/grips",
        )


def shuttle(model: Element, name: str, radius: float, index: int, solid: bool) -> None:
    """A rack on four legs. Its load is hidden within it, and rises when it is loaded."""
    side = SHUTTLE_SHARE * radius * math.sqrt(2)
    model.set("canonical_link", LOAD_FRAME)
    base = massive_link(model, "base", SHUTTLE_MASS, side / 2, height=WHEEL)
    tall = LOAD_RISE + 0.02
    visual(base, "rack", box((side, side, tall), 0, 0, DECK + tall / 2), AMBER)
    for number, (x, y) in enumerate(product((-0.46 * side, 0.46 * side), repeat=2)):
        visual(base, f"leg_{number}", box((0.08 * side, 0.08 * side, DECK), x, y, DECK / 2), AMBER)
    storey, bit = divmod(index, SHUTTLES_A_STOREY)
    collision(base, "feet", box((side, side, 0.2), 0, 0, 0.1 - storey * STOREY), 8 << bit)
    if solid:
        collision(base, "hull", box((side, side, tall), 0, 0, DECK + tall / 2), RACKS, friction=0)
        _feel(base, "hull", name)
    load = massive_link(model, LOAD_FRAME, PART_MASS, side / 2, height=WHEEL)
    visual(load, "crate", box((0.7 * side, 0.7 * side, LOAD_RISE), 0, 0, DECK + tall / 2), RED)
    slide(model, LOAD_FRAME, LOAD_RISE / STROKE, topics.load(name))


def _feel(link: Element, part: str, name: str) -> None:
    touch = {"collision": part, "topic": topics.contacts(name).gz}
    add(link, "sensor", "touch", contact=touch).set("type", "contact")


def massive_link(
    model: Element,
    name: str,
    mass: float,
    radius: float,
    height: float = 0.0,
    at: tuple[float, float, float] = (0, 0, 0),
) -> Element:
    """With the inertia of a ball, whose centre is at `height`."""
    inertia = dict.fromkeys(("ixx", "iyy", "izz"), 0.4 * mass * radius**2)
    inertial = {"pose": (0, 0, height, 0, 0, 0), "mass": mass, "inertia": inertia}
    return add(model, "link", name, pose=(*at, 0, 0, 0), inertial=inertial)


def slide(model: Element, link: str, speed: float, wire: topics.Wire) -> None:
    """The link goes up and down on the base, to the height that the topic says."""
    joint = add(model, "joint", wire.name + "_slide", parent="base", child=link)
    joint.set("type", "prismatic")
    add(joint, "axis", xyz=(0, 0, 1))
    plugin(
        model,
        "joint-position-controller",
        joint_name=joint.get("name"),
        topic=wire.gz,
        use_velocity_commands=True,
        cmd_max=speed,
    )
