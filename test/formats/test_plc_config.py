import pytest

from ahasp_planner import InputError
from ahasp_planner.formats.plc import read_plc_config
from ahasp_planner.plc.config import Handshake
from support.plc import CONFIG_FILE, PLANT, read_config


def test_the_example_wires_all_of_the_example_plant():
    hall, line = read_plc_config(CONFIG_FILE, PLANT)
    assert {*hall.equipment, *line.equipment} == PLANT.guards.named.keys()
    assert line.equipment["press_1"].handshake is Handshake.NUMBER
    assert str(hall.alarms["fire"]) == "not discrete 2"
    assert hall.buttons["fetch_parts"].task.due == 300


@pytest.mark.parametrize("text", ["holding 7.1", "Holding Register 7.1", "holding_register:7.1"])
def test_a_register_may_be_spelt_as_manuals_do(tmp_path, text):
    (plc, _) = read_config(tmp_path, CONFIG_FILE.read_text().replace("coil 0", f'"{text}"'))
    assert str(plc.equipment["roller_door"].request) == "holding 7.1"


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("roller_door", "roler_door", "unknown equipment 'roler_door'; did you mean 'roller_door'"),
        ("coil 0", "40001", "request: must be coil, discrete, holding or input"),
        ("coil 0", "discrete 5", "request: is written by the bridge"),
        ("coil 0", "coil 70000", "from 0 to 65535"),
        ("coil 0", "coil 1.2", "only a register has bits"),
        ("discrete 0", "coil 0", "coil 0 is used on line 8 too"),
        ("coil 0", "holding 0.3", "to_plc: holding 0.3 is used on line 8 too"),
        (
            "coil 0, grant: discrete 0",
            "holding 4.0, grant: holding 4.1",
            "request: holding 4.1 on line 8 is in the same register",
        ),
        ("request: coil 0, ", "", "request: is missing"),
        ("counter: input 1", "counter: coil 9", "must be a whole number"),
        (
            "counter: input 1",
            "edge: coil 9\n        counter: input 1",
            "either `counter` or `edge`",
        ),
        ("source: press", "source: pres", "task.source: unknown station 'pres'"),
        ("due: 300", "due: -3", "task.due: must be a finite number"),
        ("fire:", "fetch_parts:", "this name is taken by line 10"),
        ("127.0.0.1, port", "'127.0.0.1:502', port", "name or address alone"),
        ("unit: 1", "unit: 256", "modbus.unit"),
        ("handshake: number", "handshake: numbers", "did you mean 'number'"),
        ("ns=2;s=Press1.Ready", "Press1.Ready", "grant: must be a node id"),
        ("opc.tcp://", "http://", "must be like opc.tcp://host:4840"),
        ("opc.tcp://", "opc.tcp://me:sesame@", "must not hold a user"),
        ("      url:", "      password: sesame\n      url:", "use password_file"),
        ("      url:", "      username: me\n      url:", "password_file: is missing"),
        ("      url:", "      key_file: k\n      url:", "certificate_file: is missing"),
        ("    opcua:", "    poll: 0\n    opcua:", "poll: must be a finite number from 0.005"),
        ("version: 1", "version: 2", "only version 1"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(tmp_path, old, new, error):
    with pytest.raises(InputError) as raised:
        read_config(tmp_path, CONFIG_FILE.read_text().replace(old, new))
    assert error in str(raised.value) and "sesame" not in str(raised.value)
    assert raised.value.file.endswith("plc.yaml") and raised.value.line


@pytest.mark.parametrize("handshake", ["bits", "number", "level"])
def test_two_pieces_share_a_grant_only_if_it_cannot_answer_for_the_wrong_one(tmp_path, handshake):
    text = f"""plcs:
      p:
        modbus: {{host: localhost}}
        equipment:
          roller_door: {{handshake: {handshake}, request: holding 0, grant: input 0}}
          press_1: {{handshake: {handshake}, request: holding 1, grant: input 0}}
    """
    if handshake == "level":
        assert len(read_config(tmp_path, text)[0].equipment) == 2
    else:
        with pytest.raises(InputError, match=r"press_1\.grant: is the grant of roller_door too"):
            read_config(tmp_path, text)
