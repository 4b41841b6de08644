"""Write a plan's Petri net for other tools. If the plan deadlocks, the circular wait is marked in
the file and the exit status is 1."""

import argparse

from ahasp_planner.cli.inputs import read_plan, read_problem_with_tasks
from ahasp_planner.cli.options import add_problem
from ahasp_planner.cli.terminal import FAULT, OK, show
from ahasp_planner.formats.net import write_net
from ahasp_planner.formats.plan import read_routes
from ahasp_planner.model import Problem
from ahasp_planner.petri import DeadlockError, PetriNet
from ahasp_planner.petri.room import room_places


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "plan", metavar="PLAN", help="plan file (JSON); only its routes and order are read"
    )
    parser.add_argument(
        "--output",
        required=True,
        metavar="FILE",
        help="where to write: PNML if it ends in .pnml, Graphviz DOT if in .dot or .gv",
    )


def run(arguments: argparse.Namespace) -> int:
    problem = read_problem_with_tasks(arguments)
    deadlock = None
    try:
        routes = read_plan(problem, arguments.plan).routes
    except DeadlockError as error:
        deadlock, given = error, read_routes(arguments.plan)
        routes = {agv: list(given.get(agv, ())) for agv in problem.starts}
    net = PetriNet(routes)
    rooms = room_places(problem, routes) if isinstance(problem, Problem) else []
    write_net(net, arguments.output, deadlock.cycle if deadlock else (), rooms)
    places = len(net.places) + len(rooms)
    show(f"wrote {arguments.output}: {places} places, {len(net.transitions)} transitions")
    if deadlock:
        show(str(deadlock))
    return FAULT if deadlock else OK
