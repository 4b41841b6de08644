"""The node, on real DDS and a real broker."""

import json
import os
import queue
import resource
import shutil
import sqlite3
import subprocess
import sys

import pytest

from support.ros import topics

pytest.importorskip("paho.mqtt")

from ahasp_planner import InputError, read_problem
from ahasp_planner.ros.bulletin import DIAGNOSTICS
from ahasp_planner.ros.launching import broker
from ahasp_planner.ros.launching.processes import child_process
from ahasp_planner.ros.launching.vda5050 import virtual_config
from ahasp_planner.ros.robots.vda5050.mqtt import Connection
from ahasp_planner.ros.robots.vda5050.node import CORRECTIONS
from ahasp_planner.ros.robots.vda5050.store import Store
from ahasp_planner.vda5050.body import Memory
from ahasp_planner.vda5050.config import Broker
from support.ros import PATIENCE, PLANT, msg
from support.vda5050.library import require


def latest(rig):
    states = {}
    topics.AGV_STATES.subscribe(rig.node, lambda state: states.update({state.agv: state}))
    return states


def test_bad_messages_of_one_agv_are_reported_while_the_others_work(rig):
    rig.plant.write_text(PLANT.replace("{s1: B}", "{s1: B, s2: D}"))
    states, port = latest(rig), broker.free_port()
    rig.stack.enter_context(broker.local_broker(port, rig.folder, rig.log))
    config = virtual_config(read_problem(rig.plant), port)
    (rig.folder / "all.json").write_text(json.dumps(config))
    del config["agvs"]["s2"]
    (rig.folder / "sound.json").write_text(json.dumps(config))
    rig.start("vda5050_bridge", config_file=rig.folder / "all.json")
    rig.start("vda5050_fleet", config_file=rig.folder / "sound.json", speed_up=20)
    rig.planner(use_sim_time=True, overdue_grace=3600)
    outages, levels = [], rig.collect(topics.battery("c1"))
    s2 = Connection(Broker(broker.HOST, port), {"unused": 0}, print, outages.append)
    s2.open()
    rig.stack.callback(s2.close)
    rig.until(lambda: outages == [""] and states.keys() == {"c1", "s1"})
    heard = rig.collect(topics.AGV_STATES)

    for number, (payload, words) in enumerate(
        [(b'{"nodeStates": 1', "it is not JSON"), (b" " * 20_000_000, "it has 20,000,000 bytes")]
    ):
        rig.submit(f"T{number}")
        s2.publish("vda5050/v3/virtual/s2/state", payload)
        rig.until(lambda words=words: f"its state message was refused: {words}" in rig.output())
    rig.until(lambda: rig.has("DONE", "T0", "T1"))
    assert {state.agv for state in heard} == {"c1", "s1"}
    assert not any(state.error for state in heard) and levels[-1].percentage == 1


def test_a_correction_outlasts_the_bridge_and_a_lost_broker_or_disk_is_reported(rig):
    states, port, config = latest(rig), broker.free_port(), rig.folder / "bridge.json"
    server = rig.stack.enter_context(broker.local_broker(port, rig.folder, rig.log))
    config.write_text(json.dumps(virtual_config(read_problem(rig.plant), port)))
    bridge = rig.start("vda5050_bridge", config_file=config)
    rig.start("vda5050_fleet", config_file=config)
    name = "vda5050_bridge/corrections"
    corrections = CORRECTIONS._replace(name=name).publisher(rig.node)
    rig.until(lambda: "c1" in states)

    def corrected():
        corrections.publish(msg.AgvState(agv="c1", attached_to="nobody"))
        corrections.publish(msg.AgvState(agv="c1", attached_to="s1"))
        return rig.remote.wait(lambda: states["c1"].attached_to == "s1", 0.5)

    assert any(corrected() for _ in range(200))
    boot = states["c1"].boot_id
    bridge.kill()
    bridge.wait()
    bridge = rig.start("vda5050_bridge", config_file=config)
    rig.until(lambda: states["c1"].boot_id != boot)
    assert states["c1"].attached_to == "s1"
    server.kill()
    rig.until(lambda: "there is no broker" in states["c1"].error)

    arrays = rig.collect(DIAGNOSTICS)
    resource.prlimit(bridge.pid, resource.RLIMIT_FSIZE, (0, 0))

    def is_halted():
        return any("cannot be written" in status.message for a in arrays for status in a.status)

    rig.until(lambda: corrections.publish(msg.AgvState(agv="c1")) or is_halted())
    assert states["c1"].attached_to == "s1"


