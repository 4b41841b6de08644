"""The few SDF elements that the world is made of."""

from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

Numbers = tuple[float, ...]


class Shape(NamedTuple):
    kind: str
    sizes: dict[str, object]
    pose: Numbers  # x, y, z, and any of roll, pitch and yaw


def box(size: Numbers, *pose: float) -> Shape:
    return Shape("box", {"size": size}, pose)


def sphere(radius: float, *pose: float) -> Shape:
    return Shape("sphere", {"radius": radius}, pose)


def cylinder(radius: float, length: float, *pose: float) -> Shape:
    return Shape("cylinder", {"radius": radius, "length": length}, pose)


def add(parent: Element, tag: str, name: str = "", /, **children: object) -> Element:
    return fill(SubElement(parent, tag, {"name": name} if name else {}), **children)


def fill(parent: Element, /, **children: object) -> Element:
    """A dict becomes nested elements, and a tuple a row of numbers."""
    for tag, value in children.items():
        child = SubElement(parent, tag)
        if isinstance(value, dict):
            fill(child, **value)
        elif isinstance(value, tuple):
            child.text = " ".join(str(round(float(number), 6)) for number in value)
        else:
            child.text = str(value).lower() if isinstance(value, bool) else str(value)
    return parent


def plugin(parent: Element, system: str, **settings: object) -> None:
    """`system` is as in the name of its library, such as "diff-drive"."""
    name = f"gz::sim::systems::{system.title().replace('-', '')}"
    fill(SubElement(parent, "plugin", filename=f"gz-sim-{system}-system", name=name), **settings)


def visual(link: Element, name: str, shape: Shape, colour: Numbers) -> None:
    _part(link, "visual", name, shape, material={"ambient": colour, "diffuse": colour})


def collision(link: Element, name: str, shape: Shape, mask: int, friction: float = 1.0) -> None:
    """Two shapes collide only if their masks share a bit."""
    surface = {
        "contact": {"collide_bitmask": mask},
        "friction": {"ode": {"mu": friction, "mu2": friction}},
    }
    _part(link, "collision", name, shape, surface=surface)


def _part(link: Element, tag: str, name: str, shape: Shape, **children: object) -> None:
    pose = (*shape.pose, *[0.0] * 6)[:6]
    add(link, tag, name, pose=pose, geometry={shape.kind: shape.sizes}, **children)
