"""The node `vda5050_bridge`.

An event is handled on the thread that brings it, ROS's or MQTT's, so that it waits in no queue.
"""

import secrets
import sqlite3
import threading
import time
from functools import partial
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import QoSProfile

from ahasp_planner import msg
from ahasp_planner.execution.effects import CommandSequence
from ahasp_planner.formats.vda5050 import read_bridge_config
from ahasp_planner.model import InputError
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.bulletin import ERROR, OK, PERIOD, WARN, Bulletin
from ahasp_planner.ros.geometry import set_pose
from ahasp_planner.ros.memory import memory_path
from ahasp_planner.ros.parameters import PLANT_FILE, Parameter, Parameters
from ahasp_planner.ros.plant import read_plant
from ahasp_planner.ros.robots.battery import Gauge
from ahasp_planner.ros.robots.vda5050.mqtt import Connection
from ahasp_planner.ros.robots.vda5050.store import Store
from ahasp_planner.vda5050.agv import Agv, Closed, Connected, Correct, Event, Received, Status, Tick
from ahasp_planner.vda5050.body import Memory
from ahasp_planner.vda5050.link import TOPICS
from ahasp_planner.vda5050.outbox import Now, Publish

CONFIG_FILE = Parameter("config_file", "", "The broker, and how to speak to each AGV")
PARAMETERS = (
    PLANT_FILE,
    CONFIG_FILE,
    Parameter("memory_file", "", "Empty for one under ROS_HOME, by domain, namespace and name"),
    Parameter("frame_id", "map", "The frame of the plant's coordinates"),
    Parameter("heartbeat", 0.2, "Seconds between two reports of an AGV", (0.01, 60)),
)
CORRECTIONS = topics.Topic("~/corrections", msg.AgvState, QoSProfile(depth=10))
TURNS = 5  # the AGVs' heartbeats are spread over this many, so that no burst holds up feedback


