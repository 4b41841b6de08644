"""Time from a vehicle's arrival to its next order: through the bridge, and a bare MQTT echo.

Every vehicle sends its state five times a second, and arrives once a second. On the bridge's far
side a stand-in for the planner answers each arrival at once, so the time is that of two passes
through the bridge and two over DDS. The echo answers on the same broker without reading the state.
"""

import argparse
import json
import multiprocessing
import os
import tempfile
import threading
import time
from contextlib import ExitStack
from itertools import count
from pathlib import Path

import numpy as np

from ahasp_planner import msg, read_problem
from ahasp_planner.cli.terminal import show, table
from ahasp_planner.execution.effects import Command, CommandSequence, CommandType
from ahasp_planner.formats.vda5050 import read_bridge_config
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.launching.broker import find_mosquitto, free_port, local_broker
from ahasp_planner.ros.launching.isolation import private_domain
from ahasp_planner.ros.launching.processes import node_process
from ahasp_planner.ros.launching.transport import configure_transport
from ahasp_planner.ros.launching.vda5050 import virtual_config
from ahasp_planner.ros.remote.connection import connect
from ahasp_planner.ros.robots.vda5050.mqtt import Connection
from ahasp_planner.simulation.vda5050.vehicle import VirtualVehicle

RATE = 5
ECHO = b" " * 700  # about as long as an order of two nodes


class Vehicle(VirtualVehicle):
    arrived = None  # when, until the answer comes
    is_echoed = False

    def stop(self):
        pass

    def state(self):
        return super().state() | ({"driving": not self.arrived} if self.is_echoed else {})

    def beat(self, arrives):
        if arrives and (self.is_driving or self.is_echoed):
            self.arrived = time.perf_counter()
            while self.is_driving:
                self.x = self.ahead[0]["nodePosition"]["x"]
                self.pass_node()
        self.report()


class Fleet:
    def __init__(self, config, start):
        self.lock, self.latencies, self.answered = threading.Lock(), [], set()
        self.vehicles = [
            Vehicle(vehicle, start, lambda *sent: self.mqtt.publish(*sent))
            for vehicle in config.vehicles
        ]
        self.topics = {v.vehicle.topic("order"): v for v in self.vehicles}
        self.mqtt = Connection(config.broker, dict.fromkeys(self.topics, 0), self.receive, str)
        self.mqtt.open()

    def receive(self, topic, payload, _):
        now, vehicle = time.perf_counter(), self.topics[topic]
        with self.lock:
            if payload != ECHO:
                vehicle.receive(payload)
            if vehicle.arrived and (payload == ECHO or vehicle.is_driving):  # and not a repeat
                self.latencies.append(now - vehicle.arrived)
                self.answered.add(topic)
                vehicle.arrived = None

    def run(self, seconds):
        """Returns the milliseconds. States and arrivals are evenly spread."""
        self.latencies, size, began = [], len(self.vehicles), time.perf_counter()
        for beat in range(int(seconds * RATE * size)):
            time.sleep(max(0, began + beat / (RATE * size) - time.perf_counter()))
            with self.lock:
                self.vehicles[beat % size].beat((beat // size + beat % size) % RATE == 0)
        return np.array(self.latencies) * 1000


def plan(path, stop):
    """Sends each vehicle that is idle to the other station."""
    configure_transport()
    plant, ids, sent = read_problem(path), count(1), {}
    with connect() as remote:
        publishers = {name: topics.commands(name).publisher(remote.node) for name in plant.kinds}

        def answer(state):
            is_due = state.last_completed_id == sent.get(state.agv, 0)
            if state.status == msg.AgvState.IDLE and is_due:
                ends = (state.station, "B" if state.station == "A" else "A")
                move = Command(next(ids), CommandType.MOVE, "T", "", *ends, 0.0, 1.0)
                sent[state.agv] = move.id
                sequence = CommandSequence(state.agv, state.boot_id, move.id, (move,), ())
                publishers[state.agv].publish(conversions.command_sequence(sequence, plant.site))

        topics.AGV_STATES.subscribe(remote.node, answer)
        remote.wait(stop.is_set, 3600)


def echo(config, stop):
    def answer(topic, payload, _):
        if b'"driving": false' in payload:
            mqtt.publish(topic.removesuffix("state") + "order", ECHO)

    mqtt = Connection(config.broker, {v.topic("state"): 0 for v in config.vehicles}, answer, str)
    mqtt.open()
    stop.wait()


def beside(stack, target, argument):
    context = multiprocessing.get_context("spawn")
    stop = context.Event()
    process = context.Process(target=target, args=(argument, stop), daemon=True)
    process.start()
    stack.callback(process.join)
    stack.callback(stop.set)


def warm_up(fleet):
    fleet.answered.clear()
    for _ in range(60):
        is_complete = len(fleet.answered) == len(fleet.vehicles)
        fleet.run(1)
        if is_complete:
            return
    raise SystemExit("not all vehicles are being answered")


def processor_time(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def measure(folder, agvs, seconds):
    path, config_file, log = folder / "plant.json", folder / "bridge.json", folder / "log"
    carriers = {f"carrier_{number}": "A" for number in range(agvs)}
    site = {"stations": {"A": {"x": 0, "y": 0}, "B": {"x": 1, "y": 0}}}
    path.write_text(
        json.dumps({"site": site, "fleet": {"carriers": carriers, "shuttles": {"s": "A"}}})
    )
    plant, port = read_problem(path), free_port()
    document = virtual_config(plant, port)
    del document["agvs"]["s"]
    config_file.write_text(json.dumps(document))
    config = read_bridge_config(config_file, plant)
    parameters = {"plant_file": path, "config_file": config_file, "memory_file": folder / "memory"}
    with private_domain(), local_broker(port, folder, log):
        fleet = Fleet(config, plant.site.stations["A"])
        with ExitStack() as stack:
            bridge = stack.enter_context(node_process("vda5050_bridge", parameters, log))
            beside(stack, plan, path)
            warm_up(fleet)
            used = processor_time(bridge)
            bridged = fleet.run(seconds)
            load = (processor_time(bridge) - used) / seconds
        with ExitStack() as stack:
            for vehicle in fleet.vehicles:
                vehicle.is_echoed = True
            beside(stack, echo, config)
            warm_up(fleet)
            echoed = fleet.run(seconds)
        fleet.mqtt.close()
    return bridged, echoed, load


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--agvs", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=20, help="for each of the two")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bridged, echoed, load = measure(Path(folder), arguments.agvs, arguments.seconds)
    ours, bare = (np.percentile(times, (50, 99)) for times in (bridged, echoed))
    rows = [
        ("bridge, ms", str(len(bridged)), *(f"{value:.2f}" for value in ours)),
        ("bare echo, ms", str(len(echoed)), *(f"{value:.2f}" for value in bare)),
        ("added, ms", "", *(f"{value:.2f}" for value in ours - bare)),
        ("ratio", "", *(f"{value:.1f}" for value in ours / bare)),
    ]
    show(table(("", "arrivals", "median", "99th percentile"), rows))
    broker = "mosquitto" if find_mosquitto() else "amqtt"
    show(f"{arguments.agvs} AGVs on {broker}; the bridge took {load:.0%} of a core")


if __name__ == "__main__":
    main()
