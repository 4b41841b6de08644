"""Say what was read from a map or a plant's site, and which stations cannot reach each other.

For a plant with traffic, say whether its parking suffices. If not, the exit status is 1.
"""

import argparse
from collections import defaultdict
from dataclasses import asdict, replace
from typing import Any

from ahasp_planner.cli.inputs import add_tasks, with_tasks
from ahasp_planner.cli.options import add_json
from ahasp_planner.cli.terminal import FAULT, OK, show, show_json, table
from ahasp_planner.formats.document import check_version
from ahasp_planner.formats.maps import map_format, parse_map, read_map
from ahasp_planner.formats.node import Node
from ahasp_planner.formats.problem import parse_problem, site_of
from ahasp_planner.model import InputError, Problem, Site
from ahasp_planner.model.checks import listed
from ahasp_planner.traffic import parking
from ahasp_planner.traffic.floor import floor_of
from ahasp_planner.traffic.laying import checked

_LISTED = 12


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="problem or plant file, Nav2 route graph, ROS occupancy map (its YAML file), "
        "Open-RMF navigation graph or building map, VDMA LIF file or openTCS plant model",
    )
    parser.add_argument("--graph", metavar="N", help="which graph of a bare building map to read")
    parser.add_argument("--level", metavar="NAME", help="which level of a bare map to read")
    add_tasks(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    document = read_map(arguments.file)
    if any(map(document.has, ("site", "fleet", "robots"))):
        for key in ("graph", "level"):
            if getattr(arguments, key) is not None:
                raise document.error(f"is a plant: choose its {key} with `{key}` beside `map`")
        check_version(document)
        kind, site = "plant", site_of(document)
    else:
        choice = Node(arguments.graph, 1, document.file, ("--graph",))
        level = Node(arguments.level, 1, document.file, ("--level",))
        kind, site = map_format(document), parse_map(document, choice=choice, level=level)
    groups, grid = _groups(site), _grid(site)
    if not arguments.json:
        _show_site(kind, site, groups, grid)
    verdict = None
    if arguments.tasks is not None or document.has("traffic"):
        verdict = _parking(document, site, arguments)
    if arguments.json:
        stations = site.stations.values() if site.has_coordinates else ()
        counts = {"stations": len(site.stations), "lanes": len(site.lanes)}
        places = [asdict(station) for station in stations]
        found = {"format": kind, **counts, "groups": groups, "places": places, "grid": grid}
        show_json(found | {"ids": site.ids, "marks": asdict(site.marks), "parking": verdict})
    elif verdict:
        _show_parking(verdict)
    return FAULT if verdict and not verdict["suffices"] else OK


def _parking(document: Node, site: Site, arguments: argparse.Namespace) -> dict[str, Any] | None:
    """Whether the parking suffices for the fleet and the tasks, on a plant with traffic."""
    plant = document.has("fleet") and parse_problem(document, check_floor=False, site=site)
    if not isinstance(plant, Problem):
        raise document.error("has no fleet of carriers and shuttles, which --tasks needs")
    if not plant.traffic:
        with_tasks(plant, arguments)
        return None
    with document.blame():
        floor_of(plant)
        parking.check_names(plant)
    listed_tasks = with_tasks(replace(plant, traffic=None), arguments).tasks
    needed, problem = parking.places_needed(plant), replace(plant, tasks=listed_tasks)
    try:
        # A planner chooses its places before it knows of any task list.
        safe = checked(replace(checked(plant), tasks=listed_tasks))
    except InputError as error:
        cause, proposed = _refusal(problem) or error.cause, parking.propose(problem)
        return {"suffices": False, "needed": needed, "cause": cause, "proposed": proposed}
    places, usable = parking.parking_of(safe), parking.usable_stations(safe)
    lost = [name for name in site.stations if name not in usable and name not in places]
    return {"suffices": True, "needed": needed, "places": places, "cut_off": lost}


def _refusal(problem: Problem) -> str:
    """Unlike that of the bare plant, it proposes no place on a station that the tasks use."""
    try:
        checked(problem)
    except InputError as error:
        return error.cause
    return ""


def _show_parking(verdict: dict[str, Any]) -> None:
    if not verdict["suffices"]:
        show(f"the parking does not suffice: {verdict['cause']}")
        return
    places = verdict["places"]
    show(f"the parking suffices, as {verdict['needed']} place(s) are needed: {listed(places)}")
    if verdict["cut_off"]:
        show(f"cut off by parked carriers, and so of no use to tasks: {listed(verdict['cut_off'])}")


def _show_site(
    kind: str, site: Site, groups: list[list[str]], grid: dict[str, float] | None
) -> None:
    if site.stations:
        _show_stations(site, groups)
    show(f"{kind}: {len(site.stations)} stations, {len(site.lanes)} lanes (each way counts)")
    if grid:
        show("grid: {columns} x {rows} cells of {resolution:g} m, {free:.0%} free".format(**grid))
    exclusive = [f"({listed(group)})" for group in site.marks.exclusive]
    marks = {"parking places": site.marks.parking, "chargers": site.marks.chargers}
    marks["levels"] = site.marks.level_names
    for what, names in (*marks.items(), ("exclusive groups", exclusive)):
        if names:
            show(f"the map's {what}: {listed(names)}")
    _show_groups(groups)


def _groups(site: Site) -> list[list[str]]:
    """The groups of stations that can reach each other, the largest first."""
    groups = defaultdict(list)
    for name in site.stations:
        groups[site.group(name)].append(name)
    return sorted(groups.values(), key=len, reverse=True)


def _grid(site: Site) -> dict[str, float] | None:
    if not site.grid:
        return None
    rows, columns = site.grid.free.shape
    free = float(site.grid.free.mean())
    return {"columns": columns, "rows": rows, "resolution": site.grid.resolution, "free": free}


def _show_stations(site: Site, groups: list[list[str]]) -> None:
    rows: list[list[str | float]] = []
    for number, group in enumerate(groups, 1):
        for station in (site.stations[name] for name in group):
            place = (station.x, station.y) if site.has_coordinates else ("", "")
            rows.append([station.name, *place, number])
    show(table(["station", "x", "y", "group"], rows))
    show("")


def _show_groups(groups: list[list[str]]) -> None:
    if not groups:
        show("name stations on it in a plant file, beside site.map")
    elif len(groups) == 1:
        show("all stations can reach each other")
    else:
        apart = [name for group in groups[1:] for name in group]
        more = f" and {len(apart) - _LISTED} more" if len(apart) > _LISTED else ""
        show(f"{len(groups)} groups: no AGV can drive from one to another and back")
        show(f"cannot reach group 1, or be reached from it: {', '.join(apart[:_LISTED])}{more}")
