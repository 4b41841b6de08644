"""What a vehicle says. Any version's name for a field will do, and unknown fields are ignored."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

MAX_BYTES = 512 * 1024
MAX_TEXT = 200
_MAX_NUMBER = 1e12
_KINDS = {
    str: "text",
    bool: "true or false",
    float: "a number",
    list: "a list",
    dict: "an object",
}


class Unreadable(Exception):
    """The message cannot be trusted in any part."""


class Pose(NamedTuple):
    x: float
    y: float
    theta: float
    map_id: str
    localized: bool


class ActionState(NamedTuple):
    type: str
    status: str
    result: str

    @property
    def is_over(self) -> bool:
        return self.status in ("FINISHED", "FAILED")


class Error(NamedTuple):
    type: str
    level: str
    description: str
    references: frozenset[tuple[str, str]]  # their keys are `plain`

    def __str__(self) -> str:
        return f"{self.type} ({self.description})" if self.description else self.type


def with_errors(cause: str, errors: Iterable[Error]) -> str:
    """The cause, and the vehicle's last few errors."""
    own = list(dict.fromkeys(map(str, errors)))[-3:]
    return f"{cause}, and reports {'; '.join(own) or 'no error'}"


class State(NamedTuple):
    version: str
    order_id: str
    order_update_id: int
    last_node_id: str
    last_node_sequence_id: int
    since_last_node: float  # metres
    nodes: dict[int, bool]  # those still ahead by sequence id, and whether each is released
    actions: dict[str, ActionState]  # by id, instant ones too
    instant_actions: int  # how many of them 3.0 lists apart
    driving: bool
    paused: bool
    mode: str
    emergency_stop: bool
    field_violation: bool
    pose: Pose | None
    loaded: bool | None  # None where the vehicle cannot tell
    battery: float | None  # from 0 to 1
    charging: bool
    errors: tuple[Error, ...]


class Connection(NamedTuple):
    state: str  # in the spelling of 2.x
    header_id: float | None = None

    def follows(self, before: "Connection") -> bool:
        """Whether it repeats that word and counts on from it, as a heartbeat does."""
        if self.header_id is None or before.header_id is None:
            return False
        return self.state == before.state and self.header_id > before.header_id


class Fields:
    """A JSON object whose fields are checked as they are read. A null counts as absent."""

    def __init__(self, value: object, place: str = "") -> None:
        if not isinstance(value, dict):
            raise Unreadable(f"{place.rstrip('.') or 'it'} must be an object")
        self._fields, self._place = value, place

    def get(self, kind: type, *names: str) -> Any:
        for name in names:
            value = self._fields.get(name)
            if value is None:
                continue
            if kind is str and type(value) in (str, int):  # some vehicles give ids as numbers
                return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "?", str(value)[:MAX_TEXT])
            if kind is float and type(value) in (int, float) and abs(value) <= _MAX_NUMBER:
                return float(value)
            if kind is not float and type(value) is kind:
                return value
            raise Unreadable(f"{self._place}{name} must be {_KINDS[kind]}")
        return None

    def need(self, kind: type, *names: str) -> Any:
        value = self.get(kind, *names)
        if value is None:
            raise Unreadable(f"{self._place}{names[0]} is missing")
        return value

    def text(self, *names: str) -> str:
        return self.get(str, *names) or ""

    def label(self, name: str) -> str:
        """Text that is only shown, and so may be of any kind."""
        value = self._fields.get(name)
        return Fields({name: str(value)}).text(name) if isinstance(value, str | float) else ""

    def number(self, *names: str) -> float:
        return self.get(float, *names) or 0.0

    def child(self, *names: str) -> "Fields":
        return Fields(self.get(dict, *names) or {}, f"{self._place}{names[0]}.")

    def children(self, *names: str) -> list["Fields"]:
        place = f"{self._place}{names[0]}[]."
        return [Fields(item, place) for item in self.get(list, *names) or ()]


def read_state(payload: bytes) -> State:
    state = parse(payload)
    state.need(list, "nodeStates")
    safety, power = state.child("safetyState"), state.child("batteryState", "powerSupply")
    loads, percent = state.get(list, "loads"), power.get(float, "batteryCharge", "stateOfCharge")
    instant = state.children("instantActionStates")
    return State(
        version=state.label("version"),
        order_id=state.text("orderId"),
        order_update_id=int(state.number("orderUpdateId")),
        last_node_id=state.text("lastNodeId"),
        last_node_sequence_id=int(state.number("lastNodeSequenceId")),
        since_last_node=state.number("distanceSinceLastNode"),
        nodes={
            int(node.need(float, "sequenceId")): node.need(bool, "released")
            for node in state.children("nodeStates")
        },
        actions={
            action.need(str, "actionId"): ActionState(
                action.text("actionType"),
                action.need(str, "actionStatus").upper(),
                action.text("resultDescription", "actionResult"),
            )
            for action in (*state.children("actionStates"), *instant)
        },
        instant_actions=len(instant),
        driving=state.need(bool, "driving"),
        paused=bool(state.get(bool, "paused")),
        mode=state.need(str, "operatingMode").upper(),
        emergency_stop=safety.need(str, "eStop", "activeEmergencyStop").upper() != "NONE",
        field_violation=bool(safety.get(bool, "fieldViolation")),
        pose=_pose(state),
        loaded=None if loads is None else bool(loads),
        battery=None if percent is None or percent < 0 else min(1.0, percent / 100),
        charging=bool(power.get(bool, "charging")),
        errors=tuple(map(_error, state.children("errors"))),
    )


def read_connection(payload: bytes) -> Connection:
    """A last will is old by nature, so the header is no guide to whether it holds."""
    message = parse(payload)
    connection = Connection(message.need(str, "connectionState").upper().replace("_", ""))
    with suppress(Unreadable):
        return connection._replace(header_id=message.get(float, "headerId"))
    return connection


def parse(payload: bytes) -> Fields:
    if len(payload) > MAX_BYTES:
        raise Unreadable(f"it has {len(payload):,} bytes, more than the limit of {MAX_BYTES:,}")
    try:
        return Fields(json.loads(payload.decode("utf-8-sig", "replace")))
    except RecursionError:
        raise Unreadable("it is nested too deeply") from None
    except ValueError as error:
        raise Unreadable(f"it is not JSON: {error}") from None


def plain(name: str) -> str:
    """Without case or underscores, so that versions and makers read alike."""
    return name.replace("_", "").lower()


def _pose(state: Fields) -> Pose | None:
    names = "agvPosition", "mobileRobotPosition"
    if not state.get(dict, *names):
        return None
    pose = state.child(*names)
    if pose.get(bool, "positionInitialized", "localized") is False:
        return Pose(0.0, 0.0, 0.0, "", localized=False)
    x, y = pose.need(float, "x"), pose.need(float, "y")
    return Pose(x, y, pose.number("theta"), pose.text("mapId"), localized=True)


def _error(error: Fields) -> Error:
    references = frozenset(
        (plain(reference.text("referenceKey")), reference.text("referenceValue"))
        for reference in error.children("errorReferences")
    )
    level = error.text("errorLevel").upper()
    return Error(error.text("errorType"), level, error.text("errorDescription"), references)
