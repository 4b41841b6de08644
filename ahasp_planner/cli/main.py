"""Find the subcommand, run it, and turn errors into a message and an exit status.

A subcommand is a module of `commands`, and its docstring is its help. Only the one that is asked
for is imported.
"""

import argparse
import io
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ahasp_planner.cli.terminal import BAD_INPUT, INTERRUPTED, LogHandler, complain
from ahasp_planner.model import InputError

COMMANDS = {
    "plan": "schedule a problem's tasks",
    "check": "re-cost a plan's routes, or name their circular wait",
    "compare": "run the methods side by side",
    "simulate": "run the coordinator on virtual AGVs, without ROS",
    "size": "try mixes of carriers and shuttles, and recommend one",
    "report": "draw a plan or a real run as one HTML file",
    "net": "write a plan's Petri net as PNML or DOT",
    "site": "say what was read from a map or plant",
    "lanes": "draw lanes between a plant's stations on its occupancy map",
    "gazebo": "write a plant's Gazebo world and bridge configuration",
    "vda5050": "check a VDA 5050 configuration, and the vehicles on its broker",
    "plc": "check the PLC bridge's configuration, and show the live values",
    "simulate-plc": "stand in for the PLCs of that configuration, on loopback",
    "demo": "run a planner and a simulated fleet to the end",
    "submit": "send tasks to a running planner",
    "cancel": "cancel tasks that are not yet attached",
    "resolve": "tell a running planner what to do about a blocked task",
    "serve": "serve a live console for the browser, and an HTTP API",
    "monitor": "watch a running planner",
    "tasks": "list a running planner's tasks",
    "update": "change an open task",
    "pause": "have the planner release nothing new",
    "evacuate": "have all carriers end their step and park",
    "resume": "end a pause or an evacuation",
    "equipment": "say that people see to a door or a station, or end that",
    "agv": "take an AGV out of service, put it back, or declare it removed",
    "send": "call a carrier to a station, or give it back",
    "charge": "have a carrier charged until it is full",
    "close": "close a station or a lane",
    "open": "open a station or a lane again",
    "reload": "have the planner read its changed plant file",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    logger, handler = logging.getLogger("ahasp_planner"), LogHandler()
    logger.addHandler(handler)
    try:
        arguments = _parser(words[0] if words else "").parse_args(words)
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        complain(f"error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader has seen enough; keep the flush at exit quiet too
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return INTERRUPTED
    finally:
        logger.removeHandler(handler)
    return status


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ahasp",
        description="Deadlock-free scheduling for fleets of carriers and shuttles.",
        epilog="Exit status: 0 on success, 1 if a check finds a fault or work is left undone, "
        "2 on bad input.",
    )
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary)
        if name == chosen:
            module = import_module(f"ahasp_planner.cli.commands.{name.replace('-', '_')}")
            command.description = module.__doc__
            command.set_defaults(run=module.run)
            module.configure(command)
    return parser
