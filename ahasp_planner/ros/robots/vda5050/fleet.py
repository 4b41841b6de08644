"""The demo's vehicles. They speak only MQTT; ROS gets nothing from this node but `/clock`."""

import pickle
import threading
from pathlib import Path
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from ahasp_planner.formats.vda5050 import read_bridge_config
from ahasp_planner.ros.parameters import PLANT_FILE, Parameters
from ahasp_planner.ros.plant import read_plant
from ahasp_planner.ros.robots.clock import MAX_LAG, SPEED_UP, SimulatedClock
from ahasp_planner.ros.robots.simulated_fleet import RECORD_FILE
from ahasp_planner.ros.robots.vda5050.mqtt import Connection
from ahasp_planner.ros.robots.vda5050.node import CONFIG_FILE
from ahasp_planner.simulation.vda5050.fleet import VirtualFleet
from ahasp_planner.simulation.world import World

STEP_PERIOD = 0.005


class VirtualFleetNode(Node):
    def __init__(self, **options: Any) -> None:
        super().__init__("vda5050_fleet", **options)
        values = Parameters(self, (PLANT_FILE, CONFIG_FILE, SPEED_UP, MAX_LAG, RECORD_FILE))
        plant = read_plant(values["plant_file"])
        config = read_bridge_config(values["config_file"], plant)
        self._lock, self._record_file = threading.Lock(), values["record_file"]
        world = World(plant, record=bool(self._record_file))
        self._simulated = SimulatedClock(self, values["speed_up"], values["max_lag"])
        self._fleet = VirtualFleet(world, config.vehicles, lambda *sent: self._mqtt.publish(*sent))
        topics = dict.fromkeys(self._fleet.topics, 0)
        self._mqtt = Connection(config.broker, topics, self._on_mqtt, self._on_broker)
        self.create_timer(STEP_PERIOD, self._step, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self._mqtt.open()

    def destroy_node(self) -> None:
        self._mqtt.close()
        if self._record_file:
            for vehicle in self._fleet.vehicles.values():
                vehicle.stop()
            Path(self._record_file).write_bytes(pickle.dumps(self._fleet.world))
        super().destroy_node()

    def _on_mqtt(self, topic: str, payload: bytes, _: bool) -> None:
        self._step()
        with self._lock:
            self._fleet.receive(topic, payload)

    def _on_broker(self, outage: str) -> None:
        if not outage:
            with self._lock:
                for vehicle in self._fleet.vehicles.values():
                    vehicle.report()

    def _step(self) -> None:
        with self._lock:
            self._fleet.advance(self._simulated.time())
