"""Stand in for the PLCs of a bridge's configuration, with real servers on loopback.

Type one order on a line: press BUTTON [TIMES], alarm NAME on|off, fault EQUIPMENT on|off, or
freeze PLC on|off. Ctrl-C ends it.
"""

import argparse
import asyncio
import sys
import threading
from collections.abc import Sequence
from contextlib import AsyncExitStack

from ahasp_planner.cli import options
from ahasp_planner.cli.inputs import read_fleet_problem
from ahasp_planner.cli.terminal import OK, complain, show
from ahasp_planner.formats.plc import read_plc_config
from ahasp_planner.model import InputError
from ahasp_planner.model.checks import in_file
from ahasp_planner.plc.polling import check_installed
from ahasp_planner.simulation.plc.program import Program
from ahasp_planner.simulation.plc.servers import serving


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_plc_files(parser)
    parser.add_argument(
        "--speed-up",
        type=options.ranged(float, 0.01, 10_000),
        default=1.0,
        metavar="X",
        help="how much sooner than the plant says a permit comes (default: 1)",
    )


def run(arguments: argparse.Namespace) -> int:
    plant = read_fleet_problem(arguments.plant)
    plcs = read_plc_config(arguments.config, plant)
    check_installed(plcs)
    with in_file(arguments.config):
        asyncio.run(_serve([Program(plc, plant, arguments.speed_up) for plc in plcs]))
    return OK


async def _serve(programs: Sequence[Program]) -> None:
    loop = asyncio.get_running_loop()

    def listen() -> None:  # unbuffered, as a buffer's lock would be held when Python ends
        with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as lines:
            for line in lines:
                loop.call_soon_threadsafe(_obey, programs, line.decode(errors="replace").strip())

    async with AsyncExitStack() as stack:
        for program in programs:
            await stack.enter_async_context(serving(program))
            show(f"{program.plc.name}: listening as {program.plc.server}")
        threading.Thread(target=listen, daemon=True).start()
        await asyncio.Event().wait()


def _obey(programs: Sequence[Program], line: str) -> None:
    try:
        if line and not any(program.obey(line) for program in programs):
            complain(f"no PLC has {line.split()[1]!r} for that")
    except InputError as error:
        complain(str(error))
