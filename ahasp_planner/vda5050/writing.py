"""What is said to a vehicle, in its version. It must obey or reject each field, so they are few."""

import json
import math
from collections.abc import Sequence
from datetime import datetime, timezone
from itertools import pairwise
from string import Template
from typing import Any, NamedTuple

from ahasp_planner.execution.effects import Command
from ahasp_planner.vda5050.config import ActionSpec, Vehicle
from ahasp_planner.vda5050.reading import Limits

Json = dict[str, Any]


class Node(NamedTuple):
    id: str
    station: str  # empty between stations
    x: float
    y: float
    theta: float | None = None
    actions: tuple[Json, ...] = ()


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
    written = written | {"blockingType": "NONE"}
    if vehicle.protocol.startswith("2.0"):  # whose schema and text differ, and vehicles with them
        written["actionName"] = written["actionType"]
    return {"actions": [written]}


def graph(
    vehicle: Vehicle, limits: Limits, map_id: str, nodes: Sequence[Node], first: int, base: int
) -> Json:
    """The first node is number `first` of its order, and `base` of them are released."""
    return {
        "nodes": [
            _node(vehicle, map_id, node, 2 * (first + index)) | {"released": index < base}
            for index, node in enumerate(nodes)
        ],
        "edges": [
            _edge(vehicle, limits, start, end, 2 * (first + index) - 1) | {"released": index < base}
            for index, (start, end) in enumerate(pairwise(nodes), 1)
        ],
    }


def _node(vehicle: Vehicle, map_id: str, node: Node, sequence_id: int) -> Json:
    written: Json = {"nodeId": node.id, "sequenceId": sequence_id, "actions": list(node.actions)}
    if vehicle.positions:
        position = written["nodePosition"] = {"x": node.x, "y": node.y, "mapId": map_id}
        if node.theta is not None:
            position["theta"] = math.remainder(node.theta, math.tau)
        if vehicle.send_tolerance:
            radius = vehicle.tolerance
            ellipse = {"a": radius, "b": radius, "theta": 0.0}
            position["allowedDeviationXY"] = ellipse if vehicle.is_v3 else radius
            if vehicle.protocol.startswith("2.0"):
                position["allowedDeviationXy"] = radius  # as its schema spells it
    return written


def _edge(vehicle: Vehicle, limits: Limits, start: Node, end: Node, sequence_id: int) -> Json:
    made_up = f"{start.id}-{end.id}"
    id = vehicle.edge_ids.get((start.station, end.station))
    id = id or (made_up if limits.allows(made_up) else str(sequence_id))
    ends = {} if vehicle.is_v3 else {"startNodeId": start.id, "endNodeId": end.id}
    return {"edgeId": id, "sequenceId": sequence_id, **ends, "actions": []}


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
