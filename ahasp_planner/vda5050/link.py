"""The conversation with one vehicle: its latest state, whether that holds, and requests to it."""

import math
from collections import Counter, deque
from itertools import count
from typing import NamedTuple

from ahasp_planner.execution.effects import Command
from ahasp_planner.vda5050 import reading, writing
from ahasp_planner.vda5050.config import ActionSpec, Vehicle
from ahasp_planner.vda5050.reading import Limits, Pose, State, Unreadable

TOPICS = ("state", "connection", "factsheet")
MAX_RATE = 500  # messages a second; each kibibyte of a long one counts as a quarter more
STATE_PERIOD = 32.0  # a little more than the standard allows between two states
COMPLAINT_TIME = 10.0  # for which a bad message stays among the warnings
MAX_INSTANT_STATES = 10
AUTOMATIC = ("AUTOMATIC", "SEMIAUTOMATIC")

_KEEPS_ITS_ORDER = (*AUTOMATIC, "INTERVENED")
_REQUESTS = ("stateRequest", "factsheetRequest", "clearInstantActions")
_ABSENCES = {"OFFLINE": "has gone offline", "HIBERNATING": "is hibernating"}


class Now(NamedTuple):
    steady: float
    wall: float  # only for timestamps


class Publish(NamedTuple):
    topic: str
    payload: bytes


