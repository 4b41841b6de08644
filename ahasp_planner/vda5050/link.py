"""The conversation with one vehicle: its latest state, whether that holds, and requests to it."""

import math

from ahasp_planner.execution.effects import Command
from ahasp_planner.vda5050 import reading, writing
from ahasp_planner.vda5050.config import ActionSpec, Vehicle
from ahasp_planner.vda5050.factsheet import Factsheet, read_factsheet
from ahasp_planner.vda5050.outbox import REQUESTS, Outbox
from ahasp_planner.vda5050.reading import Connection, Pose, State, Unreadable

TOPICS = ("state", "connection", "factsheet")
MAX_RATE = 500  # messages a second; each kibibyte of a long one counts as a quarter more
STATE_PERIOD = 32.0  # a little more than the standard allows between two states
COMPLAINT_TIME = 10.0  # for which a bad message stays among the warnings
IN_FLIGHT = 2.0  # seconds for which a message may be under way
FACTSHEET_TRIES = 3  # for some vehicles have none
AUTOMATIC = ("AUTOMATIC", "SEMIAUTOMATIC")

_KEEPS_ITS_ORDER = (*AUTOMATIC, "INTERVENED")
_ABSENCES = {"OFFLINE": "has gone offline", "HIBERNATING": "is hibernating"}


