"""Say what was read from a map or a plant's site, and which stations cannot reach each other."""

import argparse
from collections import defaultdict
from dataclasses import asdict

from ahasp_planner.cli.options import add_json
from ahasp_planner.cli.terminal import OK, show, show_json, table
from ahasp_planner.formats.document import check_version, read_document
from ahasp_planner.formats.maps import map_format, parse_map
from ahasp_planner.formats.site import parse_site
from ahasp_planner.model import Site
from ahasp_planner.model.grid import GridSite

_LISTED = 12


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="problem or plant file, Nav2 route graph, ROS occupancy map (its YAML file), "
        "Open-RMF navigation graph or VDMA LIF file",
    )
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    document = read_document(arguments.file)
    if any(map(document.has, ("site", "fleet", "robots"))):
        check_version(document)
        kind, site = "plant", parse_site(document["site"])
    else:
        kind, site = map_format(document), parse_map(document)
    groups, grid = _groups(site), _grid(site)
    if arguments.json:
        stations = site.stations.values() if site.has_coordinates else ()
        counts = {"stations": len(site.stations), "lanes": len(site.lanes)}
        places = [asdict(station) for station in stations]
        show_json({"format": kind, **counts, "groups": groups, "places": places, "grid": grid})
        return OK
    if site.stations:
        _show_stations(site, groups)
    show(f"{kind}: {len(site.stations)} stations, {len(site.lanes)} lanes (each way counts)")
    if grid:
        show("grid: {columns} x {rows} cells of {resolution:g} m, {free:.0%} free".format(**grid))
    _show_groups(groups)
    return OK


def _groups(site: Site) -> list[list[str]]:
    """The groups of stations that can reach each other, the largest first."""
    groups = defaultdict(list)
    for name in site.stations:
        groups[site.group(name)].append(name)
    return sorted(groups.values(), key=len, reverse=True)


def _grid(site: Site) -> dict[str, float] | None:
    if not isinstance(site, GridSite):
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