class Link:
    def __init__(self, vehicle: Vehicle, first_id: int) -> None:
        self.vehicle, self.limits, self.now = vehicle, Limits(), Now(0.0, 0.0)
        self.outbox: list[Publish] = []
        self.latest: State | None = None
        self.absence = "is out of reach: there is no broker"  # why `latest` may be out of date
        self.gaps = 0  # how often something may have gone unheard
        self.clearings = 0  # how many states had a mode that clears the order
        self._connected = self._has_factsheet = False
        self._mode = ""
        self._heard = self._changed = self._ordered = self._metered = -math.inf
        self._allowance = float(MAX_RATE)
        self._complaint = ("", -math.inf)
        self._ids, self._headers = count(first_id), Counter[str]()
        self._asked: dict[str, float] = {}
        self._requests: deque[str] = deque(maxlen=MAX_INSTANT_STATES)

    @property
    def state(self) -> State:
        assert self.latest
        return self.latest

    @property
    def pose(self) -> Pose | None:
        pose = self.state.pose
        return pose if self.vehicle.positions and pose and pose.localized else None

    @property
    def fault(self) -> str:
        """Why the vehicle will do nothing now. Each of these ends by itself when its cause does."""
        if self.absence:
            return self.absence
        state, map_id = self.state, self.vehicle.map_id
        if state.emergency_stop:
            return "emergency stop"
        if state.mode not in AUTOMATIC:
            return f"is in operating mode {state.mode}"
        if fatal := [error for error in state.errors if error.level == "FATAL"]:
            return f"has the fatal error {fatal[0]}"
        if self.vehicle.positions and state.pose and not state.pose.localized:
            return "does not know where it is"
        if self.pose and map_id and self.pose.map_id != map_id:
            return f"is on the map {self.pose.map_id!r}, not {map_id!r}"
        return "is paused" if state.paused else ""

    @property
    def warnings(self) -> tuple[str, ...]:
        complaint, time = self._complaint
        warnings = [complaint] if self.now.steady - time < COMPLAINT_TIME else []
        if self.latest and not self.absence:
            if self.state.field_violation:
                warnings.append("its protective field is violated")
            warnings += [str(error) for error in self.state.errors[-3:] if error.level != "FATAL"]
        return tuple(dict.fromkeys(warnings))

    @property
    def is_acting(self) -> bool:
        return any(
            not action.is_over and action.type not in _REQUESTS and id not in self._requests
            for id, action in self.state.actions.items()
        )

    @property
    def is_busy(self) -> bool:
        """Whether it would refuse a new order. A horizon is enough for that."""
        return bool(self.state.nodes) or self.is_acting

    @property
    def is_able(self) -> bool:
        return not self.fault and not self.state.field_violation

    @property
    def takes_orders(self) -> bool:
        return self.is_able and self.now.steady - self._ordered >= self.limits.order_interval

    def new_id(self) -> str:
        """Digits only, since some vehicles take nothing else."""
        return str(next(self._ids))

    def set_connected(self, connected: bool) -> None:
        self._connected, self._mode = connected, ""
        self._miss("has not sent its state" if connected else "is out of reach: there is no broker")

    def receive(self, topic: str, payload: bytes, retained: bool) -> None:
        try:
            self._meter(payload)
            if not payload and topic != "state":
                return  # this is how a retained message is deleted
            if topic == "connection":
                self._on_connection(reading.read_connection(payload), retained)
            elif topic == "factsheet":
                self.limits, self._has_factsheet = reading.read_limits(payload), True
            elif not retained:  # a state that the broker has kept may be of any age
                self._on_state(reading.read_state(payload))
        except Unreadable as error:
            complaint = f"its {topic} message was refused: {error}"
            self._complaint = complaint, self.now.steady
            if topic != "factsheet":
                self._miss(complaint)

    def keep_in_touch(self, awaited: bool) -> None:
        """Ask for the state if it is `awaited`, or overdue."""
        silence = self.now.steady - self._heard
        if not self.absence and silence > self.vehicle.state_timeout:
            self._miss(f"has sent no state for {self.vehicle.state_timeout:g} s")
        if not self._connected or self._mode not in ("", *AUTOMATIC):
            return  # a vehicle in people's hands must be sent no action
        period = min(STATE_PERIOD, self.vehicle.state_timeout * 0.75)
        if awaited or self.absence:
            # Each request lengthens the state until the next order, so ask ever less often.
            period = min(period, (self.now.steady - self._changed) / 10)
        period = max(period, self.vehicle.resend_after)
        if self.absence or silence >= period:
            self.ask(ActionSpec("stateRequest"), period)
        if self.absence:
            return
        if not self._has_factsheet:
            self.ask(ActionSpec("factsheetRequest"), math.inf)
        if self.state.instant_actions > MAX_INSTANT_STATES:
            self.ask(ActionSpec("clearInstantActions"), STATE_PERIOD)

    def ask(self, spec: ActionSpec, period: float = 0.0, command: Command | None = None) -> None:
        """Send an instant action, unless one of its kind is under way or has just been sent."""
        asked = self._asked.get(spec.type)
        if asked is not None and self.now.steady - asked < (period or self.vehicle.resend_after):
            return
        is_request = spec.type in _REQUESTS
        if not is_request and any(
            action.type == spec.type and not action.is_over
            for action in self.state.actions.values()
        ):
            return
        self._asked[spec.type], id = self.now.steady, self.new_id()
        if is_request:
            self._requests.append(id)
        written = writing.action(spec, id, command)
        self._publish("instantActions", writing.instant_actions(self.vehicle, written))

    def send_order(self, body: writing.Json) -> None:
        self._ordered = self._changed = self.now.steady
        self._publish("order", body)

    def _publish(self, topic: str, body: writing.Json) -> None:
        payload = writing.encode(self.vehicle, self._headers[topic], self.now.wall, body)
        self._headers[topic] += 1
        self.outbox.append(Publish(self.vehicle.topic(topic), payload))

    def _meter(self, payload: bytes) -> None:
        earned = (self.now.steady - self._metered) * MAX_RATE
        self._allowance, self._metered = min(MAX_RATE, self._allowance + earned), self.now.steady
        cost = 1 + (len(payload) / 4096 if len(payload) <= reading.MAX_BYTES else 0)
        if cost > self._allowance:
            raise Unreadable(
                f"it sends more than the limit of {MAX_RATE} messages or 2 MB a second"
            )
        self._allowance -= cost

    def _on_connection(self, connection: str, retained: bool) -> None:
        if connection != "ONLINE":
            self._miss(_ABSENCES.get(connection, "has lost its connection to the broker"))
        elif not retained:
            self._mode = ""
            self._asked.clear()
            self._miss("has not sent its state")

    def _on_state(self, state: State) -> None:
        self._mode, self._heard = state.mode, self.now.steady
        self.clearings += state.mode not in _KEEPS_ITS_ORDER
        if state.mode == "STARTUP":  # in which nothing else that it says need be true
            self._miss("is starting up")
            return
        if not self.latest or (state.nodes, state.pose) != (self.state.nodes, self.state.pose):
            self._changed = self.now.steady
        self.latest, self.absence = state, ""

    def _miss(self, absence: str) -> None:
        self.absence, self.gaps, self._changed = absence, self.gaps + 1, self.now.steady
