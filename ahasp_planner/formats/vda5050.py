"""The VDA 5050 bridge's configuration: the broker, and how to speak to each AGV."""

import json
import math
import os
from collections.abc import Callable, Collection, Mapping
from string import Template
from typing import Any

from ahasp_planner.formats.document import check_version, read_document
from ahasp_planner.formats.files import FilePath
from ahasp_planner.formats.node import Node
from ahasp_planner.formats.passwords import PASSWORD_KEYS, read_password
from ahasp_planner.model import InputError, Problem
from ahasp_planner.model.checks import check_name, unknown
from ahasp_planner.vda5050.config import (
    DEFAULT_ACTIONS,
    OPTIONAL_FIELDS,
    OTHER_NAMES,
    PLACEHOLDERS,
    ActionSpec,
    Broker,
    Config,
    Support,
    Tls,
    Vehicle,
)

TLS_PORT = 8883

_SETTINGS: dict[str, Callable[[Node], object]] = {
    "manufacturer": Node.text,
    "serial_number": Node.text,
    "protocol": lambda node: node.text() + ".0" * (node.text().count(".") == 1),
    "topic_prefix": Node.text,
    "map_id": Node.text,
    "positions": Node.flag,
    "tolerance": Node.number,
    "send_tolerance": Node.flag,
    "horizon": Node.integer,
    "coupling": Node.text,
    "resend_after": Node.number,
    "state_timeout": Node.number,
    "vary_sequence_id": Node.flag,
    "ask_factsheet": Node.flag,
}
_TABLES = "actions", "node_ids", "edge_ids", "field_names", "optional_fields"
_BROKER: dict[str, Callable[[Node], object]] = {
    "host": Node.text,
    "port": Node.integer,
    "username": Node.text,
    "client_id": Node.text,
    "keepalive": Node.integer,
}


def read_bridge_config(path: FilePath, plant: Problem) -> Config:
    document = read_document(path)
    check_version(document)
    document.check_keys("version", "broker", "defaults", "carriers", "shuttles", required=["agvs"])
    for key in ("defaults", "carriers", "shuttles"):
        document[key].check_keys(*_SETTINGS, *_TABLES)
    vehicles: dict[str, Vehicle] = {}
    for name, node in document["agvs"].named().items():
        if name not in plant.kinds:
            raise node.error(f"{unknown('AGV', name, plant.kinds)} (in the plant file)")
        layers = [document["defaults"], document[f"{plant.kinds[name]}s"], node]
        vehicle = _vehicle(name, layers, plant)
        if (other := vehicles.setdefault(vehicle.topic(""), vehicle)) is not vehicle:
            raise node.error(f"has the same manufacturer and serial number as {other.name}")
    if not vehicles:
        raise document["agvs"].error("names no AGV")
    return Config(_broker(document["broker"]), tuple(vehicles.values()))


def _broker(node: Node) -> Broker:
    if node.has("password"):
        raise node["password"].error("does not belong here: use password_file or password_env")
    node.check_keys(*_BROKER, *PASSWORD_KEYS, "tls")
    values: dict[str, Any] = {key: read(node[key]) for key, read in _BROKER.items() if node[key]}
    if tls := _tls(node):
        values = {"port": TLS_PORT, "tls": tls} | values
    password = read_password(node)
    if password and not values.get("username"):
        raise node["username"].error("is missing, and a password needs one")
    with node.blame():
        return Broker(**values, password=password)


def _tls(broker: Node) -> Tls | None:
    node = broker["tls"]
    if not broker.has("tls") or (isinstance(node.value, str) and not node.flag()):
        return None
    if not isinstance(node.value, dict | list):
        return Tls()
    keys = "ca_file", "cert_file", "key_file"
    node.check_keys(*keys)
    for key in keys:
        if node[key] and not os.path.isfile(node[key].path()):
            raise node[key].error(f"there is no file {node[key].path()!r}")
    if node["key_file"] and not node["cert_file"]:
        raise node["cert_file"].error("is missing, and key_file needs one")
    return Tls(**{key: node[key].path() for key in keys if node[key]})


def _vehicle(name: str, layers: list[Node], plant: Problem) -> Vehicle:
    """Each layer overrides those before it, and of their tables single entries."""
    own = layers[-1]
    own.check_keys(*_SETTINGS, *_TABLES)
    nodes = {key: layer[key] for layer in layers for key in _SETTINGS if layer[key]}
    if "manufacturer" not in nodes:
        raise own["manufacturer"].error("is missing")
    values: dict[str, Any] = {key: _SETTINGS[key](node) for key, node in nodes.items()}
    values.setdefault("serial_number", name)
    takes_objects = not values.get("protocol", "").startswith("2.0")
    actions = dict(DEFAULT_ACTIONS)
    for step, node in _entries(layers, "actions", DEFAULT_ACTIONS):
        actions[step] = _action(node, step, takes_objects)
    values |= {"node_ids": _node_ids(layers, plant), "edge_ids": _edge_ids(layers, plant)}
    values |= {"field_names": _field_names(layers), "optional_fields": _optional_fields(layers)}
    try:
        vehicle = Vehicle(name, **values, actions=actions)
    except InputError as error:
        raise nodes[str(error.place[0])].error(error.cause) from None
    _check_against_plant(vehicle, nodes, plant)
    return vehicle


