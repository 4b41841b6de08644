"""Write a plant's Gazebo world (world.sdf) and its ros_gz_bridge configuration (bridge.yaml)."""

import argparse
from pathlib import Path

from ahasp_planner.cli import options
from ahasp_planner.cli.inputs import read_fleet_problem_with_tasks
from ahasp_planner.cli.terminal import OK, complain, show
from ahasp_planner.formats.files import reason, write_text
from ahasp_planner.gazebo.topics import bridge
from ahasp_planner.gazebo.world import overlaps, world
from ahasp_planner.model import InputError
from ahasp_planner.model.checks import in_file


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_problem(parser)
    parser.add_argument("--output", required=True, metavar="FOLDER", help="where to write them")


def run(arguments: argparse.Namespace) -> int:
    plant, folder = read_fleet_problem_with_tasks(arguments), Path(arguments.output)
    with in_file(arguments.problem):
        files = {"world.sdf": world(plant), "bridge.yaml": bridge(plant)}
    if not plant.traffic and len(plant.fleet.carriers) > 1:
        doubt = overlaps(plant) or "nothing keeps the carriers apart, and in Gazebo they collide"
        complain(f"warning: {arguments.problem} has no traffic section: {doubt}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made: {reason(error)}", file=str(folder)) from None
    for name, text in files.items():
        write_text(folder / name, text)
        show(f"Wrote {folder / name}")
    return OK
