"""What an integrator says of the broker and of each vehicle. Times are in seconds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from ahasp_planner.model.checks import InputError, check_name, check_number

PROTOCOLS = ("2.0", "2.1", "3.0")
PLACEHOLDERS = ("station", "partner", "task", "duration")
MAX_NODES = 100  # in one message, and ahead of a vehicle
OPTIONAL_FIELDS = ("theta", "allowedDeviationXY", "allowedDeviationTheta", "maxSpeed", "length")
# The text's name for a field, and that of 2.0's schemas or of version 1.1, which vehicles also use.
OTHER_NAMES = {
    "actionType": "actionName",
    "allowedDeviationXY": "allowedDeviationXy",
    "actions": "instantActions",
}
_HOST = r"(?a)([\w-]{1,63}\.){0,20}[\w-]{1,63}\.?|([0-9A-Fa-f]{0,4}:){2,7}[\w.%]{0,40}"


class Support(Enum):
    """A required field is always sent, and a supported one where the plant gives it a value."""

    REQUIRED = "required"
    SUPPORTED = "supported"
    UNSUPPORTED = "unsupported"


@dataclass(frozen=True)
class ActionSpec:
    """A vehicle's name for a step. Text in `parameters` may hold `$station` and the like."""

    type: str
    parameters: Mapping[str, object] = field(default_factory=dict)


DEFAULT_ACTIONS: Mapping[str, ActionSpec | None] = {
    "attach": ActionSpec("attach"),
    "load": ActionSpec("pick"),
    "detach": ActionSpec("detach"),
    "unload": ActionSpec("drop"),
    "charge": ActionSpec("startCharging"),
    "stop_charging": ActionSpec("stopCharging"),
    "wake": ActionSpec("stopHibernation"),
}


@dataclass(frozen=True)
class Vehicle:
    """One AGV of the plant. A step whose action is None takes nothing of this vehicle."""

    name: str
    manufacturer: str
    serial_number: str
    protocol: str = "2.1.0"
    topic_prefix: str = ""
    map_id: str = ""
    positions: bool = True
    tolerance: float = 0.25
    send_tolerance: bool = False
    horizon: int = 20
    coupling: str = "actions"
    resend_after: float = 1.0
    state_timeout: float = 45.0
    actions: Mapping[str, ActionSpec | None] = field(default_factory=lambda: DEFAULT_ACTIONS)
    node_ids: Mapping[str, str] = field(default_factory=dict)
    edge_ids: Mapping[tuple[str, str], str] = field(default_factory=dict)
    field_names: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    optional_fields: Mapping[str, Support] = field(default_factory=dict)
    vary_sequence_id: bool = False
    ask_factsheet: bool = True

    def __post_init__(self) -> None:
        for key in ("manufacturer", "serial_number"):
            _check_topic(getattr(self, key), "/+#", key)
        if self.topic_prefix:
            _check_topic(self.topic_prefix, "+#", "topic_prefix")
        if self.protocol[:3] not in PROTOCOLS or not re.fullmatch(r".{3}\.\d+", self.protocol):
            raise InputError(f"must be 2.0, 2.1 or 3.0, not {self.protocol[:20]!r}", ("protocol",))
        if self.coupling not in ("actions", "loads"):
            raise InputError(f"must be actions or loads, not {self.coupling[:60]!r}", ("coupling",))
        check_number(self.tolerance, "tolerance", low=0.001, high=100)
        check_number(self.horizon, "horizon", high=MAX_NODES)
        check_number(self.resend_after, "resend_after", low=0.01, high=60)
        check_number(self.state_timeout, "state_timeout", low=0.1, high=3600)

    @property
    def is_v3(self) -> bool:
        return self.protocol.startswith("3.")

    @property
    def can_be_woken(self) -> bool:
        return self.actions["wake"] is not None

    def topic(self, name: str) -> str:
        prefix = self.topic_prefix.rstrip("/") or ("vda5050/v3" if self.is_v3 else "uagv/v2")
        return f"{prefix}/{self.manufacturer}/{self.serial_number}/{name}"

    def names_of(self, name: str) -> tuple[str, ...]:
        """What to call one of the `OTHER_NAMES`. Vehicles of 2.0 follow its text or its schemas."""
        is_in_doubt = self.protocol.startswith("2.0") and name != "actions"
        return self.field_names.get(name, (name, OTHER_NAMES[name]) if is_in_doubt else (name,))

    def node_id(self, station: str) -> str:
        return self.node_ids.get(station, station)


@dataclass(frozen=True)
class Tls:
    """With no `ca_file`, the system's authorities vouch for the broker."""

    ca_file: str | None = None
    cert_file: str | None = None
    key_file: str | None = None


@dataclass(frozen=True)
class Broker:
    host: str = "localhost"
    port: int = 1883
    username: str = ""
    password: str = field(default="", repr=False)
    client_id: str = ""
    keepalive: int = 10
    tls: Tls | None = None

    def __post_init__(self) -> None:
        # The host is not quoted: an address that was pasted in may hold a password.
        if not re.fullmatch(_HOST, self.host):
            raise InputError("must be a bare name or address, with no scheme or port", ("host",))
        check_number(self.port, "port", low=1, high=65535)
        check_number(self.keepalive, "keepalive", low=1, high=3600)

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


@dataclass(frozen=True)
class Config:
    broker: Broker
    vehicles: tuple[Vehicle, ...]


def _check_topic(text: str, forbidden: str, key: str) -> None:
    check_name(text, key)
    if found := set(text) & set(forbidden):
        raise InputError(f"{min(found)!r} cannot stand in this part of an MQTT topic", (key,))