def _check_against_plant(vehicle: Vehicle, nodes: Mapping[str, Node], plant: Problem) -> None:
    traffic = plant.traffic
    if plant.kinds[vehicle.name] == "shuttle":
        if vehicle.coupling == "loads":
            raise nodes["coupling"].error("is for carriers: a shuttle's loads are its load")
    elif traffic and not vehicle.positions and traffic.block != "lane":
        cause = "a carrier that takes no positions needs `traffic.block: lane` in the plant file"
        raise nodes["positions"].error(cause)
    elif traffic and "tolerance" in nodes and vehicle.tolerance >= traffic.radius:
        cause = f"must be below traffic.radius ({traffic.radius:g} m), which has to include it"
        raise nodes["tolerance"].error(cause)


def _action(node: Node, step: str, takes_objects: bool) -> ActionSpec | None:
    if isinstance(node.value, str) and node.text().lower() == "none":
        return None
    if not isinstance(node.value, dict):
        return ActionSpec(_name(node))
    node.check_keys("type", "parameters")
    default = DEFAULT_ACTIONS[step]
    assert default
    parameters = {}
    for key, entry in node["parameters"].named().items():
        if isinstance(entry.value, dict) and not takes_objects:
            raise entry.error("cannot be a mapping in version 2.0")
        parameters[key] = _value(entry)
    return ActionSpec(_name(node["type"]) if node["type"] else default.type, parameters)


def _value(node: Node) -> object:
    """What reads as JSON is sent as that, and anything else as text."""
    if isinstance(node.value, list):
        return [_value(element) for element in node.elements()]
    if isinstance(node.value, dict):
        return {key: _value(entry) for key, entry in node.named().items()}
    text = node.text()
    for found in Template.pattern.finditer(text):
        if (name := found["named"] or found["braced"]) and name not in PLACEHOLDERS:
            raise node.error(unknown("placeholder", name, PLACEHOLDERS))
    try:
        value = json.loads(text.lower() if text in ("True", "TRUE", "False", "FALSE") else text)
    except (ValueError, RecursionError):
        return text
    is_finite = isinstance(value, float) and math.isfinite(value)
    return value if is_finite or isinstance(value, str | int) else text


def _field_names(layers: list[Node]) -> dict[str, tuple[str, ...]]:
    names: dict[str, tuple[str, ...]] = {}
    for name, node in _entries(layers, "field_names", OTHER_NAMES):
        both = name, OTHER_NAMES[name]
        choice = _one_of(node, *both, "both")
        names[name] = both if choice == "both" else (choice,)
    return names


def _optional_fields(layers: list[Node]) -> dict[str, Support]:
    words = [support.value for support in Support]
    entries = _entries(layers, "optional_fields", OPTIONAL_FIELDS)
    return {name: Support(_one_of(node, *words)) for name, node in entries}


def _entries(layers: list[Node], table: str, keys: Collection[str]) -> list[tuple[str, Node]]:
    for layer in layers:
        layer[table].check_keys(*keys)
    return [(key, layer[table][key]) for layer in layers for key in keys if layer[table].has(key)]


def _one_of(node: Node, *words: str) -> str:
    """Case counts only where it tells two of the words apart."""
    text = node.text()
    found = [text] if text in words else [word for word in words if word.lower() == text.lower()]
    if len(found) != 1:
        raise node.error(f"must be {', '.join(words[:-1])} or {words[-1]}, not {text[:60]!r}")
    return found[0]


def _node_ids(layers: list[Node], plant: Problem) -> dict[str, str]:
    nodes = {key: node for layer in layers for key, node in _by_station(layer["node_ids"], plant)}
    taken = {station: station for station in plant.site.stations if station not in nodes}
    for station, node in nodes.items():
        if (other := taken.setdefault(_name(node), station)) != station:
            raise node.error(f"{node.text()!r} is the node id of {other} too")
    return {station: node.text() for station, node in nodes.items()}


def _edge_ids(layers: list[Node], plant: Problem) -> dict[tuple[str, str], str]:
    return {
        (start, end): _name(node)
        for layer in layers
        for start, ends in _by_station(layer["edge_ids"], plant)
        for end, node in _by_station(ends, plant)
    }


def _by_station(node: Node, plant: Problem) -> list[tuple[str, Node]]:
    entries = list(node.named().items())
    for station, entry in entries:
        with entry.blame():
            plant.site.check_known(station)
    return entries


def _name(node: Node) -> str:
    with node.blame():
        check_name(node.text())
    return node.text()
