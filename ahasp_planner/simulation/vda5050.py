"""Vehicles that speak VDA 5050, for the demo. They read and write their messages themselves."""

import json
import math
from collections.abc import Callable, Iterable
from typing import Any

from ahasp_planner.model import Problem, Station
from ahasp_planner.vda5050.config import Vehicle

Json = dict[str, Any]
REACH = 0.3  # metres from which it takes up an order's first node


class VirtualVehicle:
    """Its actions take as long as their parameter `duration` says."""

    def __init__(
        self, vehicle: Vehicle, start: Station, speed: float, send: Callable[[str, bytes], object]
    ) -> None:
        self.vehicle, self.speed, self._send = vehicle, speed, send
        self.x, self.y, self.theta, self.last_node = start.x, start.y, 0.0, start.name
        self.partner, self.loaded, self.charging, self.battery = "", False, False, 100.0
        self.done: list[Json] = []  # the node actions that it has finished
        self.overrides: Json = {}  # of fields in its state
        self.restart()

    def restart(self) -> None:
        self.order_id, self.update_id, self.last_sequence, self._header = "", 0, 0, 0
        self.errors: list[Json] = []
        self._ahead: list[Json] = []
        self._states: dict[str, Json] = {}
        self._instant: dict[str, Json] = {}
        self._running: Json | None = None
        self._remaining = 0.0

    @property
    def is_driving(self) -> bool:
        return bool(self._ahead and self._ahead[0]["released"] and not self._running)

    def receive(self, payload: bytes) -> None:
        message = json.loads(payload)
        if "orderId" not in message:
            for action in message["actions"]:
                self._do_at_once(action)
        elif (message["orderId"], message["orderUpdateId"]) == (self.order_id, self.update_id):
            return
        elif refusal := self._refusal(message):
            references = [
                {"referenceKey": key, "referenceValue": str(message[key])}
                for key in ("orderId", "orderUpdateId")
            ]
            error = {"errorType": "orderError", "errorLevel": "WARNING"}
            self.errors.append(error | {"errorDescription": refusal, "errorReferences": references})
        else:
            self._accept(message)
        self.report()

    def advance(self, seconds: float) -> None:
        if self._running:
            self._remaining -= seconds
            if self._remaining <= 0:
                self.end_action("FINISHED")
            return
        metres = seconds * self.speed
        while self.is_driving:
            goal = self._ahead[0].get("nodePosition", {"x": self.x, "y": self.y})
            dx, dy = goal["x"] - self.x, goal["y"] - self.y
            if (gap := math.hypot(dx, dy)) > metres:
                self.x, self.y = self.x + dx * metres / gap, self.y + dy * metres / gap
                self.theta = math.atan2(dy, dx)
                return
            self.x, self.y, metres = goal["x"], goal["y"], metres - gap
            self._pass(self._ahead.pop(0))
            self.report()

    def end_action(self, status: str) -> None:
        action, self._running = self._running, None
        if action:
            self._states[action["actionId"]]["actionStatus"] = status
            if status == "FINISHED":
                self.done.append(action)
                self._take_effect(action)
            self.report()

    def clear_order(self) -> None:
        self._ahead = []
        self.end_action("FAILED")

    def report(self) -> None:
        v3, vehicle = self.vehicle.is_v3, self.vehicle
        position = {"x": self.x, "y": self.y, "theta": self.theta, "mapId": "floor"}
        position["localized" if v3 else "positionInitialized"] = True
        power = {"stateOfCharge" if v3 else "batteryCharge": self.battery}
        actions, instant = list(self._states.values()), list(self._instant.values())
        state = {
            "headerId": self._header,
            "timestamp": "1970-01-01T00:00:00.000Z",
            "version": vehicle.protocol,
            "manufacturer": vehicle.manufacturer,
            "serialNumber": vehicle.serial_number,
            "orderId": self.order_id,
            "orderUpdateId": self.update_id,
            "lastNodeId": self.last_node,
            "lastNodeSequenceId": self.last_sequence,
            "nodeStates": [
                {key: node[key] for key in ("nodeId", "sequenceId", "released")}
                for node in self._ahead
            ],
            "edgeStates": [
                {"edgeId": "", "sequenceId": node["sequenceId"] - 1, "released": node["released"]}
                for node in self._ahead
            ],
            "actionStates": actions if v3 else actions + instant,
            **({"instantActionStates": instant} if v3 else {}),
            "driving": self.is_driving,
            "operatingMode": "AUTOMATIC",
            "mobileRobotPosition" if v3 else "agvPosition": position,
            "loads": [{}] if self.loaded else [],
            "powerSupply" if v3 else "batteryState": power | {"charging": self.charging},
            "errors": self.errors,
            "safetyState": {
                "activeEmergencyStop" if v3 else "eStop": "NONE",
                "fieldViolation": False,
            },
        }
        self._header += 1
        self._send(vehicle.topic("state"), json.dumps(state | self.overrides).encode())

    def _refusal(self, order: Json) -> str:
        first = order["nodes"][0]
        if self.charging:
            return "it is charging"
        if order["orderId"] == self.order_id:
            base = [(n["nodeId"], n["sequenceId"]) for n in self._ahead if n["released"]]
            end = base[-1] if base else (self.last_node, self.last_sequence)
            is_next = order["orderUpdateId"] > self.update_id
            fits = is_next and end == (first["nodeId"], first["sequenceId"])
            return "" if fits else "the update does not continue the base"
        if self._ahead or self._running:
            return "another order is active"
        at = first.get("nodePosition", {"x": self.x, "y": self.y})
        is_near = math.hypot(at["x"] - self.x, at["y"] - self.y) <= REACH
        return "" if is_near else "the first node is out of reach"

    def _accept(self, order: Json) -> None:
        first, *rest = order["nodes"]
        is_new = order["orderId"] != self.order_id
        self.order_id, self.update_id, self.errors = order["orderId"], order["orderUpdateId"], []
        self._ahead = [node for node in self._ahead if node["released"]] + rest
        if is_new:
            self._states = {}
            if not self.vehicle.is_v3:
                self._instant = {}
            self._pass(first)

    def _pass(self, node: Json) -> None:
        self.last_node, self.last_sequence = node["nodeId"], node["sequenceId"]
        self.theta = node.get("nodePosition", {}).get("theta", self.theta)
        for action in node["actions"]:
            self._states[action["actionId"]] = _state_of(action, "RUNNING")
            self._running, self._remaining = action, parameters(action).get("duration", 0.0)

    def _do_at_once(self, action: Json) -> None:
        if action["actionType"] == "cancelOrder":
            self.clear_order()
        elif action["actionType"] == "clearInstantActions":
            self._instant = {}
        self._take_effect(action)
        self._instant[action["actionId"]] = _state_of(action, "FINISHED")

    def _take_effect(self, action: Json) -> None:
        kind = action["actionType"]
        if kind in ("pick", "drop"):
            self.loaded = kind == "pick"
        elif kind in ("attach", "detach"):
            self.partner = parameters(action).get("partner", "") if kind == "attach" else ""
        elif kind in ("startCharging", "stopCharging"):
            self.charging = kind == "startCharging"


