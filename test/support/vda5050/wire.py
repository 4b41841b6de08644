"""The protocol's state machine and a virtual vehicle, with the test as planner and broker."""

import json
import math
from itertools import count

from ahasp_planner.execution.effects import Command, CommandSequence, CommandType
from ahasp_planner.model import Fleet, Lane, LaneSite, Problem, Station, Traffic
from ahasp_planner.simulation.vda5050.vehicle import VirtualVehicle, parameters
from ahasp_planner.vda5050.agv import Agv, Connected, Received, Status, Tick
from ahasp_planner.vda5050.body import Memory
from ahasp_planner.vda5050.config import DEFAULT_ACTIONS, ActionSpec, Vehicle
from ahasp_planner.vda5050.outbox import Now, Publish

STEP = 0.1
A, B, C, D = Station("A"), Station("B", 6), Station("C", 6, 4, yaw=4.0), Station("D", 0, 4)
LANES = [Lane(a, b) for a, b in ("AB", "BA", "CB", "AD", "DA")]
PLANT = Problem(
    LaneSite([A, B, C, D], [*LANES, Lane("B", "C", speed=0.5)]),
    Fleet({"c1": "A"}, {"s1": "B"}),
    traffic=Traffic(0.8),
)
ACTIONS = DEFAULT_ACTIONS | {
    step: ActionSpec(DEFAULT_ACTIONS[step].type, {"duration": "$duration", "partner": "$partner"})
    for step in ("attach", "load", "detach", "unload")
}


def at(x, y=0.0):
    return Station("", x, y)


class Puppet(VirtualVehicle):
    """It drives at 1 m/s and does whatever it is told. A test may move it, and force its state."""

    def __init__(self, *arguments):
        self.partner, self.done, self.overrides, self._spent = "", [], {}, 0.0
        super().__init__(*arguments)

    def state(self):
        return super().state() | self.overrides

    def stop(self):
        self.charging, self._spent = False, 0.0

    def advance(self, seconds):
        if action := self.running:
            self._spent += seconds
            if self._spent >= parameters(action).get("duration", 0):
                self._take_effect(action)
        while self.is_driving:
            goal = self.ahead[0].get("nodePosition", {"x": self.x, "y": self.y})
            dx, dy = goal["x"] - self.x, goal["y"] - self.y
            if (gap := math.hypot(dx, dy)) > seconds:
                self.x, self.y = self.x + dx * seconds / gap, self.y + dy * seconds / gap
                return
            self.x, self.y, seconds = goal["x"], goal["y"], seconds - gap
            self.pass_node()
            self.report()

    def _take_effect(self, action):
        kind, self._spent = action["actionType"], 0.0
        self.charging = kind == "startCharging"
        if kind in ("pick", "drop"):
            self.loaded = kind == "pick"
        elif kind in ("attach", "detach"):
            self.partner = parameters(action)["partner"] if kind == "attach" else ""
        self.done.append(action)
        self.end_action("FINISHED")


class Wire:
    def __init__(self, name="c1", make=Puppet, **settings):
        self.config = Vehicle(name, "maker", "007", **{"actions": ACTIONS} | settings)
        start = PLANT.site.stations[PLANT.starts[name].station]
        self.vehicle = make(self.config, start, self._from_vehicle)
        self.time, self.ids, self.memory = 0.0, count(1), Memory()
        self.sent, self.order_times, self.reports, self.inbox = [], [], [], []
        self.lose = lambda topic: False
        self.start_bridge()
        self.wait(STEP)

    @property
    def report(self):
        return self.reports[-1]

    @property
    def orders(self):
        return [message for topic, message in self.sent if topic == "order"]

    @property
    def instant(self):
        sent = [message for topic, message in self.sent if topic == "instantActions"]
        return [action["actionType"] for message in sent for action in message["actions"]]

    @property
    def done(self):
        return [action["actionType"] for action in self.vehicle.done]

    def start_bridge(self):
        self.agv, self.inbox = Agv(self.config, PLANT, self.memory, next(self.ids)), []
        self.handle(Connected(True))

    def move(self, *path):
        kind, ends = CommandType.MOVE, (path[0].name, path[-1].name)
        return Command(next(self.ids), kind, "T1", "s1", *ends, 0.0, 1.0, path)

    def step(self, kind, task="T1", station=""):
        partner, home = ("s1", "A") if self.config.name == "c1" else ("c1", "B")
        station = station or home
        return Command(next(self.ids), CommandType[kind], task, partner, station, station, 0.0, 2.0)

    def release(self, *commands, preview=()):
        boot, highest = self.report.boot_id, next(self.ids)
        self.handle(CommandSequence(self.config.name, boot, highest, commands, tuple(preview)))

    def finish(self, *commands):
        self.release(*commands)
        self.until(lambda: self.report.last_completed_id == commands[-1].id)
        self.release()

    def says(self, **fields):
        """From now on the vehicle's state has these fields, and no others that were forced."""
        self.vehicle.overrides = fields
        self.vehicle.report()
        self.wait(STEP)

    def receive(self, topic, message, retained=False):
        payload = message if isinstance(message, bytes) else json.dumps(message).encode()
        self.handle(Received(topic, payload, retained))

    def wait(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.time += STEP
            self.vehicle.advance(STEP)
            self.handle(Tick())
            while self.inbox:
                self.handle(self.inbox.pop(0))

    def until(self, condition):
        deadline = self.time + 300
        while not condition():
            assert self.time < deadline, (self.report, self.agv.trouble)
            self.wait(STEP)

    def handle(self, event):
        for effect in self.agv.handle(event, Now(self.time, 1.8e9 + self.time)):
            if isinstance(effect, Status):
                self.status = effect
                self.reports.append(effect.report)
            elif isinstance(effect, Publish):
                topic = effect.topic.rpartition("/")[2]
                self.sent.append((topic, json.loads(effect.payload)))
                self.order_times += [self.time] * (topic == "order")
                if not self.lose(topic):
                    self.vehicle.receive(effect.payload)
            else:
                self.memory = effect

    def _from_vehicle(self, topic, payload):
        if not self.lose(topic := topic.rpartition("/")[2]):
            self.inbox.append(Received(topic, payload))
