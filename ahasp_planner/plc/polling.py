"""Read a PLC again and again, and connect anew whenever it is lost."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import AbstractContextManager, asynccontextmanager
from importlib.util import find_spec

from ahasp_planner.model import InputError
from ahasp_planner.plc.config import Modbus, Plc
from ahasp_planner.plc.link import Link, Lost, Refused
from ahasp_planner.plc.scanner import Scanner, Writes

RETRY = 0.5  # seconds between two attempts to connect
GRACE = 1.0  # seconds for a connection to close once it is cancelled


def check_installed(plcs: Iterable[Plc]) -> None:
    for plc in plcs:
        library = "pymodbus" if isinstance(plc.server, Modbus) else "asyncua"
        if not find_spec(library):
            raise InputError(f"PLC {plc.name} needs {library}: install this package's extra `plc`")


@asynccontextmanager
async def connected(plc: Plc) -> AsyncIterator[Link]:
    """Raises `Lost`."""
    link: Link
    if isinstance(plc.server, Modbus):
        from ahasp_planner.plc.modbus import ModbusLink

        link = ModbusLink(plc.server, plc.timeout)
    else:
        from ahasp_planner.plc.opcua import OpcUaLink

        link = OpcUaLink(plc.server, plc.timeout)
    try:
        await link.open()
        yield link
    finally:
        await link.close()


async def poll(scanner: Scanner, changing: Callable[[], AbstractContextManager[object]]) -> None:
    """Runs until it is cancelled. The scanner is changed only within `changing`."""
    polling = asyncio.create_task(_poll(scanner, changing))
    try:
        await asyncio.shield(polling)
    finally:
        while polling.cancel():  # both libraries can swallow a cancellation
            await asyncio.wait([polling], timeout=GRACE)


async def _poll(scanner: Scanner, changing: Callable[[], AbstractContextManager[object]]) -> None:
    plc, addresses = scanner.plc, scanner.plc.addresses

    async def write(link: Link, writes: Writes) -> None:
        for address, value in writes.values:
            try:
                await link.write(address, value)
            except Refused as refusal:
                with changing():
                    reason = f"{address} cannot be written: {refusal}"
                    scanner.refuse(writes.subject, reason, time.monotonic())
                return

    def lose(loss: Lost) -> None:
        with changing():
            scanner.lose(f"{plc.server}: {loss}")

    while True:
        try:
            async with connected(plc) as link:
                try:
                    while True:
                        began = time.monotonic()
                        values = await link.read(addresses)
                        with changing():
                            due = scanner.scan(values, began)
                        for writes in due:
                            await write(link, writes)
                        await asyncio.sleep(plc.poll)
                except Lost as loss:  # said before closing, which may take as long again
                    lose(loss)
        except Lost as loss:
            lose(loss)
        await asyncio.sleep(RETRY)
