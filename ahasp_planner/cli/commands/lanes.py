"""Draw lanes between a plant's stations on its occupancy map, so that it can have traffic.

Writes the plant with plain stations and lanes, which you may edit, and a picture of them. If a
station cannot be served, or the parking does not suffice, both are written all the same, and the
exit status is 1.
"""

import argparse
import os
from dataclasses import replace
from pathlib import Path

from ahasp_planner.analysis.picture import picture
from ahasp_planner.cli.inputs import add_tasks, with_tasks
from ahasp_planner.cli.terminal import FAULT, OK, complain, show
from ahasp_planner.formats.document import check_version, parse_document
from ahasp_planner.formats.files import read_text, write_bytes, write_text
from ahasp_planner.formats.limits import MAX_LANED_STATIONS
from ahasp_planner.formats.maps import needs_radius, parse_occupancy, read_map
from ahasp_planner.formats.maps.masks import parse_keepout, parse_speeds
from ahasp_planner.formats.maps.nav2 import graph_text
from ahasp_planner.formats.maps.occupancy import image_path
from ahasp_planner.formats.node import Node
from ahasp_planner.formats.problem import parse_problem
from ahasp_planner.formats.problem.laned import laned_text
from ahasp_planner.formats.problem.site import KEYS, named_map, parse_stations, robot_radius
from ahasp_planner.model import AnyProblem, InputError, LaneSite, OpenSite, Problem
from ahasp_planner.model.checks import MAX_NUMBER, check_number, listed
from ahasp_planner.roadmap.drawing import Roadmap, draw_lanes
from ahasp_planner.roadmap.zones import Zones
from ahasp_planner.traffic import parking

_NOT_ON_A_GRID = ("lanes", "distances", "graph", "level", "backdrop")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("plant", metavar="PLANT", help="plant or problem file whose site is an occupancy map")
    add("--output", "-o", metavar="FILE", required=True, help="the plant with lanes, to write")
    add("--picture", metavar="FILE", help="the PNG to write (default: beside the output)")
    add("--route-graph", metavar="FILE", help="also write the lanes as a Nav2 route graph")
    add(
        "--places",
        type=int,
        default=0,
        metavar="N",
        help="parking places to have in all, for a fleet that will grow",
    )
    add("--keepout-mask", metavar="FILE", help="the YAML file of Nav2's keep-out mask")
    add("--speed-mask", metavar="FILE", help="the YAML file of Nav2's speed mask")
    for name, default in (("base", 100.0), ("multiplier", -1.0)):
        meaning = f"the speed filter's {name} (default: {default:g})"
        add(f"--speed-{name}", type=float, default=default, metavar="N", help=meaning)
    add("--speed-absolute", action="store_true", help="its limits are m/s, not percent (type 2)")
    add_tasks(parser)


def run(arguments: argparse.Namespace) -> int:
    text = read_text(arguments.plant)
    document = parse_document(text, arguments.plant)
    site, floor, output = document["site"], _occupancy_map(document), arguments.output
    radius, plant = robot_radius(site), _plant(document, arguments)
    masks = {
        name: read_map(name) for name in (arguments.keepout_mask, arguments.speed_mask) if name
    }
    grid, zones = parse_occupancy(floor), _zones(arguments, masks, plant)
    image = arguments.picture or f"{os.path.splitext(output)[0]}.png"
    outputs = [name for name in (output, image, arguments.route_graph) if name]
    _spare_inputs(outputs, [document.file, arguments.tasks], [floor, *masks.values()])
    with document.blame():
        roadmap = draw_lanes(plant, grid, radius, zones, arguments.places)

    stations = [*plant.site.stations.values(), *roadmap.parking, *roadmap.junctions]
    drawn = LaneSite(stations, roadmap.lanes, backdrop=grid)
    kinds = dict.fromkeys(plant.site.stations, "station") | dict.fromkeys(roadmap.places, "parking")
    kinds |= dict.fromkeys(roadmap.unserved, "unserved")
    laned = laned_text(text, document, roadmap, _seen_from(output, site["map"]))
    write_text(output, laned)
    write_bytes(image, picture(drawn, zones, kinds))
    if arguments.route_graph:
        write_text(arguments.route_graph, graph_text(drawn, Path(output).stem))

    _show(roadmap, drawn, document.has("traffic"))
    show(f"wrote {listed(outputs)}")
    if len(roadmap.places) < arguments.places:
        complain(f"warning: there is room for only {len(roadmap.places)} parking places")
    for name, cause in roadmap.unserved.items():
        complain(f"cannot be served: {site['stations'][name].error(cause)}")
    return FAULT if roadmap.unserved else _check(parse_document(laned, output), drawn, kinds)


