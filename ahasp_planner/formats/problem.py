"""Problem files, in either form."""

from ahasp_planner.formats.charging import parse_charging
from ahasp_planner.formats.document import check_version, read_document
from ahasp_planner.formats.files import FilePath
from ahasp_planner.formats.limits import MAX_AGVS, MAX_TASKS
from ahasp_planner.formats.node import Node
from ahasp_planner.formats.site import parse_site
from ahasp_planner.formats.tasks import check_station_count, parse_task
from ahasp_planner.formats.traffic import parse_traffic
from ahasp_planner.model import (
    AnyProblem,
    Fleet,
    Objective,
    Problem,
    Robot,
    TeamProblem,
    TeamTask,
)
from ahasp_planner.traffic.laying import checked

_FLEET_NUMBERS = ("speed", "attach_time", "detach_time", "load_time", "unload_time")
_TEAM_TASK_NUMBERS = ("due", "release", "duration", "weight")


def read_problem(path: FilePath) -> AnyProblem:
    """Read a YAML or JSON problem file. Raises `InputError` with the file, line and place."""
    return parse_problem(read_document(path))


def parse_problem(document: Node, check_floor: bool = True) -> AnyProblem:
    """Without `check_floor`, a plant with traffic is taken even if it cannot be safe."""
    check_version(document)
    document.check_keys(
        "version", "fleet", "robots", "objective", "tasks", "traffic", "charging", required=["site"]
    )
    if document.has("fleet") == document.has("robots"):
        raise document.error("must have either a fleet or, in the team form, robots")
    nodes = document["tasks"].elements(MAX_TASKS)
    objective = _objective(document["objective"])
    with document.blame():
        if document.has("robots"):
            for key in filter(document.has, ("traffic", "charging")):
                raise document[key].error("does not apply to the team form")
            robots, jobs = _robots(document["robots"]), tuple(map(_team_task, nodes))
            check_station_count(document["tasks"], jobs)
            return TeamProblem(parse_site(document["site"]), robots, jobs, objective)
        fleet, tasks = _fleet(document["fleet"]), tuple(map(parse_task, nodes))
        check_station_count(document["tasks"], tasks)
        traffic = parse_traffic(document["traffic"], fleet) if document.has("traffic") else None
        site = parse_site(document["site"], fleet.speed if traffic else None)
        charging = parse_charging(document["charging"], site) if document.has("charging") else None
        problem = Problem(site, fleet, tasks, objective, traffic, charging)
        return checked(problem) if check_floor else problem


def _objective(node: Node) -> Objective:
    node.check_keys("distance_weight", "return_to_start")
    home = bool(node["return_to_start"]) and node["return_to_start"].flag()
    with node.blame():
        return Objective(return_to_start=home, **node.numbers("distance_weight"))


def _fleet(node: Node) -> Fleet:
    node.check_keys("carriers", "shuttles", *_FLEET_NUMBERS)
    carriers, shuttles = (
        {name: station.text() for name, station in node[key].named(MAX_AGVS).items()}
        for key in ("carriers", "shuttles")
    )
    with node.blame():
        return Fleet(carriers, shuttles, free_at={}, **node.numbers(*_FLEET_NUMBERS))


def _robots(robots: Node) -> dict[str, Robot]:
    found = {}
    for name, node in robots.named(MAX_AGVS).items():
        node.check_keys("speed", required=["type", "at"])
        with node.blame():
            found[name] = Robot(node["type"].text(), node["at"].text(), **node.numbers("speed"))
    return found


def _team_task(node: Node) -> TeamTask:
    node.check_keys(*_TEAM_TASK_NUMBERS, required=["id", "at", "needs"])
    needs = {kind: count.integer() for kind, count in node["needs"].named().items()}
    numbers = node.numbers(*_TEAM_TASK_NUMBERS)
    with node.blame():
        return TeamTask(node["id"].text(), node["at"].text(), needs, **numbers)
