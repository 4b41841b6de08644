"""Problem files, in either form."""

import logging

from ahasp_planner.formats.document import check_version, read_document
from ahasp_planner.formats.doubts import turn_rate_in_degrees
from ahasp_planner.formats.files import FilePath
from ahasp_planner.formats.limits import MAX_AGVS, MAX_TASKS
from ahasp_planner.formats.node import Node
from ahasp_planner.formats.problem.charging import parse_charging
from ahasp_planner.formats.problem.equipment import parse_equipment
from ahasp_planner.formats.problem.site import parse_room, parse_site
from ahasp_planner.formats.problem.traffic import parse_traffic, warn_of_marks
from ahasp_planner.formats.tasks import FLEET_SECTIONS, check_station_count, parse_task
from ahasp_planner.formats.tasks.notation import plain_number
from ahasp_planner.model import (
    AnyProblem,
    Fleet,
    Objective,
    Problem,
    Robot,
    Site,
    TeamProblem,
    TeamTask,
)
from ahasp_planner.model.checks import check_speed
from ahasp_planner.model.fleet import DEFAULT_SPEED
from ahasp_planner.model.room import check_own_room
from ahasp_planner.traffic.laying import checked

_FLEET_NUMBERS = (
    *("speed", "attach_time", "detach_time", "load_time", "unload_time"),
    *("acceleration", "turn_rate", "max_bend"),
)
_TEAM_TASK_NUMBERS = ("due", "release", "duration", "weight")

_logger = logging.getLogger(__name__)


def read_problem(path: FilePath) -> AnyProblem:
    """Read a YAML or JSON problem file. Raises `InputError` with the file, line and place."""
    return parse_problem(read_document(path))


def parse_problem(document: Node, check_floor: bool = True, site: Site | None = None) -> AnyProblem:
    """Without `check_floor`, a plant with traffic is taken even if it cannot be safe.

    `site` is the document's, if that has been read already.
    """
    check_version(document)
    document.check_keys(
        "version", "fleet", "robots", "objective", "tasks", *FLEET_SECTIONS, required=["site"]
    )
    if document.has("fleet") == document.has("robots"):
        raise document.error("must have either a fleet or, in the team form, robots")
    nodes = document["tasks"].elements(MAX_TASKS)
    objective = _objective(document["objective"])
    with document.blame():
        site = site or site_of(document)
        if document.has("robots"):
            for key in filter(document.has, FLEET_SECTIONS):
                raise document[key].error("does not apply to the team form")
            if document["site"].has("room"):
                raise document["site"]["room"].error("does not apply to the team form")
            robots = _robots(document["robots"], site)
            jobs = tuple(_team_task(node, site) for node in nodes)
            check_station_count(document["tasks"], jobs)
            return TeamProblem(site, robots, jobs, objective)
        fleet = _fleet(document["fleet"], site)
        tasks = tuple(parse_task(node, site.name_of) for node in nodes)
        check_station_count(document["tasks"], tasks)
        traffic = (
            parse_traffic(document["traffic"], fleet, site) if document.has("traffic") else None
        )
        charging = parse_charging(document["charging"], site) if document.has("charging") else None
        room = parse_room(document["site"]["room"], site)
        equipment = parse_equipment(document, site)
        problem = Problem(site, fleet, tasks, objective, traffic, charging, room, equipment)
        for name, station in fleet.shuttles.items():
            check_own_room(problem.room_names, station, "fleet", "shuttles", name)
        if not check_floor:
            return problem
        safe = checked(problem)
        if traffic and traffic.parking is None:
            warn_of_marks(document["traffic"], safe)
        return safe


def site_of(document: Node) -> Site:
    """A problem's site. Speed limits count only with traffic, some as a share of the top speed."""
    if not document.has("traffic"):
        return parse_site(document["site"])
    speed = document["fleet"].numbers("speed").get("speed", DEFAULT_SPEED)
    with document["fleet"].blame():
        check_speed(speed, "speed")
    return parse_site(document["site"], speed)


def _objective(node: Node) -> Objective:
    node.check_keys("distance_weight", "return_to_start")
    home = bool(node["return_to_start"]) and node["return_to_start"].flag()
    with node.blame():
        return Objective(return_to_start=home, **node.numbers("distance_weight"))


def _fleet(node: Node, site: Site) -> Fleet:
    node.check_keys("carriers", "shuttles", "reverses", *_FLEET_NUMBERS)
    carriers, shuttles = (
        {name: site.name_of(at.text()) for name, at in node[key].named(MAX_AGVS).items()}
        for key in ("carriers", "shuttles")
    )
    reverses = bool(node["reverses"]) and node["reverses"].flag()
    for doubt in turn_rate_in_degrees(node.numbers("turn_rate").get("turn_rate", 0.0)):
        _logger.warning("%s", node["turn_rate"].error(doubt))
    with node.blame():
        return Fleet(
            carriers, shuttles, free_at={}, reverses=reverses, **node.numbers(*_FLEET_NUMBERS)
        )


def _robots(robots: Node, site: Site) -> dict[str, Robot]:
    found = {}
    for name, node in robots.named(MAX_AGVS).items():
        node.check_keys("speed", required=["type", "at"])
        with node.blame():
            found[name] = Robot(
                node["type"].text(), site.name_of(node["at"].text()), **node.numbers("speed")
            )
    return found


def _team_task(node: Node, site: Site) -> TeamTask:
    node.check_keys(*_TEAM_TASK_NUMBERS, required=["id", "at", "needs"])
    needs = {kind: count.integer() for kind, count in node["needs"].named().items()}
    numbers = {key: plain_number(node[key]) for key in _TEAM_TASK_NUMBERS if node[key]}
    with node.blame():
        return TeamTask(node["id"].text(), site.name_of(node["at"].text()), needs, **numbers)
