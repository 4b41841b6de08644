"""Which signal of which PLC means what."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from ahasp_planner.model import Task
from ahasp_planner.model.checks import check_number

POLICIES = ("Basic256Sha256", "Aes128Sha256RsaOaep", "Aes256Sha256RsaPss")


class Table(Enum):
    COIL = "coil"
    DISCRETE = "discrete"
    HOLDING = "holding"
    INPUT = "input"

    @property
    def has_bits(self) -> bool:
        return self in (Table.COIL, Table.DISCRETE)


class Register(NamedTuple):
    """A Modbus coil, input or register, or one `bit` of a register. Numbers count from 0."""

    table: Table
    number: int
    bit: int | None = None

    @property
    def is_bit(self) -> bool:
        return self.table.has_bits or self.bit is not None

    def __str__(self) -> str:
        return f"{self.table.value} {self.number}" + ("" if self.bit is None else f".{self.bit}")


Address = Register | str  # text is an OPC UA node id


class Signal(NamedTuple):
    """An `inverted` one is on while its value is 0, like a contact that is normally closed."""

    address: Address
    inverted: bool = False

    def __str__(self) -> str:
        return f"{'not ' * self.inverted}{self.address}"


class Handshake(Enum):
    BITS = "bits"  # raise the request, see the grant rise, drop the request, see the grant fall
    NUMBER = "number"  # likewise, but the request is a number, and the grant repeats it
    LEVEL = "level"  # the grant is a plain sensor, which may stay on between requests


@dataclass(frozen=True)
class Wiring:
    """One door's or station's signals. The bridge writes `request` and `purpose`."""

    handshake: Handshake
    grant: Signal
    request: Signal | None = None
    purpose: Signal | None = None
    fault: Signal | None = None

    @property
    def signals(self) -> dict[str, Signal]:
        roles = "request", "purpose", "grant", "fault"
        return {role: signal for role in roles if (signal := getattr(self, role))}


@dataclass(frozen=True)
class Button:
    """Each press submits the `task`, under a new id and with its times counted from then."""

    signal: Signal
    is_counter: bool  # or else a press is a rising edge
    task: Task


@dataclass(frozen=True)
class Modbus:
    host: str
    port: int = 502
    unit: int = 1

    def __post_init__(self) -> None:
        check_number(self.port, "port", low=1, high=65535)
        check_number(self.unit, "unit", high=255)

    def __str__(self) -> str:
        return f"Modbus {self.host}:{self.port}"


class Certificates(NamedTuple):
    """Files: the bridge's certificate and key, and the one server certificate that it trusts."""

    certificate_file: str
    key_file: str
    server_certificate_file: str


@dataclass(frozen=True)
class OpcUa:
    """With `certificates`, all is signed and encrypted under `policy`."""

    url: str
    username: str = ""
    password: str = field(default="", repr=False)
    certificates: Certificates | None = None
    policy: str = POLICIES[0]

    def __str__(self) -> str:
        return self.url


@dataclass(frozen=True)
class Plc:
    """It is read every `poll` seconds, and given up after `timeout` with no answer or heartbeat."""

    name: str
    server: Modbus | OpcUa
    equipment: Mapping[str, Wiring] = field(default_factory=dict)
    buttons: Mapping[str, Button] = field(default_factory=dict)
    alarms: Mapping[str, Signal] = field(default_factory=dict)
    from_plc: Signal | None = None  # the heartbeats
    to_plc: Signal | None = None
    poll: float = 0.1
    timeout: float = 3.0

    def __post_init__(self) -> None:
        check_number(self.poll, "poll", low=0.005, high=10)
        check_number(self.timeout, "timeout", low=2 * self.poll, high=600)

    def signals(self) -> Iterator[tuple[str, str, Signal]]:
        """Each with whose it is, and its role there."""
        for role, beat in ("from_plc", self.from_plc), ("to_plc", self.to_plc):
            if beat:
                yield "heartbeat", role, beat
        for name, wiring in self.equipment.items():
            yield from ((name, role, signal) for role, signal in wiring.signals.items())
        for name, button in self.buttons.items():
            yield name, "counter" if button.is_counter else "edge", button.signal
        yield from ((name, "alarm", signal) for name, signal in self.alarms.items())

    @property
    def addresses(self) -> list[Address]:
        return list(dict.fromkeys(signal.address for *_, signal in self.signals()))
