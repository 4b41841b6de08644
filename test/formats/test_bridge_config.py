import pytest

from ahasp_planner import InputError, read_problem
from ahasp_planner.formats.vda5050 import read_bridge_config
from ahasp_planner.resources import EXAMPLE_FLOOR
from ahasp_planner.vda5050.config import ActionSpec, Support, Tls

PLANT = read_problem(EXAMPLE_FLOOR)
AGV = "agvs: {carrier_1: {manufacturer: m}}\n"


def read(folder, text):
    (folder / "bridge.yaml").write_text(text)
    return read_bridge_config(folder / "bridge.yaml", PLANT)


def test_the_example_covers_the_example_floor():
    config = read_bridge_config(EXAMPLE_FLOOR.with_name("vda5050.yaml"), PLANT)
    vehicles = {vehicle.name: vehicle for vehicle in config.vehicles}
    assert vehicles.keys() == PLANT.kinds.keys() and str(config.broker) == "localhost:1883"
    assert vehicles["carrier_4"].topic("state") == "vda5050/v3/other/0004/state"
    assert vehicles["shuttle_1"].topic("order") == "uagv/v2/example/shuttle_1/order"
    assert vehicles["shuttle_1"].actions["attach"] is None
    assert vehicles["carrier_1"].actions["attach"].parameters == {"partner": "$partner"}


def test_an_agv_overrides_single_actions_and_values_keep_their_kind(tmp_path):
    text = """
        defaults: {manufacturer: m, actions: {attach: hook, load: lift}}
        agvs:
          shuttle_1:
            actions:
              load: {parameters: {a: 0.5, b: 007, c: True, d: '"12"', e: [1, x], f: NaN}}
    """
    actions = read(tmp_path, text).vehicles[0].actions
    values = {"a": 0.5, "b": "007", "c": True, "d": "12", "e": [1, "x"], "f": "NaN"}
    assert (actions["attach"], actions["load"]) == (ActionSpec("hook"), ActionSpec("pick", values))


def test_names_and_optional_fields_are_chosen_one_by_one(tmp_path):
    text = """
        defaults:
          manufacturer: m
          field_names: {actionType: actionName, allowedDeviationXY: Both}
          optional_fields: {Theta: REQUIRED, maxSpeed: required}
        agvs: {carrier_1: {optional_fields: {maxSpeed: unsupported}}}
    """
    vehicle = read(tmp_path, text).vehicles[0]
    assert vehicle.optional_fields == {"theta": Support.REQUIRED, "maxSpeed": Support.UNSUPPORTED}
    assert vehicle.names_of("actionType") == ("actionName",)
    assert vehicle.names_of("allowedDeviationXY") == ("allowedDeviationXY", "allowedDeviationXy")


@pytest.mark.parametrize("source", ["password_file: secret.txt", "password_env: SECRET"])
def test_the_password_comes_from_a_file_or_the_environment(tmp_path, monkeypatch, source):
    (tmp_path / "secret.txt").write_bytes(b"\xef\xbb\xbfopen sesame\r\n")
    monkeypatch.setenv("SECRET", "open sesame")
    config = read(tmp_path, f"{AGV}broker: {{username: u, tls: true, {source}}}")
    broker = config.broker
    assert (broker.password, broker.port, broker.tls) == ("open sesame", 8883, Tls())
    assert "sesame" not in repr(config)


@pytest.mark.parametrize(
    "slip",
    [
        "password: sesame",
        "password_env: sesame",
        "password_file: sesame",
        "host: u:sesame@localhost",
    ],
)
def test_a_password_in_the_wrong_place_is_not_quoted(tmp_path, slip):
    with pytest.raises(InputError) as caught:
        read(tmp_path, f"{AGV}broker:\n  username: u\n  {slip}")
    assert caught.value.line == 4 and "sesame" not in caught.value.cause


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("agvs: {carrier_9: }", "unknown AGV 'carrier_9'"),
        ("agvs: {carrier_1: }", "agvs.carrier_1.manufacturer: is missing"),
        ("agvs: {}", "names no AGV"),
        (AGV + "version: 2", "only version 1"),
        (AGV + "defaults: {protocol: 1.1}", "defaults.protocol: must be 2.0, 2.1 or 3.0"),
        (AGV + "defaults: {serial_number: a/b}", "'/' cannot stand"),
        (AGV + "defaults: {tolerence: 1}", "tolerance"),
        (AGV + "defaults: {tolerance: 1}", "must be below traffic.radius"),
        (AGV + "defaults: {positions: false}", "traffic.block: lane"),
        (AGV + "defaults: {node_ids: {P9: 1}}", "unknown station 'P9'"),
        (AGV + "defaults: {node_ids: {P1: P2}}", "is the node id of P2 too"),
        (AGV + "defaults: {actions: {attach: }}", "actions.attach: is missing"),
        (AGV + "defaults: {actions: {load: {parameters: {a: $staton}}}}", "station"),
        (AGV + "defaults: {field_names: {actionType: x}}", "actionType, actionName or both"),
        (AGV + "defaults: {optional_fields: {theta: true}}", "required, supported or unsupported"),
        (AGV + "defaults: {optional_fields: {maxSped: required}}", "maxSpeed"),
        (AGV + "broker: {port: 70000}", "broker.port"),
        (AGV + "broker: {tls: {ca_file: none.pem}}", "there is no file"),
        ("agvs: {shuttle_1: {manufacturer: m, coupling: loads}}", "is for carriers"),
        (
            "defaults: {manufacturer: m, serial_number: 1}\nagvs: {carrier_1: , carrier_2: }",
            "same manufacturer and serial number as carrier_1",
        ),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(tmp_path, text, words):
    with pytest.raises(InputError) as caught:
        read(tmp_path, text)
    assert words in str(caught.value) and caught.value.line
    assert caught.value.file.endswith("bridge.yaml")
