import json
from contextlib import ExitStack
from threading import Event

import pytest

from ahasp_planner import read_problem
from ahasp_planner.cli.main import main
from ahasp_planner.model import Station
from ahasp_planner.resources import EXAMPLE_FLOOR
from ahasp_planner.ros.launching.broker import HOST, free_port, local_broker
from ahasp_planner.ros.robots.vda5050.mqtt import Connection
from ahasp_planner.vda5050.config import Broker, Vehicle
from support.vda5050.wire import Puppet

PLANT = """
site:
  stations: {A: {x: 0, y: 0}, B: {x: 6, y: 0}, C: {x: 6, y: 4}, D: {x: 0, y: 4}}
  lanes: [{from: A, to: B}, {from: B, to: C, speed: 0.5}, {from: A, to: D}]
traffic: {radius: 0.8, parking: [D]}
fleet: {carriers: {c1: D}, shuttles: {s1: B, s2: C}}
"""


@pytest.fixture
def check(tmp_path, capsys):
    def run(config, *flags, plant=PLANT):
        paths = tmp_path / "bridge.yaml", tmp_path / "plant.yaml"
        for path, text in zip(paths, (config, plant), strict=True):
            path.write_text(text)
        status = main(["vda5050", "check", *map(str, paths), *flags])
        return status, "".join(capsys.readouterr())

    return run


class Hall:
    """A broker of its own. Its vehicles have the client ids `0`, `1` and so on."""

    def __init__(self, stack, port):
        self.stack, self.port, self.heard, self.outages, self.size = stack, port, [], [], 0
        self.config = f"broker: {{host: {HOST}, port: {port}, client_id: '0'}}\n"

    def add(self, serial, x, y, features=None, **settings):
        vehicle, is_up = Vehicle(serial, "m", serial, **settings), Event()
        puppet = Puppet(vehicle, Station("", x, y), lambda *sent: mqtt.publish(*sent))
        puppet.factsheet = lambda: puppet.header() | {"protocolFeatures": features}

        def receive(_, payload, __):
            self.heard.append(json.loads(payload))
            puppet.receive(payload)

        def on_change(outage):
            self.outages.append(outage)
            is_up.set()

        topics = {vehicle.topic(topic): 0 for topic in ("order", "instantActions")}
        broker = Broker(HOST, self.port, client_id=str(self.size))
        mqtt, self.size = Connection(broker, topics, receive, on_change), self.size + 1
        mqtt.open()
        self.stack.callback(mqtt.close)
        assert is_up.wait(60)
        online = json.dumps(puppet.header() | {"connectionState": "ONLINE"})
        mqtt.publish(vehicle.topic("connection"), online.encode(), retain=True)


@pytest.fixture
def hall(tmp_path):
    pytest.importorskip("paho.mqtt")
    with ExitStack() as stack:
        stack.enter_context(local_broker(port := free_port(), tmp_path, tmp_path / "log"))
        yield Hall(stack, port)


def offers(*types, **more):
    return [{"actionType": kind, "actionScopes": ["NODE"], **more} for kind in types]


def test_the_example_fits_the_example_floor(check):
    config = EXAMPLE_FLOOR.with_name("vda5050.yaml").read_text()
    status, output = check(config, "--offline", plant=EXAMPLE_FLOOR.read_text())
    count = len(read_problem(EXAMPLE_FLOOR).kinds)
    assert status == 0 and f"{count} of the plant's {count} AGVs" in output
    assert "no fault" in output


def test_offline_it_holds_the_files_against_each_other(check):
    config = """
        defaults: {manufacturer: m, actions: {attach: none}, edge_ids: {A: {C: e1}}}
        agvs: {c1: {optional_fields: {maxSpeed: unsupported}}, s1: }
    """
    status, output = check(config, "--offline", plant=PLANT.replace("0.8", "0.2"))
    assert status == 1 and "2 faults, 4 notes" in output
    for words in (
        "s2: in the plant only",
        "c1: not in traffic.drive_through",
        "c1: must be below traffic.radius",
        "c1: the lanes' speed limits are not sent",
        "c1: neither it nor its shuttle does attach",
        "A to C: the plant has no such lane",
    ):
        assert words in output
    status, output = check("agvs: {c9: }", "--offline")
    assert status == 2 and "bridge.yaml" in output and "unknown AGV 'c9'" in output


def test_it_says_what_each_vehicle_is_like_and_only_asks(check, hall):
    needs = {"actionParameters": [{"key": "height", "isOptional": False}]}
    hall.add("c1", 0.1, 4, {"agvActions": offers("attach", "detach")})
    hall.add("s1", 6, 1, {"agvActions": offers("attach", "pick", **needs)}, protocol="2.0.0")
    hall.add("[red]", 0, 0, topic_prefix="a/b/c")
    config = "defaults: {manufacturer: m}\nagvs: {c1: , s1: {map_id: attic}}"
    status, output = check(hall.config + config, "--json", "--wait", "60")
    found = json.loads(output)
    c1, s1 = (
        {f["subject"]: (f["level"], f["text"]) for f in found["agvs"][name]}
        for name in ("c1", "s1")
    )
    assert c1 == {
        "state": ("ok", "AUTOMATIC, idle"),
        "version": ("ok", "2.1.0"),
        "map": ("ok", "'floor'"),
        "position": ("ok", "(0.10, 4.00), 0.10 m from D"),
        "attach": ("ok", "attach"),
        "detach": ("ok", "detach"),
    }
    assert status == 1 and {level for level, _ in s1.values()} == {"fault"}
    assert s1["version"][1] == "2.0.0, but protocol is 2.1.0"
    assert s1["map"][1] == "'floor', but map_id is 'attic'"
    assert "1.00 m from B, which is beyond its tolerance" in s1["position"][1]
    assert s1["load"][1] == "pick needs a value for height"
    assert s1["unload"][1] == "drop is not in its factsheet, which has attach, pick"
    assert [f["text"] for f in found["broker"][1:]] == ["a/b/c/m/[red]"]
    asked = {action["actionType"] for message in hall.heard for action in message["actions"]}
    assert asked == {"stateRequest", "factsheetRequest"}
    assert not any(hall.outages)  # so a bridge with the file's client id would have stayed too


def test_a_vehicle_under_another_prefix_is_pointed_out(check, hall):
    hall.add("c1", 0, 4, topic_prefix="uagv/v1")
    status, output = check(hall.config + "agvs: {c1: {manufacturer: m}}", "--wait", "4")
    assert status == 1 and "has not sent its state (on uagv/v2/m/c1/state)" in output
    assert "uagv/v1/m/c1 may be it" in output and not hall.heard


def test_a_broker_that_is_not_there_is_a_fault(check):
    pytest.importorskip("paho.mqtt")
    config = f"broker: {{host: {HOST}, port: {free_port()}}}\nagvs: {{c1: {{manufacturer: m}}}}"
    status, output = check(config, "--wait", "0.3")
    assert status == 1 and f"{HOST}:" in output and "1 fault" in output
