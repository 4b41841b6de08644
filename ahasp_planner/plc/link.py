"""What the two protocols have in common."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from ahasp_planner.plc.config import Address, Signal


class Lost(Exception):
    """The PLC as a whole cannot be reached."""


class Refused(Exception):
    """The PLC answers, but will not read or write one address."""


Values = Mapping[Address, int | Refused]  # a bit is a bool


class Link(Protocol):
    """One connection. All but `close` may raise `Lost`, after which it is of no more use."""

    async def open(self) -> None: ...

    async def read(self, addresses: Sequence[Address]) -> Values: ...

    async def write(self, address: Address, value: int) -> None:
        """The address has been read before. Raises `Refused`."""

    async def close(self) -> None: ...


def value_of(signal: Signal, values: Values) -> int:
    """Raises `Refused`."""
    value = values[signal.address]
    if isinstance(value, Refused):
        raise Refused(f"{signal.address} cannot be read: {value}")
    return not value if signal.inverted else value