def _plant(document: Node, arguments: argparse.Namespace) -> AnyProblem:
    """With its stations on an open floor, for they may not all fit the map."""
    check_number(arguments.places, "--places", high=parking.MAX_PLACES)
    if arguments.places and not document.has("traffic"):
        raise document.error("has no `traffic` section, which --places needs")
    (stations := document["site"]["stations"]).named(MAX_LANED_STATIONS)
    with document["site"].blame():
        site = OpenSite(parse_stations(stations, alone=False))
    plant = parse_problem(document, check_floor=False, site=site)
    if not isinstance(plant, Problem):
        if arguments.tasks:
            raise document.error("has no fleet of carriers and shuttles, which --tasks needs")
        return plant
    if plant.traffic:
        with document.blame():
            parking.check_names(plant)
    return replace(plant, tasks=with_tasks(replace(plant, traffic=None), arguments).tasks)


def _occupancy_map(plant: Node) -> Node:
    if not plant.has("site"):
        raise plant.error(
            "is no plant: write one whose `site` has the `map`, `robot_radius` and `stations`"
        )
    check_version(plant)
    site = plant["site"]
    site.check_keys(*KEYS)
    if not (site["map"] and needs_radius(floor := named_map(site["map"]))):
        raise site.error("has no occupancy map as its `map`, which is what lanes are drawn on")
    site.check_keys(*(key for key in KEYS if key not in _NOT_ON_A_GRID), required=["stations"])
    return floor


def _zones(arguments: argparse.Namespace, masks: dict[str, Node], plant: AnyProblem) -> Zones:
    top = (
        plant.fleet.speed
        if isinstance(plant, Problem)
        else max(r.speed for r in plant.robots.values())
    )
    zones = Zones(top_speed=top)
    if arguments.keepout_mask:
        zones = replace(zones, keepout=parse_keepout(masks[arguments.keepout_mask]))
    if arguments.speed_mask:
        base, multiplier = arguments.speed_base, arguments.speed_multiplier
        check_number(base, "--speed-base", low=-MAX_NUMBER)
        check_number(multiplier, "--speed-multiplier", low=-MAX_NUMBER)
        unit = 1.0 if arguments.speed_absolute else top / 100
        speeds = parse_speeds(masks[arguments.speed_mask], base, multiplier, unit)
        if not ((speeds.values > 0) & (speeds.values < top)).any():
            complain(
                f"warning: {arguments.speed_mask}: sets no limit below the fleet's speed: see that "
                "--speed-base and --speed-multiplier are those of your costmap_filter_info_server"
            )
        zones = replace(zones, speeds=speeds)
    return zones


def _spare_inputs(outputs: list[str], inputs: list[str | None], maps: list[Node]) -> None:
    files = [name for map in maps for name in (map.file, image_path(map["image"]))]
    taken = {os.path.realpath(name) for name in (*inputs, *files) if name}
    for name in outputs:
        if os.path.realpath(name) in taken:
            cause = "is an input, or is written twice: give --output or --picture another name"
            raise InputError(cause, file=name)
        taken.add(os.path.realpath(name))


def _seen_from(output: str, name: Node) -> str:
    """The file's name as the output must give it."""
    if os.path.isabs(os.path.expanduser(name.text())):
        return name.text()
    folder, file = os.path.split(name.path())
    home = os.path.realpath(os.path.dirname(output))
    return os.path.relpath(os.path.join(os.path.realpath(folder), file), home)


def _show(roadmap: Roadmap, site: LaneSite, has_traffic: bool) -> None:
    ways = {(lane.start, lane.end) for lane in site.lanes}
    lanes = {frozenset(way): way for way in ways}.values()
    metres = {way: site.stations[way[0]].line_to(site.stations[way[1]]) for way in lanes}
    one_way = sum(length for way, length in metres.items() if way[::-1] not in ways)
    show(
        f"{len(lanes)} lanes and {len(roadmap.junctions)} junctions: "
        f"{sum(metres.values()):.0f} m, of which {one_way:.0f} m are one-way"
    )
    if roadmap.parking:
        show(f"added parking places: {listed([place.name for place in roadmap.parking])}")
    if not has_traffic:
        show(
            "with no `traffic` section, lanes are spaced for robot_radius, and no parking is added"
        )


def _check(laned: Node, site: LaneSite, kinds: dict[str, str]) -> int:
    """Read the plant as a planner will."""
    try:
        plant = parse_problem(laned, site=site)
    except InputError as error:
        complain(f"not yet fit for traffic: {error}")
        return FAULT
    if isinstance(plant, Problem) and plant.traffic:
        stations = [name for name, kind in kinds.items() if kind == "station"]
        usable = parking.usable_stations(plant).union(parking.parking_of(plant))
        if lost := [name for name in stations if name not in usable]:
            complain(f"cannot be served: {parking.cut_off(plant, lost)}")
            return FAULT
    show("every station is served")
    return OK