class Link:
    def __init__(self, vehicle: Vehicle, first_id: int) -> None:
        self.vehicle, self.outbox = vehicle, Outbox(vehicle, first_id)
        self.latest: State | None = None
        self.factsheet = Factsheet()
        self.has_factsheet = False
        self.absence = "is out of reach: there is no broker"  # why `latest` may be out of date
        self.is_fresh = True  # no newer state is awaited, and so orders may go out
        self.heard = -math.inf  # when `latest` came
        self.gaps = 0  # how often something may have gone unheard
        self.clearings = 0  # how often it has shown something that clears the order
        self._connected, self._connection = False, Connection("")
        self._mode, self._factsheet_tries = "", 0
        self._changed = self._ordered = self._metered = self._announced = -math.inf
        self._allowance = float(MAX_RATE)
        self._complaint = ("", -math.inf)

    @property
    def now(self) -> float:
        return self.outbox.now.steady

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
        warnings = [complaint] if self.now - time < COMPLAINT_TIME else []
        if self.latest and not self.absence:
            if self.state.field_violation:
                warnings.append("its protective field is violated")
            if not self.is_fresh and not self.is_hibernating and self.now - self._changed > 5:
                warnings.append("it does not answer stateRequest, so orders wait for its state")
            warnings += [str(error) for error in self.state.errors[-3:] if error.level != "FATAL"]
        return tuple(dict.fromkeys(warnings))

    @property
    def is_acting(self) -> bool:
        return any(
            not action.is_over and action.type not in REQUESTS and id not in self.outbox.requests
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
    def is_hibernating(self) -> bool:
        return self._connection.state == "HIBERNATING"

    @property
    def takes_actions(self) -> bool:
        """A vehicle in people's hands must be sent none."""
        return self._connected and self._mode in ("", *AUTOMATIC)

    @property
    def takes_orders(self) -> bool:
        is_rested = self.now - self._ordered >= self.factsheet.limits.order_interval
        return self.is_able and self.is_fresh and is_rested

    @property
    def is_answering(self) -> bool:
        """A new order gives it a moment: an open request counts as busy, and a factsheet helps."""
        moment, actions = min(self.vehicle.resend_after, IN_FLIGHT), self.state.actions
        recent = {kind: at for kind, at in self.outbox.asked.items() if self.now - at < moment}
        if "factsheetRequest" in recent and self._factsheet_tries == 1 and not self.has_factsheet:
            return True
        is_open = any(id in actions and not actions[id].is_over for id in self.outbox.requests)
        return any(is_open or at > self.heard for at in recent.values())

    @property
    def takes_new_order(self) -> bool:
        return self.takes_orders and not self.is_busy and not self.is_answering

    def refresh(self) -> None:
        """Ask for the state at once, and send no order until it has come."""
        if self.is_fresh:
            self.is_fresh, self._changed = False, self.now
            self.outbox.asked.pop("stateRequest", None)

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
                self.factsheet, self.has_factsheet = read_factsheet(payload), True
            elif not retained:  # a state that the broker has kept may be of any age
                self._on_state(reading.read_state(payload))
        except Unreadable as error:
            complaint = f"its {topic} message was refused: {error}"
            self._complaint = complaint, self.now
            if topic != "factsheet":
                self._miss(complaint)

    def keep_in_touch(self, awaited: bool) -> None:
        """Ask for the state if it is `awaited` or overdue."""
        if self.is_hibernating:
            return  # it need send nothing, and answers nothing
        silence, timeout = self.now - self.heard, self.vehicle.state_timeout
        if not self.absence and min(silence, self.now - self._announced) > timeout:
            self._miss(f"has sent no state for {timeout:g} s")
        if not self.takes_actions:
            return
        is_missed, period = self.absence or not self.is_fresh, min(STATE_PERIOD, timeout * 0.75)
        if awaited or is_missed:
            # Each request lengthens the state until the next order, so ask ever less often.
            period = min(period, (self.now - self._changed) / 10)
        period = max(period, self.vehicle.resend_after)
        if is_missed or silence >= period:
            self.outbox.ask("stateRequest", period)

    def ask_for_factsheet(self) -> None:
        if self.has_factsheet or self._factsheet_tries >= FACTSHEET_TRIES:
            return
        if self.vehicle.ask_factsheet and self.takes_actions and not self.is_hibernating:
            self._factsheet_tries += self.outbox.ask("factsheetRequest", STATE_PERIOD)

    def urge(self, spec: ActionSpec, command: Command | None = None) -> bool:
        """As `Outbox.urge`, but nothing is sent while an action of that kind is under way."""
        actions = self.state.actions.values() if not self.absence and self.is_fresh else ()
        if any(action.type == spec.type and not action.is_over for action in actions):
            self.outbox.hold(spec)
            return True
        return self.outbox.urge(spec, command)

    def send_order(self, body: writing.Json) -> None:
        self._ordered = self._changed = self.now
        self.outbox.send("order", body)

    def _meter(self, payload: bytes) -> None:
        earned = (self.now - self._metered) * MAX_RATE
        self._allowance, self._metered = min(MAX_RATE, self._allowance + earned), self.now
        cost = 1 + (len(payload) / 4096 if len(payload) <= reading.MAX_BYTES else 0)
        if cost > self._allowance:
            raise Unreadable(
                f"it sends more than the limit of {MAX_RATE} messages or 2 MB a second"
            )
        self._allowance -= cost

    def _on_connection(self, connection: Connection, retained: bool) -> None:
        before, self._connection = self._connection, connection
        is_news = connection.state != before.state
        if is_news and "HIBERNATING" in (before.state, connection.state):
            self._announced = self.now
        if self.is_hibernating:
            self.clearings += is_news
            self.refresh()
            # Asleep it stands still, so a state that shows it at rest stays true.
            if self.absence or self.is_busy or self.state.driving or not self.vehicle.can_be_woken:
                self._miss(_ABSENCES[connection.state])
        elif connection.state != "ONLINE":
            self._miss(_ABSENCES.get(connection.state, "has lost its connection to the broker"))
        elif is_news and self.absence and not retained:
            self._mode, self._factsheet_tries = "", 0
            self.outbox.asked = {"stateRequest": self.now}  # it may not yet be ready for one
            self._miss("has not sent its state")
        elif not retained and not connection.follows(before):  # it may have restarted
            self.gaps += 1
            self.refresh()

    def _on_state(self, state: State) -> None:
        self._mode, self.heard = state.mode, self.now
        self.clearings += state.mode not in _KEEPS_ITS_ORDER
        if self.is_hibernating:
            if self.now - self._announced < IN_FLIGHT:
                return
            self._connection = Connection("")  # that word was out of date
        if state.mode == "STARTUP":  # in which nothing else that it says need be true
            self._miss("is starting up")
            return
        before = self.latest or state
        self.clearings += any(
            action.type == "startHibernation" and action != before.actions.get(id)
            for id, action in state.actions.items()
            if action.status in ("RUNNING", "FINISHED")
        )
        if not self.latest or (state.nodes, state.pose) != (before.nodes, before.pose):
            self._changed = self.now
        self.latest, self.absence, self.is_fresh = state, "", True

    def _miss(self, absence: str) -> None:
        self.absence, self.gaps, self._changed = absence, self.gaps + 1, self.now
