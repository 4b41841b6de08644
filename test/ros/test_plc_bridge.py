"""The example plant over real DDS, with a real Modbus TCP server and a real OPC UA server."""

import subprocess

import pytest

from ahasp_planner.formats.plc import read_plc_config
from ahasp_planner.plc.scanner import Scanner
from ahasp_planner.ros.launching.processes import node_process
from support.plc import CONFIG_FILE, PLANT, PLANT_FILE, Memory, example_config, need_libraries
from support.ros import AHASP, ahasp, msg, topics

need_libraries()

SPEED_UP = 10


class Shop:
    """Each part can be killed and started anew."""

    def __init__(self, rig):
        self.rig, self.config = rig, example_config(rig.folder, "timeout: 10")
        rig.plant.write_text(PLANT_FILE.read_text())
        self.overviews = rig.collect(topics.EQUIPMENT_OVERVIEW)
        self.parts = {
            part: getattr(self, f"_{part}")() for part in ("servers", "bridge", "planner")
        }
        rig.until(lambda: self.overviews and not any(self.troubles()))

    def restart(self, part):
        self.parts[part].kill()
        self.parts[part].wait()
        self.parts[part] = getattr(self, f"_{part}")()

    def type(self, line):
        self.parts["servers"].stdin.write(f"{line}\n".encode())

    def troubles(self):
        return [item.trouble for item in self.overviews[-1].equipment]

    def _servers(self):
        command = [*AHASP, "simulate-plc", self.rig.plant, self.config, f"--speed-up={SPEED_UP}"]
        with self.rig.log.open("a") as log:
            process = subprocess.Popen(command, 0, stdin=subprocess.PIPE, stdout=log, stderr=log)
        self.rig.stack.enter_context(process)
        self.rig.stack.callback(process.kill)
        return process

    def _bridge(self):
        return self.rig.start("plc_bridge", config_file=self.config)

    def _planner(self):
        return self.rig.planner(learn_pace=False)


@pytest.fixture
def shop(rig):
    return Shop(rig)


def test_the_example_ends_through_a_restart_of_each_part(rig, shop):
    requests = {name: rig.collect(topics.equipment_request(name)) for name in PLANT.guards.named}
    states, tasks = rig.collect(topics.EQUIPMENT_STATES), [task.id for task in PLANT.tasks]
    rig.start("simulated_fleet", speed_up=SPEED_UP, equipment=False)
    for task in PLANT.tasks:
        assert rig.submit(task.id, task.source, task.destination).code == msg.ErrorCode.OK

    def granted():
        return {state.granted_id for state in states} - {0}

    for part in ("bridge", "servers", "planner"):  # each time just after a permit was given
        before = granted()
        rig.until(lambda before=before: granted() - before)
        shop.restart(part)
    for task in tasks:
        rig.until(lambda task=task: rig.has("DONE", task))
    rig.until(lambda: not any(its[-1].id for its in requests.values()))
    loads = {it.task_id for it in requests["press_1"] if it.id in granted()}
    assert loads == {task.id for task in PLANT.tasks if task.source == "press"}
    assert {it.id for it in requests["roller_door"]} & granted()
    assert any("no connection" in state.fault for state in states)


def test_fifty_presses_make_fifty_tasks_and_an_alarm_evacuates(rig, shop):
    def made(button):
        return sum(task.startswith(button) for task in rig.remote.tasks())

    shop.type("press fetch_parts 20")
    rig.until(lambda: len(rig.tasks) >= 5)
    shop.restart("bridge")  # in the midst of submitting
    shop.type("press fetch_parts 15")
    rig.until(lambda: len(rig.tasks) >= 25)
    shop.restart("planner")
    shop.type("press fetch_parts 15")
    shop.type("press bring_blanks 2")
    rig.until(lambda: len(rig.tasks) >= 52)

    shop.type("alarm fire on")
    rig.until(lambda: shop.overviews[-1].evacuating)
    assert (made("fetch_parts"), made("bring_blanks")) == (50, 2)
    shop.type("alarm fire off")
    shop.type("fault roller_door on")
    rig.until(lambda: "reports a fault" in shop.troubles()[0])
    rig.until(lambda: rig.says("equipment roller_door", "reports a fault"))
    assert ahasp(rig, "resume")[0] == 0
    rig.until(lambda: not shop.overviews[-1].evacuating)

    assert ahasp(rig, "equipment", "roller_door", "by-hand")[0] == 0
    rig.until(lambda: shop.overviews[-1].equipment[0].status == msg.EquipmentSummary.BY_HAND)
    status, output = ahasp(rig, "evacuate", "--reason", "a drill")
    assert status == 0 and "evacuating" in output


def test_an_alarm_that_was_heard_and_has_ended_leaves_no_warning(rig):
    from ahasp_planner.ros.equipment.orders import Orders

    scanner = Scanner(read_plc_config(CONFIG_FILE, PLANT)[0], Memory())
    orders, zeros = Orders(rig.node), dict.fromkeys(scanner.plc.addresses, 0)
    scanner.scan(zeros, 0.0)
    scanner.heard("fire")
    orders.send(scanner)
    assert orders.troubles == {"fire": "the planner does not answer"}
    scanner.scan(dict.fromkeys(zeros, 1), 0.1)
    orders.send(scanner)
    assert not orders.troubles


def test_a_bad_configuration_ends_the_bridge_with_its_cause(rig):
    config = example_config(rig.folder)
    config.write_text(config.read_text().replace("coil 0", "coil x"))
    parameters = {"plant_file": PLANT_FILE, "config_file": config}
    with node_process("plc_bridge", parameters, rig.log, rig.namespace) as bridge:
        rig.until(lambda: bridge.poll() is not None)
    assert bridge.returncode == 2
    assert "plc.yaml:8: plcs.hall.equipment.roller_door.request: must be coil" in rig.output()
