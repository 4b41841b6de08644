"""What is said to a vehicle, in its version. It must obey or reject each field, so they are few."""

import json
import math
from collections.abc import Mapping, Sequence
from datetime import datetime, timezone
from itertools import pairwise
from string import Template
from typing import Any, NamedTuple

from ahasp_planner.execution.effects import Command
from ahasp_planner.vda5050.config import ActionSpec, Support, Vehicle
from ahasp_planner.vda5050.factsheet import Limits

Json = dict[str, Any]
YAW_TOLERANCE = 0.1  # radians, for a vehicle that must be given one


class Node(NamedTuple):
    id: str
    station: str  # empty between stations
    x: float
    y: float
    heading: float  # in which the vehicle gets there
    yaw: float | None = None  # in which it must stand there
    speed: float | None = None  # the limit on the edge that leads there
    actions: tuple[Json, ...] = ()


class Style(NamedTuple):
    """It is the same for all of an order, as an update must repeat a node unchanged."""

    vehicle: Vehicle
    map_id: str
    support: Mapping[str, Support]

    def requires(self, name: str) -> bool:
        return self.support[name] is Support.REQUIRED

    def takes(self, name: str) -> bool:
        return self.support[name] is not Support.UNSUPPORTED


def encode(vehicle: Vehicle, header_id: int, time: float, body: Json) -> bytes:
    stamp = datetime.fromtimestamp(time, timezone.utc).strftime("%Y-%m-%dT%H:%M:%S.%f")
    header = {
        "headerId": header_id,
        "timestamp": f"{stamp[:-3]}Z",
        "version": vehicle.protocol,
        "manufacturer": vehicle.manufacturer,
        "serialNumber": vehicle.serial_number,
    }
    return json.dumps(header | body, separators=(",", ":")).encode()


def action(spec: ActionSpec, id: str, command: Command | None = None) -> Json:
    written: Json = {"actionType": spec.type, "actionId": id, "blockingType": "HARD"}
    if spec.parameters:
        written["actionParameters"] = [
            {"key": key, "value": _fill(value, command) if command else value}
            for key, value in spec.parameters.items()
        ]
    return written


def instant_actions(vehicle: Vehicle, written: Json) -> Json:
    rest = written | {"blockingType": "NONE"}
    names = dict.fromkeys(vehicle.names_of("actionType"), rest.pop("actionType"))
    return {name: [names | rest] for name in vehicle.names_of("actions")}


def graph(style: Style, limits: Limits, nodes: Sequence[Node], first: int, base: int) -> Json:
    """The first node is number `first` of its order, and `base` of them are released."""
    return {
        "nodes": [
            _node(style, node, 2 * (first + index)) | {"released": index < base}
            for index, node in enumerate(nodes)
        ],
        "edges": [
            _edge(style, limits, start, end, 2 * (first + index) - 1) | {"released": index < base}
            for index, (start, end) in enumerate(pairwise(nodes), 1)
        ],
    }


def _node(style: Style, node: Node, sequence_id: int) -> Json:
    vehicle = style.vehicle
    written: Json = {"nodeId": node.id, "sequenceId": sequence_id, "actions": list(node.actions)}
    if not vehicle.positions:
        return written
    position = written["nodePosition"] = {"x": node.x, "y": node.y, "mapId": style.map_id}
    if style.requires("theta") or (style.takes("theta") and node.yaw is not None):
        position["theta"] = math.remainder(node.heading if node.yaw is None else node.yaw, math.tau)
    if style.requires("allowedDeviationTheta"):  # 3.14, as some schemas round pi down
        position["allowedDeviationTheta"] = 3.14 if node.yaw is None else YAW_TOLERANCE
    if style.requires("allowedDeviationXY"):
        radius = vehicle.tolerance
        deviation = {"a": radius, "b": radius, "theta": 0.0} if vehicle.is_v3 else radius
        position |= dict.fromkeys(vehicle.names_of("allowedDeviationXY"), deviation)
    return written


def _edge(style: Style, limits: Limits, start: Node, end: Node, sequence_id: int) -> Json:
    vehicle, made_up = style.vehicle, f"{start.id}-{end.id}"
    id = vehicle.edge_ids.get((start.station, end.station))
    id = id or (made_up if limits.allows(made_up) else str(sequence_id))
    ends = {} if vehicle.is_v3 else {"startNodeId": start.id, "endNodeId": end.id}
    written: Json = {"edgeId": id, "sequenceId": sequence_id, **ends, "actions": []}
    if end.speed and style.takes("maxSpeed"):
        written["maximumSpeed" if vehicle.is_v3 else "maxSpeed"] = end.speed
    if style.requires("length"):
        written["length"] = math.hypot(end.x - start.x, end.y - start.y)
    return written


def _fill(value: object, command: Command) -> object:
    if value == "$duration":
        return command.planned_duration
    if isinstance(value, list):
        return [_fill(item, command) for item in value]
    if isinstance(value, dict):
        return {key: _fill(item, command) for key, item in value.items()}
    if isinstance(value, str):
        return Template(value).safe_substitute(
            station=command.station,
            partner=command.partner,
            task=command.task_id,
            duration=command.planned_duration,
        )
    return value
