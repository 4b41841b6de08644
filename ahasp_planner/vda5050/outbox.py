"""What goes out to one vehicle. Any of it may be lost or ignored, so it is sent again."""

import math
from collections import Counter, deque
from itertools import count
from typing import NamedTuple

from ahasp_planner.execution.effects import Command
from ahasp_planner.vda5050 import writing
from ahasp_planner.vda5050.config import ActionSpec, Vehicle

REQUESTS = ("stateRequest", "factsheetRequest", "clearInstantActions")
MAX_INSTANT_STATES = 10
PATIENCE = 25.0  # with the 30 s that the next state may take, this stays within a minute
LONGEST_PAUSE, HOPELESS_PAUSE = 5.0, 30.0  # between two tries: before and after the deadline


class Now(NamedTuple):
    steady: float
    wall: float  # only for timestamps


class Publish(NamedTuple):
    topic: str
    payload: bytes


class Backoff:
    """When to try again, and when to give up. Only the pause after a try uses up patience."""

    def __init__(self, first_pause: float) -> None:
        self._shortest = self._pause = first_pause
        self._due = -math.inf
        self.forgive()

    def forgive(self) -> None:
        self._tries, self._waited, self.deadline = 0, 0.0, math.inf

    def take_turn(self, now: float) -> bool:
        """Whether to send now."""
        if now < self._due:
            return False
        pause = self._pause if now < self.deadline else max(self._pause, HOPELESS_PAUSE)
        self._due, self._tries, self._waited = now + pause, self._tries + 1, self._waited + pause
        self._pause = max(self._shortest, min(2 * pause, LONGEST_PAUSE))
        if self._waited >= PATIENCE and self._tries > 2:
            self.deadline = min(self.deadline, self._due)
        return True


class Outbox:
    def __init__(self, vehicle: Vehicle, first_id: int) -> None:
        self._vehicle, self._ids, self._headers = vehicle, count(first_id), Counter[str]()
        self.asked: dict[str, float] = {}  # when each kind of request was last sent
        self.requests: deque[str] = deque(maxlen=MAX_INSTANT_STATES)  # their ids
        self._urged: dict[str, Backoff] = {}
        self.begin(Now(0.0, 0.0))

    def begin(self, now: Now) -> None:
        """A new event. What was not urged at the last one has been obeyed, or is not wanted."""
        self.now, self._earlier, self._urged = now, self._urged, {}
        self.messages: list[Publish] = []

    def new_id(self) -> str:
        """Digits only, since some vehicles take nothing else."""
        return str(next(self._ids))

    def ask(self, request: str, period: float) -> bool:
        """Send one of the `REQUESTS`, unless that was done within `period`. Says whether it has."""
        if self.now.steady - self.asked.get(request, -math.inf) < period:
            return False
        self.asked[request] = self.now.steady
        self.requests.append(self._send_action(ActionSpec(request)))
        return True

    def urge(self, spec: ActionSpec, command: Command | None = None) -> bool:
        """Call it at each event while an instant action is wanted. False when patience is over."""
        earlier = self._earlier.get(spec.type) or Backoff(self._vehicle.resend_after)
        backoff = self._urged.setdefault(spec.type, earlier)
        if backoff.take_turn(self.now.steady):
            self._send_action(spec, command)
        return self.now.steady < backoff.deadline

    def hold(self, spec: ActionSpec) -> None:
        """In place of `urge`, while the vehicle is at it: the tries so far stay counted."""
        if spec.type in self._earlier:
            self._urged[spec.type] = self._earlier[spec.type]

    def send(self, topic: str, body: writing.Json) -> None:
        payload = writing.encode(self._vehicle, self._headers[topic], self.now.wall, body)
        self._headers[topic] += 1
        self.messages.append(Publish(self._vehicle.topic(topic), payload))

    def _send_action(self, spec: ActionSpec, command: Command | None = None) -> str:
        written = writing.action(spec, id := self.new_id(), command)
        self.send("instantActions", writing.instant_actions(self._vehicle, written))
        return id
