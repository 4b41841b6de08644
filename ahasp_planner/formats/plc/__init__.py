"""The PLC bridge's configuration: the PLCs, and what their signals mean."""

import re
from collections.abc import Mapping
from importlib.util import find_spec
from urllib.parse import urlsplit

from ahasp_planner.formats.document import check_version, read_document
from ahasp_planner.formats.files import FilePath
from ahasp_planner.formats.limits import MAX_EQUIPMENT
from ahasp_planner.formats.node import Node, fold
from ahasp_planner.formats.passwords import PASSWORD_KEYS, read_password
from ahasp_planner.formats.plc.signals import Signals
from ahasp_planner.formats.tasks.notation import NUMBERS, plain_number
from ahasp_planner.model import Problem, Task
from ahasp_planner.model.checks import check_name, unknown
from ahasp_planner.plc.certificates import check_certificates
from ahasp_planner.plc.config import (
    POLICIES,
    Address,
    Button,
    Certificates,
    Handshake,
    Modbus,
    OpcUa,
    Plc,
    Wiring,
)

LONGEST_NAME = 100  # leaves room for a number in the id of a button's task
_SECTIONS = "equipment", "buttons", "alarms"
_HOST = re.compile(
    r"[\w-]{1,63}(\.[\w-]{1,63}){0,20}\.?|[0-9a-fA-F]*(:[0-9a-fA-F.]*){2,7}", re.ASCII
)


def read_plc_config(path: FilePath, plant: Problem) -> tuple[Plc, ...]:
    """Raises `InputError` with the file, line and place."""
    document = read_document(path)
    check_version(document)
    document.check_keys("version", required=["plcs"])
    nodes = document["plcs"].named(MAX_EQUIPMENT)
    if not nodes:
        raise document["plcs"].error("names no PLC")
    _check_names(nodes)
    return tuple(_plc(name, node, plant) for name, node in nodes.items())


def _check_names(plcs: Mapping[str, Node]) -> None:
    taken = {"heartbeat": "a PLC's heartbeat"}
    for plc, node in plcs.items():
        _check_name(plc, node)
        for section in _SECTIONS:
            for name, entry in node[section].named(MAX_EQUIPMENT).items():
                _check_name(name, entry)
                if name in taken:
                    raise entry.error(f"this name is taken by {taken[name]}")
                taken[name] = f"line {entry.line}"


def _check_name(name: str, node: Node) -> None:
    with node.blame():
        check_name(name)
    if len(name) > LONGEST_NAME:
        raise node.error(f"has a name of more than {LONGEST_NAME} characters")


def _plc(name: str, node: Node, plant: Problem) -> Plc:
    node.check_keys("modbus", "opcua", "poll", "timeout", "heartbeat", *_SECTIONS)
    if node.has("modbus") == node.has("opcua"):
        raise node.error("must have either `modbus` or `opcua`")
    server = _modbus(node["modbus"]) if node.has("modbus") else _opcua(node["opcua"])
    signals, beats = Signals(isinstance(server, Modbus)), node["heartbeat"]
    equipment = {
        key: _wiring(key, entry, signals, plant) for key, entry in node["equipment"].named().items()
    }
    _check_grants(equipment, node["equipment"])
    buttons = {key: _button(key, it, signals, plant) for key, it in node["buttons"].named().items()}
    alarms = {key: signals.input(entry) for key, entry in node["alarms"].named().items()}
    if not (equipment or buttons or alarms):
        raise node.error("has no equipment, buttons or alarms")
    beats.check_keys("from_plc", "to_plc")
    from_plc = signals.input(beats["from_plc"]) if beats["from_plc"] else None
    to_plc = signals.output(beats["to_plc"]) if beats["to_plc"] else None
    with node.blame():
        times = node.numbers("poll", "timeout")
        return Plc(name, server, equipment, buttons, alarms, from_plc, to_plc, **times)


def _modbus(node: Node) -> Modbus:
    node.check_keys("port", "unit", required=["host"])
    host = node["host"].text()
    if not _HOST.fullmatch(host):
        raise node["host"].error(f"must be a host's name or address alone, not {host[:60]!r}")
    with node.blame():
        return Modbus(host, **{key: node[key].integer() for key in ("port", "unit") if node[key]})


