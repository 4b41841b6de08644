"""A plant's file written again, with lanes in place of its occupancy map."""

import re
from collections.abc import Iterator
from itertools import pairwise

import yaml

from ahasp_planner.formats.document import parse_document
from ahasp_planner.formats.node import Node, fold
from ahasp_planner.model import InputError
from ahasp_planner.roadmap.drawing import Roadmap

Plain = str | list["Plain"] | dict[str, "Plain"] | None


def laned_text(text: str, plant: Node, roadmap: Roadmap, backdrop: str) -> str:
    """All but `site` and `traffic` keeps its wording and comments, where the layout allows that."""
    stations = {name: _plain(node) for name, node in plant["site"]["stations"].named().items()}
    for added in (*roadmap.parking, *roadmap.junctions):
        stations[added.name] = {"x": str(added.x), "y": str(added.y)}
    site: dict[str, Plain] = {"backdrop": backdrop}
    for key, node in plant["site"].named().items():
        if fold(key) not in ("map", "stations"):
            site[key] = _plain(node)
    site |= {"stations": stations, "lanes": list(_lanes(roadmap))}
    sections = plant.named()
    old = {key: _plain(node) for key, node in sections.items()}
    new = {key: site if fold(key) == "site" else value for key, value in old.items()}
    for key, traffic in old.items():
        if fold(key) == "traffic" and roadmap.places and isinstance(traffic, dict):
            others = {name: value for name, value in traffic.items() if fold(name) != "parking"}
            new[key] = others | {"parking": [*roadmap.places]}

    rows = text.splitlines()
    spans = pairwise([*(node.line - 1 for node in sections.values()), len(rows)])
    for key, (first, last) in reversed(list(zip(sections, spans, strict=True))):
        if new[key] != old[key]:
            while last > first + 1 and re.match(r"#|\s*$", rows[last - 1]):
                last -= 1
            rows[first:last] = _dumped({key: new[key]}).splitlines()
    spliced = "\n".join(rows) + "\n"
    try:  # it is not the same for JSON, or if an anchor has gone
        same = _plain(parse_document(spliced, plant.file)) == new
    except InputError:
        same = False
    return spliced if same else _dumped(new)


def _lanes(roadmap: Roadmap) -> Iterator[Plain]:
    left = {(lane.start, lane.end, lane.speed): None for lane in roadmap.lanes}
    for start, end, speed in list(left):
        if (start, end, speed) in left:
            lane: dict[str, Plain] = {"from": start, "to": end}
            if left.pop((end, start, speed), True):
                lane["one_way"] = "true"
            yield lane | ({"speed": str(speed)} if speed else {})


def _plain(node: Node) -> Plain:
    if isinstance(node.value, list):
        return [_plain(element) for element in node.elements()]
    if isinstance(node.value, dict):
        return {key: _plain(entry) for key, entry in node.named().items()}
    return node.value


class _Dumper(yaml.SafeDumper):
    """Our readers keep every scalar as text, so none is quoted for looking like a number."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [rule for rule in rules if rule[0].endswith((":null", ":merge"))]
        for first, rules in yaml.SafeDumper.yaml_implicit_resolvers.items()
    }

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)


def _dumped(sections: dict[str, Plain]) -> str:
    return yaml.dump(
        sections,
        Dumper=_Dumper,
        default_flow_style=None,
        sort_keys=False,
        allow_unicode=True,
        width=100,
    )
