"""The `charging` section of a problem file."""

from ahasp_planner.formats.node import Node
from ahasp_planner.formats.problem.traffic import station_names
from ahasp_planner.model import Charging, Site

_NUMBERS = ("runtime", "charge_time", "reserve")


def parse_charging(node: Node, site: Site) -> Charging:
    node.check_keys("chargers", *_NUMBERS)
    chargers = station_names(node["chargers"], site) if node["chargers"] else site.marks.chargers
    with node.blame():
        return Charging(chargers, **node.numbers(*_NUMBERS))
