"""Check the PLC bridge's configuration against the plant, and show the PLCs' live values.

It only reads, and so commands nothing.
"""

import argparse
import asyncio
from collections.abc import Iterator, Sequence

from rich.console import Group, RenderableType
from rich.live import Live

from ahasp_planner.cli import options
from ahasp_planner.cli.inputs import read_fleet_problem
from ahasp_planner.cli.terminal import FAULT, OK, complain, console, plain, show, table
from ahasp_planner.formats.plc import read_plc_config
from ahasp_planner.plc.config import Plc, Signal
from ahasp_planner.plc.link import Lost, Refused, Values, value_of
from ahasp_planner.plc.polling import RETRY, check_installed, connected

Readings = dict[str, Values | str]  # by PLC: its values, or why there are none


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_plc_files(parser)
    how = parser.add_mutually_exclusive_group()
    how.add_argument("--offline", action="store_true", help="check the files, and connect to none")
    how.add_argument("--watch", action="store_true", help="go on showing the values, until Ctrl-C")


def run(arguments: argparse.Namespace) -> int:
    plant = read_fleet_problem(arguments.plant)
    plcs = read_plc_config(arguments.config, plant)
    wired = {name for plc in plcs for name in plc.equipment}
    for name in (name for name in plant.guards.named if name not in wired):
        complain(f"warning: {name} is on no PLC here, so something else must answer for it")
    for plc in (plc for plc in plcs if not plc.from_plc):
        complain(
            f"warning: {plc.name} has no heartbeat from_plc, so a frozen one would be believed"
        )
    readings: Readings = {}
    if not arguments.offline:
        check_installed(plcs)
        asyncio.run(_watch(plcs, readings) if arguments.watch else _read_all(plcs, readings))
    show(_view(plcs, readings))
    is_faulty = (
        isinstance(values, str) or any(isinstance(value, Refused) for value in values.values())
        for values in readings.values()
    )
    return FAULT if any(is_faulty) else OK


async def _read_all(plcs: Sequence[Plc], readings: Readings) -> None:
    await asyncio.gather(*(_read(plc, readings, once=True) for plc in plcs))


async def _watch(plcs: Sequence[Plc], readings: Readings) -> None:
    async def follow(plc: Plc) -> None:
        while True:
            await _read(plc, readings, once=False)
            await asyncio.sleep(RETRY)

    with Live(console=console(), get_renderable=lambda: _view(plcs, readings)):
        await asyncio.gather(*map(follow, plcs))


async def _read(plc: Plc, readings: Readings, once: bool) -> None:
    try:
        async with connected(plc) as link:
            readings[plc.name] = await link.read(plc.addresses)
            while not once:
                await asyncio.sleep(plc.poll)
                readings[plc.name] = await link.read(plc.addresses)
    except Lost as loss:
        readings[plc.name] = str(loss)


def _view(plcs: Sequence[Plc], readings: Readings) -> Group:
    def parts() -> Iterator[RenderableType]:
        for plc in plcs:
            values = readings.get(plc.name, "not read")
            state = values if isinstance(values, str) else "connected"
            yield plain(f"\n{plc.name}, {plc.server}: {state}")
            rows = [(name, role, str(at), _shown(at, values)) for name, role, at in plc.signals()]
            yield table(("name", "role", "signal", "value"), rows)

    return Group(*parts())


def _shown(signal: Signal, values: Values | str) -> str:
    if isinstance(values, str):
        return ""
    if isinstance(refusal := values[signal.address], Refused):
        return f"refused: {refusal}"
    value = value_of(signal, values)
    return ("off", "on")[value] if isinstance(value, bool) else str(value)
