"""Help with commissioning vehicles that speak VDA 5050."""

import argparse
from collections import Counter
from collections.abc import Mapping, Sequence

from ahasp_planner.cli.inputs import read_fleet_problem
from ahasp_planner.cli.options import add_json, ranged
from ahasp_planner.cli.terminal import FAULT, OK, show, show_json, show_table
from ahasp_planner.formats.vda5050 import read_bridge_config
from ahasp_planner.model import InputError
from ahasp_planner.ros.robots.vda5050.survey import Survey
from ahasp_planner.vda5050.review import Finding, review_files

_CHECK = """Check the bridge's configuration against the plant, and both against the vehicles on its
broker. They are asked only for their state and factsheet, so nothing moves, and a bridge may be
running. The exit status is 1 if there is a fault."""


def configure(parser: argparse.ArgumentParser) -> None:
    check = parser.add_subparsers(metavar="COMMAND", required=True).add_parser(
        "check", help="check a configuration, and the vehicles on its broker", description=_CHECK
    )
    check.add_argument("config", metavar="CONFIG", help="the bridge's configuration file")
    check.add_argument("plant", metavar="PLANT", help="plant file (YAML or JSON)")
    check.add_argument("--offline", action="store_true", help="check only the files")
    check.add_argument(
        "--wait",
        type=ranged(float, 0.1, 3600),
        default=5.0,
        metavar="SECONDS",
        help="how long to wait for answers (default: 5); unasked, a state may take 30",
    )
    add_json(check)


def run(arguments: argparse.Namespace) -> int:
    plant = read_fleet_problem(arguments.plant)
    config = read_bridge_config(arguments.config, plant)
    served = f"{len(config.vehicles)} of the plant's {len(plant.kinds)} AGVs"
    files = [Finding("ok", "agvs", served), *review_files(config.vehicles, plant)]
    broker: list[Finding] = []
    agvs: dict[str, list[Finding]] = {}
    if not arguments.offline:
        try:
            survey = Survey(config, plant)
        except InputError as error:
            raise InputError(error.cause, error.place, arguments.config) from None
        survey.listen(arguments.wait)
        broker, agvs = list(survey.of_broker()), survey.of_vehicles()
    return _report({"files": files, "broker": broker}, agvs, arguments.json)


def _report(
    parts: Mapping[str, Sequence[Finding]], agvs: Mapping[str, Sequence[Finding]], as_json: bool
) -> int:
    groups = [*parts.items(), *agvs.items()]
    levels = Counter(finding.level for _, findings in groups for finding in findings)
    if as_json:
        plain = [
            {name: [finding._asdict() for finding in findings] for name, findings in group.items()}
            for group in (parts, agvs)
        ]
        show_json(plain[0] | {"agvs": plain[1], "faults": levels["fault"]})
    else:
        rows = [
            (name * (index == 0), finding.level.replace("fault", "FAULT"), *finding[1:])
            for name, findings in groups
            for index, finding in enumerate(findings)
        ]
        show_table(("", "", "what", "found"), rows)
        counts = ((levels[level], level) for level in ("fault", "note"))
        show(", ".join(f"{count or 'no'} {word}{'s' * (count > 1)}" for count, word in counts))
    return FAULT if levels["fault"] else OK