def parameters(action: Json) -> Json:
    return {entry["key"]: entry["value"] for entry in action.get("actionParameters", ())}


class VirtualFleet:
    """Where a plant's vehicles act on each other, and their batteries. `send` gets whole topics."""

    def __init__(
        self, plant: Problem, vehicles: Iterable[Vehicle], send: Callable[[str, bytes], object]
    ) -> None:
        self._plant = plant
        self.vehicles = {
            vehicle.name: VirtualVehicle(
                vehicle,
                plant.site.stations[plant.starts[vehicle.name].station],
                plant.fleet.speed,
                send,
            )
            for vehicle in vehicles
        }
        self.topics = {
            virtual.vehicle.topic(topic): virtual
            for virtual in self.vehicles.values()
            for topic in ("order", "instantActions")
        }

    def receive(self, topic: str, payload: bytes) -> None:
        self.topics[topic].receive(payload)

    def advance(self, seconds: float) -> None:
        for name, vehicle in self.vehicles.items():
            if self._plant.kinds[name] == "carrier":
                self._use_battery(vehicle, seconds)
            was_driving = vehicle.is_driving
            vehicle.advance(seconds)
            if was_driving and (rider := self.vehicles.get(vehicle.partner)):
                rider.x, rider.y, rider.last_node = vehicle.x, vehicle.y, vehicle.last_node
                if not vehicle.is_driving:
                    rider.report()

    def _use_battery(self, vehicle: VirtualVehicle, seconds: float) -> None:
        if not (charging := self._plant.charging):
            return
        before = vehicle.battery
        if vehicle.charging:
            vehicle.battery = min(100.0, before + 100 * seconds / charging.charge_time)
        elif vehicle.is_driving or vehicle.partner:
            vehicle.battery = max(0.0, before - 100 * seconds / charging.runtime)
        if int(vehicle.battery) != int(before):
            vehicle.report()


def _state_of(action: Json, status: str) -> Json:
    return {key: action[key] for key in ("actionId", "actionType")} | {"actionStatus": status}