def test_tls_and_a_password_which_no_log_shows(rig, monkeypatch):
    tools = [broker.find_mosquitto(), shutil.which("mosquitto_passwd"), shutil.which("openssl")]
    require(all(tools), "mosquitto and openssl")
    folder, port = rig.folder, broker.free_port()
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    request += f" -addext subjectAltName=IP:{broker.HOST} -keyout key.pem -out cert.pem"
    for command in (request, "mosquitto_passwd -c -b users planner sesame"):
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    lines = [f"listener {port} {broker.HOST}", f"password_file {folder}/users"]
    lines += [f"certfile {folder}/cert.pem", f"keyfile {folder}/key.pem"]
    lines += [f"cafile {folder}/cert.pem", "require_certificate true"]
    (folder / "tls.conf").write_text("\n".join(lines + ["user root"] * (os.geteuid() == 0)) + "\n")
    command = [tools[0], "-c", str(folder / "tls.conf")]
    broker.wait_for_port(port, rig.stack.enter_context(child_process(command, rig.log)), rig.log)

    own = {"cert_file": "cert.pem", "key_file": "key.pem"}
    for number, (tls, password, words) in enumerate(
        [
            (own, "sesame", "certificate verify failed"),
            (own | {"ca_file": "cert.pem"}, "not sesame", "it refuses the connection"),
            (own | {"ca_file": "cert.pem"}, "sesame", f"{port}: connected"),
        ]
    ):
        config = virtual_config(read_problem(rig.plant), port)
        config["broker"] |= {"tls": tls, "username": "planner", "password_env": "MQTT_PASSWORD"}
        (folder / "tls.json").write_text(json.dumps(config))
        monkeypatch.setenv("MQTT_PASSWORD", password)
        rig.start(
            "vda5050_bridge", config_file=folder / "tls.json", memory_file=folder / f"m{number}"
        )
        rig.until(lambda words=words: words in rig.output())
    assert "sesame" not in rig.output()


def test_the_memory_is_one_bridges_and_no_other_file_is_taken_for_it(tmp_path):
    store = Store(tmp_path / "memory.db")
    store.save("c1", Memory(attached=True))
    with pytest.raises(InputError, match="another bridge has it open"):
        Store(tmp_path / "memory.db")
    store.close()
    assert Store(tmp_path / "memory.db").memories == {"c1": Memory(attached=True)}
    sqlite3.connect(tmp_path / "journal.db").execute("CREATE TABLE tasks (id)")
    with pytest.raises(InputError, match="another kind of file"):
        Store(tmp_path / "journal.db")


def test_amqtt_stands_in_for_mosquitto(tmp_path, monkeypatch):
    pytest.importorskip("amqtt")
    monkeypatch.setattr(broker, "find_mosquitto", lambda: None)
    port = broker.free_port()
    with broker.local_broker(port, tmp_path, tmp_path / "log") as process:
        assert process.args[0] == sys.executable
        heard = queue.Queue()
        client = Connection(Broker(broker.HOST, port), {"t": 0}, lambda *m: heard.put(m), heard.put)
        client.open()
        assert heard.get(timeout=PATIENCE) == ""
        client.publish("t", b"hello")
        assert heard.get(timeout=PATIENCE) == ("t", b"hello", False)
        client.close()


def test_the_demo(tmp_path):
    plant = tmp_path / "plant.yaml"
    plant.write_text(PLANT + "tasks: [{id: T1, source: C, destination: D}]\n")
    command = [sys.executable, "-m", "ahasp_planner", "demo", plant, "--vda5050", "--json"]
    command += ["--output", tmp_path / "report.html"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
    document = json.loads(done.stdout)
    assert (document["transport"], document["distance"]) == ("vda5050", pytest.approx(16))
