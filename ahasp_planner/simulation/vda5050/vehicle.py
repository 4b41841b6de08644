"""The vehicle's side of the protocol."""

import json
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from ahasp_planner.model import Station
from ahasp_planner.vda5050.config import Vehicle

Json = dict[str, Any]
REACH = 0.3  # metres from which it takes up an order's first node


class VirtualVehicle(ABC):
    """It keeps the order and the state. A subclass drives, and runs the actions."""

    def __init__(
        self, vehicle: Vehicle, start: Station, send: Callable[[str, bytes], object]
    ) -> None:
        self.vehicle, self._send = vehicle, send
        self.x, self.y, self.last_node = start.x, start.y, start.name
        self.loaded, self.charging, self.battery = False, False, 100.0
        self.restart()

    @abstractmethod
    def stop(self) -> None:
        """End driving, an action or charging at once."""

    def restart(self) -> None:
        self.order_id, self.update_id, self.last_sequence, self._header = "", 0, 0, 0
        self.errors: list[Json] = []
        self.ahead: list[Json] = []
        self._states: dict[str, Json] = {}
        self._instant: dict[str, Json] = {}
        self.running: Json | None = None

    @property
    def is_driving(self) -> bool:
        return bool(self.ahead and self.ahead[0]["released"] and not self.running)

    def receive(self, payload: bytes) -> None:
        message = json.loads(payload)
        if "orderId" not in message:
            for action in message.get("actions") or message["instantActions"]:
                self._do_at_once({"actionType": action.get("actionName")} | action)
        elif (message["orderId"], message["orderUpdateId"]) == (self.order_id, self.update_id):
            return
        elif refusal := self._refusal(message):
            ids = {key: message[key] for key in ("orderId", "orderUpdateId")}
            self.complain("orderError", refusal, **ids)
        else:
            self._accept(message)
        self.report()

    def complain(self, kind: str, cause: str, **ids: object) -> None:
        references = [{"referenceKey": key, "referenceValue": str(id)} for key, id in ids.items()]
        error = {"errorType": kind, "errorLevel": "WARNING", "errorDescription": cause}
        self.errors.append(error | {"errorReferences": references})

    def pass_node(self) -> None:
        node = self.ahead.pop(0)
        self.last_node, self.last_sequence = node["nodeId"], node["sequenceId"]
        for action in node["actions"]:
            self.running, self._states[action["actionId"]] = action, _state_of(action, "RUNNING")

    def end_action(self, status: str, result: str = "") -> None:
        action, self.running = self.running, None
        if action:
            key = "actionResult" if self.vehicle.is_v3 else "resultDescription"
            self._states[action["actionId"]] |= {"actionStatus": status, key: result}
            self.report()

    def clear_order(self) -> None:
        self.stop()
        self.ahead = []
        self.end_action("FAILED")

    def report(self) -> None:
        self._send(self.vehicle.topic("state"), json.dumps(self.state()).encode())
        self._header += 1

    def header(self) -> Json:
        return {
            "headerId": self._header,
            "timestamp": "1970-01-01T00:00:00.000Z",
            "version": self.vehicle.protocol,
            "manufacturer": self.vehicle.manufacturer,
            "serialNumber": self.vehicle.serial_number,
        }

    def factsheet(self) -> Json:
        """It has no limits."""
        return self.header()

    def state(self) -> Json:
        v3 = self.vehicle.is_v3
        position = {"x": self.x, "y": self.y, "theta": 0.0, "mapId": "floor"}
        position["localized" if v3 else "positionInitialized"] = True
        power = {"stateOfCharge" if v3 else "batteryCharge": self.battery}
        actions, instant = list(self._states.values()), list(self._instant.values())
        return {
            **self.header(),
            "orderId": self.order_id,
            "orderUpdateId": self.update_id,
            "lastNodeId": self.last_node,
            "lastNodeSequenceId": self.last_sequence,
            "nodeStates": [
                {key: node[key] for key in ("nodeId", "sequenceId", "released")}
                for node in self.ahead
            ],
            "edgeStates": [
                {"edgeId": "", "sequenceId": node["sequenceId"] - 1, "released": node["released"]}
                for node in self.ahead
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

    def _refusal(self, order: Json) -> str:
        first = order["nodes"][0]
        if self.charging:
            return "it is charging"
        if order["orderId"] == self.order_id:
            base = [(n["nodeId"], n["sequenceId"]) for n in self.ahead if n["released"]]
            end = base[-1] if base else (self.last_node, self.last_sequence)
            is_next = order["orderUpdateId"] > self.update_id
            fits = is_next and end == (first["nodeId"], first["sequenceId"])
            return "" if fits else "the update does not continue the base"
        if self.ahead or self.running:
            return "another order is active"
        at = first.get("nodePosition", {"x": self.x, "y": self.y})
        is_near = math.hypot(at["x"] - self.x, at["y"] - self.y) <= REACH
        return "" if is_near else "the first node is out of reach"

    def _accept(self, order: Json) -> None:
        first, *rest = order["nodes"]
        is_new = order["orderId"] != self.order_id
        self.order_id, self.update_id, self.errors = order["orderId"], order["orderUpdateId"], []
        self.ahead = [node for node in self.ahead if node["released"]] + rest
        if is_new:
            self._states = {}
            if not self.vehicle.is_v3:
                self._instant = {}
            self.ahead.insert(0, first)
            self.pass_node()

    def _do_at_once(self, action: Json) -> None:
        if action["actionType"] == "cancelOrder":
            self.clear_order()
        elif action["actionType"] == "clearInstantActions":
            self._instant = {}
        elif action["actionType"] == "stopCharging":
            self.stop()
        elif action["actionType"] == "factsheetRequest":
            self._send(self.vehicle.topic("factsheet"), json.dumps(self.factsheet()).encode())
        self._instant[action["actionId"]] = _state_of(action, "FINISHED")


def parameters(action: Json) -> Json:
    return {entry["key"]: entry["value"] for entry in action.get("actionParameters", ())}


def _state_of(action: Json, status: str) -> Json:
    return {key: action[key] for key in ("actionId", "actionType")} | {"actionStatus": status}
