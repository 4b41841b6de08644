"""A program behind a real server, which has just the addresses that the configuration names."""

import asyncio
import ipaddress
import logging
import time
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from typing import Any, cast
from urllib.parse import urlsplit

from ahasp_planner.model import InputError
from ahasp_planner.plc.config import Address, Handshake, Modbus, OpcUa, Plc, Register, Table
from ahasp_planner.simulation.plc.program import Program

_FUNCTIONS = {Table.COIL: 1, Table.DISCRETE: 2, Table.HOLDING: 3, Table.INPUT: 4}


@asynccontextmanager
async def serving(program: Program) -> AsyncIterator[None]:
    """Raises `InputError` unless the address is on loopback, and free."""
    plc = program.plc
    server = _ModbusServer(plc.server) if isinstance(plc.server, Modbus) else _UaServer(plc.server)
    check_loopback(server.host)
    await server.build(plc)

    async def cycle() -> None:
        values = {address: await server.get(address) for address in plc.addresses}
        for signal, value in program.cycle(values, time.monotonic()).items():
            if (raw := not value if signal.inverted else value) != values[signal.address]:
                await server.set(signal.address, raw)

    async def run() -> None:
        while True:
            await asyncio.sleep(plc.poll / 2)
            await cycle()

    await cycle()  # or an alarm that is normally closed would ring
    try:
        await server.start()
    except (OSError, RuntimeError):
        raise InputError(f"PLC {plc.name}: cannot listen as {plc.server}: is it taken?") from None
    running = asyncio.create_task(run())
    try:
        yield
    finally:
        running.cancel()
        await server.stop()


def check_loopback(host: str) -> None:
    try:
        is_loopback = ipaddress.ip_address(host).is_loopback
    except ValueError:
        is_loopback = host == "localhost"
    if not is_loopback:
        raise InputError(f"a simulated PLC listens on loopback only, and not on {host}")


class _ModbusServer:
    def __init__(self, config: Modbus) -> None:
        self._config, self.host = config, config.host

    async def build(self, plc: Plc) -> None:
        from pymodbus.server import ModbusTcpServer
        from pymodbus.simulator import DataType, SimData, SimDevice

        logging.getLogger("pymodbus").setLevel(logging.CRITICAL)
        registers = cast(Iterable[Register], plc.addresses)
        blocks = []
        for table in Table:
            numbers = sorted({r.number for r in registers if r.table is table}) or [0]
            if table.has_bits:
                blocks.append(
                    [SimData(0, values=[False] * (numbers[-1] + 1), datatype=DataType.BITS)]
                )
            else:
                blocks.append([SimData(number, datatype=DataType.REGISTERS) for number in numbers])
        device = SimDevice(self._config.unit, tuple(blocks))
        self._server = ModbusTcpServer(device, address=(self.host, self._config.port))

    async def start(self) -> None:
        await self._server.serve_forever(background=True)

    async def stop(self) -> None:
        await self._server.shutdown()

    async def get(self, address: Address) -> int:
        table, number, bit = cast(Register, address)
        values = await self._server.async_getValues(self._config.unit, _FUNCTIONS[table], number)
        return values[0] if bit is None else bool(values[0] >> bit & 1)

    async def set(self, address: Address, value: int) -> None:
        table, number, bit = cast(Register, address)
        if bit is not None:
            value = await self.get(Register(table, number)) & ~(1 << bit) | bool(value) << bit
        values = [bool(value) if table.has_bits else int(value)]
        await self._server.async_setValues(self._config.unit, _FUNCTIONS[table], number, values)


class _UaServer:
    def __init__(self, config: OpcUa) -> None:
        if config.certificates or config.username:
            raise InputError(f"{config}: a simulated PLC has no users and no certificates")
        self._url, self.host = config.url, urlsplit(config.url).hostname or ""
        self._nodes: dict[Address, Any] = {}
        self._types: dict[Address, Any] = {}

    async def build(self, plc: Plc) -> None:
        from asyncua import Server, ua

        from ahasp_planner.plc.opcua import node_id

        self._server = server = Server()
        await server.init()
        server.set_endpoint(self._url)
        server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
        numbered = {name for name, it in plc.equipment.items() if it.handshake is Handshake.NUMBER}
        for subject, role, (address, _) in plc.signals():
            if address in self._nodes:
                continue
            text = cast(str, address)
            if text.startswith("nsu="):
                await server.register_namespace(text[4:].partition(";")[0])
            is_number = role in ("purpose", "counter", "from_plc", "to_plc") or (
                subject in numbered and role != "fault"
            )
            self._types[address] = kind = ua.VariantType["Int32" if is_number else "Boolean"]
            self._nodes[address] = await server.nodes.objects.add_variable(
                node_id(text, await server.get_namespace_array()),
                ua.QualifiedName(f"{subject} {role}", 1),
                ua.Variant(0 if is_number else False, kind),
            )
            await self._nodes[address].set_writable(role in ("request", "purpose", "to_plc"))

    async def start(self) -> None:
        await self._server.start()

    async def stop(self) -> None:
        await self._server.stop()

    async def get(self, address: Address) -> int:
        return cast(int, await self._nodes[address].read_value())

    async def set(self, address: Address, value: int) -> None:
        kind = self._types[address]
        await self._nodes[address].write_value(
            bool(value) if kind.name == "Boolean" else int(value), kind
        )