def _opcua(node: Node) -> OpcUa:
    if node.has("password"):
        raise node["password"].error("does not belong here: use password_file or password_env")
    keys = Certificates._fields
    node.check_keys("username", *PASSWORD_KEYS, *keys, "policy", required=["url"])
    username, password = node["username"].text() if node["username"] else "", read_password(node)
    if bool(username) != bool(password):
        missing = node["password_file" if username else "username"]
        raise missing.error("is missing: a user needs both a name and a password")
    certificates = None
    if any(node[key] for key in (*keys, "policy")):
        for key in (key for key in keys if not node[key]):
            raise node[key].error(f"is missing: a secure connection needs {', '.join(keys)}")
        certificates = Certificates(*(node[key].path() for key in keys))
        if find_spec("cryptography"):  # which comes with asyncua
            with node.blame():
                check_certificates(certificates)
    policy = _choice(node["policy"], "policy", POLICIES)
    return OpcUa(_url(node["url"]), username, password, certificates, policy)


def _url(node: Node) -> str:
    """No error quotes it, for it may hold a password."""
    if "@" in node.text():
        raise node.error("must not hold a user: use username and password_file")
    try:
        parts = urlsplit(node.text())
        if parts.scheme == "opc.tcp" and parts.hostname and parts.port != 0:
            return (parts if parts.port else parts._replace(netloc=f"{parts.netloc}:4840")).geturl()
    except ValueError:
        pass
    raise node.error("must be like opc.tcp://host:4840")


def _choice(node: Node, what: str, words: tuple[str, ...]) -> str:
    """The first is the default."""
    chosen = (word for word in words if not node or fold(word) == fold(node.text()))
    if word := next(chosen, None):
        return word
    raise node.error(f"{unknown(what, node.text(), words)} (one of {', '.join(words)})")


def _wiring(name: str, node: Node, signals: Signals, plant: Problem) -> Wiring:
    if name not in plant.guards.named:
        raise node.error(f"{unknown('equipment', name, plant.guards.named)} (in the plant file)")
    node.check_keys("handshake", "request", "purpose", "fault", required=["grant"])
    kinds = tuple(kind.value for kind in Handshake)
    handshake = Handshake(_choice(node["handshake"], "handshake", kinds))
    if not node["request"] and handshake is not Handshake.LEVEL:
        raise node["request"].error("is missing: only `handshake: level` can do without")
    is_number = handshake is Handshake.NUMBER
    return Wiring(
        handshake,
        signals.input(node["grant"], is_number),
        signals.output(node["request"], is_number) if node["request"] else None,
        signals.output(node["purpose"], is_number=True) if node["purpose"] else None,
        signals.input(node["fault"]) if node["fault"] else None,
    )


def _check_grants(equipment: Mapping[str, Wiring], node: Node) -> None:
    """Only a plain sensor can serve several."""
    first: dict[Address, str] = {}
    for name, wiring in equipment.items():
        other = first.setdefault(wiring.grant.address, name)
        if other != name and {wiring.handshake, equipment[other].handshake} != {Handshake.LEVEL}:
            cause = f"is the grant of {other} too, so that one's answer would pass for the other's"
            raise node[name]["grant"].error(cause)


def _button(name: str, node: Node, signals: Signals, plant: Problem) -> Button:
    node.check_keys("counter", "edge", required=["task"])
    if node.has("counter") == node.has("edge"):
        raise node.error("must have either `counter` or `edge`")
    is_counter, job = node.has("counter"), node["task"]
    signal = signals.input(node["counter" if is_counter else "edge"], is_counter)
    job.check_keys(*NUMBERS, required=["source", "destination"])
    source, destination = (plant.site.name_of(job[key].text()) for key in ("source", "destination"))
    numbers = {key: plain_number(job[key]) for key in NUMBERS if job[key]}
    with job.blame():
        task = Task(name, source, destination, **numbers)
        for key, station in task.stations.items():
            plant.site.check_usable(station, next(iter(plant.fleet.carriers.values())), key)
    return Button(signal, is_counter, task)
