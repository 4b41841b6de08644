"""Modbus TCP, through pymodbus."""

import logging
from collections.abc import Awaitable, Callable, Iterable, Iterator, Sequence
from typing import Any, cast

from pymodbus.client import AsyncModbusTcpClient
from pymodbus.exceptions import ModbusException

from ahasp_planner.plc.config import Address, Modbus, Register, Table
from ahasp_planner.plc.link import Lost, Refused, Values

LONGEST_READ = 120  # the protocol allows 125 registers
_EXCEPTIONS = {
    1: "illegal function",
    2: "illegal data address",
    3: "illegal data value",
    4: "server device failure",
    6: "server device busy",
    10: "gateway path unavailable",
    11: "the device behind the gateway does not answer",
}

logging.getLogger("pymodbus").setLevel(logging.CRITICAL)  # it would log each new attempt


class ModbusLink:
    def __init__(self, server: Modbus, timeout: float) -> None:
        self._unit, self._timeout = server.unit, timeout
        self._client = AsyncModbusTcpClient(
            server.host, port=server.port, timeout=timeout, retries=0, reconnect_delay=0
        )

    async def open(self) -> None:
        if not await self._client.connect():
            raise Lost("no connection")

    async def read(self, addresses: Sequence[Address]) -> Values:
        registers = cast(Sequence[Register], addresses)
        found = {
            table: await self._read_all(table, {r.number for r in registers if r.table is table})
            for table in Table
        }
        values: dict[Address, int | Refused] = {}
        for register in registers:
            word, bit = found[register.table][register.number], register.bit
            if bit is not None and not isinstance(word, Refused):
                word = bool(word >> bit & 1)
            values[register] = word
        return values

    async def write(self, address: Address, value: int) -> None:
        table, number, bit = cast(Register, address)
        if table is Table.COIL:
            await self._ask(self._client.write_coil, number, bool(value))
            return
        if bit is not None:
            (word,) = await self._read(table, range(number, number + 1))
            value = word & ~(1 << bit) | bool(value) << bit
        await self._ask(self._client.write_register, number, int(value))

    async def close(self) -> None:
        self._client.close()

    async def _read_all(self, table: Table, numbers: Iterable[int]) -> dict[int, int | Refused]:
        """Neighbours are read together, and if that is refused, each alone to find the culprit."""
        found: dict[int, int | Refused] = {}
        runs = list(_runs(numbers))
        while runs:
            run = runs.pop()
            try:
                found.update(zip(run, await self._read(table, run), strict=True))
            except Refused as refusal:
                found[run[0]] = refusal
                if len(run) > 1:
                    runs += [range(number, number + 1) for number in run]
        return found

    async def _read(self, table: Table, run: range) -> list[int]:
        function = {
            Table.COIL: self._client.read_coils,
            Table.DISCRETE: self._client.read_discrete_inputs,
            Table.HOLDING: self._client.read_holding_registers,
            Table.INPUT: self._client.read_input_registers,
        }[table]
        answer = await self._ask(function, run[0], count=len(run))
        values: list[int] = answer.bits if table.has_bits else answer.registers
        if len(values) < len(run):
            raise Refused("the answer is too short")
        return values[: len(run)]

    async def _ask(self, function: Callable[..., Awaitable[Any]], *args: int, **more: int) -> Any:
        if not self._client.connected:
            raise Lost("the connection was closed")
        try:
            answer = await function(*args, device_id=self._unit, **more)
        except (ModbusException, OSError):
            raise Lost(f"no answer from unit {self._unit} within {self._timeout:g} s") from None
        if answer.isError():
            code = answer.exception_code
            raise Refused(f"Modbus exception {code}, {_EXCEPTIONS.get(code, 'unknown')}")
        return answer


def _runs(numbers: Iterable[int]) -> Iterator[range]:
    run = range(0)
    for number in sorted(numbers):
        if run and (number != run.stop or len(run) == LONGEST_READ):
            yield run
            run = range(0)
        run = range(run.start if run else number, number + 1)
    if run:
        yield run