class Bridge(Node):
    def __init__(self, **options: Any) -> None:
        super().__init__("vda5050_bridge", **options)
        values = Parameters(self, PARAMETERS)
        self._plant = plant = read_plant(values["plant_file"])
        if not values["config_file"]:
            raise InputError("parameter config_file: is not set")
        config = read_bridge_config(values["config_file"], plant)
        self._broker, self._frame_id = config.broker, values["frame_id"]
        self._routes = {
            vehicle.topic(topic): (vehicle.name, topic)
            for vehicle in config.vehicles
            for topic in TOPICS
        }
        qos = {full: int(topic == "connection") for full, (_, topic) in self._routes.items()}
        try:
            self._mqtt = Connection(config.broker, qos, self._on_mqtt, self._on_broker)
        except InputError as error:
            raise InputError(error.cause, error.place, values["config_file"]) from None
        self._store = Store(memory_path(self, values["memory_file"]))
        memories = self._store.memories
        self._agvs = {
            vehicle.name: Agv(
                vehicle, plant, memories.get(vehicle.name, Memory()), secrets.randbits(128)
            )
            for vehicle in config.vehicles
        }
        self._lock = threading.Lock()
        self._outage, self._halt, self._turn = "not yet tried", "", 0
        self._connect_to_ros(values["heartbeat"])
        self._mqtt.open()

    def destroy_node(self) -> None:
        self._mqtt.close()
        self._store.close()
        super().destroy_node()

    def _connect_to_ros(self, heartbeat: float) -> None:
        self._states = topics.AGV_STATES._replace(qos=QoSProfile(depth=1000)).publisher(self)
        self._bulletin = Bulletin(self)
        self._gauges = {name: Gauge(self, name) for name in self._agvs}
        for name in self._agvs:
            topics.commands(name).subscribe(self, partial(self._on_commands, name))
        # Not the history: in that, an id that is in use again would read as closed.
        topics.TASK_STATES._replace(qos=QoSProfile(depth=topics.DEEP)).subscribe(
            self, self._on_task
        )
        CORRECTIONS.subscribe(self, self._on_correction)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(heartbeat / TURNS, self._beat, clock=steady)
        self.create_timer(PERIOD, self._diagnose, clock=steady)

    def _on_mqtt(self, topic: str, payload: bytes, retained: bool) -> None:
        if route := self._routes.get(topic):
            self._handle(route[0], Received(route[1], payload, retained))

    def _on_broker(self, outage: str) -> None:
        was_connected, self._outage = not self._outage, outage
        if was_connected == bool(outage):
            for name in self._agvs:
                self._handle(name, Connected(not outage))

    def _on_commands(self, name: str, message: msg.CommandSequence) -> None:
        try:
            commands = tuple(map(conversions.command_from, message.commands))
            preview = tuple(map(conversions.command_from, message.preview))
        except ValueError as error:
            self.get_logger().error(f"{name}: its commands cannot be read: {error}")
        else:
            ids = message.boot_id, message.highest_id
            self._handle(name, CommandSequence(name, *ids, commands, preview))

    def _on_task(self, task: msg.TaskState) -> None:
        if task.status in (msg.TaskState.DONE, msg.TaskState.ABORTED):
            for name in self._agvs.keys() & {task.carrier, task.shuttle}:
                self._handle(name, Closed(task.id))

    def _on_correction(self, state: msg.AgvState) -> None:
        kinds, name, partner = self._plant.kinds, state.agv, state.attached_to
        if name not in self._agvs:
            self.get_logger().error(f"correction refused: this bridge has no AGV {name!r}")
        elif partner and kinds.get(partner, kinds[name]) == kinds[name]:
            self.get_logger().error(f"correction refused: {partner!r} is no partner for {name}")
        elif state.loaded and kinds[name] == "carrier":
            self.get_logger().error(f"correction refused: {name} is a carrier, and takes no load")
        else:
            self._handle(name, Correct(partner, state.loaded))
            load = "loaded" if state.loaded else "empty"
            self.get_logger().info(f"{name}: corrected: {load}, attached to {partner or 'nothing'}")

    def _beat(self) -> None:
        self._turn = (self._turn + 1) % TURNS
        for name in list(self._agvs)[self._turn :: TURNS]:
            self._handle(name, Tick())

    def _handle(self, name: str, event: Event) -> None:
        with self._lock:
            if self._halt:
                return
            for effect in self._agvs[name].handle(event, Now(time.monotonic(), time.time())):
                if isinstance(effect, Publish):
                    self._mqtt.publish(*effect)
                elif isinstance(effect, Status):
                    self._report(effect)
                else:
                    try:
                        self._store.save(name, effect)
                    except sqlite3.Error as error:  # an action sent now might be sent twice
                        self._halt = f"{self._store.path} cannot be written: {error}"
                        return

    def _report(self, status: Status) -> None:
        report = status.report
        state = msg.AgvState(**report._asdict() | {"status": int(report.status)})
        state.header.stamp, state.header.frame_id = self.get_clock().now().to_msg(), self._frame_id
        set_pose(state.pose, status.x, status.y, status.yaw)
        self._gauges[report.agv].report(state.header, status.battery)
        self._states.publish(state)

    def _diagnose(self) -> None:
        """Changes also go to the log, and so no vehicle can fill that faster than this runs."""
        outage = self._outage
        subjects = {
            "broker": (ERROR if outage else OK, f"{self._broker}: {outage or 'connected'}"),
            "memory": (ERROR if self._halt else OK, self._halt or "in order"),
        }
        with self._lock:
            for name, agv in self._agvs.items():
                trouble, warnings = agv.trouble, agv.warnings
                calm = "is hibernating" if agv.link.is_hibernating else "in order"
                text = "; ".join(dict.fromkeys(filter(None, (trouble, *warnings)))) or calm
                subjects[f"agv {name}"] = ERROR if trouble else WARN if warnings else OK, text
        self._bulletin.publish(subjects, [f"agv {name}" for name in self._agvs if outage])
